// Comparisons as branches, and switches.
import { changes, X } from '../code/effects';
import { immediate, label, op, popped, times, toLabel, type Code } from '../code/instruction';
import { byteWithin, isConstant, not, SWAPPED, truth } from '../ir/build';
import { isReal, SIZE, type Compare, type Expression, type Statement } from '../ir/ir';
import { branchOnLongs } from './longs';
import { branchOnReals } from './reals';
import type { Selector } from './selector';
import { BRANCHES, combined, sparesD, toD, toRegister, toStack, type Value } from './value';

const LEAST_TABLE_CASES = 5;
/** A table may be this many times as long as the list of its cases. */
const MOST_TABLE_SPREAD = 2.5;
/** Twice this still fits a signed byte. */
const MOST_BYTE_INDEXED = 64;

function comparison(left: Value, right: Value, size: number): Code {
  if (size === 2 && (left.address || (left.register ?? 'd') !== 'd')) {
    const { code, register } = toRegister(left);
    if (right.operand && (register !== 'x' || !changes(right.code, X)))
      return [...code, ...right.code, op(`cmp${register}`, right.operand)];
    return [...toStack(right), ...code, op(`cmp${register}`, popped(2))];
  }
  const { code, operand } = combined(left, right, size);
  return [...code, size === 1 ? op('cmpb', operand) : op('cmpd', operand)];
}

function branchOnIntegers(selector: Selector, node: Compare, target: string): Code {
  const { signed, left, right } = node;
  const isEquality = node.relation === 'eq' || node.relation === 'ne';
  const withZero = isConstant(right, 0);
  const mask =
    left.kind === 'binary' && left.operator === 'and' && left.right.kind === 'constant' ? left.right.value : 1;
  if (isEquality && withZero && left.kind === 'binary' && (mask & 0xff) === 0)
    return [...toD(selector.value(left.left)), op('bita', immediate(mask >> 8)), toLabel(`b${node.relation}`, target)];

  let [first, second] = [selector.value(left), selector.value(right)];
  let { relation } = node;
  const isHeld = ({ register, address }: Value): boolean => address !== undefined || (register ?? 'd') !== 'd';
  if (!isHeld(first) && (isHeld(second) ? first.operand : sparesD(first) && !sparesD(second)))
    [first, second, relation] = [second, first, SWAPPED[relation]];
  // These two need only the sign, which most instructions leave.
  const bySign = withZero && signed && { lt: 'bmi', ge: 'bpl' }[relation as string];
  return [
    ...comparison(first, second, SIZE[left.shape]),
    toLabel(bySign || BRANCHES[relation][signed ? 0 : 1], target),
  ];
}

/** Jumps if the condition is true. */
export function branch(selector: Selector, condition: Expression, target: string): Code {
  const node = truth(condition);
  if (node.kind === 'sequence') return [...selector.effect(node.left), ...branch(selector, node.right, target)];
  if (node.kind === 'logical') {
    if (node.operator === 'or')
      return [...branch(selector, node.left, target), ...branch(selector, node.right, target)];
    const past = selector.newLabel();
    return [...branch(selector, not(node.left), past), ...branch(selector, node.right, target), label(past)];
  }
  if (node.kind !== 'compare') return isConstant(node, 0) ? [] : [toLabel('bra', target)];
  const { shape } = node.left;
  return (isReal(shape) ? branchOnReals : shape === 'long' ? branchOnLongs : branchOnIntegers)(selector, node, target);
}

export function dispatch(
  selector: Selector,
  { value, cases: written, label: otherwise }: Statement & { kind: 'switch' },
): Code {
  const within = byteWithin(value);
  const [least, most] = !within ? [-0x8000, 0x7fff] : within.signed ? [-128, 127] : [0, 255];
  const cases = written.filter(([wanted]) => wanted >= least && wanted <= most);
  const values = cases.map(([wanted]) => wanted).sort((left, right) => left - right);
  const [first = 0, last = 0] = [values.at(0), values.at(-1)];
  const register = within ? 'b' : 'd';
  const loading = toD(selector.value(within?.byte ?? value), within ? 1 : 2);
  const span = last - first + 1;

  if (cases.length >= LEAST_TABLE_CASES && span <= MOST_TABLE_SPREAD * cases.length) {
    const targets = new Array<string>(span).fill(otherwise);
    for (const [wanted, target] of cases) targets[wanted - first] = target;
    const isShort = span <= MOST_BYTE_INDEXED;
    return [
      ...loading,
      ...(first === 0 ? [] : [op(`sub${register}`, immediate(first))]),
      op(`cmp${register}`, immediate(span - 1)),
      toLabel('bhi', otherwise),
      ...(isShort ? [op('aslb')] : times(1, ...(within ? ['clra'] : []), 'aslb', 'rola')),
      {
        mnemonic: 'table',
        targets,
        operand: { mode: 'label', symbol: selector.newLabel(), offset: 0, accumulator: isShort ? 'b' : 'd' },
      },
    ];
  }
  const areBytes = !within && cases.length > 1 && first >= 0 && last <= 0xff;
  return [
    ...loading,
    ...(areBytes ? [op('tsta'), toLabel('bne', otherwise)] : []),
    ...cases.flatMap(([wanted, target]) => [
      op(areBytes ? 'cmpb' : `cmp${register}`, immediate(wanted)),
      toLabel('beq', target),
    ]),
    toLabel('bra', otherwise),
  ];
}
