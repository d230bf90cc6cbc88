// Keeps the clients of two DriveWire servers from writing to one image. The claim is a lock file beside the image. It
// is not the lock of a change, so a build may still put a file on a disk that is being served.
import { isOs9Error, Os9Error } from '@core/formats/os9/errors';
import { releaseLock, takeLock } from './file-lock';
import { onHost } from './host-errors';
import { realPathOf } from './host-files';

export const CLAIM_ENDING = '.ferrite-served';

/** Returns the way to give the claim up. `name` is what messages call the image. */
export function claimImage(image: string, name: string): () => void {
  const lockFile = realPathOf(image) + CLAIM_ENDING;
  try {
    onHost(name, () => takeLock(lockFile, name, { timeoutMilliseconds: 0 }));
  } catch (error) {
    // The client then reports a protected disk, and does not try again.
    throw error instanceof Error && isOs9Error(error, 'DevBsy') ? new Os9Error('WP', error.message) : error;
  }
  return () => releaseLock(lockFile);
}
