// What C's operators do in the debugger's expressions. Whole numbers do not wrap at a machine's word, so one expression
// means the same on every target.
import type { DebugType } from '../common/debug-info';
import { UserError } from '../common/user-error';
import type { Scope, Value } from './scope';

/** The type of a literal with a point, and of arithmetic on any real number. */
export const REAL: DebugType = { kind: 'real', size: 8, name: 'double' };

/** From the loosest to the tightest. */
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

const TESTS: Operators<boolean> = {
  '||': (left, right) => left !== 0 || right !== 0,
  '&&': (left, right) => left !== 0 && right !== 0,
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

const ARITHMETIC: Operators<number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};

/** BigInts keep both the sign of a negative int and the top bit of an unsigned 32-bit word. */
const ON_WHOLE_NUMBERS: Operators<number> = {
  '|': (left, right) => Number(BigInt(left) | BigInt(right)),
  '^': (left, right) => Number(BigInt(left) ^ BigInt(right)),
  '&': (left, right) => Number(BigInt(left) & BigInt(right)),
  '<<': (left, right) => left * 2 ** right,
  '>>': (left, right) => Math.floor(left / 2 ** right),
  '%': (left, right) => left % right,
};

export const PREFIXES: Record<string, (value: Value, scope: Scope) => Value> = {
  '+': (value, scope) => combine(scope, '*', { number: 1 }, () => value),
  '-': (value, scope) => combine(scope, '*', { number: -1 }, () => value),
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
export function combine(scope: Scope, operator: string, left: Value, rightOperand: () => Value): Value {
  const first = scope.numberOf(left);
  if (operator === '&&' && first === 0) return { number: 0 };
  if (operator === '||' && first !== 0) return { number: 1 };
  const right = rightOperand();
  const second = scope.numberOf(right);
  if (operator in TESTS) return { number: Number(TESTS[operator](first, second)) };
  if ((operator === '/' || operator === '%') && second === 0) throw new UserError('division by zero');

  const movesAddress = (operator === '+' || operator === '-') && (scope.targetOf(left) ?? scope.targetOf(right));
  if (isReal(left) || isReal(right)) {
    if (operator in ON_WHOLE_NUMBERS || movesAddress) throw new UserError(`${operator} takes whole numbers`);
    return { number: ARITHMETIC[operator](first, second), type: REAL };
  }
  if (movesAddress) return addressArithmetic(scope, operator, left, right);
  if (!Number.isInteger(first) || !Number.isInteger(second)) throw new UserError(`${operator} takes whole numbers`);
  const operation = operator in ARITHMETIC ? ARITHMETIC[operator] : ON_WHOLE_NUMBERS[operator];
  const number = Math.trunc(operation(first, second));
  if (!Number.isFinite(number)) throw new UserError('the number is too large');
  return { number };
}

/** A sum or a difference that has an address in it counts in elements. */
function addressArithmetic(scope: Scope, operator: string, left: Value, right: Value): Value {
  const target = scope.targetOf(left);
  if (!target) {
    if (operator === '-') throw new UserError('an address cannot be taken from a number');
    return addressArithmetic(scope, operator, right, left);
  }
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
