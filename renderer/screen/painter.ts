// Draws a machine's picture on a canvas, from the rows that the host sends.
//
// A picture's pixels are seldom a whole number of the monitor's. Scaled without smoothing, the strokes of text would
// have uneven widths, and with it they would be blurred. So the picture is first enlarged by whole numbers without
// smoothing, and the browser smooths only the little that is left. Without a GPU that is too slow for a picture that is
// all in motion, where uneven pixels cannot be seen anyway, so such a picture is shown as it is until it comes to rest.
import type { Band, ScreenFormat, ScreenUpdate } from '@main/host/api';

const COLOURS = 256;
const OPAQUE = 0xff;
/** A picture is in motion if more rows than this are drawn within one period. */
const MOTION = { rows: 1500, periodMilliseconds: 400 };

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
  /** This is the element to put on the page. It holds one of the two canvases. */
  readonly element = document.createElement('div');
  /** The picture at its own size. */
  private readonly source = document.createElement('canvas');
  private readonly enlarged = document.createElement('canvas');
  private format: ScreenFormat | undefined;
  private pixels = new Uint8Array(0);
  private image = new ImageData(1, 1);
  /** Each colour as the four bytes that an ImageData has for a pixel. */
  private readonly colours = new Uint32Array(COLOURS);
  private room: Size = { width: 1, height: 1 };
  private isInMotion = false;
  private rowsInPeriod = 0;

  constructor() {
    this.source.style.imageRendering = 'pixelated';
    this.element.className = 'picture';
    this.element.setAttribute('aria-hidden', 'true');
    this.element.append(this.enlarged);
  }

  apply({ format, bands }: ScreenUpdate): void {
    if (format) this.setFormat(format);
    const { width, height } = this.source;
    for (const band of bands) this.store(band);
    if (format) this.paint(0, height);
    else for (const { top, pixelWidth, pixels } of bands) this.paint(top, (pixels.length * pixelWidth) / width);
  }

  /** Says how many of the monitor's pixels the picture covers. */
  fit(room: Size): void {
    this.room = room;
    if (this.resizeEnlarged()) this.enlarge(0, this.source.height);
  }

  private store({ top, pixelWidth, pixels }: Band): void {
    const rows = this.pixels.subarray(top * this.source.width);
    if (pixelWidth === 1) return rows.set(pixels);
    for (let index = 0; index < pixels.length; index++) {
      rows[2 * index] = pixels[index];
      rows[2 * index + 1] = pixels[index];
    }
  }

  private setFormat(format: ScreenFormat): void {
    const { width, height, palette } = format;
    if (width !== this.format?.width || height !== this.format.height) {
      Object.assign(this.source, { width, height });
      this.pixels = new Uint8Array(width * height);
      this.image = new ImageData(width, height);
      this.resizeEnlarged();
    }
    this.format = format;
    const bytes = new Uint8Array(this.colours.buffer).fill(OPAQUE);
    for (let colour = 0; colour * 3 < palette.length; colour++)
      bytes.set(palette.subarray(colour * 3, colour * 3 + 3), colour * 4);
  }

  /** Returns whether the size has changed, which clears a canvas. */
  private resizeEnlarged(): boolean {
    const { enlarged, source, room } = this;
    const width = source.width * Math.max(1, Math.round(room.width / source.width));
    const height = source.height * Math.max(1, Math.round(room.height / source.height));
    if (enlarged.width === width && enlarged.height === height) return false;
    Object.assign(enlarged, { width, height });
    return true;
  }

  private paint(top: number, rows: number): void {
    const { pixels, colours, image } = this;
    const shown = new Uint32Array(image.data.buffer);
    const end = (top + rows) * image.width;
    for (let index = top * image.width; index < end; index++) shown[index] = colours[pixels[index]];
    contextOf(this.source).putImageData(image, 0, 0, 0, top, image.width, rows);
    if (!this.isInMotion) this.enlarge(top, rows);
    if (this.rowsInPeriod === 0 && !this.isInMotion) this.startPeriod();
    this.rowsInPeriod += rows;
  }

  private startPeriod(): void {
    setTimeout(() => this.endPeriod(), MOTION.periodMilliseconds);
  }

  private endPeriod(): void {
    const wasInMotion = this.isInMotion;
    this.isInMotion = this.rowsInPeriod > MOTION.rows;
    this.rowsInPeriod = 0;
    if (this.isInMotion) this.startPeriod();
    if (this.isInMotion === wasInMotion) return;
    if (wasInMotion) this.enlarge(0, this.source.height);
    this.element.replaceChildren(this.isInMotion ? this.source : this.enlarged);
  }

  private enlarge(top: number, rows: number): void {
    const { enlarged, source } = this;
    const scale = enlarged.height / source.height;
    const context = contextOf(enlarged);
    context.imageSmoothingEnabled = false;
    context.drawImage(source, 0, top, source.width, rows, 0, top * scale, enlarged.width, rows * scale);
  }
}
