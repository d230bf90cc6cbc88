// Makes the interpreters when Ferrite is built. Each form of the interpreter is first written out as text in a subset
// of JavaScript, from the instruction table, and to-wasm.ts then compiles that text.
//
//   seam.ts         says how memory is reached, which is all that differs between the flat and the paged forms
//   primitives.ts   explains the variables, and has the small functions that every instruction uses
//   dispatch.ts     fetches an opcode and jumps to its instruction
//   indexing.ts     finds the address of an indexed operand
//   semantics.ts    says what each instruction does, with arithmetic.ts and semantics-6309.ts
//
// The interpreters are WebAssembly because that is fast from the first instruction, whereas a JavaScript engine would
// compile so large a function again for each opcode that a guest uses for the first time.
import { latin1Text } from '../../../common/bytes';
import { CALL_OPCODES, PC_BIT, PULS_OPCODE, RETURN_OPCODES } from '../calls';
import { HALTS, Mark, ModeBit } from '../cpu';
import { instructionsRunBy, PREFIXES, PROCESSORS, type Instruction, type Processor } from '../instructions';
import { Cell, layoutOf, nameOf, WORD_BYTES, type Addressing, type Form } from '../workspace';
import { dispatchText } from './dispatch';
import { halt, ILLEGAL, PRIMITIVES, wrap } from './primitives';
import { seamText } from './seam';
import { PRIMITIVES_OF_6309, VARIABLES_OF_6309 } from './semantics-6309';
import { toWasm, type Environment } from './to-wasm';

/**
 * The host has few registers, so only the busiest variables are locals. These are copied from their cells on
 * entry to a function, and back before it calls another or returns.
 */
const CACHED_CELLS = ['pc', 'left', 'base', 'count'] as const;
/** These locals hold nothing that outlasts a function. */
const TEMPORARIES = ['opcode', 'ea', 'm', 'r', 'location', 'startTime'];
/** These variables lie in memory after the cells, but the bus has no use for them. */
const PRIVATE_CELLS = ['nz', 'overflow', 'carry', 'half', 'efi', 'native', 'start'];

const CACHING = `
  function loadLocals() { ${CACHED_CELLS.map((name) => `${name} = cells[${Cell[name]}];`).join(' ')} }
  function saveLocals() { ${CACHED_CELLS.map((name) => `cells[${Cell[name]}] = ${name};`).join(' ')} }`;

/**
 * The 6309 has too many instructions for one function that V8 will optimise fully. Those that are long or seldom used
 * go into a second function, which the first calls for any opcode that it lacks.
 */
function isOutOfLine({ mnemonic, mode, opcode, processor }: Instruction): boolean {
  if (['exg', 'rti', 'pshu', 'pulu', 'daa'].includes(mnemonic)) return true;
  return processor === '6309' && (mode === 'registerPair' || opcode >> 8 === PREFIXES[1]);
}

/** Gives the text that runs one instruction, and any function that this text calls. */
function instructionText({ processor }: Form): { instruction: string; functions: string } {
  const all = instructionsRunBy(processor);
  if (processor === '6809') return { instruction: dispatchText(all, processor, ILLEGAL), functions: '' };

  const inLine = all.filter((instruction) => !isOutOfLine(instruction));
  const outOfLine = dispatchText(all.filter(isOutOfLine), processor, ILLEGAL);
  return {
    instruction: dispatchText(inLine, processor, 'saveLocals(); runOutOfLine(); loadLocals(); break instruction;'),
    functions: `${PRIMITIVES_OF_6309}
      export function runOutOfLine() { loadLocals(); pc = start; ${outOfLine} saveLocals(); }`,
  };
}

const END_AT_CALLS = `
  opcode = readCode(start);
  if (${[...CALL_OPCODES, ...RETURN_OPCODES].map((opcode) => `opcode === ${opcode}`).join(' || ')}) endSlice();
  if (opcode === ${PULS_OPCODE} && (readCode(${wrap('start + 1')}) & ${PC_BIT}) !== 0) endSlice();
  if ((marks[locate(pc)] & ${Mark.routine}) !== 0) endSlice();`;

