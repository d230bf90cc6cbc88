// Reads what Basic09 prints about errors, and finds the source lines that it means. Lines end in CR.
//
//   as a line is loaded     PRINT (1+                the line, and a caret under the fault
//                                    ^
//                           ERROR #012
//   after a procedure       0015 ERROR #071          an offset in the procedure's code
//   while running           *0018      a(i)=2        the offset and the statement
//                           ERROR #055
//                           BREAK: PROCEDURE sub     absent if too little memory is left for the debugger
//   for LIST                PROCEDURE sub
//                            0000      PARAM a(3)    each line with its offset
import type { Diagnostic } from '../../common/diagnostics';
import { Basic09Error, describeError } from './errors';
import { placeIn, textOf } from './lines';
import { isSameName, type Procedure } from './procedures';
import { codeOf } from './syntax';

/** An error, with as much of its place as Basic09 has told. */
export interface Report {
  code: number;
  procedure?: Procedure;
  /** For an error in loading a line: the index of the line in the procedure, and of the character in the line. */
  lineIndex?: number;
  characterIndex?: number;
  offset?: number;
  statement?: string;
  /** What the kernel knows of the cause. */
  cause?: string;
}

interface Row {
  offset: number;
  text: string;
}

/** The listed lines of each procedure, by its name in lower case. */
type Listing = Map<string, Row[]>;

function adviceFor(code: number, procedure: Procedure | undefined, main: Procedure): string | undefined {
  if (code === Basic09Error.memoryFull) return 'the program and its data do not fit beside Basic09 in 64K';
  if (!procedure) return 'it has no line, so it is in a packed procedure or in the arguments';
  return code === Basic09Error.parameter && procedure === main ? 'give the run an argument for each PARAM' : undefined;
}

/** `before` is what was printed since Basic09 read the line, which was sent without its indent. */
export function loadingReport(code: number, before: string, procedure: Procedure, lineIndex: number): Report {
  const offset = /(?:^|\r)([0-9A-F]{4}) $/.exec(before)?.[1];
  if (offset !== undefined) return { code, procedure, offset: parseInt(offset, 16) };
  const line = procedure.lines[lineIndex];
  if (lineIndex < 0 || lineIndex >= procedure.lines.length) return { code, procedure };
  const indent = textOf(line).search(/\S|$/);
  const caret = /(?:^|\r)( *)\^\r$/.exec(before)?.[1].length ?? 0;
  return { code, procedure, lineIndex, characterIndex: indent + caret };
}

/** `before` ends with the statement that failed, unless that is in a packed procedure or none had begun. */
export function runningReport(code: number, before: string): Report {
  const match = /\*([0-9A-F]{4}) ([^\r]*)\r$/.exec(before);
  return match ? { code, offset: parseInt(match[1], 16), statement: match[2] } : { code };
}

export function procedureAtBreak(text: string, procedures: readonly Procedure[]): Procedure | undefined {
  const name = /BREAK: PROCEDURE (\S+)/.exec(text)?.[1] ?? '';
  return procedures.find((procedure) => isSameName(procedure.name, name));
}

function parseListing(text: string): Listing {
  const listing: Listing = new Map();
  let lines: Row[] = [];
  for (const row of text.split('\r')) {
    const name = /^PROCEDURE (\S+)/.exec(row)?.[1];
    if (name !== undefined) {
      lines = [];
      listing.set(name.toLowerCase(), lines);
    }
    const match = /^[ *]([0-9A-F]{4}) (.*)/s.exec(row);
    if (match) lines.push({ offset: parseInt(match[1], 16), text: match[2] });
  }
  return listing;
}

/** Basic09 prints a statement in its own spacing, with a backslash after it if another follows. */
const squeezed = (text: string): string => text.replace(/[\s\\]/g, '').toLowerCase();

/** Where a statement starts in a line of several. Basic09 writes numbers in its own way, so it may not be found. */
function statementStart(line: string, statement = ''): number | undefined {
  for (const { 0: text, index } of codeOf(line).matchAll(/(?<=^\s*\d*\s*|\\\s*)[^\s\d\\][^\\]*/g)) {
    if (squeezed(line.slice(index, index + text.length)) === squeezed(statement)) return index;
  }
  return undefined;
}

/** Gives each report its line. The first procedure is the main one, which takes the errors that have no other place. */
export function diagnosticsOf(
  reports: readonly Report[],
  procedures: readonly Procedure[],
  listed: string,
): Diagnostic[] {
  const listing = parseListing(listed);
  const rowsOf = ({ name }: Procedure): Row[] => listing.get(name.toLowerCase()) ?? [];
  const indexAt = (procedure: Procedure, offset: number): number =>
    rowsOf(procedure).findLastIndex((row) => row.offset <= offset);

  function procedureWith({ offset, statement }: Report): Procedure | undefined {
    if (offset === undefined || statement === undefined) return undefined;
    return procedures.find((procedure) => {
      const row = rowsOf(procedure).at(indexAt(procedure, offset));
      return row !== undefined && squeezed(row.text).includes(squeezed(statement));
    });
  }

  function diagnosticOf(report: Report): Diagnostic {
    const known = report.procedure ?? procedureWith(report);
    const { code, offset, cause = adviceFor(code, known, procedures[0]) } = report;
    const message = cause === undefined ? describeError(code) : `${describeError(code)}: ${cause}`;
    const { file, line, lines } = known ?? procedures[0];
    const index = known && offset !== undefined ? indexAt(known, offset) : (report.lineIndex ?? -1);
    if (index < 0 || index >= lines.length) return { severity: 'error', message, file, line };
    const character = report.characterIndex ?? statementStart(textOf(lines[index]), report.statement);
    return { severity: 'error', message, ...placeIn(lines[index], character) };
  }

  // A line that was refused leaves its ENDIF or its number unmatched, which is no second mistake.
  const withRefusedLines = new Set(
    reports.filter((report) => report.lineIndex !== undefined).map(({ procedure }) => procedure),
  );
  const telling = reports.filter(({ offset, procedure }) => offset === undefined || !withRefusedLines.has(procedure));
  return telling.map(diagnosticOf).sort(inSourceOrder);
}

function inSourceOrder(left: Diagnostic, right: Diagnostic): number {
  return left.file.localeCompare(right.file) || (left.line ?? 0) - (right.line ?? 0);
}
