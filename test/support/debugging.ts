import { Debugger, type DebugOptions, type Move } from '@core/debugger/debugger';
import { made } from './assembling';
import { build, Guest, machineTypeFor, type GuestOptions } from './guest';

/** A debugger on one source, on a stopwatch that ticks whenever it is read, so that snapshots fall alike each time. */
export class Session {
  readonly debugger;
  readonly guest;
  private readonly lines;

  constructor(
    private readonly file: string,
    source: string,
    { at = [], ...options }: Partial<DebugOptions> & GuestOptions & { at?: [text: string, condition?: string][] } = {},
  ) {
    const [machineType, program] = [machineTypeFor(file), made(build({ [file]: source }, 't', 'debug'), 'program')];
    this.lines = source.split('\n');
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
    return { file: this.file, line: 1 + this.lines.findIndex((line) => line.includes(text)) };
  }

  /** The text of the innermost line that has source. */
  get line() {
    return this.lines[(this.debugger.view().frames.find(({ place }) => place)?.place?.line ?? 0) - 1]?.trim();
  }

  value(expression: string, frame = 0) {
    return this.debugger.evaluate(expression, frame).text;
  }

  move(move: Move | Exclude<Move['kind'], 'runTo' | 'lastWrite'>) {
    this.debugger.move(typeof move === 'string' ? { kind: move } : move);
    return this.settle().reason === 'exit' ? undefined : this.line;
  }

  /** Until it pauses, ends or wants input. */
  settle() {
    for (;;) {
      const pause = this.debugger.run();
      if (pause.reason === 'sleep') this.guest.elapsed += Math.max(10, pause.milliseconds);
      else if (pause.reason !== 'budget') return pause;
    }
  }
}
