// Draws the picture of a video chip that scans memory for an NTSC television.
//
// A chip describes what its registers ask for as a `VideoMode`: which bytes each line shows, and how they become dots.
// A `Raster` fetches those bytes whenever it is asked for a picture, and draws only the lines that differ from
// last time. Nothing tells it of writes, so the processor pays nothing, and a machine that has gone back needs no care.
import { sameBytes } from './bytes';
import type { Picture, Rectangle } from './picture';

/** A television shows 243 lines, and 756 dots across them at four dots to a cycle of the colour carrier. */
const WIDTH = 756;
const HEIGHT = 243;
const ASPECT_RATIO = 4 / 3;

/** Dots are drawn four at a time, as the bytes of a word. A colour times this is four dots of that colour. */
const FOUR_DOTS = 0x01010101;
const WORD_BYTES = 4;

/** The palette has the 16 colours of the active area, and then this one. */
export const BORDER_COLOUR = 16;

export interface TextLayout {
  rows: number;
  linesPerRow: number;
  /** The number of lines of the first row that are scrolled out of sight. */
  hiddenLines: number;
  read(): string[];
}

export interface VideoMode {
  readonly name: string;
  /** The size of the active area, in dots and lines. */
  readonly width: number;
  readonly lines: number;
  /** This is a multiple of four. */
  readonly bytesPerLine: number;
  /** A cell is a character, or a byte of graphics. It is a multiple of four dots wide. */
  readonly cellsPerLine: number;
  /** Two modes with one signature have one size, and draw the same bytes in the same way. */
  readonly signature: string;
  readonly text?: TextLayout;
  fetchLine(line: number, bytes: Uint8Array): void;
  drawLine(line: number, bytes: Uint8Array, pen: Pen): void;
}

/** Gives, for each value of a byte, the dots that its pixels make. The first pixel is in the top bits. */
function makeExpansion(bitsPerPixel: number, dotsPerByte: number): Int32Array {
  const dotsPerPixel = (dotsPerByte * bitsPerPixel) / 8;
  const dots = Uint8Array.from({ length: 256 * dotsPerByte }, (_, index) => {
    const pixel = Math.floor((index % dotsPerByte) / dotsPerPixel);
    return (Math.floor(index / dotsPerByte) >> (8 - (pixel + 1) * bitsPerPixel)) & ((1 << bitsPerPixel) - 1);
  });
  return new Int32Array(dots.buffer);
}

const expansions: Int32Array[][] = [];

function expansionFor(bitsPerPixel: number, dotsPerByte: number): Int32Array {
  expansions[bitsPerPixel] ??= [];
  expansions[bitsPerPixel][dotsPerByte] ??= makeExpansion(bitsPerPixel, dotsPerByte);
  return expansions[bitsPerPixel][dotsPerByte];
}

/** Draws one line from left to right. Each cell takes an equal share of the line's width. */
export class Pen {
  readonly dots: Uint8Array;
  private readonly words: Int32Array;
  private readonly wordsPerCell: number;
  private readonly twoColours: Int32Array;
  private next = 0;

  constructor(width: number, cells: number) {
    this.words = new Int32Array(width / WORD_BYTES);
    this.dots = new Uint8Array(this.words.buffer);
    this.wordsPerCell = this.words.length / cells;
    this.twoColours = expansionFor(1, width / cells);
  }

  startLine(): void {
    this.next = 0;
  }

  /** Draws the next cell as eight pixels: ink where `pattern` has a 1, and paper elsewhere. */
  drawPattern(pattern: number, ink: number, paper: number): void {
    const { words, wordsPerCell, twoColours, next } = this;
    const background = Math.imul(paper, FOUR_DOTS);
    const first = pattern * wordsPerCell;
    // Each dot of the expansion is 0 or 1, so multiplying gives just those dots the difference of the two colours.
    for (let word = 0; word < wordsPerCell; word++)
      words[next + word] = background ^ Math.imul(twoColours[first + word], ink ^ paper);
    this.next = next + wordsPerCell;
  }

