// Checks and builds the operators that change an object: `=`, the compound assignments such as `+=`, `++` and `--`.
// The care here is for what must happen just once: the side effects of a target's address, and each access to a
// volatile object.
import * as ir from '../ir/build';
import { contains, hasEffects, isReal, SIZE, type Expression } from '../ir/ir';
import type { Token } from '../preprocess/token';
import { copyBlock, read, withStableAddress, write } from './access';
import type { Context } from './context';
import { convertTo, extractField, requireStructure, rvalue, scalarOf, valueOf } from './conversions';
import { binaryOperation } from './operators';
import type { Operand } from './tree';
import { INT, isScalar, isSigned, isVolatile, WORD_BITS, type BitField } from './types';

/** Builds the reading and writing of an object, whose address it may mention several times. */
type Change = (target: Operand) => Operand;

const isVolatileField = ({ type, field }: Operand): boolean => field !== undefined && isVolatile(type);

/** Stores `source` in `target` without asking whether the target may be changed, which is what an initialiser needs. */
export function store(context: Context, target: Operand, source: Operand): Operand {
  const { type, node: address, field, at } = target;
  if (type.kind === 'structure') return storeStructure(context, target, source, type.layout.size);
  const value = convertTo(context, source, field ? INT : type);
  if (field && field.width !== WORD_BITS) return storeField(target, field, value);
  return rvalue(type, write(address, value, type.volatile), at);
}

/** Builds `word = word & ~mask | value << shift & mask`, and takes the field back out of that as the result. */
function storeField({ type, node: address, at }: Operand, field: BitField, value: Expression): Operand {
  const mask = (2 ** field.width - 1) << field.shift;
  const bits = ir.binary('and', ir.binary('left', value, ir.shiftCount(field.shift)), ir.constant(mask));
  // A value with side effects is computed before the word is read, as it may change another field of the same word.
  const held = hasEffects(bits) ? ir.temporary(SIZE.word) : undefined;
  const merge = withStableAddress(address, (word) => {
    const others = ir.binary('and', read(word, 'word', type.volatile), ir.constant(~mask));
    return write(word, ir.binary('or', others, held ? ir.load(held, 'word') : bits), type.volatile);
  });
  const newWord = held ? ir.sequence(ir.assign(held, bits), merge) : merge;
  return rvalue(INT, extractField(newWord, field, isSigned(type)), at);
}

function storeStructure(context: Context, { type, node, at }: Operand, source: Operand, size: number): Operand {
  if (!isVolatile(type)) {
    requireStructure(context, source, type);
    return rvalue(type, copyBlock(node, source.node, size, isVolatile(source.type)), at);
  }
  // The result is the source, so that using the result does not read the volatile target back.
  const copyFrom = (from: Expression): Expression => ir.sequence(copyBlock(node, from, size, true), from);
  return rvalue(type, withStableAddress(convertTo(context, source, type), copyFrom, true), at);
}

function requireModifiable(context: Context, { lvalue, type }: Operand, at: Token): void {
  if (type.kind === 'structure') context.noteExtension(at, 'structure assignment');
  if (!lvalue || !(isScalar(type) || type.kind === 'structure')) context.reporter.fail(at, 'lvalue required');
  if (type.constant) context.reporter.error(at, 'lvalue required: this is const');
}

/** Splits a scalar value into computing it now, and using it later. */
function savedValue(value: Operand): { saving: Expression; saved: Operand } {
  const { shape } = value.node;
  const kept = ir.temporary(SIZE[shape]);
  return { saving: ir.assign(kept, value.node), saved: { ...value, node: ir.load(kept, shape) } };
}

/** Applies a change to `target`, computing its address only once. `makesCall` says that the change calls a function. */
function update(context: Context, target: Operand, at: Token, change: Change, makesCall = false): Operand {
  requireModifiable(context, target, at);
  let result = target;
  const changeAt = (address: Expression): Expression => {
    const stable = { ...target, node: address };
    result = isVolatileField(stable) ? updateThroughCopy(stable, change) : change(stable);
    return result.node;
  };
  const node = withStableAddress(target.node, changeAt, makesCall);
  return { ...result, node };
}

/** Updating a bit field reads its word twice, so a volatile word is copied, updated in the copy and written back. */
function updateThroughCopy(target: Operand, change: Change): Operand {
  const copy = ir.temporary(SIZE.word);
  const { saving, saved } = savedValue(change({ ...target, type: { ...target.type, volatile: false }, node: copy }));
  const copyIn = ir.assign(copy, read(target.node, 'word', true));
  const copyOut = write(target.node, ir.load(copy, 'word'), true);
  return { ...saved, node: [copyIn, saving, copyOut, saved.node].reduce(ir.sequence) };
}

function compoundAssignment(context: Context, target: Operand, source: Operand, at: Token): Operand {
  if (isVolatileField(target) && hasEffects(valueOf(source).node)) {
    // The value is computed before the word is copied, as it may change another field of the same word.
    const { saving, saved } = savedValue(scalarOf(context, source));
    const result = compoundAssignment(context, target, saved, at);
    return { ...result, node: ir.sequence(saving, result.node) };
  }
  const operator = at.text.slice(0, -'='.length);
  const change: Change = (stable) => store(context, stable, binaryOperation(context, operator, stable, source, at));
  const makesCall = contains(source.node, ({ kind }) => kind === 'call');
  return update(context, target, at, change, makesCall);
}

/** Builds `=` or a compound assignment, whichever the token `at` is. */
export function assignment(context: Context, target: Operand, source: Operand, at: Token): Operand {
  if (at.text !== '=') return compoundAssignment(context, target, source, at);
  requireModifiable(context, target, at);
  return store(context, target, source);
}

/** Builds `++` or `--`, whichever the token `at` is. */
export function increment(context: Context, target: Operand, at: Token, isPostfix: boolean): Operand {
  const one = rvalue(INT, ir.constant(1), at);
  const operator = at.text === '++' ? '+' : '-';
  const inverse = at.text === '++' ? '-' : '+';
  return update(context, target, at, (stable) => {
    const step = (from: Operand): Operand => store(context, stable, binaryOperation(context, operator, from, one, at));
    if (!isPostfix) return step(stable);
    const old = valueOf(stable);
    // Integers and pointers wrap, so `n++` can be `++n - 1`, which needs no temporary.
    if (!isReal(old.node.shape) && !stable.field) {
      const steppedBack = binaryOperation(context, inverse, step(stable), one, at);
      return rvalue(stable.type, convertTo(context, steppedBack, stable.type), target.at);
    }
    const { saving, saved } = savedValue(old);
    return { ...old, node: ir.sequence(saving, ir.sequence(step(saved).node, saved.node)) };
  });
}
