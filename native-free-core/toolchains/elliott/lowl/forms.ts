// Checks each LOWL statement before it is translated (see translate.ts): that it exists, that its arguments have the
// right form, and that it may stand where it does. The macros that translate the statements check almost nothing
// themselves.
import type { Statement } from './statements';

export interface StatementError {
  line: number;
  message: string;
}

/**
 * A jump gives its distance, whether it leaves a subroutine (E), and whether it is a call's exit (C) or in a table (T).
 */
const JUMP = 'label,number,E|X,C|T|X';
const CONDITIONAL_JUMPS = ['GOEQ', 'GONE', 'GOGE', 'GOGR', 'GOLE', 'GOLT'];
const COMPARISONS = ['CAV', 'CAI', 'CAL', 'CCL', 'CCN', 'CCI'];
const CHARACTER_NAMES = ['NLREP', 'SPREP', 'TABREP', 'QUTREP', 'SLREP', 'STOPCD'];
/** These statements make no code, so they do not come between a comparison and its jump. */
const WITHOUT_WORDS = ['NB', 'IDENT', 'EQU', 'ALIGN', 'CSS', 'PRGST', 'PRGEN'];

/**
 * Maps each operation to the form of its arguments. In a form, `|` separates choices, and capitals stand for
 * themselves.
 */
export const FORMS = new Map(
  Object.entries({
    '': 'PRGEN ALIGN CSS FSTK CFSTK BSTK FMOVE BMOVE WTHS THASH LINKB',
    "'text'": 'PRGST NB STR CCL MESS QMESS RMESS HASH',
    variable: 'DCL LBV CLEAR AAV ABV SAV SBV ANDV CCI GOADD UNSTK',
    number: 'CON LAL LAM LCM AAL SAL SBL MULTL ANDL ORL CAL',
    character: 'NCH LCN CCN',
    label: 'LABEL',
    name: 'LINKR',
    'variable,variable': 'EQU',
    'variable,number': 'BUMP',
    'variable,R|X': 'LAV LAI LCI',
    'variable,P|X': 'STV STI',
    'variable,A|X': 'CAV CAI',
    'name,D|C': 'LAA',
    'name,number': 'IDENT',
    'label,number': 'RL',
    'name,PARNM|X,number': 'SUBR',
    'name,number|X': 'GOSUB',
    'number,name': 'EXIT',
    [JUMP]: `GO GOPC GOND ${CONDITIONAL_JUMPS.join(' ')}`,
  }).flatMap(([form, operations]) => operations.split(' ').map((operation) => [operation, form] as const)),
);

const NAME = /^[A-Z][A-Z\d]*$/;
/** What an argument must look like, for each word of a form that does not stand for itself. */
const KINDS: Record<string, RegExp | undefined> = {
  "'text'": /^'/,
  variable: NAME,
  label: NAME,
  name: NAME,
  character: NAME,
  number: /^(-?\d+|[A-Z]\w*|OF\(.*\))$/,
};

function fits(argument: string, choices: string): boolean {
  return choices.split('|').some((kind) => KINDS[kind]?.test(argument) ?? argument === kind);
}

/** A name of a character is one of LOWL's own, or a macro that is not a statement. */
function isCharacterName(name: string, macros: readonly string[]): boolean {
  return CHARACTER_NAMES.includes(name) || (macros.includes(name) && !FORMS.has(name));
}

function formError({ operation, args }: Statement, macros: readonly string[]): string | undefined {
  const form = FORMS.get(operation);
  if (form === undefined) {
    // A statement that the user has added may have any arguments.
    const isUserStatement = macros.includes(operation) && !CHARACTER_NAMES.includes(operation);
    return isUserStatement ? undefined : `there is no LOWL statement ${operation}`;
  }
  const wanted = form === '' ? [] : form.split(',');
  const usage = operation === 'LABEL' ? '[label]' : `${operation} ${form}`.trim();
  if (args.length < wanted.length) return `${operation} needs more arguments; its form is ${usage}`;
  if (args.length > wanted.length) return `${operation} has too many arguments; its form is ${usage}`;
  const wrong = args.find((argument, index) => !fits(argument, wanted[index]));
  if (wrong !== undefined) return `${operation} cannot take ${wrong} there; its form is ${usage}`;
  if (form === 'character' && !isCharacterName(args[0], macros)) return `there is no character named ${args[0]}`;
  return undefined;
}

/** The outcome of a comparison is in the accumulator, with a sign that only the statements just after it can know. */
function placeError({ operation }: Statement, before: Statement | undefined): string | undefined {
  if (!CONDITIONAL_JUMPS.includes(operation)) return undefined;
  // A statement that the user has added may be a comparison.
  const mayHaveCompared =
    before && (!FORMS.has(before.operation) || [...COMPARISONS, ...CONDITIONAL_JUMPS].includes(before.operation));
  if (mayHaveCompared) return undefined;
  return `${operation} must come straight after a comparison or another such jump, with no label between`;
}

/**
 * `macros` has the names of the macros that are defined, if the user has given any definitions of further statements.
 */
export function checkStatements(statements: readonly Statement[], macros: readonly string[]): StatementError[] {
  const errors: StatementError[] = [];
  let before: Statement | undefined;
  for (const statement of statements) {
    const message = formError(statement, macros) ?? placeError(statement, before);
    if (message !== undefined) errors.push({ line: statement.line, message });
    if (!WITHOUT_WORDS.includes(statement.operation)) before = statement;
  }
  return errors;
}

/** Whether control may go on past the last statement. */
export function isOpenEnded(statements: readonly Statement[]): boolean {
  const last = statements.findLast(({ operation }) => !WITHOUT_WORDS.includes(operation));
  if (last?.operation === 'GOSUB') return last.args[0] !== 'MDQUIT';
  // A jump marked C is one of the exits after a call, and the routine may return to the word after the last of them.
  if (last?.operation === 'GO') return last.args[3] === 'C';
  return last?.operation !== 'EXIT' && last?.operation !== 'LINKB';
}
