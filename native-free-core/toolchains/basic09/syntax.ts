// As much of Basic09's syntax as Ferrite needs in order to cut a source up and to know one by its text. Whether a
// statement is right is left to Basic09.
//
// A line has an optional number, and then statements with a backslash between them. REM, `(*` or `!` makes the rest
// of the line a comment. Letter case matters only in strings.

/** The words with which a statement can start. An assignment needs none. */
export const STATEMENT_WORDS = `BASE BYE CHAIN CHD CHX CLOSE CREATE DATA DEG DELETE DIM ELSE END ENDEXIT ENDIF ENDLOOP
  ENDWHILE ERROR EXITIF FOR GET GOSUB GOTO IF INPUT KILL LET LOOP NEXT ON OPEN PARAM PAUSE POKE PRINT PUT RAD READ REM
  REPEAT RESTORE RETURN RUN SEEK SHELL STOP TROFF TRON TYPE UNTIL WHILE WRITE`.split(/\s+/);

/** Basic09 reads a line into 256 bytes, with its CR. */
export const MAX_LINE_LENGTH = 255;

export const NAME = String.raw`[A-Za-z_]\w*\$?`;
export const PROCEDURE_LINE = new RegExp(String.raw`^\s*PROCEDURE\s+(${NAME})`, 'i');

const KEYWORD_START = new RegExp(String.raw`^(?:${STATEMENT_WORDS.join('|')})(?![\w$])`, 'i');
const ASSIGNMENT_START = new RegExp(String.raw`^${NAME}(?:\(.*\)|\.${NAME})*\s*:?=`);
const COMMENT_START = /^(?:\(\*|!)/;
const STRING_OR_COMMENT = /"[^"]*"?|(?:\bREM(?![\w$])|\(\*|!).*/gi;

/** Blanks the insides of strings and cuts off any comment. What is left keeps its columns. */
export function codeOf(line: string): string {
  return line.replace(STRING_OR_COMMENT, (text) => (text.startsWith('"') ? text.replace(/[^"]/g, ' ') : ''));
}

function withoutLineNumber(line: string): string {
  return line.replace(/^\s*\d*\s*/, '');
}

/** The statements of a line, with empty strings and no comment. */
export function statementsOf(line: string): string[] {
  return withoutLineNumber(codeOf(line))
    .split('\\')
    .map((statement) => statement.trim());
}

export function startsLikeStatement(line: string): boolean {
  const text = withoutLineNumber(line);
  return [KEYWORD_START, COMMENT_START, ASSIGNMENT_START].some((pattern) => pattern.test(text));
}

/** LIST puts each line's offset in the procedure's code before it, and programs have been passed round in that form. */
export const LISTED_OFFSET = /^[ *]?[0-9A-F]{4}(?= |$)/;

export function isListing(lines: readonly string[]): boolean {
  const header = lines.findIndex((line) => PROCEDURE_LINE.test(line));
  return header >= 0 && /^[ *]?0000(?= |$)/.test(lines.at(header + 1) ?? '');
}

const SAMPLE_CHARACTERS = 4096;
/** Of a text with no PROCEDURE line, at least this share of the lines must be statements. */
const MIN_SHARE_OF_STATEMENTS = 0.8;
/** No assembler, makefile or shell script has such a statement. */
const TELLING_STATEMENTS = [
  /^(?:PRINT|INPUT)\s*["#]/i,
  /^PRINT\s+\w+\$?\s*(?:[-+*/(;,]|$)/i,
  /^DIM\s.*[:(]/i,
  /^FOR\s.*=.*\sTO\s/i,
  /^IF\s.*\sTHEN\b/i,
  /^RUN\s+\w+\s*\(/i,
];

/** Knows a source by its text, since files on OS-9 disks often have no extension. */
export function looksLikeBasic09(text: string): boolean {
  const lines = text
    .slice(0, SAMPLE_CHARACTERS)
    .split(/[\r\n]+/)
    .map((line) => line.slice(0, MAX_LINE_LENGTH))
    .filter((line) => !/^\s*(?:$|\*|\/\/)/.test(line));
  const code = lines.filter((line) => codeOf(line).trim() !== '');
  // Pascal's procedures have brackets or a semicolon after the name.
  if (/^\s*PROCEDURE\s+[\w$]+\s*$/i.test(codeOf(code.at(0) ?? ''))) return true;
  const statements = lines.filter(startsLikeStatement);
  const isTelling = statements.some((line) =>
    TELLING_STATEMENTS.some((pattern) => pattern.test(withoutLineNumber(line))),
  );
  return isTelling && statements.length >= lines.length * MIN_SHARE_OF_STATEMENTS;
}
