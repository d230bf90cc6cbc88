// A toy machine, on which the debugger's tests need no toolchain and know where every instruction falls.
//
// A line of its source holds instructions, with semicolons between them. `name:` starts a function and `.name:` is a
// plain label. A line that starts with `~` has no line information, and the lines above `---` lie outside the program.
// The variables i, j and k are bytes of a process's own memory.
import { debugInfoOf, type DebugInfo } from '@core/common/debug-info';
import type { MachineInput } from '@core/common/devices';
import type { Machine, MachineType, MachinePort, Pause, Stop } from '@core/common/machine';
import { breakpointsIn, MAIN_IMAGE, NO_PROBES, type Probes, type Processor } from '@core/common/processor';
import { GraphSnapshot, type Snapshot } from '@core/common/snapshots';
import { Debugger, type Breakpoint, type DebugOptions, type Move } from '@core/debugger/debugger';

export const BASE = 100;
export const INSTRUCTION_SIZE = 2;
export const VARIABLES = { i: 0, j: 1, k: 2 };
export const MEMORY_BYTES = 256;
const STACK_TOP = 80;
const FLOWS = { call: 'call', ret: 'return' } as const;

export const CALLS = `
  main: set i 1; set j 1
  set i 2; call outer; set j 2
  set i 3
  exit
  outer: set k 1
  call inner
  set k 2; ret
  inner: set k 3
  ret`;

export const LOOP = `
  main: set k 7
  .again: add i 1
  add j 2
  unless i again
  exit`;

export const lastWrite = (expression: string) => ({ kind: 'lastWrite', expression, frame: 0 }) as const;

interface ToyProgram {
  /** Each instruction's words, by its address. */
  code: Map<number, string[]>;
  labels: Record<string, number>;
  debug: DebugInfo;
}

function assemble(source: string, hasFunctions: boolean): ToyProgram {
  const lines = source.split('\n').map((line) => line.trim());
  const outside = lines.slice(0, Math.max(0, lines.indexOf('---'))).flatMap((line) => line.split(';'));
  const { code, labels, debug }: ToyProgram = { code: new Map(), labels: {}, debug: debugInfoOf([], []) };
  let address = BASE - INSTRUCTION_SIZE * outside.length;
  lines.forEach((text, index) => {
    if (text === '' || text === '---') return;
    const [, hidden, dot, label, rest] = /^(~?) *(?:(\.?)(\w+):)?(.*)$/.exec(text)!;
    const isInside = address >= BASE;
    if (label) labels[label] = address;
    if (label && isInside) {
      const offset = address - BASE;
      debug.symbols.push({ name: label, value: offset, kind: 'code', global: true, section: 'toy' });
      if (!dot && hasFunctions) debug.functions.push({ name: label, address: offset, size: 0, locals: [] });
      if (label === 'trap') debug.traps.push({ address: offset, message: 'trapped' });
    }
    for (const instruction of rest.split(';')) {
      code.set(address, instruction.trim().split(' '));
      if (isInside && !hidden)
        debug.lines.push({ file: 'toy', line: index + 1, address: address - BASE, size: INSTRUCTION_SIZE });
      if (debug.functions.length > 0) debug.functions.at(-1)!.size += INSTRUCTION_SIZE;
      address += INSTRUCTION_SIZE;
    }
  });
  debug.types.push(
    { kind: 'integer', signed: false, size: 1, name: 'byte' },
    { kind: 'array', of: 0, length: 3, size: 3, name: 'byte[3]' },
  );
  for (const [name, data] of Object.entries(VARIABLES))
    debug.globals.push({ name, type: 0, location: { data }, file: 'toy' });
  debug.globals.push({ name: 'all', type: 1, location: { data: 0 }, file: 'toy' });
  return { code, labels, debug };
}

class Process {
  readonly memory = new Uint8Array(MEMORY_BYTES);
  pointer = STACK_TOP;

  constructor(
    readonly id: number,
    public pc: number,
  ) {}
}

/** Its processes take turns, one instruction each. */
class ToyMachine implements Machine {
  private readonly state;

