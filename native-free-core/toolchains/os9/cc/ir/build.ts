// Constructors for the IR's expressions. Each returns the simplest form that it can find, so that `x * 8` comes out as
// a shift and `2 + 3` as 5. This is all the constant folding that the compiler has: C's constant expressions, such as
// the length of an array, are simply those that come out as a constant.
//
// Constants and addresses are kept on the right of an operation. The rules here, and the selector, count on that.
import {
  hasEffects,
  isReal,
  isSum,
  splitOffset,
  type Compare,
  SIZE,
  type Address,
  type Arithmetic,
  type Constant,
  type Expression,
  type Relation,
  type Shape,
  type Storage,
} from './ir';
import { floorOf, isInRange, negated, realOf, realResult, truncated } from '../../../../formats/os9/real';

const COMMUTATIVE = new Set<Arithmetic>(['add', 'multiply', 'and', 'or', 'xor']);
/** For these operators, the low part of the result depends only on the low parts of the operands. */
const NARROWABLE = new Set<Arithmetic>([...COMMUTATIVE, 'subtract']);

const bitsOf = (shape: Shape): number => 8 * SIZE[shape];
export const unsignedValue = ({ shape, value }: Constant): number => (value < 0 ? value + 2 ** bitsOf(shape) : value);
export const isConstant = (node: Expression, value: number): boolean =>
  node.kind === 'constant' && node.value === value;
export const isCommutative = (operator: Arithmetic): boolean => COMMUTATIVE.has(operator);

/** Makes an integer constant, wrapping the value to the shape as the machine would. */
export function constant(value: number, shape: Shape = 'word'): Constant {
  const unusedBits = 32 - bitsOf(shape);
  return { kind: 'constant', shape, value: (value << unusedBits) >> unusedBits };
}

export const zero = (shape: Shape): Expression =>
  isReal(shape) ? { kind: 'real', shape, value: realOf(0) } : constant(0, shape);
export const addressOf = (storage: Storage, offset = 0): Address => ({
  kind: 'address',
  shape: 'word',
  storage,
  offset,
});
export const load = (address: Expression, shape: Shape): Expression => ({ kind: 'load', shape, address });
export const assign = (address: Expression, value: Expression): Expression => ({
  kind: 'assign',
  shape: value.shape,
  address,
  value,
});
/** Returns the address that lies `offset` bytes further on. */
export const displaced = (address: Expression, offset: number): Expression => binary('add', address, constant(offset));
/** Makes a nameless variable in the frame, and returns its address. */
export const temporary = (size: number): Address => addressOf({ space: 'frame', label: '', size });

/** Evaluates `left` for its side effects, and then gives the value of `right`. */
export function sequence(left: Expression, right: Expression): Expression {
  return hasEffects(left) ? { kind: 'sequence', shape: right.shape, left, right } : right;
}

/** Looks through the extension of a byte to a word, which C applies to every char that it computes with. */
export function byteWithin(node: Expression): { byte: Expression; signed: boolean } | undefined {
  return node.kind === 'convert' && node.operand.shape === 'byte'
    ? { byte: node.operand, signed: node.signed }
    : undefined;
}

/** Computes an operation on two constants. A division by zero gives undefined, and is left for the program to make. */
function folded(operator: Arithmetic, left: Constant, right: Constant, signed: boolean): number | undefined {
  const first = signed ? left.value : unsignedValue(left);
  const second = signed ? right.value : unsignedValue(right);
  const count = Math.min(unsignedValue(right), 32);
  const results: Record<Arithmetic, number> = {
    add: first + second,
    subtract: first - second,
    multiply: Math.imul(first, second),
    divide: Math.trunc(first / second),
    remainder: first % second,
    and: first & second,
    or: first | second,
    xor: first ^ second,
    left: count === 32 ? 0 : first << count,
    right: Math.floor(first / 2 ** count),
    halfDistance: (unsignedValue(left) - unsignedValue(right)) >> 1,
  };
  return Number.isFinite(results[operator]) ? results[operator] : undefined;
}

/** Makes an arithmetic operation. Both operands have one shape, except that the count of a shift is a byte. */
export function binary(operator: Arithmetic, left: Expression, right: Expression, signed = true): Expression {
  const { shape } = left;
  if (left.kind === 'real' && right.kind === 'real') {
    const value = realResult(operator, left.value, right.value);
    if (value && isInRange(value)) return { ...left, value };
  }
  if (left.kind === 'constant' && right.kind === 'constant') {
    const value = folded(operator, left, right, signed);
    if (value !== undefined) return constant(value, shape);
  }
  const belongsOnRight =
    left.kind === 'constant' || (left.kind === 'address' && right.kind !== 'constant' && right.kind !== 'address');
  if (belongsOnRight && isCommutative(operator)) return binary(operator, right, left, signed);

  const node: Expression = { kind: 'binary', shape, operator, signed, left, right };
  // Floating operations round, so rearranging them could change the result.
  if (isReal(shape)) return node;
  if (right.kind === 'constant') return withConstant(operator, left, right, signed) ?? node;
  return withVariable(operator, left, right, signed) ?? node;
}

