// The one interface between the page and the host. The page calls `HostApi`, and the host calls `PageApi` to tell it of
// changes. Every argument and result is plain data, so that it can cross a socket, Electron's IPC and a thread's
// boundary. The calls are declared here as if they were synchronous; `Remote` and `Async` give them the forms in which
// they are used. api-schema.ts checks the arguments of each.
import type { DeviceKind, DeviceView, MachineInput, Table } from '@core/common/devices';
import type { Ending, MachineProfile, Statistics } from '@core/common/machine';
import type { Notation } from '@core/common/notation';
import type { Match, Query } from '@core/common/search';
import type { SettingValues } from '@core/common/settings';
import type { Build } from '@core/common/toolchain';
import type { Breakpoint, DebugView, Move } from '@core/debugger/debugger';
import type { Profile } from '@core/debugger/profile';
import type { InstructionView, VariableView } from '@core/debugger/views';
import type { Operation, Panel } from '@core/released/types';
import type { Preview } from '@core/targets/files';
import type { ProjectFile } from '@core/project/project-file';
import type { FindingKind, Severity } from '@core/disks/rbf/check/findings';
import type { RepairResult } from '@core/disks/rbf/check/repair';
import type { ContainerFormat } from '@core/disks/containers/container';
import type { ClusterMap } from '@core/disks/rbf/describe/cluster-map';
import type { NamedField } from '@core/disks/rbf/describe/drive-table';
import type { FileInfo } from '@core/disks/rbf/describe/files';
import type { SectorDescription } from '@core/disks/rbf/describe/sector';
import type { FormatOptions } from '@core/disks/rbf/format-options';

/** An example in the gallery of the welcome page. */
export interface Example {
  id: string;
  language: string;
  title: string;
  description: string;
}

export interface Workspace {
  /** The project is absent until a folder or a source has been opened. */
  project?: { name: string; folder: string; arguments?: string };
  recent: { path: string; name: string; kind: 'folder' | 'disk' }[];
}

export interface FolderEntry {
  name: string;
  path: string;
  kind: 'folder' | 'file' | 'disk';
}

/** A file for the editor. Its path is a host path or `image,path`, and its version changes with the file's bytes. */
export interface Source {
  path: string;
  text: string;
  version: string;
  /** A source with a kind is read-only. The text of a program is its disassembly. */
  kind?: 'program' | 'built-in';
  /** The browser can only hand over a file's bytes, so a dropped source is a copy. */
  isCopy?: boolean;
}

/** What the page wants built. */
export interface BuildOrder {
  /** The entry is a source, or the project's folder. */
  entry: string;
  /** This holds, by path, the text of each file that is changed but not saved. */
  unsaved: Record<string, string>;
  /** The entry is a finished program, and needs no building. */
  isProgram?: boolean;
}

export type RunMode = 'run' | 'debug' | 'profile';

/** The result of a build, for the page. The program's bytes stay with the host. */
export interface BuildReport extends Omit<Build, 'program' | 'text'> {
  name: string;
  notation: Notation;
  /** The type of machine that runs the program, and the settings that the project gives it. */
  machine: MachineProfile;
  settings: SettingValues;
  size?: number;
  isText?: boolean;
}

/** An open disk image. */
export interface Drive {
  /** The name is that of the guest's device, without the slash, such as "d0". */
  name: string;
  image: string;
  fileName: string;
  /** The browser can only hand over a file's bytes, so a dropped image is a copy. */
  isCopy: boolean;
  volumeName: string;
  container: string;
  system: string;
  sectors: number;
  sectorSize: number;
  freeSectors?: number;
  nameLimit: number;
  writeProtected: boolean;
  /** There is a reason if the write protection cannot be turned off. */
  readOnlyReason?: string;
  /** There is a problem while the image cannot be read at all. */
  problem?: string;
  /** These name the change that Undo would take back, and the one that Redo would make again. */
  undo?: string;
  redo?: string;
  isChanged: boolean;
  /** The revision goes up with every change, so that views know when to read again. */
  revision: number;
}

export interface CheckSummary {
  findings: { kind: FindingKind; severity: Severity; text: string; sector?: number }[];
  directories: number;
  files: number;
  map: ClusterMap;
}

/** A file or folder that the user has dropped or chosen. A folder has no bytes. */
export interface Upload {
  /** These are the elements of its path, starting with the name of what was dropped. */
  names: string[];
  bytes?: Uint8Array;
  modified?: number;
}

/** What to copy into a directory of a disk: dropped files, or files of an open disk. */
export interface CopyOrder {
  source: { uploads: Upload[] } | { drive: string; paths: string[] };
  directory: string;
  convertLineEnds: boolean;
  /** Each answer is under the key of the question that it answers. */
  answers: Record<string, CopyAnswer>;
}

