// Text files as people really save them. Every tool reads its sources through here.
//
// Outside UTF-16, each unbroken run of bytes beyond ASCII is read on its own: as UTF-8 if the whole run is well formed,
// and otherwise as Windows-1252. So what a string means never depends on a byte elsewhere in the file.
import { concatBytes, latin1Bytes, latin1Text } from './bytes';
import { byteSize } from './format';
import { UserError } from './user-error';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
export type LineEnd = '\n' | '\r' | '\r\n';

/** An unbroken run of characters beyond ASCII, and how the file held it. */
export interface StoredRun {
  text: string;
  encoding: Encoding;
}

/** How a file was stored, so that it can be saved the same way. */
export interface TextStyle {
  encoding: Encoding;
  byteOrderMark: boolean;
  lineEnd: LineEnd;
  /** In a file that mixes UTF-8 with 8-bit characters, every run in order. `encoding` is then the commoner one. */
  mixedRuns?: readonly StoredRun[];
}

type CharacterStyle = Omit<TextStyle, 'lineEnd'>;

export interface DecodedText {
  /** Lines end in LF, whatever they did in the file. */
  text: string;
  style: TextStyle;
}

export const MAX_TEXT_BYTES = 16 * 1024 * 1024;
export const CR = 0x0d;
export const LF = 0x0a;

const RUN_BEYOND_ASCII = /[\x80-\uffff]+/g;
const UTF8_START = /^[\xc2-\xf4][\x80-\xbf]/;
const CTRL_Z = '\x1a';
const BYTE_ORDER_MARK = '\ufeff';
const UTF8_BYTE_ORDER_MARK = '\xef\xbb\xbf';
const WINDOWS_1252_FROM_80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SAMPLE_LENGTH = 4096;

/** Returns the byte that stands for a character in an 8-bit file or a guest's memory, if Windows-1252 has one. */
export function characterByte(character: string): number | undefined {
  const code = character.charCodeAt(0);
  if (code < 0x100) return code;
  const index = WINDOWS_1252_FROM_80.indexOf(character);
  return index < 0 ? undefined : 0x80 + index;
}

/**
 * Finds out the encoding and the line ends. Throws a UserError, which names `file`, if the bytes are no text or too
 * many.
 */
export function decodeText(bytes: Uint8Array, file: string): DecodedText {
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new UserError(`${file} is too large for a text file: the limit is ${byteSize(MAX_TEXT_BYTES)}`);
  }
  const { body, style } = storedCharacters(bytes);
  if (looksBinary(body) || (body === '' && bytes.length > SAMPLE_LENGTH))
    throw new UserError(`${file} is a binary file, not text`);
  const lineEnd = (/\r\n?|\n/.exec(body)?.[0] ?? '\n') as LineEnd;
  return { text: body.replace(/\r\n?/g, '\n'), style: { ...style, lineEnd } };
}

export function encodeText(text: string, style: TextStyle, file: string): Uint8Array {
  return encodeCharacters(text.replace(/\r\n?|\n/g, style.lineEnd), style, file);
}

/** Encodes text as `encodeText` does, but leaves its line ends as they are. */
export function encodeCharacters(body: string, style: TextStyle, file: string): Uint8Array {
  if (style.encoding === 'utf-8' || style.encoding === 'windows-1252') return encodeRuns(body, style, file);
  const characters = (style.byteOrderMark ? BYTE_ORDER_MARK : '') + body;
  const view = new DataView(new ArrayBuffer(2 * characters.length));
  for (let index = 0; index < characters.length; index++) {
    view.setUint16(2 * index, characters.charCodeAt(index), style.encoding === 'utf-16le');
  }
  return new Uint8Array(view.buffer);
}

export function runsBeyondAscii(text: string): string[] {
  return text.match(RUN_BEYOND_ASCII) ?? [];
}

/**
 * Returns a function that hands out the encodings of `runs` again. Its first call for "é" gives the encoding of the
 * first run that was "é", its second call that of the second, and so on. When there are no more, it gives `otherwise`.
 */
export function encodingsInTurn(runs: readonly StoredRun[], otherwise: Encoding): (text: string) => Encoding {
  const encodingsByText = new Map<string, Encoding[]>();
  for (const { text, encoding } of [...runs].reverse()) {
    const encodings = encodingsByText.get(text) ?? [];
    encodings.push(encoding);
    encodingsByText.set(text, encodings);
  }
  return (text) => encodingsByText.get(text)?.pop() ?? otherwise;
}

/** A line end at the end of the text starts no further line. */
export function splitLines(text: string): string[] {
  const lines = text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** Gives every line of an 8-bit or UTF-8 file the same end, and touches nothing else. */
export function convertLineEnds(bytes: Uint8Array, lineEnd: LineEnd): Uint8Array {
  const ending = latin1Bytes(lineEnd);
  const parts: Uint8Array[] = [];
  let start = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (bytes[index] !== CR && bytes[index] !== LF) continue;
    parts.push(bytes.subarray(start, index), ending);
    if (bytes[index] === CR && bytes[index + 1] === LF) index++;
    start = index + 1;
  }
  return concatBytes([...parts, bytes.subarray(start)]);
}

