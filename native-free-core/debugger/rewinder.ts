// The debugger's moves backwards. A machine cannot run in reverse, so to find the last time that something was true, a
// window of the past is replayed with probes set, and the last hit in it is noted. If there is none, a larger window
// further back is tried. The machine is then taken to the hit.
import type { CodeLine } from '../common/debug-info';
import { isEnding, type Ending } from '../common/machine';
import { NO_PROBES, type Probes, type Processor, type Span, type ThreadView } from '../common/processor';
import { withBreakpoints, withoutBreakpoints } from './breakpoints';
import { framesOf, type Frame } from './frames';
import type { History } from './history';
import { imageOffsetOf, isSameLine, type ImageOffset } from './images';
import { isWait, type Task, type TaskContext } from './task';
import { isSameThread } from './threads';

// The windows are measured in instructions.
const FIRST_WINDOW = 200;
const WINDOW_GROWTH = 8;
/** A search in which nearly every instruction may be a hit must not overshoot by much. */
const SLOW_WINDOW_GROWTH = 2;
const MAX_WINDOW = 20_000_000;
/** A snapshot is taken this far back before a search, so that the small windows are all quick to reach. */
const NEAR_PAST = 20_000;

/** A breakpoint's position, or that of the instruction that wrote to watched memory. */
interface Hit {
  position: number;
  reason: 'breakpoint' | 'watchpoint';
}

export class Rewinder {
  private readonly history: History;

  constructor(private readonly context: TaskContext) {
    this.history = context.history;
  }

  /** On a machine with threads, this passes over whatever has run since the chosen thread's last instruction. */
  *instruction(): Task {
    const { position, earliest, running } = this.history;
    const { thread } = this.context.chosen() ?? running;
    if (thread?.kind === 'process' && thread.previous === undefined) return yield* this.toStartOf(thread);
    const goal = thread?.previous ?? position - 1;
    yield* seek(this.history, Math.max(earliest, goal));
    if (goal < earliest) return { reason: 'beginning' };
    // Before the first instruction of a call or an interrupt comes some other processor's.
    return running.thread && thread?.previous === undefined ? { reason: 'found', description: 'Paused' } : undefined;
  }

  /** Goes to where the last line began. Calls that have returned are passed over. */
  *line(): Task {
    const { history } = this;
    const processor = this.context.chosen() ?? history.running;
    const frames = framesOf(processor, this.context.images, 2);
    if (!frames[0].line) return yield* this.instruction();
    const { thread } = processor;
    const { position } = history;
    const first = Math.max(history.earliest, thread?.start ?? 0);
    const ownProbes = { ...NO_PROBES, onlyThread: thread?.id };
    const call = callLineBefore(processor, frames[0]);
    const probes = withBreakpoints(ownProbes, linesAround(frames));
    // Nothing that has run since the thread's last instruction matters.
    const origin = yield* this.prepareSearch(thread ? (thread.previous ?? first - 1) + 1 : position);

    if (processor.stack && !frames[0].routine && origin > first) {
      // In assembly every instruction would be a hit, and the last one mostly settles the matter.
      yield* seek(history, origin - 1);
      const { running } = history;
      const frame = this.innermostWithin(running, processor, frames[0]);
      if (frame && isAtAssemblyLine(running, frame)) return undefined;
      if (call && isSameThread(running, processor) && running.disassemble(running.pc).flow === 'return') {
        const isOwn = (): boolean => this.innermostWithin(history.running, processor, frames[0]) !== undefined;
        const stop = yield* this.searchBack(withBreakpoints(ownProbes, [call]), isOwn);
        return stop?.reason === 'beginning' ? stop : undefined;
      }
    }

    // Whether an instruction begins a line depends on what ran before it, so every window reaches up to the origin.
    let start = origin;
    for (let window = FIRST_WINDOW; start > first; window *= WINDOW_GROWTH) {
      start = Math.max(first, start - window);
      const beginsLine = this.lineStartTest(processor, frames[0], start === first);
      const hit = yield* this.lastHit(start, origin, probes, beginsLine);
      if (!hit) continue;
      yield* seek(history, hit.position);
      return undefined;
    }
    if (!thread || first === history.earliest) return yield* this.toBeginning();
    return yield* thread.kind === 'process' ? this.toStartOf(thread) : this.toLineBefore(thread, position);
  }

  /** Goes to the last of the user's breakpoints or watched writes. */
  toBreakpoint(): Task {
    const { breakpoints, watched } = this.context.probes();
    return this.searchBack({ breakpoints, watched });
  }

