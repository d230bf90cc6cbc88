// The errors and warnings that every tool reports, as plain data, and their form as text.
import { printable } from './format';

/** A line of a source. Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
}

/** One step on the way to a line: the macro call or the include that led there. */
export interface Origin extends Place {
  description: string;
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  message: string;
  file: string;
  /** The line is absent when the fault concerns the whole file. */
  line?: number;
  column?: number;
  sourceText?: string;
  /** The innermost call or include comes first. */
  origins?: Origin[];
}

const MAX_SHOWN_COLUMNS = 200;
const MAX_SHOWN_ORIGINS = 4;

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/**
 * Formats a diagnostic as compilers do, so that editors can follow it:
 *
 *     list.a:12:10: error: "lpo" is not defined
 *              bra lpo
 *                  ^
 *     main.a:3: note: included from here
 */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { severity, message, file, line, column, origins = [] } = diagnostic;
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  const rows = [`${place}: ${severity}: ${message}`, ...excerptRows(diagnostic), ...originRows(origins)];
  return rows.map(printable).join('\n');
}

function excerptRows({ sourceText, column }: Diagnostic): string[] {
  if (sourceText === undefined || column === undefined) return [];
  const shown = sourceText.slice(0, MAX_SHOWN_COLUMNS);
  // The tabs stay, so that the caret lines up whatever the terminal's tab stops are.
  const indent = shown.slice(0, column - 1).replace(/[^\t]/g, ' ');
  return [shown, `${indent}^`];
}

/** A long chain, as from a recursive macro, keeps its innermost steps and its outermost one. */
function originRows(origins: readonly Origin[]): string[] {
  const notes = origins.map((origin) => `${origin.file}:${origin.line}: note: ${origin.description}`);
  if (notes.length <= MAX_SHOWN_ORIGINS) return notes;
  const innermost = notes.slice(0, MAX_SHOWN_ORIGINS - 2);
  const outermost = notes.slice(-1);
  const skipped = notes.length - innermost.length - outermost.length;
  return [...innermost, `... and ${skipped} more levels`, ...outermost];
}
