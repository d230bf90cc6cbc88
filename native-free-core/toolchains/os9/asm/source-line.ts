/** A line cut into its fields. The operand's end depends on the statement, so it is left to whoever reads it. */
export interface SourceLine {
  file: string;
  number: number;
  text: string;
  kind: 'blank' | 'comment' | 'statement';
  /** Everything that stands in the label's place, legal or not, without the colon. */
  label: string;
  /** The label has a colon. */
  global: boolean;
  mnemonic: string;
  mnemonicStart: number;
  operandStart: number;
}

const [TAB, FORM_FEED, SPACE, NO_BREAK_SPACE, STAR, COLON, SEMICOLON] = [...'\t\f \xa0*:;'].map((character) =>
  character.charCodeAt(0),
);

export function isBlank(code: number): boolean {
  return code === SPACE || code === TAB || code === FORM_FEED || code === NO_BREAK_SPACE;
}

export function skipBlanks(text: string, position: number): number {
  while (position < text.length && isBlank(text.charCodeAt(position))) position++;
  return position;
}

function wordEnd(text: string, position: number): number {
  for (; position < text.length; position++) {
    const code = text.charCodeAt(position);
    if (isBlank(code) || code === COLON || code === SEMICOLON) break;
  }
  return position;
}

const startsComment = (text: string, position: number): boolean =>
  position < text.length && (text.charCodeAt(position) === STAR || text.charCodeAt(position) === SEMICOLON);

export function parseLine(text: string, file: string, number: number): SourceLine {
  const line: SourceLine = {
    file,
    number,
    text,
    kind: 'statement',
    label: '',
    global: false,
    mnemonic: '',
    mnemonicStart: 0,
    operandStart: text.length,
  };
  const first = skipBlanks(text, 0);
  if (first === text.length || startsComment(text, first)) {
    line.kind = first === text.length ? 'blank' : 'comment';
    return line;
  }
  // A word with a colon is a label even when it is indented.
  let end = wordEnd(text, first);
  line.global = end < text.length && text.charCodeAt(end) === COLON;
  line.mnemonicStart = first;
  if (first === 0 || line.global) {
    line.label = text.slice(first, end);
    line.mnemonicStart = skipBlanks(text, end + Number(line.global));
    end = line.mnemonicStart;
    if (end < text.length && !startsComment(text, end)) end = wordEnd(text, end + 1);
  }
  line.mnemonic = text.slice(line.mnemonicStart, end);
  line.operandStart = skipBlanks(text, end);
  return line;
}
