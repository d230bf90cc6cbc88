// The Elliott's paper-tape reader and punch, and the printer of its teleprinter. A tape is a series of *rows*, each
// with eight holes across, and so each a byte. Programs, source text and results all travel on tape.
import { PUNCH, type TapeView } from '../../common/devices';
import type { LineTerminal } from '../../common/line-terminal';
import type { MachineSetup } from '../../common/machine';
import { characterOf } from '../../formats/paper-tape/telecode';
import type { Keyboard, Reading } from './keyboard';

export interface Reel {
  name: string;
  rows: Uint8Array;
}

/** A view of a tape shows this many rows. */
const SHOWN_ROWS = 400;
/** Punched tape is kept in pages of this many rows, so that it can grow without being copied. */
const PAGE_ROWS = 4096;
/** Rows beyond this many pages still go to the output, but are not kept for the panel. */
const MAX_KEPT_PAGES = 1024;

export class TapeReader {
  /** The first reel is in the reader, and the others wait their turn. */
  private reels: Reel[];
  private position = 0;
  /** Until the operator supplies a tape, a reader that has run out reads the keyboard, so that input can be piped. */
  private fallsBackToKeyboard = true;

  constructor(
    private readonly keyboard: Keyboard,
    programTape: Reel | undefined,
  ) {
    this.reels = programTape ? [programTape] : [];
  }

  get reelName(): string {
    return this.reels.at(0)?.name ?? 'the input';
  }

  /** Puts a tape in the place of all the others. */
  load(reel: Reel): void {
    this.reels = [reel];
    this.position = 0;
    this.fallsBackToKeyboard = false;
  }

  /** Adds a tape to be read after the others. */
  queue(reel: Reel): void {
    this.reels.push(reel);
    this.fallsBackToKeyboard = false;
  }

  /** Does what an operator does between runs: a tape that has been read from makes way for the next. */
  changeReel(evenIfLast: boolean): void {
    if (this.position === 0 || (this.reels.length === 1 && !evenIfLast)) return;
    this.nextReel();
  }

  read(): Reading {
    while (this.reels.length > 1 && this.position === this.reels[0].rows.length) this.nextReel();
    const reel = this.reels.at(0);
    if (reel && this.position < reel.rows.length) return reel.rows[this.position++];
    return this.fallsBackToKeyboard ? this.keyboard.read() : 'empty';
  }

  rows(): Uint8Array {
    return this.reels.at(0)?.rows.slice() ?? new Uint8Array(0);
  }

  /** The view is centred on the row that is read next. */
  view(): TapeView {
    const { name = '', rows = new Uint8Array(0) } = this.reels.at(0) ?? {};
    const { position } = this;
    const first = Math.max(0, position - SHOWN_ROWS / 2);
    return { direction: 'in', name, length: rows.length, position, first, rows: rows.slice(first, first + SHOWN_ROWS) };
  }

  private nextReel(): void {
    this.reels.shift();
    this.position = 0;
  }
}

/** The punch and the printer go together because, unless the punch's output is captured, it is printed too. */
export class TapeOutput {
  private readonly pages: Uint8Array[] = [];
  private punchedRows = 0;
  /** Bytes gather in these two until `flush`, since a write to the port for each row would be slow. */
  private printerBuffer: number[] = [];
  private punchBuffer: number[] = [];

  constructor(
    private readonly setup: MachineSetup,
    private readonly terminal: LineTerminal,
  ) {}

  print(row: number): void {
    appendRow(this.printerBuffer, row, this.setup.port.streams.output === 'raw');
  }

  punch(row: number): void {
    const page = Math.floor(this.punchedRows / PAGE_ROWS);
    if (page < MAX_KEPT_PAGES) {
      this.pages[page] ??= new Uint8Array(PAGE_ROWS);
      this.pages[page][this.punchedRows % PAGE_ROWS] = row;
      this.punchedRows++;
    }
    const capture = this.setup.captures?.[PUNCH];
    if (capture) appendRow(this.punchBuffer, row, capture === 'raw');
    else this.print(row);
  }

  /** Hands what has been printed and punched to the port. */
  flush(): void {
    this.terminal.write(Uint8Array.from(this.printerBuffer));
    if (this.punchBuffer.length > 0) this.setup.port.write(PUNCH, Uint8Array.from(this.punchBuffer));
    this.printerBuffer = [];
    this.punchBuffer = [];
  }

  /** Returns the punched tape, from row `first` on. */
  rows(first = 0): Uint8Array {
    return Uint8Array.from({ length: this.punchedRows - first }, (_, index) => {
      const row = first + index;
      return this.pages[Math.floor(row / PAGE_ROWS)][row % PAGE_ROWS];
    });
  }

  /** The view shows the end of the punched tape. */
  view(): TapeView {
    const length = this.punchedRows;
    const first = Math.max(0, length - SHOWN_ROWS);
    return { direction: 'out', name: '', length, position: length, first, rows: this.rows(first) };
  }
}

/** As text, a row loses its parity bit, and one that prints nothing, such as blank tape, is left out. */
function appendRow(buffer: number[], row: number, isRaw: boolean): void {
  const byte = isRaw ? row : characterOf(row);
  if (byte !== undefined) buffer.push(byte);
}
