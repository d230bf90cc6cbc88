// Selects arithmetic on bytes, in B, and on words, in D. The 6809 adds and subtracts words, but does bitwise operations
// and shifts a byte at a time, multiplies only bytes, and cannot divide. What it cannot do in a few instructions is
// left to helper routines in the library.
import { B, changes, D, X } from '../code/effects';
import {
  immediate,
  indexed,
  isOffsettable,
  label,
  registerOp,
  op,
  popped,
  shifted,
  repeated,
  toLabel,
  type Code,
  type Operand,
} from '../code/instruction';
import { byteWithin, isCommutative, unsignedValue } from '../ir/build';
import { isDivision, SIZE, type Binary, type Constant, type Expression } from '../ir/ir';
import type { Selector } from './selector';
import { asOperands, helperCall, inRegister, partOf, offsettable, preservesD, toD, toStack, type Value } from './value';

/** The verb of the mnemonic for each bitwise operator. */
export const LOGICAL: Record<string, string | undefined> = { and: 'and', or: 'or', xor: 'eor' };
/** Each helper pops its left operand from the stack, takes its right one in D, and leaves the result in D. */
const HELPERS: Record<string, [signed: string, unsigned: string]> = {
  multiply: ['ccmult', 'ccmult'],
  divide: ['ccdiv', 'ccudiv'],
  remainder: ['ccmod', 'ccumod'],
  left: ['ccasl', 'ccasl'],
  right: ['ccasr', 'cclsr'],
};
/** The most shifts and adds that stand in for a call of the multiplication routine. */
const MAX_STEPS = { hot: 9, cold: 4 };

/** Applies `and`, `or` or `eor` to A or B, with less or no code for a constant of all zeros or all ones. */
export function logicalByte(verb: string, register: string, operand: Operand): Code {
  const mask = operand.mode === 'immediate' ? operand.offset & 0xff : undefined;
  const identity = verb === 'and' ? 0xff : 0;
  if (mask === identity) return [];
  if (mask === 0) return [op(`clr${register}`)];
  if (mask === 0xff && verb === 'eor') return [op(`com${register}`)];
  return [op(verb + register, operand)];
}

/** Applies `and`, `or` or `eor` to D, a half at a time. An operand on the stack is popped a byte at a time. */
function logicalWord(verb: string, operand: Operand): Code {
  const half = (index: number): Operand => (operand.step ? { ...operand, step: 1 } : partOf(operand, index, 1, 2));
  return [...logicalByte(verb, 'a', half(0)), ...logicalByte(verb, 'b', half(1))];
}

/** Negates B, or D. There is no `negd`, so the halves are negated and the borrow is taken from A. */
export const negation = (size: number): Code =>
  size === 1 ? [op('negb')] : [op('nega'), op('negb'), op('sbca', immediate(0))];

/** Puts one half of a word into the other half of D, which is a shift by eight places. */
function moveHalf(value: Value, from: 'a' | 'b', to: 'a' | 'b'): Code {
  if (!value.operand) return [...toD(value), registerOp('tfr', from, to)];
  const { code, operand } = offsettable({ code: value.code, operand: value.operand });
  return [...code, op(`ld${to}`, partOf(operand, from === 'a' ? 0 : 1, 1, 2))];
}

function shiftLeft(value: Value, size: number, count: number): Code {
  if (size === 1) return [...toD(value, 1), ...repeated(count, 'aslb')];
  if (count < 8) return [...toD(value), ...repeated(count, 'aslb', 'rola')];
  return [...moveHalf(value, 'b', 'a'), ...repeated(count - 8, 'asla'), op('clrb')];
}

function shiftRight(value: Value, size: number, count: number, signed: boolean): Code {
  const verb = signed ? 'asr' : 'lsr';
  if (size === 1) return [...toD(value, 1), ...repeated(count, `${verb}b`)];
  if (count < 8) return [...toD(value), ...repeated(count, `${verb}a`, 'rorb')];
  // The top bit alone gets to the bottom sooner by going left, through the carry.
  if (count === 15 && !signed) return [...toD(value), op('clrb'), op('asla'), op('rolb'), op('clra')];
  return [...moveHalf(value, 'a', 'b'), ...repeated(count - 8, `${verb}b`), op(signed ? 'sex' : 'clra')];
}

/**
 * Writes a factor in binary with the digits 1, 0 and -1, so that a run of ones costs one subtraction: 7 is 8 - 1.
 * The digits come from the top down, without the leading 1.
 */
function signedDigits(factor: number): number[] {
  const digits: number[] = [];
  let rest = factor;
  while (rest > 0) {
    const endsRunOfOnes = rest % 4 === 3 && rest > 3;
    const digit = endsRunOfOnes ? -1 : rest % 2;
    digits.unshift(digit);
    rest = (rest - digit) / 2;
  }
  return digits.slice(1);
}

/** Multiplies by doubling D for each digit and adding or subtracting the operand, unless that takes too many steps. */
function multiplyByConstant(selector: Selector, left: Expression, factor: Constant): Code | undefined {
  const digits = signedDigits(Math.abs(factor.value));
  const sums = digits.filter((digit) => digit !== 0).length;
  if (digits.length + sums > MAX_STEPS[selector.hot ? 'hot' : 'cold']) return undefined;

  const value = selector.value(left);
  const code = [...toD(value)];
  // An operand that cannot be read again waits on the stack, and its last use pops it.
  const inPlace = value.operand && isOffsettable(value.operand) ? value.operand : undefined;
  if (!inPlace && sums > 0) code.push(registerOp('pshs', 'd'));
  const lastUse = digits.findLastIndex((digit) => digit !== 0);
  for (const [index, digit] of digits.entries()) {
    code.push(op('aslb'), op('rola'));
    const onStack = index === lastUse ? popped(2) : indexed('s');
    if (digit !== 0) code.push(op(digit > 0 ? 'addd' : 'subd', inPlace ?? onStack));
  }
  return factor.value < 0 ? [...code, ...negation(2)] : code;
}

