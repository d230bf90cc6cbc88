// Paper tape as files hold it. A tape is a sequence of eight-bit rows, and a file has one of three forms, the last two
// of which come from Andrew Herbert's archive of Elliott 900 software:
//
//   raw       .tape .raw .ptp    a byte for each row
//   decimal   .bin .rlb          a number for each row, as text, with (comments):   0 0 76 0 63 115 (loader)
//   text      .900, any other    characters without their parity, and escapes for other rows: <! Halt !> is a
//                                halt code, <! R !> a length of blank tape, and <! 123 !> that row
import { latin1Text } from '../../common/bytes';
import { extensionOf } from '../../common/source-files';
import { CR, decodeText, LF, MAX_TEXT_BYTES } from '../../common/text';
import { UserError } from '../../common/user-error';
import { characterOf, HALT, HALT_CHARACTER, inAscii, rowsOf, RUBOUT, RUNOUT, withParity } from './telecode';

const DECIMAL_EXTENSIONS = ['.bin', '.rlb'];
const RAW_EXTENSIONS = ['.tape', '.raw', '.ptp'];
/** In a .900 file, whatever stands between the marks is an escape, and an unknown one is a comment. */
const ARCHIVE_ESCAPE = /<!([^!\n]*)!>/g;
/** In other files only the known escapes count, because to the GPM macro processor `<!...!>` is a quotation. */
const KNOWN_ESCAPE = /<! *(halt|r|25[0-5]|2[0-4]\d|[01]?\d?\d) *!>/gi;
const ROWS_ON_A_LINE = 20;
/** The length of blank tape that `<! R !>` stands for. */
const RUNOUT_ROWS = 30;
/** A file is still taken for telecode if fewer than one row in this many has the wrong parity. */
const ROWS_PER_PARITY_ERROR = 8;
const SNIFFED_BYTES = 512;

const lineAt = (text: string, index: number): number => text.slice(0, index).split('\n').length;
const escapeIn = (file: string): RegExp => (extensionOf(file) === '.900' ? ARCHIVE_ESCAPE : KNOWN_ESCAPE);
const isUtf16 = (bytes: Uint8Array): boolean => [0xfffe, 0xfeff].includes((bytes[0] << 8) | bytes[1]);

export const isNamedRaw = (file: string): boolean => RAW_EXTENSIONS.includes(extensionOf(file));
export const isNamedDecimal = (file: string): boolean => DECIMAL_EXTENSIONS.includes(extensionOf(file));

/** A raw tape is known by its name, by starting with blank tape, or by being in telecode, with CR's parity hole. */
function isRaw(bytes: Uint8Array, file: string): boolean {
  if (isNamedRaw(file)) return true;
  if (bytes[0] === RUNOUT && bytes[1] === RUNOUT) return true;
  if (isUtf16(bytes)) return false;
  const hasTelecodeLineEnd = bytes.some((row, index) => row === withParity(CR) && bytes[index + 1] === LF);
  if (!hasTelecodeLineEnd) return false;
  const parityErrors = bytes.filter((row) => row !== withParity(row)).length;
  return parityErrors * ROWS_PER_PARITY_ERROR < bytes.length;
}

/** Whether a file starts with nothing but numbers and comments, after a byte order mark if it has one. */
export const looksDecimal = (start: Uint8Array): boolean =>
  /^(\xef\xbb\xbf)?\s*(\([^)]*(\)|$)\s*|\d+(\s+|$))+$/.test(latin1Text(start.subarray(0, SNIFFED_BYTES)));

