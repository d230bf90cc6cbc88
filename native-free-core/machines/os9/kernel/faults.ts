// The words for an instruction at which a process cannot go on. A real system would crash or run wild there.
import { hex } from '../../../common/format';
import { decode, instructionAt } from '../../../chips/m6809/disassembler';
import { MAX_INSTRUCTION_BYTES, opcodeLength, PREFIXES, type Processor } from '../../../chips/m6809/instructions';
import { HOW_TO_CHOOSE_6309 } from '../profile';
import type { Process, SoftwareInterrupt } from './process';

export interface Fault {
  message: string;
  /** The address of the instruction, in the process's memory. */
  address: number;
}

function faultAt({ memory, module }: Process, address: number, what: string): Fault {
  const place = memory.describe(address);
  const outside = place.startsWith('$') ? `, outside the module ${module?.name ?? ''}` : '';
  return { message: `${what} at ${place}${outside}`, address };
}

/** PC is at the illegal instruction. */
export function illegalInstruction(process: Process, processor: Processor): Fault {
  const { cpu, memory } = process;
  const bytes = memory.read(cpu.pc, MAX_INSTRUCTION_BYTES);
  const fault = faultAt(process, cpu.pc, `illegal ${describeIllegal(bytes, processor)}`);
  const wouldRunOn6309 = processor === '6809' && decode(bytes, 0, '6309') !== undefined;
  return wouldRunOn6309 ? { ...fault, message: `${fault.message}; ${HOW_TO_CHOOSE_6309}` } : fault;
}

function describeIllegal(bytes: Uint8Array, processor: Processor): string {
  const known = instructionAt(bytes, 0);
  if (!known) {
    const opcode = PREFIXES.includes(bytes[0]) ? (bytes[0] << 8) | bytes[1] : bytes[0];
    return `opcode $${hex(opcode, 2)}`;
  }
  if (known.processor === '6309' && processor === '6809')
    return `opcode $${hex(known.opcode, 2)} (${known.mnemonic}, which only the 6309 has)`;
  const postbyte = bytes[opcodeLength(known) + (known.masked ? 1 : 0)];
  return `postbyte $${hex(postbyte, 2)} for ${known.mnemonic}`;
}

/** PC is past the SWI, which is `length` bytes long. */
export function unhandledSwi(process: Process, mnemonic: SoftwareInterrupt, length: number): Fault {
  const address = (process.cpu.pc - length) & 0xffff;
  return faultAt(process, address, `${mnemonic.toUpperCase()} with no handler`);
}

/** PC is past the 6309's DIVD or DIVQ, which is `length` bytes long. */
export function divisionByZero(process: Process, length: number): Fault {
  return faultAt(process, (process.cpu.pc - length) & 0xffff, 'division by zero');
}
