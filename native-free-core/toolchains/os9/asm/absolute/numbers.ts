// The ways of writing a number in the absolute dialect, as lwasm has them:
//
//   decimal  10 &10          hexadecimal  $0A 0x0A 0Ah     one character   'A or 'A'
//   binary   %1010 1010b     octal        @12 12q 12o      two characters  "AB or "AB"
import { digitsValue, takeCharacter } from '../expression';
import type { Scanner } from '../scanner';
import { constant, type Value } from '../value';

const RADIX_OF_SUFFIX = new Map([
  ['h', 16],
  ['b', 2],
  ['q', 8],
  ['o', 8],
]);

/** Reads a number, or returns undefined if none starts here. */
export function readNumber(scanner: Scanner): Value | undefined {
  const { next, text, position } = scanner;
  switch (next) {
    case '$':
      return readPrefixed(scanner, 16);
    case '%':
      return readPrefixed(scanner, 2);
    case '&':
      return readPrefixed(scanner, 10);
    case '@':
      // An @ may also start a local name.
      return isDigit(text.charAt(position + 1)) ? readPrefixed(scanner, 8) : undefined;
    case "'":
    case '"':
      return readCharacters(scanner, next);
    default:
      return isDigit(next) ? readUnprefixed(scanner) : undefined;
  }
}

function isDigit(character: string): boolean {
  return character >= '0' && character <= '9';
}

/** A minus sign may follow the prefix, as in `$-1`. */
function readPrefixed(scanner: Scanner, radix: number): Value {
  const { position } = scanner;
  scanner.position++;
  const isNegative = scanner.take('-');
  const value = digitsValue(scanner.word(), radix, scanner, position);
  return isNegative ? constant(-value.number) : value;
}

function readUnprefixed(scanner: Scanner): Value {
  const { position } = scanner;
  const word = scanner.word();
  if (word.startsWith('0x') || word.startsWith('0X')) return digitsValue(word.slice(2), 16, scanner, position);
  const last = word[word.length - 1];
  const radix = isDigit(last) ? undefined : RADIX_OF_SUFFIX.get(last.toLowerCase());
  if (radix) return digitsValue(word.slice(0, -1), radix, scanner, position);
  return digitsValue(word, 10, scanner, position);
}

/** The closing quote is optional. */
function readCharacters(scanner: Scanner, quote: string): Value {
  scanner.position++;
  let value = takeCharacter(scanner);
  if (quote === '"') value = (value << 8) | takeCharacter(scanner);
  scanner.take(quote);
  return constant(value);
}
