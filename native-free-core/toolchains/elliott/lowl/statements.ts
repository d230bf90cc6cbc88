// Pass one of the LOWL translator (see translate.ts): it reads the statements, and writes them as calls of GPM macros.
// A source may be in either form, since some surviving tapes hold only the output of the original's pass one:
//
//   plain LOWL    [TOP]  LAL  OF(2*LNM)           MESS  'DONE$'
//   call form     :LABEL,TOP;:LAL,:OF,2*LNM;;     :MESS,<'DONE$'>;
import type { Diagnostic } from '../../../common/diagnostics';
import { splitLines } from '../../../common/text';
import { HALT_CHARACTER } from '../../../formats/paper-tape/telecode';

export interface Statement {
  line: number;
  /** A label is a statement too, called LABEL. */
  operation: string;
  /** Each argument is as plain LOWL writes it: a name, a number, 'text' or OF(expression). */
  args: string[];
}

const ARGUMENT = String.raw`'[^']*'|OF\([^()]*\)|-?\w+`;
/** Matches a whole line of plain LOWL. Its groups are the label, the operation and the arguments, all optional. */
const PLAIN = new RegExp(
  String.raw`^\s*(?:\[(\w+)\])?\s*(?:([A-Z]\w*)(?:\s+((?:${ARGUMENT})(?:\s*,\s*(?:${ARGUMENT}))*))?)?\s*$`,
  'i',
);
/** Matches one call, with groups for its operation and arguments, or else the stray semicolons that may end a line. */
const CALL = /\s*;*\s*:(\w+)((?:,(?:<'[^']*'>|'[^']*'|:OF,[^;]*;|-?\w+))*);|[\s;]+$/iy;

const isInCallForm = (text: string): boolean => /^\s*:(PRGST|DCL|NB|LABEL),/m.test(text);

function argumentsIn(text = ''): string[] {
  return Array.from(text.matchAll(new RegExp(ARGUMENT, 'gi')), ([argument]) =>
    argument.startsWith("'") ? argument : argument.toUpperCase(),
  );
}

/** Returns undefined for a line that cannot be read. */
function plainLine(text: string, line: number): Statement[] | undefined {
  const match: (string | undefined)[] | null = PLAIN.exec(text);
  if (!match) return undefined;
  const [, label, operation, args] = match;
  const statements: Statement[] = [];
  if (label !== undefined) statements.push({ line, operation: 'LABEL', args: [label.toUpperCase()] });
  if (operation !== undefined) statements.push({ line, operation: operation.toUpperCase(), args: argumentsIn(args) });
  return statements;
}

/** Turns each `:OF,sum;` outside a string back into `OF(sum)`. The old tapes add the sum's value, which is dropped. */
function withPlainSums(args: string): string {
  return args.replace(/('[^']*')|:OF,([^,;]*)[^;]*;/gi, (_, quoted?: string, sum?: string) => quoted ?? `OF(${sum})`);
}

/** Returns undefined for a line that cannot be read. */
function callLine(text: string, line: number): Statement[] | undefined {
  const statements: Statement[] = [];
  CALL.lastIndex = 0;
  while (CALL.lastIndex < text.length) {
    const match: (string | undefined)[] | null = CALL.exec(text);
    if (!match) return undefined;
    const [, operation, args = ''] = match;
    if (operation === undefined) continue;
    statements.push({ line, operation: operation.toUpperCase(), args: argumentsIn(withPlainSums(args)) });
  }
  return statements;
}

/** Reads a source in either form, as far as its last statement, PRGEN. */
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

/** A string goes in the GPM's quotation marks, and a sum becomes a call of the macro OF. */
function argumentInCallForm(argument: string): string {
  if (argument.startsWith("'")) return `<${argument}>`;
  return argument.replace(/^OF\((.*)\)$/, (_, sum: string) => `:OF,${sum.replace(/\s/g, '')};`);
}

/** Each statement stays on the line that it came from, so that the GPM's line numbers are those of the source. */
export function inCallForm(statements: readonly Statement[]): string {
  const lines = new Array<string>(statements.at(-1)?.line ?? 0).fill('');
  for (const { line, operation, args } of statements) {
    const items = [operation, ...args.map(argumentInCallForm)];
    lines[line - 1] += `:${items.join(',')};`;
  }
  return `${lines.join('\n')}\n`;
}
