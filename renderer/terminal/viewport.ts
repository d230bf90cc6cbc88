// Fits a terminal into a pane of any size. Programs were written for 80 columns and 24 rows, so the grid is never
// smaller than that. A pane that is too small first gets slightly smaller type, and then shows a part of the grid,
// which it scrolls to keep the cursor in view.
import { FitAddon } from '@xterm/addon-fit';
import type { Terminal } from '@xterm/xterm';
import { DEFAULT_FONT_SIZE } from '../ui/font-size';

const MIN_COLUMNS = 80;
const MIN_ROWS = 24;
const MIN_FONT_SIZE = 11;

interface Room {
  size: number;
  cols: number;
  rows: number;
}

/** Each size of type that is tried redraws the terminal, so the last choice is kept for the next run in that pane. */
let lastChoice: { pane: string; room: Room } | undefined;

export class Viewport {
  /** The cursor's row is empty after a closing remark, and is not worth a row of a small pane. */
  hidesCursorRow = false;
  private readonly frame = document.createElement('div');
  private readonly fitter = new FitAddon();
  private isFollowDue = false;

  constructor(private readonly terminal: Terminal) {
    this.frame.className = 'terminal-frame';
    this.frame.style.cssText = 'width: 100%; height: 100%; overflow: auto';
    terminal.loadAddon(this.fitter);
    terminal.onWriteParsed(() => this.followSoon());
    terminal.onKey(() => this.followSoon());
  }

  /** xterm measures its font when it opens, so the element must have a size. */
  showIn(element: HTMLElement): void {
    const { terminal, frame } = this;
    if (frame.parentElement !== element) element.append(frame);
    if (!terminal.element) terminal.open(frame);
    const { cols, rows } = this.fit();
    terminal.resize(Math.max(MIN_COLUMNS, cols), Math.max(MIN_ROWS, rows));
    this.followSoon();
  }

  private fit(): Room {
    const pane = `${this.frame.offsetWidth}x${this.frame.offsetHeight}`;
    if (lastChoice?.pane === pane) {
      const room = this.tryFont(lastChoice.room.size);
      if (room.cols === lastChoice.room.cols && room.rows === lastChoice.room.rows) return room;
    }
    lastChoice = { pane, room: this.chooseFont() };
    return lastChoice.room;
  }

  private tryFont(size: number): Room {
    this.terminal.options.fontSize = size;
    return { size, cols: MIN_COLUMNS, rows: MIN_ROWS, ...this.fitter.proposeDimensions() };
  }

  /** Takes the largest type in which the whole grid fits or, if there is none, in which its width does. */
  private chooseFont(): Room {
    const tried = [];
    for (let size = DEFAULT_FONT_SIZE; size >= MIN_FONT_SIZE; size--) {
      const room = this.tryFont(size);
      if (room.cols >= MIN_COLUMNS && room.rows >= MIN_ROWS) return room;
      tried.push(room);
    }
    const room = tried.find(({ cols }) => cols >= MIN_COLUMNS) ?? tried[tried.length - 1];
    this.terminal.options.fontSize = room.size;
    return room;
  }

  /** Measuring makes the browser lay out the page, so it is done at most once for each frame. */
  private followSoon(): void {
    if (this.isFollowDue) return;
    this.isFollowDue = true;
    requestAnimationFrame(() => {
      this.isFollowDue = false;
      this.follow();
    });
  }

  private follow(): void {
    const { terminal, frame } = this;
    const grid = frame.querySelector('.xterm-screen');
    if (!grid?.clientHeight) return;
    const { cursorX, cursorY, viewportY, baseY } = terminal.buffer.active;
    // The user is reading what has scrolled away.
    if (viewportY < baseY) return;
    const row = Math.max(0, this.hidesCursorRow ? cursorY - 1 : cursorY);
    frame.scrollTop = offsetToShow(row, grid.clientHeight / terminal.rows, frame.scrollTop, frame.clientHeight);
    frame.scrollLeft = offsetToShow(cursorX, grid.clientWidth / terminal.cols, frame.scrollLeft, frame.clientWidth);
  }
}

/** Returns the scroll offset at which a cell is in view: 0 if that will do, and else the nearest to the present one. */
function offsetToShow(cell: number, cellSize: number, offset: number, visible: number): number {
  const start = cell * cellSize;
  const end = Math.ceil(start + cellSize);
  if (end <= visible) return 0;
  return Math.min(start, Math.max(offset, end - visible));
}
