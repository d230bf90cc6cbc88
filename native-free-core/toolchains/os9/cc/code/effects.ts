// What each instruction reads and writes. The selector asks so as to order pieces of code, and the optimiser so as to
// know what it may drop or replace. A set of registers and condition flags is a bit mask, such as `D | X | Z`.
import type { Code, Instruction, Operand, Register } from './instruction';

export const A = 1 << 0;
export const B = 1 << 1;
export const X = 1 << 2;
export const U = 1 << 3;
export const Y = 1 << 4;
// The flags are negative, zero, overflow and carry.
export const N = 1 << 5;
export const Z = 1 << 6;
export const V = 1 << 7;
export const C = 1 << 8;
/** The stack pointer has the highest bit. Liveness analysis uses those above it for variables. */
export const S = 1 << 9;
export const D = A | B;
export const FLAGS = N | Z | V | C;
export const EVERYTHING = 2 * S - 1;
const MASK: Readonly<Record<string, number | undefined>> = { a: A, b: B, d: D, x: X, u: U, y: Y, s: S, cc: FLAGS };
export const maskOf = (register = ''): number => MASK[register] ?? 0;

export interface Effects {
  reads: number;
  writes: number;
  /** What the instruction does with an operand in memory. `address` means that it uses only the address. */
  access?: 'read' | 'write' | 'modify' | 'address';
  /** How many bytes of memory the access covers. */
  size: number;
  /** The register that the mnemonic names, as `ldx` names X. */
  register?: Register;
  /** The flags that are left just as a comparison of `register` with zero would leave them. */
  describes: number;
}

const NZV = N | Z | V;
/** The flags that each branch reads. The last row has the other instructions that read none and set none. */
const BRANCH_FLAGS: [RegExp, number][] = [
  [/^b(eq|ne)$/, Z],
  [/^b(mi|pl)$/, N],
  [/^b(lt|ge)$/, N | V],
  [/^b(gt|le)$/, NZV],
  [/^b(lo|hs|cs|cc)$/, C],
  [/^b(hi|ls)$/, C | Z],
  [/^bv[sc]$/, V],
  [/^(bra|label|tfr|pshs|puls)$/, 0],
];
/** The instructions that belong to no family. A called function needs Y, and may change D, X and the flags. */
const FIXED: Record<string, Partial<Effects> | undefined> = {
  sex: { reads: B, writes: A | NZV, register: 'd', describes: N | Z },
  mul: { reads: D, writes: D | Z | C, register: 'd', describes: Z },
  abx: { reads: B | X, writes: X },
  table: { reads: D, writes: D | X | FLAGS },
  bsr: { reads: Y | S, writes: D | X | FLAGS | S },
  jsr: { reads: Y | S, writes: D | X | FLAGS | S, access: 'address' },
  return: { reads: S },
};

/** Most mnemonics are a verb and a register, such as `ld` and `x`. Without the register, the verb works on memory. */
const VERB_AND_REGISTER =
  /^(ld|st|lea|add|sub|adc|sbc|and|or|eor|cmp|bit|as[lr]|ls[lr]|ro[lr]|neg|com|inc|dec|clr|tst)([abdxyus]?)$/;

/** `own` is the mask of the register that follows the verb. */
function effectsOfVerb(verb: string, own: number): Partial<Effects> {
  const carry = /adc|sbc|ro/.test(verb) ? C : 0;
  switch (verb) {
    case 'lea': {
      // Only leax and leay set a flag.
      const flags = own & (X | Y) ? Z : 0;
      return { access: 'address', writes: own | flags, describes: flags };
    }
    case 'ld':
      return { access: 'read', writes: own | NZV, describes: NZV };
    case 'st':
      return { access: 'write', reads: own, writes: NZV, describes: NZV };
    case 'clr':
      return { access: 'write', writes: own | FLAGS, describes: FLAGS };
    case 'tst':
      return { access: 'read', reads: own, writes: NZV, describes: NZV };
    case 'cmp':
      return { access: 'read', reads: own, writes: FLAGS };
    case 'bit':
      return { access: 'read', reads: own, writes: NZV };
    case 'and':
    case 'or':
    case 'eor':
      return { access: 'read', reads: own, writes: own | NZV, describes: NZV };
    case 'add':
    case 'sub':
    case 'adc':
    case 'sbc':
      return { access: 'read', reads: own | carry, writes: own | FLAGS, describes: N | Z };
    case 'inc':
    case 'dec':
      return { access: 'modify', reads: own, writes: own | NZV, describes: N | Z };
    case 'asr':
    case 'lsr':
    case 'ror':
      return { access: 'modify', reads: own | carry, writes: own | N | Z | C, describes: N | Z };
    default:
      return { access: 'modify', reads: own | carry, writes: own | FLAGS, describes: N | Z };
  }
}

