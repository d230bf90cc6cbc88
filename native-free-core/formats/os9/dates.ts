// OS-9 keeps local time as bytes: year - 1900, month, day, hour, minute, second. Most records keep only the first few.
import { twoDigits } from '../../common/format';

const BASE_YEAR = 1900;
/** Software that knew two digits only wrote 20 for 2020. */
const FIRST_YEAR_OF_LAST_CENTURY = 70;

export function dateBytes(date: Date, length: number): number[] {
  const year = Math.min(Math.max(date.getFullYear() - BASE_YEAR, 0), 255);
  return [year, date.getMonth() + 1, date.getDate(), date.getHours(), date.getMinutes(), date.getSeconds()].slice(
    0,
    length,
  );
}

function fullYear(year: number): number {
  return BASE_YEAR + year + (year < FIRST_YEAR_OF_LAST_CENTURY ? 100 : 0);
}

/** Undefined for an impossible date, which real disks do hold. */
export function dateFrom(bytes: ArrayLike<number>): Date | undefined {
  const [year, month, day, hour = 0, minute = 0, second = 0] = Array.from(bytes);
  const date = new Date(fullYear(year), month - 1, day, hour, minute, second);
  return date.getMonth() === month - 1 && date.getDate() === day && minute < 60 ? date : undefined;
}

/** `1986-05-01 13:45`, with the time only if the bytes have one; empty for an impossible date. */
export function formatDate(bytes: ArrayLike<number>): string {
  if (!dateFrom(bytes)) return '';
  const [year, month, day, ...time] = Array.from(bytes);
  return `${fullYear(year)}-${twoDigits(month)}-${twoDigits(day)} ${time.map(twoDigits).join(':')}`.trim();
}

/** The inverse of `formatDate`, for five bytes; a missing time is midnight. */
export function parseDate(text: string): number[] | undefined {
  const parts = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T](\d\d?):(\d\d))?$/.exec(text.trim());
  if (!parts) return undefined;
  const [year, ...rest] = parts.slice(1).map((part: string | undefined) => Number(part ?? 0));
  const bytes = [year - BASE_YEAR, ...rest];
  return bytes[0] >= FIRST_YEAR_OF_LAST_CENTURY && bytes[0] <= 255 && dateFrom(bytes) ? bytes : undefined;
}
