// The limits on reading a makefile or a script. Variables and includes multiply, so a few lines could otherwise keep
// the reader busy for ever.
import { count } from '../../common/format';
import { UserError } from '../../common/user-error';

export const MAX_NESTING = 64;
export const MAX_STEPS = 200_000;
export const MAX_CHARACTERS = 16 * 1024 * 1024;

/** Counts the work that has gone into one file. Each method throws a UserError once its limit is passed. */
export class Budget {
  private steps = 0;
  private characters = 0;
  private depth = 0;

  /** Counts one step, such as a line, a reference or a target, and the text that it has made. */
  spend(characters = 0): void {
    this.steps++;
    this.characters += characters;
    if (this.steps > MAX_STEPS) throw new UserError(`it takes more than ${count(MAX_STEPS, 'step')} to read`);
    if (this.characters > MAX_CHARACTERS) throw new UserError('it expands to more than 16 MiB of text');
  }

  nested<Result>(what: string, work: () => Result): Result {
    if (this.depth >= MAX_NESTING) throw new UserError(`${what} nest more than ${MAX_NESTING} deep`);
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }
}
