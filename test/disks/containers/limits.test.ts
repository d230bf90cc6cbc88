// Each container by itself: how it is recognised, what it can hold, and what it makes of odd or hostile files.
import { expect, test } from 'vitest';
import {
  interleavingSides,
  rawContainer,
  skipping,
  striding,
  type Container,
  type ContainerFormat,
  type TrackGeometry,
} from '@core/disks/containers/container';
import { readRawSector, recordTrack } from '@core/disks/containers/raw-track';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { CONTAINER_TYPES } from '@core/disks/volumes/detect';
import { filled, joined, poked } from '@test/disks';
import { bytesOf, textOf } from '@test/files';

const MIB = 1024 * 1024;
const readingsOf = (format: ContainerFormat, bytes: Uint8Array) =>
  CONTAINER_TYPES[format].readings(new MemoryStore('', bytes));
const contentOf = (container: Container) => textOf(container.read(0, 99));
const flawsOf = ({ flaws }: Container) => flaws.map(({ offset }) => offset);

function create(format: ContainerFormat, changes: Partial<TrackGeometry> = {}, volume = new Uint8Array(0)) {
  const { sectorsPerTrack = 2 } = changes;
  const usual = { cylinders: 1, sides: 1, sectorSize: 256, doubleDensity: true, firstSectorId: 1, interleave: 1 };
  return CONTAINER_TYPES[format].create(volume, {
    ...usual,
    sectorsPerTrack,
    trackZeroSectors: sectorsPerTrack,
    ...changes,
  });
}

const LETTERS: Container = {
  ...rawContainer(new MemoryStore('', bytesOf('abcdefghij'))),
  flaws: [1, 2, 4, 5, 8].map((offset) => ({ offset, length: 1, cause: '' })),
};

test('a view skips a gap, and moves the flaws behind it', () => {
  const view = skipping(LETTERS, 2, 3);
  expect([contentOf(view), textOf(view.read(1, 2)), flawsOf(view)]).toEqual(['abfghij', 'bf', [1, 2, 5]]);
  expect([8, 12].map((start) => skipping(LETTERS, start, 5).size)).toEqual([8, 10]);
  expect(view.change([{ offset: 1, bytes: bytesOf('XYZ') }]).patches).toEqual([
    { offset: 1, bytes: bytesOf('X') },
    { offset: 5, bytes: bytesOf('YZ') },
  ]);
});

test('a view takes the start of each block, even of a last one that is cut short', () => {
  const view = striding(LETTERS, 2, 3);
  expect([contentOf(view), textOf(view.read(1, 4)), flawsOf(view)]).toEqual(['abdeghj', 'bdeg', [1, 3]]);
  expect(contentOf(striding(LETTERS, 1, 4))).toBe('aei');
});

test('a view alternates the sides, and leaves a tail as it is', () => {
  const view = interleavingSides(LETTERS, 2, 2);
  expect([contentOf(view), textOf(view.read(1, 4))]).toEqual(['abefcdghij', 'befc']);
});

test.each([
  ['jvc', { sectorsPerTrack: 255 }, { sectorsPerTrack: 256 }],
  ['jvc', { sectorSize: 1024 }, { sectorSize: 2048 }],
  ['vdk', { sectorsPerTrack: 18, cylinders: 255 }, { sectorsPerTrack: 18, cylinders: 256 }],
  ['vdk', { sectorsPerTrack: 18, sides: 2 }, { sectorsPerTrack: 18, sides: 3 }],
  ['imd', { sectorSize: 8192 }, { sectorSize: 16_384 }],
  ['imd', { cylinders: 255 }, { cylinders: 256 }],
  ['imd', { sides: 2 }, { sides: 3 }],
  ['imd', { sectorsPerTrack: 255 }, { sectorsPerTrack: 256 }],
  ['dmk', { sectorsPerTrack: 64, sectorSize: 128 }, { sectorsPerTrack: 65, sectorSize: 128 }],
  ['dmk', { sectorsPerTrack: 47 }, { sectorsPerTrack: 48 }],
  ['sdf', { sectorsPerTrack: 18 }, { sectorsPerTrack: 19 }],
] as const)('%s holds %o, but not %o', (format, within, beyond) => {
  expect(create(format, within).length).toBeGreaterThan(0);
  expect(() => create(format, beyond)).toThrow(format.toUpperCase());
});

