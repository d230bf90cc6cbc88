// Short runs of instructions that have a better form, given what is wanted after them.
// A rule that changes which bytes of memory are reached, or in what order, must leave volatile instructions alone.
import { A, addressRegisters, B, C, D, effectsOf, FLAGS, MASK, S, V, X, Z } from '../code/effects';
import {
  immediate,
  indexed,
  isCall,
  isPlain,
  on,
  op,
  popped,
  sameOperand,
  shifted,
  type Code,
  type Instruction,
  type Operand,
} from '../code/instruction';
import type { Liveness } from './liveness';

interface Window {
  /** From the first instruction on; those past the end match nothing. */
  at: readonly Instruction[];
  /** Whether none of the mask is wanted after the instruction at `index`. */
  dead: (mask: number, index: number) => boolean;
}

/** Gives how many instructions to replace, and with what. */
export type Rule = (window: Window) => [count: number, code: Code] | false | undefined;

const NOTHING: Instruction = { mnemonic: 'raw' };
const WINDOW = 5;
const ZERO = immediate(0);
const STACKING_ORDER = ['a', 'b', 'd', 'x', 'y', 'u'];
const maskOf = (register = ''): number => MASK[register] ?? 0;
const isTest = ({ mnemonic, operand }: Instruction, register: string): boolean =>
  mnemonic === `cmp${register}` && sameOperand(operand, ZERO);
const isStackMove = ({ mnemonic, operand }: Instruction): boolean =>
  mnemonic === 'leas' && operand?.base === 's' && isPlain(operand) && !operand.symbol;

/** The two registers of a transfer between words. */
function copyOf({ mnemonic, operand }: Instruction): [from: string, to: string] | undefined {
  const [from = '', to = ''] =
    mnemonic === 'tfr'
      ? (operand?.registers ?? [])
      : /^lea/.test(mnemonic) && sameOperand(operand, indexed(operand?.base))
        ? [operand?.base, mnemonic[3]]
        : [];
  return /^[dxuy]{2}$/.test(from + to) ? [from, to] : undefined;
}

/** Whether the instruction needs the register only for its address, after which the value is not wanted. */
function usesUp(instruction: Instruction, register: string, isDead: boolean): boolean {
  const { register: own, access } = effectsOf(instruction);
  const isLoaded = own === register && /^l[de]/.test(instruction.mnemonic);
  return (
    instruction.operand?.base === register &&
    access !== undefined &&
    (isLoaded || (own !== register && isDead && !isCall(instruction)))
  );
}

