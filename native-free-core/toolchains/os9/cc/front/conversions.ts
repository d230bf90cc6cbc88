// C's implicit conversions: from an lvalue to its value, from an array or a function to a pointer, and from one scalar
// type to another. Every operator, call and initialiser gets its operands through here.
import * as ir from '../ir/build';
import { SIZE, type Expression } from '../ir/ir';
import type { Token } from '../preprocess/token';
import { copyBlock, read } from './access';
import type { Context } from './context';
import type { Operand } from './tree';
import {
  agree,
  describeType,
  INT,
  isScalar,
  isSigned,
  isVolatile,
  pointerTo,
  shapeOf,
  WORD_BITS,
  type BitField,
  type Type,
} from './types';

/** Makes an operand that is a value, as opposed to an object. Only an object can be volatile. */
export function rvalue(type: Type, node: Expression, at: Token): Operand {
  return { type: type.volatile ? { ...type, volatile: false } : type, node, lvalue: false, at };
}

/** Takes a bit field out of its word. A signed one is shifted to the top and back down, which extends its sign. */
export function extractField(word: Expression, { shift, width }: BitField, signed: boolean): Expression {
  if (!signed) {
    const atBottom = ir.binary('right', word, ir.shiftCount(shift), false);
    return ir.binary('and', atBottom, ir.constant(2 ** width - 1));
  }
  const atTop = ir.binary('left', word, ir.shiftCount(WORD_BITS - shift - width));
  return ir.binary('right', atTop, ir.shiftCount(WORD_BITS - width));
}

/**
 * Returns what an operand gives when it is used: an lvalue gives its contents, and an array or a function its address.
 */
export function valueOf(operand: Operand): Operand {
  const { type, node, field, at } = operand;
  if (type.kind === 'array') return rvalue(pointerTo(type.of), node, at);
  if (type.kind === 'function') return rvalue(pointerTo(type), node, at);
  // A structure's value is its address, so a volatile one is copied to make sure that it is read, and read once.
  if (operand.lvalue && type.kind === 'structure' && type.layout.size > 0 && isVolatile(type))
    return rvalue(type, copyBlock(ir.temporary(type.layout.size), node, type.layout.size, true), at);
  if (!operand.lvalue || !isScalar(type)) return rvalue(type, node, at);
  if (!field) return rvalue(type, read(node, shapeOf(type), type.volatile), at);
  const word = read(node, 'word', type.volatile);
  return rvalue(field.width < WORD_BITS ? INT : type, extractField(word, field, isSigned(type)), at);
}

/** Returns the value of an operand that must be a number or a pointer. */
export function scalarOf({ reporter }: Context, operand: Operand): Operand {
  const value = valueOf(operand);
  if (value.type.kind === 'structure') reporter.fail(value.at, 'struct or union inappropriate');
  if (value.type.kind === 'void') reporter.fail(value.at, 'type mismatch: this has no value');
  return value;
}

export function requireStructure({ reporter }: Context, { type, at }: Operand, wanted: Type): void {
  if (type.kind !== 'structure' || !agree(type, wanted))
    reporter.fail(at, `type mismatch: ${describeType(type)} where ${describeType(wanted)} is wanted`);
}

/** Whether a value is a constant such as 0xFFFF, which is written without a sign but is a negative int. */
function isNegativeByOverflow({ type, node, at }: Operand): boolean {
  return (
    node.shape === 'word' && isSigned(type) && at.text.startsWith('0') && ir.isConstant(node, Number(at.text) - 0x10000)
  );
}

/** Converts an operand as an assignment would. As in 1983, pointers and integers mix freely. */
export function convertTo(context: Context, operand: Operand, type: Type): Expression {
  const { reporter } = context;
  if (type.kind === 'structure') {
    requireStructure(context, operand, type);
    return valueOf(operand).node;
  }
  const value = scalarOf(context, operand);
  const { type: from, node, at } = value;
  const kinds = [from.kind, type.kind];
  if (kinds.includes('pointer') && kinds.includes('real'))
    reporter.fail(at, 'type mismatch: a pointer and a floating number');
  const shape = shapeOf(type);
  if (shape === 'long' && isNegativeByOverflow(value))
    reporter.warn(
      at,
      `${at.text} is a negative int, and stays negative as a long; write ${at.text}L if that is not meant`,
    );
  if (from.kind === 'real' && shape === 'long' && !isSigned(type)) return unsignedLongOf(node);
  return ir.convert(node, shape, isSigned(from));
}

/**
 * The library converts a real only to a signed long, so the top bit is taken off beforehand and put back afterwards.
 */
function unsignedLongOf(real: Expression): Expression {
  const value = ir.convert(real, 'double');
  // A constant stays out of the temporary, so that the whole conversion folds.
  const kept = value.kind === 'real' ? undefined : ir.temporary(SIZE.double);
  const number = kept ? ir.load(kept, 'double') : value;
  const topBit = ir.constant(2 ** 31, 'long');
  const limit = ir.convert(topBit, 'double', false);
  const result = ir.choose(
    ir.compare('lt', number, limit),
    ir.convert(number, 'long'),
    ir.binary('xor', ir.convert(ir.binary('subtract', number, limit), 'long'), topBit),
  );
  return kept ? ir.sequence(ir.assign(kept, value), result) : result;
}
