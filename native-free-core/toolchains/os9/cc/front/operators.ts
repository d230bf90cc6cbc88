// Checks the operands of each operator, converts them as C says, and builds the operation.
import * as ir from '../ir/build';
import { distance } from '../ir/distance';
import { contains, hasEffects, isReal, SIZE, type Arithmetic, type Expression, type Relation } from '../ir/ir';
import type { Token } from '../preprocess/token';
import { copyBlock, read, twice, write } from './access';
import type { Context } from './context';
import type { Operand } from './tree';
import {
  agree,
  commonType,
  describeType,
  INT,
  isArithmetic,
  isScalar,
  isSigned,
  isVolatile,
  pointerTo,
  promoted,
  shapeOf,
  sizeOf,
  VOID,
  withVolatileOf,
  type BitField,
  type Type,
} from './types';

const ARITHMETIC: Record<string, Arithmetic> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'left',
  '>>': 'right',
};
const RELATIONS: Record<string, Relation | undefined> = {
  '==': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
};
const WORD_BITS = 16;

/** Only an object can be volatile, and a value cannot. */
export const rvalue = (type: Type, node: Expression, at: Token): Operand => ({
  type: type.volatile ? { ...type, volatile: false } : type,
  node,
  lvalue: false,
  at,
});
const byteCount = (count: number): Expression => ir.constant(count, 'byte');

function extracted(word: Expression, { shift, width }: BitField, signed: boolean): Expression {
  if (!signed) return ir.binary('and', ir.binary('right', word, byteCount(shift), false), ir.constant(2 ** width - 1));
  return ir.binary(
    'right',
    ir.binary('left', word, byteCount(WORD_BITS - shift - width)),
    byteCount(WORD_BITS - width),
  );
}

/** What an operand gives when it is used: an lvalue its content, and an array or a function its address. */
export function valueOf(operand: Operand): Operand {
  const { type, node, field, at } = operand;
  if (type.kind === 'array') return rvalue(pointerTo(type.of), node, at);
  if (type.kind === 'function') return rvalue(pointerTo(type), node, at);
  if (operand.lvalue && type.kind === 'structure' && type.layout.size > 0 && isVolatile(type))
    return rvalue(type, copyBlock(ir.temporary(type.layout.size), node, type.layout.size, true), at);
  if (!operand.lvalue || !isScalar(type)) return rvalue(type, node, at);
  if (!field) return rvalue(type, read(node, shapeOf(type), type.volatile), at);
  const word = read(node, 'word', type.volatile);
  return rvalue(field.width < WORD_BITS ? INT : type, extracted(word, field, isSigned(type)), at);
}

export function scalarOf({ reporter }: Context, operand: Operand): Operand {
  const value = valueOf(operand);
  if (value.type.kind === 'structure') reporter.fail(value.at, 'struct or union inappropriate');
  if (value.type.kind === 'void') reporter.fail(value.at, 'type mismatch: this has no value');
  return value;
}

function requireStructure({ reporter }: Context, { type, at }: Operand, wanted: Type): void {
  if (type.kind !== 'structure' || !agree(type, wanted))
    reporter.fail(at, `type mismatch: ${describeType(type)} where ${describeType(wanted)} is wanted`);
}

/** A structure's value is its address, so it converts only to its own type. */
export function convertTo(context: Context, operand: Operand, type: Type): Expression {
  const { reporter } = context;
  if (type.kind === 'structure') {
    requireStructure(context, operand, type);
    return valueOf(operand).node;
  }
  const { type: from, node, at } = scalarOf(context, operand);
  if ([from, type].some(({ kind }) => kind === 'pointer') && [from, type].some(({ kind }) => kind === 'real'))
    reporter.fail(at, 'type mismatch: a pointer and a floating number');
  if (
    shapeOf(type) === 'long' &&
    node.shape === 'word' &&
    isSigned(from) &&
    /^0/.test(at.text) &&
    ir.isConstant(node, Number(at.text) - 0x10000)
  )
    reporter.warn(
      at,
      `${at.text} is a negative int, and stays negative as a long; write ${at.text}L if that is not meant`,
    );
  if (from.kind === 'real' && shapeOf(type) === 'long' && !isSigned(type)) return unsignedLongOf(node);
  return ir.convert(node, shapeOf(type), isSigned(from));
}

