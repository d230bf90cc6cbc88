// The colour that an NTSC television shows for a signal.

/** Red, green and blue, each from 0 to 255. */
export type Colour = readonly [red: number, green: number, blue: number];

const toByte = (level: number): number => Math.round(255 * Math.min(1, Math.max(0, level)));

/** `luminance` is 1 for white. The carrier's amplitude is `saturation`, and its phase is in degrees from the U axis. */
export function colourOfSignal(luminance: number, saturation: number, phase: number): Colour {
  const u = saturation * Math.cos((phase * Math.PI) / 180);
  const v = saturation * Math.sin((phase * Math.PI) / 180);
  // These are the standard's weights for turning YUV into RGB.
  return [toByte(luminance + 1.14 * v), toByte(luminance - 0.395 * u - 0.581 * v), toByte(luminance + 2.032 * u)];
}
