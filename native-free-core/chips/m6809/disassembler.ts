// Decodes one instruction, in a form that assembles back to the same bytes.
import { readField, signed16, signed8 } from '../../common/bytes';
import { hex } from '../../common/format';
import { INSTRUCTIONS, PREFIXES, type Instruction, type Processor } from './instructions';
import { sameSize } from './encoder';
import {
  BIT_REGISTERS,
  BLOCK_STEPS,
  EXTENDED_INDIRECT,
  FORM_MASK,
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

export interface Decoded {
  instruction: Instruction;
  length: number;
  /** Where a branch or a relative operand points. */
  target: number | undefined;
  /** `name` gives the text for the target. */
  operand(name?: (address: number) => string): string;
}

const BY_OPCODE = new Map(INSTRUCTIONS.map((instruction) => [instruction.opcode, instruction]));
const FIRST_BLOCK_OPCODE = INSTRUCTIONS.find(({ mode }) => mode === 'blockTransfer')?.opcode ?? 0;
const LAST_BLOCK_REGISTER = TRANSFER_REGISTERS.indexOf('s');
/** Stands in the operand for the target, until it is given a name. */
const TARGET = '\0';

const hexNumber = (value: number, digits: number): string => `$${hex(value, digits)}`;

class Decoder {
  target: number | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    public offset: number,
    private readonly processor: Processor,
  ) {}

  take(size: number): number {
    return readField(this.bytes, [(this.offset += size) - size, size]);
  }

  /** Undefined for bytes that no assembler would make. */
  operand({ mode, mnemonic, opcode }: Instruction): string | undefined {
    switch (mode) {
      case 'inherent':
        return '';
      case 'immediate8':
        return `#${hexNumber(this.take(1), 2)}`;
      case 'immediate16':
        return `#${hexNumber(this.take(2), 4)}`;
      case 'immediate32':
        return `#${hexNumber(this.take(4), 8)}`;
      case 'direct':
        return `<${hexNumber(this.take(1), 2)}`;
      case 'extended':
        return `>${hexNumber(this.take(2), 4)}`;
      case 'relative8':
        return this.relative(1);
      case 'relative16':
        return this.relative(2);
      case 'indexed':
        return this.indexed(this.take(1));
      case 'registerPair':
        return this.pair(this.take(1));
      case 'registerList': {
        const bits = this.take(1);
        return (
          stackedRegisters(mnemonic.slice(-1))
            .filter((_, bit) => bits & (1 << bit))
            .join(',') || undefined
        );
      }
      case 'bitTransfer': {
        const postbyte = this.take(1);
        const register = BIT_REGISTERS.at(postbyte >> 6);
        return register && `${register},${(postbyte >> 3) & 7},${postbyte & 7},<${hexNumber(this.take(1), 2)}`;
      }
      case 'blockTransfer': {
        const postbyte = this.take(1);
        const codes = [postbyte >> 4, postbyte & 15];
        const steps = BLOCK_STEPS[opcode - FIRST_BLOCK_OPCODE];
        return codes.some((code) => code > LAST_BLOCK_REGISTER)
          ? undefined
          : codes.map((code, index) => TRANSFER_REGISTERS[code] + steps[index]).join(',');
      }
    }
  }

  private relative(size: 1 | 2): string {
    const distance = size === 1 ? signed8(this.take(1)) : signed16(this.take(2));
    this.target = this.offset + distance;
    return TARGET;
  }

  private pair(postbyte: number): string | undefined {
    const codes = [postbyte >> 4, postbyte & 15];
    const names = codes.map((code) => TRANSFER_REGISTERS[code]);
    if (names.some((name, index) => TRANSFER_REGISTERS.indexOf(name) !== codes[index])) return undefined;
    const legal =
      this.processor === '6309' || (sameSize(codes[0], codes[1]) && !names.some((name) => REGISTERS_OF_6309.has(name)));
    return legal ? names.join(',') : undefined;
  }

  private indexed(postbyte: number): string | undefined {
    const register = INDEX_REGISTERS[(postbyte >> INDEX_REGISTER_SHIFT) & 3];
    if (postbyte < LONG_FORM) return `${(postbyte << 27) >> 27},${register}`;
    if (postbyte === EXTENDED_INDIRECT) return `[${hexNumber(this.take(2), 4)}]`;
    const onW =
      this.processor === '6309'
        ? Object.entries(W_INDEXED).find(([, code]) => postbyte === code || postbyte === code + 1)
        : undefined;
    const indirect = (postbyte & INDIRECT) !== 0;
    const inner = onW
      ? this.form(IndexForm[onW[0] as keyof typeof W_INDEXED], 'w', indirect)
      : this.form(postbyte & FORM_MASK, register, indirect);
    return inner && (indirect ? `[${inner}]` : inner);
  }

  private form(form: number, register: string, indirect: boolean): string | undefined {
    switch (form) {
      case IndexForm.noOffset:
        return `,${register}`;
      case IndexForm.increment:
        return indirect ? undefined : `,${register}+`;
      case IndexForm.incrementTwice:
        return `,${register}++`;
      case IndexForm.decrement:
        return indirect ? undefined : `,-${register}`;
      case IndexForm.decrementTwice:
        return `,--${register}`;
      case IndexForm.offset8:
        return `<${signed8(this.take(1))},${register}`;
      case IndexForm.offset16:
        return `>${hexNumber(this.take(2), 4)},${register}`;
      // The chip ignores the register bits of a relative form, but an assembler always clears them.
      case IndexForm.relative8:
        return register === 'x' ? `<${this.relative(1)},pcr` : undefined;
      case IndexForm.relative16:
        return register === 'x' ? `>${this.relative(2)},pcr` : undefined;
      default: {
        const accumulator = Object.entries(IndexForm).find(([, code]) => code === form)?.[0];
        return accumulator && (this.processor === '6309' || !REGISTERS_OF_6309.has(accumulator))
          ? `${accumulator},${register}`
          : undefined;
      }
    }
  }
}

/** Addresses are offsets in `bytes`. Undefined if no whole, legal instruction starts there. */
export function decode(bytes: Uint8Array, offset: number, processor: Processor): Decoded | undefined {
  const decoder = new Decoder(bytes, offset, processor);
  const instruction = BY_OPCODE.get(decoder.take(PREFIXES.includes(bytes[offset]) ? 2 : 1));
  if (!instruction || (instruction.processor === '6309' && processor === '6809')) return undefined;
  const mask = instruction.masked ? `#${hexNumber(decoder.take(1), 2)},` : '';
  const text = decoder.operand(instruction);
  if (text === undefined || decoder.offset > bytes.length) return undefined;
  const { target } = decoder;
  return {
    instruction,
    length: decoder.offset - offset,
    target,
    operand: (name = (address) => hexNumber(address & 0xffff, 4)) =>
      mask + (target === undefined ? text : text.replace(TARGET, () => name(target))),
  };
}
