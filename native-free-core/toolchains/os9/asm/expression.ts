// Expressions are evaluated as they are read; no tree is built. The dialect supplies operators, numbers and names.
import { characterByte } from '../../../common/text';
import type { Scanner } from './scanner';
import { add, constant, negate, type Value } from './value';

export const MAX_NESTING = 100;
const MAX_TERMS = 64;

export interface Operator {
  /** Higher binds tighter. */
  precedence: number;
  /** Absent for + and -, which also work on terms. NaN means a division by zero. */
  apply?: (left: number, right: number) => number;
}

export interface ExpressionRules {
  operators: ReadonlyMap<string, Operator>;
  /** Reads a number, name or counter. */
  atom(scanner: Scanner): Value;
  /** The result of an operator that needs plain numbers, given its operands. */
  computed(number: number, left: Value, right: Value, position: number): Value;
}

export function parseExpression(scanner: Scanner, rules: ExpressionRules): Value {
  return binary(scanner, rules, 0, 0);
}

function binary(scanner: Scanner, rules: ExpressionRules, least: number, depth: number): Value {
  let left = unary(scanner, rules, depth);
  for (;;) {
    const { position, text, next } = scanner;
    let operator = next === '' ? undefined : rules.operators.get(next);
    if (!operator) return left;
    const doubled = text[position + 1] === next ? rules.operators.get(next + next) : undefined;
    operator = doubled ?? operator;
    if (operator.precedence <= least) return left;
    scanner.position += doubled ? 2 : 1;
    const right = binary(scanner, rules, operator.precedence, depth);
    left = operator.apply
      ? rules.computed(operator.apply(left.number, right.number), left, right, position)
      : add(left, next === '-' ? negate(right) : right);
    if (left.terms.length > MAX_TERMS)
      scanner.fail(`bad operand: an expression may have ${MAX_TERMS} relocatable terms at most`, position);
  }
}

function unary(scanner: Scanner, rules: ExpressionRules, depth: number): Value {
  const { position, next } = scanner;
  if (next !== '-' && next !== '+' && next !== '^' && next !== '~' && next !== '(') return rules.atom(scanner);
  if (depth >= MAX_NESTING) scanner.fail(`bad operand: an expression may nest ${MAX_NESTING} deep at most`);
  scanner.position++;
  if (next === '(') {
    const inner = binary(scanner, rules, 0, depth + 1);
    scanner.expect(')', 'parenthesis missing');
    return inner;
  }
  const operand = unary(scanner, rules, depth + 1);
  return next === '-'
    ? negate(operand)
    : next === '+'
      ? operand
      : rules.computed(~operand.number, operand, operand, position);
}

/** The value of a run of digits, which must all suit the radix. It wraps at 32 bits. */
export function digitsValue(digits: string, radix: number, scanner: Scanner, position: number): Value {
  let value = 0;
  for (let index = 0; index < digits.length; index++) {
    const code = digits.charCodeAt(index);
    const digit =
      code >= 0x30 && code <= 0x39 ? code - 0x30 : (code | 0x20) >= 0x61 ? (code | 0x20) - 0x61 + 10 : radix;
    if (digit >= radix) scanner.fail(`bad number: "${digits[index]}" is no digit in base ${radix}`, position);
    value = (Math.imul(value, radix) + digit) | 0;
  }
  if (digits === '') scanner.fail('bad number: it has no digits', position);
  return constant(value);
}

/** The byte for the next character, whatever that is. */
export function takeCharacter(scanner: Scanner): number {
  if (scanner.next === '') scanner.fail('bad operand: a character is missing after the quote');
  const byte =
    characterByte(scanner.next) ??
    scanner.fail(
      `bad operand: "${String.fromCodePoint(scanner.text.codePointAt(scanner.position) ?? 0)}" does not fit in a byte`,
    );
  scanner.position++;
  return byte;
}
