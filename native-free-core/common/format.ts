/** Upper-case hexadecimal digits, without a prefix. */
export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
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

export function byteSize(bytes: number): string {
  const units = ['KiB', 'MiB', 'GiB'];
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), units.length);
  return power === 0 ? count(bytes, 'byte') : `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power - 1]}`;
}

/** Text from a disk or a source may hold control codes, which must not reach the user's terminal. */
export function printable(text: string): string {
  return text.replace(/[^\t\P{Cc}]/gu, '?');
}

/** Names in rows, on tab stops. */
export function inColumns(names: readonly string[], width = 80): string[] {
  const STOP = 16;
  const lines = [''];
  for (const name of names) {
    if (lines[lines.length - 1].length + name.length >= width) lines.push('');
    lines[lines.length - 1] += name.padEnd((Math.floor(name.length / STOP) + 1) * STOP);
  }
  return lines.map((line) => line.trimEnd()).filter((line) => line !== '');
}