export const EARLY_RULES: Rule[] = [
  function halfOfAWord({ at: [{ mnemonic, operand, volatile }], dead }) {
    if (volatile) return false;
    if (mnemonic !== 'ldd' || !operand || !isPlain(operand) || operand.mode === 'extended' || !dead(FLAGS & ~C, 0))
      return false;
    if (operand.mode === 'immediate')
      return !operand.symbol && dead(A, 0) && [1, [op('ldb', immediate(operand.offset & 0xff))]];
    return dead(A, 0) ? [1, [op('ldb', shifted(operand, 1))]] : dead(B, 0) && [1, [op('lda', operand)]];
  },
  function loadWhereItIsWanted({ at: [first, second], dead }) {
    const [from, to] = copyOf(second) ?? [];
    const verb = /^(ld|lea)[dxuy]$/.exec(first.mnemonic)?.[1];
    if (!verb || !from || first.mnemonic !== verb + from || (verb === 'lea' && to === 'd') || first.operand?.step)
      return false;
    return dead(maskOf(from) | FLAGS, 1) && [2, [op(verb + (to ?? ''), first.operand)]];
  },
  function useTheOriginal({ at: [first, { mnemonic, operand }], dead }) {
    const [from, to] = copyOf(first) ?? [];
    if (!from || !to || !operand || !dead(maskOf(to), 1) || operand.step || addressRegisters(operand) & maskOf(to))
      return false;
    if (mnemonic === 'pshs') return operand.registers?.join() === to && dead(Z, 1) && [2, [on('pshs', from)]];
    return (mnemonic === `st${to}` || mnemonic === `cmp${to}`) && [2, [op(mnemonic.slice(0, -1) + from, operand)]];
  },
  function foldAnAddress({ at: [first, second], dead }) {
    const [address, use] = [first.operand, second.operand];
    if (
      first.mnemonic !== 'leax' ||
      !address ||
      !use ||
      !usesUp(second, 'x', dead(X, 1)) ||
      !dead(Z, 0) ||
      address.indirect ||
      address.step ||
      use.step
    )
      return false;
    if (sameOperand(use, indexed('x'))) return [2, [op(second.mnemonic, address)]];
    if (sameOperand(address, indexed(address.base)) && address.base !== 's')
      return [2, [op(second.mnemonic, { ...use, base: address.base })]];
    return isPlain(address) && isPlain(use) && !use.symbol && [2, [op(second.mnemonic, shifted(address, use.offset))]];
  },
  function incrementBeforeStoring({ at: [first, second, third], dead }) {
    const { size, register, access } = effectsOf(third);
    const steps =
      first.mnemonic === 'leax' &&
      sameOperand(first.operand, indexed('x', size)) &&
      sameOperand(third.operand, indexed('x', -size));
    const isVariable = second.mnemonic === 'stx' && second.operand && !(addressRegisters(second.operand) & (X | D));
    return (
      steps &&
      isVariable &&
      !(second.volatile && third.volatile) &&
      register !== 'x' &&
      access !== 'address' &&
      dead(FLAGS, 2) && [3, [op(third.mnemonic, { ...indexed('x'), step: size }), second]]
    );
  },
  function incrementAfterUse({ at: [first, second], dead }) {
    const { size, register, access } = effectsOf(first);
    const base = first.operand?.base;
    const steps =
      second.mnemonic === `lea${base}` &&
      sameOperand(first.operand, indexed(base)) &&
      sameOperand(second.operand, indexed(base, size));
    const keepsFlags = base === 'u' || dead(Z, 1);
    return (
      steps &&
      base !== 's' &&
      register !== base &&
      access !== 'address' &&
      keepsFlags && [2, [op(first.mnemonic, { ...indexed(base), step: size })]]
    );
  },
  function joinPushes({ at: [first, second] }) {
    if (first.mnemonic !== 'pshs' || second.mnemonic !== 'pshs') return false;
    const registers = [...(second.operand?.registers ?? []), ...(first.operand?.registers ?? [])];
    const ranks = registers.map((name) => STACKING_ORDER.indexOf(name));
    const isInOrder =
      ranks.every((rank, index) => rank > (ranks[index - 1] ?? -1)) && !(registers.includes('d') && ranks[0] < 2);
    return isInOrder && [2, [on('pshs', ...registers)]];
  },
  function joinStackMoves({ at: [first, second] }) {
    const offset = (first.operand?.offset ?? 0) + (second.operand?.offset ?? 0);
    return isStackMove(first) && isStackMove(second) && [2, offset === 0 ? [] : [op('leas', indexed('s', offset))]];
  },
];

const inMemory = (operand: Operand | undefined): operand is Operand =>
  operand !== undefined && isPlain(operand) && operand.mode !== 'immediate';

