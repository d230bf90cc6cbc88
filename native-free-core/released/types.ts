// The package's Target and Machine, as version 0.1 defined them. Other programs rely on these, so they do not change.
// Inside Ferrite a Target is a Toolchain and a MachineType, and a Machine has devices; this folder adapts one to the
// other.
import type { Table } from '../common/devices';
import type { MachinePort, Mount, Pause, Statistics, Stop } from '../common/machine';
import type { Medium } from '../common/medium';
import type { Notation } from '../common/notation';
import type { Processor as CurrentProcessor, Register, Span } from '../common/processor';
import type { Snapshot } from '../common/snapshots';
import type { Build, BuildRequest, Program } from '../common/toolchain';

export interface Target {
  name: string;
  notation: Notation;
  /** Whether its programs make requests of an operating system. */
  hasSystem: boolean;
  /** Whether its machine has a control panel. */
  hasPanel: boolean;
  /** Each extension is in lower case, with its dot. */
  sourceExtensions: readonly string[];
  /** The ending of a built program's file name. */
  programExtension: string;
  /** `start` may be only the first few kilobytes of the file. */
  isProgram(start: Uint8Array, path: string): boolean;
  /** Returns a finished program as text to read. Throws a UserError if the program is damaged. */
  describe(program: Program): string[];
  /** Reports bad input as diagnostics, and throws only on its own bugs. */
  build(request: BuildRequest): Build;
  /** A command interpreter, where the target has one. `preferOwn` passes over the one in the execution directory. */
  shell?(preferOwn: boolean): Program;
  /** Throws a UserError if the program cannot be loaded. */
  createMachine(program: Program, setup: MachineSetup): Machine;
}

export interface MachineSetup {
  port: MachinePort;
  /** The text that was typed after the program's name. */
  arguments: string;
  /** The owner may add to the mounts while the machine runs. */
  mounts: readonly Mount[];
  /** The two directories are guest paths, each starting at a mount. */
  dataDirectory?: string;
  executionDirectory?: string;
  /** The size is in the machine's own unit: MiB for the Universal Machine, and K words for the Elliott. */
  memory?: number;
  model?: string;
  paperTape?: {
    /** Files, in the order in which they go into the reader. Without any, the reader reads the input. */
    reader: { name: string; bytes: Uint8Array }[];
    /** The address to jump to at each stop. */
    entries: number[];
    /** Without a punch, what is punched joins the output. */
    punch?: { raw: boolean; write(bytes: Uint8Array): void };
  };
  /** For snapshots: changes to the mounts stay in memory until `shutDown`, and an ending does not call that. */
  reversible?: boolean;
}

/** The caller owns time: a machine moves only inside `run` and `runTo`. */
export interface Machine {
  /** Runs for about `budget` of the machine's own time units. */
  run(budget: number): Pause;
  /** `terminal` is a channel that the machine has written to, and by default its main one. */
  sendInput(bytes: Uint8Array, terminal?: string): void;
  endInput(): void;
  /** Closes the guest's files and stores its changes. */
  shutDown(): void;
  statistics(): Statistics;
  inspect(): Table[];
  /** `inUse` also counts a current directory. */
  usage?(medium: Medium): { openFiles: number; inUse: boolean };
  /** Tells the listener of each request that the guest makes of the system. Undefined stops that. */
  trace?(listener: ((line: string) => void) | undefined): void;
  /** Does all that comes before instruction number `position`, unless it has to pause sooner. */
  runTo(position: number, probes: Probes): Stop;
  /** The processor that runs next is the first. */
  processors(): Processor[];
  /** Notes the whole state. What has not changed since `earlier` is shared with that snapshot. */
  snapshot(earlier?: Snapshot): Snapshot;
  /** These three are for a machine with a control panel, which can be operated even after it has ended. */
  panel?(): Panel;
  operate?(operation: Operation): void;
  punchedTape?(): Uint8Array;
}

export interface Processor extends Omit<CurrentProcessor, 'images'> {
  /** Where the program that was started lies, if this processor is running it. */
  programBase: number | undefined;
}

/**
 * What a machine looks out for while it runs. Probes never change, so a machine may cache what it derives from them.
 */
export interface Probes {
  /** Addresses within the program that was started. The machine stops before the instruction there, even the first. */
  readonly breakpoints: ReadonlySet<number>;
  /** The machine stops after an instruction that has written to one of these spans. */
  readonly watched: readonly Span[];
  /** The time that each instruction takes is added here, at its address within the program. */
  readonly costs?: Float64Array;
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
