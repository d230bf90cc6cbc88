// The GIME's 64 colours. One value gives quite different colours on the chip's two outputs:
//
//   RGB         bits 5-3  the high bits of red, green and blue      bits 2-0  their low bits
//   composite   bits 5-4  brightness                                bits 3-0  hue, where 0 is grey
import { colourOfSignal, type Colour } from '../../common/ntsc';

const COLOUR_COUNT = 64;
const RGB_STEP = 255 / 3;

/** For each brightness: the luminance of its grey, and the luminance and saturation of its hues. */
const LEVELS = [
  { grey: 0, luminance: 0.14, saturation: 0.22 },
  { grey: 0.18, luminance: 0.35, saturation: 0.33 },
  { grey: 0.45, luminance: 0.58, saturation: 0.35 },
  { grey: 1, luminance: 0.73, saturation: 0.24 },
];
/** The 15 hues go once round the circle of phases, clockwise from green through yellow, red and blue. */
const HUE_STEP_DEGREES = 24;
const RED = { hue: 7, degrees: 94 };
/** The last value is so pale that every program uses it for white. */
const WHITE = 63;

function rgbColour(value: number): Colour {
  const level = (bit: number): number => (((value >> (bit + 2)) & 2) | ((value >> bit) & 1)) * RGB_STEP;
  return [level(2), level(1), level(0)];
}

function compositeColour(value: number, hasColour: boolean): Colour {
  const { grey, luminance, saturation } = LEVELS[value >> 4];
  const hue = value & 0x0f;
  if (hue === 0 || value === WHITE) return colourOfSignal(grey, 0, 0);
  return colourOfSignal(luminance, hasColour ? saturation : 0, RED.degrees - (hue - RED.hue) * HUE_STEP_DEGREES);
}

function tableOf(colourOf: (value: number) => Colour): readonly Colour[] {
  return Array.from({ length: COLOUR_COUNT }, (_, value) => colourOf(value));
}

export const RGB_COLOURS = tableOf(rgbColour);
export const COMPOSITE_COLOURS = tableOf((value) => compositeColour(value, true));
/** Without the colour burst, a composite monitor shows only the luminance. */
export const MONOCHROME_COLOURS = tableOf((value) => compositeColour(value, false));
