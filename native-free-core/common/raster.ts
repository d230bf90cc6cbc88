// Draws the picture of a video chip that scans memory for an NTSC television.
//
// A chip describes what its registers ask for as a `VideoMode`: which bytes each line shows, and how they become dots.
// A `Raster` fetches those bytes whenever it is asked for a picture, and draws only if they or the mode differ from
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
  /** Two modes with one signature draw the same bytes in the same way. */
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
    const { words, wordsPerCell, twoColours } = this;
    const background = paper * FOUR_DOTS;
    for (let word = 0; word < wordsPerCell; word++)
      words[this.next++] = background ^ Math.imul(twoColours[pattern * wordsPerCell + word], ink ^ paper);
  }

  /** Draws a whole line of packed pixels, whose values count from `firstColour`. */
  drawPixels(bytes: Uint8Array, bitsPerPixel: number, firstColour: number): void {
    const { words, wordsPerCell } = this;
    const expansion = expansionFor(bitsPerPixel, wordsPerCell * WORD_BYTES);
    const base = firstColour * FOUR_DOTS;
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

function sameWords(left: Uint8Array, right: Uint8Array): boolean {
  if (left.length !== right.length) return false;
  const leftWords = new Int32Array(left.buffer);
  const rightWords = new Int32Array(right.buffer);
  for (let index = 0; index < leftWords.length; index++) if (leftWords[index] !== rightWords[index]) return false;
  return true;
}

export class Raster {
  private last: { signature: string; picture: Picture } | undefined;
  /** The bytes of the last picture and those of the next. The two arrays take turns. */
  private shown = new Uint8Array(0);
  private fetched = new Uint8Array(0);

  pictureOf(mode: VideoMode, palette: Uint8Array): Picture {
    const { last } = this;
    const hasSameBytes = this.fetch(mode);
    const isSameDrawing = hasSameBytes && last?.signature === mode.signature;
    if (isSameDrawing && sameBytes(last.picture.palette, palette)) return last.picture;

    const active = activeAreaOf(mode);
    const picture: Picture = {
      width: WIDTH,
      height: HEIGHT,
      aspectRatio: ASPECT_RATIO,
      pixels: isSameDrawing ? last.picture.pixels : this.draw(mode, active),
      palette,
      active,
      textArea: mode.text && textAreaOf(mode.text, active),
    };
    this.last = { signature: mode.signature, picture };
    return picture;
  }

  /** Leaves the bytes of every line in `shown`, and returns whether they are those of last time. */
  private fetch(mode: VideoMode): boolean {
    const { lines, bytesPerLine } = mode;
    const size = lines * bytesPerLine;
    const bytes = this.fetched.length === size ? this.fetched : new Uint8Array(size);
    for (let line = 0; line < lines; line++)
      mode.fetchLine(line, bytes.subarray(line * bytesPerLine, (line + 1) * bytesPerLine));
    this.fetched = this.shown;
    this.shown = bytes;
    return sameWords(bytes, this.fetched);
  }

  private draw(mode: VideoMode, active: Rectangle): Uint8Array {
    const { lines, bytesPerLine } = mode;
    const pixels = new Uint8Array(WIDTH * HEIGHT).fill(BORDER_COLOUR);
    const pen = new Pen(mode.width, mode.cellsPerLine);
    for (let line = 0; line < lines; line++) {
      pen.startLine();
      mode.drawLine(line, this.shown.subarray(line * bytesPerLine, (line + 1) * bytesPerLine), pen);
      pixels.set(pen.dots, (active.y + line) * WIDTH + active.x);
    }
    return pixels;
  }
}
