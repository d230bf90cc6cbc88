// The bytes and the two counters of the absolute assembler.
import { ByteWriter } from '../../../../common/bytes';
import { CRC_SIZE, writeCrc } from '../../../../formats/os9/module';
import type { SourceLine } from '../source-line';

/** `os9`: modules. `raw`: an image of memory. `decb`: a Disk BASIC binary, in blocks with load addresses. */
export const OUTPUT_FORMATS = ['os9', 'raw', 'decb'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;
const DECB = { block: 0x00, end: 0xff };

export class Output {
  readonly bytes = new ByteWriter();
  /** `*` and `.`. Outside a module, whatever moves one moves the other. */
  code = 0;
  data = 0;
  /** The open module. */
  module: { start: number; line: SourceLine } | undefined;
  entry = 0;
  private readonly blocks: { address: number; start: number }[] = [];
  private expected = -1;
  /** Reserved bytes that a raw image is to hold as zeros, before the next byte or at its end. */
  private gap = 0;

  constructor(readonly format: OutputFormat) {}

  emit(byte: number, count = 1): void {
    if (this.gap > 0) this.fillGap();
    if (this.code !== this.expected) this.blocks.push({ address: this.code, start: this.bytes.length });
    if (count === 1) this.bytes.byte(byte);
    else this.bytes.fill(byte, count);
    this.expected = this.code += count;
    if (!this.module) this.data += count;
  }

  /** How long the output is, with the reserved bytes at its end. */
  get length(): number {
    return this.bytes.length + this.gap;
  }

  reserve(count: number): void {
    this.data += count;
    if (this.module) return;
    this.code += count;
    if (this.format === 'raw') this.gap += Math.max(0, count);
  }

  origin(address: number): void {
    this.data = address;
    if (this.module) return;
    this.code = address;
    // A raw image starts at the last origin before its first byte, so variables may be laid out before that.
    if (this.bytes.length === 0) this.gap = 0;
  }

  /** Adds the CRC of the open module. */
  endModule(start: number): void {
    const module = new ByteWriter().bytes(this.bytes.toBytes(start)).fill(0, CRC_SIZE).toBytes();
    for (const byte of writeCrc(module).subarray(-CRC_SIZE)) this.emit(byte);
    this.module = undefined;
  }

  finish(): Uint8Array {
    this.fillGap();
    const all = this.bytes.toBytes();
    if (this.format !== 'decb') return all;
    const file = new ByteWriter();
    this.blocks.forEach(({ address, start }, index) => {
      const block = all.subarray(start, this.blocks.at(index + 1)?.start);
      file.byte(DECB.block).word(block.length).word(address).bytes(block);
    });
    return file.byte(DECB.end).word(0).word(this.entry).toBytes();
  }

  private fillGap(): void {
    this.bytes.fill(0, this.gap);
    this.gap = 0;
  }
}
