// Splits the text of a C file into tokens, dropping comments and joining continued lines. Keywords are still names
// here, and literals are still text; the parser gives them their meaning.
import type { Origin } from '../../../../common/diagnostics';
import type { Span } from '../../../../common/names';
import type { Reporter, Token } from './token';

/** The pattern of each kind of token, in the order that they are tried. A comment's opening counts as a punctuator. */
const PATTERNS: readonly { kind: Token['kind']; pattern: RegExp }[] = [
  { kind: 'name', pattern: /[A-Za-z_]\w*/ },
  { kind: 'number', pattern: /0[xX]\w*|\.?\d(?:[eE][+-]|[\w.])*/ },
  { kind: 'string', pattern: /"(?:[^"\\]|\\.)*"/ },
  { kind: 'character', pattern: /'(?:[^'\\]|\\.)*'/ },
  { kind: 'punctuator', pattern: /\/[*/]|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^<>=!]=?|[~?:;,.()[\]{}#]/ },
  { kind: 'other', pattern: /\S/ },
];
const ANY_PATTERN = PATTERNS.map(({ pattern }) => `(${pattern.source})`).join('|');
/** This matches white space and then one token, which is in the group that its place in `PATTERNS` gives. */
const TOKEN = new RegExp(`[\\s\\xa0]*(?:${ANY_PATTERN})`, 'y');

/** Gives a file's tokens a line at a time, because a directive decides how the lines after it are read. */
export class Lexer {
  /** The difference between the line numbers that are reported and the true ones, which #line changes. */
  lineShift = 0;
  /** The index of the next line to read. */
  private index = 0;
  /** The index of the first of the joined lines that are being read. */
  private firstJoined = 0;

  constructor(
    private readonly lines: readonly string[],
    public file: string,
    private readonly reporter: Reporter,
    private readonly strict: boolean,
    /** The chain of #include lines that led to this file. */
    private readonly origins?: Origin[],
    /** The file's true path, if each token is to say where it is written. */
    private readonly writtenIn?: string,
  ) {}

  get atEnd(): boolean {
    return this.index >= this.lines.length;
  }

  /** Makes the next line have this number. */
  renumber(line: number): void {
    this.lineShift = line - this.index - 1;
  }

  /** Reads the next line as it is written, as one token of the given kind. */
  rawLine(kind: Token['kind']): Token {
    const text = this.lines[this.index] ?? '';
    this.index++;
    const line = Math.max(1, Math.min(this.index, this.lines.length) + this.lineShift);
    const { file, origins, writtenIn } = this;
    const token: Token = { kind, text, file, line, column: 1, sourceText: text, spaced: true, origins };
    if (writtenIn) token.written = { file: writtenIn, line: this.index, column: 1, text };
    return token;
  }

  /** Reads the tokens up to the next line end that is neither continued nor inside a comment. */
  line(): Token[] {
    const tokens: Token[] = [];
    const { file, origins } = this;
    let { line, sourceText } = this.joinedLine();
    let position = 0;
    // The start of a line counts as white space, and so does a comment.
    let followsSpace = true;
    for (;;) {
      TOKEN.lastIndex = position;
      const match = TOKEN.exec(sourceText);
      if (!match) return tokens;
      let group = 1;
      while (match[group] === undefined) group++;
      const start = TOKEN.lastIndex - match[group].length;
      // The C of 1983 has no // comments.
      const text = match[group] === '//' && this.strict ? '/' : match[group];
      if (text === '//') return tokens;

      const spaced = followsSpace || start > position;
      const token: Token = {
        kind: PATTERNS[group - 1].kind,
        text,
        file,
        line,
        column: start + 1,
        sourceText,
        spaced,
        origins,
      };
      if (this.writtenIn) token.written = this.spanOf(this.writtenIn, start, text);
      position = start + text.length;
      followsSpace = text === '/*';
      if (text !== '/*') {
        tokens.push(token);
        continue;
      }
      while (!sourceText.includes('*/', position)) {
        if (this.atEnd) this.reporter.fatal(token, '*/ expected: this comment does not end');
        ({ line, sourceText } = this.joinedLine());
        position = 0;
      }
      position = sourceText.indexOf('*/', position) + '*/'.length;
    }
  }

  /** Finds which of the joined lines a position is in. Each line but the last has lost its backslash. */
  private spanOf(file: string, position: number, text: string): Span {
    let index = this.firstJoined;
    let offset = position;
    while (index < this.index - 1 && offset >= this.lines[index].length - 1) {
      offset -= this.lines[index].length - 1;
      index++;
    }
    return { file, line: index + 1, column: offset + 1, text };
  }

  /** Reads a line, together with those that a final backslash joins to it. */
  private joinedLine(): Token {
    this.firstJoined = this.index;
    const first = this.rawLine('other');
    while (first.sourceText.endsWith('\\') && !this.atEnd && !this.strict)
      first.sourceText = first.sourceText.slice(0, -1) + this.rawLine('other').text;
    return first;
  }
}

/** Turns tokens back into text, with one space wherever there was any white space. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');
}
