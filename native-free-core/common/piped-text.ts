// Text that arrives through a pipe, a piece at a time, as people really save it. It comes out with LF line ends, with
// no byte-order mark, and in UTF-8 if it was in UTF-16. Any other bytes pass unchanged.
//
// The result does not depend on where the pieces are cut. A writer that waits for an answer is not kept waiting either:
// a CR ends its line at once, and the encoding is settled by the end of the first line at the latest.
import { concatBytes } from './bytes';
import { CR, LF } from './text';

/** `8-bit` covers UTF-8 too, since neither is decoded. */
type PipeEncoding = '8-bit' | 'utf-16le' | 'utf-16be';

interface Detection {
  encoding: PipeEncoding;
  markLength: number;
}

const BYTE_ORDER_MARKS: readonly { encoding: PipeEncoding; mark: number[] }[] = [
  { encoding: '8-bit', mark: [0xef, 0xbb, 0xbf] },
  { encoding: 'utf-16le', mark: [0xff, 0xfe] },
  { encoding: 'utf-16be', mark: [0xfe, 0xff] },
];
const EIGHT_BIT: Detection = { encoding: '8-bit', markLength: 0 };
const MAX_SAMPLE_BYTES = 64;
const NOTHING: Uint8Array = new Uint8Array(0);

const isAsciiText = (byte: number): boolean => /[ -~\t\n\f\r\x1b]/.test(String.fromCharCode(byte));
const isLatinText = (byte: number): boolean => isAsciiText(byte) || byte >= 0xa0;
const startsSurrogatePair = (highByte: number): boolean => highByte >= 0xd8 && highByte <= 0xdb;

export class PipedText {
  private encoding: PipeEncoding | undefined;
  /** The start of the text until its encoding is known; after that, the bytes of an unfinished UTF-16 character. */
  private held = NOTHING;
  /** An ASCII first byte means the same in any encoding that it allows, so it is passed on before that is known. */
  private hasPassedFirstByte = false;
  private followsCr = false;

  /** Returns as much of the text as these bytes complete. */
  push(bytes: Uint8Array): Uint8Array {
    this.held = concatBytes([this.held, bytes]);
    return this.withLineFeeds(this.decode(false));
  }

  /** Returns whatever was still held back. */
  end(): Uint8Array {
    return this.withLineFeeds(this.decode(true));
  }

  private decode(ended: boolean): Uint8Array {
    if (this.encoding !== undefined) return this.take(this.encoding, ended);
    const detection = detect(this.held, ended);
    if (detection) {
      this.encoding = detection.encoding;
      this.held = this.held.subarray(detection.markLength);
      return this.take(detection.encoding, ended).subarray(this.hasPassedFirstByte ? 1 : 0);
    }
    if (this.hasPassedFirstByte || this.held.length === 0 || !isAsciiText(this.held[0])) return NOTHING;
    this.hasPassedFirstByte = true;
    return this.held.subarray(0, 1);
  }

  private take(encoding: PipeEncoding, ended: boolean): Uint8Array {
    const length = ended ? this.held.length : wholeCharactersLength(this.held, encoding);
    const whole = this.held.subarray(0, length);
    this.held = this.held.slice(length);
    if (encoding === '8-bit') return whole;
    return new TextEncoder().encode(new TextDecoder(encoding, { ignoreBOM: true }).decode(whole));
  }

  private withLineFeeds(bytes: Uint8Array): Uint8Array {
    const text = new Uint8Array(bytes.length);
    let length = 0;
    for (const byte of bytes) {
      if (byte !== LF || !this.followsCr) text[length++] = byte === CR ? LF : byte;
      this.followsCr = byte === CR;
    }
    return text.subarray(0, length);
  }
}

function wholeCharactersLength(bytes: Uint8Array, encoding: PipeEncoding): number {
  if (encoding === '8-bit') return bytes.length;
  const length = bytes.length - (bytes.length % 2);
  const lastHighByte = bytes[encoding === 'utf-16le' ? length - 1 : length - 2];
  return startsSurrogatePair(lastHighByte) ? length - 2 : length;
}

/** The encoding of a text that starts with these bytes, or undefined if more of them are needed to tell. */
function detect(start: Uint8Array, ended: boolean): Detection | undefined {
  for (const { encoding, mark } of BYTE_ORDER_MARKS) {
    if (!start.subarray(0, mark.length).every((byte, index) => byte === mark[index])) continue;
    if (start.length >= mark.length) return { encoding, markLength: mark.length };
    return ended ? EIGHT_BIT : undefined;
  }
  const startsInAscii = isAsciiText(start[0]);
  if (startsInAscii && start.length > 1 && start[1] !== 0) return EIGHT_BIT;

  const length = sampleLength(start);
  if (start.length < length && !ended) return undefined;
  const sample = start.subarray(0, length);
  if (isMostlyLatin(sample, 'utf-16le')) return { encoding: 'utf-16le', markLength: 0 };
  if (isMostlyLatin(sample, 'utf-16be') && !startsInAscii) return { encoding: 'utf-16be', markLength: 0 };
  return EIGHT_BIT;
}

/** The sample is the first line that is not empty. After a zero byte, its end may be the first half of a character. */
function sampleLength(start: Uint8Array): number {
  const opening = start.subarray(0, MAX_SAMPLE_BYTES);
  const lineEnd = opening.findIndex((byte, index) => index > 0 && (byte === CR || byte === LF));
  if (lineEnd < 0) return MAX_SAMPLE_BYTES;
  const mayBeHalf = lineEnd % 2 === 0 && opening.subarray(0, lineEnd).includes(0);
  return lineEnd + (mayBeHalf ? 2 : 1);
}

/** Without a mark, UTF-16 shows by the zero that is the high byte of most of its characters. */
function isMostlyLatin(sample: Uint8Array, encoding: PipeEncoding): boolean {
  if (sample.length % 2 !== 0) return false;
  const view = new DataView(sample.buffer, sample.byteOffset, sample.length);
  let latin = 0;
  for (let offset = 0; offset < sample.length; offset += 2) {
    const code = view.getUint16(offset, encoding === 'utf-16le');
    if (code <= 0xff && isLatinText(code)) latin++;
  }
  const characters = sample.length / 2;
  return latin > characters / 2;
}
