// The VDG's colours. They are numbered as the registers of the GIME's palette that stand in for them on a CoCo 3.
import type { Colour } from '../../common/ntsc';
import { BORDER_COLOUR } from '../../common/raster';

/** The first of each group. The second colour set follows the first. */
export const FirstColour = { blocks: 0, fourColours: 0, black: 8, twoColours: 8, text: 12 } as const;
/** The two false colours follow the border in a picture's palette. */
export const FIRST_FALSE_COLOUR = BORDER_COLOUR + 1;

const GREEN: Colour = [0x1c, 0xdc, 0x14];
const YELLOW: Colour = [0xf4, 0xf0, 0x48];
const BLUE: Colour = [0x24, 0x1c, 0xc0];
const RED: Colour = [0xb8, 0x10, 0x24];
const BUFF: Colour = [0xf8, 0xf8, 0xf0];
const CYAN: Colour = [0x18, 0xd0, 0x98];
const MAGENTA: Colour = [0xf0, 0x28, 0xf0];
const ORANGE: Colour = [0xfc, 0x60, 0x14];
const BLACK: Colour = [0, 0, 0];
const DARK_GREEN: Colour = [0x00, 0x30, 0x00];
const DARK_ORANGE: Colour = [0x50, 0x10, 0x00];
const BRIGHT_ORANGE: Colour = [0xfc, 0xb0, 0x40];

export const VDG_COLOURS: readonly Colour[] = [
  ...[GREEN, YELLOW, BLUE, RED, BUFF, CYAN, MAGENTA, ORANGE],
  ...[BLACK, GREEN, BLACK, BUFF],
  ...[DARK_GREEN, GREEN, DARK_ORANGE, BRIGHT_ORANGE],
];

/** The red and the blue that a television sees in every other pixel: first the even ones, and then the odd. */
export const FALSE_COLOURS: readonly Colour[] = [
  [0xf8, 0x68, 0x10],
  [0x10, 0x88, 0xf8],
];

export type Border = 'black' | 'green' | 'buff' | 'orange';
export const VDG_BORDERS: Record<Border, Colour> = { black: BLACK, green: GREEN, buff: BUFF, orange: ORANGE };
