// Cuts a line of 6809 assembly language into its fields, which blanks separate:
//
//   label:   mnemonic   operand   comment
//
// A label starts in column 1 or ends in a colon. A `*` or `;` in place of the label or the mnemonic starts a comment.
// Where the operand ends depends on the statement, since a string may hold blanks, so that is left to its reader.

export interface SourceLine {
  file: string;
  /** The number of the line in its file, counted from 1. */
  number: number;
  text: string;
  kind: 'blank' | 'comment' | 'statement';
  /** Whatever stands in the label's place, legal or not, without the colon. */
  label: string;
  /** Whether the label has a colon, which in RMA makes the name visible to the linker. */
  global: boolean;
  mnemonic: string;
  /** Where the mnemonic and the operand start in the text, counted from 0. */
  mnemonicStart: number;
  operandStart: number;
}

const TAB = 0x09;
const FORM_FEED = 0x0c;
const SPACE = 0x20;
const NO_BREAK_SPACE = 0xa0;
const STAR = '*'.charCodeAt(0);
const COLON = ':'.charCodeAt(0);
const SEMICOLON = ';'.charCodeAt(0);

export function isBlank(code: number): boolean {
  return code === SPACE || code === TAB || code === FORM_FEED || code === NO_BREAK_SPACE;
}

/** Returns the first position from the given one on that holds no blank. */
export function skipBlanks(text: string, position: number): number {
  while (position < text.length && isBlank(text.charCodeAt(position))) position++;
  return position;
}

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
  const start = skipBlanks(text, 0);
  if (start === text.length) line.kind = 'blank';
  else if (startsComment(text, start)) line.kind = 'comment';
  else findFields(line, start);
  return line;
}

function findFields(line: SourceLine, start: number): void {
  const { text } = line;
  const firstEnd = fieldEnd(text, start);
  line.global = firstEnd < text.length && text.charCodeAt(firstEnd) === COLON;

  let mnemonicStart = start;
  let mnemonicEnd = firstEnd;
  if (start === 0 || line.global) {
    line.label = text.slice(start, firstEnd);
    mnemonicStart = skipBlanks(text, line.global ? firstEnd + 1 : firstEnd);
    const hasMnemonic = mnemonicStart < text.length && !startsComment(text, mnemonicStart);
    mnemonicEnd = hasMnemonic ? fieldEnd(text, mnemonicStart + 1) : mnemonicStart;
  }
  line.mnemonic = text.slice(mnemonicStart, mnemonicEnd);
  line.mnemonicStart = mnemonicStart;
  line.operandStart = skipBlanks(text, mnemonicEnd);
}

/** A label or a mnemonic ends at a blank, a colon or a semicolon. */
function fieldEnd(text: string, position: number): number {
  while (position < text.length) {
    const code = text.charCodeAt(position);
    if (isBlank(code) || code === COLON || code === SEMICOLON) break;
    position++;
  }
  return position;
}

function startsComment(text: string, position: number): boolean {
  const code = text.charCodeAt(position);
  return code === STAR || code === SEMICOLON;
}
