// Puts new content in place of old, however large either is. The journal holds a commit in memory twice over, so it
// cannot take a hard disk. But a new volume is a short head and then free space, and only the head must arrive at once.
import { FILLER } from './filler';
import type { ImageChange, OverwritableStore, Patch } from './image-store';

export const MAX_JOURNALED_BYTES = 32 * 1024 * 1024;
const CHUNK_BYTES = 1024 * 1024;

/** The part of the store that is to be overwritten, such as a Container. It knows where its bytes lie in the file. */
interface Target {
  readonly size: number;
  change(writes: readonly Patch[]): ImageChange;
}

/**
 * Writes `head` at the start of `target`, and filler from there up to `length`. With `fileSize`, the file ends there.
 * Whenever it is stopped, the target holds either all of its old content or the new head.
 */
export function overwrite(
  store: OverwritableStore,
  target: Target,
  head: Uint8Array,
  length: number,
  fileSize?: number,
): void {
  const oldLength = target.size;
  const oldFileSize = store.size;
  const cutBytes = fileSize === undefined ? 0 : oldFileSize - fileSize;
  if (length <= MAX_JOURNALED_BYTES && cutBytes <= MAX_JOURNALED_BYTES) {
    const bytes = new Uint8Array(length).fill(FILLER);
    bytes.set(head);
    const { patches, size } = target.change([{ offset: 0, bytes }]);
    store.commit({ patches, size: fileSize ?? size });
    return;
  }

  // The file grows first, since that is what fails when the host's disk is full.
  try {
    store.applyUnjournaled(fillerFor(target, Math.max(oldLength, head.length), length));
    store.commit(target.change([{ offset: 0, bytes: head }]));
  } catch (error) {
    if (store.size > oldFileSize) cutFile(store, oldFileSize);
    throw error;
  }
  // The new volume is in place, and nothing refers to what is left of the old one.
  if (cutBytes > 0) cutFile(store, oldFileSize - cutBytes);
  store.applyUnjournaled(fillerFor(target, head.length, Math.min(oldLength, length)));
}

function cutFile(store: OverwritableStore, size: number): void {
  store.applyUnjournaled([{ patches: [], size }]);
}

function* fillerFor(target: Target, start: number, end: number): Generator<ImageChange> {
  const filler = new Uint8Array(CHUNK_BYTES).fill(FILLER);
  for (let offset = start; offset < end; offset += CHUNK_BYTES)
    yield target.change([{ offset, bytes: filler.subarray(0, end - offset) }]);
}
