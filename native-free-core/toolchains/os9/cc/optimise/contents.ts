// Removes redundant loads and tests, by following what each register holds:
//
//   std n,s                    std n,s
//   ldd n,s            =>      beq done
//   cmpd #0
//   beq done
//
// This is a forward data-flow analysis. A fact says that a register holds some operand's value or address. Loads and
// stores add facts, a write to a register or to memory kills those that it may falsify, and at a label only the facts
// that are true on every path into it remain.
import { addressRegisters, effectsOf, FLAGS, maskOf, N, S, V, Z, type Effects } from '../code/effects';
import {
  fallsThrough,
  immediate,
  indexed,
  isCall,
  isOffsettable,
  labelOf,
  registerOp,
  op,
  sameOperand,
  shifted,
  sizeOf,
  targetsOf,
  type Code,
  type Instruction,
  type Operand,
  type Register,
} from '../code/instruction';
import type { Storage } from '../ir/ir';
import type { Liveness } from './liveness';

/** A fact says that `register` holds the value of `operand`, or with `isAddress` its address. */
interface Fact {
  register: Register;
  operand: Operand;
  isAddress: boolean;
}
type Facts = readonly Fact[];

/** The flags in `describes` stand as a comparison of `register` with zero would leave them. */
type KnownFlags = Pick<Effects, 'register' | 'describes'>;
const NO_FLAGS: KnownFlags = { describes: 0 };

/** Only the newest facts are kept, so that a long function takes no more time for each instruction. */
const MAX_FACTS = 12;
const bytesIn = (register: Register): number => (register === 'a' || register === 'b' ? 1 : 2);
const isInMemory = ({ operand, isAddress }: Fact): boolean => !isAddress && operand.mode !== 'immediate';
const isNamed = ({ slot, symbol }: Operand): boolean => slot !== undefined || symbol !== undefined;
const sameSource = (left: Fact, right: Fact): boolean =>
  left.isAddress === right.isAddress && sameOperand(left.operand, right.operand);

/** Whether a fact about D implies a fact about A, its high half, or about B, its low half. */
function impliesHalf({ register, operand, isAddress }: Fact, half: Fact): boolean {
  if (register !== 'd' || isAddress) return false;
  const isLow = half.register === 'b';
  if (operand.mode !== 'immediate') return sameOperand(shifted(operand, isLow ? 1 : 0), half.operand);
  if (operand.symbol || half.operand.mode !== 'immediate') return false;
  const byte = isLow ? operand.offset : operand.offset >> 8;
  return (byte & 0xff) === (half.operand.offset & 0xff);
}

function knows(facts: Facts, fact: Fact): boolean {
  if (facts.some((known) => known.register === fact.register && sameSource(known, fact))) return true;
  return bytesIn(fact.register) === 1 && !fact.isAddress && facts.some((known) => impliesHalf(known, fact));
}

function isZeroTest({ mnemonic, operand }: Instruction): boolean {
  return /^(tst[ab]|cmp.)$/.test(mnemonic) && (!operand || sameOperand(operand, immediate(0)));
}

/** Returns what is known of the flags after an instruction, given what was known before it. */
function flagsAfter(instruction: Instruction, before: KnownFlags): KnownFlags {
  const effects = effectsOf(instruction);
  // Unlike cmp, tst leaves the carry alone.
  if (isZeroTest(instruction))
    return { register: effects.register, describes: instruction.operand ? FLAGS : N | Z | V };
  if (effects.writes & FLAGS) return effects;
  return instruction.mnemonic === 'label' || effects.writes & maskOf(before.register) ? NO_FLAGS : before;
}

/**
 * Whether an instruction can be left out. `isKnown` says that its register already holds what it would load or store.
 */
