// Ferrite knows two kinds of error: a `UserError`, which the user can do something about, and any other, which is a
// bug.

/**
 * A failure that is caused by the input or by the host. Its message is fit to show, and is shown without a stack trace.
 */
export class UserError extends Error {}

/** Only an error's message reaches the workbench's page, which offers to open a disk when a message has these words. */
export const ADVICE_TO_OPEN_DISK = 'Open an OS-9 disk';

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Returns what `read` returns, or undefined if it fails with a UserError. A bug is still thrown. */
export function ifReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
