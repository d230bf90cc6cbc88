// LOWL as the editor sees it, with the reference text for each statement. LOWL's abstract machine has three registers:
// A for numbers and pointers, B for indexing and C for characters. In a usage, `R|X` means either of those letters.
import { entriesFromTable, type Language } from '../../../common/language';
import { ruleTokenizer } from '../../../common/tokenizer';
import { archiveLanguageOf } from '../archive-text';

const KERNEL_TABLE = `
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
GO label,distance,E|X,C|T|X	Jumps.
GOEQ label,distance,E|X,C|T|X	Jumps if equal.
GONE label,distance,E|X,C|T|X	Jumps if not equal.
GOGE label,distance,E|X,C|T|X	Jumps if greater or equal.
GOGR label,distance,E|X,C|T|X	Jumps if greater.
GOLE label,distance,E|X,C|T|X	Jumps if less or equal.
GOLT label,distance,E|X,C|T|X	Jumps if less.
GOPC label,distance,E|X,C|T|X	Jumps if C is neither letter nor digit.
GOND label,distance,E|X,C|T|X	Jumps if C is no digit, and else puts its value in A.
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
MESS 'text'	Prints a message. $ is a new line.`;

/** ALGEBRA needs the first two of these statements, and ML/I the rest, except LABEL. */
const EXTENSION_TABLE = `
QMESS 'text'	Prints a question, as MESS does.
RMESS 'text'	Prints a result, as MESS does.
RL label,number	A word of a table: the distance to the label, which the number gives ready computed.
WTHS	A word of a table: a marker that is greater than any length.
HASH 'name'	A word of a table: the address of the previous HASH word whose name has the same hash, or 0.
THASH	A table of LHV words: for each hash, the address of its last HASH word, or 0.
LINKR name	Begins a subroutine whose return address goes in LINKPT.
LINKB	Returns through LINKPT.
LABEL name	What [name] becomes in the form of macro calls.`;

const KERNEL_ENTRIES = entriesFromTable(KERNEL_TABLE, 'keyword');
const EXTENSION_ENTRIES = entriesFromTable(EXTENSION_TABLE, 'keyword');
const STATEMENT_ENTRIES = [...KERNEL_ENTRIES, ...EXTENSION_ENTRIES];
const OPERATION = new RegExp(`^(${STATEMENT_ENTRIES.map(({ name }) => name).join('|')})\\b`);

/** An operation follows the line's [label], if it has one, or the colon that starts a macro call. */
const BEFORE_OPERATION = /^\s*(\[\w+\])?\s*$|:$/;

export const LOWL_LANGUAGE: Language = {
  name: 'LOWL',
  extensions: ['.lwl', '.lowl'],
  recognizes: (text, extension) => archiveLanguageOf(text, extension) === 'lowl',
  ignoresCase: true,
  highlighting: ruleTokenizer([
    [/^NB\b.*/, 'comment'],
    [/^'[^']*'?/, 'string'],
    [/^\[\w+\]/, 'label'],
    [OPERATION, 'instruction'],
    [/^OF\b/, 'directive'],
    [/^-?\d+/, 'number'],
  ]),
  tabStops: [8, 16],
  word: /\b[A-Za-z]\w*/g,
  // A definition is a [label], or the first argument of a declaring statement that is not inside a string.
  definition: /^\s*\[(\w+)\]|(?<!'.*)\b(?:DCL|EQU|IDENT|SUBR|LINKR|LABEL)[\s,]+(\w+)/g,
  reference: [
    { title: 'Statements', entries: KERNEL_ENTRIES },
    { title: 'Extensions', entries: EXTENSION_ENTRIES },
  ],
  entriesAfter: (lineStart) => (BEFORE_OPERATION.test(lineStart) ? STATEMENT_ENTRIES : []),
};
