import type { Probes, Processor, Register } from './processor';
import type { Medium } from './medium';
import type { Snapshot } from './snapshots';

/** Why `run` returned. After `exit` and `fault` the machine is finished. */
export type Pause =
  | { reason: 'budget' }
  | { reason: 'input' }
  /** Until the time has passed, or input arrives. */
  | { reason: 'sleep'; milliseconds: number; wantsInput: boolean }
  | Ending;

export type Ending =
  /** `message` explains a failing status when the machine knows its cause. */
  | { reason: 'exit'; status: number; message?: string }
  /** `address` is within the program that was started, if the fault lies there. */
  | { reason: 'fault'; message: string; address?: number };

export type Stop = Pause | { reason: 'breakpoint' | 'watchpoint' };

export interface Statistics {
  instructions: number;
  cycles?: number;
  /** What the real machine would have taken. */
  microseconds?: number;
}

/** A live view of the machine, such as its processes. */
export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

/** The caller owns time: a machine only moves inside `run`. */
export interface Machine {
  /** Runs for about `budget` of the machine's own time units. */
  run(budget: number): Pause;
  /** `terminal` is a channel that the machine has written to; by default its main one. */
  sendInput(bytes: Uint8Array, terminal?: string): void;
  endInput(): void;
  /** Closes the guest's files and stores its changes. */
  shutDown(): void;
  statistics(): Statistics;
  inspect(): Table[];
  /** `inUse` also counts a current directory. */
  usage?(medium: Medium): { openFiles: number; inUse: boolean };
  /** Tells `listener` of each request that the guest makes of the system; undefined stops that. */
  trace?(listener: ((line: string) => void) | undefined): void;

  /**
   * Does all that comes before instruction number `position`, unless it has to pause sooner. Where it pauses makes no
   * difference to what the machine does.
   */
  runTo(position: number, probes: Probes): Stop;
  /** The one that runs next is the first. */
  processors(): Processor[];
  /** Notes its whole state. What has not changed since `earlier` is shared with that. */
  snapshot(earlier?: Snapshot): Snapshot;

  /** For a machine with a control panel. It can be operated, and run on, even after it has ended. */
  panel?(): Panel;
  operate?(operation: Operation): void;
  punchedTape?(): Uint8Array;
}

/** A stretch of paper tape, from row `first` on. */
export interface TapeView {
  name: string;
  length: number;
  position: number;
  first: number;
  rows: Uint8Array;
}

export interface Panel {
  title: string;
  level: number;
  lamps: Register[];
  reader: TapeView;
  punch: TapeView;
}

export type Operation =
  | { kind: 'jump'; address: number }
  | { kind: 'restart' }
  | { kind: 'interrupt'; level: number }
  | { kind: 'load'; name: string; bytes: Uint8Array };

/**
 * `terminal`: a person at a keyboard and screen. `text`: a host pipe, which is written with LF line ends, and read as
 * `PipedText` by a machine whose input is text. `raw`: bytes untouched.
 */
export type StreamKind = 'terminal' | 'text' | 'raw';

/** Everything of the world outside, other than files, that a machine may touch. */
export interface MachinePort {
  /** `others` is for any further terminals and printers. */
  streams: Record<'input' | 'output' | 'error' | 'others', StreamKind>;
  /** The channel is `output`, `error` or the name of another device. A screen gets UTF-8 and ANSI codes. */
  write(channel: string, bytes: Uint8Array): void;
  now(): Date;
  screenSize(): { columns: number; rows: number };
}

export interface Mount {
  /** Without the slash. */
  name: string;
  medium: Medium;
}

export interface MachineSetup {
  port: MachinePort;
  /** As typed after the program's name. */
  arguments: string;
  /** The owner may add to these while the machine runs. */
  mounts: readonly Mount[];
  /** Guest paths, starting at a mount. */
  dataDirectory?: string;
  executionDirectory?: string;
  /** In the machine's own unit: MiB for the Universal Machine, and K words for the Elliott. */
  memory?: number;
  model?: string;
  paperTape?: {
    /** Files, in the order in which they go into the reader. Without any, it reads the input. */
    reader: { name: string; bytes: Uint8Array }[];
    /** The address to jump to at each stop. */
    entries: number[];
    /** Without one, what is punched joins the output. */
    punch?: { raw: boolean; write(bytes: Uint8Array): void };
  };
  /** For snapshots: changes to the mounts stay in memory until `shutDown`, and an ending does not call that. */
  reversible?: boolean;
}
