// What each instruction reads and writes, as masks of registers and flags.
import type { Code, Instruction, Operand, Register } from './instruction';

export const [A, B, X, U, Y, N, Z, V, C, S] = Array.from({ length: 10 }, (_, bit) => 1 << bit);
export const D = A | B;
export const FLAGS = N | Z | V | C;
export const EVERYTHING = 2 * S - 1;
export const MASK: Readonly<Record<string, number | undefined>> = {
  a: A,
  b: B,
  d: D,
  x: X,
  u: U,
  y: Y,
  s: S,
  cc: FLAGS,
};

export interface Effects {
  reads: number;
  writes: number;
  /** What it does with its operand, if that is in memory. */
  access?: 'read' | 'write' | 'modify' | 'address';
  /** Bytes of that. */
  size: number;
  /** The register that it works on. */
  register?: Register;
  /** The flags that then say what a comparison of that register with zero would. */
  describes: number;
}

const NZV = N | Z | V;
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
const FIXED: Record<string, Partial<Effects> | undefined> = {
  sex: { reads: B, writes: A | NZV, register: 'd', describes: N | Z },
  mul: { reads: D, writes: D | Z | C, register: 'd', describes: Z },
  abx: { reads: B | X, writes: X },
  table: { reads: D, writes: D | X | FLAGS },
  bsr: { reads: Y | S, writes: D | X | FLAGS | S },
  jsr: { reads: Y | S, writes: D | X | FLAGS | S, access: 'address' },
  return: { reads: S },
};

/** Undefined for a mnemonic that the optimiser knows nothing of. */
function effectsOfMnemonic(mnemonic: string): Partial<Effects> | undefined {
  const branch = BRANCH_FLAGS.find(([pattern]) => pattern.test(mnemonic));
  if (branch || FIXED[mnemonic]) return FIXED[mnemonic] ?? { reads: branch?.[1] };
  const [, verb, name] =
    /^(ld|st|lea|add|sub|adc|sbc|and|or|eor|cmp|bit|as[lr]|ls[lr]|ro[lr]|neg|com|inc|dec|clr|tst)([abdxyus]?)$/.exec(
      mnemonic,
    ) ?? [];
  if (verb === undefined) return undefined;
  const own = MASK[name] ?? 0;
  const common = {
    size: /[dxyus]/.test(name) ? 2 : 1,
    register: name === 's' ? undefined : ((name || undefined) as Register),
  };
  const carry = /adc|sbc|ro/.test(verb) ? C : 0;
  if (verb === 'lea')
    return { ...common, access: 'address', writes: own | (own & (X | Y) && Z), describes: own & (X | Y) && Z };
  if (verb === 'ld') return { ...common, access: 'read', writes: own | NZV, describes: NZV };
  if (verb === 'st') return { ...common, access: 'write', reads: own, writes: NZV, describes: NZV };
  if (verb === 'clr') return { ...common, access: 'write', writes: own | FLAGS, describes: FLAGS };
  if (verb === 'tst') return { ...common, access: 'read', reads: own, writes: NZV, describes: NZV };
  if (verb === 'cmp' || verb === 'bit')
    return { ...common, access: 'read', reads: own, writes: verb === 'cmp' ? FLAGS : NZV };
  if (/and|or$/.test(verb) && verb !== 'ror')
    return { ...common, access: 'read', reads: own, writes: own | NZV, describes: NZV };
  const flags = /inc|dec/.test(verb) ? NZV : /sr|ror/.test(verb) ? N | Z | C : FLAGS;
  return {
    ...common,
    access: /add|sub|adc|sbc/.test(verb) ? 'read' : 'modify',
    reads: own | carry,
    writes: own | flags,
    describes: N | Z,
  };
}

const known = new Map<string, Effects | undefined>();
const UNKNOWN: Effects = { reads: EVERYTHING, writes: EVERYTHING, size: 0, describes: 0 };

function baseEffects(mnemonic: string): Effects | undefined {
  if (!known.has(mnemonic)) {
    const found = effectsOfMnemonic(mnemonic);
    const { reads = 0, writes = 0, access, size = 0, register, describes = 0 } = found ?? {};
    known.set(mnemonic, found && { reads, writes, access, size, register, describes });
  }
  return known.get(mnemonic);
}

export const isUnderstood = (mnemonic: string): boolean => baseEffects(mnemonic) !== undefined;
const maskOf = (registers: readonly string[]): number => registers.reduce((mask, name) => mask | (MASK[name] ?? 0), 0);

/** The registers that its address is made from. A slot does not move with S. */
export function addressRegisters({ base, accumulator, slot }: Operand): number {
  return slot ? 0 : (MASK[base ?? ''] ?? 0) | (MASK[accumulator ?? ''] ?? 0);
}

const cache = new WeakMap<Instruction, Effects>();

export function effectsOf(instruction: Instruction): Effects {
  let effects = cache.get(instruction);
  if (!effects) cache.set(instruction, (effects = workOut(instruction)));
  return effects;
}

function workOut({ mnemonic, operand, passes = 0 }: Instruction): Effects {
  const base = baseEffects(mnemonic);
  if (!base) return UNKNOWN;
  const effects = { ...base, reads: base.reads | passes };
  const registers = operand?.registers ?? [];
  if (mnemonic === 'tfr') return { ...effects, reads: maskOf([registers[0]]), writes: maskOf([registers[1]]) };
  if (mnemonic === 'pshs') return { ...effects, reads: maskOf(registers) | S, writes: S };
  if (mnemonic === 'puls')
    return registers.includes('pc') ? UNKNOWN : { ...effects, reads: S, writes: maskOf(registers) | S };
  if (!operand || operand.mode === 'immediate' || operand.mode === 'label') return { ...effects, access: undefined };
  effects.reads |= addressRegisters(operand);
  if (operand.step) effects.writes |= addressRegisters(operand);
  return effects;
}

export const changes = (code: Code, mask: number): boolean =>
  code.some((instruction) => effectsOf(instruction).writes & mask);