/** Decodes a file into its body, with the line ends as they are stored, and the padding that follows the body. */
export function storedCharacters(bytes: Uint8Array): { body: string; padding: string; style: CharacterStyle } {
  const { characters, style } = decodeCharacters(bytes);
  const end = paddingStart(characters);
  return { body: characters.slice(0, end), padding: characters.slice(end), style };
}

function decodeCharacters(bytes: Uint8Array): { characters: string; style: CharacterStyle } {
  const encoding = utf16Flavour(bytes) ?? 'utf-8';
  const whole = decodeStrictly(bytes, encoding);
  if (whole === undefined) return decodeRuns(latin1Text(bytes));
  const byteOrderMark = whole.startsWith(BYTE_ORDER_MARK);
  return { characters: byteOrderMark ? whole.slice(1) : whole, style: { encoding, byteOrderMark } };
}

function decodeStrictly(bytes: Uint8Array, encoding: Encoding): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Decodes a file that is not valid Unicode as a whole, run by run. `stored` has one character for each byte of the
 * file.
 */
function decodeRuns(stored: string): { characters: string; style: CharacterStyle } {
  const byteOrderMark = stored.startsWith(UTF8_BYTE_ORDER_MARK);
  const unmarked = stored.slice(byteOrderMark ? UTF8_BYTE_ORDER_MARK.length : 0);
  // A zero within the text marks a binary file, whose millions of runs are not worth reading.
  if (unmarked.lastIndexOf('\0', paddingStart(unmarked) - 1) >= 0)
    return { characters: fromWindows1252(stored), style: { encoding: 'windows-1252', byteOrderMark: false } };

  const runs: StoredRun[] = [];
  const characters = unmarked.replace(RUN_BEYOND_ASCII, (bytes) => {
    const run = decodeRun(bytes);
    runs.push(run);
    return run.text;
  });
  const inUtf8 = runs.filter(({ encoding }) => encoding === 'utf-8').length;
  const encoding = byteOrderMark || 2 * inUtf8 >= runs.length ? 'utf-8' : 'windows-1252';
  const isMixed = runs.some((run) => run.encoding !== encoding);
  return { characters, style: isMixed ? { encoding, byteOrderMark, mixedRuns: runs } : { encoding, byteOrderMark } };
}

function decodeRun(bytes: string): StoredRun {
  const text = UTF8_START.test(bytes) ? decodeStrictly(latin1Bytes(bytes), 'utf-8') : undefined;
  return text === undefined ? { text: fromWindows1252(bytes), encoding: 'windows-1252' } : { text, encoding: 'utf-8' };
}

function fromWindows1252(bytes: string): string {
  return bytes.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252_FROM_80[control.charCodeAt(0) - 0x80]);
}

function encodeRuns(body: string, { encoding, byteOrderMark, mixedRuns = [] }: TextStyle, file: string): Uint8Array {
  const mark = byteOrderMark ? BYTE_ORDER_MARK : '';
  if (encoding === 'utf-8' && mixedRuns.length === 0) return new TextEncoder().encode(mark + body);
  const nextEncoding = encodingsInTurn(mixedRuns, encoding);
  const stored = body.replace(RUN_BEYOND_ASCII, (text) => encodeRun({ text, encoding: nextEncoding(text) }, file));
  return latin1Bytes(toUtf8(mark) + stored);
}

function encodeRun({ text, encoding }: StoredRun, file: string): string {
  if (encoding === 'utf-8') return toUtf8(text);
  const bytes = text.replace(/[\u{100}-\u{10ffff}]/gu, (character) => {
    const byte = characterByte(character);
    if (byte === undefined) throw new UserError(`${file} is an 8-bit file and cannot hold "${character}"`);
    return String.fromCharCode(byte);
  });
  // The 8-bit form of "Ã©" would be read back as the UTF-8 for "é".
  return decodeRun(bytes).text === text ? bytes : toUtf8(text);
}

function toUtf8(text: string): string {
  return latin1Text(new TextEncoder().encode(text));
}

/** UTF-16 shows by its mark or, without one, by a zero in nearly every second byte. */
function utf16Flavour(bytes: Uint8Array): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  if (!sample.includes(0)) return undefined;
  const evenZeros = sample.filter((byte, index) => byte === 0 && index % 2 === 0).length;
  const oddZeros = sample.filter((byte, index) => byte === 0 && index % 2 === 1).length;
  const threshold = 0.4 * sample.length;
  if (oddZeros > threshold && evenZeros === 0) return 'utf-16le';
  if (evenZeros > threshold && oddZeros === 0) return 'utf-16be';
  return undefined;
}

/**
 * Finds where the text ends. Old transfer programs fill the last block with Ctrl-Z or zeros, and an editor may add a
 * line end.
 */
function paddingStart(text: string): number {
  let start = text.length;
  while (start > 0 && '\x1a\0\r\n \t'.includes(text[start - 1])) start--;
  const firstCtrlZ = text.indexOf(CTRL_Z, start);
  let end = firstCtrlZ < 0 ? text.length : firstCtrlZ;
  while (end > 0 && text[end - 1] === '\0') end--;
  return end;
}

/** A text has no zeros, and few control codes other than tabs, line ends and form feeds. */
function looksBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const controls = sample.match(/[^\t\n\r\f\P{Cc}]/gu)?.length ?? 0;
  return text.includes('\0') || controls > 2 + sample.length / 16;
}