test('a track image holds a volume of up to 16 MiB, and its file may have 32', () => {
  expect(create('imd', {}, new Uint8Array(16 * MIB)).length).toBeGreaterThan(0);
  expect(() => create('imd', {}, new Uint8Array(16 * MIB + 1))).toThrow('holds only floppies');
  const bytes = create('imd');
  const claiming = (size: number) =>
    CONTAINER_TYPES.imd.readings({ size, read: (_, length) => bytes.subarray(0, length) });
  expect(claiming(32 * MIB)).not.toEqual([]);
  expect(() => claiming(32 * MIB + 1)).toThrow('the limit is 32 MiB');
});

test("a JVC's header is its length modulo 256, or five bytes if they announce status bytes", () => {
  const sizes = (header: number[], length: number) =>
    readingsOf('jvc', joined(Uint8Array.from(header), filled(length, 0))).map((reading) => reading().size);
  expect([sizes([], 512), sizes([18], 512), sizes([18, 1, 1, 1, 0], 514)]).toEqual([[], [512], [512]]);
  expect([sizes([18, 1, 3, 1, 1], 2050), sizes([18, 1, 4, 1, 1], 2049), sizes([18, 1, 1, 1, 1], 515)]).toEqual([
    [2048, 2048],
    [2048],
    [512],
  ]);
  expect([...create('jvc', { firstSectorId: 0 })]).toEqual([2, 1, 1, 0]);
});

test('a VDK has its signature, a header of 12 bytes or more, and no compression', () => {
  const image = create('vdk', { sectorsPerTrack: 18 }, filled(256, 0));
  expect([...image.subarray(0, 12)]).toEqual([0x64, 0x6b, 12, 0, 0x10, 0x10, 0x46, 0, 1, 1, 0, 0]);
  const variants = [image, poked(image, [1, 1, 0]), poked(image, [2, 1, 11]), poked(image, [11, 1, 0xf8])];
  expect(variants.map((variant) => readingsOf('vdk', variant).length)).toEqual([1, 0, 0, 1]);
  for (const bit of [1, 2, 4]) expect(() => readingsOf('vdk', poked(image, [11, 1, bit]))).toThrow('compressed');
  expect(readingsOf('vdk', poked(image, [10, 1, 0xfe]))[0]().writeProtected).toBe(false);
});

test('a DMK is known by its header, and by a length of whole tracks', () => {
  const image = create('dmk');
  const isDmk = (bytes: Uint8Array) => readingsOf('dmk', bytes).length > 0;
  expect([0, 7, 8, 11, 12].map((offset) => isDmk(poked(image, [offset, 1, 1])))).toEqual([
    false,
    true,
    false,
    false,
    true,
  ]);
  expect([image.subarray(0, -1), image.subarray(0, 16)].map(isDmk)).toEqual([false, false]);
  const blankTrack = (length: number) =>
    poked(filled(16 + length, 0), [1, 1, 1], [2, 1, length & 0xff], [3, 1, length >> 8]);
  for (const length of [129, 0x3fff]) expect(() => isDmk(blankTrack(length))).toThrow('unformatted');
  expect([128, 0x4000].map(blankTrack).map(isDmk)).toEqual([false, false]);
});

