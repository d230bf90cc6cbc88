// The tests by which a volume is recognised, each tried on both sides of its limit.
import { expect, test } from 'vitest';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { findVolume } from '@core/disks/volumes/detect';
import { mayStartDiskBasicDirectory, readDiskBasic } from '@core/disks/volumes/disk-basic';
import { convincingIdentification, examine, isPlausible } from '@core/disks/volumes/examine';
import { hasRemainsBefore, volumesIn } from '@core/disks/volumes/search';
import { blankImage, diskWith, fileAt, filled, joined, open, poked, withBasicSide } from '@test/disks';
import { noise } from '@test/files';

type Poke = [offset: number, size: number, value: number];
const storeOf = (image: Uint8Array, ...pokes: Poke[]) => new MemoryStore('test.dsk', poked(image, ...pokes));
const [DD_TKS, DD_MAP, DD_BIT, DD_DIR, DD_SPT, DD_NAM] = [3, 4, 6, 8, 0x11, 0x1f];
const [FD_SIZ, FD_SEG] = [9, 16];
const SMALL = blankImage({}, 'raw', false);

test('sector 0 is plausible with a root inside the volume, a bitmap, and clusters of a power of two', () => {
  const plausible = (poke: Poke) => isPlausible(poked(SMALL, poke));
  for (const poke of [
    [DD_DIR, 3, 1],
    [DD_DIR, 3, 629],
    [DD_MAP, 2, 1],
  ] as Poke[])
    expect(plausible(poke)).toBe(true);
  for (const poke of [
    [DD_DIR, 3, 0],
    [DD_DIR, 3, 630],
    [DD_MAP, 2, 0],
    [DD_BIT, 2, 0],
  ] as Poke[])
    expect(plausible(poke)).toBe(false);
});

test('sector 0 convinces with a root up to 64 sectors and a cluster behind the bitmap, and with one track size', () => {
  const convinces = (...pokes: Poke[]) => convincingIdentification(storeOf(SMALL, ...pokes)) !== undefined;
  expect([convinces([DD_DIR, 3, 67]), convinces([DD_DIR, 3, 68])]).toEqual([true, false]);
  expect([39, 38].map((bytes) => convinces([DD_BIT, 2, 2], [DD_MAP, 2, bytes]))).toEqual([true, false]);
  const unnamed = (first: number, second: number) => convinces([DD_NAM, 1, 0], [DD_TKS, 1, first], [DD_SPT, 2, second]);
  expect([unnamed(1, 1), unnamed(0, 0), unnamed(18, 16)]).toEqual([true, false, false]);
});

// DIR has its descriptor at sector 11 and its entries at 12, DIR/inner is at 20, and file at 22 with data at 23-24.
const tree = diskWith({ 'DIR/inner': 'x', file: noise(512) });

test.each([
  ['sound files', [], 3],
  ['a root with no ".."', [[3 * 256, 1, 0]], 2],
  ['a file larger than its segments', [[22 * 256 + FD_SIZ, 4, 513]], 1],
  ['a segment that ends with the volume', [[22 * 256 + FD_SEG, 3, 628]], 3],
  ['a segment that ends after it', [[22 * 256 + FD_SEG, 3, 629]], 1],
  ['a later segment that does', [[22 * 256 + FD_SEG + 5, 5, 0x000275_0002]], 1],
  ['an empty file', [[22 * 256 + FD_SIZ, 4, 0]], 3],
  ['a file with no attributes', [[22 * 256, 1, 0]], 3],
  [
    'a blank descriptor',
    [
      [22 * 256, 1, 0],
      [22 * 256 + FD_SIZ, 4, 0],
    ],
    1,
  ],
  ['a file that is marked as a directory', [[22 * 256, 1, 0xbf]], 1],
  ['a directory that names another as itself', [[12 * 256 + 32 + 29, 3, 99]], 0],
  ['an entry that leads to the root', [[3 * 256 + 3 * 32 + 29, 3, 2]], 1],
] as [string, Poke[], number][])('a volume with %s has its score', (_, pokes, score) => {
  expect(fileAt(tree, 'file').lsn).toBe(22);
  expect(examine(storeOf(tree.store.bytes, ...pokes))?.score).toBe(score);
});

test('64 files are sampled', () => {
  const files = Object.fromEntries(Array.from({ length: 70 }, (_, index) => [`f${index}`, '']));
  const disk = diskWith({ 'DIR/inner': '', ...files }, { allocationSize: 1, clusterSize: 16, totalSectors: 1300 });
  expect(examine(disk.store)?.score).toBe(64);
});

test('a root needs a dot entry in its first two slots, and with an unstated sector size, one that names it', () => {
  const entries = 3 * 256;
  const isVolume = (...pokes: Poke[]) => examine(storeOf(tree.store.bytes, ...pokes)) !== undefined;
  const wrongDots: Poke[] = [
    [entries + 29, 3, 9],
    [entries + 61, 3, 9],
  ];
  expect([
    isVolume(...wrongDots),
    isVolume(...wrongDots, [0x68, 2, 512]),
    isVolume(wrongDots[0], [0x68, 2, 512]),
  ]).toEqual([true, false, true]);
  expect(isVolume([entries, 1, 0], [entries + 32, 1, 0], [entries + 64, 1, 0xae])).toBe(false);
  expect([isVolume([512 + FD_SEG + 3, 2, 0]), isVolume([512 + FD_SIZ, 4, 31])]).toEqual([false, false]);
});

