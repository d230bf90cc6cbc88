// Text files as people really save them. Every tool reads its sources through here.
import { concatBytes, latin1Bytes, latin1Text } from './bytes';
import { byteSize } from './format';
import { UserError } from './user-error';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
export type LineEnd = '\n' | '\r' | '\r\n';

/** How a file was stored, so that it can be saved the same way. */
export interface TextStyle {
  encoding: Encoding;
  byteOrderMark: boolean;
  lineEnd: LineEnd;
}

export interface DecodedText {
  /** Lines end in LF, whatever they did in the file. */
  text: string;
  style: TextStyle;
}

export const MAX_TEXT_BYTES = 16 * 1024 * 1024;
export const CR = 0x0d;
export const LF = 0x0a;

const BYTE_ORDER_MARK = '\ufeff';
const WINDOWS_1252_FROM_80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SAMPLE_LENGTH = 4096;

/** The byte that stands for a character in an 8-bit file or a guest's memory. */
export function characterByte(character: string): number | undefined {
  const code = character.charCodeAt(0);
  if (code < 0x100) return code;
  const index = WINDOWS_1252_FROM_80.indexOf(character);
  return index < 0 ? undefined : 0x80 + index;
}

export function decodeText(bytes: Uint8Array, file: string): DecodedText {
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new UserError(`${file} is too large for a text file: the limit is ${byteSize(MAX_TEXT_BYTES)}`);
  }
  const { encoding, byteOrderMark, body } = storedCharacters(bytes);
  if (looksBinary(body) || (body === '' && bytes.length > SAMPLE_LENGTH))
    throw new UserError(`${file} is a binary file, not text`);
  const lineEnd = (/\r\n?|\n/.exec(body)?.[0] ?? '\n') as LineEnd;
  return { text: body.replace(/\r\n?/g, '\n'), style: { encoding, byteOrderMark, lineEnd } };
}

export function encodeText(text: string, style: TextStyle, file: string): Uint8Array {
  return encodeCharacters(text.replace(/\r\n?|\n/g, style.lineEnd), style, file);
}

/** Line ends are left as they are. */
export function encodeCharacters(body: string, style: TextStyle, file: string): Uint8Array {
  const characters = (style.byteOrderMark ? BYTE_ORDER_MARK : '') + body;
  if (style.encoding === 'utf-8') return new TextEncoder().encode(characters);
  if (style.encoding === 'windows-1252') {
    return latin1Bytes(
      characters.replace(/[\u{100}-\u{10ffff}]/gu, (character) => {
        const byte = characterByte(character);
        if (byte === undefined) throw new UserError(`${file} is an 8-bit file and cannot hold "${character}"`);
        return String.fromCharCode(byte);
      }),
    );
  }
  const view = new DataView(new ArrayBuffer(2 * characters.length));
  for (let index = 0; index < characters.length; index++) {
    view.setUint16(2 * index, characters.charCodeAt(index), style.encoding === 'utf-16le');
  }
  return new Uint8Array(view.buffer);
}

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

/** The text with its line ends as stored, and the padding after it. */
export function storedCharacters(bytes: Uint8Array): Omit<TextStyle, 'lineEnd'> & { body: string; padding: string } {
  const { encoding, characters } = decodeCharacters(bytes);
  const byteOrderMark = characters.startsWith(BYTE_ORDER_MARK);
  const whole = characters.slice(byteOrderMark ? 1 : 0);
  const body = withoutPadding(whole);
  return { encoding, byteOrderMark, body, padding: whole.slice(body.length) };
}

function decodeCharacters(bytes: Uint8Array): { encoding: Encoding; characters: string } {
  const encoding = utf16Flavour(bytes) ?? 'utf-8';
  try {
    return { encoding, characters: new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes) };
  } catch {
    const characters = latin1Text(bytes).replace(
      /[\x80-\x9f]/g,
      (control) => WINDOWS_1252_FROM_80[control.charCodeAt(0) - 0x80],
    );
    return { encoding: 'windows-1252', characters };
  }
}

/** UTF-16 shows by its mark or, without one, by a zero in nearly every second byte. */
function utf16Flavour(bytes: Uint8Array): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  const most = 0.4 * sample.length;
  if (zeros[1] > most && zeros[0] === 0) return 'utf-16le';
  return zeros[0] > most && zeros[1] === 0 ? 'utf-16be' : undefined;
}

/** Old transfer programs fill the last block with Ctrl-Z or zeros. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && (text[end - 1] === '\x1a' || text[end - 1] === '\0')) end--;
  return text.slice(0, end);
}

function looksBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const controls = sample.match(/[^\t\n\r\f\P{Cc}]/gu)?.length ?? 0;
  return text.includes('\0') || controls > 2 + sample.length / 16;
}
