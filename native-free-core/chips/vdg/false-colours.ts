// The false colours of the VDG's 256 pixels of black and white, on which many games rely.
//
// At that width, every other pixel is the very frequency of NTSC's colour carrier. So a television shows a lone pixel
// as red or blue, and fills the gap from it to the next pixel in the same colour. Two pixels side by side are white.
import type { Pen } from '../../common/raster';
import { FIRST_FALSE_COLOUR, FirstColour } from './colours';

const BLACK = FirstColour.twoColours + 2;
const WHITE = BLACK + 1;
/** A byte is looked up together with the two pixels on each side of it. */
const WINDOWS = 1 << 12;
const DOTS_PER_BYTE = 16;

/** Gives the colour of the middle one of five pixels, which is at `x`. */
function colourOf(pixels: number, x: number): number {
  const middleThree = pixels & 0b01110;
  if (middleThree === 0b00100) return FIRST_FALSE_COLOUR + (x % 2);
  if (middleThree === 0b01010 && pixels !== 0b11011) return FIRST_FALSE_COLOUR + ((x + 1) % 2);
  return pixels & 0b00100 ? WHITE : BLACK;
}

function makeTable(): Int32Array {
  const dots = new Uint8Array(WINDOWS * DOTS_PER_BYTE).map((_, index) => {
    const window = Math.floor(index / DOTS_PER_BYTE);
    const x = (index % DOTS_PER_BYTE) >> 1;
    return colourOf((window >> (7 - x)) & 0b11111, x);
  });
  return new Int32Array(dots.buffer);
}

let table: Int32Array | undefined;

export function drawFalseColours(bytes: Uint8Array, pen: Pen): void {
  table ??= makeTable();
  for (let index = 0; index < bytes.length; index++) {
    const before = index > 0 ? bytes[index - 1] & 0b11 : 0;
    const after = index + 1 < bytes.length ? bytes[index + 1] >> 6 : 0;
    pen.drawCell(table, (before << 10) | (bytes[index] << 2) | after);
  }
}
