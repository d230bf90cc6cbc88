// The MC6847 Video Display Generator, in the later form (T1) that has lower case. It has no registers: its mode is on
// five pins, which the Color Computer drives from the top of $FF22.
//
//   7  graphics     6-4  which graphics; in text, 6 coloured border, 5 inverse, 4 lower case     3  colour set
//
// A byte of a text screen is a character or a block:
//
//   0 N c c c c c c   N is set for dark on light, which is normal    1 C C C a b c d   a colour, and four quarters
import type { TextLayout, VideoMode } from '../../common/raster';
import { FirstColour, type Border } from './colours';
import { drawFalseColours } from './false-colours';
import { CHARACTERS, FIRST_LOWER_CASE, GLYPH_ROWS, GLYPHS } from './font';

const Pin = { graphics: 0x80, colouredBorder: 0x40, inverse: 0x20, lowerCase: 0x10, colourSet: 0x08 } as const;
const PINS = 0xf8;
const Cell = { block: 0x80, normal: 0x40, code: 0x3f } as const;
/** The codes below this one have a lower case. */
const FIRST_SIGN = 0x20;

const WIDTH = 512;
const LINES = 192;
const COLUMNS = 32;
const TEXT_ROWS = 16;

/** The bytes on a line, and the bits in a pixel, of each graphics mode. */
const GRAPHICS = [
  { bytes: 16, bits: 2 },
  { bytes: 16, bits: 1 },
  { bytes: 32, bits: 2 },
  { bytes: 16, bits: 1 },
  { bytes: 32, bits: 2 },
  { bytes: 16, bits: 1 },
  { bytes: 32, bits: 2 },
  { bytes: 32, bits: 1 },
];

/** The pixels of a line of a block, by the bits for its left and right halves. */
const HALVES = [0x00, 0x0f, 0xf0, 0xff];
/** OS-9 writes the signs that the chip lacks as its two arrows, and as an inverse "!" and "-". */
const STAND_INS: Partial<Record<number, string>> = { 0x5e: '^', 0x5f: '_', 0x21: '|', 0x2d: '~' };
const QUARTERS = ' ▗▖▄▝▐▞▟▘▚▌▙▀▜▛█';

/** What the chip is wired to. */
export interface VdgInputs {
  pins: number;
  /** The number of lines on which the same bytes are given. */
  linesPerRow: number;
  /** Fills `bytes` with what the chip is given on one line. */
  fetchLine(line: number, bytes: Uint8Array): void;
  /** The first chips had blocks of six parts. The GIME has none. */
  hasSixPartBlocks: boolean;
  /** Whether the monitor sees false colours in fine patterns. */
  hasFalseColours: boolean;
}

export function isVdgGraphics(pins: number): boolean {
  return (pins & Pin.graphics) !== 0;
}

export function vdgBorder(pins: number): Border {
  const isSecondSet = (pins & Pin.colourSet) !== 0;
  if (isVdgGraphics(pins)) return isSecondSet ? 'buff' : 'green';
  if ((pins & Pin.colouredBorder) === 0) return 'black';
  return isSecondSet ? 'orange' : 'green';
}

function colourSetOf(pins: number): number {
  return pins & Pin.colourSet ? 1 : 0;
}

type Drawing = Omit<VideoMode, 'width' | 'lines' | 'fetchLine' | 'cellsPerLine'>;

function graphics({ pins, linesPerRow, hasFalseColours }: VdgInputs): Drawing {
  const { bytes, bits } = GRAPHICS[(pins >> 4) & 7];
  const colours = 1 << bits;
  const pixels = (bytes * 8) / bits;
  const first = (bits === 1 ? FirstColour.twoColours : FirstColour.fourColours) + colourSetOf(pins) * colours;
  const isFalse = hasFalseColours && pixels === WIDTH / 2 && colourSetOf(pins) === 1;
  return {
    name: `${pixels}x${LINES / linesPerRow}x${colours}`,
    signature: `VDG ${pins & PINS} ${isFalse}`,
    bytesPerLine: bytes,
    drawLine(_line, row, pen) {
      if (isFalse) drawFalseColours(row, pen);
      else pen.drawPixels(row, bits, first);
    },
  };
}

