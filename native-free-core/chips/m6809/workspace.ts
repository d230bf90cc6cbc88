// What a bus and the generated interpreters agree on: the forms of the interpreter, and the layout of the WebAssembly
// memory that they share. Every bus has such a memory of its own.
//
//   address   holds
//   $0000     the cells: a 32-bit word for each register, and for each other value that is handed in or out
//   $0400     the page table: a word for each 256 bytes of the CPU's addresses (paged form only)
//   $10000    the marks: a byte for each location (probing forms only)
//   then      the costs: a word for each location, to which the cycles spent there are added (probing forms only)
//   then      the guest's RAM
//
// A location is one of the CPU's own addresses on a flat bus, and an offset in RAM on a paged one.
import { ADDRESS_SPACE } from './cpu';
import type { Processor } from './instructions';

export type Addressing = 'flat' | 'paged';

/** The build makes an interpreter for every combination of these. */
export interface Form {
  processor: Processor;
  addressing: Addressing;
  isProbing: boolean;
}

export function nameOf({ processor, addressing, isProbing }: Form): string {
  return `${processor} ${addressing} ${isProbing ? 'probing' : 'plain'}`;
}

/** The index of each cell. The indices are consecutive. */
export const Cell = {
  a: 0,
  b: 1,
  dp: 2,
  cc: 3,
  x: 4,
  y: 5,
  u: 6,
  s: 7,
  pc: 8,
  e: 9,
  f: 10,
  v: 11,
  md: 12,
  transferAddress: 13,
  /** The slice is this many cycles long, and has `left` of them still to run. Ending it early shortens both. */
  slice: 14,
  left: 15,
  /** The number of instructions that the slice ran. */
  count: 16,
  /** The reason to stop, as an index into `HALTS`. */
  halt: 17,
  /** The number of bytes that were fetched of the instruction that caused the halt. */
  haltLength: 18,
  /** While this is 1, any instruction that loads CC ends the slice, because it may have unmasked an interrupt. */
  isInterruptRequested: 19,
  /** What is added to PC to give its offset in RAM. On a flat bus, the same goes for every other address. */
  base: 20,
  /** On a paged bus, the lowest address of the I/O window. */
  ioStart: 21,
  /** On a paged bus, the lowest of the 256 addresses for which `base` is good, or `NO_CODE_PAGE`. */
  codePage: 22,
  /** While this is 1, a probing bus ends the slice after a call or a return, and on coming to a marked routine. */
  isFollowingCalls: 23,
} as const;

export const NO_CODE_PAGE = ADDRESS_SPACE;

export const MAX_PAGED_RAM = 2 * 1024 * 1024;
/** At this offset, beyond any RAM, a paged bus has 64K in which to piece together instructions that span two pages. */
export const SPARE_SPACE = MAX_PAGED_RAM;

/** An entry of the page table is what must be added to an address to give its offset in RAM. */
export const PAGE_TABLE_SHIFT = 8;
export const PAGE_TABLE_ENTRIES = ADDRESS_SPACE >> PAGE_TABLE_SHIFT;

export const WORD_BYTES = 4;
const PAGE_TABLE_ADDRESS = 0x400;
const MARKS_ADDRESS = 0x10000;

export type Layout = Record<'cells' | 'pageTable' | 'marks' | 'costs' | 'ram' | 'locations', number>;

/** Gives the address of each part of the memory, and the number of locations. */
export function layoutOf(addressing: Addressing): Layout {
  const locations = addressing === 'flat' ? ADDRESS_SPACE : MAX_PAGED_RAM;
  const costs = MARKS_ADDRESS + locations;
  const ram = costs + locations * WORD_BYTES;
  return { cells: 0, pageTable: PAGE_TABLE_ADDRESS, marks: MARKS_ADDRESS, costs, ram, locations };
}
