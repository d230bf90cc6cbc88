// What each LOWL statement looks like, and where it may stand.
import type { Statement } from './statements';

export interface Objection {
  line: number;
  message: string;
}

const JUMP = 'label,number,E|X,C|T|X';
const TESTS = ['GOEQ', 'GONE', 'GOGE', 'GOGR', 'GOLE', 'GOLT'];
const COMPARISONS = ['CAV', 'CAI', 'CAL', 'CCL', 'CCN', 'CCI'];
const CHARACTER_NAMES = ['NLREP', 'SPREP', 'TABREP', 'QUTREP', 'SLREP', 'STOPCD'];
const WITHOUT_WORDS = ['NB', 'IDENT', 'EQU', 'ALIGN', 'CSS', 'PRGST', 'PRGEN'];

/** Words in capitals stand for themselves. */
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
    [JUMP]: `GO GOPC GOND ${TESTS.join(' ')}`,
  }).flatMap(([form, operations]) => operations.split(' ').map((operation) => [operation, form] as const)),
);

const NAME = /^[A-Z][A-Z\d]*$/;
const KINDS: Record<string, RegExp | undefined> = {
  "'text'": /^'/,
  variable: NAME,
  label: NAME,
  name: NAME,
  character: NAME,
  number: /^(-?\d+|[A-Z]\w*|OF\(.*\))$/,
};

function formFault({ operation, args }: Statement, macros: readonly string[]): string | undefined {
  const form = FORMS.get(operation);
  if (form === undefined)
    return macros.includes(operation) && !CHARACTER_NAMES.includes(operation)
      ? undefined
      : `there is no LOWL statement ${operation}`;
  const wanted = form === '' ? [] : form.split(',');
  const advice = `its form is ${operation === 'LABEL' ? '[label]' : `${operation} ${form}`.trim()}`;
  if (args.length !== wanted.length)
    return `${operation} ${args.length < wanted.length ? 'needs more' : 'has too many'} arguments; ${advice}`;
  const wrong = args.find(
    (argument, index) => !wanted[index].split('|').some((kind) => KINDS[kind]?.test(argument) ?? argument === kind),
  );
  if (wrong !== undefined) return `${operation} cannot take ${wrong} there; ${advice}`;
  const isCharacter = CHARACTER_NAMES.includes(args[0]) || (macros.includes(args[0]) && !FORMS.has(args[0]));
  return form === 'character' && !isCharacter ? `there is no character named ${args[0]}` : undefined;
}

/** The outcome of a comparison is in the accumulator, with a sign that only the statements just after it can know. */
function placeFault({ operation }: Statement, before: Statement | undefined): string | undefined {
  const mayHaveCompared =
    before && (!FORMS.has(before.operation) || [...COMPARISONS, ...TESTS].includes(before.operation));
  return TESTS.includes(operation) && !mayHaveCompared
    ? `${operation} must come straight after a comparison or another such jump, with no label between`
    : undefined;
}

/** `macros` are the names that a user's own definitions may have added. */
export function objectionsTo(statements: readonly Statement[], macros: readonly string[]): Objection[] {
  let before: Statement | undefined;
  return statements.flatMap((statement) => {
    const message = formFault(statement, macros) ?? placeFault(statement, before);
    if (!WITHOUT_WORDS.includes(statement.operation)) before = statement;
    return message === undefined ? [] : [{ line: statement.line, message }];
  });
}

/** Whether control may go on past the last statement. */
export function isOpenEnded(statements: readonly Statement[]): boolean {
  const last = statements.findLast(({ operation }) => !WITHOUT_WORDS.includes(operation));
  if (last?.operation === 'GOSUB') return last.args[0] !== 'MDQUIT';
  // A routine may return to the word after the last of its exits.
  if (last?.operation === 'GO') return last.args[3] === 'C';
  return last?.operation !== 'EXIT' && last?.operation !== 'LINKB';
}
