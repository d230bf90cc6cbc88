// The `if` ... `else` ... `endc` blocks that are open at the current line of an assembler's pass.
import type { SourceLine } from './source-line';

export interface Conditional {
  /** The line that holds the `if`. */
  line: SourceLine;
  /** Whether the lines of the current branch are assembled. */
  isActive: boolean;
  /** Whether the lines around the block are assembled. If they are not, neither branch is. */
  isReached: boolean;
  hasElse: boolean;
}

export class Conditionals {
  /** The open blocks, outermost first. */
  readonly open: Conditional[] = [];
  innermost: Conditional | undefined;

  /** Whether the conditionals let the current line be assembled. */
  get isActive(): boolean {
    return this.innermost === undefined || this.innermost.isActive;
  }

  /** Opens a block, whose lines are skipped unless the caller then finds that its condition holds. */
  begin(line: SourceLine): Conditional {
    this.innermost = { line, isActive: false, isReached: this.isActive, hasElse: false };
    this.open.push(this.innermost);
    return this.innermost;
  }

  switchToElse(conditional: Conditional): void {
    conditional.isActive = conditional.isReached && !conditional.isActive;
    conditional.hasElse = true;
  }

  end(): void {
    this.open.pop();
    this.innermost = this.open.at(-1);
  }
}
