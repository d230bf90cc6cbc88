// Says which size the absolute dialect gives an address or an offset for each value that it might have. Where the value
// is not final yet, sizes.ts keeps that rule and applies it later.
import { signed16 } from '../../../../common/bytes';
import { smallestOffset, type OffsetBits } from '../instruction';
import type { AddressOperand, OffsetOperand } from '../operand';
import { add, isFinal, negate, pageOf, type Value } from '../value';
import type { AbsoluteAssembler } from './absolute-assembler';
import { WIDEST, type SizeKind, type SizeRule } from './size-solver';

/** Whether an address gets the direct form, of one byte, and not the extended one. */
export function choosesDirect(assembler: AbsoluteAssembler, { value, forced, start }: AddressOperand): boolean {
  if (forced) return forced !== WIDEST;
  const bits = assembler.sizes.nextSite() ?? chooseSize(assembler, value, 'address', addressRule(assembler));
  warnIfDoubtful(assembler);

  // To lwasm a leading * forces the direct form, so `jmp *-3` jumps to -3 in the direct page. That is never meant.
  const { text } = assembler.scanner;
  if (text[start] === '*' && (bits === WIDEST || /^\*[-+*]/.test(text.slice(start)))) {
    assembler.warn(
      "this * is the line's address, but lwasm takes it as a sign for the direct page; put > or < before it",
    );
  }
  return bits === 8;
}

export function chooseOffsetBits(assembler: AbsoluteAssembler, operand: OffsetOperand, relative: boolean): OffsetBits {
  const { forced, register } = operand;
  if (forced) return register === 'w' ? WIDEST : forced;
  const bits = assembler.sizes.nextSite() ?? chooseNewOffset(assembler, operand, relative);
  warnIfDoubtful(assembler);
  return bits;
}

function chooseNewOffset(assembler: AbsoluteAssembler, operand: OffsetOperand, relative: boolean): OffsetBits {
  const rule = offsetRule(assembler, operand);
  if (!relative) return chooseSize(assembler, operand.value, 'offset', rule);
  const distance = add(operand.value, negate(assembler.counters.widestEnd));
  return chooseSize(assembler, distance, 'relative', rule);
}

function addressRule({ directPage }: AbsoluteAssembler): SizeRule {
  return (address) => (pageOf(address) === directPage ? 8 : WIDEST);
}

function offsetRule({ pragmas }: AbsoluteAssembler, operand: OffsetOperand): SizeRule {
  // An offset of zero is usually dropped, as in `,x`. One that is written as `0,x` is kept.
  const keepsZero = !pragmas.index0tonone || (operand.literalZero && operand.register !== 'w');
  return (offset) => {
    // lwasm does not wrap an offset round, so $FFFF is no -1.
    if (offset !== signed16(offset)) return WIDEST;
    // A zero that is kept takes the form that a 1 would.
    return smallestOffset(offset === 0 && keepsZero ? 1 : offset, operand);
  };
}

function chooseSize(assembler: AbsoluteAssembler, value: Value, kind: SizeKind, rule: SizeRule): OffsetBits {
  const { sizes, table, pragmas, line } = assembler;
  // Only the first pass can tell a forward reference, whose value is unknown then, from a name that is defined earlier.
  if (table.pass === 1) {
    if (isFinal(value)) return sizes.fix(rule(value.number));
    if (value.certainty !== 'known' && pragmas.forwardrefmax) return sizes.fix(WIDEST);
  }
  return sizes.leaveOpen(value, kind, rule, /^lea/i.test(line.mnemonic));
}

function warnIfDoubtful(assembler: AbsoluteAssembler): void {
  // An operand with an undefined name never settles either, but its error has already said what is wrong.
  if (assembler.sizes.isDoubtful && !assembler.lineHasError)
    assembler.warn('the size of this operand depends on itself, and lwasm may choose another; force one with < or >');
}
