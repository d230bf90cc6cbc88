// One debugger for every target. Its owner drives it as it would a machine.
import { debugInfoOf } from '../common/debug-info';
import type { MachineInput } from '../common/devices';
import type { Place } from '../common/diagnostics';
import type { MachineSetup, MachineType, Pause } from '../common/machine';
import type { Notation } from '../common/notation';
import {
  imageBase,
  MAIN_IMAGE,
  mainBreakpoints,
  NO_PROBES,
  type Processor,
  type Register,
  type Span,
} from '../common/processor';
import type { Program } from '../common/toolchain';
import { UserError } from '../common/user-error';
import { parseExpression, type Expression } from './expression';
import { History, type HistoryOptions } from './history';
import { Motion, type Interruption, type Moving } from './stepper';
import { Places } from './images';
import { Scope } from './scope';
import * as views from './views';

const SLICE_MILLISECONDS = 8;
const LEAST_PROFILED_ADDRESSES = 1 << 16;

export type Breakpoint = (Place | { offset: number }) & { condition?: string };

export const MOVES = [
  'continue',
  'pause',
  'into',
  'over',
  'out',
  'instruction',
  'instructionOver',
  'back',
  'backInstruction',
  'reverse',
] as const;
export type Move =
  | { kind: (typeof MOVES)[number] }
  | { kind: 'runTo'; place: Place }
  | { kind: 'lastWrite'; expression: string; frame: number };

export interface DebugOptions extends HistoryOptions {
  breakpoints: readonly Breakpoint[];
  /** Without a breakpoint, it stops at the start unless it is profiling. */
  profile?: boolean;
}

/** A program that is paused. */
export interface DebugView {
  reason: string;
  isFault: boolean;
  position: number;
  present: number;
  notation: Notation;
  wordBits: number;
  processors: { id: number; title: string }[];
  chosen: number;
  registers: views.RegisterView[];
  frames: views.FrameView[];
  /** The expressions whose memory is watched. */
  watched: string[];
}

const BACKWARDS: Move['kind'][] = ['back', 'backInstruction', 'reverse', 'lastWrite'];

export class Debugger {
  readonly history: History;
  private readonly places: Places;
  private readonly motion: Motion;
  private task: Moving | undefined;
  private probes = NO_PROBES;
  /** By offset, the condition of each breakpoint that lies there. Undefined stands for one without a condition. */
  private conditions = new Map<number, (Expression | undefined)[]>();
  private readonly watches = new Map<string, Span>();
  private readonly costs: Float64Array | undefined;
  private chosen: number;
  private status = { reason: '', isFault: false };
  /** The expression whose last write is being looked for. */
  private sought: string | undefined;
  /** As they were at the pause before this one. */
  private earlier: { id: number; registers: Register[] } | undefined;

  constructor(
    private readonly machineType: Pick<MachineType, 'create' | 'notation'>,
    program: Program,
    setup: MachineSetup,
    private readonly options: DebugOptions,
  ) {
    const places = (this.places = new Places(program.debug ?? debugInfoOf([], [])));
    const history = (this.history = new History(machineType, program, setup, options));
    this.costs = options.profile
      ? new Float64Array(Math.max(LEAST_PROFILED_ADDRESSES, program.bytes.length))
      : undefined;
    this.chosen = this.processor.id;
    this.motion = new Motion({
      history,
      places,
      probes: () => this.probes,
      shouldBreak: () => this.shouldBreak(),
      chosen: () => history.machine.processors().find(({ id }) => id === this.chosen),
    });
    this.setBreakpoints(options.breakpoints);
    if (options.profile || this.conditions.size > 0) this.task = this.motion.run([], undefined, true);
    else this.task = this.toFirstLine();
    if (!this.task) this.status.reason = 'At the start';
  }

  get isPaused(): boolean {
    return this.task === undefined;
  }

  /** Moves on for a few milliseconds. A paused program waits as one that wants input does. */
  run(): Pause {
    const deadline = this.options.stopwatch() + SLICE_MILLISECONDS;
    while (this.task) {
      const step = this.task.next();
      if (step.done && step.value?.reason === 'exit') {
        if (step.value.status === 0 || this.history.isSilent) return step.value;
        this.history.isSilent = true;
        this.task = this.motion.backToTrap();
      } else if (step.done) this.task = this.arrive(step.value);
      else if (step.value.reason !== 'budget' || this.options.stopwatch() >= deadline) return step.value;
    }
    return { reason: 'input' };
  }

