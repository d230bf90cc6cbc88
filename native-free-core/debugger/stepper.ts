// The debugger's moves forwards: continue, and step into, over or out, by line or by instruction.
//
// Under OS-9 several processes take turns. The *running* processor is the one whose instruction comes next, and the
// *chosen* one is the one that the user is stepping. A step lets the others run until the chosen one has moved. On
// a machine with interrupts it also stays with the chosen one's thread (threads.ts).
import type { CodeLine } from '../common/debug-info';
import { breakpointsIn, type Probes, type Processor, type ThreadView } from '../common/processor';
import { isAt, withBreakpoints, withoutBreakpoints } from './breakpoints';
import { framesOf } from './frames';
import type { History } from './history';
import { imageOffsetOf, isSameLine, type DebugImage, type ImageOffset } from './images';
import { isWait, type Task, type TaskContext } from './task';
import { endOf, isSameThread } from './threads';

/** Whether a step follows a call into the routine, or runs until the call has returned. */
export type StepMode = 'into' | 'over';

/** What ends a run besides its goals. */
interface Bounds {
  /** A machine that follows calls stops when fewer than this many are outstanding. */
  minDepth?: number;
  /** The run ends with this thread or, for `turn`, as soon as the thread is next. */
  thread?: ThreadView & NonNullable<Probes['thread']>;
  /** The program is not paused where the run starts, so a reason to stop there counts. */
  mayStopAtOnce?: boolean;
}

export class Stepper {
  private readonly history: History;

  constructor(private readonly context: TaskContext) {
    this.history = context.history;
  }

  /** Runs a new program to its first breakpoint, which may be on its very first instruction. */
  start(): Task {
    return this.run([], undefined, { mayStopAtOnce: true });
  }

  /** Runs to `main`, or else to any line of the source. There is no task if the program is there, or has no source. */
  toFirstLine({ name, info }: DebugImage): Task | undefined {
    const main = info.functions.find((routine) => routine.name === 'main');
    const starts = main ? [main] : info.lines;
    const goals = starts.map(({ address }) => ({ image: name, offset: address }));
    const { running } = this.history;
    if (goals.length === 0 || goals.some((goal) => isAt(running, goal))) return undefined;
    return this.run(goals);
  }

  /** Runs until one of the user's breakpoints, or until a processor is at one of the goals and `hasArrived` agrees. */
  *run(goals: readonly ImageOffset[] = [], hasArrived = (): boolean => true, bounds: Bounds = {}): Task {
    const { minDepth = 0, thread } = bounds;
    const probes = this.probesWith(goals, { minDepth, thread });
    let isPausedHere = !bounds.mayStopAtOnce;
    for (;;) {
      // The first instruction is run by itself, or the breakpoint that the program is paused at would stop it again.
      const stop = (isPausedHere ? yield* this.singleStep() : undefined) ?? (yield* this.advance(Infinity, probes));
      isPausedHere = true;
      if (stop?.reason !== 'breakpoint') return stop;
      const { running } = this.history;
      if (goals.some((goal) => isAt(running, goal)) && hasArrived()) return undefined;
      if (minDepth > 0 && (running.callStack?.(0).depth ?? 0) < minDepth) return undefined;
      if (thread?.until === 'turn' && running.thread?.id === thread.id) return undefined;
      if (this.context.shouldBreak()) return stop;
      if (thread && !isAtBreakpoint(running, probes())) return endOf(thread);
    }
  }

  *instruction(mode: StepMode): Task {
    const processor = this.context.chosen() ?? this.history.running;
    const { id, pc, stack, thread } = processor;
    if (mode === 'over' && processor.callStack) return yield* this.stepOverFollowedCall();
    const { flow, size } = processor.disassemble(pc);
    if (mode === 'into' || flow !== 'call') return yield* thread ? this.stepThread(thread) : this.stepProcessor(id);
    if (stack) return yield* this.runToReturn(processor, pc + size, stack.pointer);
    return yield* this.stepThroughCall();
  }

  /** Steps until the chosen processor is on another line. Where there is no source, a line is one instruction. */
  *line(mode: StepMode): Task {
    const start = this.currentLine();
    if (!start) return yield* this.instruction(mode);
    for (;;) {
      const line = this.currentLine();
      if (line && !isSameLine(line, start)) return undefined;
      const stop = line && mode === 'into' ? yield* this.stepIntoSource() : yield* this.instruction('over');
      if (stop || !this.context.chosen()) return stop;
    }
  }

  /** Runs until the chosen processor's present routine has returned. */
  *out(): Task {
    const processor = this.context.chosen() ?? this.history.running;
    if (processor.callStack) return yield* this.leaveFollowedCall(processor.callStack(0).depth);
    const [{ base }, caller] = framesOf(processor, this.context.images, 2);
    // Once the return address has been pulled, the stack pointer is above the place where that address lay.
    if (base !== undefined && caller) return yield* this.runToReturn(processor, caller.pc, base + 1);

    // No caller is known, so the routine is followed until it comes to a return instruction.
    for (;;) {
      const flow = this.nextFlow();
      const stop = yield* this.instruction('over');
      if (stop || flow === 'return') return stop;
      if (this.context.shouldBreak()) return { reason: 'breakpoint' };
    }
  }