  constructor(
    private readonly program: ToyProgram,
    private readonly port: MachinePort,
    private readonly hasStack: boolean,
  ) {
    const processes = [new Process(1, program.labels.start ?? BASE)];
    this.state = {
      instructions: 0,
      latch: [] as number[],
      input: [] as number[],
      processes,
      ending: undefined as Pause | undefined,
    };
  }

  runTo(position: number, probes: Probes): Stop {
    const { state } = this;
    state.input.push(...state.latch.splice(0));
    while (!state.ending && state.instructions < position) {
      const [process] = state.processes;
      const offset = process.pc - BASE;
      const words = this.program.code.get(process.pc)!;
      if (breakpointsIn(probes, MAIN_IMAGE).has(offset)) return { reason: 'breakpoint' };
      if (words[0] === 'read' && state.input.length === 0) return { reason: 'input' };
      // As on the real machines, one kind of fault is counted as an instruction and another is not.
      if (words[0] === 'illegal') return { reason: 'fault', message: 'illegal' };
      const costs = probes.costs?.get(MAIN_IMAGE);
      if (costs) costs[offset] += 1;
      state.instructions++;
      state.processes.push(state.processes.shift()!);
      process.pc += INSTRUCTION_SIZE;
      const written = this.perform(process, words) ?? -1;
      const isHit = ({ processor, address, size }) =>
        processor === process.id && written >= address && written < address + size;
      if (probes.watched.some(isHit)) return { reason: 'watchpoint' };
    }
    return state.ending ?? { reason: 'budget' };
  }

  /** Returns the address of the variable that it has written, if any. */
  private perform(process: Process, [operation, first, second]: string[]) {
    const { state, port } = this;
    const { labels } = this.program;
    const { memory } = process;
    const variable: number = VARIABLES[first];
    const values = {
      set: () => Number(second),
      add: () => memory[variable] + Number(second),
      read: () => state.input.shift(),
      clock: () => port.now().getTime(),
      columns: () => port.screenSize().columns,
    };
    if (operation in values) {
      memory[variable] = values[operation]();
      return variable;
    }
    const actions = {
      nop() {},
      jump: () => (process.pc = labels[first]),
      ifzero: () => (process.pc = memory[variable] === 0 ? labels[second] : process.pc),
      unless: () => (process.pc = memory[variable] === 0 ? process.pc : labels[second]),
      call() {
        memory[--process.pointer] = process.pc;
        process.pc = labels[first];
      },
      ret: () => (process.pc = memory[process.pointer++]),
      // It returns, but does not disassemble as a return.
      leave: () => actions.ret(),
      print: () => port.write(second ?? 'output', new TextEncoder().encode(`${memory[variable]} `)),
      fork: () => state.processes.push(new Process(state.processes.length + 1, labels[first])),
      end: () => state.processes.pop(),
      exit: () => (state.ending = { reason: 'exit', status: Number(first ?? 0) }),
      fail: () => (state.ending = { reason: 'fault', message: 'failed' }),
    };
    actions[operation]();
    return undefined;
  }

  processors(): Processor[] {
    return this.state.processes.map((process) => {
      const { id, pc, pointer, memory } = process;
      const stack = {
        pointer,
        findReturn: (from: number) => (from < STACK_TOP ? from : undefined),
        returnAt: (base: number) => ({ pc: memory[base], pointer: base + 1 }),
      };
      return {
        id,
        title: `process ${id}`,
        pc,
        wordBits: 8,
        images: [{ name: MAIN_IMAGE, base: BASE, size: MEMORY_BYTES - BASE }],
        stack: this.hasStack ? stack : undefined,
        registers: () => ['pc', 'pointer'].map((name) => ({ name, value: process[name], bits: 8 })),
        setRegister: (name, value) => (process[name] = value),
        read: (address) => memory[address],
        write: (address, value) => (memory[address] = value),
        disassemble: (address) => {
          const words = this.program.code.get(address) ?? ['?'];
          return { text: words.join(' '), size: INSTRUCTION_SIZE, flow: FLOWS[words[0]] };
        },
      };
    });
  }

