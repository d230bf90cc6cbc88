// Longs are worked on in memory, a word at a time. The library multiplies, divides and does long shifts.
import { X } from '../code/effects';
import { immediate, indexed, label, on, op, sameOperand, toLabel, type Code, type Operand } from '../code/instruction';
import { constant, isCommutative, isConstant, SWAPPED } from '../ir/build';
import type { Binary, Compare, Expression } from '../ir/ir';
import { locate } from './addressing';
import { LOGICAL, logicalByte } from './arithmetic';
import type { Selector } from './selector';
import { BRANCHES, helper, partOf, plain, toD, toIndex, type Located } from './value';

const HELPERS: Record<string, [signed: string, unsigned: string] | undefined> = {
  multiply: ['_lmul', '_lmul'],
  divide: ['_ldiv', '_ludiv'],
  remainder: ['_lmod', '_lumod'],
};
/** Where the library leaves a long or floating result, with X pointing to it. */
export const ACCUMULATOR: Operand = { ...indexed('y'), symbol: '_flacc' };
/** The same operand always, so that it can be told that a result is in the accumulator. */
export const RESULT: Operand = indexed('x');

export const high = (operand: Operand): Operand => partOf(operand, 0, 2, 4);
export const low = (operand: Operand): Operand => partOf(operand, 2, 2, 4);
const byte = (operand: Operand, index: number): Operand => partOf(operand, index, 1, 4);
const byHelper = (code: Code): Located => ({ code, operand: RESULT });

function copied({ code, operand }: Located, to: Operand): Located {
  if (sameOperand(operand, to)) return { code, operand: to };
  return {
    code: [...code, ...[high, low].flatMap((half) => [op('ldd', half(operand)), op('std', half(to))])],
    operand: to,
  };
}

/** Moves the value to where it outlasts a change of X. */
const steady = (selector: Selector, value: Located): Located =>
  value.operand.base === 'x' ? copied(value, selector.spare()) : value;

export function pushLong({ code, operand }: Located): Code {
  return [...code, op('ldd', high(operand)), op('ldx', low(operand)), on('pshs', 'd', 'x')];
}

export function pointToLong(selector: Selector, { code, operand }: Located): Code {
  const bytes = [0, 1, 2, 3].map((index) => byte(operand, index).offset & 0xff);
  return selector.pointTo({ code, operand: operand.mode === 'immediate' ? selector.literal(bytes) : operand });
}

/** Both as operands at once, of which only one can depend on X. */
function pair(
  selector: Selector,
  first: Expression,
  second: Expression,
): { code: Code; left: Operand; right: Operand } {
  const [left, right] = [longAt(selector, first), longAt(selector, second)];
  if (left.operand.base === 'x' && right.operand.base !== 'x')
    return { code: [...right.code, ...left.code], left: left.operand, right: right.operand };
  const kept = steady(selector, left);
  return { code: [...kept.code, ...right.code], left: kept.operand, right: right.operand };
}

function addition(verb: 'add' | 'sub', left: Operand, right: Operand, to: Operand): Code {
  const carrying = verb === 'add' ? 'adc' : 'sbc';
  return [
    op('ldd', low(left)),
    op(`${verb}d`, low(right)),
    op('std', low(to)),
    op('ldd', high(left)),
    op(`${carrying}b`, byte(right, 1)),
    op(`${carrying}a`, byte(right, 0)),
    op('std', high(to)),
  ];
}

function logic(verb: string, left: Operand, right: Operand, to: Operand): Code {
  return [high, low].flatMap((half, index) => {
    const steps = ['a', 'b'].flatMap((register, part) => logicalByte(verb, register, byte(right, 2 * index + part)));
    return steps.length === 0 && sameOperand(left, to) ? [] : [op('ldd', half(left)), ...steps, op('std', half(to))];
  });
}

function shift(selector: Selector, { operator, signed, left, right }: Binary, target: () => Operand): Located {
  const value = longAt(selector, left);
  const { code, operand } = value;
  const count = right.kind === 'constant' ? right.value : -1;
  if (count === 16 && (operator === 'left' || !signed)) {
    const [from, into] = operator === 'left' ? [low, high] : [high, low];
    const to = target();
    return {
      code: [...code, op('ldd', from(operand)), op('std', into(to)), op('ldd', immediate(0)), op('std', from(to))],
      operand: to,
    };
  }
  if (count === 1 || (selector.hot && count > 0 && count <= 3)) {
    const verbs = operator === 'left' ? ['asl', 'rol', 'rol', 'rol'] : [signed ? 'asr' : 'lsr', 'ror', 'ror', 'ror'];
    const order = operator === 'left' ? [3, 2, 1, 0] : [0, 1, 2, 3];
    const moved = copied(value, target());
    const once = (): Code => order.map((index, step) => op(verbs[step], byte(moved.operand, index)));
    return { ...moved, code: [...moved.code, ...Array.from({ length: count }, once).flat()] };
  }
  const counting = toD(selector.value(right), 1);
  const source = right.kind === 'constant' ? value : steady(selector, value);
  const name = operator === 'left' ? '_lshl' : signed ? '_lshr' : '_lushr';
  return byHelper([
    ...pointToLong(selector, source),
    on('pshs', 'x'),
    ...counting,
    helper(name, 2, selector.countMask({ right })),
  ]);
}

