import type { Origin } from '../../../../common/diagnostics';
import type { Reporter, Token } from './token';

const KINDS = ['name', 'number', 'string', 'character', 'punctuator', 'other'] as const;
/** One group for each of KINDS, after the white space. */
const TOKEN = new RegExp(
  `[\\s\\xa0]*(?:${[
    /([A-Za-z_]\w*)/,
    /(0[xX]\w*|\.?\d(?:[eE][+-]|[\w.])*)/,
    /("(?:[^"\\]|\\.)*")/,
    /('(?:[^'\\]|\\.)*')/,
    /(\/[*/]|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^<>=!]=?|[~?:;,.()[\]{}#])/,
    /(\S)/,
  ]
    .map(({ source }) => source)
    .join('|')})`,
  'y',
);

/** Gives a file's tokens a line at a time, because a directive decides how the lines after it are read. */
export class Lexer {
  /** What #line has added to the line numbers. */
  lineShift = 0;
  private index = 0;

  constructor(
    private readonly lines: readonly string[],
    public file: string,
    private readonly reporter: Reporter,
    private readonly strict: boolean,
    private readonly origins?: Origin[],
  ) {}

  get atEnd(): boolean {
    return this.index >= this.lines.length;
  }

  /** Makes the next line have this number. */
  renumber(line: number): void {
    this.lineShift = line - this.index - 1;
  }

  /** The next line as it is written. */
  rawLine(kind: Token['kind']): Token {
    const text = this.lines[this.index] ?? '';
    const line = Math.max(1, Math.min(++this.index, this.lines.length) + this.lineShift);
    return { kind, text, file: this.file, line, column: 1, sourceText: text, spaced: true, origins: this.origins };
  }

  /** The tokens up to the next line end that is neither continued nor inside a comment. */
  line(): Token[] {
    const tokens: Token[] = [];
    const { file, origins } = this;
    let { line, sourceText } = this.joinedLine();
    let [position, spaced] = [0, true];
    for (;;) {
      TOKEN.lastIndex = position;
      const match = TOKEN.exec(sourceText);
      if (!match) return tokens;
      let group = 1;
      while (match[group] === undefined) group++;
      const text = match[group] === '//' && this.strict ? '/' : match[group];
      const start = TOKEN.lastIndex - match[group].length;
      spaced ||= start > position;
      const token = { kind: KINDS[group - 1], text, file, line, column: start + 1, sourceText, spaced, origins };
      position = start + text.length;
      if (text === '//') return tokens;
      spaced = text === '/*';
      if (text !== '/*') {
        tokens.push(token);
        continue;
      }
      while (!sourceText.includes('*/', position)) {
        if (this.atEnd) this.reporter.fatal(token, '*/ expected: this comment does not end');
        ({ line, sourceText } = this.joinedLine());
        position = 0;
      }
      position = sourceText.indexOf('*/', position) + 2;
    }
  }

  private joinedLine(): Token {
    const first = this.rawLine('other');
    while (first.sourceText.endsWith('\\') && !this.atEnd && !this.strict)
      first.sourceText = first.sourceText.slice(0, -1) + this.rawLine('other').text;
    return first;
  }
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');
}
