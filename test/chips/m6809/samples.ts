// Seeded registers, memory and instructions, which lean towards the values at which flags and addresses turn over.
import fc from 'fast-check';
import { bytesOf, PAIR_REGISTERS, POSTBYTES, type Opcode } from './model/data-sheet';
import type { Registers } from './model/mc6809';

const EDGE_BYTES = [0x00, 0x01, 0x0f, 0x10, 0x40, 0x7f, 0x80, 0x81, 0xfe, 0xff];
export const EDGE_WORDS = [0x0000, 0x0001, 0x00ff, 0x0100, 0x0fff, 0x7fff, 0x8000, 0x8001, 0xff00, 0xfffe, 0xffff];
export const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);

const DEFINED_POSTBYTES = ALL_BYTES.filter((postbyte) => POSTBYTES[postbyte]);
const PAIRS_WITHOUT_PC = ALL_BYTES.filter((postbyte) =>
  [PAIR_REGISTERS[postbyte >> 4], PAIR_REGISTERS[postbyte & 15]].every((name) => name && name !== 'pc'),
);
const PC_BIT = 0x80;

/** How many bytes follow a postbyte of this form. */
export function offsetLength(form: string) {
  if (form.startsWith('n16')) return 2;
  return form.startsWith('n8') ? 1 : 0;
}

/** How many bytes follow the opcode, not counting an indexed form's offset. */
export function operandLength({ mode, mnemonic }: Opcode) {
  if (mode === 'inherent') return 0;
  if (mode === 'extended' || mode === 'long') return 2;
  return mode === 'immediate' && /^(LD|CMP|ADD|SUB)[DXYUS]$/.test(mnemonic) ? 2 : 1;
}

/** A xorshift generator: these tests draw too many numbers for fast-check's arbitraries. */
export class Samples {
  private state = fc.readConfigureGlobal().seed || 1;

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
    return { ...bytes, x: this.word(), y: this.word(), u: this.word(), s: this.word(), pc: this.word() };
  }

  /** A whole, defined instruction. No list or pair of registers names PC. */
  instruction(opcode: Opcode): number[] {
    return [...bytesOf(opcode.code), ...this.operand(opcode)];
  }

  private operand(opcode: Opcode) {
    if (opcode.mode === 'indexed') {
      const postbyte = this.oneOf(DEFINED_POSTBYTES);
      return [postbyte, ...this.bytes(offsetLength(POSTBYTES[postbyte]!.form))];
    }
    if (/^(TFR|EXG)/.test(opcode.mnemonic)) return [this.oneOf(PAIRS_WITHOUT_PC)];
    if (/^(PSH|PUL)/.test(opcode.mnemonic)) return [this.below(PC_BIT)];
    return this.bytes(operandLength(opcode));
  }
}