/** Simplifies an operation whose right operand is not a constant, or returns undefined if no rule fits. */
function withVariable(
  operator: Arithmetic,
  left: Expression,
  right: Expression,
  signed: boolean,
): Expression | undefined {
  if (operator === 'subtract') {
    if (left.kind === 'address' && right.kind === 'address' && left.storage === right.storage)
      return constant(left.offset - right.offset);
    if (isConstant(left, 0)) return negate(right);
  }
  if (operator === 'add' || operator === 'subtract')
    return left.shape === 'word' ? reassociated(operator, left, right) : undefined;

  // A bitwise operation on two bytes that are extended alike can be done before extending.
  const first = byteWithin(left);
  const second = byteWithin(right);
  const isBitwise = operator === 'and' || operator === 'or' || operator === 'xor';
  if (isBitwise && first && second?.signed === first.signed)
    return convert(binary(operator, first.byte, second.byte, signed), left.shape, first.signed);
  return undefined;
}

/** Moves constants and addresses to the outside of a sum, where an addressing mode can add them for nothing. */
function reassociated(operator: 'add' | 'subtract', left: Expression, right: Expression): Expression | undefined {
  // (a + 2) - b  =>  (a - b) + 2
  const first = splitOffset(left);
  if (first) return binary('add', binary(operator, first.base, right), first.offset);
  // a - (b + 2)  =>  (a - b) - 2
  const second = splitOffset(right);
  if (second) return binary(operator, binary(operator, left, second.base), second.offset);
  // (a + &x) + b  =>  (a + b) + &x
  if (operator === 'add' && isSum(left) && left.right.kind === 'address' && right.kind !== 'address')
    return binary('add', binary('add', left.left, right), left.right);
  return undefined;
}

export const shiftCount = (count: number): Constant => constant(count, 'byte');

/** Simplifies an operation whose right operand is a constant, or returns undefined if no rule fits. */
function withConstant(
  operator: Arithmetic,
  left: Expression,
  right: Constant,
  signed: boolean,
): Expression | undefined {
  const { shape } = left;
  const { value } = right;
  if (operator === 'halfDistance') return undefined;
  if (operator === 'subtract') return binary('add', left, constant(-value, shape));
  if (operator === 'divide' || operator === 'remainder') return dividedByConstant(operator, left, right, signed);
  if (value === 0) return operator === 'and' || operator === 'multiply' ? sequence(left, right) : left;

  // (a + 2) + 3  =>  a + 5
  if (left.kind === 'binary' && left.operator === operator && left.right.kind === 'constant' && isCommutative(operator))
    return binary(operator, left.left, binary(operator, left.right, right));
  // (a + 1) * 4  =>  a * 4 + 4
  const sum = splitOffset(left);
  if (sum && shape === 'word' && (operator === 'multiply' || operator === 'left'))
    return binary('add', binary(operator, sum.base, right), binary(operator, sum.offset, right));

  switch (operator) {
    case 'add':
      return addedToAddress(left, right);
    case 'multiply':
      return multipliedByConstant(left, right);
    case 'and':
      return masked(left, value);
    case 'left':
    case 'right':
      return shiftedByConstant(operator, left, right, signed);
    default:
      return undefined;
  }
}

/** A constant that is added to an address becomes part of it, for the linker to work out. */
function addedToAddress(left: Expression, right: Constant): Expression | undefined {
  if (left.kind === 'address') return { ...left, offset: constant(left.offset + right.value).value };
  if (isSum(left) && left.right.kind === 'address') return binary('add', left.left, binary('add', left.right, right));
  return undefined;
}

function multipliedByConstant(left: Expression, right: Constant): Expression | undefined {
  if (right.value === -1) return negate(left);
  const power = Math.log2(unsignedValue(right));
  return Number.isInteger(power) ? binary('left', left, shiftCount(power)) : undefined;
}

/** Dividing by a power of two is a shift, and its remainder is a mask, provided that the dividend is not negative. */
function dividedByConstant(
  operator: 'divide' | 'remainder',
  left: Expression,
  right: Constant,
  signed: boolean,
): Expression | undefined {
  if (operator === 'divide' && right.value === 1) return left;
  const power = Math.log2(unsignedValue(right));
  const isNeverNegative = !signed || (byteWithin(left)?.signed === false && right.value > 0);
  if (!Number.isInteger(power) || !isNeverNegative) return undefined;
  if (operator === 'divide') return binary('right', left, shiftCount(power), false);
  return binary('and', left, constant(right.value - 1, left.shape));
}

