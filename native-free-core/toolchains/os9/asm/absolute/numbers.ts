// lwasm's operators and ways of writing a number.
import { digitsValue, takeCharacter, type Operator } from '../expression';
import type { Scanner } from '../scanner';
import { constant, type Value } from '../value';

const dividing = (divide: (left: number, right: number) => number): Operator => ({
  precedence: 4,
  apply: (left, right) => (right === 0 ? NaN : divide(left, right) | 0),
});
const OR: Operator = { precedence: 2, apply: (left, right) => left | right };

export const OPERATORS = new Map<string, Operator>([
  ['*', { precedence: 4, apply: Math.imul }],
  ['/', dividing((left, right) => left / right)],
  ['\\', dividing((left, right) => left / right)],
  ['%', dividing((left, right) => left % right)],
  ['+', { precedence: 3 }],
  ['-', { precedence: 3 }],
  ['&', { precedence: 2, apply: (left, right) => left & right }],
  ['^', { precedence: 2, apply: (left, right) => left ^ right }],
  ['|', OR],
  ['!', OR],
  ['&&', { precedence: 1, apply: (left, right) => Number(left !== 0 && right !== 0) }],
  ['||', { precedence: 1, apply: (left, right) => Number(left !== 0 || right !== 0) }],
]);

const PREFIXES: Record<string, number | undefined> = { $: 16, '%': 2, '&': 10, '@': 8 };
const SUFFIXES: Record<string, number | undefined> = { h: 16, b: 2, q: 8, o: 8 };

/** Undefined if no number starts here. */
export function readNumber(scanner: Scanner): Value | undefined {
  const { position, next, text } = scanner;
  if (next >= '0' && next <= '9') {
    const digits = scanner.word();
    if (/^0x/i.test(digits)) return digitsValue(digits.slice(2), 16, scanner, position);
    const radix = SUFFIXES[digits[digits.length - 1].toLowerCase()];
    return digitsValue(radix ? digits.slice(0, -1) : digits, radix ?? 10, scanner, position);
  }
  if (next === "'" || next === '"') {
    scanner.position++;
    const value = next === "'" ? takeCharacter(scanner) : takeCharacter(scanner) * 256 + takeCharacter(scanner);
    scanner.take(next);
    return constant(value);
  }
  const radix = PREFIXES[next];
  // An @ also starts a local name.
  if (!radix || (next === '@' && !/\d/.test(text[position + 1] ?? ''))) return undefined;
  scanner.position++;
  const sign = scanner.take('-') ? -1 : 1;
  return constant(sign * digitsValue(scanner.word(), radix, scanner, position).number);
}
