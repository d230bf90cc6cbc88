// A process as the debugger sees it.
import { hex } from '../../../common/format';
import type { Disassembled, Processor, Register } from '../../../common/processor';
import { ADDRESS_SPACE, getD, setD } from '../../../chips/m6809/cpu';
import { decode } from '../../../chips/m6809/disassembler';
import { numberOfReal } from '../../../formats/os9/real';
import { requestName } from '../../../formats/os9/requests';
import type { LoadedModule } from './module-directory';
import type { Process } from './process';

const WORD_REGISTERS = ['x', 'y', 'u', 's', 'pc'] as const;
const BYTE_REGISTERS = ['a', 'b', 'dp', 'cc'] as const;
const CALLS = ['bsr', 'lbsr', 'jsr'];
const CALL_LENGTHS = [2, 3, 4];

function flowOf(mnemonic: string, operand: string): Disassembled['flow'] {
  if (CALLS.includes(mnemonic)) return 'call';
  const returns = mnemonic === 'rts' || mnemonic === 'rti' || (mnemonic === 'puls' && operand.includes('pc'));
  return returns ? 'return' : undefined;
}

function disassemble(bytes: Uint8Array, address: number, name: (address: number) => string | undefined): Disassembled {
  const decoded = decode(bytes, address, '6809');
  if (!decoded) return { text: `fcb   $${hex(bytes[address], 2)}`, size: 1 };
  const {
    instruction: { mnemonic },
    length,
  } = decoded;
  if (mnemonic === 'swi2') return { text: `os9   ${requestName(bytes[address + length])}`, size: length + 1 };
  const operand = decoded.operand((target) => name(target & 0xffff) ?? `$${hex(target & 0xffff, 4)}`);
  return { text: `${mnemonic.padEnd(5)} ${operand}`.trimEnd(), size: length, flow: flowOf(mnemonic, operand) };
}

export function viewOf({ id, module, cpu, memory }: Process, program: LoadedModule): Processor {
  const { bytes } = memory;
  const followsCall = (address: number): boolean =>
    address >= memory.dataSize &&
    CALL_LENGTHS.some((length) => {
      const decoded = decode(bytes, address - length, '6809');
      return decoded?.length === length && CALLS.includes(decoded.instruction.mnemonic);
    });
  return {
    id,
    title: `${id}: ${module?.name ?? ''}`,
    pc: cpu.pc,
    wordBits: 8,
    images: memory.images(program),
    stack: {
      pointer: cpu.s,
      returnAt: (base) => ({ pc: (bytes[base] << 8) | bytes[base + 1], pointer: base + 2 }),
      findReturn(from) {
        for (let at = from; at < memory.dataSize - 1; at++)
          if (followsCall((bytes[at] << 8) | bytes[at + 1])) return at;
        return undefined;
      },
    },
    registers: () => [
      { name: 'd', value: getD(cpu), bits: 16 },
      ...WORD_REGISTERS.map((name): Register => ({ name, value: cpu[name], bits: 16 })),
      ...BYTE_REGISTERS.map((name): Register => ({
        name,
        value: cpu[name],
        bits: 8,
        flags: name === 'cc' ? 'EFHINZVC' : undefined,
      })),
    ],
    setRegister(name, value) {
      if (name === 'd') setD(cpu, value);
      for (const register of WORD_REGISTERS) if (name === register) cpu[register] = value & 0xffff;
      for (const register of BYTE_REGISTERS) if (name === register) cpu[register] = value & 0xff;
    },
    read: (address) => (address >= 0 && address < ADDRESS_SPACE ? bytes[address] : undefined),
    write(address, value) {
      memory.exchange('in');
      bytes[address] = value;
      memory.exchange('out');
    },
    disassemble: (address, name = () => undefined) => disassemble(bytes, address, name),
    realOf: numberOfReal,
    describe: (address) => memory.describe(address),
  };
}
