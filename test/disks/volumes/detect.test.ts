// Which reading of an image is taken, and when none is.
import { expect, test } from 'vitest';
import { planRepair } from '@core/disks/rbf/check/repair';
import { inContainer } from '@core/disks/rbf/convert';
import { convincingIdentification } from '@core/disks/volumes/examine';
import { containerForName, looksLikeImage } from '@core/disks/containers/extensions';
import { volumesIn } from '@core/disks/volumes/search';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { blankImage, converted, diskWith, faultsOf, fileAt, filled, fixtureImage, joined } from '@test/disks';
import { open, poked, put, sameImage, treeOf } from '@test/disks';
import { noise } from '@test/files';

const FILES = { 'CMDS/big': noise(9000), note: 'text\r' };
const TREE = treeOf(diskWith(FILES));
const [DD_TKS, DD_MAP, DD_BIT, DD_DIR, DD_NAM, PD_SSize, DD_SYNC] = [3, 4, 6, 8, 0x1f, 0x3f + 0x14, 0x60];

const blocksOf = (image: Uint8Array, size: number) =>
  Array.from({ length: image.length / size }, (_, index) => image.subarray(index * size, (index + 1) * size));
const inHalfBlocks = (image: Uint8Array) =>
  joined(...blocksOf(image, 256).flatMap((sector) => [sector, filled(256, 0)]));
const withoutCruz = (image: Uint8Array) => image.slice().fill(0, DD_SYNC, DD_SYNC + 12);

test.each([512, 1024, 4096])(
  'sectors of %i bytes are found, whether PD_SSize or nothing gives their size',
  (sectorSize) => {
    const image = withoutCruz(diskWith(FILES, { system: '68k', totalSectors: 100, sectorSize }).store.bytes);
    for (const variant of [image, poked(image, [PD_SSize, 2, 0])]) {
      const disk = open(variant);
      expect([disk.volume.sectorSize, treeOf(disk), planRepair(disk).steps]).toEqual([sectorSize, TREE, []]);
    }
  },
);

test('where the files fit either way, the size in sector 0 decides', () => {
  const large = withoutCruz(blankImage({ system: '68k', totalSectors: 100, sectorSize: 512 }));
  expect(open(large).volume.sectorSize).toBe(512);
  expect(open(withoutCruz(inHalfBlocks(blankImage({ cylinders: 3 })))).volume.sectorSize).toBe(256);
});

test('PD_SSize is passed over where the drive splits its sectors into smaller ones', () => {
  const disk = open(poked(withoutCruz(diskWith(FILES, { system: '68k' }).store.bytes), [PD_SSize, 2, 512]));
  expect([disk.volume.sectorSize, treeOf(disk)]).toEqual([256, TREE]);
});

test('a card that uses half of each block is read and written so', () => {
  const disk = open(inHalfBlocks(diskWith({ note: 'text\r' }).store.bytes));
  put(disk, { 'CMDS/big': FILES['CMDS/big'] });
  const plain = diskWith({ note: 'text\r' });
  put(plain, { 'CMDS/big': FILES['CMDS/big'] });
  expect(sameImage(disk.store.bytes, inHalfBlocks(plain.store.bytes))).toBe(true);
  expect(open(disk.store.bytes).driver.media.description).toBe('raw, half of each 512-byte block');
});

test('an image that stores one side after the other is read and written so', () => {
  const bySides = (image: Uint8Array) =>
    joined(...[0, 1].flatMap((side) => blocksOf(image, 18 * 256).filter((_, track) => track % 2 === side)), noise(512));
  const plain = diskWith(FILES, { cylinders: 5, sides: 2 });
  const disk = open(bySides(plain.store.bytes));
  expect([treeOf(disk), faultsOf(disk)]).toEqual([TREE, []]);
  for (const each of [plain, disk]) put(each, { more: noise(20_000) });
  expect(sameImage(disk.store.bytes, bySides(plain.store.bytes))).toBe(true);
});

test('a one-sided volume on a disk with two formatted sides keeps to the first', () => {
  const [front, back] = [
    blankImage({ cylinders: 3 }, 'dmk'),
    converted(open(blankImage({ cylinders: 3, sides: 2 })), 'dmk'),
  ];
  for (const track of [0, 1, 2])
    back.set(front.subarray(16 + track * 0x1900).subarray(0, 0x1900), 16 + 2 * track * 0x1900);
  const disk = open(back);
  put(disk, { pad: noise(2000, 2), big: noise(2000) });
  expect(Buffer.from(disk.store.bytes).indexOf(noise(256))).toBeGreaterThan(16 + 2 * 0x1900);
});

const inner = blankImage({ name: 'Inner', cylinders: 3 });
const outer = diskWith({ 'DIR/saved.dsk': inner }, { name: 'Outer' });
const innerOffset = fileAt(outer, 'DIR/saved.dsk').segments[0].lsn * 256;
const wiped = (...sectors: number[]) => {
  const image = outer.store.bytes.slice();
  for (const lsn of sectors) image.fill(0, lsn * 256, (lsn + 1) * 256);
  return image;
};
const directorySector = fileAt(outer, 'DIR').segments[0].lsn;

