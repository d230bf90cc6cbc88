// What ties a program's addresses to its source. Code addresses count from the program's start.
import type { Place } from './diagnostics';
import { baseName } from './source-files';
import type { ListingLine, SymbolInfo } from './toolchain';

export interface CodeLine extends Place {
  address: number;
  size: number;
  /** Bytes between the stack pointer and the return address, where the compiler has said. */
  stack?: number;
}

/** Types refer to each other by their index. */
export type DebugType = { name: string; size: number } & (
  | { kind: 'integer'; signed: boolean }
  | { kind: 'real' | 'opaque' }
  | { kind: 'pointer'; to: number }
  | { kind: 'array'; of: number; length: number }
  | {
      kind: 'structure';
      members: { name: string; type: number; offset: number; field?: { shift: number; width: number } }[];
    }
);

export interface DebugVariable {
  name: string;
  type: number;
  /** From the data's start, from the return address, or in a register. */
  location: { data: number } | { frame: number } | { register: string };
  file: string;
  /** For a local: the lines between which it is known. */
  lines?: [first: number, last: number];
}

export interface DebugFunction {
  name: string;
  address: number;
  size: number;
  locals: DebugVariable[];
}

export interface DebugInfo {
  /** In the order of their addresses. */
  lines: CodeLine[];
  symbols: SymbolInfo[];
  functions: DebugFunction[];
  globals: DebugVariable[];
  types: DebugType[];
  /** Places that a program reaches only when it has failed. */
  traps: { address: number; message: string }[];
}

/** For a program whose source has no types. */
export function debugInfoOf(listing: readonly ListingLine[], symbols: SymbolInfo[]): DebugInfo {
  const lines = listing.flatMap(({ file, line, address, size, stack }) =>
    address === undefined || !size ? [] : [{ file, line, address, size, stack }],
  );
  return {
    lines: lines.sort((left, right) => left.address - right.address),
    symbols,
    functions: [],
    globals: [],
    types: [],
    traps: [],
  };
}

/** The last of the sorted items that starts at or before the address. */
export function lastAt<Item extends { address: number }>(items: readonly Item[], address: number): Item | undefined {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}

export function covering<Item extends { address: number; size: number }>(
  items: readonly Item[] | undefined,
  address: number | undefined,
): Item | undefined {
  const item = items && address !== undefined ? lastAt(items, address) : undefined;
  return item && (address ?? 0) < item.address + item.size ? item : undefined;
}

/** A fault's message, with its line of the source in front if that is known. */
export function placed(
  { message, address }: { message: string; address?: number },
  debug: DebugInfo | undefined,
  briefly = false,
): string {
  const line = covering(debug?.lines, address);
  return line ? `${briefly ? baseName(line.file) : line.file}:${line.line}: ${message}` : message;
}
