// What a toolchain offers to the workbench and to `ferrite run`, as plain data.
import type { DebugInfo } from './debug-info';
import type { Diagnostic, Place } from './diagnostics';
import type { Machine, MachineSetup } from './machine';
import type { SourceFiles } from './source-files';

export interface Program {
  name: string;
  bytes: Uint8Array;
  /** Known if it has just been built. None of it is in the bytes. */
  debug?: DebugInfo;
  /** For a machine that would otherwise have to run a loader: its store after that, and where it starts. */
  loaded?: { words: Int32Array; start: number };
}

export interface BuildRequest {
  name: string;
  /** The name inside an OS-9 module, where `name` will not do for one. */
  moduleName?: string;
  /** In link order. */
  sources: readonly string[];
  libraries?: readonly string[];
  options?: BuildOptions;
  files: SourceFiles;
  /** Where relative paths start. */
  folder: string;
  now: Date;
  /** `check`: only the diagnostics are wanted, and soon. `debug`: every variable keeps one place, and every line its code. */
  purpose?: 'check' | 'debug';
}

export interface BuildOptions {
  includeFolders?: readonly string[];
  defines?: Readonly<Record<string, number>>;
  edition?: number;
  /** Bytes added to the data area. */
  extraMemory?: number;
}

export interface ListingLine extends Place {
  text: string;
  /** Where the line lies in the program, or the value that it defines. */
  address?: number;
  /** Hexadecimal, as they are in the finished program. */
  bytes: string;
  /** For code: how many addresses it takes. */
  size?: number;
  /** For an instruction: how long it takes, in the target's unit of time. */
  time?: number;
  /** For compiled code: the bytes between the stack pointer and the return address. */
  stack?: number;
  /** How many macro calls deep. An expanded line has the place of the outermost call. */
  depth: number;
  skipped: boolean;
}

export interface SymbolInfo {
  name: string;
  value: number;
  kind: string;
  global: boolean;
  /** The unit that defines it. */
  section: string;
  definition?: Place;
}

export interface MapPart {
  name: string;
  kind: 'code' | 'data' | 'reserved' | 'stack' | 'overhead';
  start: number;
  size: number;
}

/** One address space, cut into parts that cover it. */
export interface MapRegion {
  title: string;
  /** By default a byte. */
  unit?: 'word';
  size: number;
  parts: MapPart[];
}

export interface ProgramMap {
  regions: MapRegion[];
  /** As the original linker prints it. */
  printed?: string;
}

export interface Build {
  diagnostics: Diagnostic[];
  listing: ListingLine[];
  symbols: SymbolInfo[];
  /** Both absent after an error. */
  program?: Program;
  map?: ProgramMap;
  /** In place of a program, from a source that only makes text. After an error, as far as it got. */
  text?: string;
  stages?: Stage[];
}

/** A text on the way from the source to the program. */
export interface Stage {
  title: string;
  text: string;
}

/** How a target's users write its numbers. */
export interface Notation {
  radix: 8 | 10 | 16;
  /** Stands before a number, to show the radix. */
  prefix: string;
  addressDigits: number;
  /** Singular: what a listing's times and a profile count. */
  timeUnit: string;
}

/** What a user can ask of some kinds of machine and not of others. */
export type MachineSetting = 'arguments' | 'mounts' | 'trace' | 'speed' | 'memory' | 'model' | 'paperTape';

/** What is known of a target without loading its tools. */
export interface TargetProfile {
  name: string;
  notation: Notation;
  /** Whether its programs make requests of an operating system, and whether its machine has a control panel. */
  hasSystem: boolean;
  hasPanel: boolean;
  /** The settings that its machine obeys; by default, all. The command line refuses the others. */
  settings?: readonly MachineSetting[];
  /** Lower case, with the dot. */
  sourceExtensions: readonly string[];
  /** `start` may be only the first few kilobytes. */
  isProgram(start: Uint8Array, path: string): boolean;
  /** What a built program's file name ends with. */
  programExtension: string;
}

export interface Target extends TargetProfile {
  /** A finished program as text to read. Throws a UserError if it is damaged. */
  describe(program: Program): string[];
  /** Reports bad input as diagnostics; throws only on its own bugs. */
  build(request: BuildRequest): Build;
  /** A command interpreter, where the target has one. `preferOwn` passes over the one in the execution directory. */
  shell?(preferOwn: boolean): Program;
  /** Throws a UserError if the program cannot be loaded. */
  createMachine(program: Program, setup: MachineSetup): Machine;
}
