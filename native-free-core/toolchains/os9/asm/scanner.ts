import { isBlank, skipBlanks } from './source-line';

/** Ends the work on one line; the assembly goes on with the next. */
export class LineError extends Error {
  constructor(
    message: string,
    /** In the line, from 0. */
    readonly position: number,
  ) {
    super(message);
  }
}

/** Ends the whole assembly: going on would take too long, or make no sense. */
export class FatalError extends LineError {}

const NAME_CHARACTERS = new Uint8Array(128).map((_, code) => Number(/[\w.$@?]/.test(String.fromCharCode(code))));

export function isName(text: string): boolean {
  return /^[A-Za-z_.@?][\w.$@?]*$/.test(text);
}

/** A position in the operand of a line. */
export class Scanner {
  text = '';
  position = 0;

  /** Empty at the end of the line. */
  get next(): string {
    return this.position < this.text.length ? this.text[this.position] : '';
  }

  /** A blank or a comment ends the operand. */
  get atEnd(): boolean {
    return (
      this.position >= this.text.length ||
      isBlank(this.text.charCodeAt(this.position)) ||
      this.text[this.position] === ';'
    );
  }

  take(character: string): boolean {
    if (this.next !== character) return false;
    this.position++;
    return true;
  }

  expect(character: string, message: string): void {
    if (!this.take(character)) this.fail(message);
  }

  /** A run of the characters that names and numbers are made of. */
  word(): string {
    const { text } = this;
    const start = this.position;
    while (
      this.position < text.length &&
      text.charCodeAt(this.position) < 128 &&
      NAME_CHARACTERS[text.charCodeAt(this.position)]
    )
      this.position++;
    return text.slice(start, this.position);
  }

  /** Up to a blank or one of `stops`. */
  until(stops = ''): string {
    const start = this.position;
    while (this.next !== '' && !isBlank(this.text.charCodeAt(this.position)) && !stops.includes(this.next))
      this.position++;
    return this.text.slice(start, this.position);
  }

  rest(): string {
    return this.text.slice(this.position, (this.position = this.text.length)).trimEnd();
  }

  skipBlanks(): void {
    this.position = skipBlanks(this.text, this.position);
  }

  fail(message: string, position = this.position): never {
    throw new LineError(message, position);
  }
}
