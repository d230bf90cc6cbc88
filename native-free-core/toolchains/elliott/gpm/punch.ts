import { byteSize } from '../../../common/format';
import { LF } from '../../../common/text';
import { Fault } from './calls';

export const MAX_OUTPUT_CHARACTERS = 64 * 1024 * 1024;

/** The GPM's output, with the place in the source that each line of it comes from. */
export class Punch {
  /** For each line, the offset in the source of its first character that is not blank, or else of its end. */
  readonly origins: number[] = [];
  private codes = new Uint16Array(4096);
  private length = 0;
  /** Every bit that some character has had. */
  private bits = 0;
  private hasOrigin = false;

  put(code: number, offset: number): void {
    if (this.length === this.codes.length) this.grow();
    this.codes[this.length++] = code;
    this.bits |= code;
    if (!this.hasOrigin && (code > 0x20 || code === LF)) {
      this.origins.push(offset);
      this.hasOrigin = true;
    }
    if (code === LF) this.hasOrigin = false;
  }

  get text(): string {
    const codes = this.codes.subarray(0, this.length);
    // The decoder for UTF-16 is slow to start.
    return this.bits < 0x80
      ? new TextDecoder().decode(new Uint8Array(codes))
      : new TextDecoder('utf-16le', { ignoreBOM: true }).decode(codes);
  }

  private grow(): void {
    if (this.length >= MAX_OUTPUT_CHARACTERS)
      throw new Fault('PUNCH EXHAUSTED', `the output is limited to ${byteSize(MAX_OUTPUT_CHARACTERS)}`);
    const larger = new Uint16Array(4 * this.length);
    larger.set(this.codes);
    this.codes = larger;
  }
}
