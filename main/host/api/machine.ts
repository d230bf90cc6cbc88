// The calls that start programs and work their devices, and their data.
import type { DeviceKind, DeviceView, MachineInput, Table } from '@core/common/devices';
import type { Ending, Statistics } from '@core/common/machine';
import type { SettingValues } from '@core/common/settings';
import type { Operation, Panel } from '@core/released/types';
import type { ScreenInfo } from './screen';

/** `repeat` takes the program's last plain run to its end again, under the debugger. */
export type RunMode = 'run' | 'debug' | 'profile' | 'repeat';

/** How a session was started: by Run, from a program on a disk, as a shell, by booting a disk, or as a server. */
export type SessionOrigin = 'run' | 'disk' | 'shell' | 'boot' | 'server';

/**
 * The state of one session. An ending that names no session is the end of them all. A machine that has a display has
 * `screen`, and shows that in place of a main terminal.
 */
export type MachineState = { session?: number; origin?: SessionOrigin; screen?: ScreenInfo } & (
  | { running: true; name: string; waiting: boolean; debugging: boolean; resumed: boolean }
  | ({
      running: false;
      name?: string;
      ending?: Ending | { reason: 'stopped' };
      statusMeaning?: string;
      canRepeat?: boolean;
    } & Partial<Statistics>)
);

/** Text for the terminal whose id is `channel`. */
export interface OutputBatch {
  channel: string;
  title: string;
  text: string;
}

/** A call that names no session means the chosen one. */
export interface MachineApi {
  /** Boots a drive's system out of sight, so that the first run on it starts at once. A failure is left to that run. */
  prepareToRunOn(drive: string): void;
  /** `boot` is the drive on whose own system the program is to run. */
  runFromDisk(drive: string, path: string, args: string, mode?: RunMode, boot?: string | null): void;
  openShell(drive: string | null, builtIn: boolean): void;
  /** A session is the chosen one from its start, until another starts or is chosen. */
  chooseSession(session: number): void;
  /** Stops a session, and forgets it. */
  closeSession(session: number): void;
  setScreenSize(columns: number, rows: number, session?: number): void;
  /** A speed of 0 lets the machine run as fast as the host can. */
  setSpeed(megahertz: number): void;
  setTracing(on: boolean): void;
  /** The values hold from the next run on, for each machine that has such a setting, unless the project has its own. */
  setMachineSettings(values: SettingValues): void;
  input(event: MachineInput, session?: number): void;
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
