// Sector 0, file descriptors and directories, against the layouts in Microware's manuals.
import { expect, test } from 'vitest';
import { Directory, encodeEntry } from '@core/formats/rbf/directory';
import {
  decodeFileDescriptor,
  encodeFileDescriptor,
  segmentSlots,
  sliceExtents,
} from '@core/formats/rbf/file-descriptor';
import { isSectorSize, readIdentification } from '@core/formats/rbf/identification';
import { filled, joined, poked } from '@test/disks';
import { hexOf } from '@test/files';

/** Each byte holds its own offset, so a field's value shows where it was read from. */
const COUNTING = Uint8Array.from({ length: 256 }, (_, offset) => offset);

test('the fields of sector 0 lie where the manual puts them', () => {
  const id = readIdentification(COUNTING, 512);
  expect(id).toMatchObject({
    DD_TOT: 0x000102,
    DD_TKS: 0x03,
    DD_MAP: 0x0405,
    DD_BIT: 0x0607,
    DD_DIR: 0x08090a,
    DD_OWN: 0x0b0c,
    DD_ATT: 0x0d,
    DD_DSK: 0x0e0f,
    DD_FMT: 0x10,
    DD_SPT: 0x1112,
    DD_RES: 0x1314,
    DD_BT: 0x151617,
    DD_BSZ: 0x1819,
    DD_SYNC: 0x60616263,
    DD_MapLSN: 0x64656667,
    DD_LSNSize: 0x6869,
    DD_VersID: 0x6a6b,
    bitmapSectors: 3,
  });
  expect([hexOf(id.formatted), id.name.length, id.options[0], id.options.length]).toEqual(['1a1b1c1d1e', 32, 0x3f, 32]);
});

test('DD_MapLSN counts only after "Cruz", and 0 means 1', () => {
  const bitmapAt = (sync: number, lsn: number) =>
    readIdentification(poked(COUNTING, [0x60, 4, sync], [0x64, 4, lsn]), 256).bitmapLsn;
  expect([bitmapAt(0x4372757a, 9), bitmapAt(0x4372757a, 0), bitmapAt(0, 9)]).toEqual([9, 1, 1]);
});

test('a sector has a power of two of bytes, from 256 to 32,768', () => {
  expect([0, 128, 256, 384, 32_768, 65_536].filter(isSectorSize)).toEqual([256, 32_768]);
});

test("a descriptor's fields lie where the manual puts them, and a full one is written back as it was", () => {
  const file = decodeFileDescriptor(COUNTING, 7);
  expect(file).toMatchObject({ lsn: 7, attributes: 0, owner: 0x0102, links: 8, size: 0x090a0b0c });
  expect([Array.from(file.modified), Array.from(file.created)]).toEqual([
    [3, 4, 5, 6, 7],
    [13, 14, 15],
  ]);
  expect([file.segments.length, file.segments[0]]).toEqual([48, { lsn: 0x101112, sectors: 0x1314 }]);
  expect(hexOf(encodeFileDescriptor(file, 256))).toBe(hexOf(COUNTING));
});

test('the segments end at the first length of 0, and larger sectors hold more of them', () => {
  expect(decodeFileDescriptor(poked(COUNTING, [0x10 + 5 + 3, 2, 0]), 7).segments).toHaveLength(1);
  expect([256, 512, 1024, 2048, 4096].map(segmentSlots)).toEqual([48, 99, 201, 406, 816]);
});

test("a range of a file's sectors is found across its segments", () => {
  const segments = [
    { lsn: 10, sectors: 3 },
    { lsn: 50, sectors: 4 },
  ];
  expect(sliceExtents(segments, 2, 3)).toEqual([
    { lsn: 12, sectors: 1 },
    { lsn: 50, sectors: 2 },
  ]);
  expect([sliceExtents(segments, 3), sliceExtents(segments, 7)]).toEqual([[segments[1]], []]);
});

test('an entry has its name with bit 7 on the last character, and its sector in the last three bytes', () => {
  expect(hexOf(encodeEntry('..', 0x010203))).toBe(`2eae${'00'.repeat(27)}010203`);
});

test('a directory goes on after a free slot, uses that first, and matches names in any case', () => {
  const entries = [
    encodeEntry('..', 2),
    encodeEntry('.', 2),
    filled(32, 0),
    encodeEntry('Ab', 5),
    encodeEntry('aB', 6),
  ];
  const directory = new Directory(joined(...entries, filled(31, 0x41)));
  expect([directory.bytes, directory.children.length, directory.freeSlot(), directory.find('AB')?.id]).toEqual([
    160, 2, 2, 5,
  ]);
  directory.put({ name: 'c', id: 7, slot: 2 });
  expect(directory.freeSlot()).toBe(5);
  directory.clear(3);
  expect([directory.freeSlot(), directory.find('AB')?.id]).toEqual([3, 6]);
});
