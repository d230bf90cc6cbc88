// Formatting an image that exists drops nothing but the volume that was meant.
import { expect, test } from 'vitest';
import { conversionLosses } from '@core/disks/rbf/convert';
import type { ImageDriver } from '@core/disks/rbf/driver/image-driver';
import { formatVolume } from '@core/disks/rbf/format';
import type { FormatOptions } from '@core/disks/rbf/format-options';
import { describeContents } from '@core/disks/rbf/neighbours';
import { formatInPlace, type FormatRequest } from '@core/disks/rbf/reformat';
import { locate, remove } from '@core/disks/rbf/volume/tree';
import type { ImageChange } from '@core/disks/storage/image-store';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { MAX_JOURNALED_BYTES, overwrite } from '@core/disks/storage/overwrite';
import { rawContainer } from '@core/disks/containers/container';
import {
  blankImage,
  converted,
  diskWith,
  faultsOf,
  filled,
  fixtureImage,
  joined,
  open,
  poked,
  put,
  sameImage,
  withBasicSide,
} from '@test/disks';
import { noise, NOW } from '@test/files';

const TRACK = 18 * 256;
const used = (name: string, cylinders = 3) => diskWith({ file: noise(3000) }, { name, cylinders }).store.bytes;
const fresh = (cylinders = 3) => blankImage({ cylinders });
const [A, B, C] = ['A', 'B', 'C'].map((name) => used(name));
const BASIC = fixtureImage('imgtool-basic.dsk');

function format(image: Uint8Array, request: Partial<FormatRequest> = {}, options: FormatOptions = { cylinders: 3 }) {
  const store = new MemoryStore('card', image.slice());
  try {
    const volume = formatVolume(options, NOW);
    const kept = formatInPlace(store, { volume, container: 'raw', fullLength: true, ...request });
    return { bytes: store.bytes, kept };
  } catch (error) {
    expect(sameImage(store.bytes, image)).toBe(true);
    throw error;
  }
}

const expectImage = ({ bytes }: { bytes: Uint8Array }, ...parts: Uint8Array[]) =>
  expect([bytes.length, sameImage(bytes, joined(...parts))]).toEqual([joined(...parts).length, true]);

test.each([
  ['an empty file', new Uint8Array(0)],
  ['a file that is no image', noise(50_000)],
  ['a larger volume', used('A', 9)],
  ['a smaller volume', used('A', 2)],
  ['a damaged volume', poked(A, [512, 1, 0])],
  ['a Disk BASIC disk', BASIC],
  ['another container', converted(open(A), 'dmk')],
])('%s is replaced whole', (_, image) => {
  expectImage(format(image), fresh());
  expectImage(format(image, { fullLength: false }), blankImage({ cylinders: 3 }, 'raw', false));
  expectImage(format(image, { container: 'imd' }), blankImage({ cylinders: 3 }, 'imd'));
  expect(format(image).kept).toEqual([]);
});

test('each volume of a card can be formatted, and the others stay', () => {
  const card = joined(A, B, C);
  expectImage(format(card), fresh(), B, C);
  expectImage(format(card, { offset: A.length, fullLength: false }), A, fresh(), C);
  expectImage(format(card, { offset: 2 * A.length, fullLength: false }), A, B, fresh());
  expect(format(card, { offset: A.length }).kept).toEqual([
    'the 13.5 KiB before the volume',
    'the 13.5 KiB after the volume (1 more OS-9 volume)',
  ]);
});

test('a volume can be added at the end, or beyond it', () => {
  expectImage(format(A, { offset: A.length }), A, fresh());
  expectImage(
    format(A, { offset: A.length + 512, fullLength: false }),
    A,
    filled(512, 0),
    blankImage({ cylinders: 3 }, 'raw', false),
  );
});

test('a smaller volume erases the old one, and a larger one can take that room again', () => {
  const smaller = format(joined(A, B), {}, { cylinders: 2 });
  expectImage(smaller, fresh(2), filled(TRACK, 0xe5), B);
  expectImage(format(smaller.bytes), fresh(), B);
});

