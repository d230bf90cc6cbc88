// What C's operators do in the debugger's expressions. There are two kinds of arithmetic on whole numbers.
//
// Where both operands have C's types, they are converted and the result wraps, just as in the compiled program. A
// register, a label and `word(x)` have no type, and arithmetic on them is exact. A constant goes along with the other
// operand, so an expression of nothing but constants is worked out both ways (see `Value.inC`).
import { UserError } from '../common/user-error';
import { cast, seenByC } from './casts';
import type { Expression } from './expression';
import { constant } from './literals';
import type { Scope, Value } from './scope';
import type { IntegerType, ValueType } from './value-types';

/** Only the low byte of a shift's count matters to compiled code. */
const SHIFT_COUNT_BITS = 8;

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

type Operators<Operand, Result = Operand> = Record<string, (left: Operand, right: Operand) => Result>;

/** These operators give 1 or 0. */
const COMPARISONS: Operators<number, boolean> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

const REAL_ARITHMETIC: Operators<number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};

/** BigInts keep the sign of a negative int, the top bit of an unsigned 32-bit word, and all the bits of a product. */
const INTEGER_ARITHMETIC: Operators<bigint> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '&': (left, right) => left & right,
  '<<': (left, right) => left << right,
  '>>': (left, right) => left >> right,
};

/** A shift by more than this makes any number too large to show, or leaves nothing of it. */
const MAX_EXACT_SHIFT = 2048;

export const PREFIX_OPERATORS: Record<string, (value: Value, scope: Scope) => Value> = {
  // A sign is a multiplication, which promotes its operand and keeps a real number real.
  '+': (value, scope) => operate(scope, '*', constant(scope.model, 1), value),
  '-': (value, scope) => operate(scope, '*', constant(scope.model, -1), value),
  '!': (value, scope) => operate(scope, '==', value, constant(scope.model, 0)),
  '~': (value, scope) => {
    if (isReal(value)) throw new UserError('~ takes whole numbers');
    const result = operate(scope, '^', value, constant(scope.model, -1));
    return result.type ? result : { ...result, number: ~scope.numberOf(value) };
  },
  '*': (value, scope) => scope.element(value, 0),
  '&': ({ address, number, type, register }) => {
    if (register !== undefined) throw new UserError('a register has no address');
    return { number: address ?? number, target: type };
  },
};

const isReal = ({ type }: Value): boolean => type?.kind === 'real';
const hasCType = ({ type, target }: Value): boolean => Boolean(type?.name) || target !== undefined;
const isConstantOrTyped = (value: Value): boolean => value.inC !== undefined || hasCType(value);
const isShift = (operator: string): boolean => operator === '<<' || operator === '>>';

/** Applies a binary operator. The right operand is worked out only if it is needed. */
export function applyBinary(scope: Scope, operator: string, left: Value, rightOperand: () => Value): Value {
  if (operator !== '&&' && operator !== '||') return operate(scope, operator, left, rightOperand());
  const first = truthOf(scope, left);
  if (first.number === Number(operator === '&&'))
    return operate(scope, operator.charAt(0), first, truthOf(scope, rightOperand()));
  const { inC } = first;
  return { ...first, inC: inC && (() => applyBinary(scope, operator, inC(), rightOperand)) };
}

/** Works out `test ? yes : no`. Of the arm that is not chosen, only the type is wanted. */
export function choose(scope: Scope, test: Value, yes: Expression, no: Expression): Value {
  const isTrue = scope.numberOf(seenByC(test)) !== 0;
  const chosen = (isTrue ? yes : no)(scope);
  const other = (isTrue ? no : yes)(scope.forTypesOnly());
  const isNumber = (value: Value): boolean =>
    isConstantOrTyped(value) && ['integer', 'real'].includes(seenByC(value).type?.kind ?? '');
  if (!isNumber(chosen) || !isNumber(other)) return chosen;
  const converted = (): Value => cast(scope, commonType(scope, seenByC(chosen), seenByC(other)), chosen);
  return [test, chosen, other].some(hasCType) ? converted() : { ...chosen, inC: converted };
}

function truthOf(scope: Scope, value: Value): Value {
  return operate(scope, '!=', value, constant(scope.model, 0));
}