function rowsOf(inputs: VdgInputs): Uint8Array[] {
  return Array.from({ length: TEXT_ROWS }, (_, row) => {
    const bytes = new Uint8Array(COLUMNS);
    inputs.fetchLine(row * GLYPH_ROWS, bytes);
    return bytes;
  });
}

/** OS-9 and BASIC both write lower case as the first 32 codes, whether or not the chip is set to show them so. */
function characterOf(cell: number): string {
  if (cell & Cell.block) return QUARTERS[cell & 0x0f];
  return STAND_INS[cell] ?? CHARACTERS[cell < FIRST_SIGN ? FIRST_LOWER_CASE + cell : cell & Cell.code];
}

function text(inputs: VdgInputs): Drawing {
  const { pins, linesPerRow } = inputs;
  const dark = FirstColour.text + 2 * colourSetOf(pins);
  const hasLowerCase = (pins & Pin.lowerCase) !== 0;
  const isInverse = (pins & Pin.inverse) !== 0;
  const read = (): string[] => rowsOf(inputs).map((row) => Array.from(row, characterOf).join(''));
  const layout: TextLayout = { rows: TEXT_ROWS, linesPerRow, hiddenLines: 0, read };
  // When each cell has several bytes, one above another, the screen is used for small blocks and not for text.
  const isText = linesPerRow === GLYPH_ROWS;
  return {
    name: isText ? `${COLUMNS}x${TEXT_ROWS} text` : `${2 * COLUMNS}x${LINES / linesPerRow}x9`,
    signature: `VDG ${pins & PINS} ${isText}`,
    bytesPerLine: COLUMNS,
    text: isText ? layout : undefined,
    drawLine(line, cells, pen) {
      const glyphRow = line % GLYPH_ROWS;
      const halvesShift = glyphRow < GLYPH_ROWS / 2 ? 2 : 0;
      for (const cell of cells) {
        if (cell & Cell.block) {
          pen.drawPattern(HALVES[(cell >> halvesShift) & 3], FirstColour.blocks + ((cell >> 4) & 7), FirstColour.black);
          continue;
        }
        const isLowerCase = hasLowerCase && cell < FIRST_SIGN;
        const glyph = isLowerCase ? FIRST_LOWER_CASE + cell : cell & Cell.code;
        const isDarkOnLight = (isLowerCase || (cell & Cell.normal) !== 0) !== isInverse;
        pen.drawPattern(GLYPHS[glyph * GLYPH_ROWS + glyphRow] ^ (isDarkOnLight ? 0xff : 0), dark + 1, dark);
      }
    },
  };
}

/** The top two bits of a block are its colour, of which the first is always set, and the rest its six parts. */
function sixPartBlocks({ pins }: VdgInputs): Drawing {
  const first = FirstColour.blocks + 4 * colourSetOf(pins);
  return {
    name: `${2 * COLUMNS}x${3 * TEXT_ROWS}x3`,
    signature: `VDG ${pins & PINS} six parts`,
    bytesPerLine: COLUMNS,
    drawLine(line, cells, pen) {
      const halvesShift = 4 - 2 * Math.floor((line % GLYPH_ROWS) / (GLYPH_ROWS / 3));
      for (const cell of cells)
        pen.drawPattern(HALVES[(cell >> halvesShift) & 3], first + (cell >> 6), FirstColour.black);
    },
  };
}

/**
 * The pin that gives lower case on the later chip gave blocks of six parts on the first, which could show no text with
 * them. So a screen of nothing but blocks is taken to be meant for the first chip.
 */
function drawingFor(inputs: VdgInputs): Drawing {
  if (isVdgGraphics(inputs.pins)) return graphics(inputs);
  const mayHaveSixParts = inputs.hasSixPartBlocks && (inputs.pins & Pin.lowerCase) !== 0;
  const hasSixParts = mayHaveSixParts && rowsOf(inputs).every((row) => row.every((cell) => cell & Cell.block));
  return hasSixParts ? sixPartBlocks(inputs) : text(inputs);
}

export function vdgMode(inputs: VdgInputs): VideoMode {
  const drawing = drawingFor(inputs);
  return {
    ...drawing,
    width: WIDTH,
    lines: LINES,
    cellsPerLine: drawing.bytesPerLine,
    fetchLine: (line, bytes) => inputs.fetchLine(line, bytes),
  };
}
