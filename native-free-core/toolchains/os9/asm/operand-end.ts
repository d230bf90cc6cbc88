// The originals take whatever follows a complete operand as a comment. Where that looks like more operand, it is named.
import type { Scanner } from './scanner';

/** What follows `#1` in `#1 + 2`, or `1` in `1 ,2`. */
const SPACED_TERM = / ([-+] |, ?)(\d+|\$[\da-f]+)(,\S+)?\s*$/iy;

export function checkOperandEnd(scanner: Scanner, reporter: { warn(message: string, position: number): void }): void {
  const { text, position } = scanner;
  if (scanner.atEnd) {
    SPACED_TERM.lastIndex = position;
    if (SPACED_TERM.test(text)) reporter.warn('a blank ends the operand, so this is a comment', position + 1);
    return;
  }
  if (!/[,)\]*]/.test(scanner.next)) scanner.fail(`bad operator: "${scanner.next}"`);
  reporter.warn(`"${text.slice(position).split(/\s/)[0]}" after the operand is ignored`, position);
}
