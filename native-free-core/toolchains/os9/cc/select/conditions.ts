// Selects conditional branches, and the jump tables or chains of comparisons for `switch`.
import { changes, X } from '../code/effects';
import { immediate, label, op, popped, toLabel, type Code } from '../code/instruction';
import { byteWithin, isConstant, not, SWAPPED, truth } from '../ir/build';
import { isReal, SIZE, type Compare, type Expression, type Statement } from '../ir/ir';
import { branchOnLongs } from './longs';
import { branchOnReals } from './reals';
import type { Selector } from './selector';
import { BRANCHES, asOperands, preservesD, suitsIndexRegister, toD, toRegister, toStack, type Value } from './value';

/** With fewer cases, a chain of comparisons is better than a jump table. */
const MIN_TABLE_CASES = 5;
/** A jump table may have this many entries for each case, the others leading to `default`. */
const MAX_TABLE_SPREAD = 2.5;
/** An entry takes two bytes, so a table of up to this many can be indexed by a signed byte. */
const MAX_BYTE_INDEXED = 64;

type Switch = Statement & { kind: 'switch' };

/** Sets the flags by `left - right`, leaving `left` in an index register if that is where it is. */
function comparison(left: Value, right: Value, size: number): Code {
  if (size === 2 && suitsIndexRegister(left)) {
    const { code, register } = toRegister(left);
    if (right.operand && (register !== 'x' || !changes(right.code, X)))
      return [...code, ...right.code, op(`cmp${register}`, right.operand)];
    return [...toStack(right), ...code, op(`cmp${register}`, popped(2))];
  }
  const { code, operand } = asOperands(left, right, size);
  return [...code, op(size === 1 ? 'cmpb' : 'cmpd', operand)];
}

/** Whether a comparison needs less code with its sides exchanged, which puts the side that is in memory second. */
function isBetterSwapped(left: Value, right: Value): boolean {
  if (suitsIndexRegister(left)) return false;
  if (suitsIndexRegister(right)) return left.operand !== undefined;
  return preservesD(left) && !preservesD(right);
}

/** Selects a test such as `flags & 0x8000`, whose mask has bits only in the high byte, as one `bita`. */
function branchOnHighBits(selector: Selector, { relation, left, right }: Compare, target: string): Code | undefined {
  if ((relation !== 'eq' && relation !== 'ne') || !isConstant(right, 0)) return undefined;
  if (left.kind !== 'binary' || left.operator !== 'and' || left.right.kind !== 'constant') return undefined;
  const mask = left.right.value;
  if ((mask & 0xff) !== 0) return undefined;
  return [...toD(selector.value(left.left)), op('bita', immediate(mask >> 8)), toLabel(`b${relation}`, target)];
}

function branchOnIntegers(selector: Selector, node: Compare, target: string): Code {
  const { signed } = node;
  const size = SIZE[node.left.shape];
  const left = selector.value(node.left);
  const right = selector.value(node.right);
  const swaps = isBetterSwapped(left, right);
  const code = swaps ? comparison(right, left, size) : comparison(left, right, size);
  const relation = swaps ? SWAPPED[node.relation] : node.relation;

  let mnemonic = BRANCHES[relation][signed ? 0 : 1];
  // These two need only the sign, which most instructions set, so the optimiser can often drop the comparison.
  if (signed && isConstant(node.right, 0)) {
    if (relation === 'lt') mnemonic = 'bmi';
    if (relation === 'ge') mnemonic = 'bpl';
  }
  return [...code, toLabel(mnemonic, target)];
}

/** Selects code that jumps to `target` if the condition is true, and otherwise goes on. */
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
  if (isReal(shape)) return branchOnReals(selector, node, target);
  if (shape === 'long') return branchOnLongs(selector, node, target);
  return branchOnHighBits(selector, node, target) ?? branchOnIntegers(selector, node, target);
}

/** The cases of a switch, whose value is in B or in D. */
interface Cases {
  register: 'b' | 'd';
  cases: Switch['cases'];
  min: number;
  max: number;
  otherwise: string;
}

function jumpTable(selector: Selector, { register, cases, min, max, otherwise }: Cases): Code {
  const targets = new Array<string>(max - min + 1).fill(otherwise);
  for (const [value, target] of cases) targets[value - min] = target;

  const code = min === 0 ? [] : [op(`sub${register}`, immediate(min))];
  // The comparison is unsigned, so it catches a value below the table too.
  code.push(op(`cmp${register}`, immediate(max - min)), toLabel('bhi', otherwise));
  const accumulator = targets.length <= MAX_BYTE_INDEXED ? 'b' : 'd';
  if (accumulator === 'd' && register === 'b') code.push(op('clra'));
  code.push(op('aslb'));
  if (accumulator === 'd') code.push(op('rola'));
  const symbol = selector.newLabel();
  return [...code, { mnemonic: 'table', targets, operand: { mode: 'label', symbol, offset: 0, accumulator } }];
}

function comparisonChain({ register, cases, min, max, otherwise }: Cases): Code {
  // If every case of a word fits in a byte, A is tested once, and the shorter cmpb does the rest.
  const narrows = register === 'd' && cases.length > 1 && min >= 0 && max <= 0xff;
  const code = narrows ? [op('tsta'), toLabel('bne', otherwise)] : [];
  const compare = narrows ? 'cmpb' : `cmp${register}`;
  for (const [value, target] of cases) code.push(op(compare, immediate(value)), toLabel('beq', target));
  return [...code, toLabel('bra', otherwise)];
}

const fitsByte = (value: number, signed: boolean): boolean =>
  signed ? value >= -0x80 && value <= 0x7f : value >= 0 && value <= 0xff;

/** Selects a switch on a word. A switch on a char works on the byte, without the cases that a char cannot equal. */
export function dispatch(selector: Selector, statement: Switch): Code {
  const within = byteWithin(statement.value);
  const loading = within ? toD(selector.value(within.byte), 1) : toD(selector.value(statement.value));
  const cases = statement.cases.filter(([value]) => !within || fitsByte(value, within.signed));
  const values = cases.map(([value]) => value).sort((left, right) => left - right);
  const min = values.at(0) ?? 0;
  const max = values.at(-1) ?? 0;
  const all: Cases = { register: within ? 'b' : 'd', cases, min, max, otherwise: statement.label };
  const isDense = cases.length >= MIN_TABLE_CASES && max - min + 1 <= MAX_TABLE_SPREAD * cases.length;
  return [...loading, ...(isDense ? jumpTable(selector, all) : comparisonChain(all))];
}
