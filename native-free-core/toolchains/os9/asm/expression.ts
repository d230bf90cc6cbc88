// The expressions of both assembler dialects. An expression is evaluated as it is read, by precedence climbing, and no
// tree is built. The dialect supplies the binary operators and reads the primaries.
//
//   expression = unary (operator unary)*
//   unary      = ("-" | "+" | "^" | "~") unary | "(" expression ")" | primary
//   primary    = a number, a character, a name or a location counter
import { characterByte } from '../../../common/text';
import type { Scanner } from './scanner';
import { add, constant, negate, type Value } from './value';

export const MAX_NESTING = 100;
const MAX_TERMS = 64;

const DIGIT_0 = '0'.charCodeAt(0);
const DIGIT_9 = '9'.charCodeAt(0);
const LETTER_A = 'a'.charCodeAt(0);
const LOWER_CASE_BIT = 0x20;

export interface Operator {
  /** An operator of higher precedence binds more tightly. The lowest is 1. */
  precedence: number;
  /** Gives NaN for a division by zero. Only + and - lack this function, as they also work on unknown addresses. */
  apply?: (left: number, right: number) => number;
}

export interface ExpressionRules {
  /** The binary operators, each spelt as one character or as the same character twice. */
  readonly operators: ReadonlyMap<string, Operator>;
  primary(scanner: Scanner): Value;
  /** Makes a value of the number that an operator's `apply` gave, and reports operands that were not plain numbers. */
  operatorResult(number: number, left: Value, right: Value, position: number): Value;
}

export function parseExpression(scanner: Scanner, rules: ExpressionRules): Value {
  return binary(scanner, rules, 0, 0);
}

/** Reads operands for as long as the operators between them bind more tightly than `outerPrecedence`. */
function binary(scanner: Scanner, rules: ExpressionRules, outerPrecedence: number, depth: number): Value {
  let left = unary(scanner, rules, depth);
  while (!scanner.atEnd) {
    const { position, text, next } = scanner;
    const single = rules.operators.get(next);
    if (!single) break;
    const doubled = text[position + 1] === next ? rules.operators.get(next + next) : undefined;
    const operator = doubled ?? single;
    if (operator.precedence <= outerPrecedence) break;
    scanner.position += doubled ? 2 : 1;

    const right = binary(scanner, rules, operator.precedence, depth);
    if (operator.apply) left = rules.operatorResult(operator.apply(left.number, right.number), left, right, position);
    else left = add(left, next === '-' ? negate(right) : right);
    if (left.terms.length > MAX_TERMS)
      scanner.fail(`bad operand: an expression may have ${MAX_TERMS} relocatable terms at most`, position);
  }
  return left;
}

function unary(scanner: Scanner, rules: ExpressionRules, depth: number): Value {
  const { position, next } = scanner;
  if (next !== '-' && next !== '+' && next !== '^' && next !== '~' && next !== '(') return rules.primary(scanner);
  if (depth >= MAX_NESTING) scanner.fail(`bad operand: an expression may nest ${MAX_NESTING} deep at most`);
  scanner.position++;
  if (next === '(') {
    const inner = binary(scanner, rules, 0, depth + 1);
    scanner.expect(')', 'parenthesis missing');
    return inner;
  }
  const operand = unary(scanner, rules, depth + 1);
  if (next === '+') return operand;
  if (next === '-') return negate(operand);
  // Both ^ and ~ give the complement.
  return rules.operatorResult(~operand.number, operand, operand, position);
}

/** Reads the name that must come next in an expression, once numbers and counters have been ruled out. */
export function readWord(scanner: Scanner): string {
  const word = scanner.word();
  if (word !== '') return word;
  if (scanner.atEnd) scanner.fail('bad operand: an expression is missing');
  return scanner.fail(`bad operand: "${scanner.next}" cannot start an expression`);
}

/** The value of a run of digits, which must all suit the radix. The value wraps at 32 bits. */
export function digitsValue(digits: string, radix: number, scanner: Scanner, position: number): Value {
  if (digits === '') scanner.fail('bad number: it has no digits', position);
  let value = 0;
  for (let index = 0; index < digits.length; index++) {
    const digit = digitValue(digits.charCodeAt(index));
    if (digit < 0 || digit >= radix)
      scanner.fail(`bad number: "${digits[index]}" is no digit in base ${radix}`, position);
    value = (Math.imul(value, radix) + digit) | 0;
  }
  return constant(value);
}

/** Letters count from 10 in either case. Any other character gives a value that suits no radix. */
function digitValue(code: number): number {
  if (code >= DIGIT_0 && code <= DIGIT_9) return code - DIGIT_0;
  const letter = (code | LOWER_CASE_BIT) - LETTER_A;
  return letter >= 0 ? 10 + letter : -1;
}

/** Reads the next character, even a blank or a comma, and returns its byte. */
export function takeCharacter(scanner: Scanner): number {
  if (scanner.next === '') scanner.fail('bad operand: a character is missing after the quote');
  const byte = characterByte(scanner.next);
  if (byte === undefined) {
    const character = String.fromCodePoint(scanner.text.codePointAt(scanner.position) ?? 0);
    scanner.fail(`bad operand: "${character}" does not fit in a byte`);
  }
  scanner.position++;
  return byte;
}