  /** Goes to the last instruction that a processor ran in code with source, unless it is in such code or never was. */
  *toSource(processor: Processor): Task<void> {
    const { history, context } = this;
    const { position } = history;
    const source = context.images.sourceIn(processor);
    if (source.length === 0 || context.images.lineAt(processor, processor.pc)) return;
    const isOwn = (): boolean => history.running.id === processor.id;
    const stop = yield* this.searchBack(withBreakpoints(NO_PROBES, source), isOwn, SLOW_WINDOW_GROWTH);
    if (stop?.reason === 'beginning') yield* seek(history, position);
  }

  /** Goes from code without source to the start of the line that led there. Otherwise it is a plain step back. */
  *toSourceLine(): Task {
    const { history, context } = this;
    const { position } = history;
    yield* this.toSource(context.chosen() ?? history.running);
    if (history.position === position) return yield* this.line();

    // A step back from within a line goes to that line's start, but from its start it goes to the line before.
    const { position: within, running } = history;
    const line = context.images.lineAt(running, running.pc);
    yield* this.line();
    if (!isSameLine(line, context.images.lineAt(history.running, history.running.pc))) yield* seek(history, within);
    return undefined;
  }

  /** Goes to just before the last write to a span of memory, and stays where it is if there has been none. */
  *toLastWrite(span: Span): Task {
    const { position } = this.history;
    const stop = yield* this.searchBack({ ...NO_PROBES, watched: [span] });
    if (stop?.reason === 'beginning') yield* seek(this.history, position);
    return stop;
  }

  /**
   * A run-time check, such as C's for stack overflow, jumps to a trap, which prints a message and exits. For a program
   * that has just exited with an error, this goes back to the trap that it went through, or else to its end again.
   */
  *toTrap(): Task {
    const { history } = this;
    const traps = this.context.images.all.flatMap(({ name, info }) =>
      info.traps.map(({ address }) => ({ image: name, offset: address })),
    );
    yield* seek(history, Math.max(history.earliest, history.position - FIRST_WINDOW), true);
    return yield* this.replay(Infinity, withBreakpoints(NO_PROBES, traps));
  }

  /** A fault or an exit may have ended its process, so the machine goes back to just before that instruction. */
  *toBeforeEnding(): Task<void> {
    const { history } = this;
    const { position } = history;
    // Some endings count as an instruction and others do not. Only after one that does is this position too late.
    const ending = yield* seek(history, position, true);
    if (ending) yield* seek(history, position - 1, true);
  }

  private *toStartOf({ start }: ThreadView): Task {
    if (start < this.history.earliest) return yield* this.toBeginning();
    yield* seek(this.history, start);
    return { reason: 'found', description: 'At the start of the process' };
  }

  /**
   * A call or an interrupt has run no line before this one. This goes to the last line that was run for the same
   * process, which may be the one that made the call, or in an earlier interrupt. Otherwise it returns to `position`.
   */
  private *toLineBefore(thread: ThreadView, position: number): Task {
    const { history, context } = this;
    const lines = context.images.all.flatMap(({ name, info }) =>
      info.lines.map(({ address }) => ({ image: name, offset: address })),
    );
    const isRelated = (): boolean => {
      const other = history.running.thread;
      if (thread.kind === 'interrupt') return other?.kind === 'interrupt';
      return other?.kind !== 'interrupt' && other?.process === thread.process;
    };
    yield* seek(history, thread.start);
    const stop = yield* this.searchBack(withBreakpoints(NO_PROBES, lines), isRelated, SLOW_WINDOW_GROWTH);
    if (stop?.reason !== 'beginning') return { reason: 'found', description: 'Paused' };
    yield* seek(history, position);
    return { reason: 'found', description: 'No line with source has run before this one' };
  }

  /** Goes to the last hit of the probes, trying windows that adjoin each other. */
  private *searchBack(
    probes: Probes,
    counts = (): boolean => this.context.shouldBreak(),
    growth = WINDOW_GROWTH,
  ): Task {
    const { history } = this;
    let end = yield* this.prepareSearch();
    let window = FIRST_WINDOW;
    while (end > history.earliest) {
      const start = Math.max(history.earliest, end - window);
      const hit = yield* this.lastHit(start, end, probes, counts);
      if (hit) {
        yield* seek(history, hit.position);
        return { reason: hit.reason };
      }
      end = start;
      window = Math.min(window * growth, MAX_WINDOW);
    }
    return yield* this.toBeginning();
  }

  /** Takes the snapshot in the near past, and returns the position that the search starts from. */
  private *prepareSearch(origin = this.history.position): Task<number> {
    const { history } = this;
    yield* seek(history, Math.max(history.earliest, origin - NEAR_PAST));
    history.mark();
    return origin;
  }

