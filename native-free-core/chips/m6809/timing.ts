// What a postbyte adds to an instruction's cycles, from the data sheet.
import { decode } from './disassembler';
import {
  EXTENDED_INDIRECT,
  FORM_MASK,
  IndexForm,
  INDIRECT,
  isByteRegister,
  LONG_FORM,
  stackedRegisters,
  W_INDEXED,
} from './postbytes';

export const FIVE_BIT_CYCLES = 1;
export const INDIRECT_CYCLES = 3;
const EXTENDED_INDIRECT_CYCLES = 5;

const FORM_CYCLES: Record<number, number> = {
  [IndexForm.noOffset]: 0,
  [IndexForm.increment]: 2,
  [IndexForm.incrementTwice]: 3,
  [IndexForm.decrement]: 2,
  [IndexForm.decrementTwice]: 3,
  [IndexForm.a]: 1,
  [IndexForm.b]: 1,
  [IndexForm.d]: 4,
  [IndexForm.e]: 1,
  [IndexForm.f]: 1,
  [IndexForm.w]: 1,
  [IndexForm.offset8]: 1,
  [IndexForm.offset16]: 4,
  [IndexForm.relative8]: 1,
  [IndexForm.relative16]: 5,
};

/** By the whole postbyte of a 6309 form that has W as its index register. */
const W_CYCLES = new Map<number, number>([
  [W_INDEXED.noOffset, 0],
  [W_INDEXED.offset16, 2],
  [W_INDEXED.incrementTwice, 1],
  [W_INDEXED.decrementTwice, 1],
]);

/** The postbyte must be one that the 6809 or the 6309 has. The 6309's times are those of its emulation mode. */
export function indexingCycles(postbyte: number): number {
  if (postbyte < LONG_FORM) return FIVE_BIT_CYCLES;
  if (postbyte === EXTENDED_INDIRECT) return EXTENDED_INDIRECT_CYCLES;
  if ((postbyte & INDIRECT) === 0) return W_CYCLES.get(postbyte) ?? FORM_CYCLES[postbyte & FORM_MASK];
  // An indirect form on W is one higher than its direct form.
  return INDIRECT_CYCLES + (W_CYCLES.get(postbyte - 1) ?? FORM_CYCLES[postbyte & FORM_MASK]);
}

export const stackingCycles = (register: string): number => (isByteRegister(register) ? 1 : 2);

/** The cycles of one instruction. A long branch may take one more. */
export function cyclesOf(bytes: Uint8Array): number | undefined {
  const decoded = decode(bytes, 0, '6309');
  if (decoded?.length !== bytes.length) return undefined;
  const { mode, cycles, opcode, masked } = decoded.instruction;
  const postbyte = bytes[opcode > 0xff || masked ? 2 : 1];
  if (mode === 'indexed') return cycles + indexingCycles(postbyte);
  if (mode !== 'registerList') return cycles;
  return stackedRegisters('s').reduce(
    (sum, register, bit) => sum + ((postbyte >> bit) & 1) * stackingCycles(register),
    cycles,
  );
}
