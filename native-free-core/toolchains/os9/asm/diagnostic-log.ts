// The errors and warnings of one pass of an assembler, up to a limit.
import type { Diagnostic, Origin } from '../../../common/diagnostics';
import type { SourceLine } from './source-line';

export type Severity = Diagnostic['severity'];

export const MAX_DIAGNOSTICS = 200;
/** These errors are in the text of a line, and so do not depend on the value of any name. */
const SYNTAX_ERROR = /^bad (mnemonic|label|number|operator|operand: an expression is missing)/;

export class DiagnosticLog {
  diagnostics: Diagnostic[] = [];
  private errorCount = 0;

  /** Errors are counted apart, so that a flood of warnings can neither hide an error nor stop the assembly. */
  hasRoomFor(severity: Severity): boolean {
    const count = severity === 'error' ? this.errorCount : this.diagnostics.length;
    return count < MAX_DIAGNOSTICS;
  }

  has(message: string, line: SourceLine): boolean {
    return this.diagnostics.some((earlier) => earlier.line === line.number && earlier.message === message);
  }

  /** Whether the latest diagnostic is an error on this line. */
  endsWithErrorOn(line: SourceLine): boolean {
    const latest = this.diagnostics.at(-1);
    return latest?.severity === 'error' && latest.file === line.file && latest.line === line.number;
  }

  add(diagnostic: Diagnostic): void {
    if (diagnostic.severity === 'error') this.errorCount++;
    this.diagnostics.push(diagnostic);
  }

  /** When the first pass is cut short, its other complaints may be due only to names that it had not reached. */
  keepOnlySyntaxErrors(): void {
    this.diagnostics = this.diagnostics.filter(({ message }) => SYNTAX_ERROR.test(message));
  }
}

/** `position` counts from 0. `origins` are the includes and macro calls through which the line was reached. */
export function diagnosticAt(
  severity: Severity,
  message: string,
  position: number,
  line: SourceLine,
  origins: Origin[],
): Diagnostic {
  const { file, number, text } = line;
  return { severity, message, file, line: number, column: position + 1, sourceText: text, origins };
}