  move(move: Move): void {
    const { motion, history } = this;
    if (move.kind === 'pause') {
      // A program that is paused already keeps its reason, which may be a fault.
      if (this.task) this.pause('Paused');
      return;
    }
    if (this.task) return;
    const motions: Record<Exclude<Move['kind'], 'pause'>, () => Moving> = {
      continue: () => motion.run(),
      into: () => motion.line(false),
      over: () => motion.line(true),
      out: () => motion.out(),
      instruction: () => motion.instruction(false),
      instructionOver: () => motion.instruction(true),
      back: () => motion.backLine(),
      backInstruction: () => motion.backInstruction(),
      reverse: () => motion.backToBreakpoint(),
      runTo: () => motion.run('place' in move ? this.places.startsOf(move.place) : []),
      lastWrite: () => motion.backToWrite('expression' in move ? [this.spanOf(move.expression, move.frame)] : []),
    };
    this.task = motions[move.kind]();
    this.status = { reason: '', isFault: false };
    this.sought = move.kind === 'lastWrite' ? move.expression : undefined;
    this.earlier = { id: this.processor.id, registers: this.processor.registers() };
    history.isSilent = BACKWARDS.includes(move.kind);
  }

  input(event: MachineInput): void {
    // A search of the past must not have it changed.
    if (!this.history.isSilent) this.happen(() => this.history.machine.input(event));
  }

  /** Throws a UserError, and changes nothing, if a condition cannot be read. */
  setBreakpoints(breakpoints: readonly Breakpoint[]): void {
    const conditions: typeof this.conditions = new Map();
    for (const breakpoint of breakpoints) {
      const condition = breakpoint.condition ? parseExpression(breakpoint.condition) : undefined;
      const offsets = 'offset' in breakpoint ? [breakpoint.offset] : this.places.startsOf(breakpoint);
      for (const offset of offsets) conditions.set(offset, [...(conditions.get(offset) ?? []), condition]);
    }
    this.conditions = conditions;
    this.updateProbes();
  }

  setWatched(expression: string, frame: number, isWatched: boolean): void {
    if (isWatched) this.watches.set(expression, this.spanOf(expression, frame));
    else this.watches.delete(expression);
    this.updateProbes();
  }

  choose(id: number): void {
    this.chosen = id;
  }

  assign(expression: string, frame: number, text: string): void {
    const scope = this.scope(frame);
    const number = scope.numberOf(parseExpression(text)(scope));
    if (!Number.isFinite(number)) throw new UserError(`${text} is no number`);
    const change = scope.assignment(parseExpression(expression)(scope), number);
    this.happen(() =>
      this.history.machine
        .processors()
        .filter(({ id }) => id === scope.processor.id)
        .forEach(change),
    );
  }

  view(): DebugView {
    const { processor, history, earlier } = this;
    return {
      ...this.status,
      position: history.position,
      present: history.present,
      notation: this.machineType.notation,
      wordBits: processor.wordBits,
      processors: history.machine
        .processors()
        .map(({ id, title }) => ({ id, title }))
        .sort((left, right) => left.id - right.id),
      chosen: processor.id,
      registers: views.registerViews(this.scope(0), earlier?.id === processor.id ? earlier.registers : undefined),
      frames: views.frameViews(processor, this.places),
      watched: [...this.watches.keys()],
    };
  }

  variables(frame: number): Record<'locals' | 'globals', views.VariableView[]> {
    const scope = this.scope(frame);
    return {
      locals: scope.locals.map(({ name }) => views.variableView(scope, name)),
      globals: views.globalViews(scope, this.places),
    };
  }

  evaluate(expression: string, frame: number): views.VariableView {
    return views.variableView(this.scope(frame), expression);
  }

  partsOf(expression: string, frame: number): views.VariableView[] {
    return views.partViews(this.scope(frame), expression);
  }

  instructions(frame: number): views.InstructionView[] {
    return views.instructionViews(this.processor, this.places, this.scope(frame).frame.pc);
  }

  /** Reads from the expression's address, or else from its value, for as long as there is memory. */
  memory(expression: string, frame: number, count: number): { address: number; cells: number[] } {
    const scope = this.scope(frame);
    const value = parseExpression(expression)(scope);
    const address = Math.trunc(
      value.type?.kind === 'pointer' ? scope.numberOf(value) : (value.address ?? scope.numberOf(value)),
    );
    const cells: number[] = [];
    while (cells.length < count) {
      const cell = scope.processor.read(address + cells.length);
      if (cell === undefined) break;
      cells.push(cell);
    }
    return { address, cells };
  }

