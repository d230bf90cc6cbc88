// Files, directories and their space, at the edges of the format.
import { expect, test } from 'vitest';
import { installBootFile, installBootTrack } from '@core/disks/rbf/boot';
import type { Disk } from '@core/disks/rbf/disk';
import { formatVolume } from '@core/disks/rbf/format';
import { deletedFiles, undelete } from '@core/disks/rbf/undelete';
import { resize, writeAt } from '@core/disks/rbf/volume/content';
import { setVolumeName } from '@core/disks/rbf/volume/label';
import {
  childrenOf,
  find,
  locate,
  makeDirectory,
  move,
  readFile,
  remove,
  setProperties,
  writeFile,
} from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { blankImage, diskWith, faultsOf, fileAt, marked, open, poked, put, treeOf } from '@test/disks';
import { bytesOf, hexOf, noise, NOW, textOf } from '@test/files';

const change = <Result>(disk: Disk, work: (volume: Volume) => Result) => disk.change('test', work);
const del = (disk: Disk, path: string) => change(disk, (volume) => remove(volume, locate(volume, path)));
const segmentsOf = (disk: Disk, path: string) =>
  fileAt(disk, path)
    .segments.map(({ lsn, sectors }) => `${lsn}+${sectors}`)
    .join(' ');

test.each([
  [{ sectorsPerTrack: 256 }, 'the number of sectors on a track must be from 1 to 255, not 256'],
  [{ sectorsPerTrack: 0 }, 'must be from 1 to 255, not 0'],
  [{ totalSectors: 2 ** 24 }, 'the number of sectors must be from 1 to 16,777,215'],
  [{ cylinders: 65_536 }, 'the number of tracks must be from 1 to 65,535'],
  [{ cylinders: 1.5 }, 'the number of tracks'],
  [{ sides: 256 }, 'the number of sides must be from 1 to 255'],
  [{ trackZeroSectors: 19 }, 'on track 0 must be from 1 to 18'],
  [{ clusterSize: 3 }, 'must be a power of two, not 3'],
  [{ totalSectors: 524_281, clusterSize: 1 }, 'the cluster size must be from 2 to 16,384'],
  [{ sectorSize: 128 }, 'the sector size must be'],
  [{ sectorSize: 65_536 }, 'the sector size must be'],
  [{ totalSectors: 10 }, 'a volume needs at least 11 sectors, not 10'],
  [{ interleave: 0 }, 'the interleave must be from 1 to 255'],
  [{ allocationSize: 256 }, 'the segment allocation size must be from 1 to 255'],
  [{ name: 'x'.repeat(33) }, 'it takes 1 to 32 plain ASCII characters'],
  [{ name: 'é' }, 'cannot be a volume name'],
])('format refuses %o', (options, cause) => {
  expect(() => formatVolume(options, NOW)).toThrow(cause);
});

test.each([
  [{ totalSectors: 11 }, { DD_MAP: 2, DD_BIT: 1 }, '01 00 00 80 01 0001 01 00 0012 0012 03 08'],
  [{ totalSectors: 524_280 }, { DD_MAP: 65_535, DD_BIT: 1 }, '01 00 00 80 01 71c7 01 00 0012 0012 03 08'],
  [{ totalSectors: 2_000_000 }, { DD_MAP: 62_500, DD_BIT: 4 }, '01 00 00 80 01 d904 02 00 0012 0012 03 08'],
  [
    { singleDensity: true, doubleTrackDensity: true, trackZeroSectors: 10 },
    { DD_TOT: 622, DD_FMT: 4 },
    '01 00 00 20 02 0023 01 00 0012 000a 03 08',
  ],
])('format lays out %o', (options, id, drive) => {
  const volume = formatVolume(options, NOW);
  expect(volume.id).toMatchObject(id);
  expect(hexOf(volume.id.options.subarray(0, 15))).toBe(drive.replaceAll(' ', ''));
});

test('a new root has the usual attributes, and fills its last cluster', () => {
  const disk = open(blankImage({ totalSectors: 103, clusterSize: 4 }));
  expect(hexOf(disk.store.read(512, 26))).toBe(
    'bf 0000 5605010d2d 01 00000040 560501 0000030009 0000000000'.replaceAll(' ', ''),
  );
  expect([hexOf(disk.store.read(256, 5)), disk.volume.freeSectors]).toEqual(['e000007fff', 88]);
});

