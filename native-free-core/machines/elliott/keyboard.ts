// The keyboard of the Elliott's teleprinter. It turns the host's input, typed or piped, into rows of 900 telecode,
// which is ASCII with a parity bit. Raw input is taken to be rows already.
import type { LineTerminal } from '../../common/line-terminal';
import type { MachinePort } from '../../common/machine';
import { PipedText } from '../../common/piped-text';
import { decodeText, LF } from '../../common/text';
import { HALT, inAscii, rowsOf } from '../../formats/paper-tape/telecode';

/** The result of a read: a row, `wait` if there is none yet, or `empty` if there will be no more. */
export type Reading = number | 'wait' | 'empty' | { failure: string };

const LAST_ASCII = 0x7f;

export class Keyboard {
  private readonly pipedText = new PipedText();
  /** The rows of the present character that have not been read. A new line, for one, makes two rows. */
  private pendingRows: number[] = [];
  /** The bytes so far of a character that is not ASCII. */
  private partialCharacter: number[] = [];
  private lineNumber = 1;
  private hasGivenHalt = false;

  constructor(
    private readonly port: MachinePort,
    private readonly terminal: LineTerminal,
  ) {}

  receive(bytes: Uint8Array): void {
    this.terminal.receive(this.port.streams.input === 'text' ? this.pipedText.push(bytes) : bytes);
  }

  end(): void {
    if (this.port.streams.input === 'text') this.terminal.receive(this.pipedText.end());
    this.terminal.ended = true;
  }

  /** Takes back the end of the input, since a person may go on typing after they have ended one tape. */
  reopen(): void {
    if (this.port.streams.input !== 'terminal') return;
    this.terminal.ended = false;
    this.hasGivenHalt = false;
  }

  /** Text ends with one halt code, as a tape of it would. */
  read(): Reading {
    const isRaw = this.port.streams.input === 'raw';
    while (this.pendingRows.length === 0) {
      const byte = this.terminal.read();
      if (byte === undefined && !this.terminal.ended) return 'wait';
      if (isRaw) return byte ?? 'empty';

      if (this.partialCharacter.length > 0 || (byte !== undefined && byte > LAST_ASCII)) {
        const failure = this.addToCharacter(byte);
        if (failure) return { failure };
      } else if (byte !== undefined) {
        if (byte === LF) this.lineNumber++;
        this.pendingRows = rowsOf(byte);
      } else if (this.hasGivenHalt) {
        return 'empty';
      } else {
        this.hasGivenHalt = true;
        return HALT;
      }
    }
    return this.pendingRows.shift() ?? 0;
  }

  /**
   * Gathers a character that is not ASCII, such as `£`, and makes its rows once it is whole or the input has ended.
   * Returns a message if the telecode has no such character.
   */
  private addToCharacter(byte: number | undefined): string | undefined {
    if (byte !== undefined) {
      this.partialCharacter.push(byte);
      if (isUnfinishedUtf8(this.partialCharacter)) return undefined;
    }
    const bytes = Uint8Array.from(this.partialCharacter);
    this.partialCharacter = [];
    const [character = ''] = inAscii(decodeText(bytes, 'the input').text);
    // A byte-order mark leaves no character.
    if (character === '') return undefined;
    const code = character.charCodeAt(0);
    if (code > LAST_ASCII) return `line ${this.lineNumber} of the input: 900 telecode has no "${character}"`;
    this.pendingRows = rowsOf(code);
    return undefined;
  }
}

function isUnfinishedUtf8([first, ...rest]: readonly number[]): boolean {
  const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;
  return 1 + rest.length < utf8Length(first) && rest.every(isContinuation);
}

/** The first byte of a character in UTF-8 says how many bytes the character has. */
function utf8Length(first: number): number {
  if (first >= 0xf0) return 4;
  if (first >= 0xe0) return 3;
  return first >= 0xc0 ? 2 : 1;
}
