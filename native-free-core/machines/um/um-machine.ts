// The Universal Machine of the 2006 ICFP contest. It has eight 32-bit registers, fourteen operations, and memory in
// *segments*, which a program maps and unmaps and knows by their identifiers. Segment 0 is the running program.
//
// The whole state lies in one WebAssembly memory (layout.ts, store.ts), on which two engines take turns. The
// interpreter (interpreter.ts) can run anything. The translator (translator.ts) turns hot code into WebAssembly, which
// hands back to the interpreter for whatever is unusual. Both count instructions exactly, so it makes no difference
// which one runs.
import { decode, Op, opcodeOf } from '../../chips/um/instructions';
import { MAIN_TERMINAL, type Device, type MachineInput, type Table } from '../../common/devices';
import { byteSize, count } from '../../common/format';
import { INTERRUPTED, LineTerminal } from '../../common/line-terminal';
import type { Machine, MachineSetup, Pause, Statistics, Stop } from '../../common/machine';
import { breakpointsIn, isWatched, MAIN_IMAGE, NO_PROBES } from '../../common/processor';
import type { Probes, Processor } from '../../common/processor';
import { numberOf } from '../../common/settings';
import { GraphSnapshot, type Snapshot } from '../../common/snapshots';
import type { Program } from '../../common/toolchain';
import { UserError } from '../../common/user-error';
import { programWords } from '../../formats/um-image';
import { CallTracker } from './call-tracker';
import { Interpreter } from './interpreter';
import { Cell } from './layout';
import { addressOf, processorOf } from './processor-view';
import { MEMORY } from './profile';
import { Store, type StoreCopy } from './store';
import { DEFAULT_TUNING, extraWords, Translator, type Tuning } from './translator';

/** This many instructions count as one unit of a budget, since budgets are sized for the slower 6809's cycles. */
const INSTRUCTIONS_PER_UNIT = 4;
/** Translated code keeps the instructions that it may still run, its *fuel*, in a signed 32-bit word. */
const MAX_FUEL = 2 ** 30;
/** The interpreter returns after this many instructions, so that the translator can see whether a batch is due. */
const INTERPRETED_AT_ONCE = 20_000;
const MAX_PROFILED_AT_ONCE = 64;

export interface UmOptions {
  tuning?: Tuning;
  /** The limit on memory. If it is given, it is used in place of the setting, and is not checked. */
  mebibytes?: number;
}

interface UmSnapshot extends Snapshot {
  copy: StoreCopy;
  calls: Snapshot;
}

export class UmMachine implements Machine {
  private readonly store: Store;
  private readonly terminal: LineTerminal;
  private readonly translator: Translator;
  private readonly interpreter: Interpreter;
  /** Calls are followed only under the debugger. */
  private readonly calls: CallTracker | undefined;
  private instructions = 0;
  /** How many instructions the interpreter has run. This only paces the translator, so snapshots leave it out. */
  private interpreted = 0;

  constructor(
    program: Program,
    private readonly setup: MachineSetup,
    options: UmOptions = {},
  ) {
    const mebibytes = options.mebibytes ?? numberOf(MEMORY, setup.settings);
    this.store = new Store(mebibytes);
    const words = programWords(program);
    const fits = this.store.replaceProgram(words.length, extraWords(words.length));
    if (!fits) throw new UserError(`${program.name} does not fit in ${mebibytes} MiB`);
    this.store.words.set(words, this.store.baseOf(0));
    this.terminal = new LineTerminal(setup.port);
    this.calls = setup.reversible ? new CallTracker(this.store, words, program.debug) : undefined;
    this.translator = new Translator(this.store, options.tuning ?? DEFAULT_TUNING, this.calls);
    this.interpreter = new Interpreter(this.store, this.translator, this.terminal, this.calls);
  }

  run(budget: number): Pause {
    // Without probes, the machine cannot stop at a breakpoint or a watch.
    return this.runTo(this.instructions + budget * INSTRUCTIONS_PER_UNIT, NO_PROBES) as Pause;
  }

  runTo(position: number, probes: Probes): Stop {
    const stop: Stop = this.terminal.interrupted
      ? { reason: 'exit', status: INTERRUPTED }
      : this.advance(position, probes);
    this.terminal.write(this.store.takeOutput());
    return stop;
  }

  devices(): Device[] {
    return [
      { kind: 'terminal', id: MAIN_TERMINAL, title: 'Terminal' },
      { kind: 'inspector', id: 'system', title: 'System', view: () => this.inspect() },
    ];
  }

  input(event: MachineInput): void {
    if (event.kind === 'bytes') this.terminal.receive(event.bytes);
    if (event.kind === 'end') this.terminal.ended = true;
  }

  /** The machine has no files to close. */
  shutDown(): void {}

  statistics(): Statistics {
    return { instructions: this.instructions };
  }

  processors(): Processor[] {
    return [processorOf(this.store, this.translator, this.calls)];
  }

