import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkVolume } from '@core/disks/rbf/check/check';
import { planRepair } from '@core/disks/rbf/check/repair';
import { CONTAINER_FORMATS } from '@core/disks/rbf/convert';
import { describeContents } from '@core/disks/rbf/neighbours';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { converted, diskWith, fixtureImage, open, treeOf, withBasicSide } from '@test/disks';
import { noise } from '@test/files';
import { damaged, mayRefuse } from '@test/fuzzing';

test.each(CONTAINER_FORMATS)('a damaged %s image is refused or read, and never changed', (format) => {
  const good = converted(diskWith({ 'A/B/c': noise(600), d: 'd' }, { cylinders: 3 }), format);
  fc.assert(
    fc.property(fc.oneof(damaged(good, 600), damaged(good, Math.min(good.length, 9000))), (bytes) => {
      describeContents(new MemoryStore('', bytes));
      const disk = mayRefuse(() => open(bytes));
      if (!disk) return;
      mayRefuse(() => treeOf(disk));
      checkVolume(disk.volume);
      planRepair(disk);
      expect(Buffer.compare(disk.store.bytes, bytes)).toBe(0);
    }),
    { numRuns: 300 },
  );
});

test('a damaged Disk BASIC directory is recognised or passed over', () => {
  const TRACK_17 = 17 * 18 * 256;
  for (const good of [fixtureImage('imgtool-basic.dsk'), withBasicSide(diskWith({ d: 'd' }).store.bytes)]) {
    fc.assert(
      fc.property(damaged(good.slice(TRACK_17, TRACK_17 + 600)), (track) => {
        const store = new MemoryStore('', good.slice());
        store.bytes.set(track, TRACK_17);
        expect(describeContents(store).length).toBeLessThanOrEqual(2);
        mayRefuse(() => planRepair(open(store.bytes)));
      }),
      { numRuns: 300 },
    );
  }
});