test('a volume is renamed, and nothing else in sector 0 changes', () => {
  const disk = open(blankImage({ name: 'x'.repeat(32) }));
  const expected = Buffer.from(disk.store.read(0, 256)).fill(0, 0x1f, 0x3f).fill('Ne\xf7', 0x1f, 0x22, 'latin1');
  change(disk, (volume) => setVolumeName(volume, 'New'));
  expect([disk.volume.id.name, hexOf(disk.store.read(0, 256))]).toEqual(['New', hexOf(expected)]);
});

test.each([
  [(volume: Volume) => readFile(volume, 'DIR/none'), 'test.dsk,DIR/none: there is no "none" in /DIR'],
  [(volume: Volume) => readFile(volume, '/DIR'), 'test.dsk,DIR: it is a directory'],
  [(volume: Volume) => readFile(volume, 'file/x'), '/file is not a directory'],
  [(volume: Volume) => childrenOf(volume, locate(volume, 'file')), '/file is not a directory'],
  [(volume: Volume) => writeFile(volume, 'FILE', noise(1)), /^test\.dsk,FILE: it already exists$/],
  [(volume: Volume) => writeFile(volume, 'DIR', noise(1), { replace: true }), 'it is a directory'],
  [(volume: Volume) => makeDirectory(volume, 'file/x'), 'a file of that name exists'],
  [(volume: Volume) => makeDirectory(volume, 'a/'.repeat(129)), 'can nest only 128 deep'],
  [(volume: Volume) => remove(volume, locate(volume, '/')), 'the root directory cannot be deleted'],
  [(volume: Volume) => move(volume, locate(volume, '/'), 'x'), 'the root directory cannot be moved'],
  [(volume: Volume) => move(volume, locate(volume, 'DIR'), 'DIR/SUB/x'), 'cannot be moved into itself'],
  [(volume: Volume) => move(volume, locate(volume, 'file'), 'dir'), 'it already exists'],
  [
    (volume: Volume) => writeAt(volume, volume.descriptor(locate(volume, 'file').entry.id), 2 ** 32 - 1, noise(1)),
    'no file can be that large',
  ],
])('refusal %#', (work, message) => {
  const disk = diskWith({ 'DIR/SUB/inner': '', file: 'x' });
  expect(() => change(disk, work)).toThrow(message);
  expect(find(disk.volume, 'file/x')).toBeUndefined();
});

test('directories may nest 128 deep', () => {
  const disk = open(blankImage({ totalSectors: 2000 }, 'raw', false));
  change(disk, (volume) => makeDirectory(volume, 'a/'.repeat(128)));
  expect(faultsOf(disk)).toEqual([]);
});

test('a moved directory gets its new parent, and a renamed file keeps its slot', () => {
  const disk = diskWith({ 'A/x': '', 'B/y': '', first: '', second: '' });
  change(disk, (volume) => move(volume, locate(volume, 'A'), 'B/C'));
  change(disk, (volume) => move(volume, locate(volume, 'second'), 'SECOND'));
  put(disk, { reuses: '' });
  expect([Object.keys(treeOf(disk)).join(' '), faultsOf(disk)]).toEqual([
    '/reuses /B /B/y /B/C /B/C/x /first /SECOND',
    [],
  ]);
});

test('properties are set and kept, but a file stays a file', () => {
  const disk = diskWith({ 'DIR/x': '' });
  change(disk, (volume) => {
    writeFile(volume, 'file', noise(1), { attributes: 0xaf, owner: 7, modified: [80, 1, 2, 3, 4] });
    writeFile(volume, 'FILE', noise(2), { replace: true });
    setProperties(volume, locate(volume, 'DIR'), { attributes: 3 });
    setProperties(volume, locate(volume, 'DIR/x'), { attributes: 0x83 });
    setProperties(volume, locate(volume, 'DIR/x'), { owner: 9 });
    makeDirectory(volume, 'OWN', { attributes: 7 });
  });
  const described = ['file', 'DIR', 'DIR/x', 'OWN']
    .map((path) => fileAt(disk, path))
    .map(({ attributes, owner, modified }) => [attributes, owner, modified[0]]);
  expect(described).toEqual([
    [0x2f, 7, 86],
    [0x83, 0, 86],
    [3, 9, 86],
    [0x87, 0, 86],
  ]);
});

test('a file with two names keeps its space until the last one goes', () => {
  const base = diskWith({ one: noise(900), two: '' });
  const [one, two] = [fileAt(base, 'one').lsn, fileAt(base, 'two').lsn];
  const disk = open(
    poked(base.store.bytes, [3 * 256 + 3 * 32 + 29, 3, one], [one * 256 + 8, 1, 2], [256 + (two >> 3), 1, 0]),
  );
  del(disk, 'one');
  expect([readFile(disk.volume, 'two'), fileAt(disk, 'two').links, faultsOf(disk)]).toEqual([noise(900), 1, []]);
  del(disk, 'two');
  expect(disk.volume.freeSectors).toBe(619);
});