  /** Replays a window, and returns its last hit. A breakpoint is a hit only if `counts` says so when it is reached. */
  private *lastHit(start: number, end: number, probes: Probes, counts: () => boolean): Task<Hit | undefined> {
    const { history } = this;
    yield* seek(history, start);
    history.mark();
    let hit: Hit | undefined;
    while (history.position < end) {
      let stop = yield* this.replay(end, probes);
      if (stop?.reason === 'breakpoint') {
        // A window may hold very many breakpoints, and the search must stay open to being paused.
        yield { reason: 'budget' };
        if (counts()) hit = { position: history.position, reason: 'breakpoint' };
        stop = yield* this.replay(history.position + 1, withoutBreakpoints(probes));
      }
      if (stop?.reason === 'watchpoint') hit = { position: history.position - 1, reason: 'watchpoint' };
      else if (stop) break;
    }
    return hit;
  }

  /**
   * Makes a test, to be asked at each instruction of one window in turn, of whether the stepped processor begins a line
   * there, in `frame` or in a caller. The window may open in the middle of a line, unless it opens with the history.
   */
  private lineStartTest(processor: Processor, frame: Frame, isFromBeginning: boolean): () => boolean {
    let previous: CodeLine | undefined;
    return () => {
      const { running } = this.history;
      const found = this.innermostWithin(running, processor, frame);
      if (!found) return false;
      const { line } = found;
      const begins = previous ? !isSameLine(line, previous) : isFromBeginning || isAtAssemblyLine(running, found);
      previous = line;
      return begins;
    };
  }

  /** Gives the innermost frame of `running`, provided that this is the stepped processor, in `frame` or in a caller. */
  private innermostWithin(running: Processor, processor: Processor, frame: Frame): Frame | undefined {
    if (!isSameThread(running, processor)) return undefined;
    // A frame with no return address is the outermost. Where calls are not known, no frame is deeper than another.
    const minBase = frame.base ?? (processor.stack ? Infinity : 0);
    const [innermost] = framesOf(running, this.context.images, 1);
    return (innermost.base ?? Infinity) < minBase ? undefined : innermost;
  }

  private *toBeginning(): Task {
    yield* seek(this.history, this.history.earliest);
    return { reason: 'beginning' };
  }

  /** Runs forwards through the past, where input and time have already come and need not be waited for. */
  private *replay(limit: number, probes: Probes): Task {
    for (;;) {
      const stop = this.history.runTowards(limit, probes);
      if (!isWait(stop)) return stop;
      if (this.history.position >= limit) return undefined;
      yield { reason: 'budget' };
    }
  }
}

/**
 * Takes the machine to a position in its history, and returns the ending if it meets one on the way. `mustRestore` is
 * for a machine that has ended, which has to start from a snapshot even if it is at that position already.
 */
export function* seek(history: History, position: number, mustRestore = false): Task<Ending | undefined> {
  history.approach(position, mustRestore);
  for (;;) {
    const stop = history.runTowards(position, NO_PROBES);
    if (isEnding(stop)) return stop;
    if (history.position >= position) return undefined;
    yield { reason: 'budget' };
  }
}

/** A line of assembly that is one instruction begins whenever that instruction is run, whatever came before. */
function isAtAssemblyLine(processor: Processor, { pc, image, line, routine }: Frame): boolean {
  if (!processor.stack || !image || !line || routine) return false;
  const neighbours = [image.lineAt(line.address - 1), image.lineAt(line.address + line.size)];
  return processor.disassemble(pc).size === line.size && !neighbours.some((other) => isSameLine(other, line));
}

/** Finds the line of assembly that ends where a frame is, if that line is one instruction and a call. */
function callLineBefore(processor: Processor, frame: Frame): ImageOffset | undefined {
  const { image } = frame;
  const offset = imageOffsetOf(processor, frame.pc)?.offset ?? 0;
  const line = image?.lineAt(offset - 1);
  if (!image || !line || line.address + line.size !== offset) return undefined;
  const pc = frame.pc - line.size;
  const isCall = isAtAssemblyLine(processor, { ...frame, pc, line }) && processor.disassemble(pc).flow === 'call';
  return isCall ? { image: image.name, offset: line.address } : undefined;
}

/** Lists the code that a step back may come to: the frames' functions or, in an image that has none, all its lines. */
function linesAround(frames: readonly Frame[]): ImageOffset[] {
  const images = new Set(frames.flatMap(({ image }) => image ?? []));
  return [...images].flatMap((image) => {
    const routines = frames.filter((frame) => frame.image === image).flatMap(({ routine }) => routine ?? []);
    const isInRoutine = (offset: number): boolean =>
      routines.some(({ address, size }) => offset >= address && offset < address + size);
    return image.info.lines
      .filter(({ address }) => routines.length === 0 || isInRoutine(address))
      .map(({ address }) => ({ image: image.name, offset: address }));
  });
}
