// A debugger on a real toolchain and machine, for tests that speak in lines of source.
import { Debugger, type DebugOptions, type Move } from '@core/debugger/debugger';
import { made } from './assembling';
import { build, Guest, machineTypeFor, type GuestOptions } from './guest';

export interface SessionOptions extends Partial<DebugOptions>, GuestOptions {
  /** Breakpoints, each on the first line that holds the text. */
  at?: [text: string, condition?: string][];
  /** The text of the other images' sources, by file. */
  sources?: Record<string, string>;
}

/** The session's stopwatch ticks whenever it is read, so that snapshots fall alike in every run of a test. */
export class Session {
  readonly debugger;
  readonly guest;
  private readonly sources: Record<string, string>;

  constructor(file: string, source: string, { at = [], sources, ...options }: SessionOptions = {}) {
    const machineType = options.machineType ?? machineTypeFor(file);
    const program = made(build({ [file]: source }, 't', 'debug'), 'program');
    this.sources = { [file]: source, ...sources };
    this.guest = new Guest(program, { machineType, ...options });
    let ticks = 0;
    const breakpoints = at.map(([text, condition]) => ({ ...this.placeOf(text), condition }));
    this.debugger = new Debugger(machineType, program, this.guest.setup, {
      stopwatch: () => (ticks += 0.25),
      breakpoints,
      ...options,
    });
    this.settle();
  }

  placeOf(text: string) {
    const [file, source] = Object.entries(this.sources).find(([, source]) => source.includes(text))!;
    return { file, line: 1 + source.split('\n').findIndex((line) => line.includes(text)) };
  }

  /** The text of the innermost line that has source. */
  get line() {
    const place = this.debugger.view().frames.find(({ place }) => place)?.place;
    return place && this.sources[place.file]?.split('\n')[place.line - 1]?.trim();
  }

  value(expression: string, frame = 0) {
    return this.debugger.evaluate(expression, frame).text;
  }

  /** Makes a move, and returns the line that it comes to rest on, unless the program has ended. */
  move(move: Move | Exclude<Move['kind'], 'runTo' | 'lastWrite'>) {
    this.debugger.move(typeof move === 'string' ? { kind: move } : move);
    return this.settle().reason === 'exit' ? undefined : this.line;
  }

  /** Runs until the program pauses, ends or wants input. */
  settle() {
    for (;;) {
      const pause = this.debugger.run();
      if (pause.reason === 'sleep') this.guest.elapsed += Math.max(10, pause.milliseconds);
      else if (pause.reason !== 'budget') return pause;
    }
  }
}
