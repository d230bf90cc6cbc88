// A file of modules, or of bare code, as source that `ferrite asm` turns back into the same bytes.
import { latin1Text } from '../../../common/bytes';
import { hex, hexBytes, printable } from '../../../common/format';
import { ifReadable, UserError } from '../../../common/user-error';
import { decode, type Decoded } from '../../../chips/m6809/disassembler';
import type { Processor } from '../../../chips/m6809/instructions';
import {
  CRC_SIZE,
  HEADER_SIZE,
  Language,
  LANGUAGE_MASK,
  ModuleType,
  readModule,
  SHORT_HEADER_SIZE,
  startsWithModule,
  TYPE_MASK,
  type Module,
} from '../../../formats/os9/module';
import { LAST_CHARACTER } from '../../../formats/os9/names';
import { Request, REQUEST_NAMES } from '../../../formats/os9/requests';

export const MAX_DISASSEMBLY_BYTES = 4 * 1024 * 1024;
const BYTES_PER_LINE = 8;
const SHORTEST_TEXT = 4;
const LONGEST_TEXT = 48;
const BANK = 0x10000;
const NEVER_RETURN: number[] = [Request.F$Exit, Request.F$Chain];
const LEAVES = new Set(['bra', 'lbra', 'jmp', 'rts', 'rti']);
/** The entry of these is a table of branches. */
const ENTRY_BRANCHES: Record<number, number | undefined> = { [ModuleType.Drivr]: 6, [ModuleType.FlMgr]: 13 };
const BRANCH_SIZE = 3;

interface Line {
  offset: number;
  length: number;
  mnemonic: string;
  operand(name: (address: number) => string): string;
}

const hexNumber = (value: number, digits: number): string => `$${hex(value, digits)}`;
const row = (label: string, mnemonic: string, operand = '', comment = ''): string =>
  `${label.padEnd(8)} ${mnemonic.padEnd(5)} ${operand.padEnd(comment ? 24 : 0)} ${comment}`.trimEnd();

/** One module, or one stretch of bare code. Addresses are offsets in it. */
class Listing {
  private readonly code = new Map<number, Line>();
  private readonly covered: Uint8Array;
  private readonly targets = new Set<number>();
  private readonly names = new Map<number, string>();

  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    private readonly processor: Processor,
    private readonly suffix: string,
  ) {
    this.covered = new Uint8Array(bytes.length).fill(1, 0, start);
  }

  name(offset: number, name: string): void {
    this.names.set(offset, name + this.suffix);
    this.targets.add(offset);
  }

  /** Marks as code all that can be reached from `entry`. */
  follow(entry: number): void {
    for (const pending = [entry]; pending.length > 0;) {
      for (let offset = pending.pop() ?? 0, step; (step = this.instructionAt(offset)); offset += step.line.length) {
        const { line, decoded, leaves } = step;
        this.code.set(offset, line);
        this.covered.fill(1, offset, offset + line.length);
        if (decoded.target !== undefined) this.targets.add(decoded.target);
        if (decoded.target !== undefined && (decoded.instruction.mode !== 'indexed' || /^j/.test(line.mnemonic)))
          pending.push(decoded.target);
        if (leaves) break;
      }
    }
  }

  /** Code that only a table leads to: a gap that decodes cleanly, is not text, and ends as code ends. */
  guessRest(): void {
    for (let offset = this.start; offset < this.bytes.length;) {
      let end = offset;
      let step;
      while (!this.textLength(end, 2 * SHORTEST_TEXT) && this.bytes[end] !== 0 && (step = this.instructionAt(end))) {
        end += step.line.length;
        if (step.leaves) break;
      }
      if (step?.leaves && this.isAfterCode(offset)) this.follow(offset);
      offset = Math.max(end, offset + 1);
    }
  }

  isAfterCode(offset: number): boolean {
    return offset === this.start || this.covered[offset - 1] === 1 || this.targets.has(offset);
  }

  nameOf = (address: number): string => {
    const inside =
      address >= this.start && address < this.bytes.length && (this.code.has(address) || !this.covered[address]);
    if (!inside) return address < 0 ? `-${hexNumber(-address, 4)}` : hexNumber(address, 4);
    return this.names.get(address) ?? `L${hex(address, 4)}${this.suffix}`;
  };

  rows(): string[] {
    const rows: string[] = [];
    for (let offset = this.start, line; offset < this.bytes.length; offset += line.length) {
      line = this.code.get(offset) ?? this.data(offset);
      const shown = this.code.has(offset) ? ` ${hexBytes(this.bytes.subarray(offset, offset + line.length))}` : '';
      rows.push(
        row(
          this.targets.has(offset) ? this.nameOf(offset) : '',
          line.mnemonic,
          line.operand(this.nameOf),
          `; ${hex(offset, 4)}${shown}`,
        ),
      );
    }
    return rows;
  }

  private instructionAt(offset: number): { line: Line; decoded: Decoded; leaves: boolean } | undefined {
    const decoded = offset >= 0 && this.covered[offset] === 0 ? decode(this.bytes, offset, this.processor) : undefined;
    if (!decoded) return undefined;
    const { mnemonic } = decoded.instruction;
    const request = mnemonic === 'swi2' ? this.bytes.at(offset + decoded.length) : undefined;
    const length = decoded.length + Number(request !== undefined);
    if (this.covered.subarray(offset, offset + length).includes(1)) return undefined;
    if (request !== undefined) {
      return {
        line: { offset, length, mnemonic: 'os9', operand: () => REQUEST_NAMES.get(request) ?? hexNumber(request, 2) },
        decoded,
        leaves: NEVER_RETURN.includes(request),
      };
    }
    const leaves = LEAVES.has(mnemonic) || (/^(pul|tfr)/.test(mnemonic) && /(^|,)pc$/.test(decoded.operand()));
    return { line: { offset, length, mnemonic, operand: (name) => decoded.operand(name) }, decoded, leaves };
  }

  /** How many bytes from here are data with no label among them. */
  private gap(offset: number, limit: number): number {
    let length = 0;
    while (
      length < limit &&
      this.covered[offset + length] === 0 &&
      (length === 0 || !this.targets.has(offset + length))
    )
      length++;
    return length;
  }

  private textLength(offset: number, least: number): number {
    const isText = (byte: number): boolean => byte >= 0x20 && byte < 0x7f && byte !== '"'.charCodeAt(0);
    if (!isText(this.bytes[offset])) return 0;
    const room = this.gap(offset, LONGEST_TEXT);
    let length = 0;
    while (length < room && isText(this.bytes[offset + length])) length++;
    if (length < room && length >= least - 1 && isText(this.bytes[offset + length] - LAST_CHARACTER)) length++;
    return length >= least ? length : 0;
  }

  private data(offset: number): Line {
    const text = this.bytes.subarray(
      offset,
      offset + this.textLength(offset, this.names.has(offset) ? 2 : SHORTEST_TEXT),
    );
    if (text.length > 0) {
      const mnemonic = text[text.length - 1] & LAST_CHARACTER ? 'fcs' : 'fcc';
      return {
        offset,
        length: text.length,
        mnemonic,
        operand: () => `"${latin1Text(text.map((byte) => byte & ~LAST_CHARACTER))}"`,
      };
    }
    let length = 1;
    while (length < this.gap(offset, BYTES_PER_LINE) && !this.textLength(offset + length, SHORTEST_TEXT)) length++;
    return {
      offset,
      length,
      mnemonic: 'fcb',
      operand: () => Array.from(this.bytes.subarray(offset, offset + length), (byte) => hexNumber(byte, 2)).join(','),
    };
  }
}

