// Reading and writing binary records whose numbers are big-endian, as the 6809's are. A record of fixed size is
// described by a layout of named fields; one of varying size is read and written in sequence.
import { UserError } from './user-error';

/** The place of a field within a record. Both numbers count bytes. */
export type Field = readonly [offset: number, size: number];

/** Reads a field as an unsigned number. The record starts at `base`, and bytes past the end count as zero. */
export function readField(bytes: Uint8Array, [offset, size]: Field, base = 0): number {
  let value = 0;
  for (let index = 0; index < size; index++) value = value * 256 + (bytes[base + offset + index] ?? 0);
  return value;
}

export function writeField(bytes: Uint8Array, [offset, size]: Field, value: number, base = 0): void {
  for (let index = 0; index < size; index++) bytes[base + offset + index] = value >>> (8 * (size - 1 - index));
}

/** Reads every field of a layout, and returns the values under the same names. */
export function readFields<Name extends string>(
  bytes: Uint8Array,
  layout: Record<Name, Field>,
  base = 0,
): Record<Name, number> {
  const values = {} as Record<Name, number>;
  for (const name in layout) values[name] = readField(bytes, layout[name], base);
  return values;
}

/** Writes the fields for which there is a value, and leaves the others as they are. */
export function writeFields<Name extends string>(
  bytes: Uint8Array,
  layout: Record<Name, Field>,
  values: Partial<Record<NoInfer<Name>, number>>,
  base = 0,
): void {
  for (const name in layout) {
    const value = values[name];
    if (value !== undefined) writeField(bytes, layout[name], value, base);
  }
}

/** Returns a view of a field that is not a number, such as a name. */
export function fieldBytes(bytes: Uint8Array, [offset, size]: Field): Uint8Array {
  return bytes.subarray(offset, offset + size);
}

/** These two read the low 8 or 16 bits of a value as a two's complement number. */
export const signed8 = (value: number): number => (value << 24) >> 24;
export const signed16 = (value: number): number => (value << 16) >> 16;

export const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

export function sameBytes(left: Uint8Array, right: Uint8Array): boolean {
  if (left.length !== right.length) return false;
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
  return true;
}

/** Makes one byte of each character. With `latin1Text`, it lets string functions work on any bytes without loss. */
export function latin1Bytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function latin1Text(bytes: Uint8Array): string {
  // The engine limits the number of arguments in a call, so the bytes go in chunks.
  const CHUNK = 8192;
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK)
    text += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  return text;
}

/** A ByteReader throws this when it runs out of bytes. Its callers add the names of the file and the record. */
export class TruncatedError extends UserError {}

/** Reads big-endian values front to back. */
export class ByteReader {
  constructor(
    private readonly source: Uint8Array,
    public offset = 0,
  ) {}

  get remaining(): number {
    return this.source.length - this.offset;
  }

  bytes(length: number): Uint8Array {
    if (length > this.remaining) throw new TruncatedError(`it ends too soon, at byte ${this.source.length}`);
    const start = this.offset;
    this.offset += length;
    return this.source.subarray(start, this.offset);
  }

  number(size: number): number {
    return readField(this.bytes(size), [0, size]);
  }

  byte(): number {
    return this.number(1);
  }

  word(): number {
    return this.number(2);
  }

  zeroEndedText(): string {
    const end = this.source.indexOf(0, this.offset);
    // Without a zero the text has no end, and reading it reports the truncation.
    const length = end < 0 ? Infinity : end - this.offset;
    const text = latin1Text(this.bytes(length));
    this.offset++;
    return text;
  }
}

/** Collects big-endian values in a buffer that grows. A number that is too large for its field loses its high bits. */
export class ByteWriter {
  private buffer = new Uint8Array(256);
  length = 0;

  byte(value: number): this {
    this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  word(value: number): this {
    return this.byte(value >> 8).byte(value);
  }

  number(value: number, size: number): this {
    for (let index = size - 1; index >= 0; index--) this.byte(Math.floor(value / 256 ** index));
    return this;
  }

  bytes(values: ArrayLike<number>): this {
    this.reserve(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
    return this;
  }

  fill(value: number, length: number): this {
    this.reserve(length);
    this.buffer.fill(value, this.length, this.length + length);
    this.length += length;
    return this;
  }

  zeroEndedText(text: string): this {
    return this.bytes(latin1Bytes(text)).byte(0);
  }

  /** Returns a copy of what was written, from `start` on. */
  toBytes(start = 0): Uint8Array {
    return this.buffer.slice(start, this.length);
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + extra));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