test.each([
  ['the next volume', joined(A, B), undefined, `the volume "B" at byte ${A.length}`],
  ['the next volume but one', joined(A, B, C), A.length, `the volume "C" at byte ${2 * A.length}`],
  ['a damaged volume', joined(A, poked(B, [512, 1, 0])), 0, 'the damaged volume "B"'],
  ['the blank first tracks of a Disk BASIC drive', joined(A, BASIC), 0, `a Disk BASIC drive at byte ${A.length}`],
  ['a tail of any kind', joined(A, filled(TRACK - 1, 0), filled(1, 1)), undefined, 'the data after the old volume'],
  ['the volume that the offset points into', joined(A, B), A.length - 256, 'the volume "A" at byte 0'],
  ['a volume behind unknown data', joined(noise(TRACK), B), 0, `the volume "B" at byte ${TRACK}`],
])('a new volume does not overwrite %s', (_, image, offset, victim) => {
  expect(() => format(image, { offset }, { cylinders: 4 })).toThrow(`would overwrite ${victim}`);
});

test('unknown data at the offset is what the user has pointed at', () => {
  expectImage(format(joined(noise(A.length), B), { offset: 0 }), fresh(), B);
});

test('where the file does not start with a volume, the user must say which is meant', () => {
  expect(() => format(joined(noise(1024), B))).toThrow(/holds the volume "B" at byte 1024\. --offset=1024/);
  expect(() => format(joined(A.slice().fill(0, 0, 256), B))).toThrow(`--offset=${A.length}`);
});

test('a damaged first volume is formatted, and not the sound one behind it', () => {
  expectImage(format(joined(poked(A, [512, 1, 0]), B)), fresh(), B);
});

test('a Disk BASIC side stops the format', () => {
  const dual = withBasicSide(blankImage());
  expect(() => format(dual)).toThrow('card was not formatted: it also holds a Disk BASIC side with 1 file');
  expect(() => format(joined(A, dual), { offset: A.length })).toThrow('Disk BASIC side');
  expectImage(format(dual, { force: true }), fresh());
});

test.each([1, 2])('so does that of a damaged volume with %i sides', (sides) => {
  const damaged = poked(withBasicSide(blankImage({ sides }), sides), [512, 1, 0]);
  expect(() => format(damaged)).toThrow('it also holds a Disk BASIC side with 1 file. --force');
});

test('a volume that lies within the old one stops the format, unless it is or was a file there', () => {
  const short = blankImage({ name: 'Short' }, 'raw', false);
  expect(() => format(joined(short, B))).toThrow('it also holds the volume "B" at byte 2816. --force');
  expect(() => format(joined(A, short, B), { offset: A.length })).toThrow(`"B" at byte ${A.length + 2816}`);
  expect(() => format(joined(poked(short, [512, 1, 0]), B))).toThrow('the volume "B" at byte 2816');
  expect(describeContents(new MemoryStore('', joined(short, B)))).toEqual([
    'the volume "Short"',
    'the volume "B" at byte 2816',
  ]);
  const shortHardDisk = blankImage({ totalSectors: 5761 }, 'raw', false);
  expect(() => format(joined(shortHardDisk, BASIC))).toThrow(`a Disk BASIC drive at byte ${shortHardDisk.length}`);

  const holder = diskWith({ 'saved.dsk': B, 'card.img': joined(noise(256), C) });
  expectImage(format(holder.store.bytes), fresh());
  holder.change('delete', (volume) => remove(volume, locate(volume, 'saved.dsk')));
  expectImage(format(holder.store.bytes), fresh());
});

test('force replaces the whole file, or with an offset, what the volume covers', () => {
  expectImage(format(joined(A, B, C), { force: true }), fresh());
  expectImage(
    format(joined(A, B, C), { force: true, offset: A.length }, { cylinders: 4 }),
    A,
    fresh(4),
    C.subarray(TRACK),
  );
});

test("a header's write protection is honoured", () => {
  const image = poked(fixtureImage('floptool.vdk'), [10, 1, 1]);
  expect(() => format(image)).toThrow('write protected');
  expectImage(format(image, { force: true }), fresh());
});

test('a container that holds more than the volume is kept, so the new volume must suit it', () => {
  const header = Uint8Array.of(18, 1);
  expectImage(format(joined(header, A, B)), header, fresh(), B);
  for (const options of [{ cylinders: 2 }, { cylinders: 6, sectorsPerTrack: 9 }, { cylinders: 3, sectorSize: 512 }])
    expect(() => format(joined(header, A, B), {}, options)).toThrow('must stay as it is stored (JVC)');
  expect(() => format(joined(A, B), { container: 'dmk' })).toThrow('must stay as it is stored (raw)');
});