/** These lose track of what the registers hold, so they wait until that has been used. */
export const LATE_RULES: Rule[] = [
  function changeInMemory({ at: [first, second, third], dead }) {
    const isUnary = /^(inc|dec|neg|com|asl|asr|lsr)b$/.test(second.mnemonic);
    const isUpdate =
      first.mnemonic === 'ldb' &&
      third.mnemonic === 'stb' &&
      inMemory(first.operand) &&
      sameOperand(first.operand, third.operand);
    return isUnary && isUpdate && dead(B | V, 2) && [3, [op(second.mnemonic.slice(0, -1), first.operand)]];
  },
  function shiftInMemory({ at: [first, second, third, fourth], dead }) {
    const { operand } = first;
    if (first.volatile || fourth.volatile) return false;
    if (
      first.mnemonic !== 'ldd' ||
      fourth.mnemonic !== 'std' ||
      !inMemory(operand) ||
      operand.symbol ||
      !sameOperand(operand, fourth.operand)
    )
      return false;
    const half = ({ mnemonic }: Instruction): Instruction =>
      op(mnemonic.slice(0, -1), shifted(operand, Number(mnemonic.endsWith('b'))));
    return (
      /^(aslb rola|[al]sra rorb)$/.test(`${second.mnemonic} ${third.mnemonic}`) &&
      dead(D | FLAGS, 3) && [4, [half(second), half(third)]]
    );
  },
  function countInX({ at: [first, second, third, fourth], dead }) {
    const step =
      second.mnemonic === 'addd' && second.operand?.mode === 'immediate' && !second.operand.symbol
        ? second.operand.offset
        : Infinity;
    if (first.mnemonic !== 'ldd' || third.mnemonic !== 'std' || Math.abs(step) > 15 || !dead(X | C, 2)) return false;
    if (!third.operand || addressRegisters(third.operand) & (X | D) || first.operand?.step) return false;
    const code = [op('ldx', first.operand), op('leax', indexed('x', step)), op('stx', third.operand)];
    const compares = fourth.mnemonic === 'cmpd' && fourth.operand && !(addressRegisters(fourth.operand) & D);
    return dead(D, 2) ? [3, code] : compares && dead(D, 3) && [4, [...code, op('cmpx', fourth.operand)]];
  },
  function goIndirect({ at: [first, second], dead }) {
    const { operand } = first;
    const fits =
      operand && !operand.indirect && !operand.step && (operand.mode === 'indexed' || operand.mode === 'extended');
    const isUsedUp = usesUp(second, 'x', dead(X, 1)) || second.mnemonic === 'jsr';
    return (
      first.mnemonic === 'ldx' &&
      fits &&
      sameOperand(second.operand, indexed('x')) &&
      isUsedUp &&
      second.mnemonic[1] !== 'e' &&
      dead(FLAGS & ~C, 0) && [2, [{ ...second, operand: { ...operand, indirect: true } }]]
    );
  },
  function popAndTest({ at: [first, second], dead }) {
    return (
      isStackMove(first) &&
      first.operand?.offset === 2 &&
      isTest(second, 'd') &&
      dead(C, 1) && [2, [op('std', popped(2))]]
    );
  },
  function shorterTest({ at: [first], dead }) {
    const register = first.mnemonic.slice(3);
    if (first.mnemonic === 'cmpb') return isTest(first, 'b') && dead(C, 0) && [1, [op('tstb')]];
    if (!/^[dxuy]$/.test(register) || !isTest(first, register))
      return first.mnemonic === 'cmpd' && dead(D, 0) && [1, [op('subd', first.operand)]];
    if (register === 'd' && dead(Z | C, 0)) return [1, [op('tsta')]];
    if (/[xy]/.test(register) && dead(FLAGS & ~Z, 0))
      return [1, [op(`lea${register}`, indexed(register as Operand['base']))]];
    // A store below the stack changes nothing but the flags.
    if (dead(C, 0) && (register === 'u' || (register === 'd' && !first.hot)))
      return [1, [op(`st${register}`, indexed('s', -2))]];
    return register === 'd' && [1, [op('subd', ZERO)]];
  },
  function clear({ at: [{ mnemonic, operand }], dead }) {
    return (
      /^ld[abd]$/.test(mnemonic) &&
      sameOperand(operand, ZERO) &&
      dead(C, 0) && [1, [...mnemonic.slice(2).replace('d', 'ab')].map((half) => op(`clr${half}`))]
    );
  },
  function addAByte({ at: [first, second], dead }) {
    const adds = second.mnemonic === 'leax' && sameOperand(second.operand, { ...indexed('x'), accumulator: 'd' });
    return first.mnemonic === 'clra' && adds && dead(A | FLAGS, 1) && [2, [op('abx')]];
  },
];

/** Whether it does nothing that is wanted. A read of a byte behind a pointer may be meant for a device. */
function isDead(instruction: Instruction, live: number, slotBit: number): boolean {
  const { writes, access, size } = effectsOf(instruction);
  const { operand } = instruction;
  if (writes === 0 || writes & (live | S) || instruction.targets || instruction.volatile) return false;
  if (access === 'write' || access === 'modify')
    return !operand || (slotBit !== 0 && !operand.indirect && !(live & slotBit));
  return (
    access !== 'read' ||
    operand?.slot !== undefined ||
    (operand?.mode !== 'extended' && (size === 2 || operand?.symbol !== undefined))
  );
}

export function applyRules(code: Code, rules: readonly Rule[], liveness: Liveness): Code {
  const { after } = liveness;
  const padded = [...code, ...new Array<Instruction>(WINDOW).fill(NOTHING)];
  const result: Code = [];
  let start = 0;
  const dead = (mask: number, index: number): boolean => (after[start + index] & mask) === 0;
  while (start < code.length) {
    const first = code[start];
    let match: ReturnType<Rule> = isDead(first, after[start], liveness.bitOf(first)) && [1, []];
    const window = { at: padded.slice(start, start + WINDOW), dead };
    for (let index = 0; !match && index < rules.length; index++) match = rules[index](window);
    const [count, replacement] = match || [1, undefined];
    const { place, hot, depth } = first;
    const volatile = replacement && window.at.slice(0, count).some((instruction) => instruction.volatile);
    result.push(...(replacement?.map((instruction) => ({ ...instruction, place, hot, depth, volatile })) ?? [first]));
    start += count;
  }
  return result;
}
