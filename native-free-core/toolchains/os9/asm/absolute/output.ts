// The bytes that one pass of the absolute assembler emits, the numbers in its two location counters, and the file that
// results. There are three formats:
//
//   os9    the bytes as they were emitted, which are usually modules; reserved room takes no bytes
//   raw    an image of memory, in which reserved room is zeros
//   decb   a Disk BASIC binary, with a block for each run of consecutive addresses:
//            each block   $00, length (2), load address (2), the bytes
//            at the end   $FF, $0000, entry address (2)
import { ByteWriter } from '../../../../common/bytes';
import { CRC_SIZE, writeCrc } from '../../../../formats/os9/module';

export const OUTPUT_FORMATS = ['os9', 'raw', 'decb'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;
const DECB_BLOCK = 0x00;
const DECB_END = 0xff;

export class Output {
  readonly bytes = new ByteWriter();
  /** The location counters `*` and `.`. Outside a module, whatever moves one moves the other. */
  code = 0;
  data = 0;
  /** The module that `mod` has opened, with the place of its first byte in `bytes`. */
  module: { start: number } | undefined;
  /** The address at which a Disk BASIC binary starts to run. */
  entry = 0;
  /** The runs of consecutive addresses, each with the place of its first byte in `bytes`. */
  private readonly blocks: { address: number; start: number }[] = [];
  /** The address at which a byte would continue the last block. */
  private blockEnd = -1;
  /** The number of reserved bytes that a raw image is to hold as zeros, before its next byte or at its end. */
  private gap = 0;

  constructor(readonly format: OutputFormat) {}

  /** The length of the output, with any reserved bytes at its end. */
  get length(): number {
    return this.bytes.length + this.gap;
  }

  emit(byte: number, count = 1): void {
    if (this.gap > 0) this.fillGap();
    if (this.code !== this.blockEnd) this.blocks.push({ address: this.code, start: this.bytes.length });
    if (count === 1) this.bytes.byte(byte);
    else this.bytes.fill(byte, count);
    this.code += count;
    this.blockEnd = this.code;
    if (!this.module) this.data += count;
  }

  reserve(count: number): void {
    this.data += count;
    if (this.module) return;
    this.code += count;
    if (this.format === 'raw') this.gap += Math.max(0, count);
  }

  setOrigin(address: number): void {
    this.data = address;
    if (this.module) return;
    this.code = address;
    // A raw image starts at the last origin before its first byte, so variables may be laid out before that.
    if (this.bytes.length === 0) this.gap = 0;
  }

  /** Closes the module whose first byte is at `start`, by emitting its CRC. */
  endModule(start: number): void {
    const module = new ByteWriter().bytes(this.bytes.toBytes(start)).fill(0, CRC_SIZE).toBytes();
    writeCrc(module);
    for (const byte of module.subarray(-CRC_SIZE)) this.emit(byte);
    this.module = undefined;
  }

  /** Returns the file to write. */
  finish(): Uint8Array {
    this.fillGap();
    const bytes = this.bytes.toBytes();
    return this.format === 'decb' ? this.inDecbBlocks(bytes) : bytes;
  }

  private inDecbBlocks(bytes: Uint8Array): Uint8Array {
    const file = new ByteWriter();
    for (const [index, { address, start }] of this.blocks.entries()) {
      const end = this.blocks.at(index + 1)?.start ?? bytes.length;
      const block = bytes.subarray(start, end);
      file.byte(DECB_BLOCK).word(block.length).word(address).bytes(block);
    }
    return file.byte(DECB_END).word(0).word(this.entry).toBytes();
  }

  private fillGap(): void {
    this.bytes.fill(0, this.gap);
    this.gap = 0;
  }
}
