// A process as the debugger sees it: its registers, its memory and stack, and its instructions as text.
import { hex } from '../../../common/format';
import type { Disassembled, Processor } from '../../../common/processor';
import { CALL_MNEMONICS, stackEffectAt } from '../../../chips/m6809/calls';
import { ADDRESS_SPACE } from '../../../chips/m6809/cpu';
import { decode, type Decoded } from '../../../chips/m6809/disassembler';
import type { Processor as Chip } from '../../../chips/m6809/instructions';
import { registersOf, setRegister } from '../../../chips/m6809/registers';
import { numberOfReal } from '../../../formats/os9/real';
import { requestName } from '../../../formats/os9/requests';
import type { LoadedModule } from './module-directory';
import type { Process } from './process';

/** A call instruction has one of these lengths in bytes. */
const CALL_LENGTHS = [2, 3, 4];

type NameOfAddress = (address: number) => string | undefined;

/** `main` is the module that the machine was started with. */
export function viewOf(process: Process, main: LoadedModule, chip: Chip): Processor {
  const { id, module, cpu, memory } = process;
  const { bytes } = memory;
  return {
    id,
    title: `${id}: ${module?.name ?? ''}`,
    pc: cpu.pc,
    wordBits: 8,
    images: memory.images(main),
    stack: stackOf(process, chip),
    registers: () => registersOf(cpu, chip),
    setRegister: (name, value) => setRegister(cpu, chip, name, value),
    read: (address) => (address >= 0 && address < ADDRESS_SPACE ? bytes[address] : undefined),
    write(address, value) {
      memory.loadSharedModules();
      bytes[address] = value;
      memory.saveSharedModules();
    },
    disassemble: (address, nameOf = () => undefined) => disassemble(bytes, address, chip, nameOf),
    realOf: numberOfReal,
    describe: (address) => memory.describe(address),
  };
}

/** The stack has no frame pointers, so any word on it that points just past a call is taken for a return address. */
function stackOf({ cpu, memory, start }: Process, chip: Chip): Processor['stack'] {
  const { bytes } = memory;
  const wordAt = (address: number): number => (bytes[address] << 8) | bytes[address + 1];

  function callBefore(address: number): Decoded | undefined {
    if (address < memory.dataSize) return undefined;
    for (const length of CALL_LENGTHS) {
      const decoded = decode(bytes, address - length, chip);
      if (decoded?.length === length && CALL_MNEMONICS.includes(decoded.instruction.mnemonic)) return decoded;
    }
    return undefined;
  }

  return {
    pointer: cpu.s,
    // A program may have moved its stack up over its parameters, or into memory that it has been given since.
    start: cpu.s <= start.pointer ? start : { ...start, pointer: memory.dataSize },
    calleeBefore: (returnAddress) => callBefore(returnAddress)?.target,
    effectAt: (address) => stackEffectAt(bytes, address, chip),
    returnAt: (base) => ({ pc: wordAt(base), pointer: base + 2 }),
    findReturn(from) {
      for (let address = from; address < memory.dataSize - 1; address++)
        if (callBefore(wordAt(address))) return address;
      return undefined;
    },
  };
}

function disassemble(bytes: Uint8Array, address: number, chip: Chip, nameOf: NameOfAddress): Disassembled {
  const decoded = decode(bytes, address, chip);
  if (!decoded) return { text: `fcb   $${hex(bytes[address], 2)}`, size: 1 };
  const { length } = decoded;
  const { mnemonic } = decoded.instruction;
  // A system call is SWI2 followed by the byte that names the request.
  if (mnemonic === 'swi2') return { text: `os9   ${requestName(bytes[address + length])}`, size: length + 1 };
  const operand = decoded.operand((target) => nameOf(target & 0xffff) ?? `$${hex(target & 0xffff, 4)}`);
  return { text: `${mnemonic.padEnd(5)} ${operand}`.trimEnd(), size: length, flow: flowOf(mnemonic, operand) };
}

function flowOf(mnemonic: string, operand: string): Disassembled['flow'] {
  if (CALL_MNEMONICS.includes(mnemonic)) return 'call';
  const returns = mnemonic === 'rts' || mnemonic === 'rti' || (mnemonic === 'puls' && operand.includes('pc'));
  return returns ? 'return' : undefined;
}