export type CopyAnswer = { action: 'replace' | 'skip' } | { action: 'rename'; name: string };

/** A file that cannot be copied as it is, because its name is taken or is not allowed on the disk. */
export interface CopyQuestion {
  key: string;
  name: string;
  problem: string;
  canReplace: boolean;
  suggestion: string;
}

export interface PropertyChanges {
  /** These are masks of the attribute bits to set and to clear. */
  set?: number;
  clear?: number;
  owner?: number;
  /** The dates are in the bytes of a file descriptor: year less 1900, month, day, and for this one hour and minute. */
  modified?: number[];
  created?: number[];
}

export interface Download {
  name: string;
  bytes: Uint8Array;
  /** Each loss names something that the source has and the download lacks. */
  losses?: string[];
}

export type MachineState =
  | { running: true; name: string; waiting: boolean; debugging: boolean; resumed: boolean }
  | ({
      running: false;
      name?: string;
      ending?: Ending | { reason: 'stopped' };
      statusMeaning?: string;
    } & Partial<Statistics>);

/** Text for the terminal whose id is `channel`. */
export interface OutputBatch {
  channel: string;
  title: string;
  text: string;
}

export interface Notice {
  kind: 'info' | 'error';
  message: string;
}

/** These let the page recognise a file that was dragged out of a disk, if it is dropped on the window again. */
export interface DraggedFile {
  name: string;
  modified: number;
}

export interface Progress {
  title: string;
  done?: number;
  total?: number;
}

export interface MenuItem {
  id: string;
  menu: string;
  title: string;
  shortcut?: string;
  enabled: boolean;
}

/** What the page should show. A disk takes the place of a source only if it `insist`s. */
export type Opened = { kind: 'source'; path: string } | { kind: 'disk'; drive: string; insist: boolean };

export interface DiskApi {
  eject(drive: string): void;
  setWriteProtected(drive: string, on: boolean): void;
  listDirectory(drive: string, path: string): FileInfo[];
  driveTables(drive: string): { table: NamedField[]; descriptor: NamedField[] };
  preview(drive: string, path: string): Preview & { truncated: boolean; runnable: boolean };
  check(drive: string): CheckSummary;
  planRepair(drive: string): RepairResult;
  repair(drive: string, steps: RepairResult['steps']): void;
  /** If there are questions without answers, this copies nothing and returns them. */
  copyIn(drive: string, order: CopyOrder): CopyQuestion[];
  makeDirectory(drive: string, parent: string, name: string): void;
  makeFile(drive: string, parent: string, name: string): void;
  remove(drive: string, paths: string[]): void;
  rename(drive: string, path: string, name: string): void;
  move(drive: string, paths: string[], directory: string): void;
  setProperties(drive: string, paths: string[], changes: PropertyChanges): void;
  setVolumeName(drive: string, name: string): void;
  /** Undoes the last change to the disk, or makes it again. */
  travel(drive: string, direction: 'undo' | 'redo'): void;
  deletedFiles(drive: string, directory: string): { name: string; slot: number; size?: number; obstacle?: string }[];
  undelete(drive: string, directory: string, slot: number, name: string): void;
  readSector(drive: string, lsn: number): SectorDescription;
  /** `before` is what the editor showed; the write is refused if the sector has changed since. */
  writeSector(drive: string, lsn: number, before: Uint8Array, bytes: Uint8Array): void;
  /** Several files, or a directory, come as a zip archive. */
  exportFiles(drive: string, paths: string[], convertLineEnds: boolean): Download;
  /** Without a format, this returns the image file as it is. */
  exportImage(drive: string, format: ContainerFormat | null): Download;
}

export interface MachineApi {
  runFromDisk(drive: string, path: string, args: string, mode?: RunMode): void;
  openShell(drive: string | null, builtIn: boolean): void;
  setScreenSize(columns: number, rows: number): void;
  /** A speed of 0 lets the machine run as fast as the host can. */
  setSpeed(megahertz: number): void;
  setTracing(on: boolean): void;
  /** The values hold from the next run on, for each machine that has such a setting, unless the project has its own. */
  setMachineSettings(values: SettingValues): void;
  input(event: MachineInput): void;
  /** Returns what the machine's devices of these kinds show at present. */
  deviceViews(kinds: DeviceKind[]): DeviceView[];
  tapeRows(device: string): Uint8Array;
}

/** Calls that version 0.1 offered on the socket. Each is a special case of a call above. */
export interface ReleasedMachineApi {
  sendInput(channel: string, text: string): void;
  inspect(): Table[];
  panel(): Panel | null;
  operate(operation: Operation): void;
  punchedTape(): Uint8Array;
}

