// Some expressions decide which lines are read, or how: a condition, `rept`, `setdp`. What the first pass makes of each
// holds for every pass, so that all read the same lines. A later pass only checks that it was right.
import type { Value } from '../value';

type Outcome = number | boolean;

interface Decision {
  outcome: Outcome;
  /** The expression had a value that could still change. */
  isProvisional: boolean;
  takenAsZero: string | undefined;
}

interface Reporter {
  warn(message: string): void;
  error(message: string): void;
}

export class Decisions {
  /** A name that the expression being read needs through an `equ`, but that is not defined yet. */
  takenAsZero: string | undefined;
  private readonly decisions: Decision[] = [];
  private count = 0;

  constructor(private readonly reporter: Reporter) {}

  beginPass(): void {
    this.count = 0;
  }

  /** Reads the next such expression, and returns the first pass's outcome. `what` names it in a message. */
  next<Kind extends Outcome>(what: string, read: () => Value, judge: (value: number) => Kind): Kind {
    const index = this.count++;
    this.takenAsZero = undefined;
    const { number, terms, certainty } = read();
    const outcome = judge(number);
    const isProvisional = terms.length > 0 || certainty !== 'known';
    this.decisions[index] ??= { outcome, isProvisional, takenAsZero: this.takenAsZero };
    const first = this.decisions[index];
    if (first.takenAsZero !== undefined)
      this.reporter.warn(`${what} needs ${first.takenAsZero}, which is not defined yet and is taken as 0`);
    else if (first.isProvisional && first.outcome !== outcome) {
      this.reporter.error(
        `phasing error: ${what} depends on a name that is defined later, or on the size of instructions before it; define the name first, or force their size with < or >`,
      );
    }
    return first.outcome as Kind;
  }
}
