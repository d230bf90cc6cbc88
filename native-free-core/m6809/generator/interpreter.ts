// Writes the source of `execute`: one function and one switch, so that the registers can stay in locals.
// It is made at build time because a strict content policy forbids making code at run time.
import { hex } from '../../common/format';
import { Mark } from '../cpu';
import { INSTRUCTIONS, type Instruction } from '../instructions';
import { EXTENDED_INDIRECT, INDEX_REGISTER_SHIFT, INDEX_REGISTERS, IndexForm, INDIRECT, LONG_FORM } from '../postbytes';
import { advance, fetchByte, fetchWord, get, halt, ILLEGAL, set, signedByte, spend, wordAt, wrap } from './fragments';
import { bodyOf } from './semantics';

const REGISTERS = ['a', 'b', 'dp', 'x', 'y', 'u', 's', 'pc'];
const PREFIXES = [0x10, 0x11];
/** Prefixed opcodes are numbered on from here: the engine builds a jump table only for dense cases. */
const FIRST_PREFIXED_CASE = 0x100;
const INDIRECT_CYCLES = 3;

/** The extra cycles of each long-form indexed mode, and how it finds `ea` from a register. */
const INDEXING: [form: number, cycles: number, address: (register: string) => string][] = [
  [IndexForm.noOffset, 0, (register) => `ea = ${register};`],
  [IndexForm.increment, 2, (register) => `ea = ${register}; ${advance(register, 1)}`],
  [IndexForm.incrementTwice, 3, (register) => `ea = ${register}; ${advance(register, 2)}`],
  [IndexForm.decrement, 2, (register) => `ea = ${advance(register, -1)}`],
  [IndexForm.decrementTwice, 3, (register) => `ea = ${advance(register, -2)}`],
  [IndexForm.a, 1, (register) => offsetFrom(register, signedByte('a'))],
  [IndexForm.b, 1, (register) => offsetFrom(register, signedByte('b'))],
  [IndexForm.d, 4, (register) => offsetFrom(register, get('d'))],
  [IndexForm.offset8, 1, (register) => fetchByte('r') + offsetFrom(register, signedByte('r'))],
  [IndexForm.offset16, 4, (register) => fetchWord('r') + offsetFrom(register, 'r')],
  [IndexForm.relative8, 1, () => fetchByte('r') + offsetFrom('pc', signedByte('r'))],
  [IndexForm.relative16, 5, () => fetchWord('r') + offsetFrom('pc', 'r')],
];

function offsetFrom(register: string, offset: string): string {
  return `ea = ${wrap(`${register} + ${offset}`)};`;
}

function indexedAddress(): string {
  const cases = INDEX_REGISTERS.flatMap((register, code) =>
    INDEXING.map(([form, cycles, address]) => {
      const postbyte = LONG_FORM | (code << INDEX_REGISTER_SHIFT) | form;
      const stepsByOne = form === IndexForm.increment || form === IndexForm.decrement;
      const labels = stepsByOne ? [postbyte] : [postbyte, postbyte | INDIRECT];
      return `${labels.map((label) => `case ${label}:`).join(' ')} ${address(register)} ${spend(cycles)} break;`;
    }),
  );
  return `${fetchByte('m')}
    if (m < ${LONG_FORM}) {
      ${offsetFrom('(m < 0x40 ? (m < 0x20 ? x : y) : m < 0x60 ? u : s)', '((m << 27) >> 27)')} ${spend(1)}
    } else {
      switch (m) {
        ${cases.join('\n')}
        case ${EXTENDED_INDIRECT}: ${fetchWord('ea')} ${spend(2)} break;
        default: ${ILLEGAL}
      }
      if ((m & ${INDIRECT}) !== 0) { ea = ${wordAt('ea')}; ${spend(INDIRECT_CYCLES)} }
    }`;
}

