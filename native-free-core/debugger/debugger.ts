// The debugger, which serves every machine through the Machine contract alone.
//
// Its owner drives it as it would a machine, by calling `run` again and again. A command such as "step over" is a
// *move*. `move` only starts a task (task.ts), and each `run` carries that task on for a few milliseconds. When there
// is no task the program is paused, and can be looked at and changed.
//
//   history.ts               owns the machine, and can take it to any instruction of its past
//   images.ts, frames.ts     tie addresses to the source of each image, and unwind the stack
//   stepper.ts, rewinder.ts  are the moves forwards and backwards
//   expression.ts, scope.ts  work out conditions and the values of variables
//   views.ts, profile.ts     turn a paused program into plain data for the page
import { debugInfoOf, type DebugInfo } from '../common/debug-info';
import type { MachineInput } from '../common/devices';
import type { Place } from '../common/diagnostics';
import type { MachineSetup, MachineType, Pause } from '../common/machine';
import type { Notation } from '../common/notation';
import { MAIN_IMAGE, NO_PROBES, type Processor, type Register, type Span } from '../common/processor';
import type { Program } from '../common/toolchain';
import { UserError } from '../common/user-error';
import { isAt, resolveBreakpoints, withBreakpoints, type Breakpoint, type ResolvedBreakpoint } from './breakpoints';
import type { HistoryEvent } from './events';
import { parseExpression } from './expression';
import { framesOf } from './frames';
import { History, type HistoryOptions } from './history';
import { Images, type DebugImage } from './images';
import { Profiler, type Profile } from './profile';
import { Rewinder } from './rewinder';
import { Scope } from './scope';
import { Stepper } from './stepper';
import type { Interruption, Task, TaskContext } from './task';
import * as views from './views';

export type { Breakpoint };

const SLICE_MILLISECONDS = 8;

/** The moves that take no operand. */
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

const BACKWARD_MOVES: Move['kind'][] = ['back', 'backInstruction', 'reverse', 'lastWrite'];

/** Code that the program may load later. `name` is what the machine will call it, such as an OS-9 module's name. */
export interface ImageSource {
  name: string;
  debug: DebugInfo;
}

export interface DebugOptions extends HistoryOptions {
  breakpoints: readonly Breakpoint[];
  /** The images to debug besides the program that is started. */
  images?: readonly ImageSource[];
  /** Without a breakpoint, a program stops at its start unless it is being profiled. */
  profile?: boolean;
}

/** What the page shows of a program that is paused. */
export interface DebugView {
  /** A sentence that says why the program has paused. */
  reason: string;
  isFault: boolean;
  /** How many instructions have been run. This is less than `present` after going back. */
  position: number;
  present: number;
  notation: Notation;
  wordBits: number;
  processors: { id: number; title: string }[];
  /** The id of the processor that the registers and the frames belong to. */
  chosen: number;
  registers: views.RegisterView[];
  frames: views.FrameView[];
  /** The expressions whose memory is watched. */
  watched: string[];
}

/** A `frame` parameter is an index into the chosen processor's call stack, where 0 is the innermost frame. */
export class Debugger {
  readonly history: History;
  private readonly images = new Images();
  private readonly stepper: Stepper;
  private readonly rewinder: Rewinder;
  private readonly profiler: Profiler | undefined;

  /** The breakpoints are kept as they were given, to be resolved again when an image is added. */
  private breakpoints: readonly Breakpoint[] = [];
  private resolvedBreakpoints: ResolvedBreakpoint[] = [];
  /** The watched memory, by the expression that named it. */
  private readonly watches = new Map<string, Span>();
  private probes = NO_PROBES;

  private task: Task | undefined;
  private chosenId: number;
  /** Why the program has paused. A task may fill this in before it ends, if it knows better than its Interruption. */
  private status = { reason: '', isFault: false };
  /** The expression whose last write the present move is looking for. */
  private soughtExpression: string | undefined;
  /** The registers at the start of the last move, for showing which of them that move has changed. */
  private beforeMove: { id: number; registers: Register[] } | undefined;

  constructor(
    private readonly machineType: Pick<MachineType, 'create' | 'notation'>,
    program: Program,
    setup: MachineSetup,
    private readonly options: DebugOptions,
  ) {
    this.history = new History(machineType, program, setup, options);
    this.chosenId = this.history.running.id;
    const context: TaskContext = {
      history: this.history,
      images: this.images,
      probes: () => this.probes,
      shouldBreak: () => this.shouldBreak(),
      chosen: () => this.findChosen(),
    };
    this.stepper = new Stepper(context);
    this.rewinder = new Rewinder(context);
    this.profiler = options.profile ? new Profiler() : undefined;

    const main = this.images.add(MAIN_IMAGE, program.debug ?? debugInfoOf([], []));
    this.profiler?.include(main, program.bytes.length);
    for (const image of options.images ?? []) this.addImage(image);
    this.setBreakpoints(options.breakpoints);

    const runsFreely = options.profile || this.resolvedBreakpoints.length > 0;
    this.task = runsFreely ? this.stepper.start() : this.runToFirstLine(main);
    if (!this.task) this.status.reason = 'At the start';
  }