/** A frame counts from the innermost call. All but the first two need a program that is paused. */
export interface DebugApi {
  /** They also hold for later runs. */
  setBreakpoints(breakpoints: Breakpoint[]): void;
  debugMove(move: Move): void;
  chooseProcessor(id: number): void;
  setWatched(expression: string, frame: number, on: boolean): void;
  assign(expression: string, frame: number, text: string): void;
  variables(frame: number): Record<'locals' | 'globals', VariableView[]>;
  evaluate(expression: string, frame: number): VariableView;
  partsOf(expression: string, frame: number): VariableView[];
  instructions(frame: number): InstructionView[];
  readMemory(expression: string, frame: number, count: number): { address: number; cells: number[] };
}

export interface WorkspaceApi {
  /** This is the page's first call. It returns all that the page needs to draw itself. */
  start(): {
    desktop: boolean;
    examples: Example[];
    /** The type of machine that runs the shell, and the programs on disks. */
    diskMachine: MachineProfile;
    preferences: Record<string, string>;
    workspace: Workspace;
    drives: Drive[];
    machine: MachineState;
    /** The drafts are the unsaved texts that an earlier run left. */
    drafts: Source[];
  };
  setPreference(key: string, value: string): void;
  setMenu(items: MenuItem[]): void;
  /** Shows the desktop's own dialog. */
  chooseAndOpen(kind: 'file' | 'folder'): void;
  openUploads(uploads: Upload[]): void;
  /** Opens a path that is in the recent list or in an open folder, and refuses any other. */
  open(path: string): void;
  openExample(id: string): void;
  /** Returns false if the user cancelled the desktop's dialog. */
  newDisk(fileName: string, options: FormatOptions, container: ContainerFormat): boolean;
  listFolder(path: string): FolderEntry[];
  newSource(name: string): void;
  /** The template is the id of an example. Returns false if the user cancelled the desktop's dialog. */
  newProject(name: string, template: string): boolean;
  createEntry(folder: string, name: string, kind: 'file' | 'folder'): void;
  /** Returns the new path. */
  renameEntry(path: string, name: string): string;
  /** Nothing is destroyed. Returns the place to which the file has been moved, such as the trash. */
  deleteEntry(path: string): string;
  projectSettings(): ProjectFile | null;
  /** Changes ferrite.json. A value of null removes a setting. */
  saveProjectSettings(changes: [key: string[], value: unknown][]): void;
  /** Returns the path of every file of the project and of the open disks. */
  allFiles(): string[];
  search(query: Query, unsaved: BuildOrder['unsaved']): Match[];
  keepDraft(draft: Source): void;
  dropDraft(path: string): void;
  /** The version is null for a file that is gone, and empty for one whose disk is not open. */
  versionsOf(paths: string[]): (string | null)[];
  readSource(path: string): Source;
  /** Returns the new version, or null if the file is no longer at `version`. A null version overwrites. */
  saveSource(path: string, text: string, version: string | null): string | null;
  /** Returns the bytes that saving would store. */
  exportSource(path: string, text: string): Download;
  /** Gives only the diagnostics, and gives them sooner than a build does. */
  checkSource(order: BuildOrder): BuildReport;
  build(order: BuildOrder): BuildReport;
  run(order: BuildOrder, args: string, mode?: RunMode): BuildReport;
  /** Puts the program in the drive's CMDS, or, without a drive, where the project says. */
  install(order: BuildOrder, drive: string | null): BuildReport & { written: string[] };
  /** Stops a build that is under way, and the running program. */
  stop(): void;
  /** Cancels the long job on a disk whose progress is being shown. */
  cancel(): void;
  /** Starts the desktop's drag of files out of a disk. */
  dragOut(drive: string, paths: string[], convertLineEnds: boolean): DraggedFile[];
}

export type HostApi = WorkspaceApi & DiskApi & MachineApi & ReleasedMachineApi & DebugApi;

/** What the machine's worker tells the page. */
export interface MachineEvents {
  drivesChanged(drives: Drive[]): void;
  machineChanged(state: MachineState): void;
  /** The machine waits for the answer, so that a guest cannot print faster than the page can draw. */
  output(batches: OutputBatch[], traced: string[]): Promise<void>;
  debugPaused(view: DebugView): void;
  profiled(profile: Profile): void;
  /** The debugger has gone back, and this is the end of what each terminal then showed. */
  screensRewound(screens: Record<string, string>): void;
  progress(progress: Progress | null): void;
  notice(kind: Notice['kind'], message: string): void;
}

export interface PageApi extends MachineEvents {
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
