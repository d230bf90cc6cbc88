// Tells code from data in one module or one stretch of bare code, and writes both as source lines, for disassemble.ts.
//
// Code is found by recursive descent: from each entry point, instructions are decoded and their branches followed until
// every path has ended. Whatever is left is data, and is written as text where it looks like text. A wrong guess costs
// only readability, since either form assembles to the same bytes. An address is an offset from the first byte.
import { latin1Text } from '../../../common/bytes';
import { hex, hexBytes } from '../../../common/format';
import { decode, type Decoded } from '../../../chips/m6809/disassembler';
import type { Processor } from '../../../chips/m6809/instructions';
import { LAST_CHARACTER } from '../../../formats/os9/names';
import { Request, REQUEST_NAMES } from '../../../formats/os9/requests';

const MAX_BYTES_PER_LINE = 8;
const MAX_TEXT_PER_LINE = 48;
// It takes so many printable bytes to make a text: anywhere in data, at a known label, and where code is being guessed.
const MIN_TEXT = 4;
const MIN_NAMED_TEXT = 2;
const MIN_TEXT_AMONG_CODE = 8;
const QUOTE = '"'.charCodeAt(0);

const NEVER_FALL_THROUGH = new Set(['bra', 'lbra', 'jmp', 'rts', 'rti']);
const REQUESTS_THAT_NEVER_RETURN: number[] = [Request.F$Exit, Request.F$Chain];

/** The bytes that make one line of source. */
interface Item {
  length: number;
  mnemonic: string;
  /** The operand is written last, once all labels are known. `nameOf` gives the text for an address. */
  operand(nameOf: (address: number) => string): string;
}

interface CodeItem extends Item {
  /** The address that the instruction refers to, if any, and whether execution may go on there. */
  target: number | undefined;
  jumpsToTarget: boolean;
  /** Whether execution may go on with the next instruction. */
  fallsThrough: boolean;
}

export function hexNumber(value: number, digits: number): string {
  return `$${hex(value, digits)}`;
}

export function sourceLine(label: string, mnemonic: string, operand = '', comment = ''): string {
  return `${label.padEnd(8)} ${mnemonic.padEnd(5)} ${operand.padEnd(24)} ${comment}`.trimEnd();
}

export class CodeMap {
  private readonly instructions = new Map<number, CodeItem>();
  /** Holds 1 for each byte of the header or of an instruction, and 0 for each that is data so far. */
  private readonly claimed: Uint8Array;
  /** The addresses that something refers to, and which therefore need labels. */
  private readonly targets = new Set<number>();
  private readonly labelNames = new Map<number, string>();

  /** The bytes before `start` are a header, which is left out. `suffix` is added to every label. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    private readonly processor: Processor,
    private readonly suffix: string,
  ) {
    this.claimed = new Uint8Array(bytes.length).fill(1, 0, start);
  }

  addLabel(address: number, name: string): void {
    this.labelNames.set(address, name + this.suffix);
    this.targets.add(address);
  }

  /** Marks as code all that can be reached from `entry`. */
  followCode(entry: number): void {
    const pending = [entry];
    for (let address = pending.pop(); address !== undefined; address = pending.pop()) {
      const instruction = this.decodeAt(address);
      if (!instruction) continue;
      const { length, target } = instruction;
      this.instructions.set(address, instruction);
      this.claimed.fill(1, address, address + length);
      if (target !== undefined) this.targets.add(target);
      // The next instruction is pushed last, so that a path is followed to its end before any of its branches.
      if (target !== undefined && instruction.jumpsToTarget) pending.push(target);
      if (instruction.fallsThrough) pending.push(address + length);
    }
  }

  /** Finds code that only a table leads to: bytes that decode cleanly, are not text, and end as a routine ends. */
  guessUnreachedCode(): void {
    let address = this.start;
    while (address < this.bytes.length) {
      const { end, isRoutine } = this.tryAsRoutine(address);
      if (isRoutine && this.mayStartRoutine(address)) this.followCode(address);
      address = Math.max(end, address + 1);
    }
  }

  /** The label of an address, or a number where no line starts there. */
  nameOf(address: number): string {
    if (address < 0) return `-${hexNumber(-address, 4)}`;
    const startsLine = this.instructions.has(address) || this.isData(address);
    if (!startsLine) return hexNumber(address, 4);
    return this.labelNames.get(address) ?? `L${hex(address, 4)}${this.suffix}`;
  }