function isRedundant(instruction: Instruction, isKnown: boolean, flags: KnownFlags, liveFlags: number): boolean {
  const { register, describes, writes } = effectsOf(instruction);
  const rightFlags = flags.register === register ? flags.describes : 0;
  const areFlagsRight = (liveFlags & ~rightFlags) === 0;
  if (isZeroTest(instruction)) return areFlagsRight;
  if (!isKnown) return false;
  return (writes & liveFlags) === 0 || (areFlagsRight && (liveFlags & ~describes) === 0);
}

/** Returns the source and the destination of a `tfr`, or of a copy such as `leax ,u`. */
function registersCopied({ mnemonic, operand }: Instruction, fact: Fact | undefined): readonly (string | undefined)[] {
  if (mnemonic === 'tfr') return operand?.registers ?? [];
  const isCopy = fact?.isAddress && sameOperand(fact.operand, indexed(fact.operand.base));
  return isCopy ? [fact.operand.base, fact.register] : [];
}

export class Contents {
  /** `slots` are the unaliased slots, which no pointer and no called function can change. */
  constructor(private readonly slots: ReadonlySet<Storage>) {}

  /** Returns the code without its redundant loads, stores and tests. */
  improve(code: Code, { after }: Liveness): Code {
    const atLabels = this.factsAtLabels(code);
    const result: Code = [];
    let facts: Facts = [];
    let flags = NO_FLAGS;
    code.forEach((instruction, index) => {
      if (instruction.mnemonic === 'label') facts = atLabels.get(labelOf(instruction)) ?? [];
      const liveFlags = after[index] & FLAGS;
      const fact = this.factFrom(instruction);
      if (!isRedundant(instruction, fact !== undefined && knows(facts, fact), flags, liveFlags)) {
        const better = (fact && this.asTransfer(instruction, fact, facts, liveFlags)) ?? instruction;
        result.push(better);
        flags = flagsAfter(better, flags);
      }
      facts = this.factsAfter(facts, instruction);
    });
    return result;
  }

  /** Turns a load into a copy from a register that has the value. That is no longer, and may leave a slot unused. */
  private asTransfer(instruction: Instruction, fact: Fact, facts: Facts, liveFlags: number): Instruction | undefined {
    const { register, operand } = fact;
    const isWordLoad = instruction.mnemonic.startsWith('l') && bytesIn(register) === 2;
    if (!isWordLoad || effectsOf(instruction).writes & liveFlags) return undefined;
    if (fact.isAddress && sizeOf(instruction) <= 2) return undefined;
    const holder = facts.find((known) => bytesIn(known.register) === 2 && sameSource(known, fact))?.register;
    if (!holder || holder === register) return undefined;
    const { place, hot } = instruction;
    // Between index registers lea is faster than tfr, but it may change the zero flag.
    if (holder !== 'd' && register !== 'd' && !(liveFlags & Z))
      return { ...op(`lea${register}`, indexed(holder as Operand['base'])), place, hot };
    return operand.mode === 'immediate' ? undefined : { ...registerOp('tfr', holder, register), place, hot };
  }

  /** Finds the facts that hold at each label on every path to it. */
  private factsAtLabels(code: Code): Map<string, Facts> {
    const atLabels = new Map<string, Facts>();
    let changed = true;
    while (changed) changed = this.propagate(code, atLabels);
    return atLabels;
  }

  /** Makes one pass over the code. Returns whether a backward branch took facts from a label that the pass had left. */
  private propagate(code: Code, atLabels: Map<string, Facts>): boolean {
    let changed = false;
    const passed = new Set<string>();
    const arrive = (name: string, facts: Facts): void => {
      const isLoop = passed.has(name);
      const before = atLabels.get(name);
      // A loop may be waiting for a signal handler to change a variable.
      const kept = facts.filter((fact) => !isLoop || !isInMemory(fact) || this.isUnaliased(fact.operand));
      const common = before?.filter((fact) => knows(kept, fact)) ?? kept;
      if (isLoop && common.length !== before?.length) changed = true;
      atLabels.set(name, common);
    };
    // The facts are undefined in code that no path has reached yet.
    let facts: Facts | undefined = [];
    for (const instruction of code) {
      if (instruction.mnemonic === 'label') {
        if (facts) arrive(labelOf(instruction), facts);
        passed.add(labelOf(instruction));
        facts = atLabels.get(labelOf(instruction));
      }
      if (instruction.mnemonic === 'raw') facts = [];
      if (!facts) continue;
      facts = this.factsAfter(facts, instruction);
      for (const target of targetsOf(instruction)) arrive(target, facts);
      if (!fallsThrough(instruction)) facts = undefined;
    }
    return changed;
  }