/** A mask that fits a narrower shape is applied in that shape, and the result is extended with zeros. */
function masked(left: Expression, mask: number): Expression | undefined {
  if (mask === -1) return left;
  const narrower = (['byte', 'word'] as const).find(
    (part) => SIZE[part] < SIZE[left.shape] && mask >= 0 && mask < 2 ** bitsOf(part),
  );
  return narrower && convert(binary('and', convert(left, narrower), constant(mask, narrower)), left.shape, false);
}

function shiftedByConstant(
  operator: 'left' | 'right',
  left: Expression,
  right: Constant,
  signed: boolean,
): Expression | undefined {
  const { shape } = left;
  const count = unsignedValue(right);
  // Shifting every bit out leaves only copies of the sign, or zero.
  if (count >= bitsOf(shape)) {
    if (operator === 'right' && signed) return binary('right', left, shiftCount(bitsOf(shape) - 1));
    return sequence(left, zero(shape));
  }
  // (a << 1) << 2  =>  a << 3
  const isSameShift =
    left.kind === 'binary' && left.operator === operator && (operator === 'left' || left.signed === signed);
  if (isSameShift && left.right.kind === 'constant')
    return binary(operator, left.left, shiftCount(count + left.right.value), signed);
  // An extended byte can be shifted right before it is extended.
  const within = byteWithin(left);
  if (operator === 'right' && within && (signed || !within.signed))
    return convert(binary('right', within.byte, right, within.signed), shape, within.signed);
  return undefined;
}

export function negate(operand: Expression): Expression {
  if (operand.kind === 'constant') return constant(-operand.value, operand.shape);
  if (operand.kind === 'real') return { ...operand, value: negated(operand.value) };
  return operand.kind === 'negate' ? operand.operand : { kind: 'negate', shape: operand.shape, operand };
}

/**
 * Changes a value's shape; `signed` says how an integer operand is to be read. The machine and the library convert a
 * float only to and from a double, and a byte only to and from a word, so other conversions take several steps.
 */
export function convert(operand: Expression, shape: Shape, signed = true): Expression {
  const from = operand.shape;
  if (from === shape) return operand;
  if (operand.kind === 'constant') {
    const value = signed ? operand.value : unsignedValue(operand);
    return isReal(shape)
      ? convert({ kind: 'real', shape: 'double', value: realOf(value) }, shape)
      : constant(value, shape);
  }
  if (operand.kind === 'real') {
    if (isReal(shape)) return { kind: 'real', shape, value: truncated(operand.value) };
    if (Math.abs(floorOf(operand.value)) < 2 ** 31) return constant(floorOf(operand.value), shape);
  }
  if (operand.kind === 'sequence') return sequence(operand.left, convert(operand.right, shape, signed));
  // A float that was widened comes back unchanged.
  if (from === 'double' && shape === 'float' && operand.kind === 'convert' && operand.operand.shape === 'float')
    return operand.operand;
  if ((from === 'float' || shape === 'float') && from !== 'double' && shape !== 'double')
    return convert(convert(operand, 'double', signed), shape);
  if ((from === 'byte' || shape === 'byte') && from !== 'word' && shape !== 'word')
    return convert(convert(operand, 'word', signed), shape, signed);
  const narrowed = !isReal(from) && !isReal(shape) && SIZE[shape] < SIZE[from] ? narrow(operand, shape) : undefined;
  return narrowed ?? { kind: 'convert', shape, signed, operand };
}

/** Does an integer operation in a narrower shape, where only that much of its result is kept. */
function narrow(node: Expression, shape: Shape): Expression | undefined {
  if (node.kind === 'convert' && node.operand.shape === shape) return node.operand;
  if (node.kind === 'negate') return negate(convert(node.operand, shape));
  if (node.kind === 'choose') return choose(node.test, convert(node.left, shape), convert(node.right, shape));
  if (node.kind !== 'binary') return undefined;
  const { operator, left, right } = node;
  if (operator === 'left' && right.kind === 'constant') return binary('left', convert(left, shape), right);
  return NARROWABLE.has(operator) ? binary(operator, convert(left, shape), convert(right, shape)) : undefined;
}

/** The relation that holds when the operands change sides. */
export const SWAPPED: Readonly<Record<Relation, Relation>> = {
  eq: 'eq',
  ne: 'ne',
  lt: 'gt',
  le: 'ge',
  gt: 'lt',
  ge: 'le',
};
const OPPOSITE: Readonly<Record<Relation, Relation>> = { eq: 'ne', ne: 'eq', lt: 'ge', le: 'gt', gt: 'le', ge: 'lt' };