function decimalRows(text: string, file: string): Uint8Array {
  const rows: number[] = [];
  // Each match is a whole comment, a word, or the bracket of a comment that is never closed.
  for (const { 0: word, index } of text.matchAll(/\([^)]*\)|[^\s(]+|\(/g)) {
    const isComment = word.startsWith('(') && word.endsWith(')');
    if (isComment) continue;
    if (!/^\d+$/.test(word) || Number(word) > RUBOUT)
      throw new UserError(
        `${file}:${lineAt(text, index)}: "${word.slice(0, 20)}" is no row of tape, which is a number up to 255`,
      );
    rows.push(Number(word));
  }
  return Uint8Array.from(rows);
}

/** Gives the rows for the text between an escape's marks. A comment has none. */
function escapedRows(escape: string): number[] {
  const word = escape.trim().toLowerCase();
  if (word === 'halt') return [HALT];
  if (word === 'r') return new Array<number>(RUNOUT_ROWS).fill(RUNOUT);
  if (/^\d+$/.test(word)) return [Number(word) & RUBOUT];
  return [];
}

/** Line ends and blank tape may follow the halt code. */
function endsWithHalt(rows: readonly number[]): boolean {
  const last = rows.findLast((row) => row === HALT || (characterOf(row) !== undefined && row !== LF));
  return last === HALT;
}

function textRows(text: string, file: string): Uint8Array {
  const rows: number[] = [];
  const escapeOrCharacter = new RegExp(`${escapeIn(file).source}|[^]`, 'giu');
  for (const { 0: character, 1: escape, index } of inAscii(text).matchAll(escapeOrCharacter)) {
    if (escape !== undefined) rows.push(...escapedRows(escape));
    else if (character <= '\x7f') rows.push(...rowsOf(character.charCodeAt(0)));
    else throw new UserError(`${file}:${lineAt(text, index)}: 900 telecode has no "${character}"`);
  }
  if (!endsWithHalt(rows)) rows.push(HALT);
  return Uint8Array.from(rows);
}

/** Reads a file of any form as rows. Text is given its parity, and a halt code at its end if it has none. */
export function readTape(bytes: Uint8Array, file: string): Uint8Array {
  if (bytes.length > MAX_TEXT_BYTES) throw new UserError(`${file} is too long for a tape: the limit is 16 MiB`);
  if (isRaw(bytes, file)) return bytes;
  if (!isNamedDecimal(file)) return textRows(decodeText(bytes, file).text, file);
  // Raw tapes are often called .bin too, and text has no zero bytes.
  const isBinary = !isUtf16(bytes) && bytes.includes(RUNOUT);
  return isBinary ? bytes : decimalRows(decodeText(bytes, file).text, file);
}

function textOf(rows: Iterable<number>): string {
  const characters = Array.from(rows, (row) => {
    if (row === HALT) return HALT_CHARACTER;
    const code = characterOf(row);
    return code === undefined ? '' : String.fromCharCode(code);
  });
  return characters.join('');
}

/** Reads a source, raw or text, as a string. A halt code stays in it, and each line keeps its number. */
export function readTapeText(bytes: Uint8Array, file: string): string {
  if (!isRaw(bytes, file)) {
    const { text } = decodeText(bytes, file);
    return text.replace(escapeIn(file), (_, escape: string) => textOf(escapedRows(escape)));
  }
  const rows = readTape(bytes, file);
  const bad = rows.findIndex((row) => row !== withParity(row));
  if (bad < 0) return textOf(rows);
  const before = textOf(rows.subarray(0, bad));
  throw new UserError(
    `${file}:${lineAt(before, before.length)}: parity error: row ${bad + 1} of the tape, ${rows[bad]}, has an odd number of holes`,
  );
}

/** Turns a column of a line that `readTapeText` gave into one of that line as it is `written`, with its escapes. */
export function columnInFile(written: string, column: number, file: string): number {
  let result = column;
  for (const { 0: whole, 1: escape, index } of written.matchAll(escapeIn(file))) {
    const { length } = textOf(escapedRows(escape));
    if (index + length < result) result += whole.length - length;
  }
  return result;
}

/** Gives the bytes of a file that holds the rows: in decimal if the file's name asks for that, and otherwise raw. */
export function tapeFile(rows: Uint8Array, file: string): Uint8Array {
  return isNamedDecimal(file) ? new TextEncoder().encode(`${decimalLines(rows).join('\n')}\n`) : rows;
}

export function decimalLines(rows: Uint8Array): string[] {
  const lines: string[] = [];
  for (let start = 0; start < rows.length; start += ROWS_ON_A_LINE) {
    const numbers = Array.from(rows.subarray(start, start + ROWS_ON_A_LINE), (row) => String(row).padStart(4));
    lines.push(numbers.join(''));
  }
  return lines;
}
