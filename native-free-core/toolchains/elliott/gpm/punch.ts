// The output of the GPM macro processor, which the original sends to a paper tape punch. Beside the text it notes where
// in the source each line comes from, so that an assembler's errors in generated text can point to what the user wrote.
import { byteSize } from '../../../common/format';
import { LF } from '../../../common/text';
import { Fault } from './calls';

export const MAX_OUTPUT_CHARACTERS = 64 * 1024 * 1024;
const INITIAL_CAPACITY = 4096;
const GROWTH_FACTOR = 4;
const SPACE = 0x20;
const LAST_ASCII = 0x7f;

export class Punch {
  /** For each line, the offset in the source of its first character that is not blank, or else of its end. */
  readonly origins: number[] = [];
  private codes = new Uint16Array(INITIAL_CAPACITY);
  private length = 0;
  /** All the characters ORed together, which tells whether the text is plain ASCII. */
  private bits = 0;
  /** Whether the current line is in `origins` yet. */
  private hasOrigin = false;

  /** Adds a character, which comes from that offset in the source. */
  put(code: number, offset: number): void {
    if (this.length === this.codes.length) this.grow();
    this.codes[this.length++] = code;
    this.bits |= code;
    if (!this.hasOrigin && (code > SPACE || code === LF)) {
      this.origins.push(offset);
      this.hasOrigin = true;
    }
    if (code === LF) this.hasOrigin = false;
  }

  get text(): string {
    const codes = this.codes.subarray(0, this.length);
    // The decoder for UTF-16 is slow to start, so ASCII goes through the one for UTF-8.
    if (this.bits <= LAST_ASCII) return new TextDecoder().decode(new Uint8Array(codes));
    return new TextDecoder('utf-16le', { ignoreBOM: true }).decode(codes);
  }

  private grow(): void {
    if (this.length >= MAX_OUTPUT_CHARACTERS)
      throw new Fault('PUNCH EXHAUSTED', `the output is limited to ${byteSize(MAX_OUTPUT_CHARACTERS)}`);
    const larger = new Uint16Array(GROWTH_FACTOR * this.length);
    larger.set(this.codes);
    this.codes = larger;
  }
}
