// Most of these are faults that people have met with other disk tools.
import { expect, test } from 'vitest';
import { installBootFile, installBootTrack } from '@core/disks/rbf/boot';
import { FORMAT_PRESETS } from '@core/disks/rbf/format-options';
import { writeAt } from '@core/disks/rbf/volume/content';
import { locate, readFile, remove } from '@core/disks/rbf/volume/tree';
import { blankImage, diskWith, faultsOf, fileAt, open, put, sameImage } from '@test/disks';
import { bytesOf, hexOf, noise } from '@test/files';

test.each([
  ['coco-35', 630, 79, 2, 2],
  ['coco-360k', 1440, 180, 2, 3],
  ['coco-720k', 2880, 360, 3, 7],
  ['dragon', 720, 90, 18, 2],
  ['68k-640k', 2560, 320, 3, 7],
  ['drivewire', 524268, 65534, 257, 2],
] as const)('%s is laid out as real disks are', (preset, DD_TOT, DD_MAP, DD_DIR, DD_FMT) => {
  const disk = open(blankImage(FORMAT_PRESETS[preset].options, 'raw', false));
  expect(disk.volume.id).toMatchObject({ DD_TOT, DD_MAP, DD_DIR, DD_FMT, DD_BIT: 1 });
  expect(faultsOf(disk)).toEqual([]);
});

test('a large Dragon disk gets clusters, to keep its bitmap out of the boot area', () => {
  const disk = diskWith({ file: 'x' }, { dragon: true, cylinders: 80, sides: 2 });
  expect([disk.volume.id.DD_BIT, disk.volume.id.DD_DIR, faultsOf(disk)]).toEqual([2, 18, []]);
});

test('no segment crosses a sector of the bitmap', () => {
  const { segments } = fileAt(diskWith({ big: new Uint8Array(5_000_000) }, { totalSectors: 30_000 }), 'big');
  expect(segments).toHaveLength(10);
  for (const { lsn, sectors } of segments) expect(lsn >> 11).toBe((lsn + sectors - 1) >> 11);
});

test.each([
  ['a floppy', { cylinders: 8 }, 200],
  ['a hard disk of 6,500 sectors', { totalSectors: 6500 }, 200_000],
])('%s fills to its last cluster', (_, options, size) => {
  const disk = diskWith({ last: '' }, options);
  for (let index = 0; disk.volume.freeSectors * 256 > size + 3000; index++) put(disk, { [`f${index}`]: noise(size) });
  put(disk, { last: noise(disk.volume.freeSectors * 256) });
  expect([disk.volume.freeSectors, faultsOf(disk)]).toEqual([0, []]);
});

test('a replacement that does not fit leaves the old file', () => {
  const disk = diskWith({ file: noise(100_000) });
  const before = disk.store.bytes.slice();
  expect(() => put(disk, { file: noise(200_000) })).toThrow(/test\.dsk,file: the disk is full/);
  expect(Buffer.compare(disk.store.bytes, before)).toBe(0);
});

test('files that grow in turn grow by the segment allocation size', () => {
  const disk = diskWith({ a: '', b: '' });
  for (let sector = 0; sector < 32; sector++) {
    for (const name of ['a', 'b'])
      disk.change('grow', (volume) => writeAt(volume, fileAt(disk, name), sector * 256, noise(256), 8));
  }
  expect(fileAt(disk, 'a').segments.map(({ sectors }) => sectors)).toEqual([8, 8, 8, 8]);
});

test('a boot track goes to track 34, even on a short image', () => {
  const track = bytesOf('OS'.padEnd(4608, 'boot'));
  const disk = open(blankImage({ cylinders: 40, sides: 2 }, 'raw', false));
  disk.change('gen', (volume) => installBootTrack(volume, track, {}));
  expect(disk.store.read(1224 * 256, 4608)).toEqual(track);
});

test('LSN 0 follows the boot file', () => {
  const disk = open(blankImage());
  disk.change('gen', (volume) => installBootFile(volume, noise(20_000), false));
  expect(disk.volume.id).toMatchObject({ DD_BT: fileAt(disk, 'OS9Boot').segments[0].lsn, DD_BSZ: 20_000 });
  disk.change('delete', (volume) => remove(volume, locate(volume, 'OS9Boot')));
  expect(disk.volume.id).toMatchObject({ DD_BT: 0, DD_BSZ: 0 });
});

test('a 68k boot file may be larger than 64 KiB', () => {
  const disk = open(blankImage(FORMAT_PRESETS['68k-640k'].options));
  disk.change('gen', (volume) => installBootFile(volume, noise(100_000), true));
  expect(disk.volume.id).toMatchObject({ DD_BT: fileAt(disk, 'OS9Boot').lsn, DD_BSZ: 0 });
  expect(sameImage(readFile(disk.volume, 'OS9Boot'), noise(100_000))).toBe(true);
});

test('a 68k disk gets options in the 68k layout', () => {
  // From PD_CYL: 80 cylinders, 2 sides, verify, 16 sectors, 16 on track 0, allocation 8.
  const { options } = open(blankImage(FORMAT_PRESETS['68k-640k'].options)).volume.id;
  expect(hexOf(options.subarray(6, 16))).toMatch(/^005002..001000100008$/);
});

test('a name that OS-9 cannot take is refused, with one that it can', () => {
  expect(() => diskWith({ 'é.txt': '' })).toThrow(/"e\.txt" would do/);
});
