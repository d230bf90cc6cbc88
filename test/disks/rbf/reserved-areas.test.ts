// What a repair must not take for damage.
import { expect, test } from 'vitest';
import { installBootTrack } from '@core/disks/rbf/boot';
import { checkVolume } from '@core/disks/rbf/check/check';
import { planRepair, repairDisk } from '@core/disks/rbf/check/repair';
import { readDiskBasic } from '@core/disks/volumes/disk-basic';
import { MemoryStore } from '@core/disks/storage/memory-store';
import {
  blankImage,
  diskWith,
  faultsOf,
  fileAt,
  fixtureImage,
  marked,
  open,
  poked,
  put,
  sameImage,
  withBasicSide,
} from '@test/disks';
import { bytesOf, noise } from '@test/files';

const EMPTY = blankImage();

/** Each finding as its kind, first sector and length. */
const findingsOf = (image: Uint8Array) =>
  checkVolume(open(image).volume).findings.map(({ kind, extent }) => `${kind} ${extent?.lsn}+${extent?.sectors}`);

function repaired(image: Uint8Array) {
  const disk = open(image);
  repairDisk(disk, planRepair(disk));
  return disk;
}

function withData(image: Uint8Array, lsn: number, bytes: Uint8Array) {
  const copy = image.slice();
  copy.set(bytes, lsn * 256);
  return copy;
}

test("imgtool's Disk BASIC disk has the granules that imgtool gave its files", () => {
  const image = fixtureImage('imgtool-basic.dsk');
  const { files, used, free, directory } = readDiskBasic(new MemoryStore('', image))!;
  expect([files, used.length, free.length, directory]).toEqual([2, 3, 65, { lsn: 307, sectors: 10 }]);
  const content = Buffer.concat(used.map(({ lsn, sectors }) => image.subarray(lsn * 256, (lsn + sectors) * 256)));
  expect([content.indexOf('10 PRINT 42'), content.indexOf(noise(3000, 2))]).toEqual([0, 9 * 256]);
  expect(free.at(-1)).toEqual({ lsn: 621, sectors: 9 });
});

const [TABLE, ENTRY] = [307 * 256, 308 * 256];

test.each([
  ['a control code in its name', [ENTRY + 10, 1, 0x1f]],
  ['a name beyond ASCII', [ENTRY + 3, 1, 0x7f]],
  ['a type of 4', [ENTRY + 11, 1, 4]],
  ['an odd ASCII flag', [ENTRY + 12, 1, 1]],
  ['a first granule of 68', [ENTRY + 13, 1, 68]],
  ['a chain that loops', [TABLE + 35, 1, 34]],
  ['a chain that leads to a free granule', [TABLE + 35, 1, 36]],
  ['a last granule of ten sectors', [TABLE + 35, 1, 0xca]],
] as [string, [number, number, number]][])('an entry with %s is no Disk BASIC file', (_, poke) => {
  expect(readDiskBasic(new MemoryStore('', poked(withBasicSide(EMPTY), poke)))?.files ?? 0).toBe(0);
});

test.each([1, 2])('the Disk BASIC side of a disk with %i sides survives a repair and a full disk', (sides) => {
  const track = (number: number) => number * 18 * sides;
  let image = withBasicSide(blankImage({ sides }), sides);
  for (const [first, count] of [
    [track(17), 18],
    [track(18), 18],
    [track(19), 9],
    [100, 3],
  ])
    image = marked(image, first, count);
  const disk = repaired(image);
  expect(planRepair(open(image)).steps).toMatchObject([{ problem: expect.stringContaining('sectors 100-102') }]);
  expect(planRepair(disk).spared[0]).toMatch(`the Disk BASIC side is in sectors ${track(17)}-`);
  put(disk, { big: noise((disk.volume.freeSectors - 1) * 256) });
  for (const number of [17, 18]) {
    const sectors = (bytes: Uint8Array) => bytes.subarray(track(number) * 256, (track(number) + 18) * 256);
    expect(sameImage(sectors(disk.store.bytes), sectors(image))).toBe(true);
  }
  expect(disk.volume.bitmap.isUsed(track(19) + 8)).toBe(true);
});