function operate(scope: Scope, operator: string, left: Value, right: Value): Value {
  const hasAddress = scope.targetOf(left) !== undefined || scope.targetOf(right) !== undefined;
  const movesAddress = hasAddress && (operator === '+' || operator === '-');
  if (isReal(left) || isReal(right)) {
    const isAllowed = operator in COMPARISONS || (operator in REAL_ARITHMETIC && !movesAddress);
    if (!isAllowed) throw new UserError(`${operator} takes whole numbers`);
    return realOperation(scope, operator, scope.numberOf(seenByC(left)), scope.numberOf(seenByC(right)));
  }
  if (movesAddress) return addressArithmetic(scope, operator, left, right);
  if (left.inC && right.inC) {
    const inC = (): Value => typedOperation(scope, operator, seenByC(left), seenByC(right));
    return { ...exactOperation(scope, operator, left, right), inC };
  }
  if (isConstantOrTyped(left) && isConstantOrTyped(right))
    return typedOperation(scope, operator, seenByC(left), seenByC(right));
  return exactOperation(scope, operator, left, right);
}

function realOperation({ model }: Scope, operator: string, first: number, second: number): Value {
  if (operator in COMPARISONS) return { number: Number(COMPARISONS[operator](first, second)), type: model.int };
  if (operator === '/' && second === 0) throw new UserError('division by zero');
  return { number: REAL_ARITHMETIC[operator](first, second), type: model.double };
}

function exactOperation(scope: Scope, operator: string, left: Value, right: Value): Value {
  const first = wholeNumber(scope, operator, left);
  const second = wholeNumber(scope, operator, right);
  if (operator in COMPARISONS) return { number: Number(COMPARISONS[operator](first, second)) };
  const limited = isShift(operator) ? Math.max(-MAX_EXACT_SHIFT, Math.min(second, MAX_EXACT_SHIFT)) : second;
  const number = Number(integerResult(scope, operator, first, limited));
  if (!Number.isFinite(number)) throw new UserError('the number is too large');
  return { number };
}

/** A shift has the type of its left operand alone. */
function typedOperation(scope: Scope, operator: string, left: Value, right: Value): Value {
  const { model } = scope;
  const leftType = promotedType(scope, left);
  const type = isShift(operator) ? leftType : model.common(leftType, promotedType(scope, right));
  const first = model.wrapped(wholeNumber(scope, operator, left), type);
  const count = wholeNumber(scope, operator, right);
  const second = isShift(operator) ? count & (2 ** SHIFT_COUNT_BITS - 1) : model.wrapped(count, type);
  if (operator in COMPARISONS) return { number: Number(COMPARISONS[operator](first, second)), type: model.int };
  return { number: model.wrapped(integerResult(scope, operator, first, second), type), type };
}

function integerResult(scope: Scope, operator: string, first: number, second: number): bigint {
  if ((operator !== '/' && operator !== '%') || second !== 0)
    return INTEGER_ARITHMETIC[operator](BigInt(first), BigInt(second));
  if (scope.evaluating === scope) throw new UserError('division by zero');
  return 0n;
}

function wholeNumber(scope: Scope, operator: string, value: Value): number {
  const number = scope.numberOf(value);
  if (!Number.isInteger(number)) throw new UserError(`${operator} takes whole numbers`);
  return number;
}

/** A bit field that is narrower than an int becomes an int, even if it is unsigned. */
function promotedType({ model }: Scope, { type, field }: Value): IntegerType {
  return field && field.width < model.int.size * model.cellBits ? model.int : model.promoted(type);
}

function commonType(scope: Scope, left: Value, right: Value): ValueType {
  if (isReal(left) || isReal(right)) return scope.model.double;
  return scope.model.common(promotedType(scope, left), promotedType(scope, right));
}

/** As in C, a sum or a difference that has an address in it counts in elements, and not in cells. */
function addressArithmetic(scope: Scope, operator: string, left: Value, right: Value): Value {
  const { model } = scope;
  const target = scope.targetOf(left);
  if (!target) {
    if (operator === '-') throw new UserError('an address cannot be taken from a number');
    return addressArithmetic(scope, operator, right, left);
  }
  // A pointer to void has elements of no size, and moves by single cells.
  const size = target.size || 1;
  const first = wholeNumber(scope, operator, left);
  const second = wholeNumber(scope, operator, right);
  if (scope.targetOf(right)) {
    if (operator === '+') throw new UserError('two addresses cannot be added');
    return { number: model.wrapped(Math.trunc((first - second) / size), model.int), type: model.int };
  }
  const type = left.type?.kind === 'pointer' ? left.type : undefined;
  const moved = INTEGER_ARITHMETIC[operator](BigInt(first), BigInt(second) * BigInt(size));
  return { number: model.hasBytes ? model.wrapped(moved, model.promoted(type)) : Number(moved), target, type };
}
