// Builds the reads, writes and copies of objects in memory, and is where `volatile` gets its meaning.
//
// An access to a volatile object touches each of the object's bytes once, from the lowest address up. A byte or a word
// is one load or assignment marked `volatile`, which later stages may not drop, repeat, narrow or move past another.
// Longs and reals are worked on in place, a part at a time and in any order, so a volatile one is copied word by word
// to or from a temporary, and the work is done there.
import * as ir from '../ir/build';
import { contains, SIZE, splitOffset, type Expression, type Shape } from '../ir/ir';

export function read(address: Expression, shape: Shape, isVolatile = false): Expression {
  if (!isVolatile) return ir.load(address, shape);
  if (SIZE[shape] <= SIZE.word) return { kind: 'load', shape, address, volatile: true };
  const copy = ir.temporary(SIZE[shape]);
  const copying = withStableAddress(address, (source) =>
    eachWord(shape, (offset) => write(ir.displaced(copy, offset), read(ir.displaced(source, offset), 'word', true))),
  );
  return ir.sequence(copying, ir.load(copy, shape));
}

/** Builds an assignment. Its result is the value that was written, so a volatile object is never read back. */
export function write(address: Expression, value: Expression, isVolatile = false): Expression {
  const { shape } = value;
  if (!isVolatile) return ir.assign(address, value);
  if (SIZE[shape] <= SIZE.word) return { kind: 'assign', shape, address, value, volatile: true };
  const copy = ir.temporary(SIZE[shape]);
  const copyTo = (target: Expression): Expression =>
    eachWord(shape, (offset) => write(ir.displaced(target, offset), read(ir.displaced(copy, offset), 'word'), true));
  return [ir.assign(copy, value), withStableAddress(address, copyTo, true), ir.load(copy, shape)].reduce(ir.sequence);
}

/** Runs `step` for the offset of each word of a long or a real, in rising order. */
function eachWord(shape: Shape, step: (offset: number) => Expression): Expression {
  const steps = Array.from({ length: SIZE[shape] / SIZE.word }, (_, index) => step(index * SIZE.word));
  return steps.reduce(ir.sequence);
}

/**
 * Gives `use` an address that it may mention several times, as `a[i++] += 1` must. An address that has side effects or
 * takes work is first saved in a temporary. `changesMemory` says that any variable may change between the mentions.
 */
export function withStableAddress(
  address: Expression,
  use: (address: Expression) => Expression,
  changesMemory = false,
): Expression {
  const base = splitOffset(address)?.base ?? address;
  const isStable = (node: Expression): boolean =>
    node.kind === 'address' || node.kind === 'constant' || (node.kind === 'load' && !node.volatile && !changesMemory);
  if (!contains(base, (node) => !isStable(node))) return use(address);
  const pointer = ir.temporary(SIZE.word);
  return ir.sequence(ir.assign(pointer, address), use(ir.load(pointer, 'word')));
}

/**
 * Copies a block as one scalar if it has such a size, or else with the library's `_strass`, which suits a volatile one
 * too.
 */
function copyBytes(to: Expression, from: Expression, size: number, isVolatile: boolean): Expression {
  const shape = (['byte', 'word', 'long'] as const).find((candidate) => SIZE[candidate] === size);
  if (shape) return write(to, read(from, shape, isVolatile), isVolatile);
  const copier = ir.addressOf({ space: 'code', label: '_strass', size: 0 });
  return { kind: 'call', shape: 'word', callee: copier, args: [to, from, ir.constant(size)] };
}

/** Copies a structure or an array, and gives the copy's address. `isVolatile` is set if either end is volatile. */
export function copyBlock(to: Expression, from: Expression, size: number, isVolatile = false): Expression {
  return withStableAddress(to, (address) => ir.sequence(copyBytes(address, from, size, isVolatile), address));
}

/**
 * Protects a member of a function's result, as in `f().x + f().y`. A function returns a structure in a static place of
 * its own, which its next call overwrites, so the member is copied to a temporary.
 */
export function keptFromCalls(address: Expression, size: number): Expression {
  return size > 0 && contains(address, ({ kind }) => kind === 'call')
    ? copyBlock(ir.temporary(size), address, size)
    : address;
}
