// The cycles that an instruction takes beyond those in the instruction table: for indexing, stacking and branching.
import { decode } from './disassembler';
import { opcodeLength, type Timing } from './instructions';
import { decodePostbyte, isByteRegister, stackedRegisters, type IndexedMode } from './postbytes';

type FormCycles = [cycles: number, nativeCycles: number];

const FORM_CYCLES: Record<IndexedMode['form'], FormCycles> = {
  noOffset: [0, 0],
  increment: [2, 1],
  incrementTwice: [3, 2],
  decrement: [2, 1],
  decrementTwice: [3, 2],
  a: [1, 1],
  b: [1, 1],
  d: [4, 2],
  e: [1, 1],
  f: [1, 1],
  w: [1, 1],
  offset5: [1, 1],
  offset8: [1, 1],
  offset16: [4, 3],
  relative8: [1, 1],
  relative16: [5, 3],
  extended: [2, 1],
};

/** These forms are quicker with the 6309's W as the index register than with any other. */
const FORM_CYCLES_ON_W: Partial<typeof FORM_CYCLES> = {
  offset16: [2, 2],
  incrementTwice: [1, 1],
  decrementTwice: [1, 1],
};

const INDIRECTION_CYCLES = 3;

/** What a long conditional branch adds when it is taken. */
export const TAKEN_LONG_BRANCH: Timing = { cycles: 1, nativeCycles: 0 };

export function indexingTime({ form, register, isIndirect }: IndexedMode): Timing {
  const onW = register === 'w' ? FORM_CYCLES_ON_W[form] : undefined;
  const [cycles, nativeCycles] = onW ?? FORM_CYCLES[form];
  const indirection = isIndirect ? INDIRECTION_CYCLES : 0;
  return { cycles: cycles + indirection, nativeCycles: nativeCycles + indirection };
}

/** Pushing or pulling takes a cycle for each byte. */
export const stackingCycles = (register: string): number => (isByteRegister(register) ? 1 : 2);

/**
 * Gives the cycles for a listing: those of a 6809, or of a 6309 in emulation mode, without any that depend on the data.
 * The result is undefined unless the bytes are exactly one instruction.
 */
export function cyclesOf(bytes: Uint8Array): number | undefined {
  const decoded = decode(bytes, 0, '6309');
  if (decoded?.length !== bytes.length) return undefined;
  const { instruction } = decoded;
  const postbyte = bytes[opcodeLength(instruction) + (instruction.masked ? 1 : 0)];

  let { cycles } = instruction;
  const indexedMode = instruction.mode === 'indexed' ? decodePostbyte(postbyte, '6309') : undefined;
  if (indexedMode) cycles += indexingTime(indexedMode).cycles;
  if (instruction.mode === 'registerList') {
    const listed = stackedRegisters('s').filter((_, bit) => postbyte & (1 << bit));
    for (const register of listed) cycles += stackingCycles(register);
  }
  return cycles;
}
