// Runs 6809 code one instruction at a time, and lists the bytes that the operands read and write, as a device on the
// bus would see them. Addressing follows the data sheet's opcode map, and shares nothing with the compiler.
import { NO_PROBES, type Processor } from '@core/common/processor';
import type { Program } from '@core/common/toolchain';
import { Guest } from './guest';

export interface Access {
  kind: 'r' | 'w';
  address: number;
}

/** The trace runs from a program's first store to this address up to its second. */
export const TRACE_SWITCH = 0x7fff;
const MAX_STEPS = 100_000;

/** The high four bits of an opcode are its row in the opcode map, and the row decides the addressing mode. */
const DIRECT_ROWS = [0x0, 0x9, 0xd];
const INDEXED_ROWS = [0x6, 0xa, 0xe];
const EXTENDED_ROWS = [0x7, 0xb, 0xf];

const signed8 = (byte: number) => (byte << 24) >> 24;

/** Gives the operand's address, and that of the pointer to the operand if the mode is indirect. */
function addressesOf(cpu: Processor, size: number): { operand: number; pointer?: number } | undefined {
  const byte = (at: number) => cpu.read(at & 0xffff)!;
  const word = (at: number) => (byte(at) << 8) | byte(at + 1);
  const registers = Object.fromEntries(cpu.registers().map(({ name, value }) => [name.toLowerCase(), value]));
  const hasPrefix = byte(cpu.pc) === 0x10 || byte(cpu.pc) === 0x11;
  const opcodeAt = hasPrefix ? cpu.pc + 1 : cpu.pc;
  const row = byte(opcodeAt) >> 4;
  if (DIRECT_ROWS.includes(row)) return { operand: (registers.dp << 8) | byte(opcodeAt + 1) };
  if (EXTENDED_ROWS.includes(row)) return { operand: word(opcodeAt + 1) };
  if (!INDEXED_ROWS.includes(row)) return undefined;

  // A postbyte is 0rrnnnnn for an offset of five bits, and otherwise 1rriffff: register, indirection and form.
  const postbyte = byte(opcodeAt + 1);
  const base = registers['xyus'[(postbyte >> 5) & 3]];
  if (postbyte < 0x80) return { operand: (base + ((postbyte << 27) >> 27)) & 0xffff };
  const addressByForm: Record<number, number> = {
    0x0: base,
    0x1: base,
    0x2: base - 1,
    0x3: base - 2,
    0x4: base,
    0x5: base + signed8(registers.b),
    0x6: base + signed8(registers.a),
    0x8: base + signed8(byte(opcodeAt + 2)),
    0x9: base + word(opcodeAt + 2),
    0xb: base + ((registers.a << 8) | registers.b),
    0xc: cpu.pc + size + signed8(byte(opcodeAt + 2)),
    0xd: cpu.pc + size + word(opcodeAt + 2),
    0xf: word(opcodeAt + 2),
  };
  const address = addressByForm[postbyte & 0xf] & 0xffff;
  return postbyte & 0x10 ? { operand: word(address), pointer: address } : { operand: address };
}

/** Lists the accesses that the instruction at PC is about to make. */
function accessesOfNext(cpu: Processor): Access[] {
  const { text, size } = cpu.disassemble(cpu.pc);
  const [mnemonic] = text.toLowerCase().split(' ');
  const addresses = addressesOf(cpu, size);
  if (!addresses) return [];
  const bytes = (kind: Access['kind'], start: number, length: number) =>
    Array.from({ length }, (_, index) => ({ kind, address: start + index }));
  const { operand, pointer } = addresses;
  const fetched = pointer === undefined ? [] : bytes('r', pointer, 2);
  if (mnemonic === 'jmp' || mnemonic === 'jsr') return fetched;
  // Every instruction that changes a byte in place reads it first, clr too.
  if (/^(neg|com|[al]s[lr]|ro[lr]|dec|inc|clr)$/.test(mnemonic))
    return [...fetched, ...bytes('r', operand, 1), ...bytes('w', operand, 1)];
  const width = /[dxyus]$/.test(mnemonic) ? 2 : 1;
  return [...fetched, ...bytes(mnemonic.startsWith('st') ? 'w' : 'r', operand, width)];
}

/** `onRead` may give a byte a new value just before it is read, as a device would. */
export function busTrace(program: Program, onRead?: (address: number) => number | undefined): Access[] {
  const { machine } = new Guest(program);
  const watched = [{ processor: machine.processors()[0].id, address: TRACE_SWITCH, size: 1 }];
  machine.runTo(MAX_STEPS, { ...NO_PROBES, watched });
  const trace: Access[] = [];
  for (let step = machine.statistics().instructions + 1; step < MAX_STEPS; step++) {
    const [cpu] = machine.processors();
    const accesses = accessesOfNext(cpu);
    if (accesses.some(({ kind, address }) => kind === 'w' && address === TRACE_SWITCH)) return trace;
    trace.push(...accesses);
    for (const { kind, address } of accesses) {
      const value = kind === 'r' ? onRead?.(address) : undefined;
      if (value !== undefined) cpu.write(address, value);
    }
    if (machine.runTo(step, NO_PROBES).reason !== 'budget') break;
  }
  throw new Error('the program did not come to the end of its trace');
}
