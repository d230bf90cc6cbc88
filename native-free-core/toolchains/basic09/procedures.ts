// Cuts a source into its procedures, and reads what each takes and what it runs. A procedure starts at a PROCEDURE line
// and lasts until the next.
import { stemOf } from '../../common/source-files';
import type { InterpretedLine, InterpretedUnit } from '../../common/toolchain';
import { linesOf, textOf } from './lines';
import { codeOf, NAME, PROCEDURE_LINE, statementsOf } from './syntax';

export type Procedure = InterpretedUnit;

export interface Parameter {
  name: string;
  /** The type's name in capitals, with `ARRAY` for any array. */
  type: string;
}

const MAX_NAME_LENGTH = 29;
const RUN_STATEMENT = new RegExp(String.raw`\bRUN\s+(${NAME})`, 'gi');

/** Basic09 ignores the letter case of names. */
export function isSameName(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}

/** The statements before the first PROCEDURE line, if there are any, are a procedure that is named after the file. */
export function proceduresOf(text: string, file: string): Procedure[] {
  const opening: InterpretedLine[] = [];
  const procedures: Procedure[] = [];
  for (const line of linesOf(text, file)) {
    const name = PROCEDURE_LINE.exec(line.pieces[0])?.[1];
    if (name === undefined) (procedures.at(-1)?.lines ?? opening).push(line);
    else procedures.push({ name, file, line: line.line, lines: [] });
  }
  const hasOpeningCode = opening.some((line) => /^\s*[^\s*]/.test(codeOf(textOf(line))));
  if (!hasOpeningCode) return procedures;
  return [{ name: freeName(file, procedures), file, line: 1, lines: opening }, ...procedures];
}

function freeName(file: string, others: readonly Procedure[]): string {
  const stem = stemOf(file).replace(/\W/g, '_').slice(0, MAX_NAME_LENGTH);
  let name = /^[A-Za-z]/.test(stem) ? stem : `main${stem}`;
  while (others.some((other) => isSameName(other.name, name))) name += '_';
  return name;
}

function statementsIn({ lines }: Procedure): string[] {
  return lines.flatMap((line) => statementsOf(textOf(line)));
}

/** The names after RUN, in lower case. One of them may be a string variable that holds the real name. */
export function namesRunBy(procedure: Procedure): string[] {
  const matches = statementsIn(procedure).flatMap((statement) => [...statement.matchAll(RUN_STATEMENT)]);
  return [...new Set(matches.map(([, name]) => name.toLowerCase()))];
}

export function hasPause(procedure: Procedure): boolean {
  return statementsIn(procedure).some((statement) => /(?:^|\s)PAUSE(?![\w$])/i.test(statement));
}

/** Reads statements such as `PARAM a,b(3):INTEGER; name$`. */
export function parametersOf(procedure: Procedure): Parameter[] {
  const groups = statementsIn(procedure).flatMap((statement) => /^PARAM\s(.*)/i.exec(statement)?.[1].split(';') ?? []);
  return groups.flatMap((group) => {
    const [names, declared = ''] = group.replace(/\([^)]*\)/g, '()').split(':');
    const type = /\w+/.exec(declared)?.[0].toUpperCase();
    return names.split(',').map((name) => parameter(name.trim(), type));
  });
}

function parameter(name: string, declaredType: string | undefined): Parameter {
  if (name.endsWith('()')) return { name: name.slice(0, -'()'.length), type: 'ARRAY' };
  return { name, type: declaredType ?? (name.endsWith('$') ? 'STRING' : 'REAL') };
}

/**
 * Chooses the procedure to run: the one that is named after its file, as for Basic09 itself. Failing that it is the
 * first that no other runs, and for preference one that needs no arguments.
 */
export function mainProcedure(procedures: readonly Procedure[]): Procedure {
  // Statements before the first heading are the program, whatever they had to be called.
  const [first] = procedures;
  if (first.lines.at(0)?.line === first.line) return first;
  const named = procedures.find(({ name, file }) => isSameName(name, stemOf(file)));
  if (named) return named;
  const called = new Set(
    procedures.flatMap((caller) => namesRunBy(caller).filter((name) => !isSameName(name, caller.name))),
  );
  const uncalled = procedures.filter(({ name }) => !called.has(name.toLowerCase()));
  return uncalled.find((procedure) => parametersOf(procedure).length === 0) ?? uncalled.at(0) ?? first;
}
