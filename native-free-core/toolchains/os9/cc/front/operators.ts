// Checks and builds the operators that compute a value. Each function checks its operands' types, converts them as C
// says, and returns the operation as an IR expression with its C type. The operators that change an object are in
// assignments.ts.
import * as ir from '../ir/build';
import { distance } from '../ir/distance';
import type { Arithmetic, Expression, Relation } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { convertTo, rvalue, scalarOf, valueOf } from './conversions';
import type { Operand } from './tree';
import {
  commonType,
  describeType,
  INT,
  isArithmetic,
  isScalar,
  isSigned,
  pointerTo,
  promoted,
  shapeOf,
  sizeOf,
  VOID,
  withVolatileOf,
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

/** Returns how many bytes a pointer moves for each element. */
function strideOf({ reporter }: Context, { type, at }: Operand): number {
  const target = type.kind === 'pointer' ? type.to : type;
  const size = target.kind === 'void' || target.kind === 'function' ? 1 : sizeOf(target);
  return size ?? reporter.fail(at, `cannot evaluate size of ${describeType(target)}`);
}

/** Adds an integer to the pointer `left`, or subtracts an integer or another pointer from it. */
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

/** Builds the binary operator that is spelt `text`. */
export function binaryOperation(context: Context, text: string, first: Operand, second: Operand, at: Token): Operand {
  const left = scalarOf(context, first);
  const right = scalarOf(context, second);
  if (text === '&&' || text === '||')
    return rvalue(INT, ir.logical(text === '&&' ? 'and' : 'or', left.node, right.node), left.at);
  if ((text === '+' || text === '-') && left.type.kind === 'pointer')
    return pointerArithmetic(context, text, left, right, at);
  if (text === '+' && right.type.kind === 'pointer') return pointerArithmetic(context, text, right, left, at);
  const relation = RELATIONS[text];
  if (relation) return comparison(context, relation, left, right);

  if (!isArithmetic(left.type) || !isArithmetic(right.type))
    context.reporter.fail(at, `type mismatch: ${text} cannot take a pointer`);
  return text === '<<' || text === '>>'
    ? shift(context, text, left, right, at)
    : arithmetic(context, text, left, right, at);
}

function comparison(context: Context, relation: Relation, left: Operand, right: Operand): Operand {
  const type = commonType(left.type, right.type);
  const first = convertTo(context, left, type);
  const second = convertTo(context, right, type);
  return rvalue(INT, ir.compare(relation, first, second, isSigned(type)), left.at);
}

/** A shift has the type of its left operand alone, and only the low byte of the count matters. */
function shift(context: Context, text: string, left: Operand, right: Operand, at: Token): Operand {
  if (left.type.kind === 'real' || right.type.kind === 'real') context.reporter.fail(at, 'both must be integral');
  const type = promoted(left.type);
  const value = convertTo(context, left, type);
  return rvalue(type, ir.binary(ARITHMETIC[text], value, ir.convert(right.node, 'byte'), isSigned(type)), left.at);
}

function arithmetic(context: Context, text: string, left: Operand, right: Operand, at: Token): Operand {
  const { reporter } = context;
  const type = commonType(left.type, right.type);
  if (type.kind === 'real' && /^[%&|^]/.test(text)) reporter.fail(at, 'must be integral');
  const first = convertTo(context, left, type);
  const second = convertTo(context, right, type);
  if ((text === '/' || text === '%') && ir.isConstant(second, 0)) {
    // A constant expression must have a value, while other code may never be run.
    if (first.kind === 'constant') reporter.fail(at, 'divide by zero');
    reporter.warn(at, 'divide by zero');
  }
  return rvalue(type, ir.binary(ARITHMETIC[text], first, second, isSigned(type)), left.at);
}

/** An lvalue's node is its address already, so `&` changes only the type. */
function addressOf(context: Context, { type, node, lvalue, field }: Operand, at: Token): Operand {
  if (type.kind === 'array') context.noteExtension(at, 'address of an array');
  if (!lvalue || field) context.reporter.fail(at, "can't take address");
  if (context.strict && node.kind === 'address' && node.storage.wantsRegister)
    context.reporter.error(at, "can't take address");
  return rvalue(pointerTo(type), node, at);
}

/** Builds the prefix operator `at`, which is one of `& * ! + - ~`. */
export function unaryOperation(context: Context, at: Token, operand: Operand): Operand {
  const { reporter } = context;
  if (at.text === '&') return addressOf(context, operand, at);
  if (at.text === '+') context.noteExtension(at, 'unary +');
  const value = scalarOf(context, operand);
  if (at.text === '!') return rvalue(INT, ir.not(value.node), at);
  if (at.text === '*') return dereference(context, value, at);

  if (value.type.kind === 'pointer') reporter.fail(at, `type mismatch: ${at.text} cannot take a pointer`);
  const type = promoted(value.type);
  const node = convertTo(context, value, type);
  if (at.text === '+') return rvalue(type, node, at);
  if (at.text === '-') return rvalue(type, ir.negate(node), at);
  if (type.kind === 'real') reporter.fail(at, 'must be integral');
  return rvalue(type, ir.binary('xor', node, ir.constant(-1, node.shape)), at);
}

export function dereference({ reporter }: Context, { type, node }: Operand, at: Token): Operand {
  return type.kind === 'pointer' ? { type: type.to, node, lvalue: true, at } : reporter.fail(at, 'pointer required');
}

export function cast(context: Context, type: Type, operand: Operand, at: Token): Operand {
  if (type.kind === 'void') return rvalue(VOID, ir.sequence(valueOf(operand).node, ir.constant(0)), at);
  if (!isScalar(type)) context.reporter.fail(at, `cannot cast to ${describeType(type)}`);
  // Old programs step a pointer as another kind, with ((int *)p)++, so such a cast leaves an lvalue.
  const isWordObject = operand.lvalue && !operand.field && isScalar(operand.type) && shapeOf(operand.type) === 'word';
  if (type.kind === 'pointer' && isWordObject)
    return { ...operand, type: { ...type, volatile: operand.type.volatile }, at };
  return rvalue(type, convertTo(context, operand, type), at);
}

/** Returns the type of a `?:`. A pointer or a structure wins over a number, and any other pointer over a `void *`. */
function typeOfArms(yes: Type, no: Type): Type {
  const candidates = [yes, no].filter((type) => !isArithmetic(type));
  if (candidates.length === 0) return commonType(yes, no);
  const chosen = candidates.find((type) => type.kind !== 'pointer' || type.to.kind !== 'void') ?? candidates[0];
  return candidates.reduce(withVolatileOf, chosen);
}

const isNonNullPointer = ({ type, node }: Operand): boolean => type.kind === 'pointer' && !ir.isConstant(node, 0);

/** Builds `test ? first : second`. */
export function conditional(context: Context, test: Operand, first: Operand, second: Operand): Operand {
  const condition = scalarOf(context, test).node;
  const yes = valueOf(first);
  const no = valueOf(second);
  if (yes.type.kind === 'void' || no.type.kind === 'void') {
    const discarded = ({ node }: Operand): Expression => ir.sequence(node, ir.constant(0));
    return rvalue(VOID, ir.choose(condition, discarded(yes), discarded(no)), test.at);
  }
  if (
    context.strict &&
    isNonNullPointer(yes) &&
    isNonNullPointer(no) &&
    describeType(yes.type) !== describeType(no.type)
  )
    context.reporter.error(second.at, 'should be NULL: the two pointers are of different types');
  const type = typeOfArms(yes.type, no.type);
  return rvalue(type, ir.choose(condition, convertTo(context, yes, type), convertTo(context, no, type)), test.at);
}
