// Keeps the passes of the absolute assembler in step. Some expressions decide which lines are read, or how: those of a
// conditional, of `rept` and of `setdp`. What the first pass makes of each holds for every pass, so that all passes
// read the same lines, and meet these expressions in the same order. A later pass only checks that the first was right.
import { isFinal, type Value } from '../value';

type Outcome = number | boolean;

interface Decision {
  outcome: Outcome;
  /** Whether the expression had a value that could still change. */
  isProvisional: boolean;
  /** A name that the expression needed through an `equ`, but that was not defined yet. */
  takenAsZero: string | undefined;
}

interface Reporter {
  warn(message: string): void;
  error(message: string): void;
}

export class Decisions {
  /** The first pass's decisions, in the order of the source. */
  private readonly decisions: Decision[] = [];
  /** The index of the decision that this pass has reached. */
  private index = -1;
  private takenAsZero: string | undefined;

  constructor(private readonly reporter: Reporter) {}

  beginPass(): void {
    this.index = -1;
  }

  /** Moves on to the next decision. This comes before its expression is read, since a fault there skips `decide`. */
  begin(): void {
    this.index++;
    this.takenAsZero = undefined;
  }

  noteTakenAsZero(name: string): void {
    this.takenAsZero ??= name;
  }

  /**
   * Takes this pass's value and outcome, and returns the first pass's outcome. `subject` names the line in a message.
   */
  decide<Kind extends Outcome>(subject: string, value: Value, outcome: Kind): Kind {
    this.decisions[this.index] ??= { outcome, isProvisional: !isFinal(value), takenAsZero: this.takenAsZero };
    const first = this.decisions[this.index];
    if (first.takenAsZero !== undefined) {
      this.reporter.warn(`${subject} needs ${first.takenAsZero}, which is not defined yet and is taken as 0`);
    } else if (first.isProvisional && first.outcome !== outcome) {
      this.reporter.error(
        `phasing error: ${subject} depends on a name that is defined later, or on the size of instructions before it; ` +
          'define the name first, or force their size with < or >',
      );
    }
    return first.outcome as Kind;
  }
}
