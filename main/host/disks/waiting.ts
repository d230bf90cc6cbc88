// Lets a call wait a moment for a guest that is at work on the disk. The guest runs on this same thread, so the call
// cannot block: it gives up having changed nothing, and is made again when the guest has had some more slices.
import { setTimeout as sleep } from 'node:timers/promises';
import { GuestBusyError } from '@core/common/sector-disk';

const MAX_WAIT_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 4;

export async function whenGuestAllows<Result>(work: () => Result): Promise<Result> {
  const deadline = Date.now() + MAX_WAIT_MILLISECONDS;
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof GuestBusyError) || Date.now() >= deadline) throw error;
    }
    await sleep(RETRY_MILLISECONDS);
  }
}

/** Gives every call of a service that wait. A call that need not wait is still made at once, and so in its turn. */
export function waitingForGuests(service: object): object {
  const calls = Object.entries(service) as [string, (...args: unknown[]) => unknown][];
  return Object.fromEntries(
    calls.map(([name, call]) => [name, (...args: unknown[]) => whenGuestAllows(() => call(...args))]),
  );
}
