// The second bytes of instructions: how registers and indexed modes are written in them.

/** By their code in tfr and exg. Codes below 8 are 16 bits wide. */
export const TRANSFER_REGISTERS = ['d', 'x', 'y', 'u', 's', 'pc', 'w', 'v', 'a', 'b', 'cc', 'dp', '0', '0', 'e', 'f'];
export const FIRST_BYTE_REGISTER = 8;
export const REGISTERS_OF_6309 = new Set(['w', 'v', '0', 'e', 'f']);

export const isByteRegister = (register: string): boolean => ['a', 'b', 'dp', 'cc'].includes(register);

/** By their bit in a push or pull, lowest first. A stack's own pointer cannot be named: its place is the other's. */
export function stackedRegisters(stack: string): string[] {
  return ['cc', 'a', 'b', 'dp', 'x', 'y', stack === 's' ? 'u' : 's', 'pc'];
}

/** By their code in bits 5 and 6 of an indexed postbyte. */
export const INDEX_REGISTERS = ['x', 'y', 'u', 's'];
export const INDEX_REGISTER_SHIFT = 5;
/** Clear in the form that holds a five-bit offset. */
export const LONG_FORM = 0x80;
export const INDIRECT = 0x10;
export const FORM_MASK = 0x0f;
export const EXTENDED_INDIRECT = 0x9f;

/** The low four bits of a long-form postbyte. Those for e, f and w are the 6309's. */
export const IndexForm = {
  increment: 0x0,
  incrementTwice: 0x1,
  decrement: 0x2,
  decrementTwice: 0x3,
  noOffset: 0x4,
  b: 0x5,
  a: 0x6,
  e: 0x7,
  offset8: 0x8,
  offset16: 0x9,
  f: 0xa,
  d: 0xb,
  relative8: 0xc,
  relative16: 0xd,
  w: 0xe,
} as const;

/** Whole postbytes for the 6309's W as the index register. Their indirect forms are one higher. */
export const W_INDEXED = { noOffset: 0x8f, offset16: 0xaf, incrementTwice: 0xcf, decrementTwice: 0xef } as const;

/** By their code in a 6309 bit transfer. */
export const BIT_REGISTERS = ['cc', 'a', 'b'];

/** What follows each register in the four opcodes of tfm. */
export const BLOCK_STEPS = [
  ['+', '+'],
  ['-', '-'],
  ['+', ''],
  ['', '+'],
];
