// The Elliott 903 and 905: 18-bit computers of the 1960s with sixteen instructions, paper tape and a teleprinter.
//
// The machine has no operating system. An operator puts a tape in the reader, sets an address on the panel's keys and
// presses JUMP. There is no halt instruction either: a program ends by jumping to itself, which is called a *dynamic
// stop*. A program on tape first loads itself and stops, and the operator then jumps to its entry. This file plays that
// operator, and wires the processor (state.ts, execute.ts) to the peripherals (transput.ts, paper-tape.ts,
// keyboard.ts).
import { INITIAL_ENTRY } from '../../chips/elliott903/initial-instructions';
import { MODELS, TIME_UNITS_PER_MICROSECOND } from '../../chips/elliott903/models';
import { Fn, functionOf } from '../../chips/elliott903/words';
import { MAIN_TERMINAL, PANEL, PUNCH, READER } from '../../common/devices';
import type { Device, MachineInput, PanelView } from '../../common/devices';
import { INTERRUPTED, LineTerminal } from '../../common/line-terminal';
import type { Machine, MachineSetup, Pause, Statistics, Stop } from '../../common/machine';
import { MAIN_IMAGE, NO_PROBES, type Probes, type Processor } from '../../common/processor';
import { choiceOf, numberOf } from '../../common/settings';
import { GraphSnapshot, type Snapshot } from '../../common/snapshots';
import { extensionOf } from '../../common/source-files';
import type { Program } from '../../common/toolchain';
import { UserError } from '../../common/user-error';
import { readTape } from '../../formats/paper-tape/tapes';
import { hasFailedSumCheck } from '../../toolchains/elliott/sir/binary-tape';
import { CallTracker } from './call-tracker';
import { execute } from './execute';
import { Keyboard } from './keyboard';
import { TapeOutput, TapeReader, type Reel } from './paper-tape';
import { processorOf, registersOf } from './processor-view';
import { MEMORY, MODEL } from './profile';
import { INTERRUPT_LEVELS, State } from './state';
import { Transput } from './transput';

const K = 1024;
/**
 * Short calls let the JavaScript engine optimise `execute` as a whole, which gives better code than entering its loop.
 */
const MAX_INSTRUCTIONS_AT_ONCE = 1000;
/** A run returns after this many transfers, so that a program that does nothing but punch has its output passed on. */
const MAX_TRANSFERS_AT_ONCE = 20_000;

const reelOf = ({ name, bytes }: Pick<Program, 'name' | 'bytes'>): Reel => ({ name, rows: readTape(bytes, name) });

export class ElliottMachine implements Machine {
  private readonly state: State;
  private readonly terminal: LineTerminal;
  private readonly keyboard: Keyboard;
  private readonly reader: TapeReader;
  private readonly output: TapeOutput;
  private readonly transput: Transput;
  /** Calls are followed only under the debugger. */
  private readonly calls: CallTracker | undefined;
  /** The operator's standing orders: the address to jump to at each coming stop. */
  private readonly entries: number[] = [];
  /** A program that came on tape is loading until its first stop. */
  private isLoading: boolean;

  constructor(
    private readonly program: Program,
    private readonly setup: MachineSetup,
  ) {
    const memory = numberOf(MEMORY, setup.settings);
    this.state = new State(MODELS[choiceOf(MODEL, setup.settings)], memory * K);
    this.calls = setup.reversible ? new CallTracker(this.state, program.debug) : undefined;
    // A program that has just been assembled comes with its store filled in, and needs no loading from tape.
    const { loaded } = program;
    if (loaded && loaded.words.length > memory * K) {
      const reach = `${program.name} reaches word ${loaded.words.length - 1}`;
      throw new UserError(`${reach}, and the store has ${memory}K words; --memory changes that`);
    }
    this.isLoading = !loaded;

    this.terminal = new LineTerminal(setup.port);
    this.keyboard = new Keyboard(setup.port, this.terminal);
    this.reader = new TapeReader(this.keyboard, loaded ? undefined : reelOf(program));
    this.output = new TapeOutput(setup, this.terminal);
    this.transput = new Transput(this.state, { reader: this.reader, keyboard: this.keyboard, output: this.output });
    for (const event of setup.inputs ?? []) this.input(event);

    if (loaded) {
      this.state.store.set(loaded.words);
      this.state.jump(this.entries.shift() ?? loaded.start);
    } else {
      this.state.jump(INITIAL_ENTRY);
    }
    this.calls?.restart();
  }

  run(budget: number): Pause {
    // Without probes, the machine cannot stop at a breakpoint or a watch.
    return this.runTo(this.state.instructions + budget, NO_PROBES) as Pause;
  }

  runTo(position: number, probes: Probes): Stop {
    const stop: Stop = this.terminal.interrupted
      ? { reason: 'exit', status: INTERRUPTED }
      : this.advance(position, probes);
    this.output.flush();
    return stop;
  }

  /** The machine has no files to close. */
  shutDown(): void {}

  statistics(): Statistics {
    const { instructions, time } = this.state;
    return { instructions, microseconds: Math.round(time / TIME_UNITS_PER_MICROSECOND) };
  }

