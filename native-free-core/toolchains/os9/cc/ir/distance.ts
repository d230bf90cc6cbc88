// The difference of two pointers, counted in elements. An array may be larger than 32K, so the difference in bytes
// takes seventeen bits with its sign, and a plain 16-bit subtraction and division would get it wrong.
import * as ir from './build';
import { SIZE, type Address, type Expression } from './ir';

/** Offsets wrap at 16 bits. One that seems to lie further below its object than this really lies far inside it. */
const MIN_OFFSET = -0x1000;
const ADDRESS_SPACE_SIZE = 0x10000;

const trueOffset = ({ offset }: Address): number => (offset < MIN_OFFSET ? offset + ADDRESS_SPACE_SIZE : offset);

/** Returns how many elements of `stride` bytes lie from `right` up to `left`. */
export function distance(left: Expression, right: Expression, stride: number): Expression {
  if (stride <= 1) return ir.binary('subtract', left, right);
  if (left.kind === 'address' && right.kind === 'address' && left.storage === right.storage)
    return ir.constant(Math.trunc((trueOffset(left) - trueOffset(right)) / stride));
  if (stride % 2 === 1) return oddDistance(left, right, stride);
  // With an even stride the lowest bit is zero, so half the difference loses nothing and fits in a word.
  const half = ir.binary('halfDistance', left, right);
  // The difference divides exactly, so a shift needs no rounding.
  const power = Math.log2(stride / 2);
  return Number.isInteger(power)
    ? ir.binary('right', half, ir.constant(power, 'byte'))
    : ir.binary('divide', half, ir.constant(stride / 2));
}

/** An odd stride needs every bit, so the lower pointer is taken from the higher. */
function oddDistance(left: Expression, right: Expression, stride: number): Expression {
  const stores: Expression[] = [];
  /** Each pointer is used three times, so one that takes any work is saved in a temporary. */
  const saved = (pointer: Expression): Expression => {
    if (pointer.kind === 'constant' || pointer.kind === 'address') return pointer;
    const kept = ir.temporary(SIZE.word);
    stores.push(ir.assign(kept, pointer));
    return ir.load(kept, 'word');
  };
  const first = saved(left);
  const second = saved(right);
  const elements = (high: Expression, low: Expression): Expression =>
    ir.binary('divide', ir.binary('subtract', high, low), ir.constant(stride), false);
  const isAbove = ir.compare('ge', first, second, false);
  const result = ir.choose(isAbove, elements(first, second), ir.negate(elements(second, first)));
  return stores.reduceRight((value, store) => ir.sequence(store, value), result);
}
