// The peephole rules that run in every round of the optimiser; peephole.ts applies them. Each comment shows the code
// before and after, with `/` between instructions and `m` for any operand in memory.
import { A, addressRegisters, B, C, D, effectsOf, FLAGS, maskOf, X, Z } from '../code/effects';
import {
  immediate,
  indexed,
  isOffsettable,
  op,
  registerOp,
  sameOperand,
  shifted,
  type Instruction,
} from '../code/instruction';
import { isLastUseOfX, isStackMove, replace, type Rewrite, type Rule, type Window } from './peephole';

/** One `pshs` always leaves its registers in this order, from the lowest address up. */
const STACKING_ORDER = ['a', 'b', 'd', 'x', 'y', 'u'];

/** Recognises a copy from one 16-bit register to another, whether as `tfr u,x` or as `leax ,u`. */
function wordCopyOf({ mnemonic, operand }: Instruction): { from: string; to: string } | undefined {
  let from = '';
  let to = '';
  if (mnemonic === 'tfr') {
    [from = '', to = ''] = operand?.registers ?? [];
  } else if (mnemonic.startsWith('lea') && sameOperand(operand, indexed(operand?.base))) {
    from = operand?.base ?? '';
    to = mnemonic.slice('lea'.length);
  }
  return /^[dxuy]{2}$/.test(from + to) ? { from, to } : undefined;
}

/**
 * Loads only the half of a word that is needed.
 *
 *     ldd m        =>  ldb m+1       if A is dead
 *     ldd m        =>  lda m         if B is dead
 *     ldd #$1234   =>  ldb #$34      if A is dead
 */
function narrowLoad({ at: [{ mnemonic, operand, volatile }], dead }: Window): Rewrite | undefined {
  if (mnemonic !== 'ldd' || !operand || volatile) return undefined;
  if (!isOffsettable(operand) || operand.mode === 'extended' || !dead(FLAGS & ~C, 0)) return undefined;
  if (operand.mode === 'immediate')
    return !operand.symbol && dead(A, 0) ? replace(1, op('ldb', immediate(operand.offset & 0xff))) : undefined;
  if (dead(A, 0)) return replace(1, op('ldb', shifted(operand, 1)));
  return dead(B, 0) ? replace(1, op('lda', operand)) : undefined;
}

/**
 * Loads a value straight into the register that it is copied to, if the first register is then dead.
 *
 *     ldd m / tfr d,x      =>  ldx m
 *     leax m / leau ,x     =>  leau m
 */
function loadIntoDestination({ at: [load, second], dead }: Window): Rewrite | undefined {
  const copy = wordCopyOf(second);
  if (!copy || load.operand?.step || !dead(maskOf(copy.from) | FLAGS, 1)) return undefined;
  if (load.mnemonic === `ld${copy.from}`) return replace(2, op(`ld${copy.to}`, load.operand));
  if (load.mnemonic === `lea${copy.from}` && copy.to !== 'd') return replace(2, op(`lea${copy.to}`, load.operand));
  return undefined;
}

/**
 * Uses the original of a register in place of a copy that is used once.
 *
 *     tfr u,d / std m      =>  stu m
 *     tfr u,d / cmpd m     =>  cmpu m
 *     tfr u,d / pshs d     =>  pshs u
 */
function propagateCopy({ at: [first, { mnemonic, operand }], dead }: Window): Rewrite | undefined {
  const copy = wordCopyOf(first);
  if (!copy || !operand) return undefined;
  const { from, to } = copy;
  if (!dead(maskOf(to), 1) || operand.step || addressRegisters(operand) & maskOf(to)) return undefined;
  if (mnemonic === `st${to}`) return replace(2, op(`st${from}`, operand));
  if (mnemonic === `cmp${to}`) return replace(2, op(`cmp${from}`, operand));
  const pushesCopy = mnemonic === 'pshs' && operand.registers?.join() === to;
  return pushesCopy && dead(Z, 1) ? replace(2, registerOp('pshs', from)) : undefined;
}

/**
 * Folds an address that is put in X into the one instruction that uses it.
 *
 *     leax d,u / ldb ,x     =>  ldb d,u
 *     leax ,u / ldb d,x     =>  ldb d,u
 *     leax 4,u / ldb 2,x    =>  ldb 6,u
 */
