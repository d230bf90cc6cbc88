// The GIME's own text and graphics modes, and its palette.
//
//   $FF98  7 graphics   5 burst phase   4 monochrome   2-0 lines a row
//   $FF99  6-5 lines    graphics: 4-2 bytes a row, 1-0 colours    text: 4 and 2 columns, 0 attributes
//   $FF9A  border       $FF9B  which 512K is shown     $FF9C  the line of its row at which the screen starts
//   $FF9D-9E  the screen's address / 8                 $FF9F  7 rows of 256 bytes   6-0 the offset into a row / 2
//
// A text cell is a character and, if they are on, an attribute: 7 blink, 6 underline, 5-3 ink, 2-0 paper.
import type { Colour } from '../../common/ntsc';
import type { Pen, TextLayout, VideoMode } from '../../common/raster';
import { COMPOSITE_COLOURS, MONOCHROME_COLOURS, RGB_COLOURS } from './colours';
import { CHARACTERS, GLYPH_ROWS, GLYPHS } from './font';
import { GimeRegister, type Gime } from './gime';

const Mode = { graphics: 0x80, burstPhase: 0x20, monochrome: 0x10, linesPerRow: 0x07 } as const;
const Resolution = { wide: 0x04, manyColumns: 0x10, attributes: 0x01 } as const;
const Offset = { longRows: 0x80, words: 0x7f } as const;
const Attribute = { blink: 0x80, underline: 0x40 } as const;

const LINES = [192, 200, 210, 225];
/** With the last choice the first row never ends. */
const LINES_PER_ROW = [1, 1, 2, 8, 9, 10, 11, Infinity];
/** The line of a row that underlining fills, for each of those choices. The lowest rows have none. */
const UNDERLINE_LINES = [-1, -1, -1, 7, 8, 8, 9, -1];
const BYTES_PER_ROW = [16, 20, 32, 40, 64, 80, 128, 160];
const BITS_PER_PIXEL = [1, 2, 4, 4];

const NARROW_DOTS = 512;
const WIDE_DOTS = 640;
const BANK_BYTES = 512 * 1024;
const ADDRESS_UNIT = 8;
const LONG_ROW_BYTES = 256;
const CODE_MASK = 0x7f;
const SPACE = 0x20;
const COLOUR_MASK = 0x3f;
/** An attribute's ink is one of the palette's upper eight colours. */
const FIRST_INK = 8;

/** Gives the 512K that the screen is in. A machine that has no more shows its only bank. */
export function videoBank(gime: Gime, ram: Uint8Array): Uint8Array {
  const start = (gime.register(GimeRegister.videoBank) * BANK_BYTES) % ram.length;
  return ram.subarray(start, start + BANK_BYTES);
}

function screenAddress(gime: Gime): number {
  return ((gime.register(GimeRegister.screenHigh) << 8) | gime.register(GimeRegister.screenLow)) * ADDRESS_UNIT;
}

/** In the VDG's modes the SAM's address takes the place of bits 9 to 15 of the GIME's. */
export function vdgScreenAddress(gime: Gime, samAddress: number): number {
  return (screenAddress(gime) & ~0xfe00) | samAddress;
}

/** Gives the colour of each value that a palette register can hold. */
export function gimeColours(gime: Gime, isComposite: boolean): (value: number) => Colour {
  const composite = gime.register(GimeRegister.videoMode) & Mode.monochrome ? MONOCHROME_COLOURS : COMPOSITE_COLOURS;
  const colours = isComposite ? composite : RGB_COLOURS;
  return (value) => colours[value & COLOUR_MASK];
}

/** Says how the composite output carries colour, on which the false colours of fine patterns depend. */
export function colourBurst(gime: Gime): 'none' | 'normal' | 'inverted' {
  const mode = gime.register(GimeRegister.videoMode);
  if (mode & Mode.monochrome) return 'none';
  return mode & Mode.burstPhase ? 'inverted' : 'normal';
}

/** What text and graphics have in common: the size of the screen, and where in memory each line comes from. */
abstract class Scan {
  readonly width: number;
  readonly lines: number;
  protected readonly linesPerRow: number;
  protected readonly hiddenLines: number;
  private readonly bank: Uint8Array;
  private readonly start: number;
  private readonly stride: number;
  private readonly offset: number;

  constructor(gime: Gime, ram: Uint8Array, bytesPerRow: number) {
    const resolution = gime.register(GimeRegister.resolution);
    const offset = gime.register(GimeRegister.horizontalOffset);
    const scroll = gime.register(GimeRegister.verticalScroll) & 0x0f;
    this.width = resolution & Resolution.wide ? WIDE_DOTS : NARROW_DOTS;
    this.lines = LINES[(resolution >> 5) & 3];
    this.linesPerRow = LINES_PER_ROW[gime.register(GimeRegister.videoMode) & Mode.linesPerRow];
    this.hiddenLines = scroll < this.linesPerRow ? scroll : 0;
    this.bank = videoBank(gime, ram);
    this.start = screenAddress(gime);
    this.stride = offset & Offset.longRows ? LONG_ROW_BYTES : bytesPerRow;
    this.offset = (offset & Offset.words) * 2;
  }

  fetchLine(line: number, bytes: Uint8Array): void {
    this.fetchRow(Math.floor((line + this.hiddenLines) / this.linesPerRow), bytes);
  }

