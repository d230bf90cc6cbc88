// What an assembler gives back, in either dialect.
import type { Diagnostic, Place } from '../../../common/diagnostics';
import type { SourceFiles } from '../../../common/source-files';
import type { Area } from '../../../formats/os9/rof';
import type { SourceLine } from './source-line';

export interface AssemblyRequest {
  /** Read one after another, as if they were one. */
  sources: readonly string[];
  files: SourceFiles;
  /** The current folder. */
  folder: string;
  now: Date;
  includeFolders?: readonly string[];
  defines?: Readonly<Record<string, number>>;
  /** Without it, no rows are kept. */
  listing?: boolean;
}

/** What a line asks of a printed listing. */
export type ListingControl =
  | { kind: 'name' | 'title'; text: string }
  | { kind: 'page' }
  | { kind: 'space'; lines: number }
  | { kind: 'options'; changes: ListingChange[] };

export type ListingChange = { flag: string; on: boolean } | { size: 'd' | 'w'; value: number };

export interface ListingRow {
  line: SourceLine;
  /** `conditional`: an if, else or endc. `definition`: part of a macro's body. */
  role: 'assembled' | 'conditional' | 'skipped' | 'definition';
  /** The counter, or the value that the line defines. */
  address: number | undefined;
  /** What the address is relative to, if anything. */
  area: Area | undefined;
  /** Where its bytes start in that area's content, and how many there are. */
  offset: number;
  length: number;
  /** How many bytes make one item: a listing gives each its own row. */
  itemSize: number;
  external: boolean;
  /** Where the comment may start. */
  operandEnd: number;
  macroDepth: number;
  /** For an expanded line, the call that is written in a file. */
  call: SourceLine | undefined;
  control: ListingControl | undefined;
  /** A pragma keeps it out of a printed listing. */
  hidden?: boolean;
  /** In compiled code: the bytes between S and the return address. */
  stack?: number;
}

export interface AssembledSymbol {
  name: string;
  value: number;
  /** Without an area it is a plain number. */
  area: Area | undefined;
  role: 'label' | 'equ' | 'set' | 'common' | 'external' | 'macro';
  global: boolean;
  /** For an external name, its first use. Absent for one from the command line. */
  place: (Place & { column: number; text: string }) | undefined;
}

export interface Assembly {
  diagnostics: Diagnostic[];
  rows: ListingRow[];
  symbols: AssembledSymbol[];
  /** Every file that was read. */
  inputs: string[];
}
