// Works out what has changed on a display since it was last looked at, so that only that is sent to the page.
import type { DisplayDevice } from '@core/common/devices';
import type { Picture } from '@core/common/picture';
import type { Band, ScreenFormat, ScreenUpdate } from './api';

/** Changed rows that are no further apart than this go as one band, since each band costs the page a drawing call. */
const MAX_GAP_ROWS = 4;

function formatOf({ width, height, aspectRatio, palette, active, textArea }: Picture): ScreenFormat {
  return { width, height, aspectRatio, palette, active, textArea };
}

function isSameFormat(left: Picture, right: Picture): boolean {
  if (left === right) return true;
  const shapeOf = (picture: Picture): string => JSON.stringify({ ...formatOf(picture), palette: undefined });
  return shapeOf(left) === shapeOf(right) && Buffer.compare(left.palette, right.palette) === 0;
}

/** A band is a copy, since a message to another thread takes with it all the memory that an array lies in. */
function bandOf({ width, pixels }: Picture, top: number, end: number): Band {
  const rows = pixels.subarray(top * width, end * width);
  const halved = new Uint8Array(Math.ceil(rows.length / 2));
  for (let index = 0; index < halved.length; index++) {
    const colour = rows[2 * index];
    if (colour !== rows[2 * index + 1]) return { top, pixelWidth: 1, pixels: rows.slice() };
    halved[index] = colour;
  }
  return { top, pixelWidth: 2, pixels: halved };
}

function changedBands(picture: Picture, earlier: Picture | undefined): Band[] {
  const { width, height, pixels } = picture;
  if (earlier?.width !== width || earlier.height !== height) return [bandOf(picture, 0, height)];
  if (earlier.pixels === pixels) return [];
  const all = Buffer.from(pixels.buffer, pixels.byteOffset, pixels.length);
  const runs: { top: number; end: number }[] = [];
  for (let row = 0; row < height; row++) {
    const start = row * width;
    if (all.compare(earlier.pixels, start, start + width, start, start + width) === 0) continue;
    const last = runs.at(-1);
    if (last && row - last.end <= MAX_GAP_ROWS) last.end = row + 1;
    else runs.push({ top: row, end: row + 1 });
  }
  return runs.map(({ top, end }) => bandOf(picture, top, end));
}

export class ScreenDifferences {
  private picture: Picture | undefined;
  private text: string | undefined;

  /** Returns nothing if nothing has changed. */
  of(display: Pick<DisplayDevice, 'picture' | 'text'>): ScreenUpdate | undefined {
    const earlier = this.picture;
    const picture = display.picture();
    this.picture = picture;
    const update: ScreenUpdate = { bands: changedBands(picture, earlier) };
    if (!earlier || !isSameFormat(picture, earlier)) update.format = formatOf(picture);

    // Text can change in a picture that stays the same, as when its ink is the colour of its paper.
    const rows = display.text();
    const text = rows?.join('\n');
    if (!earlier || text !== this.text) update.text = rows ?? null;
    this.text = text;
    return update.bands.length > 0 || update.format || update.text !== undefined ? update : undefined;
  }
}