/** Returns 1 or 0 for a relation between two values that differ by `difference`. */
function holds(relation: Relation, difference: number): Constant {
  const results = {
    eq: difference === 0,
    ne: difference !== 0,
    lt: difference < 0,
    le: difference <= 0,
    gt: difference > 0,
    ge: difference >= 0,
  };
  return constant(Number(results[relation]));
}

/** Makes a comparison of two values of one shape. */
export function compare(relation: Relation, left: Expression, right: Expression, signed = true): Expression {
  if (left.kind === 'real' && right.kind === 'real')
    return holds(relation, Number(realResult('subtract', left.value, right.value)?.mantissa));
  if (left.kind === 'constant' && right.kind === 'constant')
    return holds(relation, signed ? left.value - right.value : unsignedValue(left) - unsignedValue(right));
  if (left.kind === 'constant' || left.kind === 'real') return compare(SWAPPED[relation], right, left, signed);
  const node: Compare = { kind: 'compare', shape: 'word', relation, signed, left, right };
  const simpler = right.kind === 'constant' ? comparedWithConstant(node, right) : undefined;
  return simpler ?? comparedUnextended(node) ?? node;
}

function comparedWithConstant({ relation, left, signed }: Compare, right: Constant): Expression | undefined {
  if (left.kind === 'sequence') return sequence(left.left, compare(relation, left.right, right, signed));
  if (relation === 'eq' || relation === 'ne') {
    // (a < b) != 0  =>  a < b
    if (right.value === 0 && (left.kind === 'compare' || left.kind === 'logical'))
      return relation === 'ne' ? left : not(left);
    // a + 2 == 5  =>  a == 3
    const sum = splitOffset(left);
    return sum && compare(relation, sum.base, binary('subtract', right, sum.offset));
  }
  if (signed || right.value !== 0) return undefined;
  // An unsigned value is never below zero, and is above it unless it equals it.
  if (relation === 'lt' || relation === 'ge') return sequence(left, holds(relation, 1));
  return compare(relation === 'gt' ? 'ne' : 'eq', left, right);
}

/** Two integers that were extended alike, or one and a constant that it could equal, compare as they were before. */
function comparedUnextended({ relation, left, right, signed }: Compare): Expression | undefined {
  if (left.kind !== 'convert') return undefined;
  const { operand, signed: extendsSign } = left;
  if (isReal(left.shape) || isReal(operand.shape) || SIZE[operand.shape] >= SIZE[left.shape]) return undefined;
  const fits =
    right.kind === 'constant'
      ? isConstant(convert(convert(right, operand.shape), left.shape, extendsSign), right.value)
      : right.kind === 'convert' && right.signed === extendsSign && right.operand.shape === operand.shape;
  return fits ? compare(relation, operand, convert(right, operand.shape), signed && extendsSign) : undefined;
}

/** Returns 1 for a value that is not zero, and otherwise 0. */
export const truth = (value: Expression): Expression => compare('ne', value, zero(value.shape));

/** Makes C's `!` by inverting comparisons, so that it never costs an operation of its own. */
export function not(value: Expression): Expression {
  if (value.kind === 'compare') return { ...value, relation: OPPOSITE[value.relation] };
  if (value.kind === 'logical')
    return logical(value.operator === 'and' ? 'or' : 'and', not(value.left), not(value.right));
  return compare('eq', value, zero(value.shape));
}

export function logical(operator: 'and' | 'or', first: Expression, second: Expression): Expression {
  const left = truth(first);
  const right = truth(second);
  // This value of either operand settles the result: 1 for `||`, and 0 for `&&`.
  const decisive = operator === 'or' ? 1 : 0;
  if (left.kind === 'constant') return left.value === decisive ? left : right;
  return isConstant(right, 1 - decisive) ? left : { kind: 'logical', shape: 'word', operator, left, right };
}

/** Makes C's `?:`. Only bytes and words are chosen in registers; a wider value goes through a temporary. */
export function choose(condition: Expression, left: Expression, right: Expression): Expression {
  const test = truth(condition);
  const { shape } = left;
  if (test.kind === 'constant') return test.value ? left : right;
  if (SIZE[shape] <= 2) return { kind: 'choose', shape, test, left, right };
  const result = temporary(SIZE[shape]);
  const stored = (value: Expression): Expression => sequence(assign(result, value), constant(0));
  return sequence(choose(test, stored(left), stored(right)), load(result, shape));
}

/** Returns the parts of an expression that must still be evaluated when its value is not needed. */
export function sideEffectsOf(node: Expression): Expression[] {
  if (!hasEffects(node)) return [];
  if (node.kind === 'binary' || node.kind === 'sequence' || node.kind === 'compare')
    return [node.left, node.right].flatMap(sideEffectsOf);
  if ('operand' in node) return sideEffectsOf(node.operand);
  return node.kind === 'load' && !node.volatile ? sideEffectsOf(node.address) : [node];
}
