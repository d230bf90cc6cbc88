// The peephole rules that run once, after the optimiser's rounds; peephole.ts applies them. Their results hide what the
// registers hold, so they wait until contents.ts has used that. Each comment shows the code before and after, with `/`
// between instructions and `m` for any operand in memory.
import { A, addressRegisters, B, C, D, FLAGS, V, X, Z } from '../code/effects';
import {
  immediate,
  indexed,
  isOffsettable,
  op,
  popped,
  sameOperand,
  shifted,
  type Instruction,
  type Operand,
} from '../code/instruction';
import { isLastUseOfX, isStackMove, replace, type Rewrite, type Rule, type Window } from './peephole';

const ZERO = immediate(0);
/** An offset up to this size fits in the postbyte of an indexed instruction, and needs no byte of its own. */
const MAX_SHORT_OFFSET = 15;

const isZeroTest = ({ mnemonic, operand }: Instruction, register: string): boolean =>
  mnemonic === `cmp${register}` && sameOperand(operand, ZERO);
const isInMemory = (operand: Operand | undefined): operand is Operand =>
  operand !== undefined && isOffsettable(operand) && operand.mode !== 'immediate';
/** Turns a mnemonic for an accumulator, such as `incb`, into the one for memory. */
const forMemory = (mnemonic: string): string => mnemonic.slice(0, -1);

/**
 * Changes a byte where it lies. The same goes for dec, neg, com and the shifts.
 *
 *     ldb m / incb / stb m    =>  inc m
 */
function modifyByteInMemory({ at: [load, change, store], dead }: Window): Rewrite | undefined {
  if (load.mnemonic !== 'ldb' || store.mnemonic !== 'stb') return undefined;
  if (!/^(inc|dec|neg|com|asl|asr|lsr)b$/.test(change.mnemonic)) return undefined;
  if (!isInMemory(load.operand) || !sameOperand(load.operand, store.operand) || !dead(B | V, 2)) return undefined;
  return replace(3, op(forMemory(change.mnemonic), load.operand));
}

/**
 * Shifts a word where it lies.
 *
 *     ldd m / aslb / rola / std m    =>  asl m+1 / rol m
 *     ldd m / lsra / rorb / std m    =>  lsr m / ror m+1
 */
function shiftWordInMemory({ at: [load, first, second, store], dead }: Window): Rewrite | undefined {
  const { operand } = load;
  if (load.mnemonic !== 'ldd' || store.mnemonic !== 'std' || load.volatile || store.volatile) return undefined;
  if (!isInMemory(operand) || operand.symbol || !sameOperand(operand, store.operand)) return undefined;
  const isShift = /^(aslb rola|[al]sra rorb)$/.test(`${first.mnemonic} ${second.mnemonic}`);
  if (!isShift || !dead(D | FLAGS, 3)) return undefined;
  const onHalf = ({ mnemonic }: Instruction): Instruction =>
    op(forMemory(mnemonic), shifted(operand, mnemonic.endsWith('b') ? 1 : 0));
  return replace(4, onHalf(first), onHalf(second));
}

/**
 * Adds a small constant in X, where that takes a byte less than in D.
 *
 *     ldd m / addd #1 / std m             =>  ldx m / leax 1,x / stx m
 *     ldd m / addd #1 / std m / cmpd n    =>  ldx m / leax 1,x / stx m / cmpx n
 */
function countInX({ at: [load, add, store, next], dead }: Window): Rewrite | undefined {
  if (load.mnemonic !== 'ldd' || add.mnemonic !== 'addd' || store.mnemonic !== 'std') return undefined;
  const step = add.operand;
  if (step?.mode !== 'immediate' || step.symbol || Math.abs(step.offset) > MAX_SHORT_OFFSET) return undefined;
  if (!store.operand || addressRegisters(store.operand) & (X | D) || load.operand?.step) return undefined;
  if (!dead(X | C, 2)) return undefined;
  const inX = [op('ldx', load.operand), op('leax', indexed('x', step.offset)), op('stx', store.operand)];
  if (dead(D, 2)) return replace(3, ...inX);
  const comparesResult = next.mnemonic === 'cmpd' && next.operand && !(addressRegisters(next.operand) & D);
  return comparesResult && dead(D, 3) ? replace(4, ...inX, op('cmpx', next.operand)) : undefined;
}

/**
 * Reaches through a pointer in memory by indirect addressing, for any use but lea, dec and neg.
 *
 *     ldx m / ldb ,x    =>  ldb [m]
 *     ldx m / jsr ,x    =>  jsr [m]
 */
