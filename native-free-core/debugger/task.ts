// What stepping forwards (stepper.ts) and going back (rewinder.ts) have in common. A move may run for a long time, or
// wait for input, so each is a task: a generator that yields often, and that the debugger can drop at any yield.
import type { Pause, Stop } from '../common/machine';
import type { Probes, Processor } from '../common/processor';
import type { History } from './history';
import type { Images } from './images';

/** Why a task ended before it reached its goal. `beginning` means that there is no earlier history. */
export type Interruption = Exclude<Stop, Wait> | { reason: 'beginning' };

/** A task returns undefined when it has reached its goal. */
export type Task<Result = Interruption | undefined> = Generator<Pause, Result>;

/** A stop after which the machine simply goes on. */
type Wait = Extract<Pause, { reason: 'budget' | 'input' | 'sleep' }>;

export function isWait(stop: Stop): stop is Wait {
  return stop.reason === 'budget' || stop.reason === 'input' || stop.reason === 'sleep';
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