  devices(): Device[] {
    const { state, reader, output } = this;
    const view = (): PanelView => ({
      level: state.level,
      interruptLevels: INTERRUPT_LEVELS,
      lamps: registersOf(state),
    });
    return [
      { kind: 'terminal', id: MAIN_TERMINAL, title: 'Terminal' },
      { kind: 'panel', id: PANEL, title: `Elliott ${state.model.name}, ${state.store.length / K}K`, view },
      { kind: 'tape', id: READER, title: 'Reader', view: () => reader.view(), rows: () => reader.rows() },
      { kind: 'tape', id: PUNCH, title: 'Punch', view: () => output.view(), rows: () => output.rows() },
    ];
  }

  input(event: MachineInput): void {
    // Ctrl-C stops the machine until the operator next touches the panel or the reader.
    if (event.kind !== 'bytes' && event.kind !== 'end') this.terminal.interrupted = false;
    switch (event.kind) {
      case 'bytes':
        return this.keyboard.receive(event.bytes);
      case 'end':
        return this.keyboard.end();
      case 'load':
        return this.reader.load(reelOf(event));
      case 'queue':
        return this.reader.queue(reelOf(event));
      case 'jump':
        return this.jump(event.address);
      case 'jumpAtStop':
        this.entries.push(event.address);
        return;
      case 'interrupt':
        return this.interrupt(event.level);
      case 'restart':
        return this.keyboard.reopen();
    }
  }

  processors(): Processor[] {
    return [processorOf(this.state, this.calls)];
  }

  snapshot(earlier?: Snapshot): Snapshot {
    const outside: object[] = [this.setup, this.setup.port, this.program, this.state.model];
    return new GraphSnapshot(this, (object) => outside.includes(object), earlier);
  }

  private interrupt(level: number): void {
    const { state } = this;
    // The hardware holds an interrupt off for one instruction after a function 0, so that Q can be restored.
    if (functionOf(state.store[state.s - 1]) === Fn.loadB) this.advance(state.instructions + 1, NO_PROBES);
    state.interrupt(level);
  }

  private jump(address: number): void {
    this.keyboard.reopen();
    this.state.jump(address);
    this.calls?.restart();
  }

  private advance(position: number, probes: Probes): Stop {
    const { state, calls } = this;
    const { minDepth = 0 } = probes;
    let transfers = 0;
    while (state.instructions < position && transfers < MAX_TRANSFERS_AT_ONCE) {
      if (calls && calls.stack.depth < minDepth) return { reason: 'breakpoint' };
      const halt = execute(state, Math.min(position - state.instructions, MAX_INSTRUCTIONS_AT_ONCE), probes, calls);
      if (halt === 'breakpoint' || halt === 'watchpoint') return { reason: halt };
      if (typeof halt === 'object') {
        const size = `${state.store.length / K}K words`;
        return this.fault(`word ${halt.absent} is in absent store: there are ${size}, which --memory changes`);
      }
      if (halt === 'stopped') {
        const ending = this.onDynamicStop();
        if (ending) return ending;
      } else if (halt === 'transput') {
        transfers++;
        const outcome = this.obeyTransput(probes);
        if (outcome === 'wait') return { reason: 'input' };
        if (outcome !== 'done') return this.fault(outcome.failure);
      }
    }
    return { reason: 'budget' };
  }

  /** A transput that ends an interrupt level goes on at that level's S, which to the debugger is a jump. */
  private obeyTransput(probes: Probes): ReturnType<Transput['obey']> {
    const { state, calls } = this;
    const from = state.s;
    const log = calls?.logIn(probes);
    const outcome = this.transput.obey();
    if (outcome !== 'done') return outcome;
    // The wait for a device would swamp the profile, so only the instruction's own time counts.
    const microseconds = state.model.times[functionOf(state.store[from])] / TIME_UNITS_PER_MICROSECOND;
    const costs = probes.costs?.get(MAIN_IMAGE);
    if (costs) costs[from] += microseconds;
    log?.spend(microseconds);
    if (calls && state.s !== from + 1) {
      calls.noteJump(from, state.store[from], state.s);
      log?.advance(0, calls.stack, MAIN_IMAGE, state.s);
    }
    return outcome;
  }

  /** Returns how the run has ended, unless the operator has another entry to jump to. */
  private onDynamicStop(): Stop | undefined {
    const { state, program } = this;
    // A tape's loader and a language's run-time system each report a failure by stopping at a particular place.
    if (hasFailedSumCheck(state.store, state.s)) {
      return this.fault(`${this.reader.reelName} fails its sum check: the tape is damaged, and must be made again`);
    }
    const trap = program.debug?.traps.find(({ address }) => address === state.s);
    if (trap) return this.fault(trap.message);

    const wasLoading = this.isLoading;
    this.isLoading = false;
    const entry = this.entries.shift();
    if (entry !== undefined || wasLoading) this.reader.changeReel(wasLoading);
    if (entry !== undefined) {
      this.jump(entry);
      return undefined;
    }
    // Where a program from tape has stopped is all that it says of how it ended, so the user is told.
    const message = program.loaded ? undefined : `${program.name} stopped at ${state.s}`;
    return { reason: 'exit', status: 0, message };
  }

  private fault(cause: string): Stop {
    const address = this.state.s;
    let message = `at word ${address}: ${cause}`;
    if (this.isLoading && extensionOf(this.program.name) === '.rlb') {
      message += "; a relocatable tape does not load itself, so give it to SIR's loader with --reader";
    }
    return { reason: 'fault', message, address };
  }
}
