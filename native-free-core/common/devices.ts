// The devices of a machine. Each is of a kind, and the kind says all that its users need: the page picks a view by
// kind, and the command line offers an option wherever a machine has the kind that it concerns.
//
// A device is only looked at. Whatever changes one is a `MachineInput`, a plain record that goes through
// `Machine.input`.
import type { ControlInput, Joysticks, Keyboard, Pointer, Sound } from './controls';
import type { Medium } from './medium';
import type { Picture } from './picture';
import type { Register } from './processor';
import type { DriveDisk } from './sector-disk';

/** The id of the terminal that a program's standard streams lead to. */
export const MAIN_TERMINAL = 'output';
/** The ids of a machine's first reader, punch and panel. */
export const READER = 'reader';
export const PUNCH = 'punch';
export const PANEL = 'panel';
/** The ids of a machine's own screen and keyboard. */
export const DISPLAY = 'display';
export const KEYBOARD = 'keyboard';

interface Named {
  /** The id is unique within the machine, and is the channel on which the device writes to the port. */
  id: string;
  title: string;
}

/** A keyboard with a screen or a printer. Its output goes to the machine's port. */
export interface TerminalDevice extends Named {
  kind: 'terminal';
}

/** A screen that the machine draws in its own memory. */
export interface DisplayDevice extends Named {
  kind: 'display';
  /** The number of frames that have been shown. */
  frames(): number;
  /** Width, height and colours for graphics, as in "320x192x16". Columns and rows for text, as in "80x24 text". */
  mode(): string;
  /** The rows of a text screen, with a character for each cell. A graphics screen has none. */
  text(): string[] | undefined;
  /** Draws the present state. While nothing in sight has changed, this costs little and returns the same object. */
  picture(): Picture;
}

/** controls.ts describes the devices that go with a display. */
export type KeyboardDevice = Named & Keyboard;
export type PointerDevice = Named & Pointer;
export type JoysticksDevice = Named & Joysticks;
export type SoundDevice = Named & Sound;

export interface DriveDevice extends Named {
  kind: 'drive';
  /** Only a removable drive can be empty. */
  medium: Medium | undefined;
  /** `inUse` also counts a current directory. */
  usage(): { openFiles: number; inUse: boolean };
  /** Only a drive of a booted machine has this. Such a drive takes a `DriveInput`. */
  removable?: RemovableDrive;
}

export interface RemovableDrive {
  /** The disk as the guest sees it. */
  disk: DriveDisk | undefined;
  isOverlay: boolean;
  /** The numbers of sectors that have been moved, for the drive's light. */
  reads: number;
  writes: number;
}

/** The id of a booted machine's drive. */
export const driveId = (number: number): string => `drive${number}`;

/** A paper-tape reader or punch. */
export interface TapeDevice extends Named {
  kind: 'tape';
  view(): TapeView;
  /** Every row of the tape. */
  rows(): Uint8Array;
}

/** A control panel. A machine that has one can be operated, and run on, even after it has ended. */
export interface PanelDevice extends Named {
  kind: 'panel';
  view(): PanelView;
}

/** Live tables of the machine's inner state, such as its processes. */
export interface InspectorDevice extends Named {
  kind: 'inspector';
  view(): Table[];
}

/** A record of the requests that a guest makes of its operating system. */
export interface TraceDevice extends Named {
  kind: 'trace';
  /** Tells the listener of each request. Undefined stops that. */
  listen(listener: ((line: string) => void) | undefined): void;
}

export type Device =
  | TerminalDevice
  | DisplayDevice
  | KeyboardDevice
  | PointerDevice
  | JoysticksDevice
  | SoundDevice
  | DriveDevice
  | TapeDevice
  | PanelDevice
  | InspectorDevice
  | TraceDevice;
export type DeviceKind = Device['kind'];
export const DEVICE_KINDS = [
  'terminal',
  'display',
  'keyboard',
  'pointer',
  'joysticks',
  'sound',
  'drive',
  'tape',
  'panel',
  'inspector',
  'trace',
] as const satisfies DeviceKind[];

/** A stretch of paper tape, from row `first` on. */
export interface TapeView {
  direction: 'in' | 'out';
  name: string;
  length: number;
  position: number;
  first: number;
  rows: Uint8Array;
}

export interface PanelView {
  /** The processor's present interrupt level. */
  level: number;
  /** The levels that have a button to interrupt on. */
  interruptLevels: number[];
  lamps: Register[];
}

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

/** Something that is done to the device whose id is `device`. */
export type MachineInput = { device: string } & (
  TerminalInput | ControlInput | TapeInput | PanelInput | ResetInput | DriveInput
);

/** The reset button of a machine that boots a disk. It is counted among the keyboard's keys, and boots again. */
export interface ResetInput {
  kind: 'reset';
}

/** Keys or piped bytes, and the end of them. */
export type TerminalInput = { kind: 'bytes'; bytes: Uint8Array } | { kind: 'end' };

/**
 * `load` replaces whatever is in a reader, and `queue` adds a tape to be read after the others. `bytes` are its file's.
 */
export interface TapeInput {
  kind: 'load' | 'queue';
  name: string;
  bytes: Uint8Array;
}

/**
 * `insert` takes the place of whatever is in the drive. Either throws a UserError if a disk cannot safely be taken out.
 * These two are never replayed: the debugger's history starts anew at each.
 */
export type DriveInput = { kind: 'insert'; medium: Medium; isOverlay?: boolean } | { kind: 'eject' };

export function isDriveInput(input: MachineInput): input is MachineInput & DriveInput {
  return input.kind === 'insert' || input.kind === 'eject';
}

/** `jumpAtStop` is an operator's standing order: each one is used up when the machine has loaded or stopped. */
export type PanelInput =
  { kind: 'jump' | 'jumpAtStop'; address: number } | { kind: 'restart' } | { kind: 'interrupt'; level: number };

export function devicesOfKind<Kind extends DeviceKind>(
  devices: readonly Device[],
  kind: Kind,
): (Device & { kind: Kind })[] {
  return devices.filter((device): device is Device & { kind: Kind } => device.kind === kind);
}

/** A device as plain data, with what it shows at present. */
export type DeviceView = Named &
  (
    | { kind: 'terminal' | 'display' | 'keyboard' | 'pointer' | 'joysticks' | 'sound' | 'drive' | 'trace' }
    | { kind: 'tape'; view: TapeView }
    | { kind: 'panel'; view: PanelView }
    | { kind: 'inspector'; view: Table[] }
  );

export function viewOfDevice(device: Device): DeviceView {
  const { id, title } = device;
  switch (device.kind) {
    case 'tape':
      return { id, title, kind: 'tape', view: device.view() };
    case 'panel':
      return { id, title, kind: 'panel', view: device.view() };
    case 'inspector':
      return { id, title, kind: 'inspector', view: device.view() };
    default:
      return { id, title, kind: device.kind };
  }
}
