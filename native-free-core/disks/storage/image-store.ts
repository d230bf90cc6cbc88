// Storage is the lowest of the disk layers: an image as plain bytes, with no idea of sectors or files.
//
// An image may be someone's only copy of a disk, so it is never written piece by piece. The layers above describe a
// whole change as data (an ImageChange), and hand it to an ImageStore, which makes all of it or none and returns the
// change that undoes it. JournaledStore does that for a host file, even through a crash, and MemoryStore for an array.
//
// The layers above are ../containers (where the sectors lie in the file), ../volumes (what the sectors hold) and ../rbf
// (OS-9's file system). This file has the contracts that they all use, and small functions on them.

/** Bytes that are to be written at an offset. */
export interface Patch {
  offset: number;
  bytes: Uint8Array;
}

export interface ImageChange {
  /** No two patches overlap. */
  patches: Patch[];
  /** The length of the image after the change. */
  size: number;
}

/** Anything that can be read by offset: a file, the sectors in it, or a part of either. */
export interface ImageBytes {
  readonly size: number;
  /** A read stops short at the end of the image. The caller may keep the result, but not change it. */
  read(offset: number, length: number): Uint8Array;
}

/** The bytes of one image, which change all at once or not at all. */
export interface ImageStore extends ImageBytes {
  readonly name: string;
  /** Why the image cannot be written, if it cannot. */
  readonly readOnlyReason: string | undefined;
  /** Returns whether another program has changed the image since the last refresh or commit. */
  refresh(): boolean;
  /** Keeps other Ferrite processes from writing while `work` runs. Calls may nest. */
  exclusively<Result>(work: () => Result): Result;
  /** Makes the change, and returns the change that takes it back. */
  commit(change: ImageChange): ImageChange;
  close(): void;
}

/** A store that can also take changes too large for a commit. Only overwrite.ts needs one. */
export interface OverwritableStore extends ImageStore {
  /** The changes may be of any size, but some stay if they are interrupted, so nothing may depend on their bytes. */
  applyUnjournaled(changes: Iterable<ImageChange>): void;
}

/** Returns a view of the part of an image from `start` up to `end`. */
export function sliceOf(image: ImageBytes, start: number, end = image.size): ImageBytes {
  const size = Math.max(0, Math.min(end, image.size) - start);
  function read(offset: number, length: number): Uint8Array {
    const present = Math.max(0, Math.min(length, size - offset));
    return image.read(start + offset, present);
  }
  return { size, read };
}

const CHUNK_BYTES = 1024 * 1024;

/** Yields the image in pieces, so that a large one need not fit in memory. */
export function* chunksOf(image: ImageBytes): Generator<Patch> {
  for (let offset = 0; offset < image.size; offset += CHUNK_BYTES)
    yield { offset, bytes: image.read(offset, CHUNK_BYTES) };
}

/** Returns the change that would bring the image back to its present state after `change`. */
export function inverseOf(change: ImageChange, image: ImageBytes): ImageChange {
  const oldBytes = (offset: number, length: number): Patch => ({ offset, bytes: image.read(offset, length).slice() });
  const patches = change.patches.map(({ offset, bytes }) => oldBytes(offset, bytes.length));
  if (change.size < image.size) patches.push(oldBytes(change.size, image.size - change.size));
  // A patch beyond the old end replaces nothing, and restoring the size undoes it.
  return { patches: patches.filter(({ bytes }) => bytes.length > 0), size: image.size };
}

/** Applies patches to `bytes`, which are the part of an image that starts at `offset`, and returns the same array. */
export function overlay(bytes: Uint8Array, offset: number, patches: readonly Patch[]): Uint8Array {
  for (const patch of patches) {
    const start = Math.max(patch.offset, offset);
    const end = Math.min(patch.offset + patch.bytes.length, offset + bytes.length);
    if (start < end) bytes.set(patch.bytes.subarray(start - patch.offset, end - patch.offset), start - offset);
  }
  return bytes;
}

/** Returns the change that writes these patches to an image of `size` bytes, and lengthens it if they reach further. */
export function growingChange(patches: Patch[], size: number): ImageChange {
  let newSize = size;
  for (const { offset, bytes } of patches) newSize = Math.max(newSize, offset + bytes.length);
  return { patches, size: newSize };
}