/** A DMK with a one-sided volume on each side. */
function flippy(front: Uint8Array, back: Uint8Array) {
  const tracks = (image: Uint8Array) => {
    const dmk = converted(open(image), 'dmk');
    return [0, 1, 2].map((track) => dmk.subarray(16 + track * 0x1900, 16 + (track + 1) * 0x1900));
  };
  const header = poked(converted(open(front), 'dmk').subarray(0, 16), [4, 1, 0]);
  return joined(header, ...tracks(front).flatMap((track, index) => [track, tracks(back)[index]]));
}

test('the back of a one-sided disk is kept', () => {
  const front = diskWith({ a: noise(2000), b: noise(2000), c: 'c' }, { cylinders: 3 }).store.bytes;
  const result = format(flippy(front, B), { container: 'dmk' });
  expectImage(result, flippy(fresh(), B));
  expect(result.kept).toEqual(['the second side']);
});

test('a volume on the back of a disk is read and written there alone', () => {
  const image = flippy(A, fresh());
  // The front has no RBF volume, so the back's is the image's first.
  for (const part of [A.subarray(0, 256), A.subarray(768, 1024)]) image[Buffer.from(image).indexOf(part)] = 1;
  image[Buffer.from(image).indexOf(A.subarray(4, 60)) + 3] = 0;
  const disk = open(image);
  const plain = open(fresh());
  for (const each of [disk, plain]) put(each, { big: noise(9000, 7) });
  const front = (dmk: Uint8Array) => dmk.filter((_, index) => Math.floor((index - 16) / 0x1900) % 2 === 0);
  expect(sameImage(front(disk.store.bytes), front(image))).toBe(true);
  expect(sameImage(disk.driver.read(0, 54), plain.store.bytes)).toBe(true);
  expect(describeContents(disk.store)).toContain('the first side');
});

test('a bad sector on the back of a disk has its number there, and one on the front is no concern', () => {
  const [front, back] = [noise(5000, 5), noise(5000, 6)];
  const [frontImage, backImage] = [front, back].map((file) => diskWith({ file }, { cylinders: 3 }).store.bytes);
  const image = Buffer.from(flippy(frontImage, backImage));
  for (const file of [front, back]) image[image.indexOf(file.subarray(2560, 2600))] ^= 1;
  expect(faultsOf(open(new Uint8Array(image), TRACK))).toEqual([
    '/file: sector 22 has a bad CRC (cylinder 1, side 1, ID 5)',
  ]);
});

test('an image that a two-sided disk stores after its first track is not taken for its back', () => {
  const holder = diskWith({ pad: noise(5 * 256), 'saved.dsk': B }, { cylinders: 4, sides: 2 });
  expect(sameImage(open(converted(holder, 'dmk'), TRACK).driver.read(0, 54), B)).toBe(true);
});

test('a damaged volume is formatted in the reading that its sector 0 describes', () => {
  const damaged = poked(A, [512, 1, 0]);
  const header = Uint8Array.of(18, 1);
  expectImage(format(joined(header, damaged, B)), header, fresh(), B);
  expect(describeContents(new MemoryStore('', joined(header, damaged)))).toEqual(['the damaged volume "A" at byte 0']);

  const twoSided = flippy(A, B);
  const root = Buffer.from(twoSided).indexOf(A.subarray(512, 768));
  expectImage(format(poked(twoSided, [root, 1, 0]), { container: 'dmk' }), flippy(fresh(), B));
});

/** A store that keeps only a list of what was done to it, for sizes that would be slow to hold. */
function recordingStore(size: number, failAt?: number) {
  const log: string[] = [];
  const note = (how: string, { patches, size }: ImageChange) => {
    if (log.length === failAt) throw new Error(log.push('fails') ? 'full' : '');
    log.push(
      `${how} ${patches.map(({ offset, bytes }) => `${offset / MIB}+${bytes.length / MIB} `).join('')}to ${size / MIB}`,
    );
    store.size = size;
  };
  const store = {
    size,
    commit: (change: ImageChange) => note('commit', change),
    applyUnjournaled: (changes: Iterable<ImageChange>) => {
      for (const change of changes) note('apply', change);
    },
  };
  return { store: store as unknown as MemoryStore, log };
}
const MIB = 1024 * 1024;
const HEAD = new Uint8Array(MIB / 2);

test('a large format grows the file, then commits the head alone, and then erases the old data', () => {
  const { store, log } = recordingStore(2 * MIB);
  overwrite(store, rawContainer(store), HEAD, MAX_JOURNALED_BYTES + MIB / 2);
  expect([log[0], ...log.slice(-4)]).toEqual([
    'apply 2+1 to 3',
    'apply 32+0.5 to 32.5',
    'commit 0+0.5 to 32.5',
    'apply 0.5+1 to 32.5',
    'apply 1.5+0.5 to 32.5',
  ]);
});

