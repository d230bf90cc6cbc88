// The contract of a toolchain, which turns sources into a program. It knows nothing of the machines that run the
// program: the two meet only in the program's kind. All that goes in and comes out is plain data.
import type { BuildCache } from './build-cache';
import type { DebugInfo } from './debug-info';
import type { Diagnostic, Place } from './diagnostics';
import type { NameIndex } from './names';
import type { Notation } from './notation';
import type { Outliner } from './outline';
import type { BuiltImage, ImageOutline } from './program-images';
import type { SettingValues } from './settings';
import type { SourceFiles } from './source-files';

export interface Program {
  name: string;
  bytes: Uint8Array;
  /** The debug information is known if the program has just been built. None of it is in the bytes. */
  debug?: DebugInfo;
  /** Where the bytes hold several images, `debug` is that of the first, and these are the others. */
  furtherImages?: BuiltImage[];
  /**
   * For a machine that would otherwise have to run a loader: its memory after the loading, and the starting address.
   */
  loaded?: { words: Int32Array; start: number };
  /** Such a program is still source text, which the machine gives to an interpreter. It has no file of its own. */
  interpreted?: Interpreted;
}

export interface Interpreted {
  /** The first unit is the one to run. */
  units: InterpretedUnit[];
  /** Files of finished code that the units call. */
  modules: Uint8Array[];
}

/** A procedure or the like. Its place is that of its heading, which is not among its lines. */
export interface InterpretedUnit extends Place {
  name: string;
  lines: InterpretedLine[];
}

/** One line for an interpreter. It has a piece for each line that it takes in the source. */
export interface InterpretedLine extends Place {
  pieces: string[];
}

export interface BuildRequest {
  name: string;
  /** The name that the program has inside its own file, where `name` will not do for that. */
  moduleName?: string;
  /** The sources are in link order. */
  sources: readonly string[];
  libraries?: readonly string[];
  options?: BuildOptions;
  files: SourceFiles;
  /** Lists the names in a folder, for a language whose programs do not say which files they need. */
  namesIn?: (folder: string) => string[];
  /** The folder in which relative paths start. */
  folder: string;
  now: Date;
  /**
   * `check`: only the diagnostics are wanted, and soon. `debug`: every variable keeps one place, and every line its
   * code.
   */
  purpose?: 'check' | 'debug';
  /** With a cache, a toolchain may skip work that an earlier build has done. The result is the same. */
  cache?: BuildCache;
  /** A toolchain that takes its sources one by one calls this before each. It may throw, to abandon the build. */
  onProgress?: (done: number, total: number) => void;
}

/** Names that are defined before the first line. An assembler takes only those whose values are numbers. */
export type Defines = Readonly<Record<string, number | string>>;

export interface BuildOptions {
  includeFolders?: readonly string[];
  defines?: Defines;
  /** Further names for single sources, by each source's path. */
  sourceDefines?: Readonly<Record<string, Defines>>;
  /** Switches for details of the assembly language, such as `symbolcase`. */
  pragmas?: readonly string[];
  edition?: number;
  /** The number of bytes to add to the data area. */
  extraMemory?: number;
}

export interface ListingLine extends Place {
  text: string;
  /** The line's address in the program, or the value that it defines. */
  address?: number;
  /** Whether the address counts from the start of a program that may be loaded anywhere, as an OS-9 module is. */
  isInImage?: boolean;
  /** The line's bytes in hexadecimal, as they are in the finished program. */
  bytes: string;
  /** The number of addresses that a line of code takes. */
  size?: number;
  /** The time that an instruction takes, in the notation's unit. */
  time?: number;
  /** In compiled code, the number of bytes between the stack pointer and the return address. */
  stack?: number;
  /** The number of macro calls that the line is within. An expanded line has the place of the outermost call. */
  depth: number;
  skipped: boolean;
}

export interface SymbolInfo {
  name: string;
  value: number;
  kind: string;
  global: boolean;
  /** The unit that defines the symbol. */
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
  /** Addresses count bytes unless this says otherwise. */
  unit?: 'word';
  size: number;
  parts: MapPart[];
}

export interface ProgramMap {
  regions: MapRegion[];
  /** The map as the original linker prints it. */
  printed?: string;
}

export interface Build {
  diagnostics: Diagnostic[];
  listing: ListingLine[];
  symbols: SymbolInfo[];
  /** The program and its map are both absent after an error. */
  program?: Program;
  map?: ProgramMap;
  /** A source that only makes text gives this in place of a program. After an error it holds the text so far. */
  text?: string;
  stages?: Stage[];
  dialect?: Dialect;
}

/** What a build has found out about its sources, beyond what it was told. */
export interface Dialect {
  /** The pragmas that it had to add. */
  pragmas: string[];
  /** The settings that the machine needs to run the program. */
  settings?: SettingValues;
  /** The same in sentences, for the user. */
  notes: string[];
}

/** A text on the way from the source to the program. */
export interface Stage {
  title: string;
  text: string;
}

/** What the settings form needs to know of a toolchain that obeys `libraries` and `BuildOptions`. */
export interface ProjectOptions {
  libraryExtensions: readonly string[];
  /** The pragmas that differ from the defaults, each with what it means. */
  pragmas: readonly { name: string; description: string }[];
}

/** What is known of a toolchain without loading its tools. */
export interface ToolchainProfile {
  name: string;
  /** The kind of program that it makes. A machine type lists the kinds that it runs. */
  programKind: string;
  notation: Notation;
  /** Each extension is in lower case, with its dot. */
  sourceExtensions: readonly string[];
  /** Whether a source whose extension no toolchain lists is one of this toolchain's. */
  recognizes?(text: string): boolean;
  /** The ending of a built program's file name. */
  programExtension: string;
  /** Whether a file is a finished program of this kind. `start` may be only its first few kilobytes. */
  isProgram(start: Uint8Array, path: string): boolean;
  /** Makes `BuildRequest.moduleName` from a name that was taken from a file's. */
  moduleNameFor?(name: string): string;
  /** Lists the images in a program's bytes, if its system knows code by name. Throws a UserError if they are damaged. */
  outlineImages?(bytes: Uint8Array, fileName: string): ImageOutline[];
  /** A toolchain without these takes no libraries and no options. */
  projectOptions?: ProjectOptions;
}

export interface Toolchain extends ToolchainProfile {
  /** Reports bad input as diagnostics, and throws only on its own bugs. */
  build(request: BuildRequest): Build;
  /** Gives the request as it would be for each of the systems that the same sources are commonly built for. */
  variantsOf?(request: BuildRequest): BuildRequest[];
  /** Returns a finished program as text to read. Throws a UserError if the program is damaged. */
  describe(program: Program): string[];
  /**
   * Says what each name in the sources means, as far as their errors allow. It builds nothing. What it keeps in a cache
   * is not plain data, so the request's cache must have no store.
   */
  names?(request: BuildRequest): NameIndex;
  /** Without an outliner, each of the toolchain's sources is taken for a whole program. */
  outliner?: Outliner;
}
