// Pass one: LOWL, as it is distributed or already in the form of macro calls, becomes one call for each statement.
import type { Diagnostic } from '../../../common/diagnostics';
import { splitLines } from '../../../common/text';
import { HALT_CHARACTER } from '../../../formats/paper-tape/telecode';

export interface Statement {
  line: number;
  /** A label is a statement too, called LABEL. */
  operation: string;
  /** As written in plain LOWL: a name, a number, 'text' or OF(expression). */
  args: string[];
}

const ARGUMENT = String.raw`'[^']*'|OF\([^()]*\)|-?\w+`;
const PLAIN = new RegExp(
  String.raw`^\s*(?:\[(\w+)\])?\s*(?:([A-Z]\w*)(?:\s+((?:${ARGUMENT})(?:\s*,\s*(?:${ARGUMENT}))*))?)?\s*$`,
  'i',
);
const CALL = /\s*;*\s*:(\w+)((?:,(?:<'[^']*'>|'[^']*'|:OF,[^;]*;|-?\w+))*);|[\s;]+$/iy;

export const isInCallForm = (text: string): boolean => /^\s*:(PRGST|DCL|NB|LABEL),/m.test(text);

function argumentsIn(text = ''): string[] {
  return Array.from(text.matchAll(new RegExp(ARGUMENT, 'gi')), ([argument]) =>
    argument.startsWith("'") ? argument : argument.toUpperCase(),
  );
}

function plainLine(text: string, line: number): Statement[] | undefined {
  const match: (string | undefined)[] | null = PLAIN.exec(text);
  const [, label, operation, args] = match ?? [];
  const labels = label === undefined ? [] : [{ line, operation: 'LABEL', args: [label.toUpperCase()] }];
  return match
    ? [
        ...labels,
        ...(operation === undefined ? [] : [{ line, operation: operation.toUpperCase(), args: argumentsIn(args) }]),
      ]
    : undefined;
}

function callLine(text: string, line: number): Statement[] | undefined {
  const statements: Statement[] = [];
  for (CALL.lastIndex = 0; CALL.lastIndex < text.length;) {
    const match: (string | undefined)[] | null = CALL.exec(text);
    if (!match) return undefined;
    const [, operation, args = ''] = match;
    if (operation !== undefined)
      statements.push({
        line,
        operation: operation.toUpperCase(),
        args: argumentsIn(
          args.replace(/('[^']*')|:OF,([^,;]*)[^;]*;/gi, (_, quoted?: string, sum?: string) => quoted ?? `OF(${sum})`),
        ),
      });
  }
  return statements;
}

/** What follows PRGEN is not read. */
export function readStatements(text: string, file: string): { statements: Statement[]; diagnostics: Diagnostic[] } {
  const read = isInCallForm(text) ? callLine : plainLine;
  const statements: Statement[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const [index, sourceText] of splitLines(text.replaceAll(HALT_CHARACTER, '')).entries()) {
    const found = read(sourceText, index + 1);
    if (found) statements.push(...found);
    else
      diagnostics.push({
        severity: 'error',
        message: 'this is no LOWL statement',
        file,
        line: index + 1,
        column: sourceText.search(/\S/) + 1,
        sourceText,
      });
    if (statements.at(-1)?.operation === 'PRGEN') break;
  }
  return { statements, diagnostics };
}

/** Each statement stays on the line that it came from. */
export function inCallForm(statements: readonly Statement[]): string {
  const lines = new Array<string>(statements.at(-1)?.line ?? 0).fill('');
  const written = (argument: string): string =>
    argument.startsWith("'")
      ? `<${argument}>`
      : argument.replace(/^OF\((.*)\)$/, (_, sum: string) => `:OF,${sum.replace(/\s/g, '')};`);
  for (const { line, operation, args } of statements)
    lines[line - 1] += `:${[operation, ...args.map(written)].join()};`;
  return `${lines.join('\n')}\n`;
}
