// What stepping forwards (stepper.ts) and going back (rewinder.ts) have in common. A move may run for a long time, or
// wait for input, so each is a task: a generator that yields often, and that the debugger can drop at any yield.
import type { Pause, Stop } from '../common/machine';
import type { Probes, Processor } from '../common/processor';
import type { History } from './history';
import type { Images } from './images';

/** Why a task ended before it reached its goal. `beginning` means that there is no earlier history. */
export type Interruption = Exclude<Stop, Wait> | { reason: 'beginning' } | Finding;

/** The end of a search that has its own sentence to say where it has come to. */
interface Finding {
  reason: 'found';
  description: string;
}

/** A task returns undefined when it has reached its goal. */
export type Task<Result = Interruption | undefined> = Generator<Pause, Result>;

/** A stop after which the machine simply goes on. */
type Wait = Extract<Pause, { reason: 'budget' | 'input' | 'sleep' }>;

export function isWait(stop: Stop): stop is Wait {
  return stop.reason === 'budget' || stop.reason === 'input' || stop.reason === 'sleep';
}

/** Says why a task has ended. `sought` is the expression whose last write the task was looking for, if it was. */
export function describeStop(stop: Interruption | undefined, isBackwards: boolean, sought: string | undefined): string {
  switch (stop?.reason) {
    case 'breakpoint':
      return 'At a breakpoint';
    case 'watchpoint':
      if (sought) return `This was the last to write ${sought}`;
      // Going back stops before the write, and going forwards stops after it.
      return isBackwards ? 'This writes to watched memory' : 'Watched memory has been written';
    case 'found':
      return stop.description;
    case 'beginning':
      return sought ? `Nothing in the history wrote ${sought}` : 'At the start of the history';
    default:
      return 'Paused';
  }
}

/** What a task needs of the debugger. The user may change breakpoints during a task, so it asks for them each time. */
export interface TaskContext {
  history: History;
  images: Images;
  /** Returns the user's breakpoints and watches. */
  probes(): Probes;
  /** Tells whether the running processor is at one of the user's breakpoints, with its condition met. */
  shouldBreak(): boolean;
  /** Returns the processor that the user is stepping, if it still exists. */
  chosen(): Processor | undefined;
}
