// The ways of moving through a program. Each is a generator that pauses often, so that it can be given up.
import { isEnding, type Pause, type Stop } from '../common/machine';
import {
  breakpointsIn,
  imageBase,
  MAIN_IMAGE,
  mainBreakpoints,
  NO_PROBES,
  type Probes,
  type Processor,
} from '../common/processor';
import type { History } from './history';
import { isSameLine, type Places } from './images';

/** Why a motion ended before it was done. */
export type Interruption = Exclude<Stop, { reason: 'budget' | 'input' | 'sleep' }> | { reason: 'beginning' };
export type Moving<Result = Interruption | undefined> = Generator<Pause, Result>;

const FIRST_WINDOW = 200;
const NEAR_PAST = 20_000;
const WINDOW_GROWTH = 8;
const LARGEST_WINDOW = 20_000_000;

export interface Ground {
  history: History;
  places: Places;
  /** The user's breakpoints and watches. */
  probes(): Probes;
  /** Whether the running processor is at one of the user's breakpoints, with its condition met. */
  shouldBreak(): boolean;
  /** The processor that is being stepped, if it still exists. */
  chosen(): Processor | undefined;
}

export class Motion {
  private readonly history: History;
  private readonly places: Places;
  private readonly variants = new WeakMap<Probes, Probes>();

  constructor(private readonly ground: Ground) {
    ({ history: this.history, places: this.places } = ground);
  }

  /** Until a breakpoint, or until `arrived` says so at one of the `goals`. */
  *run(goals: readonly number[] = [], arrived = (): boolean => true, fromStart = false): Moving {
    const { ground } = this;
    let [usual, probes] = [NO_PROBES, NO_PROBES];
    const current = (): Probes => {
      if (usual !== ground.probes())
        probes = {
          ...(usual = ground.probes()),
          breakpoints: mainBreakpoints([...breakpointsIn(usual, MAIN_IMAGE), ...goals]),
        };
      return probes;
    };
    for (let isAtOld = !fromStart; ; isAtOld = true) {
      const stop = (isAtOld ? yield* this.single() : undefined) ?? (yield* this.advance(Infinity, current));
      if (stop?.reason !== 'breakpoint') return stop;
      const { pc } = this.running;
      const programBase = imageBase(this.running, MAIN_IMAGE) ?? 0;
      if (goals.includes(pc - programBase) && arrived()) return undefined;
      if (ground.shouldBreak()) return stop;
    }
  }

  *instruction(over: boolean): Moving {
    const before = this.ground.chosen() ?? this.running;
    const { id, pc, stack } = before;
    const { flow, size } = before.disassemble(pc);
    if (over && flow === 'call')
      return yield* stack ? this.returnTo(before, pc + size, stack.pointer) : this.throughCall();
    for (let hasMoved = false; ;) {
      const isOurs: boolean = this.running.id === id;
      if (hasMoved && (isOurs || !this.ground.chosen())) return undefined;
      const stop = yield* this.single();
      if (stop) return stop;
      hasMoved ||= isOurs;
    }
  }

  *line(over: boolean): Moving {
    const start = this.lineNow();
    if (!start) return yield* this.instruction(over);
    for (let line: typeof start | undefined = start; !line || isSameLine(line, start); line = this.lineNow()) {
      const { flow } = this.running.disassemble(this.running.pc);
      // A routine that has no source is not stepped into.
      const stop =
        (yield* this.instruction(over || !line)) ??
        (flow === 'call' && line && !over && !this.lineNow() ? yield* this.out() : undefined);
      if (stop || !this.ground.chosen()) return stop;
    }
    return undefined;
  }

  *out(): Moving {
    const processor = this.ground.chosen() ?? this.running;
    const [{ base }, caller] = this.places.frames(processor, 2);
    if (base !== undefined && caller) return yield* this.returnTo(processor, caller.pc, base + 1);
    for (;;) {
      const { flow } = this.running.disassemble(this.running.pc);
      const stop = yield* this.instruction(true);
      if (stop || flow === 'return') return stop;
      if (this.ground.shouldBreak()) return { reason: 'breakpoint' };
    }
  }

  *seek(position: number, afresh = false): Moving<Stop | undefined> {
    this.history.approach(position, afresh);
    for (;;) {
      const stop = this.history.runTowards(position, NO_PROBES);
      if (isEnding(stop)) return stop;
      if (this.history.position >= position) return undefined;
      yield { reason: 'budget' };
    }
  }

  *backInstruction(): Moving {
    const { position, earliest } = this.history;
    yield* this.seek(Math.max(earliest, position - 1));
    return position > earliest ? undefined : { reason: 'beginning' };
  }

  /** To where the last line began. On a machine with a stack, calls that have returned are passed over. */
  *backLine(): Moving {
    const processor = this.ground.chosen() ?? this.running;
    const frames = this.places.frames(processor, 2);
    if (!frames[0].line) return yield* this.backInstruction();
    const routines = frames.flatMap(({ routine }) => routine ?? []);
    const lines = this.places.info.lines.filter(
      ({ address }) =>
        routines.length === 0 ||
        routines.some((routine) => address >= routine.address && address < routine.address + routine.size),
    );
    const probes = { breakpoints: mainBreakpoints(lines.map(({ address }) => address)), watched: [] };
    return yield* this.searchBack(
      probes,
      (isFromBeginning) => {
        let last: (typeof lines)[number] | undefined;
        return () => {
          const [{ line, base }] = this.places.frames(this.running, 1);
          if (
            this.running.id !== processor.id ||
            (base ?? Infinity) < (frames[0].base ?? (processor.stack ? Infinity : 0))
          )
            return false;
          const begins = last ? !isSameLine(line, last) : isFromBeginning;
          last = line;
          return begins;
        };
      },
      true,
    );
  }