function foldAddress({ at: [first, second], dead }: Window): Rewrite | undefined {
  const address = first.operand;
  const use = second.operand;
  if (first.mnemonic !== 'leax' || !address || !use) return undefined;
  if (address.indirect || address.step || use.step) return undefined;
  if (!isLastUseOfX(second, dead(X, 1)) || !dead(Z, 0)) return undefined;
  if (sameOperand(use, indexed('x'))) return replace(2, op(second.mnemonic, address));
  if (sameOperand(address, indexed(address.base)) && address.base !== 's')
    return replace(2, op(second.mnemonic, { ...use, base: address.base }));
  if (!isOffsettable(address) || !isOffsettable(use) || use.symbol) return undefined;
  return replace(2, op(second.mnemonic, shifted(address, use.offset)));
}

/**
 * Uses auto-increment for `*p++`, where the pointer is in memory.
 *
 *     leax 1,x / stx m / ldb -1,x    =>  ldb ,x+ / stx m
 */
function autoIncrementStoredPointer({ at: [step, store, use], dead }: Window): Rewrite | undefined {
  if (step.mnemonic !== 'leax' || store.mnemonic !== 'stx' || !store.operand) return undefined;
  const { size, register, access } = effectsOf(use);
  if (!sameOperand(step.operand, indexed('x', size)) || !sameOperand(use.operand, indexed('x', -size)))
    return undefined;
  if (register === 'x' || access === 'address') return undefined;
  // The store and the use change places.
  const mayReorder =
    !(addressRegisters(store.operand) & (X | D)) && !(store.volatile && use.volatile) && dead(FLAGS, 2);
  return mayReorder ? replace(3, op(use.mnemonic, { ...indexed('x'), step: size }), store) : undefined;
}

/**
 * Uses auto-increment where a pointer in a register is stepped just after its use.
 *
 *     ldd ,u / leau 2,u    =>  ldd ,u++
 */
function autoIncrement({ at: [use, step], dead }: Window): Rewrite | undefined {
  const base = use.operand?.base;
  if (!base || base === 's' || step.mnemonic !== `lea${base}`) return undefined;
  const { size, register, access } = effectsOf(use);
  if (!sameOperand(use.operand, indexed(base)) || !sameOperand(step.operand, indexed(base, size))) return undefined;
  if (register === base || access === 'address') return undefined;
  // Unlike leau, leax and leay set the zero flag.
  return base === 'u' || dead(Z, 1) ? replace(2, op(use.mnemonic, { ...indexed(base), step: size })) : undefined;
}

/**
 * Joins two pushes, if one instruction would leave the registers in the same order.
 *
 *     pshs u / pshs d    =>  pshs d,u
 */
function joinPushes({ at: [first, second] }: Window): Rewrite | undefined {
  if (first.mnemonic !== 'pshs' || second.mnemonic !== 'pshs') return undefined;
  const registers = [...(second.operand?.registers ?? []), ...(first.operand?.registers ?? [])];
  const ranks = registers.map((name) => STACKING_ORDER.indexOf(name));
  const isInOrder = ranks.every((rank, index) => rank > (ranks[index - 1] ?? -1));
  const repeatsHalfOfD = registers.includes('d') && (registers.includes('a') || registers.includes('b'));
  return isInOrder && !repeatsHalfOfD ? replace(2, registerOp('pshs', ...registers)) : undefined;
}

/**
 * Joins two moves of the stack pointer.
 *
 *     leas 2,s / leas 4,s     =>  leas 6,s
 *     leas 2,s / leas -2,s    =>  nothing
 */
function joinStackMoves({ at: [first, second] }: Window): Rewrite | undefined {
  if (!isStackMove(first) || !isStackMove(second)) return undefined;
  const offset = (first.operand?.offset ?? 0) + (second.operand?.offset ?? 0);
  return offset === 0 ? replace(2) : replace(2, op('leas', indexed('s', offset)));
}

/** Where several rules fit, the first in this list wins. */
export const EARLY_RULES: readonly Rule[] = [
  narrowLoad,
  loadIntoDestination,
  propagateCopy,
  foldAddress,
  autoIncrementStoredPointer,
  autoIncrement,
  joinPushes,
  joinStackMoves,
];
