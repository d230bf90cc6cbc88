// The contract of a machine. A machine is time, state and devices: it runs for a budget, stops at an exact instruction
// and takes snapshots, and all else that it has is in its list of devices (devices.ts).
//
// A machine is deterministic. It moves only inside `run` and `runTo`, it reads the clock through its port, and all that
// a user does to it arrives as a plain record through `input`. The debugger notes those records, and so can replay a
// run.
import type { Device, DeviceKind, MachineInput } from './devices';
import type { Diagnostic } from './diagnostics';
import type { Medium } from './medium';
import type { Notation } from './notation';
import type { Probes, Processor } from './processor';
import type { Setting, SettingValues } from './settings';
import type { Snapshot } from './snapshots';
import type { Program } from './toolchain';

/** Why `run` returned. After `exit` and `fault` the machine is finished. */
export type Pause =
  | { reason: 'budget' }
  | { reason: 'input' }
  /** The machine has nothing to do until the time has passed, or input arrives. */
  | { reason: 'sleep'; milliseconds: number; wantsInput: boolean }
  | Ending;

export type Ending =
  /**
   * `message` explains a failing status when the machine knows its cause. `diagnostics` are an interpreter's errors.
   */
  | { reason: 'exit'; status: number; message?: string; diagnostics?: Diagnostic[] }
  /** `address` is within the program that was started, if the fault lies there. */
  | { reason: 'fault'; message: string; address?: number };

export type Stop = Pause | { reason: 'breakpoint' | 'watchpoint' };

export function isEnding(stop: Stop): stop is Ending {
  return stop.reason === 'exit' || stop.reason === 'fault';
}

export interface Statistics {
  instructions: number;
  cycles?: number;
  /** The time that the real machine would have taken. */
  microseconds?: number;
}

/** `hurrying` is booting or disk work, which nobody wants to wait for. `idle` is doing nothing but wait. */
export type Activity = 'hurrying' | 'busy' | 'idle';

export interface Machine {
  /** Runs for about `budget` of the machine's own time units. */
  run(budget: number): Pause;
  /**
   * Does all that comes before instruction number `position`, unless it has to pause sooner. Where it pauses makes no
   * difference to what the machine does. A machine that keeps real time also pauses when it has used a `budget`.
   */
  runTo(position: number, probes: Probes, budget?: number): Stop;
  statistics(): Statistics;
  /** Only a machine that keeps real time has this. It never pauses for input, since its clock goes on. */
  activity?(): Activity;
  /**
   * Such a machine also gives the budget that takes it on by this much of its own time, and to the end of that frame.
   */
  budgetFor?(microseconds: number): number;
  /** Closes the guest's files and stores its changes. */
  shutDown(): void;

  /** The processor that runs next is the first. */
  processors(): Processor[];
  /** Gives the first of the processors. A machine has this if it can do so much more quickly than list them all. */
  runningProcessor?(): Processor;
  /** Tells a machine that loads its own code which bytes an image has, so that no other build is taken for it. */
  identifyImage?(name: string, bytes: Uint8Array): void;
  /** Such a machine also says whether it has the image with these bytes in its memory. */
  presenceOf?(bytes: Uint8Array): Presence;
  /** Notes the whole state. What has not changed since `earlier` is shared with that snapshot. */
  snapshot(earlier?: Snapshot): Snapshot;

  /** The list may grow while the machine runs, as when a guest opens a second terminal. */
  devices(): Device[];
  /**
   * Does something to a device from outside. An input of a kind that none of the devices takes has no effect, and where
   * only one takes that kind, the machine need not look at the id.
   */
  input(event: MachineInput): void;
}

/** `different`: an image of that name is there, but is another build. */
export type Presence = 'loaded' | 'different' | 'absent';

/**
 * `terminal`: a person at a keyboard and screen. `text`: a host pipe, which is written with LF line ends, and read as
 * `PipedText` by a machine whose input is text. `raw`: bytes untouched.
 */
export type StreamKind = 'terminal' | 'text' | 'raw';

