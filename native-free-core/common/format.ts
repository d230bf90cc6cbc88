// Small functions that turn numbers and names into text for messages and listings.

/** Returns upper-case hexadecimal digits, without a prefix. */
export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

/** Lower-case hexadecimal digits, as Microware's tools print them. */
export function lowerHex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, '0');
}

export function hexBytes(bytes: ArrayLike<number>, separator = ''): string {
  return Array.from(bytes, (byte) => hex(byte, 2)).join(separator);
}

export function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}

/** `count(2, 'file')` is "2 files". */
export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString('en-US')} ${amount === 1 ? one : many}`;
}

/** Gives a size in the largest unit that it fills: `byteSize(1536)` is "1.5 KiB". */
export function byteSize(bytes: number): string {
  const units = ['KiB', 'MiB', 'GiB'];
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), units.length);
  if (power === 0) return count(bytes, 'byte');
  const amount = Number((bytes / 1024 ** power).toFixed(1));
  return `${amount} ${units[power - 1]}`;
}

/**
 * Replaces each control code but the tab. Text from a disk or a source must not be able to command the user's terminal.
 */
export function printable(text: string): string {
  return text.replace(/[^\t\P{Cc}]/gu, '?');
}

/** Lays names out in rows, as a directory listing does. Each name starts at a multiple of 16 columns. */
export function inColumns(names: readonly string[], width = 80): string[] {
  const STOP = 16;
  const lines = [''];
  for (const name of names) {
    if (lines[lines.length - 1].length + name.length >= width) lines.push('');
    const stops = Math.floor(name.length / STOP) + 1;
    lines[lines.length - 1] += name.padEnd(stops * STOP);
  }
  return lines.map((line) => line.trimEnd()).filter((line) => line !== '');
}
