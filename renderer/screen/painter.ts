// Draws a machine's picture on a canvas, from the rows that the host sends.
//
// A picture's pixels are seldom a whole number of the monitor's. Scaled without smoothing, the strokes of text would
// have uneven widths, and with it they would be blurred. So the picture is first enlarged by whole numbers without
// smoothing, and the browser smooths only the little that is left.
import type { ScreenFormat, ScreenUpdate } from '@main/host/api';

const COLOURS = 256;
const OPAQUE = 0xff;

export interface Size {
  width: number;
  height: number;
}

function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext('2d', { alpha: false });
  if (!context) throw new Error('This browser cannot draw a screen.');
  return context;
}

export class Painter {
  /** This is the canvas to put on the page. */
  readonly canvas = document.createElement('canvas');
  /** The picture at its own size. */
  private readonly source = document.createElement('canvas');
  private format: ScreenFormat | undefined;
  private pixels = new Uint8Array(0);
  private image = new ImageData(1, 1);
  /** Each colour as the four bytes that an ImageData has for a pixel. */
  private readonly colours = new Uint32Array(COLOURS);
  private room: Size = { width: 1, height: 1 };

  apply({ format, bands }: ScreenUpdate): void {
    if (format) this.setFormat(format);
    const { width, height } = this.source;
    for (const { top, pixels } of bands) this.pixels.set(pixels, top * width);
    if (format) this.paint(0, height);
    else for (const { top, pixels } of bands) this.paint(top, pixels.length / width);
  }

  /** Says how many of the monitor's pixels the canvas covers. */
  fit(room: Size): void {
    this.room = room;
    if (this.resizeCanvas()) this.enlarge(0, this.source.height);
  }

  private setFormat(format: ScreenFormat): void {
    const { width, height, palette } = format;
    if (width !== this.format?.width || height !== this.format.height) {
      Object.assign(this.source, { width, height });
      this.pixels = new Uint8Array(width * height);
      this.image = new ImageData(width, height);
      this.resizeCanvas();
    }
    this.format = format;
    const bytes = new Uint8Array(this.colours.buffer).fill(OPAQUE);
    for (let colour = 0; colour * 3 < palette.length; colour++)
      bytes.set(palette.subarray(colour * 3, colour * 3 + 3), colour * 4);
  }

  /** Returns whether the size has changed, which clears a canvas. */
  private resizeCanvas(): boolean {
    const { canvas, source, room } = this;
    const width = source.width * Math.max(1, Math.round(room.width / source.width));
    const height = source.height * Math.max(1, Math.round(room.height / source.height));
    if (canvas.width === width && canvas.height === height) return false;
    Object.assign(canvas, { width, height });
    return true;
  }

  private paint(top: number, rows: number): void {
    const { pixels, colours, image } = this;
    const shown = new Uint32Array(image.data.buffer);
    const end = (top + rows) * image.width;
    for (let index = top * image.width; index < end; index++) shown[index] = colours[pixels[index]];
    contextOf(this.source).putImageData(image, 0, 0, 0, top, image.width, rows);
    this.enlarge(top, rows);
  }

  private enlarge(top: number, rows: number): void {
    const { canvas, source } = this;
    const scale = canvas.height / source.height;
    const context = contextOf(canvas);
    context.imageSmoothingEnabled = false;
    context.drawImage(source, 0, top, source.width, rows, 0, top * scale, canvas.width, rows * scale);
  }
}
