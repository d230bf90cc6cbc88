// Tokenizers for syntax colouring. They cut a line into styled pieces, and never report an error, since the text is
// being typed. A toolchain gives one for each of its languages (see language.ts), and the editor maps the styles to
// colours.

export type TokenStyle = 'comment' | 'string' | 'number' | 'label' | 'instruction' | 'directive' | 'register';

export interface StyledToken {
  /** The index just past the token, which always has at least one character. */
  end: number;
  /** Plain text has no style. */
  style?: TokenStyle;
  /** The state in which to read the next token, whether that is on this line or a later one. */
  state: string;
}

/** Reads the token that begins at `start` in a line. The first token of a file is read in INITIAL_STATE. */
export type Tokenizer = (line: string, start: number, state: string) => StyledToken;

export const INITIAL_STATE = '';
const IN_COMMENT = 'comment';

/** A pattern, which must begin with `^`, and the style of the text that it matches. */
export type TokenRule = readonly [pattern: RegExp, style: TokenStyle | undefined];

/** Reads a token by the first rule that matches. Without one, the token is a plain word or a single character. */
export function matchRules(rules: readonly TokenRule[], line: string, start: number): Omit<StyledToken, 'state'> {
  const rest = line.slice(start);
  for (const [pattern, style] of rules) {
    const match = pattern.exec(rest);
    if (match) return { end: start + match[0].length, style };
  }
  const length = /^\w+/.exec(rest)?.[0].length ?? 1;
  return { end: start + length };
}

/** Makes the tokenizer of a language whose tokens look the same anywhere. A block comment may span lines. */
export function ruleTokenizer(rules: readonly TokenRule[], blockComment?: { open: string; close: string }): Tokenizer {
  return (line, start, state) => {
    const isInComment = state === IN_COMMENT;
    if (blockComment && (isInComment || line.startsWith(blockComment.open, start))) {
      const { open, close } = blockComment;
      const closeAt = line.indexOf(close, isInComment ? start : start + open.length);
      if (closeAt < 0) return { end: line.length, style: 'comment', state: IN_COMMENT };
      return { end: closeAt + close.length, style: 'comment', state: INITIAL_STATE };
    }
    return { ...matchRules(rules, line, start), state: INITIAL_STATE };
  };
}
