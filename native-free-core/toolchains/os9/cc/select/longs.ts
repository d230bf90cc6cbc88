// Selects operations on longs. A long fits in no register, so it always lies in memory, high word first, and is worked
// on through D a word at a time. Selecting one gives the operand at which it can be found.
//
// Multiplication, division and most shifts are left to helper routines in the library. A helper pops its left operand
// from the stack, finds its right one at X, and leaves the result in `_flacc`, with X pointing to it.
import { B, D, X } from '../code/effects';
import {
  immediate,
  indexed,
  label,
  op,
  registerOp,
  sameOperand,
  toLabel,
  type Code,
  type Operand,
} from '../code/instruction';
import { constant, isCommutative, isConstant, SWAPPED } from '../ir/build';
import { SIZE, type Assign, type Binary, type Compare, type Convert, type Expression } from '../ir/ir';
import { locate } from './addressing';
import { LOGICAL, logicalByte } from './arithmetic';
import type { Selector } from './selector';
import { BRANCHES, helperCall, partOf, offsettable, toD, toIndex, type Located } from './value';

const HELPERS: Record<string, [signed: string, unsigned: string] | undefined> = {
  multiply: ['_lmul', '_lmul'],
  divide: ['_ldiv', '_ludiv'],
  remainder: ['_lmod', '_lumod'],
};
/** The library's accumulator, in which helpers and functions leave a long or floating result. */
export const ACCUMULATOR: Operand = { ...indexed('y'), symbol: '_flacc' };
/** Where a helper's result is. It is always this one object, so that `=== RESULT` tells that X points to `_flacc`. */
const RESULT: Operand = indexed('x');
/** In a loop, a shift by up to this many places is done without the helper. Elsewhere only a shift by one is. */
const MAX_INLINE_SHIFT = 3;

export const high = (operand: Operand): Operand => partOf(operand, 0, 2, 4);
export const low = (operand: Operand): Operand => partOf(operand, 2, 2, 4);
const byte = (operand: Operand, index: number): Operand => partOf(operand, index, 1, 4);
const byHelper = (code: Code): Located => ({ code, operand: RESULT });

/** Copies a long to `to`, unless it is there already. */
function copied({ code, operand }: Located, to: Operand): Located {
  if (sameOperand(operand, to)) return { code, operand: to };
  return {
    code: [...code, ...[high, low].flatMap((half) => [op('ldd', half(operand)), op('std', half(to))])],
    operand: to,
  };
}

/** Moves a long that is reached through X to a temporary, where it outlasts a change of X. */
const awayFromX = (selector: Selector, value: Located): Located =>
  value.operand.base === 'x' ? copied(value, selector.longTemporary()) : value;

export function pushLong({ code, operand }: Located): Code {
  return [...code, op('ldd', high(operand)), op('ldx', low(operand)), registerOp('pshs', 'd', 'x')];
}

/** Leaves X pointing to a long. A constant has no address, so it is first stored among the code. */
export function pointToLong(selector: Selector, { code, operand }: Located): Code {
  const bytes = [0, 1, 2, 3].map((index) => byte(operand, index).offset & 0xff);
  return selector.pointTo({ code, operand: operand.mode === 'immediate' ? selector.literal(bytes) : operand });
}

/** Selects two longs so that both can be reached at once, which means that at most one may depend on X. */
function pair(
  selector: Selector,
  first: Expression,
  second: Expression,
): { code: Code; left: Operand; right: Operand } {
  const left = longAt(selector, first);
  const right = longAt(selector, second);
  if (left.operand.base === 'x' && right.operand.base !== 'x')
    return { code: [...right.code, ...left.code], left: left.operand, right: right.operand };
  const kept = awayFromX(selector, left);
  return { code: [...kept.code, ...right.code], left: kept.operand, right: right.operand };
}

/** Adds or subtracts, low word first. Only the byte instructions take a carry, so the high word goes by halves. */
function addition(verb: 'add' | 'sub', left: Operand, right: Operand, to: Operand): Code {
  const carrying = verb === 'add' ? 'adc' : 'sbc';
  return [
    op('ldd', low(left)),
    op(`${verb}d`, low(right)),
    op('std', low(to)),
    op('ldd', high(left)),
    op(`${carrying}b`, byte(right, 1)),
    op(`${carrying}a`, byte(right, 0)),
    op('std', high(to)),
  ];
}