/** The library converts only to a signed long, so the top bit is taken off before it and put back after. */
function unsignedLongOf(real: Expression): Expression {
  const value = ir.convert(real, 'double');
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

function strideOf({ reporter }: Context, { type, at }: Operand): number {
  const target = type.kind === 'pointer' ? type.to : type;
  const size = target.kind === 'void' || target.kind === 'function' ? 1 : sizeOf(target);
  return size ?? reporter.fail(at, `cannot evaluate size of ${describeType(target)}`);
}

function pointerArithmetic(context: Context, operator: '+' | '-', left: Operand, right: Operand, at: Token): Operand {
  const stride = strideOf(context, left);
  if (right.type.kind === 'pointer') {
    if (operator === '+') context.reporter.fail(at, 'type mismatch: two pointers cannot be added');
    if (strideOf(context, right) !== stride) context.reporter.fail(at, 'pointer mismatch');
    return rvalue(INT, distance(left.node, right.node, stride), left.at);
  }
  if (right.type.kind === 'real') context.reporter.fail(right.at, 'must be integral');
  const bytes = ir.binary('multiply', convertTo(context, right, INT), ir.constant(stride));
  return rvalue(left.type, ir.binary(ARITHMETIC[operator], left.node, bytes), left.at);
}

export function binaryOperation(context: Context, text: string, first: Operand, second: Operand, at: Token): Operand {
  const { reporter } = context;
  const [left, right] = [scalarOf(context, first), scalarOf(context, second)];
  if (text === '&&' || text === '||')
    return rvalue(INT, ir.logical(text === '&&' ? 'and' : 'or', left.node, right.node), left.at);
  if ((text === '+' || text === '-') && left.type.kind === 'pointer')
    return pointerArithmetic(context, text, left, right, at);
  if (text === '+' && right.type.kind === 'pointer') return pointerArithmetic(context, text, right, left, at);

  const relation = RELATIONS[text];
  const isShift = text === '<<' || text === '>>';
  const common = commonType(left.type, right.type);
  if (!relation && !(isArithmetic(left.type) && isArithmetic(right.type)))
    reporter.fail(at, `type mismatch: ${text} cannot take a pointer`);
  if (common.kind === 'real' && /^[%&|^]|<<|>>/.test(text))
    reporter.fail(at, isShift ? 'both must be integral' : 'must be integral');
  const type = isShift ? promoted(left.type) : common;
  const [one, other] = [
    convertTo(context, left, type),
    isShift ? ir.convert(right.node, 'byte') : convertTo(context, right, type),
  ];
  if (relation) return rvalue(INT, ir.compare(relation, one, other, isSigned(type)), left.at);
  if ((text === '/' || text === '%') && ir.isConstant(other, 0))
    reporter[one.kind === 'constant' ? 'fail' : 'warn'](at, 'divide by zero');
  return rvalue(type, ir.binary(ARITHMETIC[text], one, other, isSigned(type)), left.at);
}

export function unaryOperation(context: Context, at: Token, operand: Operand): Operand {
  const { reporter } = context;
  if (at.text === '&') {
    if (operand.type.kind === 'array') context.modern(at, 'address of an array');
    if (!operand.lvalue || operand.field) reporter.fail(at, "can't take address");
    if (context.strict && operand.node.kind === 'address' && operand.node.storage.wantsRegister)
      reporter.error(at, "can't take address");
    return rvalue(pointerTo(operand.type), operand.node, at);
  }
  if (at.text === '+') context.modern(at, 'unary +');
  const value = scalarOf(context, operand);
  if (at.text === '!') return rvalue(INT, ir.not(value.node), at);
  if (at.text === '*') return dereference(context, value, at);
  if (value.type.kind === 'pointer') reporter.fail(at, `type mismatch: ${at.text} cannot take a pointer`);
  const type = promoted(value.type);
  const node = convertTo(context, value, type);
  if (at.text !== '~') return rvalue(type, at.text === '-' ? ir.negate(node) : node, at);
  if (type.kind === 'real') reporter.fail(at, 'must be integral');
  return rvalue(type, ir.binary('xor', node, ir.constant(-1, node.shape)), at);
}

export function dereference({ reporter }: Context, { type, node }: Operand, at: Token): Operand {
  return type.kind === 'pointer' ? { type: type.to, node, lvalue: true, at } : reporter.fail(at, 'pointer required');
}

export function cast(context: Context, type: Type, operand: Operand, at: Token): Operand {
  if (type.kind === 'void') return rvalue(VOID, ir.sequence(valueOf(operand).node, ir.constant(0)), at);
  if (!isScalar(type)) context.reporter.fail(at, `cannot cast to ${describeType(type)}`);
  // Old programs step a pointer as another kind, with ((int *)p)++.
  if (
    type.kind === 'pointer' &&
    operand.lvalue &&
    !operand.field &&
    isScalar(operand.type) &&
    shapeOf(operand.type) === 'word'
  )
    return { ...operand, type: { ...type, volatile: operand.type.volatile }, at };
  return rvalue(type, convertTo(context, operand, type), at);
}

export function conditional(context: Context, test: Operand, first: Operand, second: Operand): Operand {
  const condition = scalarOf(context, test).node;
  const arms = [valueOf(first), valueOf(second)];
  if (arms.some(({ type }) => type.kind === 'void')) {
    const [yes, no] = arms.map(({ node }) => ir.sequence(node, ir.constant(0)));
    return rvalue(VOID, ir.choose(condition, yes, no), test.at);
  }
  const areUnlikePointers =
    arms.every(({ type, node }) => type.kind === 'pointer' && !ir.isConstant(node, 0)) &&
    describeType(arms[0].type) !== describeType(arms[1].type);
  if (context.strict && areUnlikePointers)
    context.reporter.error(second.at, 'should be NULL: the two pointers are of different types');
  const others = arms.map(({ type }) => type).filter((type) => !isArithmetic(type));
  const type =
    others.find((type) => type.kind !== 'pointer' || type.to.kind !== 'void') ??
    others.at(0) ??
    commonType(arms[0].type, arms[1].type);
  const [yes, no] = arms.map((arm) => convertTo(context, arm, type));
  return rvalue(others.reduce(withVolatileOf, type), ir.choose(condition, yes, no), test.at);
}

/** Stores without asking whether the target may be changed, as an initialiser must. */
export function store(context: Context, target: Operand, source: Operand): Operand {
  const { type, node: address, field, at } = target;
  if (type.kind === 'structure') return storeStructure(context, target, source, type.layout.size);
  const value = convertTo(context, source, field ? INT : type);
  if (!field || field.width === WORD_BITS) return rvalue(type, write(address, value, type.volatile), at);
  const mask = (2 ** field.width - 1) << field.shift;
  const bits = ir.binary('and', ir.binary('left', value, byteCount(field.shift)), ir.constant(mask));
  // The value comes first, as it may change another field of the same word.
  const held = hasEffects(bits) ? ir.temporary(2) : undefined;
  const word = twice(address, (place) => {
    const others = ir.binary('and', read(place, 'word', type.volatile), ir.constant(~mask));
    return write(place, ir.binary('or', others, held ? ir.load(held, 'word') : bits), type.volatile);
  });
  const result = extracted(held ? ir.sequence(ir.assign(held, bits), word) : word, field, isSigned(type));
  return rvalue(INT, result, at);
}

function storeStructure(context: Context, { type, node, at }: Operand, source: Operand, size: number): Operand {
  if (!isVolatile(type)) {
    requireStructure(context, source, type);
    return rvalue(type, copyBlock(node, source.node, size, isVolatile(source.type)), at);
  }
  // The result is the source, so that using the result does not read the volatile target back.
  const copyFrom = (from: Expression): Expression => ir.sequence(copyBlock(node, from, size, true), from);
  return rvalue(type, twice(convertTo(context, source, type), copyFrom, true), at);
}

function requireChangeable(context: Context, { lvalue, type }: Operand, at: Token): void {
  if (type.kind === 'structure') context.modern(at, 'structure assignment');
  if (!lvalue || !(isScalar(type) || type.kind === 'structure')) context.reporter.fail(at, 'lvalue required');
  if (type.constant) context.reporter.error(at, 'lvalue required: this is const');
}

function update(
  context: Context,
  target: Operand,
  at: Token,
  build: (target: Operand) => Operand,
  acrossCall = false,
): Operand {
  requireChangeable(context, target, at);
  let result = target;
  const change = (address: Expression): Expression => {
    const place = { ...target, node: address };
    result = isVolatileField(place) ? updateCopy(place, build) : build(place);
    return result.node;
  };
  const node = twice(target.node, change, acrossCall);
  return { ...result, node };
}

const isVolatileField = ({ type, field }: Operand): boolean => field !== undefined && isVolatile(type);

/** Updating a bit field reads its word twice, so a volatile word is copied, updated in the copy and written back. */
function updateCopy(place: Operand, build: (target: Operand) => Operand): Operand {
  const copy = ir.temporary(SIZE.word);
  const result = build({ ...place, type: { ...place.type, volatile: false }, node: copy });
  const { saving, saved } = savedValue(result);
  const steps = [
    ir.assign(copy, read(place.node, 'word', true)),
    saving,
    write(place.node, ir.load(copy, 'word'), true),
  ];
  return { ...saved, node: [...steps, saved.node].reduce(ir.sequence) };
}

/** Splits a scalar value into working it out, and using it later. */
function savedValue(value: Operand): { saving: Expression; saved: Operand } {
  const { shape } = value.node;
  const kept = ir.temporary(SIZE[shape]);
  return { saving: ir.assign(kept, value.node), saved: { ...value, node: ir.load(kept, shape) } };
}

export function assignment(context: Context, target: Operand, source: Operand, at: Token): Operand {
  if (at.text !== '=' && isVolatileField(target) && hasEffects(valueOf(source).node)) {
    // The value comes first, as it may change another field of the same word.
    const { saving, saved } = savedValue(scalarOf(context, source));
    const result = assignment(context, target, saved, at);
    return { ...result, node: ir.sequence(saving, result.node) };
  }
  if (at.text !== '=') {
    const build = (place: Operand): Operand =>
      store(context, place, binaryOperation(context, at.text.slice(0, -1), place, source, at));
    return update(
      context,
      target,
      at,
      build,
      contains(source.node, ({ kind }) => kind === 'call'),
    );
  }
  requireChangeable(context, target, at);
  return store(context, target, source);
}

export function increment(context: Context, target: Operand, at: Token, isPostfix: boolean): Operand {
  const one = rvalue(INT, ir.constant(1), at);
  const [forth, back] = at.text === '++' ? '+-' : '-+';
  return update(context, target, at, (place) => {
    const step = (from: Operand): Operand => store(context, place, binaryOperation(context, forth, from, one, at));
    if (!isPostfix) return step(place);
    const old = valueOf(place);
    // Whole integers wrap, so the old value is the new one with the step taken back.
    if (!isReal(old.node.shape) && !place.field)
      return rvalue(
        place.type,
        convertTo(context, binaryOperation(context, back, step(place), one, at), place.type),
        target.at,
      );
    const { saving, saved } = savedValue(old);
    return { ...old, node: ir.sequence(saving, ir.sequence(step(saved).node, saved.node)) };
  });
}
