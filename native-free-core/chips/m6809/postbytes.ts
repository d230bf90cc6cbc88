// A postbyte follows an opcode and names registers or an indexed addressing mode. This file says how each kind is laid
// out.
//
//   TFR, EXG, TFM, ADDR   ssss dddd   the codes of the source and the destination
//   PSHS, PULS            one bit for each register, from PC in bit 7 down to CC in bit 0
//   indexed               0rrn nnnn   an index register and a signed offset of five bits
//                         1rri ffff   an index register, whether the mode is indirect, and its form
//   BAND, LDBT            rrss sddd   a register, and the numbers of the source and the destination bit
import type { Processor } from './instructions';

/** The 6309 has a register that always reads as zero. */
export const ZERO_REGISTER = '0';

/** The registers by their code in TFR and EXG. Those before `FIRST_BYTE_REGISTER` are 16 bits wide. */
export const TRANSFER_REGISTERS = ['d', 'x', 'y', 'u', 's', 'pc', 'w', 'v', 'a', 'b', 'cc', 'dp', '0', '0', 'e', 'f'];
export const FIRST_BYTE_REGISTER = 8;
export const REGISTERS_OF_6309 = new Set(['w', 'v', ZERO_REGISTER, 'e', 'f']);

/** TFM takes its two pointers from the registers up to this code. */
export const LAST_BLOCK_REGISTER = TRANSFER_REGISTERS.indexOf('s');

/** How each of the four opcodes of TFM steps its source and its destination, as the assembler writes it. */
export const BLOCK_STEPS = [
  ['+', '+'],
  ['-', '-'],
  ['+', ''],
  ['', '+'],
];

/** The registers by their code in the 6309's bit instructions. */
export const BIT_REGISTERS = ['cc', 'a', 'b'];

export const isByteRegister = (register: string): boolean => ['a', 'b', 'dp', 'cc', 'e', 'f'].includes(register);

/** The registers by their bit in a push or pull, the lowest first. Bit 6 stands for the pointer of the other stack. */
export function stackedRegisters(stack: string): string[] {
  return ['cc', 'a', 'b', 'dp', 'x', 'y', stack === 's' ? 'u' : 's', 'pc'];
}

/** The index registers by their code in an indexed postbyte. */
export const INDEX_REGISTERS = ['x', 'y', 'u', 's'];
export const INDEX_REGISTER_SHIFT = 5;
/** This bit is clear in a postbyte that holds a five-bit offset. */
export const LONG_FORM = 0x80;
export const INDIRECT = 0x10;
export const FORM_MASK = 0x0f;
/** The whole postbyte of `[address]`. */
export const EXTENDED_INDIRECT = 0x9f;

/**
 * The low four bits of a long-form postbyte. A register's name is an offset in that register; E, F and W are the
 * 6309's.
 */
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

/**
 * The whole postbytes with the 6309's W as the index register, which take codes that the 6809 left undefined. The
 * indirect form of each is one higher.
 */
export const W_INDEXED = { noOffset: 0x8f, offset16: 0xaf, incrementTwice: 0xcf, decrementTwice: 0xef } as const;

/** What an indexed postbyte means. The relative and extended forms make no use of the register. */
export interface IndexedMode {
  form: keyof typeof IndexForm | 'offset5' | 'extended';
  register: string;
  isIndirect: boolean;
}

function keyOf<Key extends string>(codes: Record<Key, number>, code: number): Key | undefined {
  return (Object.keys(codes) as Key[]).find((key) => codes[key] === code);
}

/** Gives undefined for a postbyte that the processor does not define. */
export function decodePostbyte(postbyte: number, processor: Processor): IndexedMode | undefined {
  const register = INDEX_REGISTERS[(postbyte >> INDEX_REGISTER_SHIFT) & 3];
  if (postbyte < LONG_FORM) return { form: 'offset5', register, isIndirect: false };

  const isIndirect = (postbyte & INDIRECT) !== 0;
  if (postbyte === EXTENDED_INDIRECT) return { form: 'extended', register, isIndirect };

  const formOnW = keyOf(W_INDEXED, postbyte - Number(isIndirect));
  if (formOnW && processor === '6309') return { form: formOnW, register: 'w', isIndirect };

  const form = keyOf(IndexForm, postbyte & FORM_MASK);
  if (!form || (processor === '6809' && REGISTERS_OF_6309.has(form))) return undefined;
  // A pointer has two bytes, so no indirect mode steps by one.
  if (isIndirect && (form === 'increment' || form === 'decrement')) return undefined;
  return { form, register, isIndirect };
}
