// Joining the inverses of commits, and looking at an image as a change would leave it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinInverses, storeAfter } from '@core/disks/storage/changes';
import type { ImageChange } from '@core/disks/storage/image-store';
import { MemoryStore } from '@core/disks/storage/memory-store';

/** Each patch is a gap and then some bytes, so that no two overlap. The image may grow or shrink. */
const change = fc
  .tuple(fc.array(fc.tuple(fc.nat(12), fc.uint8Array({ minLength: 1, maxLength: 12 })), { maxLength: 5 }), fc.nat(30))
  .map(([parts, tail]): ImageChange => {
    let end = 0;
    const patches = parts.map(([gap, bytes]) => {
      end += gap + bytes.length;
      return { offset: end - bytes.length, bytes };
    });
    return { patches, size: end + tail };
  });

test('one joined inverse takes back any run of commits', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 80, size: 'max' }), fc.array(change, { minLength: 2 }), (start, changes) => {
      const store = new MemoryStore('image', start.slice());
      const inverse = changes.map((each) => store.commit(each)).reduce(joinInverses);
      const patches = [...inverse.patches].sort((left, right) => left.offset - right.offset);
      for (const [index, { offset, bytes }] of patches.entries())
        expect(offset + bytes.length).toBeLessThanOrEqual(patches[index + 1]?.offset ?? inverse.size);

      expect(storeAfter(store, inverse).read(0, 1000)).toEqual(start);
      store.commit(inverse);
      expect(store.bytes).toEqual(start);
    }),
  );
});
