// The text that the c.prep command hands to c.comp, in the form that Microware's two programs use. It is the C with its
// comments gone and its macros expanded. A line of `#` and one character is a directive, whose operands follow, one on
// each line:
//
//   #7  path, name            the current file, and the same as a psect's name
//   #P  name, edition         the psect (the object's name and version), given once
//   #5  count                 the lines read so far, so that the next line has this number plus 1
//   #2  text                  a line of #asm
//   #6  text                  a line of the source, to be copied into the assembly as a comment
//   #0  source, line, column, message      an error that the preprocessor found
//   #1  source, line, column, message      a fatal one
import { baseName, extensionOf } from '../../../../common/source-files';
import { splitLines } from '../../../../common/text';
import { Lexer } from './lexer';
import type { Preprocessed } from './preprocess';
import type { Reporter, Token } from './token';

const Directive = { file: '#7', psect: '#P', lineCount: '#5', assembly: '#2', comment: '#6', error: '#0', fatal: '#1' };

const MAX_PSECT_NAME = 16;

/**
 * Makes a psect's name from a file's, so that main.c gives main_c. A long name keeps its ending, since `_c` is what
 * tells a build that an object needs the C library.
 */
export function psectName(file: string): string {
  // Accents are dropped, other signs become underscores, and the name may not be empty or start with a digit.
  const name = baseName(file)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\W/gu, '_')
    .replace(/^(?=\d|$)/, '_');
  if (name.length <= MAX_PSECT_NAME) return name;
  const ending = extensionOf(file) === '.c' ? name.slice(-'_c'.length) : '';
  return name.slice(0, MAX_PSECT_NAME - ending.length) + ending;
}

/** Writes preprocessed tokens as the lines of a stream. With `comments`, each line of the source goes along too. */
export function writeStream(
  file: string,
  { tokens, texts }: Preprocessed,
  edition: number,
  comments: boolean,
): string[] {
  const lines = [Directive.file, file, psectName(file), Directive.psect, psectName(file), String(edition)];
  let current = { file, line: -1 };
  let previous: Token | undefined;
  for (const token of tokens.slice(0, -1)) {
    const isNewFile = token.file !== current.file;
    // A macro's expansion may go back to the line of its call, after arguments from later lines.
    if (!isNewFile && token.line <= current.line && token.kind !== 'assembly') {
      // Tokens that a macro has put side by side must not run together.
      const needsSpace = token.spaced || token.hidden || previous?.hidden;
      lines[lines.length - 1] += needsSpace ? ` ${token.text}` : token.text;
    } else {
      if (isNewFile) lines.push(Directive.file, token.file, psectName(token.file));
      if (comments) lines.push(Directive.comment, texts.get(token.file)?.[token.line - 1] ?? '');
      if (isNewFile || token.line !== current.line + 1 || previous?.kind === 'assembly')
        lines.push(Directive.lineCount, String(token.line - 1));
      if (token.kind === 'assembly') lines.push(Directive.assembly, token.text);
      else lines.push(' '.repeat(token.column - 1) + token.text);
      current = token;
    }
    previous = token;
  }
  return lines;
}

export interface Stream extends Preprocessed {
  psect?: string;
  edition?: number;
  comments: boolean;
}

/**
 * Obeys the directive whose `#` is `hash`, and reads its operands. None of these lines counts as a line of the source.
 */
function readDirective(hash: Token, lexer: Lexer, stream: Stream, reporter: Reporter): void {
  const operand = (): string => {
    lexer.lineShift--;
    return lexer.rawLine('other').text;
  };
  lexer.lineShift--;
  switch (hash.sourceText.trim()) {
    case Directive.file:
      lexer.file = operand();
      // The file's name as a psect's is not needed.
      operand();
      break;
    case Directive.psect:
      stream.psect = operand();
      stream.edition = Number(operand());
      break;
    case Directive.lineCount:
      lexer.renumber(Number(operand()) + 1);
      break;
    case Directive.assembly:
      stream.tokens.push(lexer.rawLine('assembly'));
      break;
    case Directive.comment:
      // The comments are made from the lines of C themselves.
      operand();
      stream.comments = true;
      break;
    case Directive.error:
    case Directive.fatal: {
      const sourceText = operand();
      const line = Number(operand()) || 1;
      const column = Number(operand()) || 1;
      reporter.error({ ...hash, sourceText, line, column }, operand());
      break;
    }
    default:
      reporter.error(hash, 'bad character: directives are for c.prep');
  }
}

/** Reads a stream back into tokens. Plain C without directives is a stream too. */
export function readStream(text: string, name: string, reporter: Reporter): Stream {
  const lexer = new Lexer(splitLines(text), name, reporter, false);
  const stream: Stream = { tokens: [], texts: new Map(), comments: false };
  while (!lexer.atEnd) {
    const tokens = lexer.line();
    if (tokens.length === 0) continue;
    const [first] = tokens;
    if (first.text === '#') {
      readDirective(first, lexer, stream, reporter);
      continue;
    }
    const sourceLines = stream.texts.get(first.file) ?? [];
    sourceLines[first.line - 1] = first.sourceText;
    stream.texts.set(first.file, sourceLines);
    for (const token of tokens) stream.tokens.push(token);
  }
  stream.tokens.push({ ...lexer.rawLine('end'), text: 'the end of the file' });
  return stream;
}
