// Dates as OS-9 stores them: in local time, with one byte for each part. Most records keep only the first few bytes.
//
//   0 year - 1900   1 month (1-12)   2 day   3 hour   4 minute   5 second
import { twoDigits } from '../../common/format';

export const FULL_DATE_SIZE = 6;

const BASE_YEAR = 1900;
const MAX_YEAR_BYTE = 255;
/** Software that knew only two digits wrote 20 for 2020, so a year byte below this one counts from 2000. */
const MIN_YEAR_BYTE_OF_1900S = 70;

/** The first `length` bytes of a date. A year that a byte cannot hold becomes the nearest that it can. */
export function dateBytes(date: Date, length: number): number[] {
  const year = Math.min(Math.max(date.getFullYear() - BASE_YEAR, 0), MAX_YEAR_BYTE);
  const bytes = [year, date.getMonth() + 1, date.getDate(), date.getHours(), date.getMinutes(), date.getSeconds()];
  return bytes.slice(0, length);
}

function fullYear(yearByte: number): number {
  const year = BASE_YEAR + yearByte;
  return yearByte < MIN_YEAR_BYTE_OF_1900S ? year + 100 : year;
}

/** Reads a date of three bytes or more. Returns undefined for an impossible date, which real disks do hold. */
export function dateFrom(bytes: ArrayLike<number>): Date | undefined {
  const [year, month, day, hour = 0, minute = 0, second = 0] = Array.from(bytes);
  const date = new Date(fullYear(year), month - 1, day, hour, minute, second);
  // A Date carries a part that is too large over into the next, so that February 30 becomes a day in March.
  const isPossible = date.getMonth() === month - 1 && date.getDate() === day && minute < 60;
  return isPossible ? date : undefined;
}

/** Gives `1986-05-01 13:45`, with the time only if the bytes have one. An impossible date gives an empty string. */
export function formatDate(bytes: ArrayLike<number>): string {
  if (!dateFrom(bytes)) return '';
  const [year, month, day, ...time] = Array.from(bytes);
  return `${fullYear(year)}-${twoDigits(month)}-${twoDigits(day)} ${time.map(twoDigits).join(':')}`.trim();
}

/** Turns what `formatDate` gives back into five bytes, with midnight for a missing time. Bad text gives undefined. */
export function parseDate(text: string): number[] | undefined {
  const parts = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T](\d\d?):(\d\d))?$/.exec(text.trim());
  if (!parts) return undefined;
  const [year, ...rest] = parts.slice(1).map((part: string | undefined) => Number(part ?? 0));
  const yearByte = year - BASE_YEAR;
  if (yearByte < MIN_YEAR_BYTE_OF_1900S || yearByte > MAX_YEAR_BYTE) return undefined;
  const bytes = [yearByte, ...rest];
  return dateFrom(bytes) ? bytes : undefined;
}