  /** Runs until the chosen processor is in code that has source. */
  toSource(): Task {
    const processor = this.context.chosen() ?? this.history.running;
    return this.run(this.context.images.sourceIn(processor), () => this.history.running.id === processor.id);
  }

  /** Steps one instruction. If that calls a routine without source, the routine is run to its end. */
  private *stepIntoSource(): Task {
    const isCall = this.nextFlow() === 'call';
    const stop = yield* this.instruction('into');
    if (stop || !isCall || this.currentLine()) return stop;
    return yield* this.out();
  }

  /** Runs until the processor with this id has done one instruction and has its turn again, or has ended. */
  private *stepProcessor(id: number): Task {
    let hasMoved = false;
    for (;;) {
      const hasTurn = this.history.running.id === id;
      if (hasMoved && (hasTurn || !this.context.chosen())) return undefined;
      const stop = yield* this.singleStep();
      if (stop) return stop;
      if (hasTurn) hasMoved = true;
    }
  }

  /** Runs a thread's next instruction, and then whatever comes before the one after: a system call, or interrupts. */
  private *stepThread(thread: ThreadView): Task {
    const hasTurn = (): boolean => this.history.running.thread?.id === thread.id;
    const bounds: Bounds = { thread: { ...thread, until: 'turn' } };
    const stopOnWay = hasTurn() ? undefined : yield* this.run([], undefined, bounds);
    const stop = stopOnWay ?? (yield* this.singleStep());
    if (stop || hasTurn()) return stop;
    return yield* this.run([], undefined, { ...bounds, mayStopAtOnce: true });
  }

  /** Runs until the processor is at a return address. `minPointer` tells that return from a deeper, recursive one. */
  private *runToReturn(processor: Processor, address: number, minPointer: number): Task {
    const hasArrived = (): boolean => {
      const { running } = this.history;
      return isSameThread(running, processor) && running.pc === address && (running.stack?.pointer ?? 0) >= minPointer;
    };
    const goal = imageOffsetOf(processor, address);
    const { thread } = processor;
    if (goal) return yield* this.run([goal], hasArrived, { thread: thread && { ...thread, until: 'end' } });

    // A breakpoint can lie only in an image, so any other address has to be reached in single steps.
    for (;;) {
      const stop = yield* thread ? this.stepThread(thread) : this.singleStep();
      if (stop || hasArrived()) return stop;
      if (this.context.shouldBreak()) return { reason: 'breakpoint' };
    }
  }

  /** Steps one instruction of a machine that follows calls. If that was a call, it is run to its end. */
  private *stepOverFollowedCall(): Task {
    const { pc } = this.history.running;
    const stop = yield* this.singleStep();
    const { running } = this.history;
    const { depth = 0, calls = [] } = running.callStack?.(1) ?? {};
    const isCall = calls.at(0)?.returnAddress === pc + 1 && calls[0].entry === running.pc;
    if (stop || !isCall) return stop;
    if (this.context.shouldBreak()) return { reason: 'breakpoint' };
    return yield* this.leaveFollowedCall(depth);
  }

  /** Runs until the call at this depth has returned, to wherever that is, or has been abandoned. */
  private leaveFollowedCall(depth: number): Task {
    return this.run([], undefined, { minDepth: depth });
  }

  /** Without a stack a routine may return to any of several places, so its calls and returns are counted. */
  private *stepThroughCall(): Task {
    let depth = 0;
    for (;;) {
      const flow = this.nextFlow();
      if (flow === 'call') depth++;
      if (flow === 'return') depth--;
      const stop = yield* this.singleStep();
      if (stop || depth === 0) return stop;
      if (this.context.shouldBreak()) return { reason: 'breakpoint' };
    }
  }

  /** Runs the machine's next instruction, even if that has a breakpoint. Watches still count. */
  private singleStep(): Task {
    return this.advance(this.history.position + 1, () => withoutBreakpoints(this.context.probes()));
  }

  /** Runs to the instruction whose number is `limit`, and passes any wait for input or time on to the owner. */
  private *advance(limit: number, probes: () => Probes): Task {
    for (;;) {
      const stop = this.history.runTowards(limit, probes());
      if (!isWait(stop)) return stop;
      yield stop;
      if (stop.reason === 'budget' && this.history.position >= limit) return undefined;
    }
  }

  /** Returns a source of the user's probes with the goals added, which makes them anew only when the user's change. */
  private probesWith(goals: readonly ImageOffset[], bounds: Pick<Probes, 'minDepth' | 'thread'>): () => Probes {
    let cached: { own: Probes; withGoals: Probes } | undefined;
    return () => {
      const own = this.context.probes();
      if (cached?.own !== own) cached = { own, withGoals: withBreakpoints({ ...own, ...bounds }, goals) };
      return cached.withGoals;
    };
  }

  private nextFlow(): 'call' | 'return' | undefined {
    const { running } = this.history;
    const processor = running.thread ? (this.context.chosen() ?? running) : running;
    return processor.disassemble(processor.pc).flow;
  }

  private currentLine(): CodeLine | undefined {
    const processor = this.context.chosen();
    return processor && this.context.images.lineAt(processor, processor.pc);
  }
}

function isAtBreakpoint(processor: Processor, probes: Probes): boolean {
  const place = imageOffsetOf(processor, processor.pc);
  return place !== undefined && breakpointsIn(probes, place.image).has(place.offset);
}
