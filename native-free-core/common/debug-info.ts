// Debug information: what ties a program's addresses to its source. A toolchain makes it beside the program, and the
// debugger reads it. An address of code is an offset from the program's start, so it holds wherever that is loaded.
import type { Place } from './diagnostics';
import { baseName } from './source-files';
import type { ListingLine, SymbolInfo } from './toolchain';

/** A stretch of code, with the line of the source that it was made from. One line may have several. */
export interface CodeLine extends Place {
  address: number;
  size: number;
  /** The number of bytes between the stack pointer and the return address, where the compiler has said. */
  stack?: number;
}

/** A member of a structure that takes only `width` bits of its word, of which the lowest is bit number `shift`. */
export interface BitField {
  shift: number;
  width: number;
}

/**
 * Types refer to each other by their index in `DebugInfo.types`. An opaque type, such as void, has no value to show.
 */
export type DebugType = { name: string; size: number } & (
  | { kind: 'integer'; signed: boolean }
  | { kind: 'real' | 'opaque' }
  | { kind: 'pointer'; to: number }
  | { kind: 'array'; of: number; length: number }
  | { kind: 'structure'; members: { name: string; type: number; offset: number; field?: BitField }[] }
);

export interface DebugVariable {
  name: string;
  /** An index into `DebugInfo.types`. */
  type: number;
  /** A variable lies at an offset from the start of the data or from its frame's return address, or in a register. */
  location: { data: number } | { frame: number } | { register: string };
  file: string;
  /** A local is in scope between these lines. */
  lines?: [first: number, last: number];
}

export interface DebugFunction {
  name: string;
  address: number;
  size: number;
  locals: DebugVariable[];
}

export interface DebugInfo {
  /** The lines and the functions are in the order of their addresses. */
  lines: CodeLine[];
  functions: DebugFunction[];
  symbols: SymbolInfo[];
  globals: DebugVariable[];
  types: DebugType[];
  /** Traps are places that a program reaches only when it has failed, such as C's handler for stack overflow. */
  traps: { address: number; message: string }[];
}

/** Makes the debug information for a program in assembly, which has lines and symbols but no functions or types. */
export function debugInfoOf(listing: readonly ListingLine[], symbols: SymbolInfo[]): DebugInfo {
  const lines: CodeLine[] = [];
  for (const { file, line, address, size, stack } of listing) {
    if (address !== undefined && size) lines.push({ file, line, address, size, stack });
  }
  lines.sort((left, right) => left.address - right.address);
  return { lines, symbols, functions: [], globals: [], types: [], traps: [] };
}

/** Finds, by binary search, the last of the sorted items that starts at or before the address. */
export function lastAt<Item extends { address: number }>(items: readonly Item[], address: number): Item | undefined {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}

/** Finds the one of the sorted items that holds the address. */
export function covering<Item extends { address: number; size: number }>(
  items: readonly Item[],
  address: number,
): Item | undefined {
  const item = lastAt(items, address);
  return item && address < item.address + item.size ? item : undefined;
}

/** Puts `file:line: ` in front of a fault's message, if its line is known. `briefly` leaves out the file's folder. */
export function placed(
  { message, address }: { message: string; address?: number },
  debug: DebugInfo | undefined,
  briefly = false,
): string {
  const line = debug && address !== undefined ? covering(debug.lines, address) : undefined;
  if (!line) return message;
  return `${briefly ? baseName(line.file) : line.file}:${line.line}: ${message}`;
}
