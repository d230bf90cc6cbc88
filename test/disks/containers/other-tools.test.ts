// Images that MAME's tools and ToolShed wrote, and their answers about ours. The fixtures' README says how each was
// made.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { formatVolume } from '@core/disks/rbf/format';
import { describeContents } from '@core/disks/rbf/neighbours';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { converted, diskWith, faultsOf, fixtureImage, open, put, sameImage, treeOf } from '@test/disks';
import { hexOf, noise, NOW } from '@test/files';

const FILES = { 'CMDS/big': noise(9000), note: 'text\r' };

test.each([
  ['toolshed-360k.dsk', 'raw'],
  ['toolshed-single-density.dsk', 'raw'],
  ['toolshed-68k.dsk', 'raw'],
  ['floptool.jvc', 'JVC'],
  ['floptool.vdk', 'VDK'],
  ['imgtool.dmk', 'DMK'],
])('%s is read, and a change to it can be undone', (name, description) => {
  const disk = open(fixtureImage(name));
  expect([disk.driver.media.description, treeOf(disk), faultsOf(disk)]).toEqual([
    description,
    treeOf(diskWith(FILES)),
    [],
  ]);
  put(disk, { more: noise(700) });
  const again = open(disk.store.bytes);
  expect([treeOf(again), faultsOf(again)]).toEqual([treeOf(diskWith({ ...FILES, more: noise(700) })), []]);
  disk.travel('undo');
  expect(sameImage(disk.store.bytes, fixtureImage(name))).toBe(true);
});

test("floptool's empty disk is read", () => {
  const disk = open(fixtureImage('floptool-empty.dsk'));
  expect([disk.volume.id.name, disk.volume.id.DD_TOT, treeOf(disk), faultsOf(disk)]).toEqual(['UNTITLED', 720, {}, []]);
});

test('JVC and VDK are written as floptool writes them, but for the two bytes that name the writer', () => {
  const disk = open(fixtureImage('toolshed-360k.dsk'));
  expect(sameImage(converted(disk, 'jvc'), fixtureImage('floptool.jvc'))).toBe(true);
  expect(sameImage(converted(disk, 'vdk').fill(0, 6, 8), fixtureImage('floptool.vdk').fill(0, 6, 8))).toBe(true);
});

// `floptool flopconvert FORMAT os9` turned the image with each of these digests back into toolshed-360k.dsk.
test.each([
  ['dmk', '4e50cb68355a13ec0cbf4b371292e3151ee9fdac7420bd7c27e0ab1f36783c78'],
  ['sdf', '962879e637c01a2050875a23a167e259f4f8fbb665fd2369ac79c9834b4fc202'],
  ['imd', 'f7181cd38810711da89d340c5be1417bf10327ec7cff9be681323425397ce21e'],
] as const)('the %s that is written is one that floptool reads', (format, digest) => {
  const image = converted(open(fixtureImage('toolshed-360k.dsk')), format);
  expect(createHash('sha256').update(image).digest('hex')).toBe(digest);
});

test.each([
  ['toolshed-360k.dsk', { cylinders: 40, sides: 2 }, 256],
  ['toolshed-single-density.dsk', { cylinders: 40, sectorsPerTrack: 10, singleDensity: true }, 256],
  ['toolshed-68k.dsk', { system: '68k', cylinders: 80, sides: 2, sectorsPerTrack: 9, sectorSize: 512 }, 512],
] as const)('a new volume starts as %s does', (name, options, sectorSize) => {
  const [ours, theirs] = [formatVolume({ ...options, name: 'Fixture' }, NOW).head, fixtureImage(name)];
  // The disk's ID is arbitrary, and the options describe the drive that did the formatting.
  const identification = (image: Uint8Array) => hexOf(image.slice(0, 0x70).fill(0, 0x0e, 0x10).fill(0, 0x3f, 0x5f));
  expect(identification(ours)).toBe(identification(theirs));
  const endOfBitmap = (image: Uint8Array) => hexOf(image.subarray(sectorSize + 16, 2 * sectorSize));
  expect(endOfBitmap(ours)).toBe(endOfBitmap(theirs));
});

test("imgtool's Disk BASIC disk is recognised", () => {
  expect(describeContents(new MemoryStore('', fixtureImage('imgtool-basic.dsk')))).toEqual([
    'a Disk BASIC drive at byte 0',
  ]);
});
