// What the mnemonic of a line can stand for: a machine instruction, a directive or a macro.
import type { Operation } from '../../../chips/m6809/instructions';
import type { SourceLine } from './source-line';

/**
 * The part that a directive plays in a block of lines. Such directives count even in skipped lines and macro bodies.
 */
export type BlockRole = 'if' | 'else' | 'endc' | 'macro' | 'endm' | 'rept' | 'endr';

/** A command to the assembler itself, such as `fcb` or `equ`. `Self` is the class of the dialect's assembler. */
export interface Directive<Self> {
  block?: BlockRole;
  /** Whether the directive gives the line's label its value. Otherwise the label takes the location counter. */
  ownsLabel?: boolean;
  /** Reads the operand from the assembler's scanner, and acts. An `if` returns whether its lines are assembled. */
  run(assembler: Self): boolean | void;
}

/** A dialect's directives, by their mnemonics in lower case. */
export type Directives<Self> = Record<string, Directive<Self>>;

/** An `Operation` is a machine instruction in all its addressing modes. */
export type Statement<Self> = Directive<Self> | Operation;

export interface Macro {
  name: string;
  /** The line that holds the `macro` directive. */
  line: SourceLine;
  body: SourceLine[];
}

export function isDirective<Self>(statement: Statement<Self>): statement is Directive<Self> {
  return 'run' in statement;
}
