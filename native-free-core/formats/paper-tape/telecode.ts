// 900 telecode, which is ASCII with even parity, and SIR's own six-bit code.
import { CR, LF } from '../../common/text';

export const RUNOUT = 0;
export const HALT = 20;
export const RUBOUT = 255;
export const HALT_CHARACTER = String.fromCharCode(HALT);
const PARITY_BIT = 0x80;
const SPACE = 0x20;

/** What Elliott teleprinters print in place of some of ASCII's characters. */
const ALIASES: Record<string, string | undefined> = { '£': '\\', '↑': '^', '←': '_', '‘': "'", '’': '`', '‾': '~' };

export const inAscii = (text: string): string =>
  text.replace(/[£↑←‘’‾]/g, (character) => ALIASES[character] ?? character);

export function withParity(code: number): number {
  let odd = 0;
  for (let bits = code & ~PARITY_BIT; bits !== 0; bits >>= 1) odd ^= bits & 1;
  return (code & ~PARITY_BIT) | (odd * PARITY_BIT);
}

/** The rows for one ASCII character. */
export const rowsOf = (code: number): number[] => (code === LF ? [withParity(CR), LF] : [withParity(code)]);

/** Undefined for a row that is no part of the text. */
export function characterOf(row: number): number | undefined {
  const code = row & ~PARITY_BIT;
  return [RUNOUT, CR, HALT, RUBOUT & ~PARITY_BIT].includes(code) ? undefined : code;
}

export const SIR_NEWLINE = 1;

/** Lower case is folded, and both arrows stand for a new line. Undefined for a character that has no code. */
export function sirCode(character: string): number | undefined {
  const code = (/[a-z]/.test(character) ? character.toUpperCase() : character.replace('`', '@')).charCodeAt(0) - SPACE;
  return '^_'.includes(character) ? SIR_NEWLINE : code >= 0 && code < 64 && code !== SIR_NEWLINE ? code : undefined;
}