  snapshot = (earlier?: Snapshot) => new GraphSnapshot(this.state, () => false, earlier);
  /** Like a keyboard's latch, it loses what the machine has not taken in. */
  input = (event: MachineInput) => void (this.state.latch = event.kind === 'bytes' ? [...event.bytes] : []);
  statistics = () => ({ instructions: this.state.instructions });
  run = (budget: number) => this.runTo(this.state.instructions + budget, NO_PROBES) as Pause;
  devices = () => [];
  shutDown() {}
}

export interface ToyOptions extends Partial<DebugOptions> {
  /** A machine without a stack also has labels in place of functions, as the real ones do. */
  hasStack?: boolean;
  /** Breakpoints, each on the first line that holds the text. */
  at?: [text: string, condition?: string][];
  /** The milliseconds that pass whenever the stopwatch is read. */
  tick?: number;
}

/** A debugger on a toy program, and the world outside it. */
export class Toy {
  readonly debugger: Debugger;
  readonly outside = { time: 0, columns: 80, shown: '' };
  /** What the debugger said when it last came to rest. */
  pause: Pause;
  private readonly lines: string[];

  constructor(source: string, { hasStack = true, at = [], tick = 0.25, ...options }: ToyOptions = {}) {
    const { outside } = this;
    const program = assemble(source, hasStack);
    const port: MachinePort = {
      streams: { input: 'raw', output: 'raw', error: 'raw', others: 'raw' },
      write: (_, bytes) => (outside.shown += new TextDecoder().decode(bytes)),
      now: () => new Date(outside.time),
      screenSize: () => ({ columns: outside.columns, rows: 24 }),
    };
    const machineType: Pick<MachineType, 'notation' | 'create'> = {
      notation: { radix: 10, prefix: '', addressDigits: 1, timeUnit: 'step' },
      create: (_, setup) => new ToyMachine(program, setup.port, hasStack),
    };
    this.lines = source.split('\n');
    let milliseconds = 0;
    this.debugger = new Debugger(
      machineType,
      { name: 'toy', bytes: new Uint8Array(), debug: program.debug },
      { port, settings: {}, arguments: '', mounts: [] },
      {
        stopwatch: () => (milliseconds += tick),
        breakpoints: at.map((spot) => this.breakpointAt(...spot)),
        ...options,
      },
    );
    this.pause = this.settle();
  }

  placeOf(text: string) {
    return { file: 'toy', line: 1 + this.lines.findIndex((line) => line.includes(text)) };
  }

  breakpointAt(text: string, condition?: string): Breakpoint {
    return { ...this.placeOf(text), condition };
  }

  get view() {
    return this.debugger.view();
  }

  /** The instruction that the chosen process runs next. */
  get next() {
    const { chosen } = this.view;
    const processor = this.debugger.history.machine.processors().find(({ id }) => id === chosen)!;
    return processor.disassemble(processor.pc).text;
  }

  value(expression: string) {
    return Number(this.debugger.evaluate(expression, 0).text);
  }

  /** Makes a move, and returns the next instruction, or `exit` if the program has ended. */
  move(move: Move | Exclude<Move['kind'], 'runTo' | 'lastWrite'>) {
    this.debugger.move(typeof move === 'string' ? { kind: move } : move);
    return this.settle().reason === 'exit' ? 'exit' : this.next;
  }

  moves(...moves: Parameters<Toy['move']>[0][]) {
    return moves.map((move) => this.move(move));
  }

  type(...bytes: number[]) {
    this.debugger.input({ device: 'output', kind: 'bytes', bytes: Uint8Array.from(bytes) });
    this.settle();
  }

  /** Runs until the program pauses, ends or wants input. */
  settle() {
    for (let slices = 0; slices < 20_000; slices++) {
      this.pause = this.debugger.run();
      if (this.pause.reason !== 'budget') return this.pause;
    }
    throw new Error('the debugger does not come to rest');
  }
}
