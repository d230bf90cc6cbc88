// What `execute` and the generated interpreters agree on: the layout of their memory, and the codes in it.
import { ADDRESS_SPACE, type Halt } from './cpu';
import { INSTRUCTIONS, PREFIXES, type Instruction } from './instructions';

export const RUNNABLE = INSTRUCTIONS.filter(({ processor }) => processor === '6809');

/** The second prefix is one higher than the first. */
export const [FIRST_PREFIX] = PREFIXES;
const CASES = 0x300;

/** The prefixed opcodes are numbered straight on from the others, which keeps the jump table short. */
export const caseOf = ({ opcode }: Instruction): number =>
  opcode > 0xff ? opcode - ((FIRST_PREFIX - 1) << 8) : opcode;

export interface FixedArray {
  address: number;
  elementBytes: 1 | 4;
}

export const ARRAYS = {
  memory: { address: 0, elementBytes: 1 },
  marks: { address: ADDRESS_SPACE, elementBytes: 1 },
  /** The cycles spent at each address. */
  costs: { address: 2 * ADDRESS_SPACE, elementBytes: 4 },
  /** 1 for each case that has a postbyte. */
  indexed: { address: 6 * ADDRESS_SPACE, elementBytes: 1 },
  cells: { address: 6 * ADDRESS_SPACE + CASES, elementBytes: 4 },
} satisfies Record<string, FixedArray>;

/** How many WebAssembly pages, of 64K each, hold the arrays. */
export const PAGES = 7;

/** The variables that are handed in and out through `cells`. */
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
  left: 9,
  count: 10,
  halt: 11,
  counts: 12,
};

/** The reasons to stop, by their code in the `halt` cell. */
export const HALTS: readonly Halt[] = [
  'budget',
  'swi',
  'swi2',
  'swi3',
  'sync',
  'cwai',
  'illegal',
  'breakpoint',
  'watchpoint',
];
