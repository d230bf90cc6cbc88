// Checks what follows the operand of an assembler statement. A comment needs no sign before it, so RMA and lwasm take
// whatever follows a complete operand as one. Where that text looks like more of the operand, the user is warned.
import type { Scanner } from './scanner';

/** Matches what follows `#1` in `#1 + 2`, or `1` in `1 ,2`. */
const SPACED_TERM = / ([-+] |, ?)(\d+|\$[\da-f]+)(,\S+)?\s*$/iy;
/** One of these characters straight after an operand earns a warning. Any other there is an error. */
const TOLERATED = ',)]*';

export function checkOperandEnd(scanner: Scanner, reporter: { warn(message: string, position: number): void }): void {
  const { text, position } = scanner;
  if (position >= text.length) return;
  if (scanner.atEnd) {
    SPACED_TERM.lastIndex = position;
    if (SPACED_TERM.test(text)) reporter.warn('a blank ends the operand, so this is a comment', position + 1);
    return;
  }
  if (!TOLERATED.includes(scanner.next)) scanner.fail(`bad operator: "${scanner.next}"`);
  const [ignored] = text.slice(position).split(/\s/);
  reporter.warn(`"${ignored}" after the operand is ignored`, position);
}