test('a side that the allocation map calls free stops writes until it is marked', () => {
  const image = withBasicSide(EMPTY);
  expect(findingsOf(image)).toEqual(['unmarked 307+10', 'unmarked 324+18']);
  expect(() => put(open(image), { file: 'x' })).toThrow(/the Disk BASIC side: it uses sectors 307-316/);
  expect(findingsOf(repaired(image).store.bytes)).toEqual(['reserved-area 307+10', 'reserved-area 324+18']);
});

test('a side with no files counts only where the map keeps its place', () => {
  const image = poked(withBasicSide(EMPTY), [ENTRY, 1, 0]);
  expect(findingsOf(image)).toEqual([]);
  expect(findingsOf(marked(image, 307, 10))).toEqual(['reserved-area 307+10']);
  expect(findingsOf(marked(image, 307, 9))).toEqual(['unowned 307+9']);
});

test("what looks like a side inside a file is that file's content", () => {
  const disk = diskWith({ file: withBasicSide(EMPTY).subarray(12 * 256, 320 * 256) });
  expect([fileAt(disk, 'file').segments[0].lsn, faultsOf(disk)]).toEqual([12, []]);
});

test('a boot track is not put over the side', () => {
  const disk = repaired(withBasicSide(EMPTY));
  const install = (lsn: number) => disk.change('gen', (volume) => installBootTrack(volume, bytesOf('OS'), { lsn }));
  for (const lsn of [290, 341]) expect(() => install(lsn)).toThrow('the Disk BASIC side is there');
  expect(install(342)).toBe(342);
});

test.each([
  ['a whole track', 360, 18, false, ['reserved-area 360+18']],
  ['whole tracks that hold data', 360, 54, true, ['reserved-area 360+54']],
  ['the last tracks', 576, 36, false, ['reserved-area 576+36']],
  [
    'a blank track with a leak on each side',
    355,
    25,
    false,
    ['unowned 355+5', 'unowned 378+2', 'reserved-area 360+18'],
  ],
  ['data that starts with a track', 360, 19, true, ['unowned 360+19']],
  ['data that ends with a track', 359, 19, true, ['unowned 359+19']],
  ['part of a track', 360, 17, false, ['unowned 360+17']],
])('%s, marked and owned by nothing', (_, lsn, sectors, hasData, expected) => {
  const image = marked(hasData ? withData(EMPTY, lsn, noise(sectors * 256)) : EMPTY, lsn, sectors);
  expect(findingsOf(image)).toEqual(expected);
  expect(findingsOf(repaired(image).store.bytes)).toEqual(expected.filter((finding) => finding.startsWith('reserved')));
});

test('locked-out tracks are found behind a short track 0, in clusters, and past the end of a short image', () => {
  const data = noise(40 * 256);
  const shortFirst = blankImage({ sectorsPerTrack: 16, trackZeroSectors: 10 });
  expect(findingsOf(marked(withData(shortFirst, 42, data), 42, 16))).toEqual(['reserved-area 42+16']);
  expect(findingsOf(marked(withData(blankImage({ clusterSize: 4 }), 52, data), 13, 10))).toEqual([
    'reserved-area 52+40',
  ]);
  expect(findingsOf(marked(blankImage({}, 'raw', false), 90, 36))).toEqual(['reserved-area 90+36']);
});

test('where a cluster is as large as a track, a leak is still a leak', () => {
  expect(findingsOf(marked(blankImage({ sectorsPerTrack: 4, clusterSize: 4 }), 20, 1))).toEqual(['unowned 80+4']);
});

test('a lost file that happens to fill whole tracks is still found', () => {
  const disk = diskWith({ pad: noise(6 * 256), lost: noise(17 * 256) });
  expect(fileAt(disk, 'lost').lsn).toBe(18);
  expect(findingsOf(poked(disk.store.bytes, [3 * 256 + 3 * 32, 1, 0]))).toEqual(['orphan 18+1', 'unowned 18+18']);
});

