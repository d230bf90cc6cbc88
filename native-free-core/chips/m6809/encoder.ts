// Makes postbytes (see postbytes.ts) from the names of registers and indexed modes, for the assemblers. Each function
// gives undefined where the chip has no such form.
import type { Processor } from './instructions';
import {
  FIRST_BYTE_REGISTER,
  INDEX_REGISTER_SHIFT,
  INDEX_REGISTERS,
  IndexForm,
  INDIRECT,
  LONG_FORM,
  REGISTERS_OF_6309,
  stackedRegisters,
  TRANSFER_REGISTERS,
  W_INDEXED,
} from './postbytes';

export type IndexFormName = keyof typeof IndexForm;

const SHORT_OFFSET_MASK = 0x1f;

export function indexedPostbyte(register: string, form: IndexFormName, indirect: boolean): number | undefined {
  if (register === 'w') {
    if (!(form in W_INDEXED)) return undefined;
    return W_INDEXED[form as keyof typeof W_INDEXED] + Number(indirect);
  }
  if (indirect && (form === 'increment' || form === 'decrement')) return undefined;
  // The chip ignores the register's code in a form that is relative to PC.
  const code = register === 'pc' ? 0 : INDEX_REGISTERS.indexOf(register);
  return LONG_FORM | (code << INDEX_REGISTER_SHIFT) | (indirect ? INDIRECT : 0) | IndexForm[form];
}

/** The offset is from -16 to 15, and is held in the postbyte itself. */
export function shortOffsetPostbyte(register: string, offset: number): number {
  return (INDEX_REGISTERS.indexOf(register) << INDEX_REGISTER_SHIFT) | (offset & SHORT_OFFSET_MASK);
}

/** Gives a register's code in TFR, EXG and their like. */
export function transferCode(register: string, processor: Processor): number | undefined {
  const code = TRANSFER_REGISTERS.indexOf(register);
  return code < 0 || (processor === '6809' && REGISTERS_OF_6309.has(register)) ? undefined : code;
}

/** Tells whether the registers with these two codes are equally wide. */
export function sameSize(first: number, second: number): boolean {
  const isWord = (code: number): boolean => code < FIRST_BYTE_REGISTER;
  return isWord(first) === isWord(second);
}

const STACK_BITS = new Map(
  ['s', 'u'].flatMap((stack) => stackedRegisters(stack).map((register, bit) => [register, 1 << bit] as const)),
);

/** Gives a register's bits in a push or pull. D has those of A and B. S and U share one, whichever stack is meant. */
export function stackBits(register: string): number | undefined {
  if (register === 'd') return (STACK_BITS.get('a') ?? 0) | (STACK_BITS.get('b') ?? 0);
  return STACK_BITS.get(register);
}
