// Floating values are handed to the library by their addresses, in X.
import { D, X } from '../code/effects';
import { indexed, on, op, shifted, toLabel, type Code } from '../code/instruction';
import { SIZE, type Compare, type Expression } from '../ir/ir';
import { realBytes } from '../../../../formats/os9/real';
import { locate } from './addressing';
import { ACCUMULATOR, longAt, pointToLong } from './longs';
import type { Selector } from './selector';
import { BRANCHES, helper, plain, toD, type Located } from './value';

const HELPERS: Record<string, string> = { add: '_dadd', subtract: '_dsub', multiply: '_dmul', divide: '_ddiv' };

/** After `code`, X points to the value. */
interface Pointed {
  code: Code;
  inAccumulator: boolean;
}

const byHelper = (...code: Code): Pointed => ({ code, inAccumulator: true });

export function pushDouble(selector: Selector, node: Expression): Code {
  const isFloat = node.kind === 'convert' && node.operand.shape === 'float';
  return [
    ...realAt(selector, isFloat ? node.operand : node).code,
    helper(isFloat ? '_fstack' : '_dstack', -SIZE.double, X),
  ];
}

function move(selector: Selector, to: Located, value: Pointed, { shape }: Expression): Code {
  const [destination, moving] = [selector.pointTo(to), helper(shape === 'float' ? '_fmove' : '_dmove', 2, X)];
  return [...destination, on('pshs', 'x'), ...value.code, moving];
}

function conversion(selector: Selector, operand: Expression, signed: boolean): Pointed {
  if (operand.shape === 'word')
    return byHelper(...toD(selector.value(operand)), helper(signed ? '_itod' : '_utod', 0, D));
  if (operand.shape === 'long')
    return byHelper(...pointToLong(selector, longAt(selector, operand)), helper(signed ? '_ltod' : '_lutod', 0, X));
  return byHelper(...realAt(selector, operand).code, helper(operand.shape === 'float' ? '_ftod' : '_dtof', 0, X));
}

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
        helper(HELPERS[node.operator], SIZE.double, X),
      );
    case 'negate':
      return byHelper(...realAt(selector, node.operand).code, helper('_dneg', 0, X));
    case 'convert':
      return conversion(selector, node.operand, node.signed);
    case 'sequence': {
      const [before, value] = [selector.effect(node.left), realAt(selector, node.right)];
      return { ...value, code: [...before, ...value.code] };
    }
    default:
      return byHelper(...selector.call(node));
  }
}

export function returnReal(selector: Selector, node: Expression): Code {
  const value = realAt(selector, node);
  return value.inAccumulator ? value.code : move(selector, { code: [], operand: ACCUMULATOR }, value, node);
}

export function branchOnReals(selector: Selector, { relation, left, right }: Compare, target: string): Code {
  const jump = toLabel(BRANCHES[relation][0], target);
  if (right.kind !== 'real' || right.value.mantissa !== 0n || (relation !== 'eq' && relation !== 'ne'))
    return [...pushDouble(selector, left), ...realAt(selector, right).code, helper('_dcmpr', SIZE.double, X), jump];
  // Zero is told by its exponent alone.
  const { code, operand } =
    left.kind === 'load'
      ? plain(locate(selector, left.address, 0))
      : { code: realAt(selector, left).code, operand: indexed('x') };
  return [...code, op('ldb', shifted(operand, SIZE[left.shape] - 1)), jump];
}
