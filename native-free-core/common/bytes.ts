import { UserError } from './user-error';

/** A big-endian unsigned number inside a record. */
export type Field = readonly [offset: number, size: number];

export function readField(bytes: Uint8Array, [offset, size]: Field, base = 0): number {
  let value = 0;
  for (let index = 0; index < size; index++) value = value * 256 + (bytes[base + offset + index] ?? 0);
  return value;
}

export function writeField(bytes: Uint8Array, [offset, size]: Field, value: number, base = 0): void {
  for (let index = 0; index < size; index++) bytes[base + offset + index] = value >>> (8 * (size - 1 - index));
}

export function readFields<Name extends string>(
  bytes: Uint8Array,
  layout: Record<Name, Field>,
  base = 0,
): Record<Name, number> {
  const values = {} as Record<Name, number>;
  for (const name in layout) values[name] = readField(bytes, layout[name], base);
  return values;
}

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

/** The bytes of a field that is not a number. */
export function fieldBytes(bytes: Uint8Array, [offset, size]: Field): Uint8Array {
  return bytes.subarray(offset, offset + size);
}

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

export function latin1Bytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function latin1Text(bytes: Uint8Array): string {
  const CHUNK = 8192; // An argument list has a limit.
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK)
    text += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  return text;
}

/** Thrown by a ByteReader that runs out; callers add which file and record it was. */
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
    return this.source.subarray(this.offset, (this.offset += length));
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
    return latin1Text(this.bytes(end < 0 ? Infinity : end + 1 - this.offset).subarray(0, -1));
  }
}

/** Collects big-endian values. Numbers are cut to their field. */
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
    this.buffer.fill(value, this.length, (this.length += length));
    return this;
  }

  zeroEndedText(text: string): this {
    return this.bytes(latin1Bytes(text)).byte(0);
  }

  /** A copy of what was written, from `start` on. */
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
