// The reader, the punch and the teleprinter.
import { PUNCH, type TapeView } from '../../common/devices';
import { LineTerminal } from '../../common/line-terminal';
import type { MachineSetup } from '../../common/machine';
import { PipedText } from '../../common/piped-text';
import { decodeText, LF } from '../../common/text';
import { characterOf, HALT, inAscii, rowsOf } from '../../formats/paper-tape/telecode';

export interface Reel {
  name: string;
  rows: Uint8Array;
}

type Reading = number | 'wait' | 'empty' | { failure: string };

const PAGE_ROWS = 4096;
/** The panel keeps no more of what has been punched. */
const MOST_KEPT_PAGES = 1024;
const SHOWN_ROWS = 400;

const LAST_ASCII = 0x7f;

/** Whether more bytes may belong to this character of UTF-8. */
function isUnfinished([first, ...rest]: readonly number[]): boolean {
  const length = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : first >= 0xc0 ? 2 : 1;
  return 1 + rest.length < length && rest.every((byte) => (byte & 0xc0) === 0x80);
}

export class PaperTape {
  readonly terminal: LineTerminal;
  /** The first is in the reader. When there is none, the reader reads what is typed. */
  private readonly reels: Reel[] = [];
  private position = 0;
  private usesKeyboard = true;
  private readonly pipedText = new PipedText();
  private typed: number[] = [];
  /** The bytes so far of a character that is not ASCII. */
  private partial: number[] = [];
  private inputLine = 1;
  private hasGivenHalt = false;
  private readonly pages: Uint8Array[] = [];
  private punchedRows = 0;
  private unsent: number[] = [];
  private unsentPunch: number[] = [];

  constructor(
    private readonly setup: MachineSetup,
    reels: readonly Reel[],
  ) {
    this.terminal = new LineTerminal(setup.port);
    this.reels.push(...reels);
  }

  get reelName(): string {
    return this.reels.at(0)?.name ?? 'the input';
  }

  /** Takes the place of whatever is in the reader. */
  load(reel: Reel): void {
    this.reels.splice(0, Infinity, reel);
    [this.position, this.usesKeyboard] = [0, false];
  }

  /** Adds a tape to be read after the others. The reader then runs empty instead of reading what is typed. */
  addReel(reel: Reel): void {
    this.reels.push(reel);
    this.usesKeyboard = false;
  }

  /** What an operator does between runs: a tape that has been read from makes way for the next. */
  changeReel(evenIfLast: boolean): void {
    if (this.position === 0 || (this.reels.length === 1 && !evenIfLast)) return;
    this.reels.shift();
    this.position = 0;
  }

  receive(bytes: Uint8Array): void {
    this.terminal.receive(this.setup.port.streams.input === 'text' ? this.pipedText.push(bytes) : bytes);
  }

  endInput(): void {
    if (this.setup.port.streams.input === 'text') this.terminal.receive(this.pipedText.end());
    this.terminal.ended = true;
  }

  readTape(): Reading {
    while (this.position === this.reels.at(0)?.rows.length && this.reels.length > 1)
      [this.position] = [0, this.reels.shift()];
    const reel = this.reels.at(0);
    if (reel && this.position < reel.rows.length) return reel.rows[this.position++];
    return this.usesKeyboard ? this.readKeyboard() : 'empty';
  }

  /** Text ends with one halt code, as a tape of it would. */
  readKeyboard(): Reading {
    const { terminal } = this;
    const isRaw = this.setup.port.streams.input === 'raw';
    while (this.typed.length === 0) {
      const byte = terminal.read();
      if (byte === undefined && !terminal.ended) return 'wait';
      if (byte !== undefined && isRaw) return byte;
      if (this.partial.length > 0 || (byte ?? 0) > LAST_ASCII) {
        if (byte !== undefined && this.partial.push(byte) && isUnfinished(this.partial)) continue;
        const [character = ''] = inAscii(decodeText(Uint8Array.from(this.partial.splice(0)), 'the input').text);
        if (character.charCodeAt(0) > LAST_ASCII)
          return { failure: `line ${this.inputLine} of the input: 900 telecode has no "${character}"` };
        // A byte-order mark leaves nothing.
        if (character !== '') this.typed = rowsOf(character.charCodeAt(0));
      } else if (byte !== undefined) {
        if (byte === LF) this.inputLine++;
        this.typed = rowsOf(byte);
      } else if (isRaw || this.hasGivenHalt) return 'empty';
      else [this.typed, this.hasGivenHalt] = [[HALT], true];
    }
    return this.typed.shift() ?? 0;
  }

  /** A person may go on typing after they have ended a tape. */
  rewindKeyboard(): void {
    if (this.setup.port.streams.input === 'terminal') this.terminal.ended = this.hasGivenHalt = false;
  }

  print(row: number): void {
    this.queue(this.unsent, row, this.setup.port.streams.output === 'raw');
  }

  punch(row: number): void {
    const [page, place] = [Math.floor(this.punchedRows / PAGE_ROWS), this.punchedRows % PAGE_ROWS];
    if (page < MOST_KEPT_PAGES) {
      (this.pages[page] ??= new Uint8Array(PAGE_ROWS))[place] = row;
      this.punchedRows++;
    }
    const capture = this.setup.captures?.[PUNCH];
    if (capture) this.queue(this.unsentPunch, row, capture === 'raw');
    else this.print(row);
  }

  /** Hands on what has been printed and punched. */
  send(): void {
    this.terminal.write(Uint8Array.from(this.unsent));
    if (this.unsentPunch.length > 0) this.setup.port.write(PUNCH, Uint8Array.from(this.unsentPunch));
    [this.unsent, this.unsentPunch] = [[], []];
  }

  punched(from = 0): Uint8Array {
    return Uint8Array.from(
      { length: this.punchedRows - from },
      (_, index) => this.pages[Math.floor((from + index) / PAGE_ROWS)][(from + index) % PAGE_ROWS],
    );
  }

  rowsInReader(): Uint8Array {
    return this.reels.at(0)?.rows.slice() ?? new Uint8Array(0);
  }

  readerView(): TapeView {
    const { name = '', rows = new Uint8Array(0) } = this.reels.at(0) ?? {};
    const { position } = this;
    const first = Math.max(0, position - SHOWN_ROWS / 2);
    return { direction: 'in', name, length: rows.length, position, first, rows: rows.slice(first, first + SHOWN_ROWS) };
  }

  punchView(): TapeView {
    const length = this.punchedRows;
    const first = Math.max(0, length - SHOWN_ROWS);
    return { direction: 'out', name: '', length, position: length, first, rows: this.punched(first) };
  }

  private queue(unsent: number[], row: number, raw: boolean): void {
    const byte = raw ? row : characterOf(row);
    if (byte !== undefined) unsent.push(byte);
  }
}