  *backToBreakpoint(): Moving {
    const { breakpoints, watched } = this.ground.probes();
    return yield* this.searchBack({ breakpoints, watched }, () => () => this.ground.shouldBreak());
  }

  /** Stays where it is if there has been no such write. */
  *backToWrite(watched: Probes['watched']): Moving {
    const { position } = this.history;
    const stop = yield* this.searchBack({ breakpoints: NO_PROBES.breakpoints, watched }, () => () => true);
    if (stop?.reason === 'beginning') yield* this.seek(position);
    return stop;
  }

  /** For a program that has just failed: goes back to the trap that it went through, or else to its end again. */
  *backToTrap(): Moving {
    const { history } = this;
    const probes = { breakpoints: mainBreakpoints(this.places.info.traps.map(({ address }) => address)), watched: [] };
    yield* this.seek(Math.max(history.earliest, history.position - FIRST_WINDOW), true);
    return yield* this.advanceQuietly(Infinity, probes);
  }

  private get running(): Processor {
    return this.history.machine.processors()[0];
  }

  private lineNow(): ReturnType<Places['lineAt']> {
    const processor = this.ground.chosen();
    return processor && this.places.lineAt(processor, processor.pc);
  }

  private *advance(limit: number, probes: () => Probes): Moving {
    for (;;) {
      const stop = this.history.runTowards(limit, probes());
      if (stop.reason !== 'budget' && stop.reason !== 'input' && stop.reason !== 'sleep') return stop;
      yield stop;
      if (stop.reason === 'budget' && this.history.position >= limit) return undefined;
    }
  }

  /** One instruction, even if it has a breakpoint. */
  private single(): Moving {
    return this.advance(this.history.position + 1, () => this.unbroken(this.ground.probes()));
  }

  /** Until the processor is at the address with its stack no deeper than `pointer`. */
  private *returnTo({ id, images }: Processor, address: number, pointer: number): Moving {
    const programBase = imageBase({ images }, MAIN_IMAGE);
    const arrived = (): boolean =>
      this.running.id === id && this.running.pc === address && (this.running.stack?.pointer ?? 0) >= pointer;
    if (programBase !== undefined && address >= programBase) return yield* this.run([address - programBase], arrived);
    for (;;) {
      const stop = yield* this.single();
      if (stop || arrived()) return stop;
      if (this.ground.shouldBreak()) return { reason: 'breakpoint' };
    }
  }

  /** Without a stack a routine may return to any of several places, so its calls and returns are counted. */
  private *throughCall(): Moving {
    for (let depth = 0; ;) {
      const { flow } = this.running.disassemble(this.running.pc);
      if (flow === 'call') depth++;
      if (flow === 'return') depth--;
      const stop = yield* this.single();
      if (stop || depth === 0) return stop;
      if (this.ground.shouldBreak()) return { reason: 'breakpoint' };
    }
  }

  /**
   * Goes to the last breakpoint that passes a test, or to just before the last watched write. It replays ever longer
   * stretches of the past. A test that has a memory is made anew for each, and its stretches all reach the present.
   */
  private *searchBack(probes: Probes, newTest: (isFromBeginning: boolean) => () => boolean, hasMemory = false): Moving {
    const { history } = this;
    const origin = history.position;
    // One snapshot serves all the short stretches.
    yield* this.seek(Math.max(history.earliest, origin - NEAR_PAST));
    history.mark();
    for (
      let [start, window] = [origin, FIRST_WINDOW];
      start > history.earliest;
      window = Math.min(window * WINDOW_GROWTH, hasMemory ? Infinity : LARGEST_WINDOW)
    ) {
      const end = hasMemory ? origin : start;
      yield* this.seek((start = Math.max(history.earliest, start - window)));
      const passes = newTest(start === history.earliest);
      let found: { position: number; reason: 'breakpoint' | 'watchpoint' } | undefined;
      while (history.position < end) {
        let stop = yield* this.advanceQuietly(end, probes);
        if (stop?.reason === 'breakpoint') {
          yield { reason: 'budget' };
          if (passes()) found = { position: history.position, reason: stop.reason };
          stop = yield* this.advanceQuietly(history.position + 1, this.unbroken(probes));
        }
        if (stop?.reason === 'watchpoint') found = { position: history.position - 1, reason: stop.reason };
        else if (stop) break;
      }
      if (!found) continue;
      yield* this.seek(found.position);
      return hasMemory ? undefined : { reason: found.reason };
    }
    yield* this.seek(history.earliest);
    return { reason: 'beginning' };
  }

  /** In the past nothing has to be waited for. */
  private *advanceQuietly(limit: number, probes: Probes): Moving {
    for (;;) {
      const stop = this.history.runTowards(limit, probes);
      if (stop.reason !== 'budget' && stop.reason !== 'input' && stop.reason !== 'sleep') return stop;
      if (this.history.position >= limit) return undefined;
      yield { reason: 'budget' };
    }
  }

  private unbroken(probes: Probes): Probes {
    if (!this.variants.has(probes)) this.variants.set(probes, { ...probes, breakpoints: NO_PROBES.breakpoints });
    return this.variants.get(probes) ?? probes;
  }
}