/** Puts the debugger's checks round an instruction. A TFM meets a breakpoint only before its first byte. */
function probed(instruction: string, processor: Processor): string {
  const isNewInstruction = processor === '6309' ? 'transferAddress !== pc' : '1';
  return `
    location = locate(pc);
    if ((marks[location] & ${Mark.breakpoint}) !== 0 && ${isNewInstruction}) { ${halt('breakpoint')} break running; }
    startTime = slice - left;
    ${instruction}
    costs[location] += slice - left - startTime;
    if (isFollowingCalls !== 0) { ${END_AT_CALLS} }`;
}

/**
 * `run` runs a slice of the given length, and returns the cycles that it spent. It has two loops so that the usual
 * instruction need not jump over `prepareFetch`.
 */
function runText(form: Form): string {
  const { instruction, functions } = instructionText(form);
  const counted = `start = pc; count += 1; ${instruction}`;
  return `${functions}
  export function run(cycles) {
    loadLocals();
    count = 0;
    unpackCc(cc);
    native = md & ${ModeBit.native};
    slice = cycles;
    left = cycles;
    halt = ${HALTS.indexOf('budget')};

    running: do {
      prepareFetch();
      fetching: do {
        ${form.isProbing ? probed(counted, form.processor) : counted}
        if (mustPrepareFetch()) break fetching;
      } while (left > 0);
    } while (left > 0);

    haltLength = ${wrap('pc - start')};
    if (halt === ${HALTS.indexOf('illegal')}) { pc = start; count -= 1; }
    cc = getCc();
    const spent = slice - left;
    slice = 0;
    left = 0;
    saveLocals();
    return spent;
  }`;
}

/** `load` and `store` let the bus's owner through the seam between two slices, as for an interrupt's frame. */
const LOAD_AND_STORE = `
  export function load(address) {
    loadLocals();
    return read(address);
  }
  export function store(address, value) {
    loadLocals();
    halt = ${HALTS.indexOf('budget')};
    write(address, value);
  }`;

export function interpreterText(form: Form): string {
  const locals = [...CACHED_CELLS, ...TEMPORARIES, ...(form.processor === '6309' ? VARIABLES_OF_6309 : [])];
  return [`let ${locals.join(', ')};`, CACHING, seamText(form), PRIMITIVES, runText(form), LOAD_AND_STORE].join('\n');
}

export function environmentOf({ addressing }: Form): Environment {
  const layout = layoutOf(addressing);
  const globals: Environment['globals'] = {};
  for (const [index, name] of [...Object.keys(Cell), ...PRIVATE_CELLS].entries())
    globals[name] = layout.cells + index * WORD_BYTES;
  const ioHandlers = { readIo: { parameters: 1, results: 1 }, writeIo: { parameters: 2, results: 0 } };
  return {
    arrays: {
      cells: { address: layout.cells, elementBytes: WORD_BYTES },
      pageTable: { address: layout.pageTable, elementBytes: WORD_BYTES },
      marks: { address: layout.marks, elementBytes: 1 },
      costs: { address: layout.costs, elementBytes: WORD_BYTES },
      ram: { address: layout.ram, elementBytes: 1 },
    },
    globals,
    hostFunctions: addressing === 'paged' ? ioHandlers : {},
  };
}

/** Gives the WebAssembly module, in base 64, of each form with this addressing, by the form's name. */
function modulesFor(addressing: Addressing): Record<string, string> {
  const modules: Record<string, string> = {};
  for (const processor of PROCESSORS) {
    for (const isProbing of [false, true]) {
      const form = { processor, addressing, isProbing };
      modules[nameOf(form)] = btoa(latin1Text(toWasm(interpreterText(form), environmentOf(form))));
    }
  }
  return modules;
}

/**
 * Gives the exports of interpreters.generated.ts. There is one for each bus, so that a bundle takes only what it uses.
 */
export function generateInterpreters(): Record<'FLAT_INTERPRETERS' | 'PAGED_INTERPRETERS', Record<string, string>> {
  return { FLAT_INTERPRETERS: modulesFor('flat'), PAGED_INTERPRETERS: modulesFor('paged') };
}