  profile(): views.Profile | undefined {
    return this.costs && views.profileOf(this.costs, this.places);
  }

  private get processor(): Processor {
    const all = this.history.machine.processors();
    return all.find(({ id }) => id === this.chosen) ?? all[0];
  }

  /** Runs to `main`, or else to any line of the source. Undefined if the program is there already, or has no source. */
  private toFirstLine(): Moving | undefined {
    const { functions, lines } = this.places.info;
    const main = functions.find(({ name }) => name === 'main');
    const goals = (main ? [main] : lines).map(({ address }) => address);
    const { pc } = this.processor;
    const programBase = imageBase(this.processor, MAIN_IMAGE) ?? NaN;
    return goals.length === 0 || goals.includes(pc - programBase) ? undefined : this.motion.run(goals);
  }

  private scope(frame: number, processor = this.processor): Scope {
    const frames = this.places.frames(processor, frame + 1);
    return new Scope(processor, frames[frames.length - 1], this.places, this.machineType.notation);
  }

  private spanOf(expression: string, frame: number): Span {
    const scope = this.scope(frame);
    const { address, number, type, target } = parseExpression(expression)(scope);
    const start = address ?? number;
    if (start === undefined) throw new UserError(`${expression} is in a register, and only memory can be watched`);
    return { processor: scope.processor.id, address: start, size: (address === undefined ? target : type)?.size || 1 };
  }

  private updateProbes(): void {
    this.probes = {
      breakpoints: mainBreakpoints(this.conditions.keys()),
      watched: [...this.watches.values()],
      costs: this.costs && new Map([[MAIN_IMAGE, this.costs]]),
    };
  }

  private happen(event: () => void): void {
    this.history.record(event);
    if (!this.task) this.history.runTowards(this.history.position, NO_PROBES);
  }

  private trapHere(): string | undefined {
    const [processor] = this.history.machine.processors();
    const { pc } = processor;
    const programBase = imageBase(processor, MAIN_IMAGE) ?? NaN;
    return this.places.info.traps.find(({ address }) => address === pc - programBase)?.message;
  }

  /** A condition that cannot be worked out stops the program, so that its fault is seen. */
  private shouldBreak(): boolean {
    const [processor] = this.history.machine.processors();
    const { pc } = processor;
    const programBase = imageBase(processor, MAIN_IMAGE) ?? NaN;
    const holds = (condition: Expression | undefined): boolean => {
      if (!condition) return true;
      const scope = this.scope(0, processor);
      return scope.numberOf(condition(scope)) !== 0;
    };
    try {
      return this.conditions.get(pc - programBase)?.some(holds) ?? false;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.status.reason = `The breakpoint's condition failed: ${error.message}`;
      return true;
    }
  }

  /** Returns what has still to be done before the pause. */
  private arrive(stop: Interruption | undefined): Moving | undefined {
    if (stop?.reason === 'fault') return this.backOutOf(stop.message);
    const { reason: noted, isFault } = this.status;
    const { sought } = this;
    const trap = this.trapHere();
    const reasons = {
      breakpoint: noted || 'At a breakpoint',
      watchpoint: sought
        ? `This was the last to write ${sought}`
        : this.history.isSilent
          ? 'This writes to watched memory'
          : 'Watched memory has been written',
      beginning: sought ? `Nothing in the history wrote ${sought}` : 'At the start of the history',
      exit: '',
    };
    if (stop) this.chosen = this.history.machine.processors()[0].id;
    this.pause(trap ?? (stop ? reasons[stop.reason] : noted || 'Paused'), isFault || trap !== undefined);
    return undefined;
  }

  /** A fault may have ended its process, so the machine goes back to just before it. */
  private *backOutOf(message: string): Moving {
    const { history, motion } = this;
    const { position } = history;
    history.isSilent = true;
    if (yield* motion.seek(position, true)) yield* motion.seek(position - 1, true);
    this.chosen = history.machine.processors()[0].id;
    this.status = { reason: message, isFault: true };
    return undefined;
  }

  private pause(reason: string, isFault = false): void {
    this.task = undefined;
    this.history.isSilent = false;
    this.status = { reason, isFault };
  }
}