test("a DMK's table has up to 64 pointers and ends at a 0, and its header limits the tracks", () => {
  const sizeOf = (bytes: Uint8Array) => readingsOf('dmk', bytes)[0]().size;
  const image = create('dmk', { sectorsPerTrack: 64, sectorSize: 128 });
  expect([image, poked(image, [16 + 2 * 3, 2, 0])].map(sizeOf)).toEqual([64 * 128, 3 * 128]);
  expect(sizeOf(poked(create('dmk', { cylinders: 3 }), [1, 1, 2]))).toBe(4 * 256);
});

test("an SDF's entry may point at the ID mark or past it, and its count ends the table", () => {
  const sizeOf = (bytes: Uint8Array) => readingsOf('sdf', bytes)[0]().size;
  const image = create('sdf');
  const variants = [
    poked(image, [520, 1, image[520] - 1]),
    poked(image, [520, 1, image[520] + 1]),
    poked(image, [512, 1, 1]),
  ];
  expect(variants.map(sizeOf)).toEqual([512, 256, 256]);
});

/** The bytes as runs, such as "4e*32". */
function runsOf(bytes: Uint8Array) {
  const runs = textOf(bytes).match(/(.)\1*/gs) ?? [];
  return runs
    .filter(({ length }) => length > 2)
    .map((run) => `${run.charCodeAt(0).toString(16)}*${run.length}`)
    .join(' ');
}

test('a track has the gaps of the Western Digital formats', () => {
  const track = (doubleDensity: boolean) =>
    runsOf(recordTrack({ cylinder: 3, side: 1, doubleDensity, sectors: [{ id: 5, data: filled(256, 7) }] }).bytes);
  expect(track(true)).toBe('4e*32 0*8 a1*3 4e*22 0*12 a1*3 7*256 4e*24');
  expect(track(false)).toBe('ff*32 0*12 ff*22 0*12 7*512 ff*20');
});

test('a sector needs an ID mark, a size of up to 8 KiB, a data mark within 43 bytes, and all its data', () => {
  function sizeRead({ idMark = 0xfe, code = 0, gap = 0, mark = 0xfb, missing = 0 }) {
    const track = joined(
      Uint8Array.of(idMark, 0, 0, 1, code, 0, 0),
      filled(gap, 0),
      Uint8Array.of(mark),
      filled((128 << code) + 2, 0),
    );
    return readRawSector(track, 0, track.length - missing, true, 1)?.data.length;
  }
  expect([{}, { code: 6 }, { gap: 42 }, { mark: 0xf8 }].map(sizeRead)).toEqual([128, 8192, 128, 128]);
  for (const fault of [{ idMark: 0xfd }, { code: 7 }, { gap: 43 }, { mark: 0xf7 }, { mark: 0xfc }, { missing: 1 }])
    expect(sizeRead(fault)).toBeUndefined();
});

/** An IMD track whose sectors are filled with their IDs. */
function imdTrack(cylinder: number, ids: number[], { mode = 5, head = 0, code = 0, types = ids.map(() => 2) } = {}) {
  return Uint8Array.from([
    mode,
    cylinder,
    head,
    ids.length,
    code,
    ...ids,
    ...ids.flatMap((id, index) => [types[index], id]),
  ]);
}
const imdOf = (...tracks: Uint8Array[]) => readingsOf('imd', joined(bytesOf('IMD \x1a'), ...tracks));

test('an IMD is read up to a mode, size code or record type that does not exist', () => {
  const sizeWith = (options: object) => imdOf(imdTrack(0, [1]), imdTrack(1, [1], options), imdTrack(2, [1]))[0]().size;
  expect([{ mode: 0 }, { code: 6 }, { types: [8] }].map(sizeWith)).toEqual([384, 384, 384]);
  expect([{ mode: 6 }, { code: 7 }, { types: [10] }, { types: [9] }].map(sizeWith)).toEqual([128, 128, 128, 128]);
  expect(() => readingsOf('imd', joined(bytesOf('IMD '), imdTrack(0, [1])))).toThrow('unformatted');
});

