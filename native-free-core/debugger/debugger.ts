// The debugger, which serves every machine through the Machine contract alone.
//
// Its owner drives it as it would a machine, by calling `run` again and again. A command such as "step over" is a
// *move*. `move` only starts a task (task.ts), and each `run` carries that task on for a few milliseconds. When there
// is no task the program is paused, and can be looked at and changed.
//
//   history.ts               owns the machine, and can take it to any instruction of its past
//   images.ts, frames.ts     tie addresses to the source of each image, and unwind the stack
//   moves.ts                 lists the moves, which stepper.ts, rewinder.ts and output-search.ts carry out
//   run-end.ts               stays with a program that has exited, once recorded-media.ts has stored its changes
//   expression.ts, scope.ts  work out conditions and the values of variables
//   views.ts, profile.ts     turn a paused program into plain data for the page
import { debugInfoOf, type DebugInfo } from '../common/debug-info';
import type { MachineInput } from '../common/devices';
import type { MachineSetup, MachineType, Pause } from '../common/machine';
import type { Notation } from '../common/notation';
import { imageBase, MAIN_IMAGE, NO_PROBES, type Processor, type Register, type Span } from '../common/processor';
import type { Program } from '../common/toolchain';
import { UserError } from '../common/user-error';
import { isAt, resolveBreakpoints, withBreakpoints, type Breakpoint, type ResolvedBreakpoint } from './breakpoints';
import type { HistoryEvent } from './events';
import { parseExpression } from './expression';
import { framesOf } from './frames';
import { History, type HistoryOptions } from './history';
import { Images } from './images';
import { JUMPS, Mover, REPLAYING_MOVES, type Move } from './moves';
import { Profiler, type Profile } from './profile';
import { AlreadyStoredError, RecordedMedia } from './recorded-media';
import { seek } from './rewinder';
import { describeEnd, restAtEnd, type EndView, type Exit, type RunEnd } from './run-end';
import { Scope } from './scope';
import { stackViews, type StackView } from './stack-view';
import { describeStop, type Interruption, type Task } from './task';
import { writerOf } from './threads';
import type { Timeline } from './timeline';
import * as views from './views';

export { MOVES } from './moves';
export type { Breakpoint, Move };

const SLICE_MILLISECONDS = 8;

/** Code that the program may load later. `name` is what the machine will call it, such as an OS-9 module's name. */
export interface ImageSource {
  name: string;
  debug: DebugInfo;
  /** With these, a machine that loads its own code can tell this build from others of the same name. */
  bytes?: Uint8Array;
}

export interface DebugOptions extends HistoryOptions {
  breakpoints: readonly Breakpoint[];
  /** The images to debug besides the program that is started. */
  images?: readonly ImageSource[];
  /** Without a breakpoint, a program stops at its start unless it is being profiled. */
  profile?: boolean;
  /** An exit stores the program's changes and pauses, with the history kept. Without this, `run` returns the exit. */
  pausesAtEnd?: boolean;
  /** A run that repeats an earlier one does not stop at its start, and with `pausesAtEnd` stores no changes. */
  isRepeat?: boolean;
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
  /** Where the chosen processor has the program that was started. Its listing counts addresses from there. */
  loadAddress?: number;
  /** This is there while the program rests at its end. */
  end?: EndView;
}

/** A `frame` parameter is an index into the chosen processor's call stack, where 0 is the innermost frame. */
export class Debugger {
  readonly history: History;
  private readonly images = new Images();
  private readonly mover: Mover;
  private readonly media: RecordedMedia | undefined;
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
  /** The end that the present history leads to, once the program has been there. */
  private end: RunEnd | undefined;
  private isAtEnd = false;
  /** The expression whose last write the present move is looking for. */
  private soughtExpression: string | undefined;
  /** The registers at the start of the last move, for showing which of them that move has changed. */
  private beforeMove: { id: number; registers: Register[] } | undefined;