/** Does a bitwise operation, passing over a word that a constant would leave as it is. */
function logic(verb: string, left: Operand, right: Operand, to: Operand): Code {
  return [high, low].flatMap((half, index) => {
    const steps = ['a', 'b'].flatMap((register, part) => logicalByte(verb, register, byte(right, 2 * index + part)));
    return steps.length === 0 && sameOperand(left, to) ? [] : [op('ldd', half(left)), ...steps, op('std', half(to))];
  });
}

/** Shifts by 16 places, which moves one word into the other and clears the first. */
function shiftByWord({ code, operand }: Located, isLeft: boolean, to: Operand): Located {
  const from = isLeft ? low : high;
  const into = isLeft ? high : low;
  return {
    code: [...code, op('ldd', from(operand)), op('std', into(to)), op('ldd', immediate(0)), op('std', from(to))],
    operand: to,
  };
}

/** Shifts a long in memory by one place, passing each byte's last bit to the next through the carry. */
function shiftOnce({ operator, signed }: Binary, operand: Operand): Code {
  const rotate = (verb: string, ...indexes: number[]): Code => indexes.map((index) => op(verb, byte(operand, index)));
  if (operator === 'left') return [op('asl', byte(operand, 3)), ...rotate('rol', 2, 1, 0)];
  return [op(signed ? 'asr' : 'lsr', byte(operand, 0)), ...rotate('ror', 1, 2, 3)];
}

/** Unlike the other helpers, those for shifts pop the address of the long, and take the count in B. */
function shiftByHelper(selector: Selector, { operator, signed, right }: Binary, value: Located): Located {
  const loadCount = toD(selector.value(right), 1);
  const source = right.kind === 'constant' ? value : awayFromX(selector, value);
  const rightShift = signed ? '_lshr' : '_lushr';
  return byHelper([
    ...pointToLong(selector, source),
    registerOp('pshs', 'x'),
    ...loadCount,
    helperCall(operator === 'left' ? '_lshl' : rightShift, SIZE.word, right.shape === 'byte' ? B : D),
  ]);
}

function shift(selector: Selector, node: Binary, wanted: Operand | undefined): Located {
  const value = longAt(selector, node.left);
  if (node.right.kind !== 'constant') return shiftByHelper(selector, node, value);
  const count = node.right.value;
  const isLeft = node.operator === 'left';
  if (count === 16 && (isLeft || !node.signed)) return shiftByWord(value, isLeft, wanted ?? selector.longTemporary());
  if (count < 1 || count > (selector.hot ? MAX_INLINE_SHIFT : 1)) return shiftByHelper(selector, node, value);
  const { code, operand } = copied(value, wanted ?? selector.longTemporary());
  const shifts = Array.from({ length: count }, () => shiftOnce(node, operand));
  return { code: [...code, ...shifts.flat()], operand };
}

function binary(selector: Selector, node: Binary, wanted: Operand | undefined): Located {
  const { operator, signed } = node;
  if (operator === 'left' || operator === 'right') return shift(selector, node, wanted);
  const helper = HELPERS[operator]?.[signed ? 0 : 1];
  if (helper) {
    // A constant is shorter pushed than pointed to.
    const swaps = isCommutative(operator) && node.right.kind === 'constant';
    return byHelper([
      ...pushLong(longAt(selector, swaps ? node.right : node.left)),
      ...pointToLong(selector, longAt(selector, swaps ? node.left : node.right)),
      helperCall(helper, SIZE.long, X),
    ]);
  }
  const { code, left, right } = pair(selector, node.left, node.right);
  // An operand that is a temporary is not needed again, so it can take the result.
  const to = wanted ?? [left, right].find((operand) => selector.isLongTemporary(operand)) ?? selector.longTemporary();
  const verb = LOGICAL[operator];
  if (verb) return { code: [...code, ...logic(verb, left, right, to)], operand: to };
  return { code: [...code, ...addition(operator === 'add' ? 'add' : 'sub', left, right, to)], operand: to };
}

function assignment(selector: Selector, node: Assign): Located {
  const target = offsettable(locate(selector, node.address, 0));
  // A target that takes no code to reach can have the value computed straight into it.
  if (target.code.length === 0) return copied(longAt(selector, node.value, target.operand), target.operand);
  const { code, operand } = awayFromX(selector, longAt(selector, node.value));
  return copied({ code: [...code, ...target.code], operand }, target.operand);
}

