import { UserError } from './user-error';

/** The command line itself is wrong, so the user is pointed to the help. */
export class UsageError extends UserError {}

export function unknownName(what: string, name: string, known: readonly string[]): UsageError {
  const [closest] = known
    .map((candidate) => ({ candidate, edits: editDistance(name.toLowerCase(), candidate) }))
    .sort((left, right) => left.edits - right.edits);
  return new UsageError(
    `unknown ${what} "${name}"${closest.edits <= 2 ? `; did you mean "${closest.candidate}"?` : ''}`,
  );
}

function editDistance(left: string, right: string): number {
  let row = Array.from({ length: right.length + 1 }, (_, index) => index);
  for (let index = 0; index < left.length; index++) {
    const next = [index + 1];
    for (let other = 0; other < right.length; other++) {
      next.push(Math.min(next[other] + 1, row[other + 1] + 1, row[other] + Number(left[index] !== right[other])));
    }
    row = next;
  }
  return row[right.length];
}
