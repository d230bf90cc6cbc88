import { UserError } from '@core/common/user-error';
import type { MachineEvents, Remote } from '../api';

const QUIET_MILLISECONDS = 100;

export type Tick = (done?: number, total?: number) => void;

/** Long work on a disk. It holds this thread, so the host cancels it through shared memory, not by a message. */
export class Jobs {
  constructor(
    private readonly events: Pick<Remote<MachineEvents>, 'progress'>,
    private readonly cancelled: Int32Array,
  ) {}

  /** `work` calls `tick` often; that reports its progress, and throws if the user has cancelled. */
  run<Result>(title: string, work: (tick: Tick) => Result): Result {
    Atomics.store(this.cancelled, 0, 0);
    let reported = Date.now();
    try {
      return work((done, total) => {
        if (Atomics.load(this.cancelled, 0)) throw new CancelledError();
        if (Date.now() - reported < QUIET_MILLISECONDS) return;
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

/** No UserError, since work that goes on past a bad file would go on past this too. */
class CancelledError extends Error {}
