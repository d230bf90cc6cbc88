// What the debugger sees of any code that runs on this processor under OS-9, whichever kernel that is: its registers,
// its stack, and its instructions as text.
import { hex } from '../../common/format';
import type { Disassembled, Processor } from '../../common/processor';
import { numberOfReal } from '../../formats/os9/real';
import { anyRequestName } from '../../formats/os9/requests';
import { CALL_MNEMONICS, stackEffectAt } from './calls';
import type { Cpu } from './cpu';
import { decode, type Decoded } from './disassembler';
import type { Processor as Chip } from './instructions';
import { registersOf, setRegister } from './registers';

/** A call instruction has one of these lengths in bytes. */
const CALL_LENGTHS = [2, 3, 4];

type NameOfAddress = (address: number) => string | undefined;
type Stack = NonNullable<Processor['stack']>;

export interface ViewedCode {
  cpu: Cpu;
  chip: Chip;
  /** Gives all 64K that the code sees. It is not called until the bytes are needed. */
  bytes(): Uint8Array;
  /** Whether a return address could lead here. */
  isCode(address: number): boolean;
  /** The end of the memory that the stack lies in. */
  stackEnd: number;
  start?: Stack['start'];
}

export function viewOfCode(code: ViewedCode): Omit<Processor, 'id' | 'title' | 'images' | 'read' | 'write'> {
  const { cpu, chip } = code;
  return {
    pc: cpu.pc,
    wordBits: 8,
    stack: stackOf(code),
    registers: () => registersOf(cpu, chip),
    setRegister: (name, value) => setRegister(cpu, chip, name, value),
    disassemble: (address, nameOf = () => undefined) => disassemble(code.bytes(), address, chip, nameOf),
    realOf: numberOfReal,
  };
}

/** The stack has no frame pointers, so any word on it that points just past a call is taken for a return address. */
function stackOf(code: ViewedCode): Stack {
  const { cpu, chip, stackEnd, start } = code;
  const wordAt = (address: number): number => (code.bytes()[address] << 8) | code.bytes()[address + 1];

  function callBefore(address: number): Decoded | undefined {
    if (!code.isCode(address)) return undefined;
    for (const length of CALL_LENGTHS) {
      const decoded = decode(code.bytes(), address - length, chip);
      if (decoded?.length === length && CALL_MNEMONICS.includes(decoded.instruction.mnemonic)) return decoded;
    }
    return undefined;
  }

  return {
    pointer: cpu.s,
    // A program may have moved its stack up over its parameters, or into memory that it has been given since.
    start: start && cpu.s > start.pointer ? { ...start, pointer: stackEnd } : start,
    calleeBefore: (returnAddress) => callBefore(returnAddress)?.target,
    effectAt: (address) => stackEffectAt(code.bytes(), address, chip),
    returnAt: (base) => ({ pc: wordAt(base), pointer: base + 2 }),
    findReturn(from) {
      for (let address = from; address < stackEnd - 1; address++) if (callBefore(wordAt(address))) return address;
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
  if (mnemonic === 'swi2') return { text: `os9   ${anyRequestName(bytes[address + length])}`, size: length + 1 };
  const operand = decoded.operand((target) => nameOf(target & 0xffff) ?? `$${hex(target & 0xffff, 4)}`);
  return { text: `${mnemonic.padEnd(5)} ${operand}`.trimEnd(), size: length, flow: flowOf(mnemonic, operand) };
}

function flowOf(mnemonic: string, operand: string): Disassembled['flow'] {
  if (CALL_MNEMONICS.includes(mnemonic)) return 'call';
  const returns = mnemonic === 'rts' || mnemonic === 'rti' || (mnemonic === 'puls' && operand.includes('pc'));
  return returns ? 'return' : undefined;
}
