// The difference of two pointers. In bytes it takes seventeen bits, as an array may be larger than 32K.
import * as ir from './build';
import { SIZE, type Address, type Expression } from './ir';

/** Offsets wrap at 16 bits. One further below an object than this can only be far inside it. */
const LEAST_OFFSET = -0x1000;
const ADDRESSES = 0x10000;

const trueOffset = ({ offset }: Address): number => (offset < LEAST_OFFSET ? offset + ADDRESSES : offset);

/** How many elements of `stride` bytes lie from `right` up to `left`. */
export function distance(left: Expression, right: Expression, stride: number): Expression {
  if (stride <= 1) return ir.binary('subtract', left, right);
  if (left.kind === 'address' && right.kind === 'address' && left.storage === right.storage)
    return ir.constant(Math.trunc((trueOffset(left) - trueOffset(right)) / stride));
  if (stride % 2 === 1) return oddDistance(left, right, stride);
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
  const [first, second] = [left, right].map((pointer) => {
    if (pointer.kind === 'constant' || pointer.kind === 'address') return pointer;
    const kept = ir.temporary(SIZE.word);
    stores.push(ir.assign(kept, pointer));
    return ir.load(kept, 'word');
  });
  const elements = (high: Expression, low: Expression): Expression =>
    ir.binary('divide', ir.binary('subtract', high, low), ir.constant(stride), false);
  const isAbove = ir.compare('ge', first, second, false);
  const result = ir.choose(isAbove, elements(first, second), ir.negate(elements(second, first)));
  return stores.reduceRight((value, store) => ir.sequence(store, value), result);
}