  snapshot(earlier?: Snapshot & Partial<UmSnapshot>): UmSnapshot {
    const { instructions } = this;
    const copy = this.store.copy(earlier?.copy);
    const terminal = new GraphSnapshot(this.terminal, (object) => object === this.setup.port);
    const calls = new GraphSnapshot(this.calls?.stack ?? {}, () => false, earlier?.calls);
    const restore = (): void => {
      this.translator.keepBlocksAcross(() => this.store.restore(copy));
      terminal.restore();
      calls.restore();
      this.instructions = instructions;
    };
    return { copy, calls, blocks: [...copy.cells, ...copy.table, ...copy.heap, ...calls.blocks], restore };
  }

  /** Once a program has loaded another segment as its code, its source and its breakpoints mean nothing. */
  private get isInFirstProgram(): boolean {
    return this.store.words[Cell.programsLoaded] === 0;
  }

  /** Runs translated code for as long as there is any, then the interpreter for a stretch, and so on by turns. */
  private advance(position: number, probes: Probes): Stop {
    const { store, translator, interpreter, calls } = this;
    const { minDepth = 0 } = probes;
    const breakpoints = breakpointsIn(probes, MAIN_IMAGE);
    const costs = probes.costs?.get(MAIN_IMAGE);
    const log = costs && probes.calls?.logOf(this, MAIN_IMAGE, store.words[Cell.pc]);
    const isWatching = probes.watched.length > 0;
    // Translated code profiles nothing and watches nothing, but it does leave before each breakpoint.
    const mayTranslate = !isWatching && !costs;
    // The interpreter knows nothing of probes, so it is given one instruction at a time. A profile alone needs only
    // that they lie in a row.
    const isStepping = isWatching || breakpoints.size > 0;
    const entries = probes.calls?.entriesOf(MAIN_IMAGE);
    const stretch = isStepping ? 1 : INTERPRETED_AT_ONCE;
    translator.setBreakpoints(breakpoints);

    while (this.instructions < position) {
      if (calls && calls.stack.depth < minDepth) return { reason: 'breakpoint' };
      if (mayTranslate) this.instructions += translator.run(Math.min(position - this.instructions, MAX_FUEL));
      if (this.instructions === position) break;

      const pc = store.words[Cell.pc];
      if (isStepping && breakpoints.has(pc) && this.isInFirstProgram) return { reason: 'breakpoint' };
      const isWatchedStore = isWatching && isWatched(probes, this.wordStoredBy(pc));
      const fuel = Math.min(position - this.instructions, stretch);
      const done = interpreter.run(costs ? this.straightRun(pc, fuel, entries) : fuel);
      const { stop } = interpreter;
      // The counter stays at a halt, which has still been run.
      const counted = stop === 'halt' ? done + 1 : done;
      this.instructions += counted;
      if (costs) for (let address = pc; address < pc + counted; address++) costs[address]++;
      if (calls && log && this.isInFirstProgram) log.advance(counted, calls.stack, MAIN_IMAGE, store.words[Cell.pc]);
      if (mayTranslate) {
        this.interpreted += done;
        translator.translateIfDue(this.interpreted);
      }

      if (stop === 'outputFull') break;
      if (stop === 'input') return { reason: 'input' };
      if (stop === 'halt') return { reason: 'exit', status: 0 };
      if (typeof stop === 'object') return this.fault(stop.failure);
      if (isWatchedStore) return { reason: 'watchpoint' };
    }
    return { reason: 'budget' };
  }

  /** Counts the words from `pc` up to and including the next jump, or up to the start of a routine. */
  private straightRun(pc: number, maxWords: number, entries: ReadonlySet<number> | undefined): number {
    const { words } = this.store;
    const start = this.store.baseOf(0) + pc;
    const limit = Math.min(maxWords, this.store.lengthOf(0) - pc, MAX_PROFILED_AT_ONCE);
    let length = 1;
    while (length < limit && opcodeOf(words[start + length - 1]) !== Op.jump && !entries?.has(pc + length)) length++;
    return length;
  }

  private fault(failure: string): Stop {
    const address = this.store.words[Cell.pc] >>> 0;
    const message = `at word ${address}: ${failure}`;
    if (!this.isInFirstProgram) return { reason: 'fault', message };
    // A jump out of the segment fails where it stands, so the counter gets past the end only from the last word.
    const hasRunOffEnd = address > 0 && address === this.store.lengthOf(0);
    if (!hasRunOffEnd) return { reason: 'fault', message, address };
    return {
      reason: 'fault',
      message: `${message}; the program has run off its end with no halt`,
      address: address - 1,
    };
  }

  /** Returns the address that the instruction at `pc` is about to store into, or -1 if there is none. */
  private wordStoredBy(pc: number): number {
    const { words } = this.store;
    const { op, a, b } = decode(words[this.store.baseOf(0) + pc]);
    return op === Op.store ? addressOf(words[Cell.registers + a], words[Cell.registers + b]) : -1;
  }

  private inspect(): Table[] {
    const { store } = this;
    const rows = [
      ['Segment 0', count(store.lengthOf(0), 'word')],
      ['Identifiers given out', count(store.words[Cell.segmentCount], 'segment')],
      ['Memory', `${byteSize(store.usedBytes)} of ${store.mebibytes} MiB`],
      ['Instructions', this.instructions.toLocaleString('en-US')],
    ];
    return [{ title: 'Universal Machine', columns: ['What', 'How much'], rows }];
  }
}
