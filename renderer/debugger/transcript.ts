// What has been written to one terminal, kept so that a cell of its screen can be traced to the character that filled
// it.
//
// A terminal keeps no such record, and wrapping, scrolling, backspaces and cursor codes all come between the two. So
// the text is written again to a hidden terminal of the same size, with each character's index in the place of its
// colour, and the index is read from the same cell there.
import { Terminal, type IBufferCell } from '@xterm/xterm';

/** This is more than a terminal's scrollback holds, and far fewer than there are colours. */
const MAX_CHARACTERS = 1024 * 1024;
/** Most clicks are on recent output, so a short end of the text is tried first, and then longer ones. */
const FIRST_TRY_CHARACTERS = 8 * 1024;
const TRY_GROWTH = 8;
/** Lets a backspace go back over the place where a line has wrapped, so that a long line can be rubbed out. */
export const REVERSE_WRAPAROUND = '\x1b[?45h';

/** Matches an escape sequence of any kind, or else captures one character that fills a cell. */
const CODE_OR_CHARACTER = /\x1b(?:\[[ -?]*[@-~]|[\]P^_][^\x07\x1b]*|[ -/]*[0-~])|(\P{Cc})/gu;

/** A row counts from the top of the scrollback. Both numbers count from 0. */
export interface Cell {
  row: number;
  column: number;
}

/** The second half of a wide character is an empty cell of no width. */
export function cellAt({ buffer }: Terminal, { row, column }: Cell): IBufferCell | undefined {
  const line = buffer.active.getLine(row);
  const cell = line?.getCell(column);
  return cell?.getWidth() === 0 ? line?.getCell(column - 1) : cell;
}

function cursorRow({ buffer }: Terminal): number {
  return buffer.active.baseY + buffer.active.cursorY;
}

function colouredByIndex(text: string): string {
  return text.replace(CODE_OR_CHARACTER, (code, character: string | undefined, index: number) => {
    if (character === undefined) return code;
    return `\x1b[38;2;${index >> 16};${(index >> 8) & 0xff};${index & 0xff}m${character}`;
  });
}

/** Returns the index in `text`, the last that a terminal was sent, of the character that is in one of its cells. */
async function indexInCell(text: string, terminal: Terminal, cell: Cell): Promise<number | undefined> {
  const wanted = cellAt(terminal, cell)?.getChars();
  const rowsAboveCursor = cursorRow(terminal) - cell.row;
  const { cols, rows, options, modes } = terminal;
  const twin = new Terminal({ cols, rows, scrollback: options.scrollback, convertEol: options.convertEol });
  if (modes.reverseWraparoundMode) twin.write(REVERSE_WRAPAROUND);
  await new Promise<void>((resolve) => twin.write(colouredByIndex(text), resolve));
  const row = cursorRow(twin) - rowsAboveCursor;
  const found = row >= 0 ? cellAt(twin, { row, column: cell.column }) : undefined;
  const index = found?.isFgRGB() && found.getChars() === wanted ? found.getFgColor() : undefined;
  twin.dispose();
  return index;
}

export class Transcript {
  private text = '';
  /** The stretches of the text that are Ferrite's own remarks, which the program knows nothing of. */
  private remarks: { start: number; end: number }[] = [];

  add(text: string, isRemark = false): void {
    if (isRemark) this.remarks.push({ start: this.text.length, end: this.text.length + text.length });
    this.text += text;
    if (this.text.length <= 2 * MAX_CHARACTERS) return;
    const dropped = this.text.length - MAX_CHARACTERS;
    this.text = this.text.slice(dropped);
    this.remarks = this.remarks
      .map(({ start, end }) => ({ start: start - dropped, end: end - dropped }))
      .filter(({ end }) => end > 0);
  }

  endsWith(text: string): boolean {
    return this.text.endsWith(text);
  }

  clear(): void {
    this.text = '';
    this.remarks = [];
  }

  /** Counts back from the program's last character, number 1, to the one in a cell, if the program put one there. */
  async countFromEnd(terminal: Terminal, cell: Cell): Promise<number | undefined> {
    const { text } = this;
    for (let length = FIRST_TRY_CHARACTERS; ; length *= TRY_GROWTH) {
      // Lines wrap in the same places only if the text is taken from the start of one.
      const start = length < text.length ? text.lastIndexOf('\n', text.length - length) + 1 : 0;
      const found = await indexInCell(text.slice(start), terminal, cell);
      if (this.text !== text) return undefined;
      if (found !== undefined) return this.printedFrom(start + found);
      if (start === 0) return undefined;
    }
  }

  private printedFrom(index: number): number | undefined {
    const later = this.remarks.filter(({ end }) => end > index);
    if (later.some(({ start }) => start <= index)) return undefined;
    return later.reduce((count, { start, end }) => count - (end - start), this.text.length - index);
  }
}
