import { printable } from './format';

/** Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
}

/** One step of the way to a line: the macro call or include that led there. */
export interface Origin extends Place {
  description: string;
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  message: string;
  file: string;
  /** Absent when the fault concerns the whole file. */
  line?: number;
  column?: number;
  sourceText?: string;
  /** Innermost first. */
  origins?: Origin[];
}

const MAX_SHOWN_COLUMNS = 200;
const MAX_SHOWN_ORIGINS = 4;

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** `file:line:column: error: text`, then the line with a caret, then how it was reached. */
export function formatDiagnostic({
  severity,
  message,
  file,
  line,
  column,
  sourceText,
  origins = [],
}: Diagnostic): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  const rows = [`${place}: ${severity}: ${message}`];
  if (sourceText !== undefined && column !== undefined) {
    const shown = sourceText.slice(0, MAX_SHOWN_COLUMNS);
    rows.push(shown, `${shown.slice(0, column - 1).replace(/[^\t]/g, ' ')}^`);
  }
  const notes = origins.map((origin) => `${origin.file}:${origin.line}: note: ${origin.description}`);
  if (notes.length > MAX_SHOWN_ORIGINS) {
    const skipped = notes.length - MAX_SHOWN_ORIGINS + 1;
    notes.splice(MAX_SHOWN_ORIGINS - 2, skipped, `... and ${skipped} more levels`);
  }
  return [...rows, ...notes].map(printable).join('\n');
}
