// Works with the changes to an image as data: joins two into one, and shows an image as a change would leave it.
import { Os9Error } from '../../formats/os9/errors';
import { overlay, type ImageBytes, type ImageChange, type ImageStore, type Patch } from './image-store';

const endOf = ({ offset, bytes }: Patch): number => offset + bytes.length;
const inOrder = (patches: readonly Patch[]): Patch[] => [...patches].sort((left, right) => left.offset - right.offset);

/** Given the inverses of two commits in a row, returns the one change that takes both back. */
export function joinInverses(earlier: ImageChange, later: ImageChange): ImageChange {
  // Where both commits wrote, the earlier inverse has the oldest bytes, so only the gaps between its patches are
  // filled.
  const oldest = inOrder(earlier.patches);
  const patches = [...oldest];
  let next = 0;
  for (const patch of inOrder(later.patches)) {
    const end = Math.min(endOf(patch), earlier.size);
    let start = patch.offset;
    while (start < end) {
      while (next < oldest.length && endOf(oldest[next]) <= start) next++;
      const covering = oldest.at(next);
      const gapEnd = Math.min(end, covering?.offset ?? end);
      if (start < gapEnd)
        patches.push({ offset: start, bytes: patch.bytes.subarray(start - patch.offset, gapEnd - patch.offset) });
      start = covering ? endOf(covering) : end;
    }
  }
  return { patches, size: earlier.size };
}

/** Returns a store, only to be read, with the bytes that a change would leave. */
export function storeAfter(store: ImageStore, { patches, size }: ImageChange): ImageStore {
  function read(offset: number, length: number): Uint8Array {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    return overlay(bytes, offset, [{ offset, bytes: store.read(offset, bytes.length) }, ...patches]);
  }
  return previewStore(store.name, { size, read });
}

/** Lets the layers above read some bytes as if they were an image file. */
export function previewStore(name: string, image: ImageBytes): ImageStore {
  const readOnlyReason = 'it is only a preview';
  return {
    name,
    readOnlyReason,
    size: image.size,
    read: (offset, length) => image.read(offset, length),
    refresh: () => false,
    exclusively: (work) => work(),
    commit() {
      throw new Os9Error('WP', `${name} cannot be changed: ${readOnlyReason}`);
    },
    close: () => undefined,
  };
}