  /** The place in a row wraps round at 256 bytes, and the address at the end of the bank. */
  protected fetchRow(row: number, bytes: Uint8Array): void {
    const { bank, offset } = this;
    const start = this.start + row * this.stride;
    const end = offset + bytes.length;
    if (end <= LONG_ROW_BYTES && start + end <= BANK_BYTES) {
      bytes.set(bank.subarray(start + offset, start + end));
      return;
    }
    for (let index = 0; index < bytes.length; index++)
      bytes[index] = bank[(start + ((offset + index) % LONG_ROW_BYTES)) % BANK_BYTES];
  }
}

class Graphics extends Scan implements VideoMode {
  readonly name: string;
  readonly signature: string;
  readonly bytesPerLine: number;
  readonly cellsPerLine: number;
  private readonly bitsPerPixel: number;

  constructor(gime: Gime, ram: Uint8Array) {
    const resolution = gime.register(GimeRegister.resolution);
    const bytesPerRow = BYTES_PER_ROW[(resolution >> 2) & 7];
    super(gime, ram, bytesPerRow);
    this.bitsPerPixel = BITS_PER_PIXEL[resolution & 3];
    // The chip has no pixel narrower than a dot, so of a row that has more it shows the first.
    this.bytesPerLine = Math.min(bytesPerRow, (this.width * this.bitsPerPixel) / 8);
    this.cellsPerLine = this.bytesPerLine;
    const rows = Math.max(1, Math.ceil(this.lines / this.linesPerRow));
    this.name = `${(this.bytesPerLine * 8) / this.bitsPerPixel}x${rows}x${1 << this.bitsPerPixel}`;
    this.signature = `GIME graphics ${resolution}`;
  }

  drawLine(_line: number, bytes: Uint8Array, pen: Pen): void {
    pen.drawPixels(bytes, this.bitsPerPixel, 0);
  }
}

class Text extends Scan implements VideoMode {
  readonly name: string;
  readonly signature: string;
  readonly bytesPerLine: number;
  readonly cellsPerLine: number;
  readonly text: TextLayout;
  private readonly hasAttributes: boolean;
  private readonly underlineLine: number;
  private readonly isBlinkedOff: boolean;

  constructor(gime: Gime, ram: Uint8Array) {
    const resolution = gime.register(GimeRegister.resolution);
    const columns = (resolution & Resolution.wide ? 40 : 32) * (resolution & Resolution.manyColumns ? 2 : 1);
    const hasAttributes = (resolution & Resolution.attributes) !== 0;
    const bytesPerRow = hasAttributes ? 2 * columns : columns;
    super(gime, ram, bytesPerRow);
    this.bytesPerLine = bytesPerRow;
    this.cellsPerLine = columns;
    this.hasAttributes = hasAttributes;
    this.underlineLine = UNDERLINE_LINES[gime.register(GimeRegister.videoMode) & Mode.linesPerRow];
    this.isBlinkedOff = gime.isBlinkedOff;

    const { hiddenLines } = this;
    const linesPerRow = Math.min(this.linesPerRow, this.lines + hiddenLines);
    // A last row of which only a sliver shows is not counted as text.
    const rows = Math.round((this.lines + hiddenLines) / linesPerRow);
    const read = (): string[] => Array.from({ length: rows }, (_, row) => this.readRow(row));
    this.text = { rows, linesPerRow, hiddenLines, read };
    this.name = `${columns}x${rows} text`;
    this.signature = `GIME text ${resolution} ${linesPerRow} ${hiddenLines}`;
  }

  /** Blinking is done here, so that the timer's running out changes nothing on a screen where nothing blinks. */
  override fetchLine(line: number, bytes: Uint8Array): void {
    super.fetchLine(line, bytes);
    if (!this.hasAttributes || !this.isBlinkedOff) return;
    for (let index = 0; index < bytes.length; index += 2) {
      if ((bytes[index + 1] & Attribute.blink) === 0) continue;
      bytes[index] = SPACE;
      bytes[index + 1] &= ~Attribute.underline;
    }
  }

  drawLine(line: number, bytes: Uint8Array, pen: Pen): void {
    const glyphRow = ((line + this.hiddenLines) % this.linesPerRow) % GLYPH_ROWS;
    if (!this.hasAttributes) {
      for (const code of bytes) pen.drawPattern(GLYPHS[(code & CODE_MASK) * GLYPH_ROWS + glyphRow], 1, 0);
      return;
    }
    const underline = glyphRow === this.underlineLine ? Attribute.underline : 0;
    for (let index = 0; index < bytes.length; index += 2) {
      const attribute = bytes[index + 1];
      const pattern = attribute & underline ? 0xff : GLYPHS[(bytes[index] & CODE_MASK) * GLYPH_ROWS + glyphRow];
      pen.drawPattern(pattern, FIRST_INK + ((attribute >> 3) & 7), attribute & 7);
    }
  }

  private readRow(row: number): string {
    const bytes = new Uint8Array(this.bytesPerLine);
    this.fetchRow(row, bytes);
    const step = this.hasAttributes ? 2 : 1;
    let text = '';
    for (let index = 0; index < bytes.length; index += step) text += CHARACTERS[bytes[index] & CODE_MASK];
    return text;
  }
}

export function gimeMode(gime: Gime, ram: Uint8Array): VideoMode {
  return gime.register(GimeRegister.videoMode) & Mode.graphics ? new Graphics(gime, ram) : new Text(gime, ram);
}
