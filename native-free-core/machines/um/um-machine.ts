import { MAIN_TERMINAL, type Device, type MachineInput, type Table } from '../../common/devices';
import { byteSize, count } from '../../common/format';
import { INTERRUPTED, LineTerminal } from '../../common/line-terminal';
import type { Machine, MachineSetup, Pause, Statistics, Stop } from '../../common/machine';
import { breakpointsIn, isProbing, isWatched, MAIN_IMAGE, NO_PROBES } from '../../common/processor';
import type { Probes, Processor } from '../../common/processor';
import { numberOf } from '../../common/settings';
import { GraphSnapshot, type Snapshot } from '../../common/snapshots';
import type { Program } from '../../common/toolchain';
import { UserError } from '../../common/user-error';
import { decode, disassemble, flowOf, Op, REGISTERS } from '../../chips/um/instructions';
import { programWords } from '../../formats/um-image';
import { Interpreter } from './interpreter';
import { Cell } from './layout';
import { MEMORY } from './profile';
import { Store } from './store';
import { extraWords, Translator, USUAL_TUNING, type Tuning } from './translator';

/** Instructions that count as one unit of a budget, which was made for the slower 6809's cycles. */
const INSTRUCTIONS_PER_UNIT = 4;
const MOST_FUEL = 2 ** 30;
/** The interpreter comes up this often, to see whether a batch is due. */
const INTERPRETED_AT_ONCE = 20_000;

export class UmMachine implements Machine {
  private readonly store: Store;
  private readonly terminal: LineTerminal;
  private readonly translator: Translator;
  private readonly interpreter: Interpreter;
  private instructions = 0;
  private interpreted = 0;

  constructor(
    program: Program,
    private readonly setup: MachineSetup,
    tuning: Tuning = USUAL_TUNING,
  ) {
    const memory = numberOf(MEMORY, setup.settings);
    const store = (this.store = new Store(memory));
    const words = programWords(program);
    if (!store.replaceProgram(words.length, extraWords(words.length)))
      throw new UserError(`${program.name} does not fit in ${memory} MiB`);
    store.words.set(words, store.baseOf(0));
    this.terminal = new LineTerminal(setup.port);
    this.translator = new Translator(store, tuning);
    this.translator.reset();
    this.interpreter = new Interpreter(store, this.translator, this.terminal);
  }

  run(budget: number): Pause {
    return this.runTo(this.instructions + budget * INSTRUCTIONS_PER_UNIT, NO_PROBES) as Pause;
  }

  runTo(position: number, probes: Probes): Stop {
    const pause = this.terminal.interrupted
      ? ({ reason: 'exit', status: INTERRUPTED } as const)
      : this.advance(position, probes);
    const { bytes, words } = this.store;
    this.terminal.write(bytes.slice(4 * Cell.output, 4 * Cell.output + words[Cell.outputLength]));
    words[Cell.outputLength] = 0;
    return pause;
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

  shutDown(): void {}

  statistics(): Statistics {
    return { instructions: this.instructions };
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

  processors(): Processor[] {
    const { store, translator } = this;
    const names = [...Array.from({ length: REGISTERS }, (_, index) => `r${index}`), 'pc'];
    const read = (address: number): number | undefined =>
      address >= 0 && address < store.lengthOf(0) ? store.words[store.baseOf(0) + address] >>> 0 : undefined;
    return [
      {
        id: 0,
        title: 'Universal Machine',
        pc: store.words[Cell.pc] >>> 0,
        wordBits: 32,
        images: this.isInFirstProgram ? [{ name: MAIN_IMAGE, base: 0, size: store.lengthOf(0) }] : [],
        registers: () =>
          names.map((name, index) => ({ name, value: store.words[Cell.registers + index] >>> 0, bits: 32 })),
        setRegister: (name, value) => void (store.words[Cell.registers + names.indexOf(name)] = value),
        read,
        write(address, value) {
          if (read(address) === undefined) return;
          translator.overwritten(address);
          store.words[store.baseOf(0) + address] = value;
        },
        disassemble: (address) => ({
          text: disassemble(read(address) ?? 0),
          size: 1,
          flow: flowOf(address, (at) => read(at) ?? 0),
        }),
      },
    ];
  }

  snapshot(earlier?: Snapshot & { parts?: Uint8Array[][] }): Snapshot & { parts: Uint8Array[][] } {
    const { instructions } = this;
    const parts = this.store.copy(earlier?.parts);
    const terminal = new GraphSnapshot(this.terminal, (object) => object === this.setup.port);
    const restore = (): void => {
      this.translator.across(() => this.store.restore(parts));
      terminal.restore();
      this.instructions = instructions;
    };
    return { parts, blocks: parts.flat(), restore };
  }

  private advance(position: number, probes: Probes): Stop {
    const { store, translator, interpreter } = this;
    const { watched } = probes;
    const breakpoints = breakpointsIn(probes, MAIN_IMAGE);
    const costs = probes.costs?.get(MAIN_IMAGE);
    // Translated code counts nothing and watches nothing, but it does end before each breakpoint.
    const mayTranslate = watched.length === 0 && !costs;
    const stride = isProbing(probes) ? 1 : INTERPRETED_AT_ONCE;
    translator.setBreakpoints(breakpoints);
    while (this.instructions < position) {
      if (mayTranslate) this.instructions += translator.run(Math.min(position - this.instructions, MOST_FUEL));
      if (this.instructions === position) break;
      const pc = store.words[Cell.pc];
      if (stride === 1 && breakpoints.has(pc) && this.isInFirstProgram) return { reason: 'breakpoint' };
      const isWatchedStore = watched.length > 0 && isWatched(probes, this.wordStoredBy(pc));
      const done = interpreter.run(Math.min(position - this.instructions, stride));
      this.instructions += done;
      if (costs) costs[pc] += done;
      if (mayTranslate) translator.translateIfDue((this.interpreted += done));
      const { stop } = interpreter;
      if (stop === 'output') break;
      if (stop === 'input') return { reason: 'input' };
      if (stop === 'halt') {
        this.instructions++;
        return { reason: 'exit', status: 0 };
      }
      if (typeof stop === 'object') return this.fault(stop.failure);
      if (isWatchedStore) return { reason: 'watchpoint' };
    }
    return { reason: 'budget' };
  }

  private fault(failure: string): Stop {
    const address = this.store.words[Cell.pc] >>> 0;
    const message = `at word ${address}: ${failure}`;
    if (!this.isInFirstProgram) return { reason: 'fault', message };
    // A jump outside fails where it stands, so the counter gets there only from the last word.
    if (address > 0 && address === this.store.lengthOf(0))
      return {
        reason: 'fault',
        message: `${message}; the program has run off its end with no halt`,
        address: address - 1,
      };
    return { reason: 'fault', message, address };
  }

  private get isInFirstProgram(): boolean {
    return this.store.words[Cell.programsLoaded] === 0;
  }

  /** The word of segment 0 that the instruction at `pc` is about to store into, or -1. */
  private wordStoredBy(pc: number): number {
    const { words } = this.store;
    const { op, a, b } = decode(words[this.store.baseOf(0) + pc]);
    return op === Op.store && words[Cell.registers + a] === 0 ? words[Cell.registers + b] : -1;
  }
}