  /** Draws the next cell from a table that has the dots of one cell after another. */
  drawCell(table: Int32Array, index: number): void {
    const { words, wordsPerCell, next } = this;
    for (let word = 0; word < wordsPerCell; word++) words[next + word] = table[index * wordsPerCell + word];
    this.next = next + wordsPerCell;
  }

  /** Draws a whole line of packed pixels, whose values count from `firstColour`. */
  drawPixels(bytes: Uint8Array, bitsPerPixel: number, firstColour: number): void {
    const { words, wordsPerCell } = this;
    const expansion = expansionFor(bitsPerPixel, wordsPerCell * WORD_BYTES);
    const base = Math.imul(firstColour, FOUR_DOTS);
    let next = 0;
    for (let index = 0; index < bytes.length; index++) {
      const first = bytes[index] * wordsPerCell;
      for (let word = 0; word < wordsPerCell; word++) words[next++] = base + expansion[first + word];
    }
  }
}

function activeAreaOf({ width, lines }: VideoMode): Rectangle {
  return { x: (WIDTH - width) / 2, y: Math.floor((HEIGHT - lines) / 2), width, height: lines };
}

function textAreaOf({ rows, linesPerRow, hiddenLines }: TextLayout, active: Rectangle): Rectangle {
  return { ...active, y: active.y - hiddenLines, height: rows * linesPerRow };
}

/** The pixels of one mode, with the bytes that they were drawn from. */
class Drawing {
  readonly signature: string;
  readonly active: Rectangle;
  /** A picture that has been given out holds this array, so a change is drawn on a copy. */
  private pixels = new Uint8Array(WIDTH * HEIGHT).fill(BORDER_COLOUR);
  private isBlank = true;
  private readonly pen: Pen;
  /** The bytes of every line, in words, since those are quicker to compare. */
  private readonly shown: Int32Array;
  /** These are two views of the line that has just been fetched. */
  private readonly lineBytes: Uint8Array;
  private readonly lineWords: Int32Array;

  constructor(mode: VideoMode) {
    this.signature = mode.signature;
    this.active = activeAreaOf(mode);
    this.pen = new Pen(mode.width, mode.cellsPerLine);
    this.lineBytes = new Uint8Array(mode.bytesPerLine);
    this.lineWords = new Int32Array(this.lineBytes.buffer);
    this.shown = new Int32Array(mode.lines * this.lineWords.length);
  }

  /** Draws the lines whose bytes have changed. If there are none, it returns the same array as last time. */
  update(mode: VideoMode): Uint8Array {
    const { active, pen, lineBytes, lineWords, pixels: earlier } = this;
    for (let line = 0; line < mode.lines; line++) {
      mode.fetchLine(line, lineBytes);
      if (!this.isBlank && this.isShown(line)) continue;
      if (this.pixels === earlier) this.pixels = earlier.slice();
      this.shown.set(lineWords, line * lineWords.length);
      pen.startLine();
      mode.drawLine(line, lineBytes, pen);
      this.pixels.set(pen.dots, (active.y + line) * WIDTH + active.x);
    }
    this.isBlank = false;
    return this.pixels;
  }

  private isShown(line: number): boolean {
    const { shown, lineWords } = this;
    const start = line * lineWords.length;
    for (let index = 0; index < lineWords.length; index++) if (shown[start + index] !== lineWords[index]) return false;
    return true;
  }
}

export class Raster {
  private drawing: Drawing | undefined;
  private picture: Picture | undefined;

  pictureOf(mode: VideoMode, palette: Uint8Array): Picture {
    if (this.drawing?.signature !== mode.signature) this.drawing = new Drawing(mode);
    const pixels = this.drawing.update(mode);
    if (this.picture?.pixels === pixels && sameBytes(this.picture.palette, palette)) return this.picture;

    const { active } = this.drawing;
    const textArea = mode.text && textAreaOf(mode.text, active);
    this.picture = { width: WIDTH, height: HEIGHT, aspectRatio: ASPECT_RATIO, pixels, palette, active, textArea };
    return this.picture;
  }
}
