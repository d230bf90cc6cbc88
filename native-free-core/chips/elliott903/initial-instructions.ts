import { Fn, order, WORD_MASK } from './words';

export const INITIAL_START = 8180;
export const INITIAL_ENTRY = 8181;
/** They read three words to here, and enter the first. */
export const INITIAL_TARGET = 8177;

export const INITIAL_INSTRUCTIONS = [
  -3 & WORD_MASK,
  order(Fn.loadB, 8180),
  order(Fn.load, 8189),
  order(Fn.transput, 2048),
  order(Fn.jumpIfNegative, 8186),
  order(Fn.jump, 8183),
  order(Fn.transput, 2048),
  order(Fn.store, 8180, true),
  order(Fn.count, 1),
  order(Fn.load, 1),
  order(Fn.jumpIfNegative, 8182),
  order(Fn.jump, INITIAL_TARGET),
];

const MARKER = 76;
const rowsOf = (word: number): number[] => [MARKER, (word >> 14) & 15, (word >> 7) & 127, word & 127];

/** The tape that puts these words just below the initial instructions, and enters the last but two. */
export function initialTape(words: readonly number[]): number[] {
  return [order(Fn.loadB, 8179), order(Fn.jump, 8182), -words.length, ...words].flatMap(rowsOf);
}