/** Returns undefined for a mnemonic that the optimiser knows nothing of. */
function effectsOfMnemonic(mnemonic: string): Partial<Effects> | undefined {
  if (FIXED[mnemonic]) return FIXED[mnemonic];
  for (const [pattern, reads] of BRANCH_FLAGS) if (pattern.test(mnemonic)) return { reads };
  const [, verb, name] = VERB_AND_REGISTER.exec(mnemonic) ?? [];
  if (verb === undefined) return undefined;
  return {
    ...effectsOfVerb(verb, maskOf(name)),
    size: /[dxyus]/.test(name) ? 2 : 1,
    register: name === '' || name === 's' ? undefined : (name as Register),
  };
}

const known = new Map<string, Effects | undefined>();
/** An instruction that is not understood is taken to read and write everything, so nothing is moved across it. */
const UNKNOWN: Effects = { reads: EVERYTHING, writes: EVERYTHING, size: 0, describes: 0 };

/** Returns the effects that a mnemonic has whatever its operand. */
function baseEffects(mnemonic: string): Effects | undefined {
  if (!known.has(mnemonic)) {
    const found = effectsOfMnemonic(mnemonic);
    const { reads = 0, writes = 0, access, size = 0, register, describes = 0 } = found ?? {};
    known.set(mnemonic, found && { reads, writes, access, size, register, describes });
  }
  return known.get(mnemonic);
}

export const isUnderstood = (mnemonic: string): boolean => baseEffects(mnemonic) !== undefined;
const maskOfAll = (registers: readonly string[]): number => registers.reduce((mask, name) => mask | maskOf(name), 0);

/** Returns the registers that an operand's address is made from. A slot has none, as it stays put when S moves. */
export function addressRegisters({ base, accumulator, slot }: Operand): number {
  return slot ? 0 : maskOf(base) | maskOf(accumulator);
}

const cache = new WeakMap<Instruction, Effects>();

/** Returns an instruction's effects with those of its operand. Every pass asks, so the answers are cached. */
export function effectsOf(instruction: Instruction): Effects {
  const cached = cache.get(instruction);
  if (cached) return cached;
  const effects = computeEffects(instruction);
  cache.set(instruction, effects);
  return effects;
}

function computeEffects({ mnemonic, operand, passes = 0 }: Instruction): Effects {
  const base = baseEffects(mnemonic);
  if (!base) return UNKNOWN;
  const effects = { ...base, reads: base.reads | passes };
  const registers = operand?.registers ?? [];
  if (mnemonic === 'tfr') return { ...effects, reads: maskOf(registers[0]), writes: maskOf(registers[1]) };
  if (mnemonic === 'pshs') return { ...effects, reads: maskOfAll(registers) | S, writes: S };
  if (mnemonic === 'puls')
    return registers.includes('pc') ? UNKNOWN : { ...effects, reads: S, writes: maskOfAll(registers) | S };
  if (!operand || operand.mode === 'immediate' || operand.mode === 'label') return { ...effects, access: undefined };
  effects.reads |= addressRegisters(operand);
  if (operand.step) effects.writes |= addressRegisters(operand);
  return effects;
}

/** Whether any instruction of `code` writes a register in `mask`. */
export const changes = (code: Code, mask: number): boolean =>
  code.some((instruction) => effectsOf(instruction).writes & mask);
