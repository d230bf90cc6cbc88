// Basic09 as the editor sees it: its colours, its procedures, and the reference text for its words.
import { entriesFromTable, type Language, type ReferenceEntry } from '../../common/language';
import { ruleTokenizer } from '../../common/tokenizer';
import { BASIC09_TOOLCHAIN } from './profile';
import { codeOf, looksLikeBasic09, STATEMENT_WORDS } from './syntax';

const STATEMENT_TABLE = `
PROCEDURE name	Begins a procedure, which lasts until the next one.
PARAM name, ...: type; ...	Declares the parameters. A variable is passed by reference, and an expression by value.
DIM name(size), ...: type; ...	Declares variables. An undeclared one is REAL, or STRING if its name ends in $.
TYPE name = field, ...: type; ...	Defines a type of record.
BASE 0 or 1	Sets the lowest subscript of arrays, which is 1 at first.
LET variable = value	Assigns. LET may be left out, and := may stand for =.
IF condition THEN ... ELSE ... ENDIF	Chooses. With a line number after THEN it jumps, and has no ENDIF.
FOR variable = first TO last STEP step	Repeats the statements up to NEXT.
NEXT variable	Ends a FOR loop.
WHILE condition DO ... ENDWHILE	Repeats, with the test first.
REPEAT ... UNTIL condition	Repeats, with the test last.
LOOP ... ENDLOOP	Repeats until an EXITIF leaves the loop.
EXITIF condition THEN ... ENDEXIT	If the condition holds, does the statements and leaves the loop.
GOTO line	Jumps to a numbered line.
GOSUB line	Calls a subroutine in this procedure.
RETURN	Goes back to the statement after the last GOSUB.
ON value GOTO line, ...	Jumps, or with GOSUB calls, by a value from 1. ON ERROR GOTO line catches errors.
ERROR code	Raises an error.
RUN name(argument, ...)	Calls a procedure, or a module such as inkey, syscall or gfx2.
KILL name	Unlinks a packed procedure, whose name is given as a string.
END text	Leaves the procedure, after printing any text.
STOP text	Ends the program, after printing any text.
BYE	Ends the program, and Basic09 with it.
PAUSE text	Enters Basic09's debugger.
TRON	Prints each statement as it is run, until TROFF.
PRINT #path, USING format, value; ...	Prints. The path and the format are optional, and a last ; keeps the line open.
INPUT #path, "prompt", variable, ...	Reads a line of values. The path and the prompt are optional.
OPEN #variable, name: mode	Opens a file for READ, WRITE or UPDATE, and puts its path number in the variable.
CREATE #variable, name: mode	Makes a file, and opens it.
CLOSE #path, ...	Closes files.
DELETE name	Deletes a file.
READ #path, variable, ...	Reads a record of text or, without a path, the next values of DATA.
WRITE #path, value, ...	Writes a record of text.
GET #path, variable	Reads a variable's bytes.
PUT #path, variable	Writes a variable's bytes.
SEEK #path, position	Moves to a byte of a file.
DATA value, ...	Holds values for READ.
RESTORE line	Makes READ start again, at the first DATA or at that line.
POKE address, value	Stores a byte.
SHELL command	Has the shell run a command line.
CHAIN command	Leaves Basic09, and runs a command line in its place.
CHD directory	Changes the data directory.
CHX directory	Changes the execution directory.
DEG	Angles are in degrees from here on.
RAD	Angles are in radians, as they are at first.
REM text	A comment, to the end of the line. (* begins one too.`;