  get isPaused(): boolean {
    return this.task === undefined;
  }

  /** Carries the present move on for a few milliseconds. A paused program waits just as one that wants input does. */
  run(): Pause {
    const deadline = this.options.stopwatch() + SLICE_MILLISECONDS;
    while (this.task) {
      const { done, value: stop } = this.task.next();
      if (!done) {
        if (stop.reason !== 'budget' || this.options.stopwatch() >= deadline) return stop;
      } else if (stop?.reason === 'exit') {
        // The history is silent if the search for a trap has been made already, and has led back to this exit.
        if (stop.status === 0 || this.history.isSilent) return stop;
        this.history.isSilent = true;
        this.task = this.rewinder.toTrap();
      } else if (stop?.reason === 'fault') {
        this.task = this.backOutOfFault(stop.message);
      } else {
        this.finishMove(stop);
      }
    }
    return { reason: 'input' };
  }

  /** Starts a move. While one is under way, only `pause` is obeyed. */
  move(move: Move): void {
    if (this.task) {
      if (move.kind === 'pause') this.pause('Paused');
      return;
    }
    const task = this.taskFor(move);
    // A program that is paused already keeps its reason, which may be a fault.
    if (!task) return;
    this.task = task;
    this.status = { reason: '', isFault: false };
    this.soughtExpression = move.kind === 'lastWrite' ? move.expression : undefined;
    this.beforeMove = { id: this.processor.id, registers: this.processor.registers() };
    this.history.isSilent = BACKWARD_MOVES.includes(move.kind);
  }

  /** Input is dropped during a search of the past, since it would change the past that is being searched. */
  input(input: MachineInput): void {
    if (!this.history.isSilent) this.recordEvent({ kind: 'input', input });
  }

  /**
   * Gives the debugger the source of more code, which need not be loaded yet. Breakpoints on its lines count from now.
   */
  addImage({ name, debug }: ImageSource): void {
    const image = this.images.add(name, debug);
    this.profiler?.include(image);
    this.setBreakpoints(this.breakpoints);
  }

  /** Throws a UserError, and changes nothing, if a condition cannot be read. */
  setBreakpoints(breakpoints: readonly Breakpoint[]): void {
    this.resolvedBreakpoints = resolveBreakpoints(breakpoints, this.images);
    this.breakpoints = breakpoints;
    this.updateProbes();
  }

  setWatched(expression: string, frame: number, isWatched: boolean): void {
    if (isWatched) this.watches.set(expression, this.spanOf(expression, frame));
    else this.watches.delete(expression);
    this.updateProbes();
  }

  /** Chooses the processor that is shown and stepped. */
  choose(id: number): void {
    this.chosenId = id;
  }

  /** Gives a variable, a register or a word of memory the value of the expression in `text`. */
  assign(expression: string, frame: number, text: string): void {
    const scope = this.scope(frame);
    const number = scope.numberOf(parseExpression(text)(scope));
    if (!Number.isFinite(number)) throw new UserError(`${text} is no number`);
    const destination = parseExpression(expression)(scope);
    this.recordEvent(scope.assignment(destination, number));
  }