  constructor(
    private readonly machineType: Pick<MachineType, 'create' | 'notation' | 'describeStatus'>,
    program: Program,
    setup: MachineSetup,
    private readonly options: DebugOptions,
  ) {
    // A machine reads its media while it is being made, before there is a history to ask.
    let position = (): number => 0;
    const recording = { position: () => position(), discardsChanges: options.isRepeat };
    this.media = options.pausesAtEnd ? new RecordedMedia(setup.mounts, recording) : undefined;
    const ownSetup = { ...setup, mounts: this.media?.mounts ?? setup.mounts };
    this.history = new History(machineType, program, ownSetup, { hasFineStrides: options.pausesAtEnd, ...options });
    position = () => this.history.position;
    this.chosenId = this.history.running.id;
    this.mover = new Mover({
      history: this.history,
      images: this.images,
      probes: () => this.probes,
      shouldBreak: () => this.shouldBreak(),
      chosen: () => this.findChosen(),
      spanOf: (expression, frame) => this.spanOf(expression, frame),
      shown: (channel) => this.restingEnd?.screens.lengthOf(channel) ?? this.history.printed(channel),
      endPosition: () => this.end?.position,
    });
    this.profiler = options.profile ? new Profiler(machineType.notation) : undefined;

    const main = this.images.add(MAIN_IMAGE, program.debug ?? debugInfoOf([], []));
    this.history.machine.identifyImage?.(MAIN_IMAGE, program.bytes);
    this.profiler?.include(main, program.bytes.length);
    for (const image of options.images ?? []) this.addImage(image);
    this.setBreakpoints(options.breakpoints);

    const runsFreely = options.profile || options.isRepeat || this.resolvedBreakpoints.length > 0;
    this.task = runsFreely ? this.mover.stepper.start() : this.mover.stepper.toFirstLine(main);
    if (!this.task) this.status.reason = 'At the start';
  }

  get isPaused(): boolean {
    return this.task === undefined;
  }

  /** Whether the program's changes are being held in memory, so that nothing else may change its disks. */
  get isHoldingDisks(): boolean {
    return this.media?.isHolding ?? true;
  }

  /** How the program ended, while it rests at its end. */
  get exit(): Exit | undefined {
    return this.restingEnd?.exit;
  }

  /** The end of what each terminal shows at this moment. */
  get screens(): Readonly<Record<string, string>> {
    return this.restingEnd?.screens.texts ?? this.history.screens;
  }

  /**
   * Carries the present move on for a few milliseconds, and for no more cycles than the budget. A paused program waits
   * just as one that wants input does.
   */
  run(budget = Infinity): Pause {
    const deadline = this.options.stopwatch() + SLICE_MILLISECONDS;
    this.history.lastCycle = (this.history.machine.statistics().cycles ?? 0) + budget;
    while (this.task) {
      const { done, value: stop } = this.resume(this.task);
      if (!done) {
        if (stop.reason !== 'budget' || this.history.budget <= 0 || this.options.stopwatch() >= deadline) return stop;
      } else if (stop?.reason === 'exit') {
        // The history is silent if the search for a trap has been made already, and has led back to this exit.
        if (stop.status !== 0 && !this.history.isSilent) {
          this.history.isSilent = true;
          this.task = this.mover.rewinder.toTrap();
        } else if (!this.pauseAtEnd(stop)) {
          return stop;
        }
      } else if (stop?.reason === 'fault') {
        this.task = this.backOutOfFault(stop.message, this.mover.rewinder.toBeforeEnding());
      } else {
        this.finishMove(stop);
      }
    }
    return { reason: 'input' };
  }

  /** Starts a move. While one is under way, only `pause` and the jumps are obeyed. Nothing leads on from the end. */
  move(move: Move): void {
    if (this.task && !JUMPS.includes(move.kind)) {
      if (move.kind === 'pause') this.pause('Paused');
      return;
    }
    const isReplay = REPLAYING_MOVES.includes(move.kind);
    if (this.isAtEnd && !isReplay) return;
    const task = this.mover.taskFor(move);
    // A program that is paused already keeps its reason, which may be a fault.
    if (!task) return;
    this.task = task;
    this.isAtEnd = false;
    this.status = { reason: '', isFault: false };
    this.soughtExpression = move.kind === 'lastWrite' ? move.expression : undefined;
    // A jump may interrupt a search just where no process is left.
    const processor = this.findChosen() ?? this.history.machine.processors().at(0);
    this.beforeMove = processor && { id: processor.id, registers: processor.registers() };
    this.history.isSilent = isReplay;
  }

  /** Input is dropped during a search of the past, which it would change, and at the end. */
  input(input: MachineInput): void {
    if (!this.history.isSilent && !this.isAtEnd) this.recordEvent({ kind: 'input', input });
  }