const FUNCTION_TABLE = `
ABS(number)	The number without its sign.
ACS(number)	The arc cosine.
ADDR(variable)	The variable's address.
ASC(string)	The code of the first character.
ASN(number)	The arc sine.
ATN(number)	The arc tangent.
CHR$(code)	The character with that code.
COS(angle)	The cosine.
DATE$	The date and time, as text.
EOF(#path)	Whether the file is at its end.
ERR	The code of the last error. Reading it resets it to 0.
EXP(number)	The number e to that power.
FIX(real)	The nearest INTEGER.
FLOAT(integer)	The number as a REAL.
INT(real)	The whole part, as a REAL.
LAND(a, b)	And, bit by bit.
LEFT$(string, count)	The first characters.
LEN(string)	The number of characters.
LNOT(a)	Not, bit by bit.
LOG(number)	The natural logarithm.
LOG10(number)	The logarithm to base 10.
LOR(a, b)	Or, bit by bit.
LXOR(a, b)	Exclusive or, bit by bit.
MID$(string, start, count)	Characters from the middle. The first is number 1.
MOD(a, b)	The remainder of a divided by b.
PEEK(address)	The byte at the address.
PI	3.14159265.
POS	The column that PRINT has reached.
RIGHT$(string, count)	The last characters.
RND(limit)	A random number below the limit, or below 1 if that is 0. A negative limit is a new seed.
SGN(number)	The sign: -1, 0 or 1.
SIN(angle)	The sine.
SIZE(variable)	The number of bytes that the variable takes.
SQ(number)	The square.
SQR(number)	The square root.
SQRT(number)	The square root.
STR$(number)	The number as text.
SUBSTR(part, string)	The place at which the part first stands in the string, or 0.
TAB(column)	In PRINT, moves on to the column.
TAN(angle)	The tangent.
TRIM$(string)	The string without the spaces at its end.
VAL(string)	The number that the text stands for.`;

/** A function's name means the same in any letter case, as a keyword does. */
const FUNCTION_ENTRIES = entriesFromTable(FUNCTION_TABLE, 'keyword').map((entry): ReferenceEntry => {
  const [name] = (entry.heading ?? entry.name).split('(');
  return { ...entry, name };
});
const STATEMENT_ENTRIES = entriesFromTable(STATEMENT_TABLE, 'keyword');

const TYPES = ['BOOLEAN', 'BYTE', 'INTEGER', 'REAL', 'STRING'];
const INNER_WORDS = 'THEN TO STEP DO USING AND OR XOR NOT TRUE FALSE UPDATE EXEC DIR'.split(' ');
const KEYWORDS = [...STATEMENT_WORDS, ...INNER_WORDS];

const DESCRIBED = [...STATEMENT_ENTRIES, ...FUNCTION_ENTRIES];
const UNDESCRIBED = [...KEYWORDS, ...TYPES].filter((word) => !DESCRIBED.some(({ name }) => name === word));
const ENTRIES = [...DESCRIBED, ...UNDESCRIBED.map((name): ReferenceEntry => ({ name, kind: 'keyword' }))];

function anyOf(words: readonly string[]): RegExp {
  return new RegExp(`^(?:${words.join('|').replaceAll('$', '\\$')})(?![\\w$])`, 'i');
}

const readToken = ruleTokenizer([
  [/^(?:REM(?![\w$])|\(\*|!).*/i, 'comment'],
  [/^"[^"]*"?/, 'string'],
  [/^(?:\$[\dA-F]+|(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)/i, 'number'],
  [anyOf(['PROCEDURE', ...TYPES]), 'directive'],
  [anyOf(KEYWORDS), 'instruction'],
  [anyOf(FUNCTION_ENTRIES.map(({ name }) => name)), 'register'],
  [/^\w+\$?/, undefined],
]);

function isInStringOrComment(lineStart: string): boolean {
  const code = codeOf(lineStart);
  return code.length < lineStart.length || code.split('"').length % 2 === 0;
}

export const BASIC09_LANGUAGE: Language = {
  name: 'Basic09',
  extensions: BASIC09_TOOLCHAIN.sourceExtensions,
  recognizes: looksLikeBasic09,
  isInterpreted: true,
  ignoresCase: true,
  highlighting(line, start, state) {
    const token = readToken(line, start, state);
    const before = line.slice(0, start);
    const isLineNumber = token.style === 'number' && before.trim() === '';
    const isProcedureName = /^\s*PROCEDURE\s+$/i.test(before);
    return isLineNumber || isProcedureName ? { ...token, style: 'label' } : token;
  },
  comments: { line: 'REM' },
  word: /(?<![$\w])[A-Za-z_]\w*\$?/g,
  definition: /^\s*PROCEDURE\s+([A-Za-z_]\w*\$?)/gi,
  reference: [
    { title: 'Statements', entries: STATEMENT_ENTRIES },
    { title: 'Functions', entries: FUNCTION_ENTRIES },
  ],
  entriesAfter: (lineStart) => (isInStringOrComment(lineStart) ? [] : ENTRIES),
};
