// Makes the interpreter: one function, so that the registers stay in locals. It is WebAssembly because that is fast
// from the first instruction, where a JavaScript engine compiles it again for each opcode that a guest first uses.
import { moduleOf } from '../../../common/wasm';
import { Mark } from '../cpu';
import { EXTENDED_INDIRECT, INDEX_REGISTER_SHIFT, INDEX_REGISTERS, IndexForm, INDIRECT, LONG_FORM } from '../postbytes';
import { FIVE_BIT_CYCLES, indexingCycles, INDIRECT_CYCLES } from '../timing';
import { ARRAYS, caseOf, Cell, FIRST_PREFIX, RUNNABLE } from '../workspace';
import {
  advance,
  fetchByte,
  fetchWord,
  get,
  halt,
  haltCode,
  ILLEGAL,
  set,
  signedByte,
  wordAt,
  wrap,
} from './primitives';
import { bodyOf } from './semantics';
import { toWasm } from './to-wasm';

/** How each long-form indexed mode finds `ea` from a register. */
const INDEXING: [form: number, address: (register: string) => string][] = [
  [IndexForm.noOffset, (register) => `ea = ${register};`],
  [IndexForm.increment, (register) => `ea = ${register}; ${advance(register, 1)}`],
  [IndexForm.incrementTwice, (register) => `ea = ${register}; ${advance(register, 2)}`],
  [IndexForm.decrement, (register) => `${advance(register, -1)} ea = ${register};`],
  [IndexForm.decrementTwice, (register) => `${advance(register, -2)} ea = ${register};`],
  [IndexForm.a, (register) => offsetFrom(register, signedByte('a'))],
  [IndexForm.b, (register) => offsetFrom(register, signedByte('b'))],
  [IndexForm.d, (register) => offsetFrom(register, get('d'))],
  [IndexForm.offset8, (register) => fetchByte('r') + offsetFrom(register, signedByte('r'))],
  [IndexForm.offset16, (register) => fetchWord('r') + offsetFrom(register, 'r')],
  [IndexForm.relative8, () => fetchByte('r') + offsetFrom('pc', signedByte('r'))],
  [IndexForm.relative16, () => fetchWord('r') + offsetFrom('pc', 'r')],
];

function offsetFrom(register: string, offset: string): string {
  return `ea = ${wrap(`${register} + ${offset}`)};`;
}

function indexedAddress(): string {
  const cases = INDEX_REGISTERS.flatMap((register, code) =>
    INDEXING.map(([form, address]) => {
      const postbyte = LONG_FORM | (code << INDEX_REGISTER_SHIFT) | form;
      const stepsByOne = form === IndexForm.increment || form === IndexForm.decrement;
      const labels = stepsByOne ? [postbyte] : [postbyte, postbyte | INDIRECT];
      return `${labels.map((label) => `case ${label}:`).join(' ')} ${address(register)} left -= ${indexingCycles(postbyte)}; break;`;
    }),
  );
  return `${fetchByte('m')}
    if (m < ${LONG_FORM}) {
      ${offsetFrom('(m < 0x40 ? (m < 0x20 ? x : y) : m < 0x60 ? u : s)', '((m << 27) >> 27)')} left -= ${FIVE_BIT_CYCLES};
    } else {
      switch (m) {
        ${cases.join('\n')}
        case ${EXTENDED_INDIRECT}: ${fetchWord('ea')} left -= ${indexingCycles(EXTENDED_INDIRECT) - INDIRECT_CYCLES}; break;
        default: ${ILLEGAL}
      }
      if ((m & ${INDIRECT}) !== 0) { ea = ${wordAt('ea')}; left -= ${INDIRECT_CYCLES}; }
    }`;
}

/** What the debugger's copy of the interpreter has besides. */
const PROBING = {
  beforeInstruction: `if (((written & ${Mark.watched}) | (marks[pc] & ${Mark.breakpoint})) !== 0) { ${halt('breakpoint')} }
    before = left;`,
  afterInstruction: 'if (counts) costs[start] += before - left;',
  atEnd: `if (counts !== 0 && halt !== ${haltCode('budget')} && halt !== ${haltCode('breakpoint')}) costs[start] += before - left;
    if ((written & ${Mark.watched}) !== 0) halt = ${haltCode('watchpoint')};`,
  rewrite: (code: string) => code.replace(/memory\[([^[\]]+)\] = /g, 'written |= marks[$1]; $&'),
};
const PLAIN: typeof PROBING = { beforeInstruction: '', afterInstruction: '', atEnd: '', rewrite: (code) => code };

function textOf(extra: typeof PROBING): string {
  const cases = RUNNABLE.map(
    (instruction) => `case ${caseOf(instruction)}: left -= ${instruction.cycles}; ${bodyOf(instruction)} break;`,
  );
  const cells = Object.entries(Cell);

  return `${cells.map(([name, index]) => `${name} = cells[${index}];`).join(' ')}
    ${set('cc', 'cc')}
    running: do {
      ${extra.beforeInstruction}
      start = pc;
      count += 1;
      ${fetchByte('opcode')}
      if ((opcode & 0xfe) === ${FIRST_PREFIX}) {
        opcode = ((opcode - ${FIRST_PREFIX - 1}) << 8) | memory[pc]; ${advance('pc', 1)}
      }
      if (indexed[opcode]) { ${indexedAddress()} }
      switch (opcode) {
        ${extra.rewrite(cases.join('\n'))}
        default: ${ILLEGAL}
      }
      ${extra.afterInstruction}
    } while (left > 0);
    ${extra.atEnd}
    if (halt === ${haltCode('illegal')}) { pc = start; count -= 1; }
    cc = ${get('cc')};
    ${cells.map(([name, index]) => `cells[${index}] = ${name};`).join(' ')}`;
}

/** A module with the functions `plain` and `probing`. Each runs at least one instruction. */
export function generateInterpreters(): Uint8Array {
  const functions = Object.entries({ plain: PLAIN, probing: PROBING }).map(([exportedAs, extra]) => ({
    signature: 0,
    exportedAs,
    ...toWasm(textOf(extra), ARRAYS),
  }));
  return moduleOf([{ parameters: 0, results: 0 }], functions);
}
