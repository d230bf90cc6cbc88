import { MAIN_TERMINAL, PANEL, PUNCH, READER } from '../../common/devices';
import type { Device, MachineInput, PanelView } from '../../common/devices';
import { INTERRUPTED } from '../../common/line-terminal';
import type { Machine, MachineSetup, Pause, Statistics, Stop } from '../../common/machine';
import { MAIN_IMAGE, NO_PROBES, type Probes, type Processor, type Register } from '../../common/processor';
import { choiceOf, numberOf } from '../../common/settings';
import { GraphSnapshot, type Snapshot } from '../../common/snapshots';
import { extensionOf } from '../../common/source-files';
import type { Program } from '../../common/toolchain';
import { UserError } from '../../common/user-error';
import { hasFailedSumCheck } from '../../toolchains/elliott/sir/binary-tape';
import { readTape } from '../../formats/paper-tape/tapes';
import {
  ADDRESS_MASK,
  Fn,
  functionOf,
  MODIFIER,
  MAX_WORDS,
  orderText,
  WORD_BITS,
  WORD_MASK,
} from '../../chips/elliott903/words';
import { execute } from './execute';
import { INITIAL_ENTRY } from '../../chips/elliott903/initial-instructions';
import { MODELS, TIME_UNITS_PER_MICROSECOND } from '../../chips/elliott903/models';
import { PaperTape, type Reel } from './paper-tape';
import { MEMORY, MODEL } from './profile';
import { State } from './state';
import { Transput } from './transput';

const K = 1024;
const INTERRUPT_LEVELS = [1, 2, 3];
/** Short calls let the engine optimise `execute` as a whole, which gives better code than entering its loop. */
const MOST_AT_ONCE = 1000;
/** So that a program that does nothing but punch still comes up for air. */
const MOST_TRANSFERS_AT_ONCE = 20_000;

const reelOf = ({ name, bytes }: Pick<Program, 'name' | 'bytes'>): Reel => ({ name, rows: readTape(bytes, name) });

export class ElliottMachine implements Machine {
  private readonly state: State;
  private readonly tape: PaperTape;
  private readonly transput: Transput;
  /** Where to jump at each coming stop. */
  private readonly entries: number[] = [];
  /** Until its first stop, a program that came on tape. */
  private isLoading: boolean;

  constructor(
    private readonly program: Program,
    private readonly setup: MachineSetup,
  ) {
    const memory = numberOf(MEMORY, setup.settings);
    const words = memory * K;
    const state = new State(MODELS[choiceOf(MODEL, setup.settings)], words);
    this.state = state;
    const { loaded } = program;
    if (loaded && loaded.words.length > words)
      throw new UserError(
        `${program.name} reaches word ${loaded.words.length - 1}, and the store has ${memory}K words; --memory changes that`,
      );
    this.tape = new PaperTape(setup, loaded ? [] : [reelOf(program)]);
    this.transput = new Transput(state, this.tape);
    for (const event of setup.inputs ?? []) this.input(event);
    this.isLoading = !loaded;
    if (loaded) state.store.set(loaded.words);
    state.jump(loaded ? (this.entries.shift() ?? loaded.start) : INITIAL_ENTRY);
  }

  run(budget: number): Pause {
    return this.runTo(this.state.instructions + budget, NO_PROBES) as Pause;
  }

  runTo(position: number, probes: Probes): Stop {
    const stop = this.tape.terminal.interrupted
      ? ({ reason: 'exit', status: INTERRUPTED } as const)
      : this.advance(position, probes);
    this.tape.send();
    return stop;
  }

  shutDown(): void {}

  statistics(): Statistics {
    return {
      instructions: this.state.instructions,
      microseconds: Math.round(this.state.time / TIME_UNITS_PER_MICROSECOND),
    };
  }

  devices(): Device[] {
    const { state, tape } = this;
    const view = (): PanelView => ({ level: state.level, interruptLevels: INTERRUPT_LEVELS, lamps: this.registers() });
    return [
      { kind: 'terminal', id: MAIN_TERMINAL, title: 'Terminal' },
      { kind: 'panel', id: PANEL, title: `Elliott ${state.model.name}, ${state.store.length / K}K`, view },
      { kind: 'tape', id: READER, title: 'Reader', view: () => tape.readerView(), rows: () => tape.rowsInReader() },
      { kind: 'tape', id: PUNCH, title: 'Punch', view: () => tape.punchView(), rows: () => tape.punched() },
    ];
  }