test('a file takes the first gap that holds all of it, and else the longest ones', () => {
  let image = marked(blankImage({ cylinders: 3 }), 0, 54);
  for (const [lsn, sectors] of [
    [12, 2],
    [20, 5],
    [30, 8],
    [40, 3],
  ])
    for (let sector = lsn; sector < lsn + sectors; sector++)
      image = poked(image, [256 + (sector >> 3), 1, image[256 + (sector >> 3)] & ~(0x80 >> (sector & 7))]);
  const layoutOf = (sectors: number) => {
    const disk = open(image);
    put(disk, { file: noise(sectors * 256) });
    return `${fileAt(disk, 'file').lsn}: ${segmentsOf(disk, 'file')}`;
  };
  expect([1, 4, 5, 12].map(layoutOf)).toEqual(['12: 13+1', '20: 21+4', '30: 31+5', '30: 31+7 20+5']);
});

test('a file that needs a 49th segment is refused, for lack of segments or of room', () => {
  const image = blankImage();
  image.fill(0xaa, 256 + 2, 256 + 78).fill(0xff, 256 + 78, 256 + 79)[257] = 0xff;
  expect(
    fileAt(
      (() => {
        const disk = open(image);
        put(disk, { file: noise(48 * 256) });
        return disk;
      })(),
      'file',
    ).segments,
  ).toHaveLength(48);
  expect(() => put(open(image), { file: noise(49 * 256) })).toThrow('its 48 segments hold only 12 KiB');
  expect(() => put(open(image), { file: noise(304 * 256) })).toThrow('the disk is full');
});

test('with clusters, a file starts beside its descriptor and ends with a cluster', () => {
  const disk = diskWith({ empty: '', file: noise(4 * 256) }, { clusterSize: 4 });
  expect([segmentsOf(disk, 'empty'), segmentsOf(disk, 'file')]).toEqual(['13+3', '17+7']);
  change(disk, (volume) => resize(volume, fileAt(disk, 'file'), 1));
  expect([segmentsOf(disk, 'file'), disk.volume.bitmap.isUsed(4), disk.volume.bitmap.isUsed(5)]).toEqual([
    '17+3',
    true,
    false,
  ]);
});

test('a cluster that two files share is not freed with one of them', () => {
  const base = diskWith({ a: 'a', b: noise(4 * 256) }, { clusterSize: 4 });
  const disk = open(poked(base.store.bytes, [12 * 256 + 19, 2, 1], [16 * 256 + 16 + 5, 5, 0x00000e_0002]));
  del(disk, 'b');
  expect([treeOf(disk), faultsOf(disk)]).toEqual([{ '/a': 'a' }, []]);
});

test('a large directory grows by a share of its size', () => {
  const disk = open(blankImage({ totalSectors: 9000 }, 'raw', false));
  put(disk, Object.fromEntries(Array.from({ length: 520 }, (_, index) => [`f${index}`, ''])));
  expect(fileAt(disk, '/').segments.map(({ sectors }) => sectors)).toEqual([8, 8, 8, 8, 8, 10, 12, 15]);
});

test('sector 0 follows a boot file that is replaced, emptied or fragmented', () => {
  const disk = open(blankImage());
  const pointer = () => [disk.volume.id.DD_BT, disk.volume.id.DD_BSZ];
  change(disk, (volume) => installBootFile(volume, noise(0xffff), false));
  expect([pointer(), fileAt(disk, 'OS9Boot').attributes]).toEqual([[12, 0xffff], 3]);
  change(disk, (volume) => installBootFile(volume, noise(300), false));
  put(disk, { OS9Boot: noise(500), other: '' });
  expect(pointer()).toEqual([12, 500]);
  put(disk, { OS9Boot: noise(70_000) });
  expect(pointer()).toEqual([11, 0]);
  put(disk, { OS9Boot: noise(100) });
  del(disk, 'other');
  expect(pointer()).toEqual([11, 0]);
  put(disk, { OS9Boot: '' });
  expect(pointer()).toEqual([0, 0]);
});

