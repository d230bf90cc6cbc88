/** A failure caused by the input or the machine, with a message fit to show. Any other error is a bug of ours. */
export class UserError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
