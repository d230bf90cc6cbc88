// Reads the characters of a string under lwasm's pragma `cescapes`, which gives `fcc` and its kin the escapes of C:
// a letter as in \n, up to three octal digits as in \033, or two hexadecimal digits as in \x1B.
import { takeCharacter } from '../expression';
import type { Scanner } from '../scanner';

const NAMED_ESCAPES: Record<string, number | undefined> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '\\': 0x5c };
const NUMERIC_ESCAPE = /^(?:([0-3][0-7]{0,2})|x([\da-fA-F]{2}))/;
/** The backslash is not counted. */
const MAX_ESCAPE_LENGTH = 3;

/** Reads the next character or escape of a string that ends at the position `end`, and returns its byte. */
export function takeEscapedCharacter(scanner: Scanner, end: number): number {
  const { position, text } = scanner;
  if (!scanner.take('\\')) return takeCharacter(scanner);
  const escape = text.slice(scanner.position, Math.min(end, scanner.position + MAX_ESCAPE_LENGTH));
  const numeric = NUMERIC_ESCAPE.exec(escape);
  if (numeric) {
    const [whole, octal, hexadecimal] = numeric;
    scanner.position += whole.length;
    return octal ? parseInt(octal, 8) : parseInt(hexadecimal, 16);
  }
  scanner.position++;
  // lwasm garbles any other escape, so there are no bytes to match and Ferrite refuses it.
  return NAMED_ESCAPES[escape[0]] ?? scanner.fail(`bad operand: there is no escape \\${text[position + 1]}`, position);
}