function binary(selector: Selector, node: Binary, wanted: Operand | undefined): Located {
  const { operator, signed } = node;
  if (operator === 'left' || operator === 'right') return shift(selector, node, () => wanted ?? selector.spare());
  const routine = HELPERS[operator]?.[signed ? 0 : 1];
  if (routine) {
    // A constant is shorter pushed than pointed to.
    const [first, second] =
      isCommutative(operator) && node.right.kind === 'constant' ? [node.right, node.left] : [node.left, node.right];
    return byHelper([
      ...pushLong(longAt(selector, first)),
      ...pointToLong(selector, longAt(selector, second)),
      helper(routine, 4, X),
    ]);
  }
  const { code, left, right } = pair(selector, node.left, node.right);
  const to = wanted ?? [left, right].find((operand) => selector.isSpare(operand)) ?? selector.spare();
  const verb = LOGICAL[operator];
  return {
    code: [
      ...code,
      ...(verb ? logic(verb, left, right, to) : addition(operator === 'add' ? 'add' : 'sub', left, right, to)),
    ],
    operand: to,
  };
}

/** The result goes to `wanted` if it has to be stored somewhere. */
export function longAt(selector: Selector, node: Expression, wanted?: Operand): Located {
  switch (node.kind) {
    case 'constant':
      return { code: [], operand: immediate(node.value) };
    case 'load':
      return plain(locate(selector, node.address, 0));
    case 'assign': {
      const place = plain(locate(selector, node.address, 0));
      if (place.code.length === 0) return copied(longAt(selector, node.value, place.operand), place.operand);
      const { code, operand } = steady(selector, longAt(selector, node.value));
      return copied({ code: [...code, ...place.code], operand }, place.operand);
    }
    case 'binary':
      return binary(selector, node, wanted);
    case 'negate':
      return binary(
        selector,
        {
          kind: 'binary',
          shape: 'long',
          operator: 'subtract',
          signed: true,
          left: constant(0, 'long'),
          right: node.operand,
        },
        wanted,
      );
    case 'convert': {
      if (node.operand.shape === 'double')
        return byHelper([...selector.pointToReal(node.operand), helper('_dtol', 0, X)]);
      const word = toD(selector.value(node.operand));
      if (node.signed && !selector.hot) return byHelper([...word, helper('_litol')]);
      const to = wanted ?? selector.spare();
      const extension = node.signed ? [on('tfr', 'a', 'b'), op('sex'), on('tfr', 'a', 'b')] : [op('ldd', immediate(0))];
      return { code: [...word, op('std', low(to)), ...extension, op('std', high(to))], operand: to };
    }
    case 'sequence': {
      const [before, { code, operand }] = [selector.effect(node.left), longAt(selector, node.right, wanted)];
      return { code: [...before, ...code], operand };
    }
    default:
      return { code: selector.call(node), operand: indexed('x') };
  }
}

export function returnLong(selector: Selector, node: Expression): Code {
  const value = longAt(selector, node, node.kind === 'binary' && !HELPERS[node.operator] ? undefined : ACCUMULATOR);
  if (value.operand === RESULT || node.kind === 'call') return value.code;
  if (value.operand === ACCUMULATOR) return toIndex({ code: value.code, address: ACCUMULATOR });
  if (value.operand.base === 'x') return toIndex({ code: copied(value, ACCUMULATOR).code, address: ACCUMULATOR });
  return copied({ ...value, code: [...value.code, op('leax', ACCUMULATOR)] }, indexed('x')).code;
}

export function branchOnLongs(selector: Selector, node: Compare, target: string): Code {
  const { signed } = node;
  // The subtraction leaves no zero flag for the whole, so "greater" is asked the other way round.
  const isTurned = node.relation === 'gt' || node.relation === 'le';
  const relation = isTurned ? SWAPPED[node.relation] : node.relation;
  const { code, left, right } = isTurned
    ? pair(selector, node.right, node.left)
    : pair(selector, node.left, node.right);
  if (relation === 'eq' || relation === 'ne') {
    const differs = relation === 'ne' ? target : selector.newLabel();
    const [first, second] = [low, high].map((half) => [op('ldd', half(left)), op('cmpd', half(right))]);
    return [
      ...code,
      ...first,
      toLabel('bne', differs),
      ...second,
      toLabel(`b${relation}`, target),
      ...(differs === target ? [] : [label(differs)]),
    ];
  }
  if (!isTurned && signed && isConstant(node.right, 0))
    return [...code, op('lda', byte(left, 0)), toLabel(relation === 'lt' ? 'bmi' : 'bpl', target)];
  const difference = addition('sub', left, right, left).filter(({ mnemonic }) => mnemonic !== 'std');
  return [...code, ...difference, toLabel(BRANCHES[relation][signed ? 0 : 1], target)];
}