test('a large file is cut only once the new head is in it', () => {
  const { store, log } = recordingStore(100 * MIB);
  overwrite(store, rawContainer(store), HEAD, MIB, MIB);
  expect(log).toEqual(['commit 0+0.5 to 100', 'apply to 1', 'apply 0.5+0.5 to 1']);
});

test('a large format that finds no room gives back what it took', () => {
  const { store, log } = recordingStore(2 * MIB, 2);
  expect(() => overwrite(store, rawContainer(store), HEAD, 50 * MIB)).toThrow('full');
  expect(log).toEqual(['apply 2+1 to 3', 'apply 3+1 to 4', 'fails', 'apply to 2']);
});

test('the parts of an image are named', () => {
  const contents = (...parts: Uint8Array[]) => describeContents(new MemoryStore('', joined(...parts)));
  expect(contents(noise(5000))).toEqual([]);
  expect(contents(A)).toEqual(['the volume "A"']);
  expect(contents(withBasicSide(blankImage({ name: 'Dual' })), BASIC, BASIC, B)).toEqual([
    'the volume "Dual"',
    'a Disk BASIC side with 1 file',
    'the 328.5 KiB after the volume (1 more OS-9 volume and 2 Disk BASIC drives)',
  ]);
  expect(contents(poked(A, [512, 1, 0]), B)).toEqual([
    'the damaged volume "A" at byte 0',
    `the volume "B" at byte ${A.length}`,
  ]);
  expect(contents(Uint8Array.of(18, 1), A, filled(TRACK, 0xe5))).toEqual(['the volume "A"']);
});

test('a conversion tells what it leaves out', () => {
  const losses = (image: Uint8Array) => {
    const { driver, volume } = open(image);
    return conversionLosses(driver as ImageDriver, volume.id, 'new.dmk');
  };
  expect(losses(A)).toEqual([]);
  expect(losses(joined(noise(512), A, filled(100, 0)))).toEqual([
    'new.dmk holds one volume only; test.dsk also has the 512 bytes before the volume',
    'new.dmk holds one volume only; test.dsk also has the 100 bytes after the volume',
  ]);
  const dmk = Buffer.from(converted(open(A), 'dmk'));
  dmk[dmk.indexOf(noise(20))] ^= 1;
  expect(losses(new Uint8Array(dmk))).toEqual([
    expect.stringMatching(/^sector 12 has a bad CRC.*new\.dmk has what could be read/),
  ]);
});

test('a new volume may end just where the next one starts, and start just where one ends', () => {
  const blank = filled(TRACK, 0);
  expectImage(format(joined(A, blank, B), {}, { cylinders: 4 }), fresh(4), B);
  expect(() => format(joined(A, blank.subarray(256), B), {}, { cylinders: 4 })).toThrow(
    `"B" at byte ${A.length + TRACK - 256}`,
  );
  expectImage(format(joined(A, noise(A.length)), { offset: A.length }), A, fresh());
  expect(() => format(joined(A, noise(A.length)), { offset: 1 })).toThrow('the volume "A" at byte 0');
});

test('a short volume at the end of a card stays short, unless its full length is asked for', () => {
  const short = blankImage({ cylinders: 3 }, 'raw', false);
  expectImage(format(joined(A, short), { offset: A.length, fullLength: false }), A, short);
  expectImage(format(joined(A, short), { offset: A.length }), A, fresh());
});

test('a card that pads its sectors keeps that layout, so a new volume must have the old shape', () => {
  const padded = (image: Uint8Array) =>
    joined(
      ...Array.from({ length: image.length / 256 }, (_, lsn) =>
        joined(image.subarray(lsn * 256, (lsn + 1) * 256), filled(256, 0)),
      ),
    );
  expectImage(format(padded(joined(A, B))), padded(joined(fresh(), B)));
  expect(() => format(padded(joined(A, B)), {}, { cylinders: 2 })).toThrow('must stay as it is stored');
});

test('a Disk BASIC side is looked for on a volume of up to 5,760 sectors, and counts only with files', () => {
  const partsOf = (image: Uint8Array) => describeContents(new MemoryStore('', image)).length;
  const dual = (totalSectors: number) =>
    withBasicSide(joined(blankImage({ totalSectors }, 'raw', false), filled(90_000, 0xe5)));
  expect([dual(5760), dual(5761), poked(dual(630), [308 * 256, 1, 0])].map(partsOf)).toEqual([2, 1, 1]);
});