test('boot code that cannot be loaded is refused', () => {
  const disk = diskWith({ file: 'x' });
  const file =
    (length: number, on = disk) =>
    () =>
      change(on, (volume) => installBootFile(volume, noise(length), false));
  expect(file(0)).toThrow('the boot file is empty');
  expect(file(0x10000)).toThrow('it is 64 KiB or more');
  expect(file(0xffff, open(marked(marked(blankImage(), 200, 1), 400, 1)))).toThrow('no unbroken room');
  const track = (length: number, place: object) => () =>
    change(disk, (volume) => installBootTrack(volume, noise(length), place));
  expect(track(0, {})).toThrow('cannot go in sectors 612-629: it has 0 bytes');
  expect(track(4609, {})).toThrow('it has 4,609 bytes');
  expect(track(1, { lsn: 613 })).toThrow('the volume has 630 sectors');
  expect(track(1, { lsn: 12 })).toThrow('/file is there');
  expect(track(1, { lsn: 1 })).toThrow('the allocation map is there');
});

test.each([
  [{ dragon: true }, { dragon: true }, 2],
  [{ totalSectors: 9000 }, {}, 612],
  [{ cylinders: 40, sides: 2, sectorsPerTrack: 16 }, {}, 1088],
])('the boot track of %o goes to its place', (options, place, lsn) => {
  const disk = open(blankImage(options, 'raw', false));
  expect(change(disk, (volume) => installBootTrack(volume, bytesOf('OS!'), place))).toBe(lsn);
  expect([textOf(disk.store.read(lsn * 256, 4)), disk.volume.bitmap.isUsed(lsn + 15), faultsOf(disk)]).toEqual([
    'OS!\0',
    true,
    [],
  ]);
});

test('a deleted directory comes back, and then what was in it', () => {
  const disk = diskWith({ 'DIR/inner': noise(900) });
  del(disk, 'DIR');
  change(disk, (volume) => undelete(volume, locate(volume, '/'), 2, 'NEW'));
  expect(deletedFiles(disk.volume, locate(disk.volume, 'NEW'))).toMatchObject([
    { name: '?nner', slot: 2, file: { size: 900 } },
  ]);
  change(disk, (volume) => undelete(volume, locate(volume, 'NEW'), 2, 'inner'));
  expect([readFile(disk.volume, 'NEW/inner'), faultsOf(disk)]).toEqual([noise(900), []]);
});

const deleted = diskWith({ kept: '', gone: noise(900) });
del(deleted, 'gone');
const GONE = 12 * 256;

test.each([
  ['its descriptor is in use', marked(deleted.store.bytes, 12, 1), 'its sectors have been used again'],
  ['its last sector is in use', marked(deleted.store.bytes, 16, 1), 'its sectors have been used again'],
  ['it has no attributes', poked(deleted.store.bytes, [GONE, 1, 0]), 'its descriptor has been overwritten'],
  [
    'it is larger than its segments',
    poked(deleted.store.bytes, [GONE + 9, 4, 1025]),
    'its descriptor has been overwritten',
  ],
  [
    'its segment covers its descriptor',
    poked(deleted.store.bytes, [GONE + 16, 3, 12]),
    'its descriptor has been overwritten',
  ],
  ['its segment is outside', poked(deleted.store.bytes, [GONE + 16, 3, 627]), 'its descriptor has been overwritten'],
  [
    'it is no directory that it says it is',
    poked(deleted.store.bytes, [GONE, 1, 0xbf]),
    'its sectors have been used again',
  ],
])('a file does not come back if %s', (_, image, obstacle) => {
  const { volume } = open(image);
  expect(deletedFiles(volume, locate(volume, '/'))).toEqual([{ name: '?one', slot: 3, obstacle }]);
  expect(() => undelete(volume, locate(volume, '/'), 3, 'gone')).toThrow(
    `test.dsk,gone: it cannot be brought back: ${obstacle}`,
  );
});

test('a file comes back only under a name that is good and free', () => {
  const { volume } = open(poked(deleted.store.bytes, [GONE + 9, 4, 1024], [GONE + 8, 1, 0]));
  const bringBack = (slot: number, name: string) => () => undelete(volume, locate(volume, '/'), slot, name);
  expect(bringBack(3, 'KEPT')).toThrow('it already exists');
  expect(bringBack(3, 'a b')).toThrow('contains a space');
  expect(bringBack(2, 'x')).toThrow('there is no such deleted file');
  expect(() => deletedFiles(volume, locate(volume, 'kept'))).toThrow('it is not a directory');
  bringBack(3, 'gone')();
  expect(volume.descriptor(12)).toMatchObject({ size: 1024, links: 1 });
});

test('a name may have 29 characters on the 6809, and 28 on the 68000', () => {
  expect(() => diskWith({ ['x'.repeat(29)]: '' }, { system: '68k' })).toThrow('longer than 28');
  expect(Object.keys(treeOf(diskWith({ ['x'.repeat(29)]: '' })))).toEqual([`/${'x'.repeat(29)}`]);
});