function useIndirection({ at: [{ mnemonic, operand: pointer }, use], dead }: Window): Rewrite | undefined {
  if (mnemonic !== 'ldx' || !pointer || pointer.indirect || pointer.step) return undefined;
  if (pointer.mode !== 'indexed' && pointer.mode !== 'extended') return undefined;
  if (!sameOperand(use.operand, indexed('x')) || /^(lea|dec|neg)/.test(use.mnemonic)) return undefined;
  const freesX = isLastUseOfX(use, dead(X, 1)) || use.mnemonic === 'jsr';
  return freesX && dead(FLAGS & ~C, 0) ? replace(2, { ...use, operand: { ...pointer, indirect: true } }) : undefined;
}

/**
 * Drops a call's one argument and tests the call's result, by storing the result over the argument.
 *
 *     leas 2,s / cmpd #0    =>  std ,s++
 */
function popAndTest({ at: [first, second], dead }: Window): Rewrite | undefined {
  const dropsWord = isStackMove(first) && first.operand?.offset === 2;
  return dropsWord && isZeroTest(second, 'd') && dead(C, 1) ? replace(2, op('std', popped(2))) : undefined;
}

/**
 * Compares with zero by a shorter instruction that sets the flags that are live.
 *
 *     cmpb #0    =>  tstb
 *     cmpd #0    =>  tsta         if only the sign is needed
 *     cmpx #0    =>  leax ,x      if only the zero flag is needed; the same goes for Y
 *     cmpu #0    =>  stu -2,s     a store below the stack changes nothing but the flags
 *     cmpd #0    =>  std -2,s     outside loops, as it is shorter but slower than the next
 *     cmpd #0    =>  subd #0
 */
function shortenZeroTest({ at: [test], dead }: Window): Rewrite | undefined {
  if (!test.mnemonic.startsWith('cmp') || !sameOperand(test.operand, ZERO)) return undefined;
  const register = test.mnemonic.slice('cmp'.length);
  switch (register) {
    case 'b':
      return dead(C, 0) ? replace(1, op('tstb')) : undefined;
    case 'x':
    case 'y':
      return dead(FLAGS & ~Z, 0) ? replace(1, op(`lea${register}`, indexed(register))) : undefined;
    case 'u':
      return dead(C, 0) ? replace(1, op('stu', indexed('s', -2))) : undefined;
    case 'd':
      if (dead(Z | C, 0)) return replace(1, op('tsta'));
      return replace(1, dead(C, 0) && !test.hot ? op('std', indexed('s', -2)) : op('subd', ZERO));
    default:
      return undefined;
  }
}

/**
 * Compares by subtracting if D is dead, which saves the prefix byte of cmpd.
 *
 *     cmpd m    =>  subd m
 */
function compareBySubtracting({ at: [{ mnemonic, operand }], dead }: Window): Rewrite | undefined {
  return mnemonic === 'cmpd' && dead(D, 0) ? replace(1, op('subd', operand)) : undefined;
}

/**
 * Clears an accumulator in place of loading zero. The carry must be dead, as clr clears it too.
 *
 *     ldb #0    =>  clrb
 *     ldd #0    =>  clra / clrb
 */
function clearForZero({ at: [{ mnemonic, operand }], dead }: Window): Rewrite | undefined {
  if (!/^ld[abd]$/.test(mnemonic) || !sameOperand(operand, ZERO) || !dead(C, 0)) return undefined;
  if (mnemonic === 'ldd') return replace(1, op('clra'), op('clrb'));
  return replace(1, op(mnemonic === 'lda' ? 'clra' : 'clrb'));
}

/**
 * Adds an unsigned byte to X with the instruction that is made for it.
 *
 *     clra / leax d,x    =>  abx
 */
function addByteToX({ at: [first, second], dead }: Window): Rewrite | undefined {
  if (first.mnemonic !== 'clra' || second.mnemonic !== 'leax') return undefined;
  const addsD = sameOperand(second.operand, { ...indexed('x'), accumulator: 'd' });
  return addsD && dead(A | FLAGS, 1) ? replace(2, op('abx')) : undefined;
}

/** Where several rules fit, the first in this list wins. */
export const LATE_RULES: readonly Rule[] = [
  modifyByteInMemory,
  shiftWordInMemory,
  countInX,
  useIndirection,
  popAndTest,
  shortenZeroTest,
  compareBySubtracting,
  clearForZero,
  addByteToX,
];
