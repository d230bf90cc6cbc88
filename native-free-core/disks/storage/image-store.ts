export interface Patch {
  offset: number;
  bytes: Uint8Array;
}

export interface ImageChange {
  /** They do not overlap. */
  patches: Patch[];
  /** The length of the image afterwards. */
  size: number;
}

export interface ImageBytes {
  readonly size: number;
  /** Stops short at the end. The caller may keep the result, but not change it. */
  read(offset: number, length: number): Uint8Array;
}

/** The bytes of one image, which change all at once or not at all. */
export interface ImageStore extends ImageBytes {
  readonly name: string;
  /** Why it cannot be written, if it cannot. */
  readonly readOnlyReason: string | undefined;
  /** Whether another program has changed the image since the last call, or since our own last commit. */
  refresh(): boolean;
  /** Keeps other Ferrite processes from writing meanwhile. Calls may nest. */
  exclusively<Result>(work: () => Result): Result;
  /** Returns the change that takes this one back. */
  commit(change: ImageChange): ImageChange;
  close(): void;
}

export interface OverwritableStore extends ImageStore {
  /** For bytes that nothing refers to: the changes may be of any size, and if they are stopped, some of them stay. */
  applyUnjournaled(changes: Iterable<ImageChange>): void;
}

/** The part of an image from `start` up to `end`. */
export function sliceOf(image: ImageBytes, start: number, end = image.size): ImageBytes {
  const size = Math.max(0, Math.min(end, image.size) - start);
  return { size, read: (offset, length) => image.read(start + offset, Math.max(0, Math.min(length, size - offset))) };
}

const CHUNK_BYTES = 1024 * 1024;

/** The image in pieces, so that a large one need not fit in memory. */
export function* chunksOf(image: ImageBytes): Generator<Patch> {
  for (let offset = 0; offset < image.size; offset += CHUNK_BYTES)
    yield { offset, bytes: image.read(offset, CHUNK_BYTES) };
}

export function inverseOf(change: ImageChange, image: ImageBytes): ImageChange {
  const patches = change.patches.map(({ offset, bytes }) => ({
    offset,
    bytes: image.read(offset, bytes.length).slice(),
  }));
  if (change.size < image.size) {
    patches.push({ offset: change.size, bytes: image.read(change.size, image.size - change.size).slice() });
  }
  return { patches: patches.filter(({ bytes }) => bytes.length > 0), size: image.size };
}

/** Lays patches over `bytes`, which came from `offset`. */
export function overlay(bytes: Uint8Array, offset: number, patches: readonly Patch[]): Uint8Array {
  for (const patch of patches) {
    const start = Math.max(patch.offset, offset);
    const end = Math.min(patch.offset + patch.bytes.length, offset + bytes.length);
    if (start < end) bytes.set(patch.bytes.subarray(start - patch.offset, end - patch.offset), start - offset);
  }
  return bytes;
}

/** The change that writes these patches, and lengthens the image if they reach past its end. */
export function growingChange(patches: Patch[], size: number): ImageChange {
  return { patches, size: patches.reduce((end, { offset, bytes }) => Math.max(end, offset + bytes.length), size) };
}
