// Images of full size, which the fast tests try only in small.
import { expect, test } from 'vitest';
import { CONTAINER_FORMATS } from '@core/disks/rbf/convert';
import { formatVolume } from '@core/disks/rbf/format';
import { formatInPlace } from '@core/disks/rbf/reformat';
import { overlay } from '@core/disks/storage/image-store';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { volumesIn } from '@core/disks/volumes/search';
import { blankImage, converted, diskWith, faultsOf, joined, open, poked, put, treeOf } from '@test/disks';
import { noise, NOW } from '@test/files';

const GIB = 1024 ** 3;

/** A gibibyte of zeros and then `tail`, without the memory for that. Any write to it throws "written". */
class LargeCard extends MemoryStore {
  override get size() {
    return GIB + this.bytes.length;
  }

  override read(offset: number, length: number) {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - offset)));
    return overlay(bytes, offset, [{ offset: GIB, bytes: this.bytes }]);
  }

  override commit(): never {
    throw new Error('written');
  }
}

test('format replaces a card whole only if the part that was not searched is blank', () => {
  const request = { volume: formatVolume({}, NOW), container: 'raw', fullLength: true } as const;
  expect(() => formatInPlace(new LargeCard('card', blankImage()), request)).toThrow('has data beyond its first 1');
  expect(() => formatInPlace(new LargeCard('card', new Uint8Array(512)), request)).toThrow('written');
});

test.each(CONTAINER_FORMATS)('%s holds 40 and 80 tracks on two sides, and is known by its content', (format) => {
  for (const cylinders of [40, 80]) {
    const disk = diskWith({ 'CMDS/big': noise(9000), note: 'text\r' }, { cylinders, sides: 2 });
    const copy = open(converted(disk, format));
    expect(copy.driver.media.description.toLowerCase()).toContain(format);
    expect(treeOf(copy)).toEqual(treeOf(disk));
  }
});

test.each([
  ['a floppy', {}, 200],
  ['a hard disk of 65,000 sectors', { totalSectors: 65_000 }, 400_000],
])('%s fills to its last cluster', (_, options, size) => {
  const disk = diskWith({ last: '' }, options);
  for (let index = 0; disk.volume.freeSectors * 256 > size + 3000; index++) put(disk, { [`f${index}`]: noise(size) });
  put(disk, { last: noise(disk.volume.freeSectors * 256) });
  expect([disk.volume.freeSectors, faultsOf(disk)]).toEqual([0, []]);
});

test('the search for volumes gives up after 10,000 places that only look like one', () => {
  const volume = blankImage({}, 'raw', false);
  const decoy = poked(volume.subarray(0, 256), [8, 3, 600]);
  const foundAfter = (decoys: number) => [
    ...volumesIn(new MemoryStore('', joined(...Array(decoys).fill(decoy), volume))),
  ];
  expect([foundAfter(9999).length, foundAfter(10_000).length]).toEqual([1, 0]);
});
