// The initial instructions are the Elliott 903's boot ROM: twelve words at the top of the first 8K, which read a
// program from paper tape. They skip blank tape, and take four rows for each word:
//
//   marker (any row with bit 4 set) | bits 18-15 | bits 14-8 | bits 7-1
//
// Reading a row shifts A left by seven places, so the marker's bit reaches the sign just before the last row is due.
// They read three words, to 8177-8179, and jump to the first of them.
import { Fn, order, WORD_MASK } from './words';

export const INITIAL_START = 8180;
/** The operator starts the machine here to load a tape. */
export const INITIAL_ENTRY = 8181;
/** The first of the three words that the initial instructions read and then jump to. */
export const INITIAL_TARGET = 8177;
/** A jump to here reads more words, as many as B is below zero, so that the last one lands at 8179. */
const READ_LOOP = 8182;
/** The address with which the transput instruction reads a row of tape. */
const TAPE_READER = 2048;
/** At the interrupt level on which the machine starts, register B is this word of the store. */
const B_REGISTER = 1;

export const INITIAL_INSTRUCTIONS = [
  -3 & WORD_MASK, // 8180: Minus the number of words to read.
  order(Fn.loadB, INITIAL_START), // 8181
  order(Fn.load, 8189), // 8182: This clears A in effect, as no bit of that word can be shifted into the sign.
  order(Fn.transput, TAPE_READER), // 8183: Read rows until the marker makes A negative.
  order(Fn.jumpIfNegative, 8186), // 8184
  order(Fn.jump, 8183), // 8185
  order(Fn.transput, TAPE_READER), // 8186: Read the word's last row.
  order(Fn.store, INITIAL_START, true), // 8187: Store the word at 8180 + B.
  order(Fn.count, B_REGISTER), // 8188
  order(Fn.load, B_REGISTER), // 8189
  order(Fn.jumpIfNegative, READ_LOOP), // 8190: Go round again until B reaches zero.
  order(Fn.jump, INITIAL_TARGET), // 8191
];

/** The marker that Elliott's own tapes have. */
const MARKER = 76;

/** Cuts a word into three rows of tape, of 4, 7 and 7 bits, with the highest first. */
export function rowsOfWord(word: number): [number, number, number] {
  return [(word >> 14) & 0x0f, (word >> 7) & 0x7f, word & 0x7f];
}

/** Makes the tape that loads these words so that they end at 8179, and then jumps to 8177, the last word but two. */
export function initialTape(words: readonly number[]): number[] {
  // The first three words load B from the third, and send the initial instructions back for the rest.
  const prelude = [order(Fn.loadB, INITIAL_TARGET + 2), order(Fn.jump, READ_LOOP), -words.length];
  return [...prelude, ...words].flatMap((word) => [MARKER, ...rowsOfWord(word)]);
}