  /**
   * Gives the debugger the source of more code, which need not be loaded yet. Breakpoints on its lines count from now.
   */
  addImage({ name, debug, bytes }: ImageSource): void {
    const image = this.images.add(name, debug);
    if (bytes) this.history.machine.identifyImage?.(image.name, bytes);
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
      present: this.end?.position ?? history.present,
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
      loadAddress: imageBase(processor, MAIN_IMAGE),
      end: this.restingEnd && this.endView(this.restingEnd),
    };
  }

  /** Unlike the other views, the timeline can be had while the program runs. */
  timeline(): Timeline {
    const { earliest, position, marks } = this.history;
    const present = this.end?.position ?? this.history.present;
    return { earliest, position, present, hasEnded: this.end !== undefined, marks: marks.upTo(present) };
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

  stacks(): StackView[] {
    return stackViews(this.processor, this.images, this.machineType.notation);
  }

  profile(): Profile | undefined {
    return this.profiler?.report();
  }

  /** The chosen processor or, if that one has ended, the running one. */
  private get processor(): Processor {
    return this.findChosen() ?? this.history.running;
  }

  private findChosen(): Processor | undefined {
    const { machine } = this.history;
    const running = machine.runningProcessor?.();
    return running?.id === this.chosenId ? running : machine.processors().find(({ id }) => id === this.chosenId);
  }

  private scope(frame: number, processor = this.processor): Scope {
    const frames = framesOf(processor, this.images, frame + 1);
    return new Scope(processor, frames[frames.length - 1], this.images, this.machineType.notation);
  }

  private get restingEnd(): RunEnd | undefined {
    return this.isAtEnd ? this.end : undefined;
  }

  private endView({ exit, problems }: RunEnd): EndView {
    const statusMeaning = exit.status === 0 ? undefined : this.machineType.describeStatus?.(exit.status);
    return { exit, problems, statusMeaning, hasStoredChanges: this.media?.hasStoredChanges ?? false };
  }

  /** Returns false if the debugger does not stay with the program, whose run is then over. */
  private pauseAtEnd(exit: Exit): boolean {
    const end = this.media && restAtEnd(exit, this.history, this.mover.rewinder, this.media);
    if (!end) return false;
    // Only the first arrival stores anything, and what went wrong then stays true.
    this.end ??= end;
    this.isAtEnd = true;
    this.chosenId = this.history.running.id;
    this.pause(describeEnd(this.endView(end)));
    return true;
  }

  /**
   * Carries a task on to its next yield. A write that comes too late to be stored stops the program as a fault does.
   */
  private resume(task: Task): ReturnType<Task['next']> {
    try {
      return task.next();
    } catch (error) {
      if (!(error instanceof AlreadyStoredError)) throw error;
      this.task = this.backOutOfFault(error.message, seek(this.history, this.history.position - 1, true));
      return { done: false, value: { reason: 'budget' } };
    }
  }

  /** Returns the memory that a variable takes, or that an address points to. */
  private spanOf(expression: string, frame: number): Span {
    const scope = this.scope(frame);
    const span = scope.spanOf(parseExpression(expression)(scope));
    if (!span) throw new UserError(`${expression} is in a register, and only memory can be watched`);
    return span;
  }

  private updateProbes(): void {
    const { profiler } = this;
    const others = { ...NO_PROBES, watched: [...this.watches.values()], costs: profiler?.costs, calls: profiler };
    this.probes = withBreakpoints(others, this.resolvedBreakpoints);
  }

  /** A paused machine takes the event in at once, so that its effect can be seen. */
  private recordEvent(event: HistoryEvent): void {
    if (this.isAtEnd) this.pause('Paused');
    this.end = undefined;
    this.isAtEnd = false;
    this.media?.forgetFuture();
    this.history.record(event);
    if (this.task) return;
    const stop = this.history.runTowards(this.history.position, NO_PROBES);
    // A key such as Ctrl-C can end a program that is paused.
    if (stop.reason === 'exit' && this.media) this.task = seek(this.history, this.history.position);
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

  private *backOutOfFault(message: string, wayBack: Task<unknown>): Task {
    this.history.isSilent = true;
    yield* wayBack;
    this.chosenId = this.history.running.id;
    this.status = { reason: message, isFault: true };
    return undefined;
  }

  /**
   * Pauses at the end of a task. If the task was interrupted, the processor that caused that becomes the chosen one.
   */
  private finishMove(stop: Interruption | undefined): void {
    const { running } = this.history;
    const location = this.images.locate(running, running.pc);
    const owners = [this.chosenId, ...this.probes.watched.map(({ processor }) => processor)];
    if (stop) this.chosenId = stop.reason === 'watchpoint' ? writerOf(running, !!location, owners) : running.id;
    // On a booted system, the way to the program's first line starts in another process.
    else if (!this.beforeMove) this.chosenId = running.id;
    if (stop?.reason === 'breakpoint') this.history.marks.add('breakpoint', this.history.position);
    const trap = location?.image.info.traps.find(({ address }) => address === location.offset);
    const { reason, isFault } = this.status;
    if (trap) this.pause(trap.message, true);
    else this.pause(reason || describeStop(stop, this.history.isSilent, this.soughtExpression), isFault);
  }

  private pause(reason: string, isFault = false): void {
    this.task = undefined;
    this.history.isSilent = false;
    this.status = { reason, isFault };
  }
}