  /** Each line has its address as a comment, and an instruction has its bytes there too. */
  sourceLines(): string[] {
    const nameOf = (address: number): string => this.nameOf(address);
    const lines: string[] = [];
    let address = this.start;
    while (address < this.bytes.length) {
      const instruction = this.instructions.get(address);
      const item = instruction ?? this.textAt(address) ?? this.bytesAt(address);
      const label = this.targets.has(address) ? nameOf(address) : '';
      const shownBytes = instruction ? hexBytes(this.bytes.subarray(address, address + item.length)) : '';
      lines.push(sourceLine(label, item.mnemonic, item.operand(nameOf), `; ${hex(address, 4)} ${shownBytes}`));
      address += item.length;
    }
    return lines;
  }

  /** An address outside the bytes is no data. */
  private isData(address: number): boolean {
    return this.claimed[address] === 0;
  }

  /** Decodes an instruction, unless there is none here or it would overlap one that is known. */
  private decodeAt(address: number): CodeItem | undefined {
    const decoded = this.isData(address) ? decode(this.bytes, address, this.processor) : undefined;
    if (!decoded) return undefined;
    // An OS-9 system call is SWI2 and then a byte for the request.
    const request = decoded.instruction.mnemonic === 'swi2' ? this.bytes.at(address + decoded.length) : undefined;
    const item = request === undefined ? plainInstruction(decoded) : systemCall(decoded, request);
    const overlaps = this.claimed.subarray(address, address + item.length).includes(1);
    return overlaps ? undefined : item;
  }

  /** Decodes from `start` for as long as the bytes look like code. Code hardly ever has a zero for an opcode. */
  private tryAsRoutine(start: number): { end: number; isRoutine: boolean } {
    let end = start;
    while (this.bytes[end] !== 0 && this.textLength(end, MIN_TEXT_AMONG_CODE) === 0) {
      const instruction = this.decodeAt(end);
      if (!instruction) break;
      end += instruction.length;
      if (!instruction.fallsThrough) return { end, isRoutine: true };
    }
    return { end, isRoutine: false };
  }

  private mayStartRoutine(address: number): boolean {
    return address === this.start || this.claimed[address - 1] === 1 || this.targets.has(address);
  }

  /** How many bytes from `address`, up to `limit`, are data that needs no further label. */
  private dataLength(address: number, limit: number): number {
    let length = 0;
    while (length < limit && this.isData(address + length)) {
      if (length > 0 && this.targets.has(address + length)) break;
      length++;
    }
    return length;
  }

  /** The length of the text at `address`, or 0 if that is less than `minLength`. */
  private textLength(address: number, minLength: number): number {
    const { bytes } = this;
    if (!isText(bytes[address])) return 0;
    const room = this.dataLength(address, MAX_TEXT_PER_LINE);
    let length = 0;
    while (length < room && isText(bytes[address + length])) length++;
    // A name ends in a character that has bit 7 set.
    if (length < room && isText(bytes[address + length] - LAST_CHARACTER)) length++;
    return length >= minLength ? length : 0;
  }

  private textAt(address: number): Item | undefined {
    const length = this.textLength(address, this.labelNames.has(address) ? MIN_NAMED_TEXT : MIN_TEXT);
    if (length === 0) return undefined;
    const bytes = this.bytes.subarray(address, address + length);
    const mnemonic = bytes[length - 1] & LAST_CHARACTER ? 'fcs' : 'fcc';
    const text = latin1Text(bytes.map((byte) => byte & ~LAST_CHARACTER));
    return { length, mnemonic, operand: () => `"${text}"` };
  }

  private bytesAt(address: number): Item {
    const room = this.dataLength(address, MAX_BYTES_PER_LINE);
    let length = 1;
    while (length < room && this.textLength(address + length, MIN_TEXT) === 0) length++;
    const numbers = Array.from(this.bytes.subarray(address, address + length), (byte) => hexNumber(byte, 2));
    return { length, mnemonic: 'fcb', operand: () => numbers.join(',') };
  }
}

/** Whether a byte can stand in a string between double quotes. */
function isText(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f && byte !== QUOTE;
}

function plainInstruction(decoded: Decoded): CodeItem {
  const { length, target, instruction } = decoded;
  const { mnemonic, mode } = instruction;
  const loadsPc = /^(pul|tfr)/.test(mnemonic) && /(^|,)pc$/.test(decoded.operand());
  return {
    length,
    mnemonic,
    operand: (nameOf) => decoded.operand(nameOf),
    target,
    // The target of `leax table,pcr` may well be data.
    jumpsToTarget: mode !== 'indexed' || mnemonic === 'jmp' || mnemonic === 'jsr',
    fallsThrough: !NEVER_FALL_THROUGH.has(mnemonic) && !loadsPc,
  };
}

function systemCall({ length }: Decoded, request: number): CodeItem {
  return {
    length: length + 1,
    mnemonic: 'os9',
    operand: () => REQUEST_NAMES.get(request) ?? hexNumber(request, 2),
    target: undefined,
    jumpsToTarget: false,
    fallsThrough: !REQUESTS_THAT_NEVER_RETURN.includes(request),
  };
}
