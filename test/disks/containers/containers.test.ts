import { expect, test } from 'vitest';
import { planRepair, repairDisk } from '@core/disks/rbf/check/repair';
import { CONTAINER_FORMATS } from '@core/disks/rbf/convert';
import { blankImage, converted, diskWith, faultsOf, joined, open, put, sameImage, treeOf } from '@test/disks';
import { noise } from '@test/files';

const FILES = { 'CMDS/big': noise(9000), note: 'text\r' };

test.each(CONTAINER_FORMATS)('%s holds a disk of two sides, and is known by its content', (format) => {
  const disk = diskWith(FILES, { cylinders: 3, sides: 2 });
  const copy = open(converted(disk, format));
  expect(copy.driver.media.description.toLowerCase()).toContain(format);
  expect(treeOf(copy)).toEqual(treeOf(disk));
});

test('a volume further in is found, and a write keeps all that is round it', () => {
  const [before, after] = [noise(256 * 100), noise(1000, 2)];
  const image = joined(before, blankImage(), after);
  for (const offset of [undefined, before.length]) {
    const disk = open(image, offset);
    put(disk, FILES);
    expect(sameImage(disk.store.bytes, joined(before, diskWith(FILES).store.bytes, after))).toBe(true);
  }
});

test('a short track 0 is read with or without filler after it', () => {
  const disk = diskWith(FILES, { cylinders: 40, sectorsPerTrack: 16, trackZeroSectors: 10 });
  const { bytes } = disk.store;
  const padded = joined(bytes.subarray(0, 2560), new Uint8Array(6 * 256).fill(0xe5), bytes.subarray(2560));
  expect(bytes.length).toBe((10 + 39 * 16) * 256);
  for (const image of [bytes, padded]) expect(treeOf(open(image))).toEqual(treeOf(disk));
});

test.each([256, 512, 4096, 32768])('sectors of %i bytes', (sectorSize) => {
  const disk = open(diskWith(FILES, { system: '68k', totalSectors: 64, sectorSize }).store.bytes);
  expect([disk.volume.sectorSize, treeOf(disk)]).toEqual([sectorSize, treeOf(diskWith(FILES))]);
});

test('a bitmap that has been moved is the one that is used', () => {
  const [MOVED, MAP_LSN] = [600, 0x64];
  const image = Buffer.from(blankImage({ system: '68k' }));
  image.copy(image, MOVED * 256, 256, 512);
  image.fill(0xaa, 256, 512).writeUInt32BE(MOVED, MAP_LSN);
  image[MOVED * 256] &= ~0x40;
  image[MOVED * 256 + MOVED / 8] |= 0x80;
  const disk = open(new Uint8Array(image));
  put(disk, FILES);
  expect([faultsOf(disk), treeOf(disk)]).toEqual([[], treeOf(diskWith(FILES))]);
});

test('a bad CRC in sector 0 is reported and mended, and does not hide the files', () => {
  const image = Buffer.from(converted(diskWith(FILES, { name: 'Flawed' }), 'dmk'));
  image[image.indexOf('Flawe')] = 'C'.charCodeAt(0);
  const disk = open(new Uint8Array(image));
  expect([treeOf(disk), faultsOf(disk)]).toEqual([treeOf(diskWith(FILES)), [expect.stringMatching(/sector 0.*CRC/)]]);
  repairDisk(disk, planRepair(disk));
  expect(faultsOf(disk)).toEqual([]);
});

test.each([
  ['empty', new Uint8Array(0)],
  ['zeros', new Uint8Array(200_000)],
  ['noise', noise(200_000)],
  ['a wrongly cut dump', diskWith(FILES).store.bytes.subarray(300)],
])('%s is no disk image', (_, bytes) => {
  expect(() => open(bytes)).toThrow(/test\.dsk is not an OS-9 disk image/);
});
