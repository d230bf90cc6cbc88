// The text that fetches an opcode and jumps to its instruction.
//
// An instruction with an operand in memory is dispatched twice. The first jump goes to the code for its addressing
// mode, which finds the address, and the second to the code for its operation. The direct, indexed and extended forms
// thus share one copy of the operation. That keeps the function small, and V8 optimises only a small function fully.
import { opcodeLength, PREFIXES, type Instruction, type Mode, type Processor } from '../instructions';
import { indexedAddress } from './indexing';
import { spend, switchCases } from './primitives';
import { effectOf } from './semantics';

/** Fetches the bytes after the opcode, and leaves an operand in `m` or an address in `ea`. */
const FETCH_OPERAND: Record<Mode, string> = {
  inherent: '',
  immediate8: 'm = fetchByte();',
  immediate16: 'm = fetchWord();',
  // Only LDQ has this mode, and it fetches its own operand.
  immediate32: '',
  direct: 'ea = (dp << 8) | fetchByte();',
  // All the indexed instructions share the code that follows the first jump.
  indexed: '',
  extended: 'ea = fetchWord();',
  relative8: 'm = fetchByte();',
  relative16: 'm = fetchWord();',
  registerPair: 'm = fetchByte();',
  registerList: 'm = fetchByte();',
  bitTransfer: 'm = fetchByte(); ea = (dp << 8) | fetchByte();',
  blockTransfer: 'm = fetchByte();',
};

const MEMORY_MODES: readonly Mode[] = ['direct', 'indexed', 'extended'];

/** The prefixed opcodes are numbered straight on from the others, which keeps the jump tables short. */
const PREFIX_BIAS = (PREFIXES[0] - 1) << 8;

function caseOf(instruction: Instruction): number {
  return opcodeLength(instruction) === 1 ? instruction.opcode : instruction.opcode - PREFIX_BIAS;
}

/** Gives the text that runs one of the instructions, or `otherwise` if the opcode is none of theirs. */
export function dispatchText(instructions: readonly Instruction[], processor: Processor, otherwise: string): string {
  const indexedForms = new Map<string, Instruction>();
  for (const instruction of instructions)
    if (instruction.mode === 'indexed') indexedForms.set(instruction.mnemonic, instruction);

  function indexedFormOf(instruction: Instruction): Instruction | undefined {
    return MEMORY_MODES.includes(instruction.mode) ? indexedForms.get(instruction.mnemonic) : undefined;
  }

  /** Gives what the first jump leads to: the whole instruction, or just its addressing if its operand is in memory. */
  function firstStep(instruction: Instruction): string {
    const fetch = (instruction.masked ? 'mask = fetchByte();' : '') + FETCH_OPERAND[instruction.mode];
    const indexedForm = indexedFormOf(instruction);
    if (!indexedForm) return fetch + operation(instruction);
    if (instruction === indexedForm) return `${fetch} break;`;
    // The shared operation spends the cycles of the indexed form, so only the difference is spent here.
    const difference = {
      cycles: instruction.cycles - indexedForm.cycles,
      nativeCycles: instruction.nativeCycles - indexedForm.nativeCycles,
    };
    return `${fetch} ${spend(processor, difference)} break addressing;`;
  }

  function operation(instruction: Instruction): string {
    return `${spend(processor, instruction)} ${effectOf(instruction, processor)} break instruction;`;
  }

  /** Gives the cases for the opcodes of one length. One that ends in a bare `break` goes on to the indexed addressing. */
  function firstJump(length: number): string {
    const page = instructions.filter((instruction) => opcodeLength(instruction) === length);
    const cases = switchCases(page.map((instruction) => [caseOf(instruction), firstStep(instruction)]));
    return `${cases} default: ${otherwise}`;
  }

  const operations: [number, string][] = [];
  for (const instruction of instructions) {
    const indexedForm = indexedFormOf(instruction);
    if (indexedForm) operations.push([caseOf(instruction), operation(indexedForm)]);
  }

  return `instruction: {
    addressing: {
      opcode = fetchByte();
      switch (opcode) {
        case ${PREFIXES[0]}:
        case ${PREFIXES[1]}:
          opcode = ((opcode << 8) | fetchByte()) - ${PREFIX_BIAS};
          switch (opcode) { ${firstJump(2)} }
          break;
        ${firstJump(1)}
      }
      ${indexedAddress(processor)}
    }
    switch (opcode) { ${switchCases(operations)} }
  }`;
}
