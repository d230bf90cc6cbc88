// Arithmetic on bytes and words, in B and D.
import { changes, X } from '../code/effects';
import {
  immediate,
  indexed,
  isPlain,
  label,
  on,
  op,
  popped,
  shifted,
  times,
  toLabel,
  type Code,
  type Operand,
} from '../code/instruction';
import { byteWithin, isCommutative, unsignedValue } from '../ir/build';
import { SIZE, type Binary, type Constant, type Expression } from '../ir/ir';
import type { Selector } from './selector';
import { combined, helper, inRegister, partOf, plain, sparesD, toD, toStack, type Value } from './value';

export const LOGICAL: Record<string, string | undefined> = { and: 'and', or: 'or', xor: 'eor' };
const HELPERS: Record<string, [signed: string, unsigned: string]> = {
  multiply: ['ccmult', 'ccmult'],
  divide: ['ccdiv', 'ccudiv'],
  remainder: ['ccmod', 'ccumod'],
  left: ['ccasl', 'ccasl'],
  right: ['ccasr', 'cclsr'],
};
/** The most shifts and adds that stand in for a call of the multiplication routine. */
const MOST_STEPS = { hot: 9, cold: 4 };

export function logicalByte(verb: string, register: string, operand: Operand): Code {
  const mask = operand.mode === 'immediate' ? operand.offset & 0xff : undefined;
  if (mask === (verb === 'and' ? 0xff : 0)) return [];
  if (mask === 0) return [op(`clr${register}`)];
  return [mask === 0xff && verb === 'eor' ? op(`com${register}`) : op(verb + register, operand)];
}

export const negation = (size: number): Code =>
  size === 1 ? [op('negb')] : [op('nega'), op('negb'), op('sbca', immediate(0))];

function shift({ operator, signed, shape }: Binary, value: Value, count: number): Code {
  const right = signed ? 'asr' : 'lsr';
  if (shape === 'byte') return [...toD(value, 1), ...times(count, operator === 'left' ? 'aslb' : `${right}b`)];
  if (count < 8)
    return [...toD(value), ...times(count, ...(operator === 'left' ? ['aslb', 'rola'] : [`${right}a`, 'rorb']))];
  const [from, to] = operator === 'left' ? 'ba' : 'ab';
  const inMemory = value.operand && plain({ code: value.code, operand: value.operand });
  const moved = inMemory
    ? [...inMemory.code, op(`ld${to}`, partOf(inMemory.operand, Number(from === 'b'), 1, 2))]
    : [...toD(value), on('tfr', from, to)];
  if (operator === 'left') return [...moved, ...times(count - 8, 'asla'), op('clrb')];
  if (count === 15 && !signed) return [...toD(value), op('clrb'), op('asla'), op('rolb'), op('clra')];
  return [...moved, ...times(count - 8, `${right}b`), op(signed ? 'sex' : 'clra')];
}

/** Horner's rule over the digits 1, 0 and -1, from the top. */
function signedDigits(factor: number): number[] {
  const digits: number[] = [];
  for (let rest = factor; rest > 0; rest = (rest - digits[0]) / 2)
    digits.unshift(rest % 2 === 0 ? 0 : rest % 4 === 3 && rest > 3 ? -1 : 1);
  return digits.slice(1);
}

function multiplyByConstant(selector: Selector, left: Expression, factor: Constant): Code | undefined {
  const digits = signedDigits(Math.abs(factor.value));
  const sums = digits.filter((digit) => digit !== 0).length;
  if (digits.length + sums > MOST_STEPS[selector.hot ? 'hot' : 'cold']) return undefined;
  const value = selector.value(left);
  const kept = value.operand && isPlain(value.operand) ? value.operand : undefined;
  const last = digits.findLastIndex((digit) => digit !== 0);
  const steps = digits.flatMap((digit, index) => [
    ...times(1, 'aslb', 'rola'),
    ...(digit === 0 ? [] : [op(digit > 0 ? 'addd' : 'subd', kept ?? (index === last ? popped(2) : indexed('s')))]),
  ]);
  return [
    ...toD(value),
    ...(kept || sums === 0 ? [] : [on('pshs', 'd')]),
    ...steps,
    ...(factor.value < 0 ? negation(2) : []),
  ];
}

