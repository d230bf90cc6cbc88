// The 18-bit word of the Elliott 900 series, for the assembler and the emulator. As a number, a word is in two's
// complement. As an instruction, which Elliott's manuals call an order, it has three fields (bits count from 1):
//
//   bits      18       17-14      13-1
//        | modifier | function | address |
//
// The function is the opcode. With the modifier set, the index register B is added to the address. The other registers
// are the accumulator A, its extension Q, and the program counter S. The manuals call memory the store.

export const WORD_BITS = 18;
export const WORD_MASK = (1 << WORD_BITS) - 1;
export const SIGN = 1 << (WORD_BITS - 1);
export const MODIFIER = SIGN;
/** The store comes in modules of this many words. An instruction needs B to reach outside its own module. */
export const MODULE = 8192;
export const ADDRESS_MASK = MODULE - 1;
const MAX_MODULES = 8;
export const MAX_WORDS = MAX_MODULES * MODULE;

const FUNCTION_SHIFT = 13;
const FUNCTION_MASK = 15;

/** The sixteen functions. To collate is to AND, to count is to add one to a word, and transput is input and output. */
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

/** Encodes an instruction. */
export function order(fn: number, address: number, modified = false): number {
  return (modified ? MODIFIER : 0) | (fn << FUNCTION_SHIFT) | (address & ADDRESS_MASK);
}

export const functionOf = (word: number): number => (word >> FUNCTION_SHIFT) & FUNCTION_MASK;
/** Reads the low 18 bits as a number in two's complement. */
export const signed = (word: number): number => (word << (32 - WORD_BITS)) >> (32 - WORD_BITS);
export const octal = (word: number): string => word.toString(8).padStart(6, '0');

/** Disassembles an instruction into SIR, such as `/4 100`. `nameOf` may give a label to show in place of an address. */
export function orderText(word: number, nameOf: (address: number) => string | undefined = () => undefined): string {
  const fn = functionOf(word);
  const address = word & ADDRESS_MASK;
  const isModified = (word & MODIFIER) !== 0;
  // The address field of a shift is a count, that of a transput is a device, and a modified one is only an offset.
  const label = fn < Fn.shift && !isModified ? nameOf(address) : undefined;
  const operation = isModified ? `/${fn}` : String(fn);
  return `${operation.padStart(3)} ${label ?? address}`;
}
