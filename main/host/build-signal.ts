// The few numbers that the host and a build thread share while one build lasts. A thread takes no messages while it
// builds, so this is how the host sees how far the build has got, and how it asks the build to stop.
import { UserError } from '@core/common/user-error';
import type { BuildProgress } from './api';

export const STOPPED_MESSAGE = 'The build was stopped.';

/** The index of each number. `steps` counts the reports of progress, and so rises as long as the build moves. */
const SLOTS = { isStopped: 0, done: 1, total: 2, steps: 3 };

export class BuildSignal {
  private readonly numbers: Int32Array;

  /** The host makes the memory, and the thread makes a signal of its own on the same memory. */
  constructor(readonly memory = new SharedArrayBuffer(Object.keys(SLOTS).length * Int32Array.BYTES_PER_ELEMENT)) {
    this.numbers = new Int32Array(memory);
  }

  get progress(): BuildProgress {
    return { done: Atomics.load(this.numbers, SLOTS.done), total: Atomics.load(this.numbers, SLOTS.total) };
  }

  get steps(): number {
    return Atomics.load(this.numbers, SLOTS.steps);
  }

  stop(): void {
    Atomics.store(this.numbers, SLOTS.isStopped, 1);
  }

  /** Notes the build's progress, or throws if the build is to stop. It is a property, so that it can be passed on. */
  readonly report = (done: number, total: number): void => {
    if (Atomics.load(this.numbers, SLOTS.isStopped)) throw new UserError(STOPPED_MESSAGE);
    Atomics.store(this.numbers, SLOTS.total, total);
    Atomics.store(this.numbers, SLOTS.done, done);
    Atomics.add(this.numbers, SLOTS.steps, 1);
  };
}
