import type { Diagnostic, Origin, Place } from '../../common/diagnostics';
import { splitLines } from '../../common/text';

export interface Token extends Place {
  kind: 'name' | 'number' | 'character' | 'string' | 'mark';
  text: string;
  column: number;
  sourceText: string;
  /** The macro calls that it came through, innermost first. */
  origins?: Origin[];
}

/** A fault in one statement. */
export class Mistake extends Error {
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

const KINDS = ['name', 'number', 'character', 'string', 'mark'] as const;
// The s of `<start` belongs to the name, but that of `<sr1` or `<sm[` to the comparison.
const TOKEN =
  /(?:#|\/\/).*|(\.?[A-Za-z_]\w*)|(\d\w*)|('(?:[^'\\]|\\.)+')|("(?:[^"\\]|\\.)*")|(:=|[!=]=|[<>]=?(?:s(?![A-Za-z_])|s(?=r\d+\b|m\s*\[))?|\S)/g;

/** The tokens of each statement, which a line end or a semicolon ends. */
export function* statementsIn(text: string, file: string): Generator<Token[]> {
  for (const [index, sourceText] of splitLines(text).entries()) {
    let tokens: Token[] = [];
    for (let match, position = 0; (TOKEN.lastIndex = position), (match = TOKEN.exec(sourceText));) {
      position = match.index + match[0].length;
      const kind = KINDS[match.indexOf(match[0], 1) - 1] as Token['kind'] | undefined;
      if (kind && match[0] !== ';')
        tokens.push({ kind, text: match[0], file, line: index + 1, column: match.index + 1, sourceText });
      else if (tokens.length > 0) {
        yield tokens;
        tokens = [];
      }
    }
    if (tokens.length > 0) yield tokens;
  }
}

const ESCAPES: Record<string, number | undefined> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const LITERAL_PIECE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)|[^\\]+/gsu;
const LAST_CODE_POINT = 0x10ffff;

const utf8 = (text: string): number[] => [...new TextEncoder().encode(text)];

/** Undefined if C has no such escape. */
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

/** Of a string or a character, with C's escapes. Other characters are in UTF-8. */
export function bytesOfLiteral(token: Token): number[] {
  return [...token.text.slice(1, -1).matchAll(LITERAL_PIECE)].flatMap(([piece]) => {
    const bytes = piece.startsWith('\\') ? bytesOfEscape(piece.slice(1)) : utf8(piece);
    if (!bytes) throw new Mistake(token, `there is no escape ${piece}; a backslash is written \\\\`);
    return bytes;
  });
}
