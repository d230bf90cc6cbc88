// The character codes of the Elliott 900 series. A row of paper tape has eight holes. In 900 telecode, the low seven
// are ASCII and the eighth makes the number of holes even. SIR, the assembler, also has a six-bit code of its own, with
// which three characters fit a word.
import { CR, LF } from '../../common/text';

/** Blank tape, such as leads into and out of every reel. */
export const RUNOUT = 0;
/** The halt code tells a program to stop reading, so that the operator can put in the next tape. */
export const HALT = 20;
/** A mistake is erased by punching all the holes of its row. */
export const RUBOUT = 255;
export const HALT_CHARACTER = String.fromCharCode(HALT);
const PARITY_BIT = 0x80;
const SPACE = 0x20;

/** What Elliott teleprinters print in place of some of ASCII's characters. */
const ALIASES: Record<string, string | undefined> = { '£': '\\', '↑': '^', '←': '_', '‘': "'", '’': '`', '‾': '~' };

/** Replaces the teleprinters' own characters by the ASCII ones with the same codes. The length stays the same. */
export const inAscii = (text: string): string =>
  text.replace(/[£↑←‘’‾]/g, (character) => ALIASES[character] ?? character);

export function withParity(code: number): number {
  let odd = 0;
  for (let bits = code & ~PARITY_BIT; bits !== 0; bits >>= 1) odd ^= bits & 1;
  return (code & ~PARITY_BIT) | (odd * PARITY_BIT);
}

/** Gives the rows for one ASCII character. A line ends with CR and LF. */
export const rowsOf = (code: number): number[] => (code === LF ? [withParity(CR), LF] : [withParity(code)]);

/** Gives a row's ASCII code, or undefined for a row that is no part of the text. */
export function characterOf(row: number): number | undefined {
  const code = row & ~PARITY_BIT;
  return [RUNOUT, CR, HALT, RUBOUT & ~PARITY_BIT].includes(code) ? undefined : code;
}

/** SIR's code is ASCII less 32, from the space to the underscore, except that the code of `!` means a new line. */
export const SIR_NEWLINE = 1;
export const SIR_CODE_BITS = 6;

/** Returns undefined for a character that has no code. Lower case is folded, and both arrows stand for a new line. */
export function sirCode(character: string): number | undefined {
  if ('^_'.includes(character)) return SIR_NEWLINE;
  const folded = /[a-z]/.test(character) ? character.toUpperCase() : character.replace('`', '@');
  const code = folded.charCodeAt(0) - SPACE;
  const isInRange = code >= 0 && code < 1 << SIR_CODE_BITS;
  return isInRange && code !== SIR_NEWLINE ? code : undefined;
}

/** Gives the character that is written for one of SIR's codes. */
export function sirCharacter(code: number): string {
  return code === SIR_NEWLINE ? '↑' : String.fromCharCode(code + SPACE);
}

/** Packs up to three of SIR's codes into a word, with the first at the top. */
export function packSirCodes(codes: readonly number[]): number {
  return codes.reduce((word, code) => (word << SIR_CODE_BITS) | code, 0);
}