/** Something that a machine has to tell its user. The kind lets the workbench offer a way forward. */
export interface MachineNotice {
  /**
   * `graphics`: the program has asked for a graphics screen, and the machine has none. `passed` and `failed`: it has
   * ended, and its output has been compared with a file. `disk`: something has happened to a disk in a drive.
   */
  kind: 'graphics' | 'ended' | 'passed' | 'failed' | 'disk';
  message: string;
  /** Further lines, to be shown in a font of fixed width. */
  details?: string[];
  /** With the kind `ended`, which only a machine that `staysUp` gives: how its program has ended. */
  ending?: Ending;
}

/** What a machine whose disks others may change must know of the debugger. The guest can see nothing of it. */
export interface MachineHistory {
  /** Whether the machine is at a moment that it has been beyond, or is on its way to one. */
  isInPast(): boolean;
  /** Makes the history start at the present, since a replay could not lead there. */
  forgetPast(): void;
}

/** Everything of the world outside, other than files, that a machine may touch. */
export interface MachinePort {
  /** `others` is for any further terminals and printers. */
  streams: Record<'input' | 'output' | 'error' | 'others', StreamKind>;
  /** The channel is a device's id, or `error` for the main terminal's errors. A screen gets UTF-8 and ANSI codes. */
  write(channel: string, bytes: Uint8Array): void;
  now(): Date;
  screenSize(): { columns: number; rows: number };
  /** Without this, a notice is written on the `error` channel. */
  notify?(notice: MachineNotice): void;
  /** Only a machine under the debugger has this. */
  history?: MachineHistory;
}

/** The name of the system disk, on which programs expect the system's own files. */
export const SYSTEM_DEVICE = 'dd';

export interface Mount {
  /** The device's name, without the slash. */
  name: string;
  medium: Medium;
  /** For a booted machine: the guest may write to the disk, but nothing reaches the image. */
  isOverlay?: boolean;
}

export interface MachineSetup {
  port: MachinePort;
  /** The values of the machine type's settings. One that is absent has its default. */
  settings: SettingValues;
  /** The text that was typed after the program's name. */
  arguments: string;
  /** The owner may add to the mounts while the machine runs. */
  mounts: readonly Mount[];
  /** The two directories are guest paths, each starting at a mount. */
  dataDirectory?: string;
  executionDirectory?: string;
  /** What an operator does before the machine starts, such as stacking tapes by the reader. */
  inputs?: readonly MachineInput[];
  /** The devices whose output is wanted on their own channels instead of the main terminal's, and in which form. */
  captures?: Readonly<Record<string, 'text' | 'raw'>>;
  /** For snapshots: changes to the mounts stay in memory until `shutDown`, and an ending does not call that. */
  reversible?: boolean;
  /** A machine that has a system of its own is to go on running when the program has ended. */
  staysUp?: boolean;
}

/** What is known of a type of machine without loading it. It is plain data, so that the page can be given it. */
export interface MachineProfile {
  name: string;
  /** The kinds of program that it runs; see `ToolchainProfile.programKind`. */
  programKinds: readonly string[];
  notation: Notation;
  /** The flags of `ferrite run`, the keys of `ferrite.json` and the settings form are all made from these. */
  settings: readonly Setting[];
  /** The kinds of device that a machine of this type has, or can have. */
  deviceKinds: readonly DeviceKind[];
  takesArguments: boolean;
  /** Its input and output are plain bytes, with no lines whose ends or encoding could be translated. */
  hasByteStreams?: boolean;
  /** The clock rates of real machines in MHz, the fastest first. It is empty if the machine counts no cycles. */
  clockRates: readonly number[];
}

/** A program and the arguments to start it with. */
export interface Invocation {
  program: Program;
  arguments: string;
}

export interface MachineType extends MachineProfile {
  /** Throws a UserError if a setting is wrong or the program cannot be loaded. */
  create(program: Program, setup: MachineSetup): Machine;
  /** Does in advance what the first `create` with such a setup would be slow to do. It changes no disk. */
  warmUp?(setup: MachineSetup): void;
  /** A command interpreter, where there is one. `preferOwn` passes over the one in the execution directory. */
  shell?(preferOwn: boolean): Program;
  /** How to start a program that lies in the execution directory, where some need an interpreter. */
  invocationFor?(stored: Invocation): Invocation;
  /** What an exit status means, where the machine has a list of them. */
  describeStatus?(status: number): string | undefined;
}