/** The value as an unsigned byte, if it is one. */
function smallPart(node: Expression): Expression | undefined {
  if (node.kind === 'constant') return unsignedValue(node) < 256 ? { ...node, shape: 'byte' } : undefined;
  return byteWithin(node)?.signed === false ? byteWithin(node)?.byte : undefined;
}

function special(selector: Selector, node: Binary): Code | undefined {
  const { operator, left, right, signed, shape } = node;
  if (operator === 'multiply') {
    const [first, second] = shape === 'byte' ? [left, right] : [smallPart(left), smallPart(right)];
    if (!first || !second) return right.kind === 'constant' ? multiplyByConstant(selector, left, right) : undefined;
    const { code, operand } = combined(selector.value(first), selector.value(second), 1);
    return [...code, op('lda', operand), op('mul')];
  }
  if (right.kind !== 'constant') return undefined;
  if (operator === 'left' || operator === 'right') return shift(node, selector.value(left), right.value);
  const power = Math.log2(right.value);
  if (!signed || !Number.isInteger(power) || (operator !== 'divide' && (operator !== 'remainder' || !selector.hot)))
    return undefined;
  // A shift rounds down and a division towards zero, which differ only below zero.
  const positive = selector.newLabel();
  const test = [...toD(selector.value(left)), op('tsta')];
  const mask = immediate(right.value - 1);
  if (operator === 'divide')
    return shift(
      { ...node, operator: 'right' },
      inRegister([...test, toLabel('bpl', positive), op('addd', mask), label(positive)]),
      power,
    );
  const masking = (): Code =>
    ['a', 'b'].flatMap((register, index) => logicalByte('and', register, partOf(mask, index, 1, 2)));
  const end = selector.newLabel();
  return [
    ...test,
    toLabel('bpl', positive),
    op('addd', mask),
    ...masking(),
    op('subd', mask),
    toLabel('bra', end),
    label(positive),
    ...masking(),
    label(end),
  ];
}

export function arithmetic(selector: Selector, node: Binary, given?: [Value, Value]): Value {
  const { operator, signed, shape } = node;
  const size = SIZE[shape];
  const quick = given ? undefined : special(selector, node);
  if (quick) return inRegister(quick);
  let [left, right] = given ?? [selector.value(node.left), selector.value(node.right)];
  const routine = HELPERS[operator]?.[signed ? 0 : 1];
  if (routine)
    return inRegister([
      ...toStack(left),
      ...toD(right, SIZE[node.right.shape]),
      helper(routine, 2, selector.countMask(node)),
    ]);

  const staysInPlace = sparesD(right) || (right.operand && !right.operand.accumulator && !changes(toD(left, size), X));
  if (isCommutative(operator) && (sparesD(left) ? !sparesD(right) : !staysInPlace && left.register !== 'u'))
    [left, right] = [right, left];
  const verb = LOGICAL[operator];
  if (verb && size === 2 && right.operand) right = plain({ code: right.code, operand: right.operand });
  const { code, operand } = combined(left, right, size);
  if (verb) {
    const part = (index: number): Operand =>
      operand.step
        ? { ...operand, step: size === 1 ? operand.step : 1 }
        : size === 1
          ? operand
          : partOf(operand, index, 1, 2);
    return inRegister([
      ...code,
      ...(size === 2 ? logicalByte(verb, 'a', part(0)) : []),
      ...logicalByte(verb, 'b', part(1)),
    ]);
  }
  // The borrow is the sign.
  if (operator === 'halfDistance') return inRegister([...code, op('subd', operand), op('rora'), op('rorb')]);
  if (size === 1 && operand.mode === 'immediate' && Math.abs(operand.offset) === 1)
    return inRegister([...code, op(operand.offset > 0 ? 'incb' : 'decb')]);
  return inRegister([...code, op((operator === 'add' ? 'add' : 'sub') + (size === 1 ? 'b' : 'd'), operand)]);
}

export function lowByte(value: Value): Value {
  if (!value.operand) return inRegister(toD(value));
  const { code, operand } = plain({ code: value.code, operand: value.operand });
  return { code, operand: shifted(operand, 1) };
}