test.each([2048, 8192, 16_384])('sectors of %i bytes are found', (sectorSize) => {
  expect(examine(storeOf(blankImage({ sectorSize }, 'raw', false)))?.id.sectorSize).toBe(sectorSize);
});

test('the remains of a volume are the start of a directory, or the descriptor of the file that follows', () => {
  const remains = (sector: Uint8Array, offset = 1024) =>
    hasRemainsBefore(storeOf(joined(filled(256, 0), sector, filled(2048, 0))), offset);
  const entries = SMALL.subarray(768, 1024);
  expect([remains(entries), remains(entries, 256)]).toEqual([true, false]);
  for (const offset of [0, 1, 32]) expect(remains(poked(entries, [offset, 1, 0]))).toBe(false);
  const descriptor = (lsn: number, size: number) =>
    poked(filled(256, 0), [FD_SIZ, 4, size], [FD_SEG, 3, lsn], [FD_SEG + 3, 2, 2]);
  expect([descriptor(4, 1), descriptor(4, 512), descriptor(2, 1024)].map((sector) => remains(sector))).toEqual([
    true,
    true,
    true,
  ]);
  for (const sector of [descriptor(4, 0), descriptor(4, 513), descriptor(3, 1), descriptor(8, 1)])
    expect(remains(sector)).toBe(false);
});

test('a rearranged image is not taken for a plain one', () => {
  const files = { a: noise(3000), b: noise(3000), c: 'c' };
  const short = diskWith(files, { cylinders: 5, sectorsPerTrack: 16, trackZeroSectors: 10 }).store.bytes;
  const padded = joined(short.subarray(0, 2560), filled(6 * 256, 0xe5), short.subarray(2560));
  const shapes = [short, padded].map((image) => findVolume(storeOf(image), '').open());
  expect(shapes.map(({ description, isRearranged }) => [description, isRearranged])).toEqual([
    ['raw', undefined],
    ['raw, filler after track 0', true],
  ]);
  expect(open(joined(Uint8Array.of(18, 1), SMALL)).driver.media.description).toBe('JVC');
});

const [TABLE, ENTRY] = [307 * 256, 308 * 256];
const BASIC = withBasicSide(filled(161_280, 0xff));

test.each([
  ['a name of spaces and tildes', [ENTRY, 2, 0x207e]],
  ['a type of 3', [ENTRY + 11, 1, 3]],
  ['no ASCII flag', [ENTRY + 12, 1, 0]],
  ['a first granule of 67', [ENTRY + 13, 1, 67]],
  ['a last granule with no sectors', [TABLE + 35, 1, 0xc0]],
  ['a chain through granule 67', [TABLE + 35, 1, 67]],
] as [string, Poke][])('an entry with %s is a Disk BASIC file', (_, poke) => {
  expect(readDiskBasic(storeOf(BASIC, poke))?.files).toBe(1);
});

test("Disk BASIC's granules are half tracks, and pass over track 17", () => {
  const side = readDiskBasic(storeOf(BASIC, [ENTRY + 13, 1, 33], [TABLE + 33, 1, 34]));
  expect(side?.used.map(({ lsn }) => lsn)).toEqual([16 * 18 + 9, 18 * 18, 18 * 18 + 9]);
  expect([side?.directoryTrack, side?.free]).toEqual([{ lsn: 306, sectors: 18 }, [{ lsn: 342, sectors: 9 }]]);
  expect(readDiskBasic(storeOf(BASIC, [TABLE + 35, 1, 68], [TABLE + 68, 1, 0xc1]))).toBeUndefined();
});

test('a Disk BASIC directory goes on after a deleted entry, and ends at $FF', () => {
  const movedDown = (first: number) => {
    const image = poked(BASIC, [ENTRY, 1, first]);
    image.set(BASIC.subarray(ENTRY, ENTRY + 32), ENTRY + 32);
    return [readDiskBasic(storeOf(image))?.files, mayStartDiskBasicDirectory(image, ENTRY)];
  };
  expect([movedDown(0), movedDown(0xff)]).toEqual([
    [1, true],
    [0, false],
  ]);
  const afterEmptySector = joined(filled(256, 0), BASIC.subarray(ENTRY));
  expect(mayStartDiskBasicDirectory(afterEmptySector, 0)).toBe(false);
  expect([256, 255].map((length) => readDiskBasic(storeOf(BASIC.subarray(0, ENTRY + length)))?.files)).toEqual([
    1,
    undefined,
  ]);
});

test('a Disk BASIC volume with no files needs a sound table and an erased directory, and is not listed', () => {
  const empty = poked(BASIC, [ENTRY, 1, 0]);
  const filesWith = (poke: Poke) => readDiskBasic(storeOf(empty, poke))?.files;
  expect([67, 68, 0xbf, 0xc0].map((value) => filesWith([TABLE, 1, value]))).toEqual([0, undefined, undefined, 0]);
  expect(filesWith([ENTRY + 9 * 256 - 1, 1, 0])).toBeUndefined();
  expect([...volumesIn(storeOf(BASIC, [TABLE + 35, 1, 34]))]).toEqual([]);
});
