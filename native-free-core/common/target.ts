// What a toolchain offers to the workbench and to `ferrite run`, as plain data.
import type { Diagnostic, Place } from './diagnostics';
import type { Machine, MachineSetup } from './machine';
import type { SourceFiles } from './source-files';

export interface Program {
  name: string;
  bytes: Uint8Array;
}

export interface BuildRequest {
  name: string;
  /** In link order. */
  sources: readonly string[];
  libraries?: readonly string[];
  options?: BuildOptions;
  files: SourceFiles;
  /** Where relative paths start. */
  folder: string;
  now: Date;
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
}

export interface Target {
  name: string;
  /** Lower case, with the dot. */
  sourceExtensions: readonly string[];
  isProgram(bytes: Uint8Array): boolean;
  /** Reports bad input as diagnostics; throws only on its own bugs. */
  build(request: BuildRequest): Build;
  /** A command interpreter, where the target has one. `preferOwn` passes over the one in the execution directory. */
  shell?(preferOwn: boolean): Program;
  /** Throws a UserError if the program cannot be loaded. */
  createMachine(program: Program, setup: MachineSetup): Machine;
}