test('a volume inside space that no file owns is left alone', () => {
  const image = marked(withData(EMPTY, 101, blankImage({ cylinders: 1 })), 100, 21);
  expect(planRepair(open(image))).toMatchObject({ steps: [], spared: ['another volume is in sectors 100-120'] });
});

test('a boot track is not put over such a volume', () => {
  const disk = open(marked(withData(EMPTY, 594, blankImage({ cylinders: 2, name: 'In' })), 594, 36));
  const install = (lsn?: number) => disk.change('gen', (volume) => installBootTrack(volume, bytesOf('OS'), { lsn }));
  for (const lsn of [undefined, 577]) expect(() => install(lsn)).toThrow('another volume is there');
  expect([install(576), install(576)]).toEqual([576, 576]);
});

test.each([
  ["the Dragon's boot area", blankImage({ dragon: true }), 'boot-area 2+16'],
  ['an empty boot track', marked(EMPTY, 612, 18), 'boot-area 612+18'],
  ['that of a two-sided disk', marked(blankImage({ sides: 2 }), 1224, 18), 'boot-area 1224+18'],
  ['boot code anywhere', marked(withData(EMPTY, 101, bytesOf('OS')), 101, 18), 'boot-area 101+18'],
])('%s is named', (_, image, expected) => {
  expect(findingsOf(image)).toEqual([expected]);
});

test('boot code that only sector 0 points at is spared', () => {
  const image = poked(marked(EMPTY, 101, 4), [0x15, 3, 101], [0x18, 2, 513]);
  expect(findingsOf(image).slice(1)).toEqual(['unowned 104+1', 'boot-area 101+3']);
  const { id, bitmap } = repaired(image).volume;
  expect([id.DD_BT, id.DD_BSZ, bitmap.isUsed(103), bitmap.isUsed(104)]).toEqual([101, 513, true, false]);
});

test('a boot pointer is cleared if it leads to free space, into a file, or to a lost file, which then comes back', () => {
  const holder = diskWith({ file: noise(1000) }).store.bytes;
  const pointing = (image: Uint8Array, lsn: number) => poked(image, [0x15, 3, lsn], [0x18, 2, 1000]);
  const lost = poked(holder, [3 * 256 + 2 * 32, 1, 0]);
  const disks = [pointing(holder, 100), pointing(holder, 13), pointing(lost, 12)].map(repaired);
  expect(disks.map(({ volume }) => volume.id.DD_BT)).toEqual([0, 0, 0]);
  expect(fileAt(disks[2], 'LOST/file11').size).toBe(1000);
});

const many = diskWith(Object.fromEntries(Array.from({ length: 9 }, (_, index) => [`f${index}`, noise(3000, index)])));
const spoilt = (files: number, content: (index: number) => Uint8Array) => {
  let image = many.store.bytes;
  for (let index = 0; index < files; index++) image = withData(image, fileAt(many, `f${index}`).lsn, content(index));
  return image;
};

test('a disk whose tracks are stored in an unknown order is not repaired, unless the user insists', () => {
  const image = many.store.bytes.slice();
  image.subarray(18 * 256).set(many.store.bytes.subarray(19 * 256));
  const disk = open(image);
  const plan = planRepair(disk);
  expect(plan).toMatchObject({
    steps: [],
    doubt: expect.stringMatching(/^8 of its 9 files have descriptors that make no sense/),
  });
  expect(plan.remaining).not.toEqual([]);
  repairDisk(disk, planRepair(disk, { force: true }), { force: true });
  expect(faultsOf(disk)).toEqual([]);
});

test('a few spoilt descriptors, or any number of wiped ones, are damage', () => {
  const doubts = (image: Uint8Array) => planRepair(open(image)).doubt !== undefined;
  expect([2, 3].map((files) => doubts(spoilt(files, (index) => noise(256, index + 50))))).toEqual([false, true]);
  expect(doubts(spoilt(9, () => new Uint8Array(256).fill(0xe5)))).toBe(false);
});
