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

/** A typedef, a tag such as `struct point`, or a constant of an enumeration. */
export interface DeclaredName {
  name: string;
  /** An index into `DebugInfo.types`. */
  type: number;
  /** Only a constant has a value. */
  value?: number;
  /** The name is declared for the code from the first of these addresses up to the second. */
  code: [start: number, end: number];
  /** A name that is declared in a block is in scope between these lines. */
  lines?: [first: number, last: number];
}

/** How memory holds a string. Unless this says otherwise, each address has one character. */
export interface TextForm {
  /** The top bit of a character marks the end of a string, and is no part of the character. */
  isMarked?: boolean;
  /** Each word holds several codes, the first at the top. This has the character for every code. */
  alphabet?: string;
}

/**
 * What lies at a label in assembly: `length` items, each taking `itemSize` addresses. A label with no items only marks
 * a place, such as the top of a stack.
 */
export interface DataLabel {
  name: string;
  /** This is the value of the label's symbol. */
  address: number;
  itemSize: number;
  length: number;
  text?: TextForm;
}

/** A place in the code that is called. A jump to one from another routine is a tail call. */
export interface Routine {
  name: string;
  address: number;
}

/** A stack that a program keeps for itself, on a machine that has none of its own. */
export interface DebugStack {
  name: string;
  /** The register or the word of memory that holds the stack's pointer. */
  pointer: { register: string } | { data: number };
  /** The pointer's value when the stack is empty, or the word that holds that value. */
  base?: number | { data: number };
  /** Without a base, the stack fills whichever of these areas its pointer is in, from the end. They are in order. */
  areas?: { address: number; size: number }[];
  /** The pointer of a stack that grows upwards is at its first free word. Any other is at its last word in use. */
  growsUp?: boolean;
  /** Routines keep their return addresses on this stack. */
  holdsCalls?: boolean;
}

/** What an instruction or a statement does to the call stack, and where the same routine goes on afterwards. */
export interface StackEffect {
  address: number;
  size: number;
  /** What is pushed, in order. An item without a register is some other value, or only room. */
  pushes?: { size: number; register?: string }[];
  /** The number of addresses that are taken off the stack. */
  pops?: number;
  /** Where a jump or a branch goes, if that is known. A call has no target here, since it comes back. */
  target?: number;
  /** Control never passes on to what follows. */
  ends?: boolean;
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
  declared?: DeclaredName[];
  data?: DataLabel[];
  /** The routines in assembly. Those of a compiled language are its `functions`. */
  routines?: Routine[];
  stacks?: DebugStack[];
  /** The effects are in the order of their addresses. They are given where the processor cannot tell them itself. */
  stackEffects?: StackEffect[];
  /** If the language says where a jump abandons the calls that are outstanding, these are all such places. */
  escapes?: number[];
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
