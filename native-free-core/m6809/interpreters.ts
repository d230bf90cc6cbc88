// The engine compiles only the cases of an interpreter that it has seen run, and throws the result away at each new
// one. A real program would pay that dozens of times, so every case is run once before the first compilation.
import { ADDRESS_SPACE, createCpu, Flag, type Cpu, type Halt } from './cpu';
import { execute as plain } from './execute.generated';
import { INSTRUCTIONS, type Instruction } from './instructions';
import { LONG_FORM } from './postbytes';
import { executeProbing as probing } from './probing.generated';

const NONE_AND_ALL = [0x00, 0xff];
const SAME_REGISTER_PAIRS = Array.from({ length: 16 }, (_, code) => (code << 4) | code);
const POSTBYTES = [0x00, 0x20, 0x40, 0x60, ...Array.from({ length: LONG_FORM }, (_, form) => LONG_FORM | form)];

/** Bytes that, as the operand, the flags and the top of the stack, reach every path through an instruction. */
function variantsOf({ mnemonic, mode }: Instruction): number[] {
  if (mode === 'registerPair') return SAME_REGISTER_PAIRS;
  if (mode === 'indexed') return mnemonic === 'leax' ? POSTBYTES : [0];
  return mode.startsWith('relative') ? [...NONE_AND_ALL, Flag.negative] : NONE_AND_ALL;
}

function rehearse(step: (cpu: Cpu, memory: Uint8Array) => Halt): void {
  const memory = new Uint8Array(ADDRESS_SPACE);
  const known = INSTRUCTIONS.filter(({ processor }) => processor === '6809');
  // Twice, because the engine takes no notes of a function's first few hundred calls.
  for (const instruction of [...known, ...known]) {
    const { opcode } = instruction;
    for (const variant of variantsOf(instruction)) {
      const bytes = opcode > 0xff ? [opcode >> 8, opcode & 0xff, variant] : [opcode, variant];
      memory.set(bytes);
      const cpu = createCpu();
      cpu.cc = variant;
      cpu.s = bytes.length - 1;
      step(cpu, memory);
    }
  }
}

const rehearsed = { plain: false, probing: false };

export const execute: typeof plain = (cpu, memory, budget) => {
  if (!rehearsed.plain) rehearse((cpu, memory) => plain(cpu, memory, 1));
  rehearsed.plain = true;
  return plain(cpu, memory, budget);
};

export const executeProbing: typeof probing = (cpu, memory, budget, marks, costs, base) => {
  if (!rehearsed.probing) {
    const [noMarks, anyCosts] = [new Uint8Array(ADDRESS_SPACE), new Float64Array(1)];
    rehearse((cpu, memory) => probing(cpu, memory, 1, noMarks, anyCosts, 0));
  }
  rehearsed.probing = true;
  return probing(cpu, memory, budget, marks, costs, base);
};
