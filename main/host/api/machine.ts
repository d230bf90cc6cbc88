// The calls that start programs and work their devices, and their data.
import type { DeviceKind, DeviceView, MachineInput, Table } from '@core/common/devices';
import type { Ending, Statistics } from '@core/common/machine';
import type { SettingValues } from '@core/common/settings';
import type { Operation, Panel } from '@core/released/types';

export type RunMode = 'run' | 'debug' | 'profile';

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