  private isUnaliased({ slot }: Operand): boolean {
    return slot !== undefined && this.slots.has(slot);
  }

  /** Returns the fact that a load, a store or a transfer makes true. */
  private factFrom(instruction: Instruction): Fact | undefined {
    const { mnemonic, operand } = instruction;
    const { register, size } = effectsOf(instruction);
    if (mnemonic === 'clra' || mnemonic === 'clrb')
      return { register: mnemonic[3] as Register, operand: immediate(0), isAddress: false };
    const [from, to] = mnemonic === 'tfr' ? (operand?.registers ?? []) : [];
    if (/^[xuy]$/.test(from) && to === 'd')
      return { register: to, operand: indexed(from as Operand['base']), isAddress: true };
    if (
      !register ||
      !operand ||
      !/^(ld|st|lea)/.test(mnemonic) ||
      !isOffsettable(operand) ||
      addressRegisters(operand) & S
    )
      return undefined;
    const fact = { register, operand, isAddress: mnemonic.startsWith('lea') };
    if (!isInMemory(fact)) return fact;
    if (instruction.volatile) return undefined;
    if (this.isUnaliased(operand)) return fact;
    // A byte behind a pointer, or anything at a fixed address, may be a device's register.
    const mayBeDevice = operand.mode === 'extended' || (!isNamed(operand) && size !== 2);
    return mayBeDevice ? undefined : fact;
  }

  /** Kills the facts that an instruction may falsify, and adds those that it makes true. */
  private factsAfter(facts: Facts, instruction: Instruction): Facts {
    const { operand } = instruction;
    const { writes, access, size } = effectsOf(instruction);
    const fact = this.factFrom(instruction);
    if (fact && knows(facts, fact)) return facts;
    const stores = operand !== undefined && (access === 'write' || access === 'modify');
    if (!stores && (writes & ~FLAGS) === 0) return facts;

    const keepsItsAddress = (known: Fact): boolean => !(writes & addressRegisters(known.operand));
    const next = facts.filter((known) => {
      if (writes & maskOf(known.register) || !keepsItsAddress(known)) return false;
      if (!isInMemory(known)) return true;
      if (isCall(instruction)) return this.isUnaliased(known.operand);
      return !stores || !this.mayOverlap(known, operand, size);
    });
    if (fact && keepsItsAddress(fact)) next.push(fact);

    // A copy of a register holds whatever the original holds.
    const [from, to] = registersCopied(instruction, fact);
    if (from && to && /^[dxuy]{2}$/.test(from + to)) {
      const inherited = next.filter(({ register }) => register === from);
      for (const known of inherited) next.push({ ...known, register: to as Register });
      if (from === 'd') next.push({ register: from, operand: indexed(to as Operand['base']), isAddress: true });
    }
    return next.slice(-MAX_FACTS);
  }

  /** Whether a store of `size` bytes may change the memory that a fact is about. */
  private mayOverlap({ operand: known, register }: Fact, stored: Operand, size: number): boolean {
    if (stored.indirect) return !this.isUnaliased(known);
    if (known.slot !== stored.slot || known.symbol !== stored.symbol) {
      const areDistinct = this.isUnaliased(known) || this.isUnaliased(stored) || (isNamed(known) && isNamed(stored));
      return !areDistinct;
    }
    if (known.base !== stored.base || known.mode !== stored.mode || !isOffsettable(stored)) return true;
    return known.offset < stored.offset + size && stored.offset < known.offset + bytesIn(register);
  }
}