/** Converts a double or a word to a long. */
function conversion(selector: Selector, { operand, signed }: Convert, wanted: Operand | undefined): Located {
  if (operand.shape === 'double') return byHelper([...selector.pointToReal(operand), helperCall('_dtol', 0, X)]);
  const word = toD(selector.value(operand));
  if (signed && !selector.hot) return byHelper([...word, helperCall('_litol')]);
  const to = wanted ?? selector.longTemporary();
  // For a signed word, these fill D with copies of its top bit.
  const highWord = signed
    ? [registerOp('tfr', 'a', 'b'), op('sex'), registerOp('tfr', 'a', 'b')]
    : [op('ldd', immediate(0))];
  return { code: [...word, op('std', low(to)), ...highWord, op('std', high(to))], operand: to };
}

/** Selects a long. If the result has to be stored somewhere, it goes to `wanted`, which saves the caller a copy. */
export function longAt(selector: Selector, node: Expression, wanted?: Operand): Located {
  switch (node.kind) {
    case 'constant':
      return { code: [], operand: immediate(node.value) };
    case 'load':
      return offsettable(locate(selector, node.address, 0));
    case 'assign':
      return assignment(selector, node);
    case 'binary':
      return binary(selector, node, wanted);
    case 'negate': {
      const left = constant(0, 'long');
      const fromZero: Binary = {
        kind: 'binary',
        shape: 'long',
        operator: 'subtract',
        signed: true,
        left,
        right: node.operand,
      };
      return binary(selector, fromZero, wanted);
    }
    case 'convert':
      return conversion(selector, node, wanted);
    case 'sequence': {
      const before = selector.effect(node.left);
      const { code, operand } = longAt(selector, node.right, wanted);
      return { code: [...before, ...code], operand };
    }
    default:
      return { code: selector.call(node), operand: indexed('x') };
  }
}

/** Leaves a long in the accumulator with X pointing to it, which is how a function returns one. */
export function returnLong(selector: Selector, node: Expression): Code {
  // An operation that is done inline works in a temporary, and only its result is copied to the accumulator.
  const isInline = node.kind === 'binary' && !HELPERS[node.operator];
  const value = longAt(selector, node, isInline ? undefined : ACCUMULATOR);
  if (value.operand === RESULT || node.kind === 'call') return value.code;
  if (value.operand === ACCUMULATOR) return toIndex({ code: value.code, address: ACCUMULATOR });
  if (value.operand.base === 'x') return toIndex({ code: copied(value, ACCUMULATOR).code, address: ACCUMULATOR });
  return copied({ ...value, code: [...value.code, op('leax', ACCUMULATOR)] }, indexed('x')).code;
}

/** Branches on `==` or `!=`. The low words go first, as they are the likelier to differ. */
function branchOnEquality(selector: Selector, node: Compare, target: string): Code {
  const { code, left, right } = pair(selector, node.left, node.right);
  const compareLow = [op('ldd', low(left)), op('cmpd', low(right))];
  const compareHigh = [op('ldd', high(left)), op('cmpd', high(right))];
  if (node.relation === 'ne')
    return [...code, ...compareLow, toLabel('bne', target), ...compareHigh, toLabel('bne', target)];
  const differs = selector.newLabel();
  return [...code, ...compareLow, toLabel('bne', differs), ...compareHigh, toLabel('beq', target), label(differs)];
}

/** Selects code that jumps to `target` if a comparison of longs holds. */
export function branchOnLongs(selector: Selector, node: Compare, target: string): Code {
  const { signed } = node;
  if (node.relation === 'eq' || node.relation === 'ne') return branchOnEquality(selector, node, target);
  // A subtraction in parts leaves no zero flag for the whole, so `a > b` is asked as `b < a`, and `a <= b` as `b >= a`.
  const swaps = node.relation === 'gt' || node.relation === 'le';
  const relation = swaps ? SWAPPED[node.relation] : node.relation;
  const { code, left, right } = swaps ? pair(selector, node.right, node.left) : pair(selector, node.left, node.right);
  if (!swaps && signed && isConstant(node.right, 0))
    return [...code, op('lda', byte(left, 0)), toLabel(relation === 'lt' ? 'bmi' : 'bpl', target)];
  // Only the flags of the difference are needed, so its stores are left out.
  const difference = addition('sub', left, right, left).filter(({ mnemonic }) => mnemonic !== 'std');
  return [...code, ...difference, toLabel(BRANCHES[relation][signed ? 0 : 1], target)];
}
