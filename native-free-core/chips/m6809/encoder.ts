// Registers and indexed modes into postbytes. Undefined means that the chip has no such form.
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
  if (register === 'w')
    return form in W_INDEXED ? W_INDEXED[form as keyof typeof W_INDEXED] + Number(indirect) : undefined;
  if (indirect && (form === 'increment' || form === 'decrement')) return undefined;
  const code = register === 'pc' ? 0 : INDEX_REGISTERS.indexOf(register);
  return LONG_FORM | (code << INDEX_REGISTER_SHIFT) | (indirect ? INDIRECT : 0) | IndexForm[form];
}

export function shortOffsetPostbyte(register: string, offset: number): number {
  return (INDEX_REGISTERS.indexOf(register) << INDEX_REGISTER_SHIFT) | (offset & SHORT_OFFSET_MASK);
}

export function transferCode(register: string, processor: Processor): number | undefined {
  const code = TRANSFER_REGISTERS.indexOf(register);
  return code < 0 || (processor === '6809' && REGISTERS_OF_6309.has(register)) ? undefined : code;
}

export function sameSize(first: number, second: number): boolean {
  return first < FIRST_BYTE_REGISTER === second < FIRST_BYTE_REGISTER;
}

const STACK_BITS = new Map(
  ['s', 'u'].flatMap((stack) => stackedRegisters(stack).map((register, bit) => [register, 1 << bit] as const)),
);

/** `s` and `u` share a bit, whichever stack is meant. */
export function stackBits(register: string): number | undefined {
  return register === 'd' ? (STACK_BITS.get('a') ?? 0) | (STACK_BITS.get('b') ?? 0) : STACK_BITS.get(register);
}