function disassembleModule(module: Module, processor: Processor | undefined, suffix: string): string[] {
  const type = module.typeLanguage & TYPE_MASK;
  const language = module.typeLanguage & LANGUAGE_MASK;
  const long = module.size >= HEADER_SIZE + CRC_SIZE && module.nameOffset >= HEADER_SIZE;
  const body = module.bytes.subarray(0, -CRC_SIZE);
  const listing = new Listing(
    body,
    long ? HEADER_SIZE : SHORT_HEADER_SIZE,
    processor ?? (language === Language.Obj6309 ? '6309' : '6809'),
    suffix,
  );
  const executable =
    long &&
    type !== ModuleType.Devic &&
    type !== ModuleType.Data &&
    (language === Language.Objct || language === Language.Obj6309);
  listing.name(module.nameOffset, 'name');
  if (executable) {
    listing.name(module.entry, 'start');
    for (let branch = 0; branch < (ENTRY_BRANCHES[type] ?? 1); branch++)
      listing.follow(module.entry + branch * BRANCH_SIZE);
    listing.guessRest();
  }
  const header = [
    `eom${suffix}`,
    listing.nameOf(module.nameOffset),
    hexNumber(module.typeLanguage, 2),
    hexNumber(module.attributesRevision, 2),
  ];
  if (long)
    header.push(executable ? listing.nameOf(module.entry) : hexNumber(module.entry, 4), hexNumber(module.storage, 4));
  return [
    `* Module ${printable(module.name)}`,
    row('', 'mod', header.join(',')),
    ...listing.rows(),
    row('', 'emod'),
    row(`eom${suffix}`, 'equ', '*'),
  ];
}

function disassembleBare(bytes: Uint8Array, processor: Processor, suffix: string): string[] {
  const listing = new Listing(bytes, 0, processor, suffix);
  for (let offset = 0; offset < bytes.length; offset++) listing.follow(offset);
  return [row('', 'org', '0'), ...listing.rows()];
}

function soundModuleAt(file: Uint8Array, offset: number): Module | undefined {
  const module = startsWithModule(file.subarray(offset)) ? ifReadable(() => readModule(file, '', offset)) : undefined;
  return module?.crcIsGood ? module : undefined;
}

/** A damaged module comes out as bare code, since `emod` would mend its CRC. */
export function disassemble(file: Uint8Array, fileName: string, processor?: Processor): string[] {
  if (file.length > MAX_DISASSEMBLY_BYTES)
    throw new UserError(`${fileName} is too large to disassemble: the limit is 4 MiB`);
  const parts: string[][] = [[row('', 'use', 'os9.d')]];
  for (let offset = 0, length; offset < file.length; offset += length) {
    const module = soundModuleAt(file, offset);
    const suffix = parts.length > 1 ? `_${parts.length}` : '';
    length = module?.size ?? 1;
    while (!module && offset + length < file.length && length < BANK && !soundModuleAt(file, offset + length)) length++;
    parts.push([
      '',
      ...(module
        ? disassembleModule(module, processor, suffix)
        : disassembleBare(file.subarray(offset, offset + length), processor ?? '6809', suffix)),
    ]);
  }
  return parts.flat();
}
