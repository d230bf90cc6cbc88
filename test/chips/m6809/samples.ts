// Seeded registers, memory and instructions, which lean towards the values at which flags and addresses turn over.
import fc from 'fast-check';
import { bytesOf, OPCODES, PAIR_REGISTERS, POSTBYTES, type Opcode } from './model/data-sheet';
import { OPCODES_6309, POSTBYTES_6309 } from './model/hd6309';
import type { Registers } from './model/mc6809';

const EDGE_BYTES = [0x00, 0x01, 0x0f, 0x10, 0x40, 0x7f, 0x80, 0x81, 0xfe, 0xff];
export const EDGE_WORDS = [0x0000, 0x0001, 0x00ff, 0x0100, 0x0fff, 0x7fff, 0x8000, 0x8001, 0xff00, 0xfffe, 0xffff];
export const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);

export const PROCESSORS = ['6809', '6309'] as const;
export type Processor = (typeof PROCESSORS)[number];
export const OPCODES_OF = { '6809': OPCODES, '6309': [...OPCODES, ...OPCODES_6309] };
export const POSTBYTES_OF = { '6809': POSTBYTES, '6309': POSTBYTES.map((form, byte) => form ?? POSTBYTES_6309[byte]) };

const PAIRS_WITHOUT_PC = ALL_BYTES.filter((postbyte) =>
  [PAIR_REGISTERS[postbyte >> 4], PAIR_REGISTERS[postbyte & 15]].every((name) => name && name !== 'pc'),
);
const PC_BIT = 0x80;
const MD_BITS = 0xc3;
/** TFM takes the registers whose codes are below this. */
const POINTERS = 5;

/** How many bytes follow a postbyte of this form. */
export function offsetLength(form: string) {
  if (form.startsWith('n16')) return 2;
  return form.startsWith('n8') ? 1 : 0;
}

/** How many bytes follow the opcode, not counting an indexed form's offset. */
export function operandLength({ mode, mnemonic }: Opcode) {
  if (mode === 'inherent') return 0;
  if (mode === 'extended' || mode === 'long' || mode === 'bit') return 2;
  if (mode !== 'immediate') return 1;
  if (mnemonic === 'LDQ') return 4;
  return /^((LD|CMP|ADD|SUB|ADC|SBC|AND|BIT|EOR|OR|MUL)[DWXYUS]|DIVQ)$/.test(mnemonic) ? 2 : 1;
}

/** A xorshift generator: these tests draw too many numbers for fast-check's arbitraries. */
export class Samples {
  private state = fc.readConfigureGlobal().seed || 1;
  private readonly definedPostbytes;

  constructor(readonly processor: Processor = '6809') {
    this.definedPostbytes = ALL_BYTES.filter((postbyte) => POSTBYTES_OF[processor][postbyte]);
  }

  below(limit: number) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 8) % limit;
  }

  oneOf<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }

  byte() {
    return this.below(2) ? this.oneOf(EDGE_BYTES) : this.below(0x100);
  }

  word() {
    return this.below(2) ? this.oneOf(EDGE_WORDS) : this.below(0x10000);
  }

  bytes(length: number) {
    return Array.from({ length }, () => this.byte());
  }

  registers(): Registers {
    const bytes = { a: this.byte(), b: this.byte(), dp: this.byte(), cc: this.below(0x100) };
    const words = { x: this.word(), y: this.word(), u: this.word(), s: this.word(), pc: this.word() };
    if (this.processor === '6809') return { ...bytes, ...words, e: 0, f: 0, v: 0, md: 0 };
    return { ...bytes, ...words, e: this.byte(), f: this.byte(), v: this.word(), md: this.below(0x100) & MD_BITS };
  }

  /** A whole, defined instruction. No list or pair of registers names PC. */
  instruction(opcode: Opcode): number[] {
    const mask = /^[AEOT]IM$/.test(opcode.mnemonic) ? [this.byte()] : [];
    return [...bytesOf(opcode.code), ...mask, ...this.operand(opcode)];
  }

  private operand(opcode: Opcode) {
    if (opcode.mode === 'indexed') {
      const postbyte = this.oneOf(this.definedPostbytes);
      return [postbyte, ...this.bytes(offsetLength(POSTBYTES_OF[this.processor][postbyte]!.form))];
    }
    if (opcode.mode === 'block') return [16 * this.below(POINTERS) + this.below(POINTERS)];
    if (/^(TFR|EXG)/.test(opcode.mnemonic) || opcode.mode === 'pair') return [this.oneOf(PAIRS_WITHOUT_PC)];
    if (/^(PSH|PUL).$/.test(opcode.mnemonic)) return [this.below(PC_BIT)];
    return this.bytes(operandLength(opcode));
  }
}
