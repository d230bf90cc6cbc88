// The lexer of UMASM, the Universal Machine's assembly language (see assemble.ts). It cuts a source into statements of
// tokens, each of which knows its place, and it decodes character and string literals.
import type { Diagnostic, Origin, Place } from '../../common/diagnostics';
import { splitLines } from '../../common/text';

export interface Token extends Place {
  /** A mark is an operator or punctuation. A directive such as `.data` is a name. */
  kind: 'name' | 'number' | 'character' | 'string' | 'mark';
  text: string;
  column: number;
  /** The whole line that the token is on. */
  sourceText: string;
  /** The macro calls that the token came through, with the innermost first. */
  origins?: Origin[];
  /** For a token that a macro has yielded, the one in a file that it is a copy of. */
  written?: Token;
}

/** An error in one statement. The assembler reports it, and goes on with the next. */
export class StatementError extends Error {
  constructor(
    readonly at: Token,
    message: string,
  ) {
    super(message);
  }
}

export function diagnosticAt(
  { file, line, column, sourceText, origins }: Token,
  message: string,
  severity: Diagnostic['severity'] = 'error',
): Diagnostic {
  return { severity, message, file, line, column, sourceText, origins };
}

const COMMENT = /(?:#|\/\/).*/;
const NAME = /\.?[A-Za-z_]\w*/;
const NUMBER = /\d\w*/;
const CHARACTER = /'(?:[^'\\]|\\.)+'/;
const STRING = /"(?:[^"\\]|\\.)*"/;
/** A signed comparison ends with an s. The s of `<start` belongs to the name, but that of `<sr1` or `<sm[` does not. */
const MARK = /:=|[!=]=|[<>]=?(?:s(?![A-Za-z_])|s(?=r\d+\b|m\s*\[))?|\S/;

/** TOKEN has a group for each kind, in the order of KINDS. A comment matches without any group. */
const KINDS = ['name', 'number', 'character', 'string', 'mark'] as const;
const GROUPS = [NAME, NUMBER, CHARACTER, STRING, MARK].map(({ source }) => `(${source})`);
const TOKEN = new RegExp([COMMENT.source, ...GROUPS].join('|'), 'g');

/** Returns undefined for a comment. */
function kindOf(match: RegExpExecArray): Token['kind'] | undefined {
  const group = match.indexOf(match[0], 1);
  return group < 0 ? undefined : KINDS[group - 1];
}

/** This is quicker than `matchAll`, which would copy the pattern for every line. */
function matchFrom(position: number, line: string): RegExpExecArray | null {
  TOKEN.lastIndex = position;
  return TOKEN.exec(line);
}

/** Yields the tokens of each statement. A statement ends at a semicolon, a comment or the end of its line. */
export function* statementsIn(source: string, file: string): Generator<Token[]> {
  for (const [index, sourceText] of splitLines(source).entries()) {
    let tokens: Token[] = [];
    let match = matchFrom(0, sourceText);
    while (match) {
      const text = match[0];
      const kind = kindOf(match);
      if (kind && text !== ';') {
        tokens.push({ kind, text, file, line: index + 1, column: match.index + 1, sourceText });
      } else if (tokens.length > 0) {
        yield tokens;
        tokens = [];
      }
      match = matchFrom(match.index + text.length, sourceText);
    }
    if (tokens.length > 0) yield tokens;
  }
}

const ESCAPES: Record<string, number | undefined> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
/** Matches one escape, or a run of characters without any. */
const LITERAL_PIECE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)|[^\\]+/gsu;
const LAST_CODE_POINT = 0x10ffff;

const utf8 = (text: string): number[] => [...new TextEncoder().encode(text)];

/** Decodes what follows a backslash. Returns undefined if C has no such escape. */
function bytesOfEscape(escape: string): number[] | undefined {
  const isOctal = /^[0-7]/.test(escape);
  if (!isOctal && escape.length === 1) {
    const byte = `\\'"?`.includes(escape) ? escape.charCodeAt(0) : ESCAPES[escape];
    return byte === undefined ? undefined : [byte];
  }
  const code = isOctal ? parseInt(escape, 8) : parseInt(escape.slice(1), 16);
  if (/^u/i.test(escape)) return code <= LAST_CODE_POINT ? utf8(String.fromCodePoint(code)) : undefined;
  return code <= 0xff ? [code] : undefined;
}

/** Decodes a string or a character literal, which may have C's escapes. Characters beyond ASCII are given in UTF-8. */
export function bytesOfLiteral(token: Token): number[] {
  return [...token.text.slice(1, -1).matchAll(LITERAL_PIECE)].flatMap(([piece]) => {
    const bytes = piece.startsWith('\\') ? bytesOfEscape(piece.slice(1)) : utf8(piece);
    if (!bytes) throw new StatementError(token, `there is no escape ${piece}; a backslash is written \\\\`);
    return bytes;
  });
}
