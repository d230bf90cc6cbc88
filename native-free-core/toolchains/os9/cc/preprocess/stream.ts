// The text that c.prep hands to c.comp. A line of # and one character is a directive, with its operands on the next lines.
import { baseName, extensionOf } from '../../../../common/source-files';
import { splitLines } from '../../../../common/text';
import { Lexer } from './lexer';
import type { Preprocessed } from './preprocess';
import type { Reporter, Token } from './token';

const Directive = { file: '#7', psect: '#P', lineCount: '#5', assembly: '#2', comment: '#6', error: '#0', fatal: '#1' };

const MAX_PSECT_NAME = 16;

/** A long name keeps its ending, as "_c" is what tells a build that an object needs the C library. */
export function psectName(file: string): string {
  const name = baseName(file)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\W/gu, '_')
    .replace(/^(?=\d|$)/, '_');
  if (name.length <= MAX_PSECT_NAME) return name;
  const ending = extensionOf(file) === '.c' ? name.slice(-'_c'.length) : '';
  return name.slice(0, MAX_PSECT_NAME - ending.length) + ending;
}

export function writeStream(
  file: string,
  { tokens, texts }: Preprocessed,
  edition: number,
  comments: boolean,
): string[] {
  const lines = [Directive.file, file, psectName(file), Directive.psect, psectName(file), String(edition)];
  let last: Pick<Token, 'file' | 'line'> = { file, line: -1 };
  for (const token of tokens.slice(0, -1)) {
    if (token.file === last.file && token.line <= last.line && token.kind !== 'assembly') {
      // Tokens that a macro has put side by side must not run together.
      lines[lines.length - 1] += token.spaced || token.hidden || (last as Token).hidden ? ` ${token.text}` : token.text;
      last = { ...token, line: last.line };
      continue;
    }
    if (token.file !== last.file) lines.push(Directive.file, token.file, psectName(token.file));
    if (comments) lines.push(Directive.comment, texts.get(token.file)?.[token.line - 1] ?? '');
    if (token.file !== last.file || token.line !== last.line + 1 || (last as Token).kind === 'assembly')
      lines.push(Directive.lineCount, String(token.line - 1));
    lines.push(
      ...(token.kind === 'assembly' ? [Directive.assembly, token.text] : [' '.repeat(token.column - 1) + token.text]),
    );
    last = token;
  }
  return lines;
}

export interface Stream extends Preprocessed {
  psect?: string;
  edition?: number;
  comments: boolean;
}

/** Plain C without directives is a stream too. */
export function readStream(text: string, name: string, reporter: Reporter): Stream {
  const lines = splitLines(text);
  const lexer = new Lexer(lines, name, reporter, false);
  const stream: Stream = { tokens: [], texts: new Map(), comments: false };
  const operand = (): Token => {
    lexer.lineShift--;
    return lexer.rawLine('assembly');
  };
  while (!lexer.atEnd) {
    const tokens = lexer.line();
    const [first] = tokens;
    if (first?.text !== '#') {
      if (first)
        stream.texts.set(
          first.file,
          Object.assign(stream.texts.get(first.file) ?? [], { [first.line - 1]: first.sourceText }),
        );
      for (const token of tokens) stream.tokens.push(token);
      continue;
    }
    lexer.lineShift--;
    const directive = first.sourceText.trim();
    if (directive === Directive.file) [lexer.file] = [operand().text, operand()];
    else if (directive === Directive.psect) [stream.psect, stream.edition] = [operand().text, Number(operand().text)];
    else if (directive === Directive.lineCount) lexer.renumber(Number(operand().text) + 1);
    else if (directive === Directive.assembly) stream.tokens.push(lexer.rawLine('assembly'));
    else if (directive === Directive.comment) stream.comments = operand() !== undefined;
    else if (directive === Directive.error || directive === Directive.fatal) {
      const [sourceText, line, column, message] = [operand(), operand(), operand(), operand()].map(({ text }) => text);
      reporter.error({ ...first, sourceText, line: Number(line) || 1, column: Number(column) || 1 }, message);
    } else reporter.error(first, 'bad character: directives are for c.prep');
  }
  stream.tokens.push({ ...lexer.rawLine('end'), text: 'the end of the file' });
  return stream;
}
