// The kinds of device through which a person works a machine that has its own screen: a keyboard, a pointer and
// joysticks, and the sound that comes back. devices.ts lists them among the other kinds.
//
// An input says how a whole control stands, and not what has changed about it. One that is lost, or that the debugger
// has gone back past, is therefore put right by the next.

/** The ids of a machine's own mouse, joysticks and speaker. */
export const POINTER = 'pointer';
export const JOYSTICKS = 'joysticks';
export const SOUND = 'sound';

/** A key of the host's keyboard. The machine works out which of its own keys do the same. */
export interface HostKey {
  /** The character that the key types, or its name in the UI Events standard, such as `Enter` or `ArrowUp`. */
  key: string;
  shift?: boolean;
  control?: boolean;
  alt?: boolean;
}

/**
 * `type` presses whichever keys make these characters, one after another. `press` presses the machine's named keys
 * together, and lets them go. `hold` lists all the host's keys that are down, in the order in which they were pressed.
 */
export type KeyboardInput =
  { kind: 'type'; text: string } | { kind: 'press'; keys: string[] } | { kind: 'hold'; keys: HostKey[] };

/** A place with buttons. `x` and `y` go from 0 at the top left to 1, and bit n of `buttons` is button n + 1. */
export interface ControlState {
  x: number;
  y: number;
  buttons: number;
}

/** The place is within the picture's active area. The machine moves whichever mouse its guest expects to there. */
export type PointerInput = { kind: 'point' } & ControlState;

/** Joysticks are numbered from 0, in the order of their device's `sticks`. */
export type JoystickInput = { kind: 'tilt'; stick: number } & ControlState;

export type ControlInput = KeyboardInput | PointerInput | JoystickInput;

/** A key that the host's keyboard lacks, or has under another name. */
export interface SpecialKey {
  title: string;
  /** The machine's own keys, for a `press`. */
  keys: string[];
  /** The host's keys that do the same. */
  shortcut: string;
}

/** A keyboard whose keys the guest reads itself. */
export interface Keyboard {
  kind: 'keyboard';
  keyNames: readonly string[];
  specialKeys: readonly SpecialKey[];
  /** Whether a key of the host's does anything on this keyboard. */
  hasKey(key: HostKey): boolean;
  /** Lists the characters of a text that no keys make, and that `type` therefore leaves out. */
  untypable(text: string): string[];
  /** Whether some of what has been typed has yet to be pressed. */
  isTyping(): boolean;
  /** Whether the last `hold` named any key. */
  isHeld(): boolean;
}

export interface Pointer {
  kind: 'pointer';
  /** Whether the last `point` had a button down. */
  isHeld(): boolean;
}

export interface Joysticks {
  kind: 'joysticks';
  /** The name of each joystick. */
  sticks: readonly string[];
}

export interface Sound {
  kind: 'sound';
  samplesPerSecond: number;
  /**
   * Returns the sound that has been made since the last call, or nothing if that was silence. The machine spends time
   * on sound only from one call to the next, and not after `ignore`.
   */
  take(): Int8Array | undefined;
  ignore(): void;
}

export function isControlInput(input: { kind: string }): input is ControlInput {
  return ['type', 'press', 'hold', 'point', 'tilt'].includes(input.kind);
}