  view(): DebugView {
    const { processor, history, beforeMove } = this;
    const earlierRegisters = beforeMove?.id === processor.id ? beforeMove.registers : undefined;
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
      registers: views.registerViews(this.scope(0), earlierRegisters),
      frames: views.frameViews(processor, this.images),
      watched: [...this.watches.keys()],
    };
  }

  variables(frame: number): Record<'locals' | 'globals', views.VariableView[]> {
    const scope = this.scope(frame);
    return {
      locals: scope.locals.map(({ name }) => views.variableView(scope, name)),
      globals: views.globalViews(scope),
    };
  }

  evaluate(expression: string, frame: number): views.VariableView {
    return views.variableView(this.scope(frame), expression);
  }

  /** Lists a structure's members, an array's elements, or what a pointer points to. */
  partsOf(expression: string, frame: number): views.VariableView[] {
    return views.partViews(this.scope(frame), expression);
  }

  instructions(frame: number): views.InstructionView[] {
    return views.instructionViews(this.processor, this.images, this.scope(frame).frame.pc);
  }

  memory(expression: string, frame: number, count: number): views.MemoryView {
    return views.memoryView(this.scope(frame), expression, count);
  }

  profile(): Profile | undefined {
    return this.profiler?.report();
  }

  /** The chosen processor or, if that one has ended, the running one. */
  private get processor(): Processor {
    return this.findChosen() ?? this.history.running;
  }

  private findChosen(): Processor | undefined {
    return this.history.machine.processors().find(({ id }) => id === this.chosenId);
  }

  private scope(frame: number, processor = this.processor): Scope {
    const frames = framesOf(processor, this.images, frame + 1);
    return new Scope(processor, frames[frames.length - 1], this.images, this.machineType.notation);
  }

  private taskFor(move: Move): Task | undefined {
    const { stepper, rewinder } = this;
    switch (move.kind) {
      case 'pause':
        return undefined;
      case 'continue':
        return stepper.run();
      case 'runTo':
        return stepper.run(this.images.startsOf(move.place));
      case 'into':
      case 'over':
        return stepper.line(move.kind);
      case 'out':
        return stepper.out();
      case 'instruction':
        return stepper.instruction('into');
      case 'instructionOver':
        return stepper.instruction('over');
      case 'back':
        return rewinder.line();
      case 'backInstruction':
        return rewinder.instruction();
      case 'reverse':
        return rewinder.toBreakpoint();
      case 'lastWrite':
        return rewinder.toLastWrite(this.spanOf(move.expression, move.frame));
    }
  }

  /** Runs to `main`, or else to any line of the source. There is no task if the program is there, or has no source. */
  private runToFirstLine({ name, info }: DebugImage): Task | undefined {
    const main = info.functions.find((routine) => routine.name === 'main');
    const starts = main ? [main] : info.lines;
    const goals = starts.map(({ address }) => ({ image: name, offset: address }));
    const { processor } = this;
    if (goals.length === 0 || goals.some((goal) => isAt(processor, goal))) return undefined;
    return this.stepper.run(goals);
  }

  /** Returns the memory that a variable takes, or that an address points to. */
  private spanOf(expression: string, frame: number): Span {
    const scope = this.scope(frame);
    const { address, number, type, target } = parseExpression(expression)(scope);
    const processor = scope.processor.id;
    if (address !== undefined) return { processor, address, size: type?.size || 1 };
    if (number !== undefined) return { processor, address: number, size: target?.size || 1 };
    throw new UserError(`${expression} is in a register, and only memory can be watched`);
  }

  private updateProbes(): void {
    const others = { ...NO_PROBES, watched: [...this.watches.values()], costs: this.profiler?.costs };
    this.probes = withBreakpoints(others, this.resolvedBreakpoints);
  }

  /** A paused machine takes the event in at once, so that its effect can be seen. */
  private recordEvent(event: HistoryEvent): void {
    this.history.record(event);
    if (!this.task) this.history.runTowards(this.history.position, NO_PROBES);
  }

  /** A condition that cannot be worked out stops the program, so that the user sees what is wrong with it. */
  private shouldBreak(): boolean {
    const { running } = this.history;
    const holds = ({ condition }: ResolvedBreakpoint): boolean => {
      if (!condition) return true;
      const scope = this.scope(0, running);
      return scope.numberOf(condition(scope)) !== 0;
    };
    try {
      return this.resolvedBreakpoints.some((breakpoint) => isAt(running, breakpoint) && holds(breakpoint));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.status.reason = `The breakpoint's condition failed: ${error.message}`;
      return true;
    }
  }

  private *backOutOfFault(message: string): Task {
    this.history.isSilent = true;
    yield* this.rewinder.toBeforeFault();
    this.chosenId = this.history.running.id;
    this.status = { reason: message, isFault: true };
    return undefined;
  }

  /**
   * Pauses at the end of a task. If the task was interrupted, the processor that caused that becomes the chosen one.
   */
  private finishMove(stop: Interruption | undefined): void {
    const { running } = this.history;
    if (stop) this.chosenId = running.id;
    const location = this.images.locate(running, running.pc);
    const trap = location?.image.info.traps.find(({ address }) => address === location.offset);
    if (trap) this.pause(trap.message, true);
    else this.pause(this.reasonFor(stop), this.status.isFault);
  }

  private reasonFor(stop: Interruption | undefined): string {
    const sought = this.soughtExpression;
    switch (stop?.reason) {
      case 'breakpoint':
        return this.status.reason || 'At a breakpoint';
      case 'watchpoint':
        if (sought) return `This was the last to write ${sought}`;
        // Going back stops before the write, and going forwards stops after it.
        return this.history.isSilent ? 'This writes to watched memory' : 'Watched memory has been written';
      case 'beginning':
        return sought ? `Nothing in the history wrote ${sought}` : 'At the start of the history';
      default:
        return this.status.reason || 'Paused';
    }
  }

  private pause(reason: string, isFault = false): void {
    this.task = undefined;
    this.history.isSilent = false;
    this.status = { reason, isFault };
  }
}
