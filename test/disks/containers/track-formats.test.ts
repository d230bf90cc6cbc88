// The containers' bytes, against their published layouts. The readers in this file share no code with the product's.
import { expect, test } from 'vitest';
import { checkVolume } from '@core/disks/rbf/check/check';
import { readFile } from '@core/disks/rbf/volume/tree';
import {
  blankImage,
  converted,
  diskWith,
  faultsOf,
  filled,
  joined,
  open,
  poked,
  put,
  sameImage,
  treeOf,
} from '@test/disks';
import { bytesOf, noise } from '@test/files';

const FILES = { big: noise(6000), note: 'text\r' };
const DOUBLE = diskWith(FILES, { cylinders: 3 });
const SINGLE = diskWith(FILES, { cylinders: 3, sides: 2, sectorsPerTrack: 10, singleDensity: true });
const MIXED = diskWith(FILES, { cylinders: 4, sectorsPerTrack: 16, trackZeroSectors: 10 });
const TREE = treeOf(DOUBLE);
const TRACK_LENGTH = 0x1900;

function crc16(bytes: Iterable<number>) {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

/** A sector as a controller would read it from the ID mark on. Single density has each byte twice. */
function readRecorded(image: Buffer, idMark: number, isDouble: boolean) {
  const stream = image.subarray(idMark, idMark + 700).filter((_, index) => isDouble || index % 2 === 0);
  const sync = isDouble ? [0xa1, 0xa1, 0xa1] : [];
  const dataMark = stream.indexOf(0xfb, 7);
  const fields = [stream.subarray(0, 7), stream.subarray(dataMark, dataMark + 259)];
  expect([stream[0], stream[4], ...fields.map((field) => crc16([...sync, ...field]))]).toEqual([0xfe, 1, 0, 0]);
  const [, cylinder, side, id] = stream;
  return {
    cylinder,
    side,
    id,
    isDouble,
    dataMark: idMark + dataMark * (isDouble ? 1 : 2),
    data: fields[1].subarray(1, 257),
  };
}

function sectorsOfDmk(bytes: Uint8Array) {
  const image = Buffer.from(bytes);
  const tracks = image[1] * (image[4] & 0x10 ? 1 : 2);
  const length = image.readUInt16LE(2);
  expect(image.length).toBe(16 + tracks * length);
  return Array.from({ length: tracks }, (_, track) => 16 + track * length).flatMap((start) =>
    Array.from({ length: 64 }, (_, index) => image.readUInt16LE(start + 2 * index))
      .filter((pointer) => pointer !== 0)
      .map((pointer) => readRecorded(image, start + (pointer & 0x3fff), pointer >= 0x8000)),
  );
}

function sectorsOfSdf(bytes: Uint8Array) {
  const image = Buffer.from(bytes);
  expect([image.toString('latin1', 0, 4), image.length]).toEqual(['SDF1', 512 + image[4] * image[5] * 6656]);
  return Array.from({ length: image[4] * image[5] }, (_, track) => 512 + track * 6656).flatMap((start) =>
    Array.from({ length: image[start] }, (_, index) => {
      const entry = image.subarray(start + 8 + 8 * index);
      const step = entry.readUInt16LE(0) & 0x4000 ? 2 : 1;
      const sector = readRecorded(image, start + (entry.readUInt16LE(0) & 0x3fff) - step, step === 1);
      expect([start + (entry.readUInt16LE(2) & 0x3fff) - step, ...entry.subarray(4, 8)]).toEqual([
        sector.dataMark,
        sector.cylinder,
        sector.side,
        sector.id,
        1,
      ]);
      return sector;
    }),
  );
}

const inOrder = (sectors: ReturnType<typeof sectorsOfDmk>) =>
  joined(
    ...sectors.toSorted((a, b) => a.cylinder - b.cylinder || a.side - b.side || a.id - b.id).map(({ data }) => data),
  );

test.each([
  ['double density', DOUBLE, 0],
  ['single density', SINGLE, 60],
  ['a single-density track 0', MIXED, 10],
])('DMK and SDF record %s as a controller does, also after a write', (_, disk, singleSectors) => {
  for (const [format, read] of [
    ['dmk', sectorsOfDmk],
    ['sdf', sectorsOfSdf],
  ] as const) {
    const [copy, raw] = [open(converted(disk, format)), open(disk.store.bytes)];
    for (const each of [copy, raw]) put(each, { more: noise(300) });
    const sectors = read(copy.store.bytes);
    expect(sectors.map(({ isDouble }) => isDouble)).toEqual(sectors.map((_, index) => index >= singleSectors));
    expect(sameImage(inOrder(sectors), raw.store.bytes)).toBe(true);
  }
});

test('sectors pass the head in the order of the interleave', () => {
  const ids = (interleave: number) =>
    sectorsOfDmk(blankImage({ cylinders: 2, sectorsPerTrack: 10, interleave }, 'dmk'))
      .slice(10)
      .map(({ id }) => id);
  expect(ids(3)).toEqual([1, 8, 5, 2, 9, 6, 3, 10, 7, 4]);
  expect(ids(2)).toEqual([1, 6, 2, 7, 3, 8, 4, 9, 5, 10]);
});

test('a volume that says single density but cannot be is recorded as double', () => {
  expect(sectorsOfDmk(blankImage({ cylinders: 2, sectorsPerTrack: 11, singleDensity: true }, 'dmk'))[0].isDouble).toBe(
    true,
  );
});

test.each([0x40, 0x80])('a DMK with flag %i stores single-density bytes once', (flag) => {
  const doubled = Buffer.from(converted(SINGLE, 'dmk'));
  const tracks = [0, 1, 2, 3, 4, 5].map((track) => {
    const bytes = doubled.subarray(16 + track * TRACK_LENGTH, 16 + (track + 1) * TRACK_LENGTH);
    const table = Buffer.alloc(128);
    for (let index = 0; index < 10; index++) table.writeUInt16LE(64 + bytes.readUInt16LE(2 * index) / 2, 2 * index);
    return joined(
      table,
      bytes.subarray(128).filter((_, index) => index % 2 === 0),
    );
  });
  const header = Buffer.from([0, 3, 0, 0, flag, ...filled(11, 0)]);
  header.writeUInt16LE(tracks[0].length, 2);
  expect(treeOf(open(joined(header, ...tracks)))).toEqual(TREE);
});

test.each([
  ['dmk', 0, 0xff],
  ['sdf', 6, 0xff],
  ['vdk', 10, 1],
] as const)("%s's write-protect mark is honoured", (format, offset, value) => {
  const disk = open(poked(converted(DOUBLE, format), [offset, 1, value]));
  expect(() => put(disk, { a: 'a' })).toThrow('its header marks it as write protected');
});

test('a bad CRC loses one file, and a DMK that has no good CRC at all loses none', () => {
  const image = Buffer.from(converted(DOUBLE, 'dmk'));
  const sectors = sectorsOfDmk(image);
  image[image.indexOf(FILES.big.subarray(2560, 2600))] ^= 1;
  const disk = open(new Uint8Array(image));
  expect(faultsOf(disk)).toEqual(['/big: sector 22 has a bad CRC (cylinder 1, side 0, ID 5)']);
  expect(() => readFile(disk.volume, 'big')).toThrow('sector 22 has a bad CRC');
  expect([readFile(disk.volume, 'note'), disk.driver.table.V_HardEr]).toEqual([bytesOf('text\r'), 1]);
  for (const lsn of [21, 23]) expect(disk.driver.read(lsn, 1)).toHaveLength(256);
  for (const { dataMark } of sectors) image.writeUInt16BE(0xf7f7, dataMark + 257);
  expect(faultsOf(open(new Uint8Array(image)))).toEqual([]);
});

test('a deleted-data mark is read, and kept by a write', () => {
  const image = Buffer.from(converted(DOUBLE, 'dmk'));
  const { dataMark } = sectorsOfDmk(image).find(({ cylinder, id }) => cylinder === 0 && id === 2)!;
  image[dataMark] = 0xf8;
  image.writeUInt16BE(crc16([0xa1, 0xa1, 0xa1, ...image.subarray(dataMark, dataMark + 257)]), dataMark + 257);
  const disk = open(new Uint8Array(image));
  put(disk, { more: 'x' });
  expect([disk.store.bytes[dataMark], faultsOf(open(disk.store.bytes))]).toEqual([0xf8, []]);
});

interface ImdOptions {
  firstId?: number;
  firstCylinder?: number;
  headFlags?: number;
  /** The record of a sector, if it is not an ordinary one. Null leaves the sector out. */
  records?: Record<number, number[] | null>;
}

/** DOUBLE as ImageDisk would store it, with the sectors of each track backwards. */
function imd({ firstId = 1, firstCylinder = 0, headFlags = 0, records = {} }: ImdOptions) {
  const tracks = [0, 1, 2].map((track) => {
    const lsns = Array.from({ length: 18 }, (_, index) => track * 18 + 17 - index).filter(
      (lsn) => records[lsn] !== null,
    );
    const lists = [0x80, 0x40].filter((flag) => headFlags & flag).flatMap(() => lsns.map(() => 9));
    const data = lsns.flatMap((lsn) => records[lsn] ?? [1, ...DOUBLE.store.read(lsn * 256, 256)]);
    return Uint8Array.from([
      5,
      track + firstCylinder,
      headFlags,
      lsns.length,
      1,
      ...lsns.map((lsn) => firstId + (lsn % 18)),
      ...lists,
      ...data,
    ]);
  });
  return joined(bytesOf('IMD 1.18: a comment\r\n\x1a'), ...tracks);
}

test.each([
  {},
  { firstId: 0 },
  { firstCylinder: 1 },
  { headFlags: 0x80 },
  { headFlags: 0xc0 },
  { records: { 50: [2, 0xe5], 51: [4, 0xe5] } },
])('an IMD with %o is read and written', (options) => {
  const [disk, raw] = [open(imd(options)), open(DOUBLE.store.bytes)];
  for (const each of [disk, raw]) put(each, { more: noise(3500) });
  expect(sameImage(open(disk.store.bytes).driver.read(0, 54), raw.store.bytes)).toBe(true);
});

test('an unused cylinder 0 is passed over, and named if it holds data', () => {
  const withFirst = (value: number) => {
    const [start, rest] = [imd({}).subarray(0, 22), imd({ firstCylinder: 1 }).subarray(22)];
    const disk = open(joined(start, Uint8Array.of(5, 0, 0, 1, 1, 1, 2, value), rest));
    expect(treeOf(disk)).toEqual(TREE);
    return Reflect.get(disk.driver, 'container').unreadTracks;
  };
  expect([withFirst(0xe5), withFirst(1)]).toEqual([undefined, 'the first cylinder']);
});

test.each([
  [[0], 'could not be read when the disk was imaged'],
  [[6, 0], 'had a CRC error when the disk was imaged'],
  [[8, 0], 'had a CRC error when the disk was imaged'],
  [null, 'is missing from the image'],
])('the IMD record %j is a flaw, and later sectors keep their numbers', (record, cause) => {
  const disk = open(imd({ records: { 20: record } }));
  expect(faultsOf(disk)).toEqual([`/big: sector 20 ${cause} (cylinder 1, side 0, ID 3)`]);
  expect(readFile(disk.volume, 'note')).toEqual(bytesOf('text\r'));
});

test('a sector that is missing from the image cannot be written', () => {
  expect(() => put(open(imd({ records: { 40: null } })), { more: noise(2000) })).toThrow('is missing from the image');
  const twoTracks = open(converted(DOUBLE, 'dmk').subarray(0, 16 + 2 * TRACK_LENGTH));
  expect(checkVolume(twoTracks.volume).findings.map(({ kind }) => kind)).toContain('bad-descriptor');
  const short = open(converted(diskWith({}, { cylinders: 3 }), 'dmk').subarray(0, 16 + TRACK_LENGTH));
  put(short, { fits: noise(6 * 256) });
  expect(() => put(short, { more: '' })).toThrow('fewer tracks than the volume needs');
});

test('an IMD that is cut short gives what it has', () => {
  const disk = open(imd({}).subarray(0, -1000));
  expect(readFile(disk.volume, 'big')).toEqual(FILES.big);
});

test('an IMD track names its density and data rate', () => {
  const firstTrack = (options: object) => {
    const image = blankImage({ cylinders: 2, ...options }, 'imd');
    return [...image.subarray(image.indexOf(0x1a) + 1)].slice(0, 5);
  };
  expect(firstTrack({})).toEqual([5, 0, 0, 18, 1]);
  expect(firstTrack({ sectorsPerTrack: 10, singleDensity: true })).toEqual([2, 0, 0, 10, 1]);
  expect(firstTrack({ sectorsPerTrack: 18, sectorSize: 512 })).toEqual([3, 0, 0, 18, 2]);
});

test.each([
  [[18], 'one byte'],
  [[18, 1, 1, 1, 0], 'five bytes'],
])('a JVC header of %j (%s) is kept', (header) => {
  const disk = open(joined(Uint8Array.from(header), DOUBLE.store.bytes));
  put(disk, { more: 'x' });
  expect([disk.driver.media.description, [...disk.store.read(0, header.length)], faultsOf(disk)]).toEqual([
    'JVC',
    header,
    [],
  ]);
});

test('a JVC with a status byte before each sector is read', () => {
  const sectors = Array.from({ length: 54 }, (_, lsn) => joined(Uint8Array.of(0), DOUBLE.store.read(lsn * 256, 256)));
  expect(treeOf(open(joined(Uint8Array.of(18, 1, 1, 1, 1), ...sectors)))).toEqual(TREE);
});

test('JVC gives the size of large sectors, and VDK may have a longer header', () => {
  expect([...blankImage({ cylinders: 3, sectorsPerTrack: 9, sectorSize: 1024 }, 'jvc').subarray(0, 4)]).toEqual([
    9, 1, 3, 1,
  ]);
  const header = Uint8Array.of(0x64, 0x6b, 0, 1, 0x10, 0x10, 0, 0, 3, 1, 0, 8, ...filled(244, 0x41));
  const disk = open(joined(header, DOUBLE.store.bytes));
  expect([disk.driver.media.description, treeOf(disk)]).toEqual(['VDK', TREE]);
});

test.each([
  ['jvc', { trackZeroSectors: 10 }, 'JVC cannot describe a short track 0'],
  ['jvc', { cylinders: 2, sectorSize: 2048 }, 'more than 1,024 bytes'],
  ['jvc', { cylinders: 400, sides: 3 }, 'cannot describe a hard disk'],
  ['vdk', { sectorsPerTrack: 16 }, 'VDK holds only'],
  ['vdk', { cylinders: 2, sectorSize: 512 }, 'VDK holds only'],
  ['vdk', { cylinders: 256 }, 'VDK holds only'],
  ['dmk', { cylinders: 256 }, 'DMK holds only floppies'],
  ['dmk', { cylinders: 2, sectorsPerTrack: 60 }, 'too long for DMK'],
  ['sdf', { cylinders: 2, sectorsPerTrack: 19 }, 'too long for SDF'],
  ['imd', { cylinders: 1, sectorSize: 16384 }, 'more than 8,192 bytes'],
  ['imd', { totalSectors: 140_000 }, 'IMD holds only floppies'],
] as const)('%s refuses %o', (format, options, cause) => {
  expect(() => blankImage(options, format)).toThrow(cause);
});

test('a DMK with no sectors is called unformatted', () => {
  expect(() => open(converted(DOUBLE, 'dmk').fill(0, 16))).toThrow('it is an unformatted DMK image');
});
