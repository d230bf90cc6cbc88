// Follows what each register holds, to drop the loads and tests that would change nothing.
import { addressRegisters, effectsOf, FLAGS, MASK, N, S, V, Z, type Effects } from '../code/effects';
import {
  fallsThrough,
  immediate,
  indexed,
  isCall,
  isPlain,
  labelOf,
  on,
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

/** `register` holds the content of `operand`, or its address. */
interface Fact {
  register: Register;
  operand: Operand;
  isAddress: boolean;
}
type Facts = readonly Fact[];

const MOST_FACTS = 12;
const maskOf = (register: Register): number => MASK[register] ?? 0;
const bytesIn = (register: Register): number => (register === 'a' || register === 'b' ? 1 : 2);
const isInMemory = ({ operand, isAddress }: Fact): boolean => !isAddress && operand.mode !== 'immediate';
const sameSource = (left: Fact, right: Fact): boolean =>
  left.isAddress === right.isAddress && sameOperand(left.operand, right.operand);

function knows(facts: Facts, fact: Fact): boolean {
  if (facts.some((known) => known.register === fact.register && sameSource(known, fact))) return true;
  if (bytesIn(fact.register) === 2 || fact.isAddress) return false;
  return facts.some(({ register, operand, isAddress }) => {
    if (register !== 'd' || isAddress || (operand.mode === 'immediate' && operand.symbol)) return false;
    const isLow = fact.register === 'b';
    if (operand.mode !== 'immediate') return sameOperand(shifted(operand, Number(isLow)), fact.operand);
    return (
      fact.operand.mode === 'immediate' && (((operand.offset >> (isLow ? 0 : 8)) ^ fact.operand.offset) & 0xff) === 0
    );
  });
}

export class Contents {
  constructor(private readonly slots: ReadonlySet<Storage>) {}

  /** Returns the code with what is needless left out. */
  improve(code: Code, { after }: Liveness): Code {
    const atLabels = this.solve(code);
    const result: Code = [];
    let facts: Facts = [];
    /** The flags that now describe a register as a comparison with zero would. */
    let flags: Pick<Effects, 'register' | 'describes'> = { describes: 0 };
    code.forEach((instruction, index) => {
      if (instruction.mnemonic === 'label') facts = atLabels.get(labelOf(instruction)) ?? [];
      const { register, describes } = effectsOf(instruction);
      const wanted = after[index] & FLAGS;
      const areSet = (wanted & ~(flags.register === register ? flags.describes : 0)) === 0;
      const fact = this.factFrom(instruction);
      const isTest =
        /^(tst[ab]|cmp.)$/.test(instruction.mnemonic) &&
        (!instruction.operand || sameOperand(instruction.operand, immediate(0)));
      const writesFlags = (effectsOf(instruction).writes & wanted) !== 0;
      const isNeedless = isTest
        ? areSet
        : fact && knows(facts, fact) && (!writesFlags || (areSet && (wanted & ~describes) === 0));
      if (!isNeedless) {
        const better = (fact && !writesFlags && this.copy(instruction, fact, facts, wanted)) || instruction;
        result.push(better);
        const effects = effectsOf(better);
        if (isTest) flags = { register, describes: better.operand ? FLAGS : N | Z | V };
        else if (effects.writes & FLAGS) flags = effects;
        else if (better.mnemonic === 'label' || (flags.register && effects.writes & maskOf(flags.register)))
          flags = { describes: 0 };
      }
      facts = this.step(facts, instruction);
    });
    return result;
  }

  /** A load from another register, where that is no longer and frees the slot or saves time. */
  private copy(instruction: Instruction, fact: Fact, facts: Facts, wantedFlags: number): Instruction | undefined {
    const { register, operand } = fact;
    if (!/^l/.test(instruction.mnemonic) || bytesIn(register) === 1 || (fact.isAddress && sizeOf(instruction) <= 2))
      return undefined;
    const holder = facts.find((known) => bytesIn(known.register) === 2 && sameSource(known, fact))?.register;
    if (!holder || holder === register) return undefined;
    const { place, hot } = instruction;
    if (holder !== 'd' && register !== 'd' && !(wantedFlags & Z))
      return { ...op(`lea${register}`, indexed(holder as Operand['base'])), place, hot };
    return operand.mode === 'immediate' ? undefined : { ...on('tfr', holder, register), place, hot };
  }

  /** What is known at each label, whichever way it is reached. */
  private solve(code: Code): Map<string, Facts> {
    const atLabels = new Map<string, Facts>();
    for (let changed = true; changed;) {
      changed = false;
      const passed = new Set<string>();
      const arrive = (name: string, facts: Facts): void => {
        const isLoop = passed.has(name);
        const before = atLabels.get(name);
        // A loop may be waiting for a signal handler to change a variable.
        const kept = facts.filter((fact) => !isLoop || !isInMemory(fact) || this.isPrivate(fact.operand));
        const common = before?.filter((fact) => knows(kept, fact)) ?? kept;
        changed ||= isLoop && common.length !== before?.length;
        atLabels.set(name, common);
      };
      let facts: Facts | undefined = [];
      for (const instruction of code) {
        if (instruction.mnemonic === 'label') {
          if (facts) arrive(labelOf(instruction), facts);
          passed.add(labelOf(instruction));
          facts = atLabels.get(labelOf(instruction));
        }
        if (instruction.mnemonic === 'raw') facts = [];
        if (!facts) continue;
        facts = this.step(facts, instruction);
        for (const target of targetsOf(instruction)) arrive(target, facts);
        if (!fallsThrough(instruction)) facts = undefined;
      }
    }
    return atLabels;
  }

  private isPrivate({ slot }: Operand): boolean {
    return slot !== undefined && this.slots.has(slot);
  }

  /** What is true after a load, a store or a transfer. */
  private factFrom(instruction: Instruction): Fact | undefined {
    const { mnemonic, operand } = instruction;
    const { register, size } = effectsOf(instruction);
    if (mnemonic === 'clra' || mnemonic === 'clrb')
      return { register: mnemonic[3] as Register, operand: immediate(0), isAddress: false };
    const [from, to] = mnemonic === 'tfr' ? (operand?.registers ?? []) : [];
    if (/^[xuy]$/.test(from) && to === 'd')
      return { register: to, operand: indexed(from as Operand['base']), isAddress: true };
    if (!register || !operand || !/^(ld|st|lea)/.test(mnemonic) || !isPlain(operand) || addressRegisters(operand) & S)
      return undefined;
    const fact = { register, operand, isAddress: mnemonic.startsWith('lea') };
    if (!isInMemory(fact)) return fact;
    if (instruction.volatile) return undefined;
    if (this.isPrivate(operand)) return fact;
    // A byte behind a pointer, or anything at a fixed address, may be a device.
    const isVariable = operand.slot !== undefined || operand.symbol !== undefined;
    return operand.mode !== 'extended' && (isVariable || size === 2) ? fact : undefined;
  }

  private step(facts: Facts, instruction: Instruction): Facts {
    const { mnemonic, operand } = instruction;
    const { writes, access, size } = effectsOf(instruction);
    const fact = this.factFrom(instruction);
    if (fact && knows(facts, fact)) return facts;
    const stores = operand !== undefined && (access === 'write' || access === 'modify');
    if (!stores && (writes & ~FLAGS) === 0) return facts;
    const survives = (known: Fact): boolean => !(writes & addressRegisters(known.operand));
    const next = facts.filter((known) => {
      if (writes & maskOf(known.register) || !survives(known)) return false;
      if (!isInMemory(known)) return true;
      return isCall(instruction) ? this.isPrivate(known.operand) : !stores || !this.overlap(known, operand, size);
    });
    if (fact && survives(fact)) next.push(fact);

    // A copy of a register holds whatever that did.
    const isCopy = fact?.isAddress && sameOperand(fact.operand, indexed(fact.operand.base));
    const [from, to] =
      mnemonic === 'tfr' ? (operand?.registers ?? []) : isCopy ? [fact.operand.base, fact.register] : [];
    if (from && to && /^[dxuy]{2}$/.test(from + to)) {
      next.push(
        ...next.filter(({ register }) => register === from).map((known) => ({ ...known, register: to as Register })),
      );
      if (from === 'd') next.push({ register: from, operand: indexed(to as Operand['base']), isAddress: true });
    }
    return next.slice(-MOST_FACTS);
  }

  private overlap({ operand: known, register }: Fact, stored: Operand, size: number): boolean {
    if (stored.indirect) return !this.isPrivate(known);
    const isNamed = ({ slot, symbol }: Operand): boolean => slot !== undefined || symbol !== undefined;
    const isSameObject = known.slot === stored.slot && known.symbol === stored.symbol;
    if (this.isPrivate(known) || this.isPrivate(stored) || (isNamed(known) && isNamed(stored))) {
      if (!isSameObject) return false;
    }
    if (!isSameObject || known.base !== stored.base || known.mode !== stored.mode || !isPlain(stored)) return true;
    return known.offset < stored.offset + size && stored.offset < known.offset + bytesIn(register);
  }
}
