// The characters of a string under the pragma `cescapes`.
import { takeCharacter } from '../expression';
import type { Scanner } from '../scanner';

const NAMED: Record<string, number | undefined> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '\\': 0x5c };
const NUMBERED = /^(?:([0-3][0-7]{0,2})|x([\da-fA-F]{2}))/;
const LONGEST_ESCAPE = 3;

/** The byte for the next character or escape of a string that ends at `end`. lwasm garbles any other escape. */
export function takeEscapedCharacter(scanner: Scanner, end: number): number {
  const { position, text } = scanner;
  if (!scanner.take('\\')) return takeCharacter(scanner);
  const escape = text.slice(scanner.position, Math.min(end, scanner.position + LONGEST_ESCAPE));
  const numbered = NUMBERED.exec(escape);
  if (numbered) {
    const [whole, octal, hexadecimal] = numbered;
    scanner.position += whole.length;
    return octal ? parseInt(octal, 8) : parseInt(hexadecimal, 16);
  }
  scanner.position++;
  return NAMED[escape[0]] ?? scanner.fail(`bad operand: there is no escape \\${text[position + 1]}`, position);
}
