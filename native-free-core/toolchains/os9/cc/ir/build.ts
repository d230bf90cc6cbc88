// Makes expressions, each in its simplest form. This is all the folding there is: C's constant expressions use it too.
import {
  hasEffects,
  isReal,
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
/** The low part of the result needs only the low parts of the operands. */
const NARROWABLE = new Set<Arithmetic>([...COMMUTATIVE, 'subtract']);

const bitsOf = (shape: Shape): number => 8 * SIZE[shape];
export const unsignedValue = ({ shape, value }: Constant): number => (value < 0 ? value + 2 ** bitsOf(shape) : value);
export const isConstant = (node: Expression, value: number): boolean =>
  node.kind === 'constant' && node.value === value;
export const isCommutative = (operator: Arithmetic): boolean => COMMUTATIVE.has(operator);

export function constant(value: number, shape: Shape = 'word'): Constant {
  const spare = 32 - bitsOf(shape);
  return { kind: 'constant', shape, value: (value << spare) >> spare };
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
export const displaced = (address: Expression, offset: number): Expression => binary('add', address, constant(offset));
export const temporary = (size: number): Address => addressOf({ space: 'frame', label: '', size });

export function sequence(left: Expression, right: Expression): Expression {
  return hasEffects(left) ? { kind: 'sequence', shape: right.shape, left, right } : right;
}

/** The value of a word that is a byte extended. */
export function byteWithin(node: Expression): { byte: Expression; signed: boolean } | undefined {
  return node.kind === 'convert' && node.operand.shape === 'byte'
    ? { byte: node.operand, signed: node.signed }
    : undefined;
}

function folded(operator: Arithmetic, left: Constant, right: Constant, signed: boolean): number | undefined {
  const [first, second] = signed ? [left.value, right.value] : [unsignedValue(left), unsignedValue(right)];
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

/** Both operands have one shape, except that the count of a shift is a byte. */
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
  const isFixed =
    left.kind === 'constant' || (left.kind === 'address' && right.kind !== 'constant' && right.kind !== 'address');
  if (isFixed && isCommutative(operator)) return binary(operator, right, left, signed);
  const simpler = isReal(shape)
    ? undefined
    : right.kind === 'constant'
      ? withConstant(operator, left, right, signed)
      : regrouped(operator, left, right, signed);
  return simpler ?? { kind: 'binary', shape, operator, signed, left, right };
}

/** Moves constants and addresses to the right of a sum, where addressing modes can take them. */
function regrouped(operator: Arithmetic, left: Expression, right: Expression, signed: boolean): Expression | undefined {
  const { shape } = left;
  if (operator === 'subtract' && left.kind === 'address' && right.kind === 'address' && left.storage === right.storage)
    return constant(left.offset - right.offset);
  if (operator === 'subtract' && isConstant(left, 0)) return negate(right);
  if (shape === 'word' && (operator === 'add' || operator === 'subtract')) {
    const offsetOf = (node: Expression): Constant | undefined =>
      node.kind === 'binary' && node.operator === 'add' && node.right.kind === 'constant' ? node.right : undefined;
    const [first, second] = [offsetOf(left), offsetOf(right)];
    if (first && left.kind === 'binary') return binary('add', binary(operator, left.left, right), first);
    if (second && right.kind === 'binary') return binary(operator, binary(operator, left, right.left), second);
    if (
      operator === 'add' &&
      left.kind === 'binary' &&
      left.operator === 'add' &&
      left.right.kind === 'address' &&
      right.kind !== 'address'
    )
      return binary('add', binary('add', left.left, right), left.right);
  }
  const [first, second] = [byteWithin(left), byteWithin(right)];
  const isBitwise = operator === 'and' || operator === 'or' || operator === 'xor';
  if (isBitwise && first && second?.signed === first.signed)
    return convert(binary(operator, first.byte, second.byte, signed), shape, first.signed);
  return undefined;
}

function withConstant(
  operator: Arithmetic,
  left: Expression,
  right: Constant,
  signed: boolean,
): Expression | undefined {
  const { shape } = left;
  const { value } = right;
  const power = Math.log2(unsignedValue(right));
  const inner = left.kind === 'binary' && left.right.kind !== 'real' ? left : undefined;
  const isSmall = byteWithin(left)?.signed === false;
  const countOf = (count: number): Constant => constant(count, 'byte');

  if (operator === 'halfDistance') return undefined;
  if (operator === 'subtract') return binary('add', left, constant(-value, shape));
  if (value === 0 && operator !== 'divide' && operator !== 'remainder')
    return operator === 'and' || operator === 'multiply' ? sequence(left, right) : left;
  if (inner?.operator === operator && inner.right.kind === 'constant' && isCommutative(operator))
    return binary(operator, inner.left, binary(operator, inner.right, right));
  const scales = shape === 'word' && (operator === 'multiply' || operator === 'left');
  if (scales && inner?.operator === 'add' && inner.right.kind === 'constant')
    return binary('add', binary(operator, inner.left, right), binary(operator, inner.right, right));

  switch (operator) {
    case 'add':
      if (left.kind === 'address') return { ...left, offset: constant(left.offset + value).value };
      return inner?.operator === 'add' && inner.right.kind === 'address'
        ? binary('add', inner.left, binary('add', inner.right, right))
        : undefined;
    case 'multiply':
      return value === -1 ? negate(left) : Number.isInteger(power) ? binary('left', left, countOf(power)) : undefined;
    case 'divide':
      if (value === 1) return left;
      return Number.isInteger(power) && (!signed || (isSmall && value > 0))
        ? binary('right', left, countOf(power), false)
        : undefined;
    case 'remainder':
      return Number.isInteger(power) && (!signed || (isSmall && value > 0))
        ? binary('and', left, constant(value - 1, shape))
        : undefined;
    case 'and': {
      if (value === -1) return left;
      const narrower = (['byte', 'word'] as const).find(
        (part) => SIZE[part] < SIZE[shape] && value >= 0 && value < 2 ** bitsOf(part),
      );
      return narrower && convert(binary('and', convert(left, narrower), constant(value, narrower)), shape, false);
    }
    case 'left':
    case 'right': {
      const count = unsignedValue(right);
      if (count >= bitsOf(shape))
        return operator === 'right' && signed
          ? binary('right', left, countOf(bitsOf(shape) - 1))
          : sequence(left, zero(shape));
      if (
        inner?.operator === operator &&
        inner.right.kind === 'constant' &&
        (operator === 'left' || inner.signed === signed)
      )
        return binary(operator, inner.left, countOf(count + inner.right.value), signed);
      const within = byteWithin(left);
      if (operator === 'right' && within && (signed || !within.signed))
        return convert(binary('right', within.byte, right, within.signed), shape, within.signed);
      return undefined;
    }
    default:
      return undefined;
  }
}

export function negate(operand: Expression): Expression {
  if (operand.kind === 'constant') return constant(-operand.value, operand.shape);
  if (operand.kind === 'real') return { ...operand, value: negated(operand.value) };
  return operand.kind === 'negate' ? operand.operand : { kind: 'negate', shape: operand.shape, operand };
}

/** `signed` says how an integer operand is to be read. Only steps that the machine or the library has are made. */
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
  if (from === 'double' && shape === 'float' && operand.kind === 'convert' && operand.operand.shape === 'float')
    return operand.operand;
  if ((from === 'float' || shape === 'float') && from !== 'double' && shape !== 'double')
    return convert(convert(operand, 'double', signed), shape);
  if ((from === 'byte' || shape === 'byte') && from !== 'word' && shape !== 'word')
    return convert(convert(operand, 'word', signed), shape, signed);
  const narrowed = !isReal(from) && !isReal(shape) && SIZE[shape] < SIZE[from] ? narrow(operand, shape) : undefined;
  return narrowed ?? { kind: 'convert', shape, signed, operand };
}

function narrow(node: Expression, shape: Shape): Expression | undefined {
  if (node.kind === 'convert' && node.operand.shape === shape) return node.operand;
  if (node.kind === 'negate') return negate(convert(node.operand, shape));
  if (node.kind === 'choose') return choose(node.test, convert(node.left, shape), convert(node.right, shape));
  if (node.kind !== 'binary') return undefined;
  const { operator, left, right } = node;
  if (operator === 'left' && right.kind === 'constant') return binary('left', convert(left, shape), right);
  return NARROWABLE.has(operator) ? binary(operator, convert(left, shape), convert(right, shape)) : undefined;
}

export const SWAPPED: Readonly<Record<Relation, Relation>> = {
  eq: 'eq',
  ne: 'ne',
  lt: 'gt',
  le: 'ge',
  gt: 'lt',
  ge: 'le',
};
const OPPOSITE: Readonly<Record<Relation, Relation>> = { eq: 'ne', ne: 'eq', lt: 'ge', le: 'gt', gt: 'le', ge: 'lt' };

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

export function compare(relation: Relation, left: Expression, right: Expression, signed = true): Expression {
  if (left.kind === 'real' && right.kind === 'real')
    return holds(relation, Number(realResult('subtract', left.value, right.value)?.mantissa));
  if (left.kind === 'constant' && right.kind === 'constant')
    return holds(relation, signed ? left.value - right.value : unsignedValue(left) - unsignedValue(right));
  if (left.kind === 'constant' || left.kind === 'real') return compare(SWAPPED[relation], right, left, signed);
  if (left.kind === 'sequence' && right.kind === 'constant')
    return sequence(left.left, compare(relation, left.right, right, signed));
  const isEquality = relation === 'eq' || relation === 'ne';

  if (isConstant(right, 0) && !signed && !isEquality) {
    if (relation === 'lt' || relation === 'ge') return sequence(left, holds(relation, 1));
    return compare(relation === 'gt' ? 'ne' : 'eq', left, right);
  }
  if (isConstant(right, 0) && isEquality && (left.kind === 'compare' || left.kind === 'logical'))
    return relation === 'ne' ? left : not(left);
  if (
    isEquality &&
    right.kind === 'constant' &&
    left.kind === 'binary' &&
    left.operator === 'add' &&
    left.right.kind === 'constant'
  )
    return compare(relation, left.left, binary('subtract', right, left.right));

  // Two values that were both extended, or one and a constant that it could equal, compare as they were.
  if (
    left.kind === 'convert' &&
    !isReal(left.shape) &&
    SIZE[left.operand.shape] < SIZE[left.shape] &&
    !isReal(left.operand.shape)
  ) {
    const { operand, signed: extendsSign } = left;
    const back = right.kind === 'constant' && convert(convert(right, operand.shape), left.shape, extendsSign);
    const fits = back
      ? isConstant(back, right.value)
      : right.kind === 'convert' && right.signed === extendsSign && right.operand.shape === operand.shape;
    if (fits) return compare(relation, operand, convert(right, operand.shape), signed && extendsSign);
  }
  return { kind: 'compare', shape: 'word', relation, signed, left, right };
}

export const truth = (value: Expression): Expression => compare('ne', value, zero(value.shape));

export function not(value: Expression): Expression {
  if (value.kind === 'compare') return { ...value, relation: OPPOSITE[value.relation] };
  if (value.kind === 'logical')
    return logical(value.operator === 'and' ? 'or' : 'and', not(value.left), not(value.right));
  return compare('eq', value, zero(value.shape));
}

export function logical(operator: 'and' | 'or', first: Expression, second: Expression): Expression {
  const [left, right] = [truth(first), truth(second)];
  const decisive = Number(operator === 'or');
  if (left.kind === 'constant') return left.value === decisive ? left : right;
  return isConstant(right, 1 - decisive) ? left : { kind: 'logical', shape: 'word', operator, left, right };
}

/** Only bytes and words are chosen in registers; wider values go through a temporary. */
export function choose(condition: Expression, left: Expression, right: Expression): Expression {
  const test = truth(condition);
  const { shape } = left;
  if (test.kind === 'constant') return test.value ? left : right;
  if (SIZE[shape] <= 2) return { kind: 'choose', shape, test, left, right };
  const result = temporary(SIZE[shape]);
  const [yes, no] = [left, right].map((value) => sequence(assign(result, value), constant(0)));
  return sequence(choose(test, yes, no), load(result, shape));
}

/** What is left to do when the value is not wanted. */
export function effectsOf(node: Expression): Expression[] {
  if (!hasEffects(node)) return [];
  if (node.kind === 'binary' || node.kind === 'sequence' || node.kind === 'compare')
    return [node.left, node.right].flatMap(effectsOf);
  if ('operand' in node) return effectsOf(node.operand);
  return node.kind === 'load' && !node.volatile ? effectsOf(node.address) : [node];
}
