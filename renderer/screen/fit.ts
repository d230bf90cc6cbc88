// Where a machine's picture goes in the room that its tab has.
import type { ScreenFormat } from '@main/host/api';
import type { Size } from './painter';

export type Place = Size & { left: number; top: number };

/** This many of the border's rows stay in sight above and below, however small the room. */
const MIN_BORDER_ROWS = 2;

/**
 * The picture is as large as fits, in its true shape. If that is too small to show each of its pixels, it grows until
 * it is not, or until only the part inside the border fits.
 */
export function fitPicture(format: Omit<ScreenFormat, 'palette'> | undefined, room: Size): Place {
  if (!format) return { left: 0, top: 0, width: 0, height: 0 };
  const { aspectRatio, active } = format;
  const widthToFit = (across: number, down: number): number =>
    Math.min((room.width * format.width) / across, (room.height * aspectRatio * format.height) / down);
  const borderRows = Math.min(active.y, format.height - active.y - active.height);
  const borderColumns = Math.min(active.x, format.width - active.x - active.width);
  const whole = widthToFit(format.width, format.height);
  const cropped = widthToFit(format.width - 2 * borderColumns, format.height - 2 * (borderRows - MIN_BORDER_ROWS));
  const width = Math.floor(Math.max(whole, Math.min(cropped, format.width)));
  const height = Math.round(width / aspectRatio);
  return { left: Math.round((room.width - width) / 2), top: Math.round((room.height - height) / 2), width, height };
}
