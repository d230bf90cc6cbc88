// The one interface between the page and the host. The page calls `HostApi`, and the host calls `PageApi` to tell it of
// changes. Every argument and result is plain data, so that it can cross a socket, Electron's IPC and a thread's
// boundary. The calls are declared here as if they were synchronous; `Remote` and `Async` give them the forms in which
// they are used. Each feature has a file in this folder, and one in schemas/ that checks its arguments.
import type { MachineNotice } from '@core/common/machine';
import type { DebugView } from '@core/debugger/debugger';
import type { Profile } from '@core/debugger/profile';
import type { BuildApi, BuildEvents } from './builds';
import type { DebugApi } from './debug';
import type { DiskApi, Drive, MachineDrivesApi } from './disks';
import type { DriveWireApi, DriveWireEvents } from './drivewire';
import type { MachineApi, MachineState, OutputBatch, ReleasedMachineApi } from './machine';
import type { NameApi } from './names';
import type { ProjectApi } from './projects';
import type { ScreenApi, ScreenEvents } from './screen';
import type { TestFileApi } from './test-files';
import type { Notice, Opened, Progress, Workspace, WorkspaceApi } from './workspace';

export type * from './builds';
export type * from './debug';
export type * from './disks';
export type * from './drivewire';
export type * from './machine';
export type * from './names';
export type * from './page-state';
export type * from './projects';
export type * from './screen';
export type * from './test-files';
export type * from './transfer';
export type * from './workspace';

export type HostApi = WorkspaceApi &
  ProjectApi &
  BuildApi &
  NameApi &
  DiskApi &
  MachineDrivesApi &
  DriveWireApi &
  MachineApi &
  ScreenApi &
  TestFileApi &
  ReleasedMachineApi &
  DebugApi;

/** What the machine's worker tells the page. */
export interface MachineEvents extends ScreenEvents, DriveWireEvents {
  drivesChanged(drives: Drive[]): void;
  machineChanged(state: MachineState): void;
  machineNotice(notice: MachineNotice, session: number): void;
  /** The machine waits for the answer, so that a guest cannot print faster than the page can draw. */
  output(batches: OutputBatch[], traced: string[], session: number): Promise<void>;
  debugPaused(view: DebugView): void;
  profiled(profile: Profile): void;
  /** The debugger has gone back, and this is the end of what each terminal then showed. */
  screensRewound(screens: Record<string, string>, session: number): void;
  progress(progress: Progress | null): void;
  notice(kind: Notice['kind'], message: string): void;
}

export interface PageApi extends MachineEvents, BuildEvents {
  workspaceChanged(workspace: Workspace): void;
  show(opened: Opened): void;
  command(id: string): void;
}

/** An interface as a caller on the other side sees it, with a promise for every result. */
export type Remote<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/** An interface as the answering side may implement it, with each result given at once or later. */
export type Async<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Result | Promise<Result>
    : never;
};

/** What the preload gives the page in Electron. */
export interface Bridge {
  post(message: Uint8Array<ArrayBuffer>): void;
  listen(listener: (message: Uint8Array) => void): void;
  /** Opens dropped files where they lie. Returns false if they have no place on the host. */
  openDropped(files: File[]): boolean;
}
