// Decodes one instruction into text that assembles back to the same bytes. Bytes that the chip would run but that no
// assembler would make, such as a push of no registers, count as no instruction, so that a listing shows them as data.
import { readField, signed16, signed8 } from '../../common/bytes';
import { hex } from '../../common/format';
import { sameSize } from './encoder';
import { blockStepsOf, INSTRUCTIONS, opcodeLength, PREFIXES, type Instruction, type Processor } from './instructions';
import {
  BIT_REGISTERS,
  decodePostbyte,
  LAST_BLOCK_REGISTER,
  REGISTERS_OF_6309,
  stackedRegisters,
  TRANSFER_REGISTERS,
  type IndexedMode,
} from './postbytes';

export interface Decoded {
  instruction: Instruction;
  length: number;
  /** The address that a branch or a relative operand points at. */
  target: number | undefined;
  /** Gives the operand's text, in which `name` supplies the text for the target. */
  operand(name?: (address: number) => string): string;
}

const BY_OPCODE = new Map(INSTRUCTIONS.map((instruction) => [instruction.opcode, instruction]));
/** This character stands in an operand's text for the target, until the caller gives the target a name. */
const TARGET = '\0';

const hexNumber = (value: number, digits: number): string => `$${hex(value, digits)}`;

/** Reads an operand. Each method gives its text, or undefined for bytes that no assembler would make. */
class OperandReader {
  target: number | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    public offset: number,
    private readonly processor: Processor,
  ) {}

  /** Takes a number of so many bytes, and gives it in hexadecimal. */
  takeHex(size: number): string {
    return hexNumber(this.take(size), 2 * size);
  }

  operand(instruction: Instruction): string | undefined {
    switch (instruction.mode) {
      case 'inherent':
        return '';
      case 'immediate8':
        return `#${this.takeHex(1)}`;
      case 'immediate16':
        return `#${this.takeHex(2)}`;
      case 'immediate32':
        return `#${this.takeHex(4)}`;
      case 'direct':
        return `<${this.takeHex(1)}`;
      case 'extended':
        return `>${this.takeHex(2)}`;
      case 'relative8':
        return this.relative(1);
      case 'relative16':
        return this.relative(2);
      case 'indexed':
        return this.indexed();
      case 'registerPair':
        return this.registerPair();
      case 'registerList':
        return this.registerList(instruction);
      case 'bitTransfer':
        return this.bitTransfer();
      case 'blockTransfer':
        return this.blockTransfer(instruction);
    }
  }

  private take(size: number): number {
    const value = readField(this.bytes, [this.offset, size]);
    this.offset += size;
    return value;
  }

  /** Takes a postbyte that holds the codes of two registers. */
  private takeRegisterCodes(): number[] {
    const postbyte = this.take(1);
    return [postbyte >> 4, postbyte & 15];
  }

  private relative(size: 1 | 2): string {
    const distance = size === 1 ? signed8(this.take(1)) : signed16(this.take(2));
    this.target = this.offset + distance;
    return TARGET;
  }

  private registerPair(): string | undefined {
    const codes = this.takeRegisterCodes();
    const names = codes.map((code) => TRANSFER_REGISTERS[code]);
    // The zero register has two codes, and an assembler uses only the first.
    if (names.some((name, index) => TRANSFER_REGISTERS.indexOf(name) !== codes[index])) return undefined;
    const needs6309 = !sameSize(codes[0], codes[1]) || names.some((name) => REGISTERS_OF_6309.has(name));
    return needs6309 && this.processor === '6809' ? undefined : names.join(',');
  }

  private registerList({ mnemonic }: Instruction): string | undefined {
    const postbyte = this.take(1);
    if (postbyte === 0) return undefined;
    const stack = mnemonic.slice(-1);
    const listed = stackedRegisters(stack).filter((_, bit) => postbyte & (1 << bit));
    return listed.join(',');
  }

  private bitTransfer(): string | undefined {
    const postbyte = this.take(1);
    const register = BIT_REGISTERS.at(postbyte >> 6);
    if (register === undefined) return undefined;
    return `${register},${(postbyte >> 3) & 7},${postbyte & 7},<${this.takeHex(1)}`;
  }

  private blockTransfer(instruction: Instruction): string | undefined {
    const codes = this.takeRegisterCodes();
    if (codes.some((code) => code > LAST_BLOCK_REGISTER)) return undefined;
    const steps = blockStepsOf(instruction);
    return codes.map((code, index) => TRANSFER_REGISTERS[code] + steps[index]).join(',');
  }

  private indexed(): string | undefined {
    const postbyte = this.take(1);
    const mode = decodePostbyte(postbyte, this.processor);
    if (!mode) return undefined;
    const text = this.indexedForm(mode, postbyte);
    if (text === undefined) return undefined;
    return mode.isIndirect ? `[${text}]` : text;
  }

  /** `<` and `>` force an offset's size, where an assembler might otherwise choose a shorter form. */
  private indexedForm({ form, register }: IndexedMode, postbyte: number): string | undefined {
    switch (form) {
      case 'noOffset':
        return `,${register}`;
      case 'increment':
        return `,${register}+`;
      case 'incrementTwice':
        return `,${register}++`;
      case 'decrement':
        return `,-${register}`;
      case 'decrementTwice':
        return `,--${register}`;
      case 'offset5':
        return `${signed8((postbyte << 3) & 0xff) >> 3},${register}`;
      case 'offset8':
        return `<${signed8(this.take(1))},${register}`;
      case 'offset16':
        return `>${this.takeHex(2)},${register}`;
      // The chip ignores the register bits of a relative form, but an assembler always leaves them at X's code.
      case 'relative8':
        return register === 'x' ? `<${this.relative(1)},pcr` : undefined;
      case 'relative16':
        return register === 'x' ? `>${this.relative(2)},pcr` : undefined;
      case 'extended':
        return this.takeHex(2);
      default:
        // The remaining forms are named after the accumulator that holds the offset.
        return `${form},${register}`;
    }
  }
}

/** Finds the instruction, of either processor, whose opcode is at the offset. Its operand is not looked at. */
export function instructionAt(bytes: Uint8Array, offset: number): Instruction | undefined {
  const length = PREFIXES.includes(bytes[offset]) ? 2 : 1;
  return BY_OPCODE.get(readField(bytes, [offset, length]));
}

/** Gives undefined if no whole, legal instruction starts at the offset. A target is also an offset in `bytes`. */
export function decode(bytes: Uint8Array, offset: number, processor: Processor): Decoded | undefined {
  const instruction = instructionAt(bytes, offset);
  if (!instruction || (instruction.processor === '6309' && processor === '6809')) return undefined;

  const reader = new OperandReader(bytes, offset + opcodeLength(instruction), processor);
  const mask = instruction.masked ? `#${reader.takeHex(1)},` : '';
  const text = reader.operand(instruction);
  if (text === undefined || reader.offset > bytes.length) return undefined;

  const { target } = reader;
  return {
    instruction,
    length: reader.offset - offset,
    target,
    operand(name = (address) => hexNumber(address & 0xffff, 4)) {
      return mask + (target === undefined ? text : text.replace(TARGET, () => name(target)));
    },
  };
}