test.each([
  ["the root's descriptor", wiped(2), /the root directory of "Outer", at sector 2, is unreadable$/],
  ["the root's entries", wiped(3), /the root directory of "Outer"/],
  ['sector 0', wiped(0), new RegExp(`identification sector is unreadable.*--offset=${innerOffset}$`)],
  ['sector 0 and all its directories', wiped(0, 3, directorySector), /identification sector/],
  ["sector 0 and the stored image's descriptor", wiped(0, innerOffset / 256 - 1), /identification sector/],
])('a disk that has lost %s is not taken for the image that it stores', (_, image, cause) => {
  expect(() => open(image)).toThrow('test.dsk is a damaged OS-9 disk image');
  expect(() => open(image)).toThrow(cause);
  expect(open(image, innerOffset).volume.id.name).toBe('Inner');
});

test('nor is a damaged disk in a track container, whose second cylinder starts with the stored image', () => {
  const holder = diskWith({ pad: noise(5 * 256), 'saved.dsk': inner }, { name: 'Outer' });
  expect(fileAt(holder, 'saved.dsk').segments[0].lsn).toBe(18);
  const without = (lsn: number) => {
    const sectors = new MemoryStore('', holder.store.bytes.slice().fill(0, lsn * 256, (lsn + 1) * 256));
    return joined(...inContainer(sectors, holder.volume.id, 'imd'));
  };
  expect(() => open(without(2))).toThrow('damaged OS-9 disk image: the root directory of "Outer"');
  expect(() => open(without(0))).toThrow('damaged OS-9 disk image: its identification sector is unreadable');
});

test("a card's second volume does not stand in for its damaged first", () => {
  expect(() => open(joined(wiped(2), inner))).toThrow(/"Outer".*Another volume lies at byte 161280/);
});

test('an offset must be the start of a volume, even when it is 0', () => {
  const image = joined(noise(1024), inner);
  expect(open(image).driver.media.description).toBe('raw, volume at byte 1024');
  expect(() => open(image, 512)).toThrow('no RBF volume starts at byte 512');
  expect(() => open(image, 0)).toThrow('not an OS-9 disk image');
});

test.each([
  [new Uint8Array(0), 'it is empty'],
  [noise(1023), 'it has only 1023 bytes, too few for a volume'],
  [noise(1024), 'no RBF identification sector and root directory were found in it'],
  [fixtureImage('floptool.vdk').fill(0, 12), 'it is a VDK image, but the disk in it has no RBF volume'],
  [poked(fixtureImage('floptool.vdk'), [11, 1, 1], [12, 6, 0]), 'it is a compressed VDK image'],
])('case %#: what is no image is refused with its cause', (image, cause) => {
  expect(() => open(image)).toThrow(`test.dsk is not an OS-9 disk image: ${cause}`);
});

test('volumes are listed in order, without the images that they store', () => {
  const basic = fixtureImage('imgtool-basic.dsk');
  const card = joined(outer.store.bytes, basic, noise(2048), wiped(2), filled(161_280, 0xff), basic, inner);
  expect(
    Array.from(volumesIn(new MemoryStore('', card)), ({ kind, offset, length }) => [kind, offset, length]),
  ).toEqual([
    ['rbf', 0, 161_280],
    ['disk-basic', 161_280, 161_280],
    ['damaged', 2 * 161_280 + 2048, 161_280],
    ['disk-basic', 4 * 161_280 + 2048, 161_280],
    ['rbf', 5 * 161_280 + 2048, inner.length],
  ]);
});

test('a volume is found beyond the first mebibyte', () => {
  expect(open(joined(filled(1_474_560, 0), inner)).driver.media.description).toBe('raw, volume at byte 1474560');
});

test.each([
  ['as formatted', true, []],
  ['with a bitmap that is a byte short', true, [[DD_MAP, 2, 78]]],
  ['with a bitmap that is too small', false, [[DD_MAP, 2, 77]]],
  [
    'with an oversized bitmap',
    true,
    [
      [DD_MAP, 2, 412],
      [DD_DIR, 3, 3],
    ],
  ],
  [
    'with a bitmap that is far too large',
    false,
    [
      [DD_MAP, 2, 413],
      [DD_DIR, 3, 3],
    ],
  ],
  ['with the root in the bitmap', false, [[DD_DIR, 3, 1]]],
  ["with the root behind a Dragon's boot area", true, [[DD_DIR, 3, 18]]],
  ['with the root far away', false, [[DD_DIR, 3, 100]]],
  ['with a cluster size of 3', false, [[DD_BIT, 2, 3]]],
  ['with no name', true, [[DD_NAM, 1, 0]]],
  ['with no track size', true, [[DD_TKS, 1, 0]]],
  [
    'with neither',
    false,
    [
      [DD_NAM, 1, 0],
      [DD_TKS, 1, 0],
    ],
  ],
] as [string, boolean, [number, number, number][]][])('sector 0 %s convinces: %s', (_, convinces, pokes) => {
  const sector = poked(outer.store.bytes.subarray(0, 256), ...pokes);
  expect(convincingIdentification(new MemoryStore('', sector)) !== undefined).toBe(convinces);
});

test("a file's name chooses its container, and is refused if it promises one that cannot be written", () => {
  expect(['a.DMK', 'b.vdk', 'c.dsk', 'd', 'e.bak'].map(containerForName)).toEqual(['dmk', 'vdk', 'raw', 'raw', 'raw']);
  for (const name of ['a.td0', 'a.HFE', 'a.dsk.gz', 'a.chd', 'a.d88'])
    expect(() => containerForName(name)).toThrow(`${name} is named like`);
  expect(['a.VHD', 'a.sdf', 'a.c'].map(looksLikeImage)).toEqual([true, true, false]);
});