/** What the debugger's copy of the interpreter has besides. */
const PROBING = {
  name: 'executeProbing',
  parameters: ', marks: Uint8Array, costs: Float64Array, base: number',
  locals: 'let written = 0, before = left; const counts = costs.length > 0;',
  beforeInstruction: `if (((written & ${Mark.watched}) | (marks[pc] & ${Mark.breakpoint})) !== 0) { ${halt('breakpoint')} }`,
  afterInstruction: 'if (counts) { costs[start - base] += before - left; before = left; }',
  atEnd: `if (counts) costs[start - base] += before - left;
  if ((written & ${Mark.watched}) !== 0) halt = 'watchpoint';`,
  rewrite: (code: string) => code.replace(/memory\[([^[\]]+)\] = /g, 'memory[(written |= marks[$1], $1)] = '),
};
const PLAIN: typeof PROBING = {
  name: 'execute',
  parameters: '',
  locals: '',
  beforeInstruction: '',
  afterInstruction: '',
  atEnd: '',
  rewrite: (code) => code,
};

export function generateInterpreter(variant: 'plain' | 'probing'): string {
  const extra = variant === 'plain' ? PLAIN : PROBING;
  const instructions = INSTRUCTIONS.filter(({ processor }) => processor === '6809');
  const prefixed = instructions.filter(({ opcode }) => opcode > 0xff);
  const caseOf = (instruction: Instruction): number =>
    instruction.opcode > 0xff ? FIRST_PREFIXED_CASE + prefixed.indexOf(instruction) : instruction.opcode;

  // A prefix is no case of its own, so it can stand for the opcodes that do not exist.
  const prefixedCases = new Array<number>(PREFIXES.length << 8).fill(PREFIXES[0]);
  for (const instruction of prefixed) prefixedCases[instruction.opcode - (PREFIXES[0] << 8)] = caseOf(instruction);
  const indexed = new Array<number>(FIRST_PREFIXED_CASE + prefixed.length).fill(0);
  for (const instruction of instructions) indexed[caseOf(instruction)] = Number(instruction.mode === 'indexed');

  const cases = instructions.map(
    (
      instruction,
    ) => `case ${caseOf(instruction)}: // $${hex(instruction.opcode, 2)} ${instruction.mnemonic} ${instruction.mode}
      ${spend(instruction.cycles)} ${bodyOf(instruction)} ${/break running;$/.test(bodyOf(instruction)) ? '' : 'break;'}`,
  );

  return `// Generated by generator/interpreter.ts from the instruction table. Do not edit.
import type { Cpu, Halt } from './cpu';

const PREFIXED_CASES = new Uint16Array([${prefixedCases.join()}]);
const INDEXED = new Uint8Array([${indexed.join()}]);

/** Runs whole instructions until \`budget\` cycles (at most 2^30) are spent. \`memory\` holds 64K. */
export function ${extra.name}(cpu: Cpu, memory: Uint8Array, budget: number${extra.parameters}): Halt {
  ${REGISTERS.map((register) => `let ${register} = cpu.${register} | 0;`).join(' ')}
  let efi = 0, h = 0, nz = 0, v = 0, c = 0, ea = 0, m = 0, r = cpu.cc | 0;
  ${set('cc', 'r')}
  let left = budget | 0, count = 0, start = pc;
  let halt: Halt = 'budget';
  ${extra.locals}
  running: while (left > 0) {
    ${extra.beforeInstruction}
    start = pc;
    count = (count + 1) | 0;
    let ${fetchByte('opcode')}
    if ((opcode & 0xfe) === ${PREFIXES[0]}) { opcode = PREFIXED_CASES[((opcode & 1) << 8) | memory[pc]]; ${advance('pc', 1)} }
    if (INDEXED[opcode] !== 0) { ${indexedAddress()} }
    switch (opcode) {
      ${extra.rewrite(cases.join('\n'))}
      default: ${ILLEGAL}
    }
    ${extra.afterInstruction}
  }
  ${extra.atEnd}
  if (halt === 'illegal') { pc = start; count -= 1; }
  ${REGISTERS.map((register) => `cpu.${register} = ${register};`).join(' ')}
  cpu.cc = ${get('cc')};
  cpu.cycles += budget - left;
  cpu.instructions += count;
  return halt;
}
`;
}