test('a small IMD cannot describe more than 32 MiB', () => {
  const empty = Array.from({ length: 4094 }, () => imdTrack(9, [], { code: 6 }));
  expect(imdOf(...empty, imdTrack(0, [1], { code: 6 }))[0]().size).toBe(8192);
  expect(() => imdOf(...empty, imdTrack(0, [1, 2], { code: 6 }))).toThrow('unformatted');
});

test('IMD records of types 5 to 8 are flawed', () => {
  const flawed = (type: number) => {
    const record = type % 2 === 1 ? filled(128, 0) : filled(1, 0);
    return imdOf(joined(Uint8Array.of(5, 0, 0, 1, 0, 1, type), record))[0]().flaws.length > 0;
  };
  expect([1, 2, 3, 4, 5, 6, 7, 8].filter(flawed)).toEqual([5, 6, 7, 8]);
});

test('a write to an IMD keeps a filled record short if it can, and a full one full', () => {
  const image = joined(bytesOf('IMD \x1a'), Uint8Array.of(5, 0, 0, 2, 0, 1, 2, 2, 7, 1), filled(128, 8));
  const [reading] = readingsOf('imd', image);
  const growth = (offset: number, bytes: Uint8Array) => reading().change([{ offset, bytes }]).size - image.length;
  expect([growth(0, filled(128, 9)), growth(0, filled(1, 9)), growth(128, filled(128, 9))]).toEqual([0, 127, 0]);
  expect(reading().change([]).size).toBe(image.length);
});

test('an IMD track of more than 11 sectors of 512 bytes has the higher data rate', () => {
  const modeOf = (sectorsPerTrack: number, sectorSize: number, doubleDensity = true) => {
    const image = create('imd', { sectorsPerTrack, sectorSize, doubleDensity });
    return image[image.indexOf(0x1a) + 1];
  };
  expect([modeOf(11, 512), modeOf(45, 128), modeOf(45, 128, false)]).toEqual([5, 3, 0]);
});

const idsOf = (container: Container) =>
  Array.from({ length: container.size / 128 }, (_, index) => container.read(index * 128, 1)[0]);

test('tracks have the shape that most of them have, but the first may have its own', () => {
  const [ownShape, usualShape] = imdOf(
    imdTrack(0, [2]),
    imdTrack(1, [2, 1]),
    imdTrack(2, [1, 2, 3]),
    imdTrack(3, [1, 2]),
  );
  expect(idsOf(ownShape())).toEqual([2, 1, 2, 1, 2, 1, 2]);
  expect([idsOf(usualShape()), flawsOf(usualShape())]).toEqual([[0, 2, 1, 2, 1, 2, 1, 2], [0]]);
  expect([textOf(ownShape().read(127, 2)), ownShape().read(895, 9).length, ownShape().read(999, 1).length]).toEqual([
    '\x02\x01',
    1,
    0,
  ]);
});

test('of two copies of a sector the sound one is read, and one of another size is missing', () => {
  const flaws = (second: Uint8Array) => flawsOf(imdOf(imdTrack(0, [1]), second, imdTrack(2, [1]))[0]());
  expect(flaws(imdTrack(1, [1, 1], { types: [6, 2] }))).toEqual([]);
  expect(flaws(imdTrack(1, [1], { code: 1 }))).toEqual([128]);
});

test('a disk is offered with two sides only if it has a second, and unread tracks are named only if they hold data', () => {
  const offered = (...tracks: Uint8Array[]) =>
    imdOf(...tracks).map((reading) => `${reading().sides} ${reading().unreadTracks ?? '-'}`);
  expect(offered(imdTrack(0, [0]), imdTrack(1, [0]))).toEqual(['1 -', '1 -', '1 -', '1 -']);
  expect(offered(imdTrack(0, [0]), imdTrack(0, [0, 1], { head: 1 })).slice(1, 3)).toEqual(['2 -', '1 the second side']);
  expect(offered(imdTrack(0, [1]), imdTrack(0, [0], { head: 1 })).slice(1, 3)).toEqual(['2 -', '1 -']);
});
