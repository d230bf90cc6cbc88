// The 900 series' 18-bit word: a modifier bit, four bits of function and thirteen of address.

export const WORD_BITS = 18;
export const WORD_MASK = (1 << WORD_BITS) - 1;
export const SIGN = 1 << (WORD_BITS - 1);
export const MODIFIER = SIGN;
/** The words of one module of store, which is all that an address can name. */
export const MODULE = 8192;
export const ADDRESS_MASK = MODULE - 1;
export const MAX_WORDS = 8 * MODULE;

export const Fn = {
  loadB: 0,
  add: 1,
  negateAndAdd: 2,
  storeQ: 3,
  load: 4,
  store: 5,
  collate: 6,
  jumpIfZero: 7,
  jump: 8,
  jumpIfNegative: 9,
  count: 10,
  storeS: 11,
  multiply: 12,
  divide: 13,
  shift: 14,
  transput: 15,
} as const;

export const order = (fn: number, address: number, modified = false): number =>
  (modified ? MODIFIER : 0) | (fn * MODULE) | (address & ADDRESS_MASK);
export const functionOf = (word: number): number => (word >> 13) & 15;
export const signed = (word: number): number => (word << (32 - WORD_BITS)) >> (32 - WORD_BITS);
export const octal = (word: number): string => word.toString(8).padStart(6, '0');

/** As SIR would take it. */
export function orderText(word: number, name: (address: number) => string | undefined = () => undefined): string {
  const [fn, address] = [functionOf(word), word & ADDRESS_MASK];
  const isModified = (word & MODIFIER) !== 0;
  return `${`${isModified ? '/' : ''}${fn}`.padStart(3)} ${(fn < Fn.shift && !isModified ? name(address) : undefined) ?? address}`;
}
