// Errors in a command line, as opposed to errors in the files that it names.
import { UserError } from './user-error';

/** The command line itself is wrong, so the user is pointed to the help. */
export class UsageError extends UserError {}

/** A known name that is further than this from what was typed is no likely guess. */
const MAX_SUGGESTION_EDITS = 2;

/** Makes the error for a name that is not among the known ones. It suggests the closest, if that is close enough. */
export function unknownName(what: string, name: string, known: readonly string[]): UsageError {
  const [closest] = known
    .map((candidate) => ({ candidate, edits: editDistance(name.toLowerCase(), candidate) }))
    .sort((left, right) => left.edits - right.edits);
  const suggestion = closest.edits <= MAX_SUGGESTION_EDITS ? `; did you mean "${closest.candidate}"?` : '';
  return new UsageError(`unknown ${what} "${name}"${suggestion}`);
}

/** Computes the Levenshtein distance, one row of its table at a time. */
function editDistance(left: string, right: string): number {
  let above = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (let line = 0; line < left.length; line++) {
    const row = [line + 1];
    for (let column = 0; column < right.length; column++) {
      const insertion = row[column] + 1;
      const deletion = above[column + 1] + 1;
      const substitution = above[column] + (left[line] === right[column] ? 0 : 1);
      row.push(Math.min(insertion, deletion, substitution));
    }
    above = row;
  }
  return above[right.length];
}
