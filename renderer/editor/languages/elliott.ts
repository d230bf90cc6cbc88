import { MODELS, TIME_UNITS_PER_MICROSECOND } from '@core/chips/elliott903/models';
import { highlighter, topicsFrom, type Language, type Topic } from './language';

const FUNCTIONS = [
  'Loads B and Q from the word.',
  'Adds the word to A.',
  'A becomes the word minus A, and Q the word.',
  'Stores Q, shifted right one place.',
  'Loads A.',
  'Stores A.',
  'A becomes A and the word, bit by bit.',
  'Jumps if A is zero.',
  'Jumps. A jump to itself stops the machine.',
  'Jumps if A is negative.',
  'Adds one to the word.',
  'Stores the address of the next instruction, for a call.',
  'Multiplies A by the word as fractions, into A and Q. 14 17 then gives the whole number.',
  'Divides A and Q by the word. The quotient is always odd.',
  'Shifts A and Q: left by up to 2047, or right by 8192 minus the address.',
  '2048 reads tape, 2052 the teleprinter; 6144 punches, 6148 prints; 7168 ends the level.',
].map((effect, fn): Topic => {
  const times = Object.values(MODELS).map(
    ({ name, times }) => `${times[fn] / TIME_UNITS_PER_MICROSECOND} µs on a ${name}`,
  );
  return {
    name: String(fn),
    kind: 'keyword',
    heading: `Function ${fn}`,
    text: [effect, `At least ${times.join(', ')}`],
  };
});

