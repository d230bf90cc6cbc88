// Paper tape as files hold it: raw rows, the archive's decimal `.BIN`, its `.900` text with escapes, or plain text.
import { latin1Text } from '../../common/bytes';
import { extensionOf } from '../../common/source-files';
import { CR, decodeText, LF, MAX_TEXT_BYTES } from '../../common/text';
import { UserError } from '../../common/user-error';
import { characterOf, HALT, HALT_CHARACTER, inAscii, rowsOf, RUBOUT, RUNOUT, withParity } from './telecode';

const DECIMAL_EXTENSIONS = ['.bin', '.rlb'];
const RAW_EXTENSIONS = ['.tape', '.raw', '.ptp'];
/** The archive also puts comments between these marks. */
const ARCHIVE_ESCAPE = /<!([^!\n]*)!>/g;
/** Elsewhere they are ordinary characters, and to the GPM a quotation. */
const KNOWN_ESCAPE = /<! *(halt|r|25[0-5]|2[0-4]\d|[01]?\d?\d) *!>/gi;
const ROWS_ON_A_LINE = 20;
const RUNOUT_ROWS = 30;

const lineAt = (text: string, index: number): number => text.slice(0, index).split('\n').length;
const escapeIn = (file: string): RegExp => (extensionOf(file) === '.900' ? ARCHIVE_ESCAPE : KNOWN_ESCAPE);
const isUtf16 = (bytes: Uint8Array): boolean => [0xfffe, 0xfeff].includes((bytes[0] << 8) | bytes[1]);

export const isNamedRaw = (file: string): boolean => RAW_EXTENSIONS.includes(extensionOf(file));
export const isNamedDecimal = (file: string): boolean => DECIMAL_EXTENSIONS.includes(extensionOf(file));

/** By its name, or by the blank tape that it starts with, or by being good telecode and no text that a host would write. */
function isRaw(bytes: Uint8Array, file: string): boolean {
  if (isNamedRaw(file) || (bytes[0] === RUNOUT && bytes[1] === RUNOUT)) return true;
  return (
    !isUtf16(bytes) &&
    bytes.some((row, index) => row === withParity(CR) && bytes[index + 1] === LF) &&
    bytes.filter((row) => row !== withParity(row)).length * 8 < bytes.length
  );
}

/** A line of comment, or of rows. */
export const looksDecimal = (start: Uint8Array): boolean =>
  /^(\xef\xbb\xbf)?\s*(\([^)]*(\)|$)\s*|\d+(\s+|$))+$/.test(latin1Text(start.subarray(0, 512)));

function decimalRows(text: string, file: string): Uint8Array {
  const words = [...text.matchAll(/\([^)]*\)|[^\s(]+|\(/g)].filter(([word]) => !/^\(.*\)$/s.test(word));
  return Uint8Array.from(words, ({ 0: word, index }) => {
    if (!/^\d+$/.test(word) || Number(word) > RUBOUT)
      throw new UserError(
        `${file}:${lineAt(text, index)}: "${word.slice(0, 20)}" is no row of tape, which is a number up to 255`,
      );
    return Number(word);
  });
}

/** The rows that an escape stands for. Anything else between its marks is a comment. */
function escapedRows(escape: string): number[] {
  const word = escape.trim().toLowerCase();
  return word === 'halt'
    ? [HALT]
    : word === 'r'
      ? new Array<number>(RUNOUT_ROWS).fill(RUNOUT)
      : /^\d+$/.test(word)
        ? [Number(word) & RUBOUT]
        : [];
}

function punched(text: string, file: string): Uint8Array {
  const rows: number[] = [];
  const piece = new RegExp(`${escapeIn(file).source}|[^]`, 'giu');
  for (const { 0: character, 1: escape, index } of inAscii(text).matchAll(piece)) {
    if (escape === undefined && character > '\x7f')
      throw new UserError(`${file}:${lineAt(text, index)}: 900 telecode has no "${character}"`);
    rows.push(...(escape === undefined ? rowsOf(character.charCodeAt(0)) : escapedRows(escape)));
  }
  return Uint8Array.from(
    rows.findLast((row) => row === HALT || (characterOf(row) !== undefined && row !== LF)) === HALT
      ? rows
      : rows.concat(HALT),
  );
}

/** Text is punched with its parity, and gets a halt code at its end if it has none. */
export function readTape(bytes: Uint8Array, file: string): Uint8Array {
  if (bytes.length > MAX_TEXT_BYTES) throw new UserError(`${file} is too long for a tape: the limit is 16 MiB`);
  if (isRaw(bytes, file) || (isNamedDecimal(file) && !isUtf16(bytes) && bytes.includes(RUNOUT))) return bytes;
  const { text } = decodeText(bytes, file);
  return isNamedDecimal(file) ? decimalRows(text, file) : punched(text, file);
}

/** A source as text, from any of those forms. A halt code stays in it, and each line keeps its number. */
export function readTapeText(bytes: Uint8Array, file: string): string {
  const textOf = (rows: Iterable<number>): string =>
    Array.from(rows, (row) =>
      row === HALT ? HALT_CHARACTER : String.fromCharCode(...[characterOf(row) ?? []].flat()),
    ).join('');
  if (!isRaw(bytes, file))
    return decodeText(bytes, file).text.replace(escapeIn(file), (_, escape: string) => textOf(escapedRows(escape)));
  const rows = readTape(bytes, file);
  const bad = rows.findIndex((row) => row !== withParity(row));
  if (bad < 0) return textOf(rows);
  const before = textOf(rows.subarray(0, bad));
  throw new UserError(
    `${file}:${lineAt(before, before.length)}: parity error: row ${bad + 1} of the tape, ${rows[bad]}, has an odd number of holes`,
  );
}

/** In the form that the file's name asks for. */
export function tapeFile(rows: Uint8Array, file: string): Uint8Array {
  return isNamedDecimal(file) ? new TextEncoder().encode(`${decimalLines(rows).join('\n')}\n`) : rows;
}

export function decimalLines(rows: Uint8Array): string[] {
  return Array.from({ length: Math.ceil(rows.length / ROWS_ON_A_LINE) }, (_, line) =>
    Array.from(rows.subarray(line * ROWS_ON_A_LINE, (line + 1) * ROWS_ON_A_LINE), (row) =>
      String(row).padStart(4),
    ).join(''),
  );
}
