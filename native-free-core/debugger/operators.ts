// What C's operators do in the debugger's expressions. Whole numbers do not wrap at a machine's word, so one expression
// means the same on every target.
import type { DebugType } from '../common/debug-info';
import { UserError } from '../common/user-error';
import type { Scope, Value } from './scope';

/** The type of a literal with a point, and of arithmetic on any real number. */
export const REAL: DebugType = { kind: 'real', size: 8, name: 'double' };

/** The binary operators by precedence, from the loosest to the tightest. */
export const BINARY_LEVELS = [
  ['||'],
  ['&&'],
  ['|'],
  ['^'],
  ['&'],
  ['==', '!='],
  ['<', '<=', '>', '>='],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];

type Operators<Result> = Record<string, (left: number, right: number) => Result>;

/** These operators give 1 or 0. */
const COMPARISONS: Operators<boolean> = {
  '||': (left, right) => left !== 0 || right !== 0,
  '&&': (left, right) => left !== 0 && right !== 0,
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

/** These operators take whole or real numbers. */
const ARITHMETIC: Operators<number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};

/**
 * These take only whole numbers. BigInts keep both the sign of a negative int and the top bit of an unsigned 32-bit
 * word.
 */
const INTEGER_ARITHMETIC: Operators<number> = {
  '|': (left, right) => Number(BigInt(left) | BigInt(right)),
  '^': (left, right) => Number(BigInt(left) ^ BigInt(right)),
  '&': (left, right) => Number(BigInt(left) & BigInt(right)),
  '<<': (left, right) => left * 2 ** right,
  '>>': (left, right) => Math.floor(left / 2 ** right),
  '%': (left, right) => left % right,
};

export const PREFIX_OPERATORS: Record<string, (value: Value, scope: Scope) => Value> = {
  // A sign is a multiplication, which keeps a real number real.
  '+': (value, scope) => applyBinary(scope, '*', { number: 1 }, () => value),
  '-': (value, scope) => applyBinary(scope, '*', { number: -1 }, () => value),
  '!': (value, scope) => ({ number: Number(scope.numberOf(value) === 0) }),
  '~': (value, scope) => {
    if (isReal(value)) throw new UserError('~ takes whole numbers');
    return { number: ~scope.numberOf(value) };
  },
  '*': (value, scope) => scope.element(value, 0),
  '&': ({ address, number, type, register }) => {
    if (register !== undefined) throw new UserError('a register has no address');
    return { number: address ?? number, target: type };
  },
};

const isReal = ({ type }: Value): boolean => type?.kind === 'real';

/** Applies a binary operator. The right operand is worked out only if it is needed. */
export function applyBinary(scope: Scope, operator: string, left: Value, rightOperand: () => Value): Value {
  const first = scope.numberOf(left);
  if (operator === '&&' && first === 0) return { number: 0 };
  if (operator === '||' && first !== 0) return { number: 1 };
  const right = rightOperand();
  const second = scope.numberOf(right);
  if (operator in COMPARISONS) return { number: Number(COMPARISONS[operator](first, second)) };
  if ((operator === '/' || operator === '%') && second === 0) throw new UserError('division by zero');

  const hasAddress = scope.targetOf(left) !== undefined || scope.targetOf(right) !== undefined;
  const movesAddress = hasAddress && (operator === '+' || operator === '-');
  if (isReal(left) || isReal(right)) {
    if (operator in INTEGER_ARITHMETIC || movesAddress) throw new UserError(`${operator} takes whole numbers`);
    return { number: ARITHMETIC[operator](first, second), type: REAL };
  }
  if (movesAddress) return addressArithmetic(scope, operator, left, right);
  if (!Number.isInteger(first) || !Number.isInteger(second)) throw new UserError(`${operator} takes whole numbers`);

  const operation = operator in ARITHMETIC ? ARITHMETIC[operator] : INTEGER_ARITHMETIC[operator];
  const number = Math.trunc(operation(first, second));
  if (!Number.isFinite(number)) throw new UserError('the number is too large');
  return { number };
}

/** As in C, a sum or a difference that has an address in it counts in elements, and not in cells. */
function addressArithmetic(scope: Scope, operator: string, left: Value, right: Value): Value {
  const target = scope.targetOf(left);
  if (!target) {
    if (operator === '-') throw new UserError('an address cannot be taken from a number');
    return addressArithmetic(scope, operator, right, left);
  }
  // A pointer to void has elements of no size, and moves by single cells.
  const size = target.size || 1;
  const first = scope.numberOf(left);
  const second = scope.numberOf(right);
  if (scope.targetOf(right)) {
    if (operator === '+') throw new UserError('two addresses cannot be added');
    return { number: Math.trunc((first - second) / size) };
  }
  const type = left.type?.kind === 'pointer' ? left.type : undefined;
  return { number: ARITHMETIC[operator](first, second * size), target, type };
}
