// Selects operations on floats and doubles, all of which are calls of helper routines in the library. A value is known
// by its address, in X. A helper pops its left operand from the stack, finds its right one at X, and leaves its result
// in the library's accumulator, `_flacc`, with X pointing to it:
//
//   a + b    =>    leax a / bsr _dstack / leax b / bsr _dadd
import { D, X } from '../code/effects';
import { indexed, op, registerOp, shifted, toLabel, type Code } from '../code/instruction';
import { SIZE, type Compare, type Expression } from '../ir/ir';
import { realBytes } from '../../../../formats/os9/real';
import { locate } from './addressing';
import { ACCUMULATOR, longAt, pointToLong } from './longs';
import type { Selector } from './selector';
import { BRANCHES, helperCall, offsettable, toD, type Located } from './value';

const HELPERS: Record<string, string> = { add: '_dadd', subtract: '_dsub', multiply: '_dmul', divide: '_ddiv' };

/** After `code` has run, X points to the value. */
interface Pointed {
  code: Code;
  /** The value is in `_flacc`, where a function must leave its result. */
  inAccumulator: boolean;
}

const byHelper = (...code: Code): Pointed => ({ code, inAccumulator: true });

/** Pushes a double. A float that is being widened is pushed by `_fstack`, which does both at once. */
export function pushDouble(selector: Selector, node: Expression): Code {
  const isFloat = node.kind === 'convert' && node.operand.shape === 'float';
  return [
    ...realAt(selector, isFloat ? node.operand : node).code,
    helperCall(isFloat ? '_fstack' : '_dstack', -SIZE.double, X),
  ];
}

/** Copies a value to `to`, and leaves X pointing to the copy. The helper pops the destination's address. */
function move(selector: Selector, to: Located, value: Pointed, { shape }: Expression): Code {
  const copy = helperCall(shape === 'float' ? '_fmove' : '_dmove', SIZE.word, X);
  return [...selector.pointTo(to), registerOp('pshs', 'x'), ...value.code, copy];
}

/** Converts a word, a long or a float to a double, or a double to a float. */
function conversion(selector: Selector, operand: Expression, signed: boolean): Pointed {
  if (operand.shape === 'word')
    return byHelper(...toD(selector.value(operand)), helperCall(signed ? '_itod' : '_utod', 0, D));
  if (operand.shape === 'long')
    return byHelper(...pointToLong(selector, longAt(selector, operand)), helperCall(signed ? '_ltod' : '_lutod', 0, X));
  return byHelper(...realAt(selector, operand).code, helperCall(operand.shape === 'float' ? '_ftod' : '_dtof', 0, X));
}

/** Selects a float or a double. */
export function realAt(selector: Selector, node: Expression): Pointed {
  const pointed = (located: Located): Pointed => ({ code: selector.pointTo(located), inAccumulator: false });
  switch (node.kind) {
    case 'real':
      return pointed({ code: [], operand: selector.literal(realBytes(node.value, SIZE[node.shape])) });
    case 'load':
      return pointed(locate(selector, node.address, 0));
    case 'assign':
      return {
        code: move(selector, locate(selector, node.address, 0), realAt(selector, node.value), node),
        inAccumulator: false,
      };
    case 'binary':
      return byHelper(
        ...pushDouble(selector, node.left),
        ...realAt(selector, node.right).code,
        helperCall(HELPERS[node.operator], SIZE.double, X),
      );
    case 'negate':
      return byHelper(...realAt(selector, node.operand).code, helperCall('_dneg', 0, X));
    case 'convert':
      return conversion(selector, node.operand, node.signed);
    case 'sequence': {
      const before = selector.effect(node.left);
      const value = realAt(selector, node.right);
      return { ...value, code: [...before, ...value.code] };
    }
    default:
      return byHelper(...selector.call(node));
  }
}

/** Leaves a value in the accumulator with X pointing to it, which is how a function returns one. */
export function returnReal(selector: Selector, node: Expression): Code {
  const value = realAt(selector, node);
  return value.inAccumulator ? value.code : move(selector, { code: [], operand: ACCUMULATOR }, value, node);
}

/** Selects code that jumps to `target` if a comparison holds. `_dcmpr` sets the flags for a signed branch. */
export function branchOnReals(selector: Selector, { relation, left, right }: Compare, target: string): Code {
  const jump = toLabel(BRANCHES[relation][0], target);
  const isZeroTest = right.kind === 'real' && right.value.mantissa === 0n && (relation === 'eq' || relation === 'ne');
  if (!isZeroTest)
    return [...pushDouble(selector, left), ...realAt(selector, right).code, helperCall('_dcmpr', SIZE.double, X), jump];
  // A number is zero just when its exponent, the last byte, is zero.
  const { code, operand } =
    left.kind === 'load'
      ? offsettable(locate(selector, left.address, 0))
      : { code: realAt(selector, left).code, operand: indexed('x') };
  return [...code, op('ldb', shifted(operand, SIZE[left.shape] - 1)), jump];
}