/** Returns a word as a byte, if it is sure to lie from 0 to 255. */
function asUnsignedByte(node: Expression): Expression | undefined {
  if (node.kind === 'constant') return unsignedValue(node) <= 0xff ? { ...node, shape: 'byte' } : undefined;
  const within = byteWithin(node);
  return within && !within.signed ? within.byte : undefined;
}

/** Uses the processor's `mul` for two unsigned bytes, and shifts and adds for a small constant. */
function inlineMultiply(selector: Selector, { left, right, shape }: Binary): Code | undefined {
  const first = shape === 'byte' ? left : asUnsignedByte(left);
  const second = shape === 'byte' ? right : asUnsignedByte(right);
  if (first && second) {
    const { code, operand } = asOperands(selector.value(first), selector.value(second), 1);
    return [...code, op('lda', operand), op('mul')];
  }
  return right.kind === 'constant' ? multiplyByConstant(selector, left, right) : undefined;
}

/**
 * Divides a signed word by a power of two, or takes the remainder. A shift rounds down, while C's division rounds
 * towards zero, so a negative dividend first has `divisor - 1` added to it.
 */
function divideByPowerOfTwo(selector: Selector, { operator, left, shape }: Binary, divisor: number): Code {
  const positive = selector.newLabel();
  const mask = immediate(divisor - 1);
  const biasIfNegative = [...toD(selector.value(left)), op('tsta'), toLabel('bpl', positive), op('addd', mask)];
  if (operator === 'divide')
    return shiftRight(inRegister([...biasIfNegative, label(positive)]), SIZE[shape], Math.log2(divisor), true);
  const end = selector.newLabel();
  return [
    ...biasIfNegative,
    ...logicalWord('and', mask),
    op('subd', mask),
    toLabel('bra', end),
    label(positive),
    ...logicalWord('and', mask),
    label(end),
  ];
}

/** Returns code for an operation that would otherwise call a helper, if its operands allow any. */
function withoutHelper(selector: Selector, node: Binary): Code | undefined {
  const { operator, left, right, signed, shape } = node;
  if (operator === 'multiply') return inlineMultiply(selector, node);
  if (right.kind !== 'constant') return undefined;
  if (operator === 'left') return shiftLeft(selector.value(left), SIZE[shape], right.value);
  if (operator === 'right') return shiftRight(selector.value(left), SIZE[shape], right.value, signed);
  if (!isDivision(node) || !signed || !Number.isInteger(Math.log2(right.value))) return undefined;
  // The code for a remainder is long, so only a loop is worth it.
  return operator === 'divide' || selector.hot ? divideByPowerOfTwo(selector, node, right.value) : undefined;
}

/** Whether a commutative operation needs less code with its operands exchanged, mostly by avoiding the stack. */
function isBetterSwapped(left: Value, right: Value, size: number): boolean {
  if (preservesD(right)) return false;
  if (preservesD(left)) return true;
  const survivesLeft = right.operand && !right.operand.accumulator && !changes(toD(left, size), X);
  // U can be pushed as it is, but getting it into D takes a slow transfer.
  return !survivesLeft && left.register !== 'u';
}

/** Selects an operation that the processor has instructions for. */
function withInstructions({ operator, shape }: Binary, left: Value, right: Value): Code {
  const size = SIZE[shape];
  const verb = LOGICAL[operator];
  if (verb && size === 2) {
    const halves = right.operand ? offsettable({ code: right.code, operand: right.operand }) : right;
    const { code, operand } = asOperands(left, halves, size);
    return [...code, ...logicalWord(verb, operand)];
  }
  const { code, operand } = asOperands(left, right, size);
  if (verb) return [...code, ...logicalByte(verb, 'b', operand)];
  // The borrow is the seventeenth bit, which the rotation brings in as the sign.
  if (operator === 'halfDistance') return [...code, op('subd', operand), op('rora'), op('rorb')];
  if (size === 1 && operand.mode === 'immediate' && Math.abs(operand.offset) === 1)
    return [...code, op(operand.offset > 0 ? 'incb' : 'decb')];
  const register = size === 1 ? 'b' : 'd';
  return [...code, op(operator === 'add' ? `add${register}` : `sub${register}`, operand)];
}

/** Selects any operation on bytes or words. `given` has the operands, if the caller has selected them already. */
export function arithmetic(selector: Selector, node: Binary, given?: [Value, Value]): Value {
  const { operator, signed, shape } = node;
  const inline = given ? undefined : withoutHelper(selector, node);
  if (inline) return inRegister(inline);

  const left = given?.[0] ?? selector.value(node.left);
  const right = given?.[1] ?? selector.value(node.right);
  const helper = HELPERS[operator]?.[signed ? 0 : 1];
  if (helper) {
    // The count of a shift is only a byte.
    const rightSize = SIZE[node.right.shape];
    return inRegister([
      ...toStack(left),
      ...toD(right, rightSize),
      helperCall(helper, SIZE.word, rightSize === 1 ? B : D),
    ]);
  }
  const swaps = isCommutative(operator) && isBetterSwapped(left, right, SIZE[shape]);
  return inRegister(swaps ? withInstructions(node, right, left) : withInstructions(node, left, right));
}

/** Narrows a word to a byte. The 6809 is big-endian, so in memory the low byte is the second. */
export function lowByte(value: Value): Value {
  if (!value.operand) return inRegister(toD(value));
  const { code, operand } = offsettable({ code: value.code, operand: value.operand });
  return { code, operand: shifted(operand, 1) };
}