export const sir: Language = {
  highlighting: highlighter(
    'sir',
    [
      [/^[£\\#].{0,3}/, 'string'],
      [/^\/?\d+(?=[ \t]*[\w;+&=£\\-])(?=\D)/, 'instruction'],
      [/^([+-]\.?|&)?\d+/, 'number'],
      [/^[[\]%$<>^↑*"=]/, 'directive'],
      [/^;/, 'register'],
    ],
    ['(', ')'],
  ),
  word: /\b([A-Za-z][A-Za-z\d]*|\d+)/g,
  ignoresCase: true,
  columns: [8, 20],
  definition: /^\s?([A-Za-z][A-Za-z\d]*)(?![^(]*\])/g,
  topics: (before) => (/^\s*([A-Za-z]\w*\s+)?\/?$/.test(before) ? FUNCTIONS : []),
};

const BUILT_INS = topicsFrom(
  `
DEF,name,text	Defines a macro. One that is defined in an argument lasts only as long as that call.
UPDATE,name,text	Gives a macro a new text, no longer than its first.
VAL,name	A macro's text, not evaluated.
BAR,operator,a,b	Arithmetic with + - * / or R, from -131072 to 131071.
COND,key,value,text,...,otherwise	Evaluates the text after the first value that equals the key.
LEG,number,less,equal,greater	Evaluates one of three texts by the number's sign.
NOTE,text	Prints the text on the monitor.
TRACE,name	Prints each call of the macro on the monitor.
UNTRACE,name	Stops that.`,
  'function',
);

export const gpm: Language = {
  highlighting: highlighter('gpm', [
    [/^\$[^$,;<>?!]*|^;/, 'instruction'],
    [/^\?\w/, 'register'],
    [/^[<>]/, 'string'],
    [/^,/, 'directive'],
    [/^!/, 'comment'],
  ]),
  word: /\w+/g,
  definition: /[$:]DEF,(\w+)[^,]*,/g,
  topics: (before) => (/[$:]$/.test(before) ? BUILT_INS : []),
};

const jump = (name: string, when: string): string => `${name} label,distance,E|X,C|T|X\tJumps${when}.`;
const STATEMENTS = topicsFrom(
  `
PRGST 'name'	The first statement.
PRGEN	The last statement.
NB 'text'	A comment.
DCL variable	Declares one word. Words that are declared in turn lie side by side.
EQU variable,earlier	Another name for a variable.
IDENT name,number	Names a constant.
CON number	A word of a table.
NCH character name	A character of a table: NLREP, SPREP, TABREP or QUTREP.
STR 'text'	Characters of a table.
LAV variable,R|X	Loads A. R says that it holds this already.
LBV variable	Loads B.
LAL number	Loads A with a constant.
LCN character name	Loads C with a named character.
LAI variable,R|X	Loads A from where the variable points.
LCI variable,R|X	Loads C from where the variable points.
LAM offset	Loads A from B plus the offset.
LCM offset	Loads C from B plus the offset.
LAA name,D|C	Loads A with the address of a variable or of a table's label.
STV variable,P|X	Stores A. P says that A is still wanted.
STI variable,P|X	Stores A where the variable points.
CLEAR variable	Sets it to 0.
AAV variable	Adds it to A.
AAL number	Adds it to A.
ABV variable	Adds it to B.
SAV variable	Subtracts it from A.
SAL number	Subtracts it from A.
SBV variable	Subtracts it from B.
SBL number	Subtracts it from B.
MULTL number	Multiplies A.
BUMP variable,number	Adds to a variable. It may spoil A.
ANDV variable	A and the variable, bit by bit.
ANDL number	A and the constant, bit by bit.
ORL number	A or the constant, bit by bit.
ALIGN	Rounds A up to a number's boundary, which on the 903 is nothing.
CAV variable,X|A	Compares A, for the jump that follows.
CAI variable,X|A	Compares A with what the variable points to.
CAL number	Compares A with a constant.
CCL 'c'	Compares C with a character.
CCN character name	Compares C with a named character.
CCI variable	Compares C with what the variable points to.
${[jump('GO', ''), jump('GOEQ', ' if equal'), jump('GONE', ' if not equal'), jump('GOGE', ' if greater or equal'), jump('GOGR', ' if greater'), jump('GOLE', ' if less or equal'), jump('GOLT', ' if less'), jump('GOPC', ' if C is neither letter nor digit'), jump('GOND', ' if C is no digit, and else puts its value in A')].join('\n')}
GOADD variable	Skips that many of the GO statements that follow.
SUBR name,PARNM|X,exits	Begins a subroutine. With PARNM, A is stored there.
GOSUB name,distance|X	Calls a subroutine, or with X a routine of the run-time system.
EXIT number,name	Returns, and skips one statement fewer than the number.
CSS	Discards the returns that are pending.
FSTK	Puts A on the forward stack, at FFPT.
CFSTK	Puts C on the forward stack.
BSTK	Puts A on the backward stack, at LFPT.
UNSTK variable	Takes the top of the backward stack.
FMOVE	Copies A words from SRCPT to DSTPT, the lowest first.
BMOVE	Copies A words from SRCPT to DSTPT, the highest first.
MESS 'text'	Prints a message. $ is a new line.`,
  'keyword',
);

export const lowl: Language = {
  highlighting: highlighter('lowl', [
    [/^NB\b.*/, 'comment'],
    [/^'[^']*'?/, 'string'],
    [/^\[\w+\]/, 'label'],
    [
      new RegExp(`^(${STATEMENTS.map(({ name }) => name).join('|')}|[QR]MESS|HASH|THASH|WTHS|RL|LINK[RB]|LABEL)\\b`),
      'instruction',
    ],
    [/^OF\b/, 'directive'],
    [/^-?\d+/, 'number'],
  ]),
  word: /\b[A-Za-z]\w*/g,
  ignoresCase: true,
  columns: [8, 16],
  definition: /^\s*\[(\w+)\]|(?<!'.*)\b(?:DCL|EQU|IDENT|SUBR|LINKR|LABEL)[\s,]+(\w+)/g,
  topics: (before) => (/^\s*(\[\w+\])?\s*$|:$/.test(before) ? STATEMENTS : []),
};
