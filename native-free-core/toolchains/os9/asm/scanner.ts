// The cursor with which the assembler reads the operand of a line, and the exceptions by which it gives a line up.
// There are no tokens: each directive and instruction takes the characters that it needs.
import { isBlank, skipBlanks } from './source-line';

/** Ends the work on one line. The assembler reports the error, and goes on with the next line. */
export class LineError extends Error {
  constructor(
    message: string,
    /** Where the fault is in the line, counted from 0. */
    readonly position: number,
  ) {
    super(message);
  }
}

/** Ends the whole assembly, where going on would take too long or make no sense. */
export class FatalError extends LineError {}

const SEMICOLON = ';'.charCodeAt(0);
const ASCII_CODES = 128;
/** Holds 1 at the code of each character that can be part of a name or a number. */
const IS_WORD_CHARACTER = Uint8Array.from({ length: ASCII_CODES }, (_, code) =>
  Number(/[\w.$@?]/.test(String.fromCharCode(code))),
);

export function isName(text: string): boolean {
  return /^[A-Za-z_.@?][\w.$@?]*$/.test(text);
}

export class Scanner {
  /** The whole line, so that a position is also a column for diagnostics. */
  text = '';
  position = 0;

  /** The next character, or an empty string at the end of the line. */
  get next(): string {
    return this.position < this.text.length ? this.text[this.position] : '';
  }

  /** Whether the operand ends here, as it does at a blank or a comment. */
  get atEnd(): boolean {
    if (this.position >= this.text.length) return true;
    const code = this.text.charCodeAt(this.position);
    return code === SEMICOLON || isBlank(code);
  }

  /** Moves past the given character if that comes next, and returns whether it did. */
  take(character: string): boolean {
    if (this.position >= this.text.length || this.text[this.position] !== character) return false;
    this.position++;
    return true;
  }

  expect(character: string, message: string): void {
    if (!this.take(character)) this.fail(message);
  }

  /** Reads a run of the characters that names and numbers are made of. The run may be empty. */
  word(): string {
    const { text, position: start } = this;
    let end = start;
    while (end < text.length) {
      const code = text.charCodeAt(end);
      if (code >= ASCII_CODES || IS_WORD_CHARACTER[code] === 0) break;
      end++;
    }
    this.position = end;
    return text.slice(start, end);
  }

  /** Reads up to a blank, one of the characters in `stops`, or the end of the line. */
  until(stops = ''): string {
    const { text, position: start } = this;
    let end = start;
    while (end < text.length && !isBlank(text.charCodeAt(end)) && !stops.includes(text[end])) end++;
    this.position = end;
    return text.slice(start, end);
  }

  /** Reads the rest of the line, blanks and all. */
  rest(): string {
    const rest = this.text.slice(this.position);
    this.position = this.text.length;
    return rest.trimEnd();
  }

  skipBlanks(): void {
    this.position = skipBlanks(this.text, this.position);
  }

  /** Abandons the line with an error. */
  fail(message: string, position = this.position): never {
    throw new LineError(message, position);
  }
}
