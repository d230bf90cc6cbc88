// Runs long work on a disk, such as a check or a large copy, with progress for the page and a way to cancel. The work
// keeps its thread busy, so no message could reach it: the host cancels it by setting a flag in shared memory.
import { UserError } from '@core/common/user-error';
import type { MachineEvents, Remote } from '../api';

const REPORT_INTERVAL_MILLISECONDS = 100;

/** A job calls this often. It reports the job's progress, and throws if the user has cancelled. */
export type Tick = (done?: number, total?: number) => void;

export class Jobs {
  constructor(
    private readonly events: Pick<Remote<MachineEvents>, 'progress'>,
    private readonly cancelled: Int32Array,
  ) {}

  /** Runs `work` to its end. Work that is over within the first interval shows no progress at all. */
  run<Result>(title: string, work: (tick: Tick) => Result): Result {
    Atomics.store(this.cancelled, 0, 0);
    let reported = Date.now();
    try {
      return work((done, total) => {
        if (Atomics.load(this.cancelled, 0)) throw new CancelledError();
        if (Date.now() - reported < REPORT_INTERVAL_MILLISECONDS) return;
        reported = Date.now();
        void this.events.progress({ title, done, total });
      });
    } catch (error) {
      throw error instanceof CancelledError ? new UserError('Cancelled. Nothing was changed.') : error;
    } finally {
      void this.events.progress(null);
    }
  }
}

/** This is not a UserError, because work that catches those, to go on past a bad file, would go on past this too. */
class CancelledError extends Error {}