  input(event: MachineInput): void {
    const { tape } = this;
    // Ctrl-C stops the machine until the operator next touches it.
    if (event.device !== MAIN_TERMINAL) tape.terminal.interrupted = false;
    switch (event.kind) {
      case 'bytes':
        return tape.receive(event.bytes);
      case 'end':
        return tape.endInput();
      case 'load':
        return tape.load(reelOf(event));
      case 'queue':
        return tape.addReel(reelOf(event));
      case 'jump':
        return this.enter(event.address);
      case 'jumpAtStop':
        return void this.entries.push(event.address);
      case 'interrupt':
        return this.interrupt(event.level);
      case 'restart':
        return tape.rewindKeyboard();
    }
  }

  processors(): Processor[] {
    const { state } = this;
    const { store } = state;
    const flowAt = (address: number): 'call' | 'return' | undefined => {
      const [before, fn] = [functionOf(store[address - 1]), functionOf(store[address])];
      if (fn !== Fn.jump) return undefined;
      return before === Fn.storeS
        ? 'call'
        : store[address] & MODIFIER && before === Fn.loadB && (store[address] & ADDRESS_MASK) < 8
          ? 'return'
          : undefined;
    };
    return [
      {
        id: 0,
        title: `Level ${state.level}`,
        pc: state.s,
        wordBits: WORD_BITS,
        images: [{ name: MAIN_IMAGE, base: 0, size: store.length }],
        registers: () => this.registers(),
        setRegister(name, value) {
          if (name === 'b') store[state.registersAt + 1] = value & WORD_MASK;
          else if (name === 's') state.s = value & (MAX_WORDS - 1);
          else if (name === 'a' || name === 'q') state[name] = value & WORD_MASK;
        },
        read: (address) => (address >= 0 ? store.at(address) : undefined),
        write: (address, value) => void (store[address] = value & WORD_MASK),
        disassemble: (address, name) => ({
          text: orderText(store[address], (at) => name?.(at + (address & ~ADDRESS_MASK))),
          size: 1,
          flow: flowAt(address),
        }),
      },
    ];
  }

  snapshot(earlier?: Snapshot): Snapshot {
    const outside: object[] = [this.setup, this.setup.port, this.program, this.state.model];
    return new GraphSnapshot(this, (object) => outside.includes(object), earlier);
  }

  private registers(): Register[] {
    const { a, q, s, store, registersAt } = this.state;
    return [
      ...Object.entries({ a, q, b: store[registersAt + 1] }).map(([name, value]) => ({ name, value, bits: WORD_BITS })),
      { name: 's', value: s, bits: 16 },
    ];
  }

  private interrupt(level: number): void {
    const { state } = this;
    // An interrupt is held off after a function 0, so that Q can be restored.
    if (functionOf(state.store[state.s - 1]) === Fn.loadB) this.advance(state.instructions + 1, NO_PROBES);
    state.interrupt(level);
  }

  private enter(address: number): void {
    this.tape.rewindKeyboard();
    this.state.jump(address);
  }

  private advance(position: number, probes: Probes): Stop {
    const { state } = this;
    for (let transfers = 0; state.instructions < position && transfers < MOST_TRANSFERS_AT_ONCE;) {
      const halt = execute(state, Math.min(position - state.instructions, MOST_AT_ONCE), probes);
      if (halt === 'breakpoint' || halt === 'watchpoint') return { reason: halt };
      if (typeof halt === 'object')
        return this.fault(
          `word ${halt.absent} is in absent store: there are ${state.store.length / K}K words, which --memory changes`,
        );
      if (halt === 'stopped') {
        const ending = this.stopped();
        if (ending) return ending;
      } else if (halt === 'transput') {
        transfers++;
        const outcome = this.transput.obey();
        if (outcome === 'wait') return { reason: 'input' };
        if (outcome !== 'done') return this.fault(outcome.failure);
      }
    }
    return { reason: 'budget' };
  }

  private stopped(): Stop | undefined {
    const { isLoading, state } = this;
    if (hasFailedSumCheck(state.store, state.s))
      return this.fault(`${this.tape.reelName} fails its sum check: the tape is damaged, and must be made again`);
    const trap = this.program.debug?.traps.find(({ address }) => address === state.s);
    if (trap) return this.fault(trap.message);
    const entry = this.entries.shift();
    this.isLoading = false;
    if (entry !== undefined || isLoading) this.tape.changeReel(isLoading);
    if (entry !== undefined) return void this.enter(entry);
    return {
      reason: 'exit',
      status: 0,
      message: this.program.loaded ? undefined : `${this.program.name} stopped at ${state.s}`,
    };
  }

  private fault(cause: string): Stop {
    const isRelocatable = this.isLoading && extensionOf(this.program.name) === '.rlb';
    const advice = isRelocatable
      ? "; a relocatable tape does not load itself, so give it to SIR's loader with --reader"
      : '';
    return { reason: 'fault', message: `at word ${this.state.s}: ${cause}${advice}`, address: this.state.s };
  }
}
