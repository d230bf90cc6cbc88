// What an assembler is given and what it gives back, in either dialect. assembler.ts tells how the work is done.
import type { Diagnostic, Place } from '../../../common/diagnostics';
import type { SourceFiles } from '../../../common/source-files';
import type { Area } from '../../../formats/os9/rof';
import type { AssemblyObserver } from './names';
import type { SourceLine } from './source-line';

export interface AssemblyRequest {
  /** The paths of the sources, which are read one after another as if they were one file. */
  sources: readonly string[];
  files: SourceFiles;
  /** The current folder. */
  folder: string;
  /** The time of assembly, for an object file's header and for directives that emit the date. */
  now: Date;
  includeFolders?: readonly string[];
  /** Names that are defined before the first line, as by `-D`. */
  defines?: Readonly<Record<string, number>>;
  /** Whether to keep a row for each line. Otherwise `Assembly.rows` is empty. */
  listing?: boolean;
  /** Is told of each name. With an observer, the assembly goes on past a missing file and any number of errors. */
  observer?: AssemblyObserver;
}

/** What a directive such as `ttl`, `pag` or `opt` asks of a printed listing. */
export type ListingControl =
  | { kind: 'name' | 'title'; text: string }
  | { kind: 'page' }
  | { kind: 'space'; lines: number }
  | { kind: 'options'; changes: ListingChange[] };

/** One listing option: a flag that is turned on or off, or the depth (`d`) or width (`w`) of a page. */
export type ListingChange = { flag: string; on: boolean } | { size: 'd' | 'w'; value: number };

/** What became of one line. The printed listing, the workbench's views and the debugger all start from these rows. */
export interface ListingRow {
  line: SourceLine;
  /** A `conditional` is an if, else or endc, and a `definition` is part of a macro's body. */
  role: 'assembled' | 'conditional' | 'skipped' | 'definition';
  /** The location counter, or the value that the line defines. */
  address: number | undefined;
  /** The area that the address is relative to, if any. */
  area: Area | undefined;
  /** Where the line's bytes start in that area's content, and how many there are. */
  offset: number;
  length: number;
  /** How many bytes make one item. A printed listing gives each item a row of its own. */
  itemSize: number;
  /** How many bytes the line reserves without emitting them. */
  reserved?: number;
  /** Whether the line refers to a name from another object file. */
  external: boolean;
  /** Where the operand ends in the line's text, and so where a comment may start. */
  operandEnd: number;
  macroDepth: number;
  /** For a line from a macro, the call that is written in a file. */
  call: SourceLine | undefined;
  control: ListingControl | undefined;
  /** Whether a pragma keeps the line out of a printed listing. */
  hidden?: boolean;
  /** In compiled code, the number of bytes between S and the return address. */
  stack?: number;
}

export interface AssembledSymbol {
  name: string;
  value: number;
  /** The area that the value is an offset in. A symbol without an area is a plain number. */
  area: Area | undefined;
  role: 'label' | 'equ' | 'set' | 'common' | 'external' | 'macro';
  global: boolean;
  /** Where the name is defined or, if it is external, first used. A name from the command line has no place. */
  place: (Place & { column: number; text: string }) | undefined;
}

export interface Assembly {
  diagnostics: Diagnostic[];
  rows: ListingRow[];
  symbols: AssembledSymbol[];
  /** The path of every source that was read, includes among them. */
  inputs: string[];
}

/** A printed listing shows this many bytes on a row, unless the line is a list of smaller items. */
export const BYTES_PER_ROW = 4;

/** The row of a line that has no address or bytes yet. */
export function newListingRow(line: SourceLine, macroDepth: number, call: SourceLine | undefined): ListingRow {
  return {
    line,
    role: 'assembled',
    address: undefined,
    area: undefined,
    offset: 0,
    length: 0,
    itemSize: BYTES_PER_ROW,
    external: false,
    operandEnd: 0,
    macroDepth,
    call,
    control: undefined,
  };
}

export function placeOf(line: SourceLine, position: number): AssembledSymbol['place'] {
  return { file: line.file, line: line.number, column: position + 1, text: line.text };
}
