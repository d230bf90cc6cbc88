// Keeps the drives' lights up to date while their view is on screen.
import { onBeforeUnmount } from 'vue';

/** A light stays on for this long, which is enough to be seen. */
const POLL_MILLISECONDS = 200;

/** A poll that fails needs no report, since the next one tries again. */
export function usePolling(poll: () => Promise<void>): void {
  const pollQuietly = (): void => void poll().catch(() => undefined);
  const timer = setInterval(pollQuietly, POLL_MILLISECONDS);
  onBeforeUnmount(() => clearInterval(timer));
  pollQuietly();
}
