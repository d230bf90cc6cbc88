// Numbers as the views write them. Addresses, whose form depends on the processor, are in common/notation.ts.

const SPACE = 0x20;
const DELETE = 0x7f;

/** Writes a share of a whole, so that 0.125 becomes `12.5%`. */
export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** Rounds a number, and groups its digits in threes. */
export function wholeNumber(number: number): string {
  return Math.round(number).toLocaleString('en-US');
}

/** Returns a byte's character for the text column of a dump, where a dot stands for anything unprintable. */
export function character(byte: number): string {
  return byte >= SPACE && byte < DELETE ? String.fromCharCode(byte) : '·';
}

/** Cuts a run of hexadecimal digits to whole bytes and an ellipsis, if it is longer than `maxDigits`. */
export function shortenedBytes(digits: string, maxDigits: number): string {
  return digits.length > maxDigits ? `${digits.slice(0, maxDigits - 2)}…` : digits;
}
