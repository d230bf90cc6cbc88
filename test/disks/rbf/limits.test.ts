// RBF at its limits, from both sides, and on volumes that were made to be too much for it.
import { expect, test } from 'vitest';
import { checkVolume } from '@core/disks/rbf/check/check';
import { newImage } from '@core/disks/rbf/convert';
import { clusterMap } from '@core/disks/rbf/describe/cluster-map';
import { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { RamDriver } from '@core/disks/rbf/driver/ram-driver';
import { formatVolume } from '@core/disks/rbf/format';
import { FORMAT_PRESETS, type FormatOptions } from '@core/disks/rbf/format-options';
import { readSectors, sectorsOfVolume, writeBytes } from '@core/disks/rbf/raw-access';
import { allocateDescriptor, reserve, trim } from '@core/disks/rbf/volume/allocation';
import { isBootFile, isContiguousBoot } from '@core/disks/rbf/volume/boot-file';
import { writeAt } from '@core/disks/rbf/volume/content';
import { writeEntry } from '@core/disks/rbf/volume/entries';
import { SectorBuffer } from '@core/disks/rbf/volume/sector-buffer';
import { locate, makeDirectory, rootOf, writeFile } from '@core/disks/rbf/volume/tree';
import { walk } from '@core/disks/rbf/volume/walk';
import { decodeOptions } from '@core/formats/rbf/descriptor';
import type { Extent } from '@core/formats/rbf/file-descriptor';
import { blankImage, faultsOf, filled, open, poked } from '@test/disks';
import { bytesOf, noise, NOW, textOf } from '@test/files';

const MIB = 1024 * 1024;
const ramDisk = (options: FormatOptions = {}) => new Disk(new RamDriver('r0', formatVolume(options, NOW)), () => NOW);
const listed = (segments: Extent[]) => segments.map(({ lsn, sectors }) => `${lsn}+${sectors}`).join(' ');

/** A volume with one empty file, whose descriptor the test may change without storing it. */
function withFile(options: FormatOptions = {}) {
  const { volume } = ramDisk(options);
  return { volume, file: volume.descriptor(writeFile(volume, 'file', bytesOf('')).entry.id) };
}

test.each([
  [
    { sectorsPerTrack: 255, cylinders: 1 },
    { DD_TOT: 255, DD_TKS: 255 },
  ],
  [{ sectorsPerTrack: 1, cylinders: 65_535 }, { DD_TOT: 65_535 }],
  [
    { sides: 255, cylinders: 1 },
    { DD_TOT: 4590, DD_FMT: 2 },
  ],
  [{ trackZeroSectors: 1, interleave: 1, allocationSize: 1 }, { DD_TOT: 613 }],
  [
    { interleave: 255, allocationSize: 255 },
    { DD_TOT: 630, DD_ATT: 0xff },
  ],
  [{ totalSectors: 0xffffff }, { DD_BIT: 64, DD_MAP: 32_768 }],
  [{ totalSectors: 524_281 }, { DD_BIT: 2, DD_MAP: 32_768 }],
  [{ totalSectors: 16_384, clusterSize: 16_384 }, { DD_MAP: 1 }],
  [
    { dragon: true, totalSectors: 2048 },
    { DD_BIT: 1, DD_DIR: 18 },
  ],
  [{ system: '68k' }, { DD_SYNC: 0x4372757a, DD_MapLSN: 1, DD_VersID: 1 }],
  [FORMAT_PRESETS['coco-40'].options, { DD_TOT: 720, DD_DIR: 2, DD_FMT: 2 }],
] as [FormatOptions, object][])('format takes %o', (options, id) => {
  expect(formatVolume(options, NOW).id).toMatchObject(id);
});

test.each([
  [{ totalSectors: 0 }, 'the number of sectors must be from 1 to'],
  [
    { cylinders: 65_535, sides: 2, sectorsPerTrack: 255 },
    'the number of sectors must be from 1 to 16,777,215, not 33422850',
  ],
  [{ name: '' }, 'cannot be a volume name'],
])('format refuses %o', (options, cause) => {
  expect(() => formatVolume(options, NOW)).toThrow(cause);
});

test("a hard disk's made-up geometry fits the fields of a descriptor", () => {
  const drive = (totalSectors: number) =>
    decodeOptions(formatVolume({ totalSectors, sectorsPerTrack: 1 }, NOW).id.options, '6809');
  expect([65_535, 65_536, 0xffffff].map(drive)).toMatchObject([
    { PD_SID: 1, PD_CYL: 65_535 },
    { PD_SID: 2, PD_CYL: 32_768 },
    { PD_SID: 255, PD_CYL: 65_535 },
  ]);
});

test("a disk's ID differs with its name and with the second of its formatting", () => {
  const idOf = (name: string, seconds: number) =>
    formatVolume({ name }, new Date(1986, 4, 1, 13, 45, seconds)).id.DD_DSK;
  expect(new Set([idOf('A', 0), idOf('A', 0), idOf('A', 1), idOf('B', 0)]).size).toBe(3);
});

test('only clusters that lie wholly inside the volume and the map are given out', () => {
  const bitmapOf = (image: Uint8Array) => open(image.fill(0, 256 + 2, 512)).volume.bitmap;
  const oversized = bitmapOf(poked(blankImage({ totalSectors: 103, clusterSize: 4 }), [4, 2, 200]));
  expect([oversized.freeRuns(), oversized.isUsed(24), oversized.isUsed(25)]).toEqual([
    [{ first: 3, count: 22 }],
    false,
    true,
  ]);
  expect(bitmapOf(poked(blankImage(), [4, 2, 10])).freeRuns()).toEqual([{ first: 11, count: 69 }]);
});

test('a change to the bitmap writes just the sectors of it that are concerned', () => {
  function pendingAfter(first: number, count: number) {
    const { volume } = ramDisk({ totalSectors: 6000 });
    volume.bitmap.mark({ first, count }, true);
    return [1, 2, 3, 4].filter((lsn) => volume.sectors.isPending(lsn));
  }
  expect([pendingAfter(2047, 1), pendingAfter(2047, 2), pendingAfter(2048, 2048)]).toEqual([[1], [1, 2], [2]]);
  expect([pendingAfter(5999, 500), pendingAfter(6000, 1), pendingAfter(100, 0)]).toEqual([[3], [], []]);
});

test('the bitmap finds the first run that is long enough, or the first of the longest', () => {
  const { bitmap } = ramDisk({ totalSectors: 5000 }).volume;
  bitmap.mark({ first: 0, count: 5000 }, true);
  expect([bitmap.findRun(1).count, bitmap.freeRuns()]).toEqual([0, []]);
  const runs = [
    { first: 2055, count: 1 },
    { first: 2064, count: 3 },
    { first: 4200, count: 3 },
  ];
  for (const run of runs) bitmap.mark(run, false);
  expect([bitmap.findRun(1), bitmap.findRun(2), bitmap.findRun(9)]).toEqual([
    runs[0],
    { first: 2064, count: 2 },
    runs[1],
  ]);
  expect([bitmap.freeRuns(), bitmap.firstSectorWithRoom]).toEqual([runs, 1]);
  bitmap.reservedSector = 2;
  expect([bitmap.freeRuns(), bitmap.findRun(1).first]).toEqual([[runs[2]], 4200]);
});

test('a segment has at most 65,535 sectors, and with clusters, whole ones', () => {
  function segmentsFor(clusterSize: number, ...sectorCounts: number[]) {
    const { volume, file } = withFile({ system: '68k', totalSectors: 80_000, clusterSize });
    for (const sectors of sectorCounts) reserve(volume, file, sectors * 256, 0);
    return file.segments.map(({ sectors }) => sectors);
  }
  expect([segmentsFor(1, 65_536), segmentsFor(1, 10, 65_540), segmentsFor(4, 70_000)]).toEqual([
    [65_535, 1],
    [65_535, 5],
    [65_535, 4468],
  ]);
});

test('on the 6809 a growing file starts a new segment at each sector of the bitmap', () => {
  const { volume, file } = withFile({ totalSectors: 5000 });
  for (const sectors of [2000, 2100]) reserve(volume, file, sectors * 256, 0);
  expect(listed(file.segments)).toBe('14+2034 2048+66');
});

test('a new file goes where it fits in one piece, unless it is too large for any segment', () => {
  const placeFor = (sectors: number) => allocateDescriptor(ramDisk({ totalSectors: 5000 }).volume, sectors * 256).lsn;
  expect([2034, 2035, 2047, 2048].map(placeFor)).toEqual([13, 2048, 2048, 13]);
  const { volume } = ramDisk();
  volume.bitmap.mark({ first: 0, count: 630 }, true);
  expect(() => allocateDescriptor(volume, 0)).toThrow('the disk is full');
});

test('a write takes only the sectors that it needs, and an empty one changes nothing', () => {
  const { volume, file } = withFile();
  writeAt(volume, file, 0, noise(256));
  writeAt(volume, file, 256, noise(1));
  volume.store({ ...file, owner: 7 });
  writeAt(volume, file, 257, noise(0));
  expect([listed(file.segments), volume.descriptor(file.lsn).owner]).toEqual(['12+2', 7]);
  expect(() => writeAt(volume, file, 2 ** 32 - 1, noise(1))).toThrow('no file can be that large');
  expect(() => writeAt(volume, file, 2 ** 32 - 2, noise(1))).toThrow('the disk is full');
});

test('trimming keeps the cluster in which the data ends, even if a spare segment lay in it too', () => {
  const { volume, file } = withFile({ clusterSize: 4 });
  volume.bitmap.mark({ first: 10, count: 2 }, true);
  Object.assign(file, {
    size: 256,
    segments: [
      { lsn: 40, sectors: 1 },
      { lsn: 42, sectors: 6 },
    ],
  });
  trim(volume, file);
  expect([listed(file.segments), volume.bitmap.isUsed(10), volume.bitmap.isUsed(11)]).toEqual(['40+1', true, false]);
});

test('a boot file is contiguous if its segments follow on as far as its size', () => {
  const { volume, file } = withFile();
  const segments = [
    { lsn: 20, sectors: 2 },
    { lsn: 22, sectors: 1 },
    { lsn: 30, sectors: 5 },
  ];
  expect([0, 1, 768, 769].map((size) => isContiguousBoot(volume, { ...file, segments, size }))).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test('a file is not read if its segments lack its size, or repeat sectors to more than the image has', () => {
  const { volume } = open(blankImage());
  const file = volume.descriptor(2);
  const segments = [
    { lsn: 1, sectors: 600 },
    { lsn: 1, sectors: 31 },
  ];
  expect(volume.read({ ...file, segments, size: 630 * 256 })).toHaveLength(630 * 256);
  expect(() => volume.read({ ...file, segments, size: 630 * 256 + 1 })).toThrow('more than the image holds');
  expect(() => volume.read({ ...file, size: 8 * 256 + 1 })).toThrow('more than its segments hold');
  expect([0, 1, 629, 630].map((lsn) => volume.contains({ lsn, sectors: 1 }))).toEqual([false, true, true, false]);
});

test('a directory is read up to 4 MiB, or up to a segment outside the volume', () => {
  const { volume } = ramDisk({ totalSectors: 200, sectorSize: 32_768 });
  const root = volume.descriptor(2);
  const bytesRead = (...segments: Extent[]) => volume.directoryContent({ ...root, size: 5 * MIB, segments }).length;
  const [inside, outside] = [
    { lsn: 3, sectors: 1 },
    { lsn: 200, sectors: 1 },
  ];
  expect([bytesRead({ lsn: 3, sectors: 160 }), bytesRead(inside, outside, inside), bytesRead(outside)]).toEqual([
    4 * MIB,
    32_768,
    0,
  ]);
  expect(() => writeEntry(volume, 2, { name: 'a', id: 0, slot: 131_072 })).toThrow('its directory is full');
});

test('a walk stops entering directories once they add up to twice the image', () => {
  const disk = ramDisk({ totalSectors: 100, allocationSize: 1 });
  disk.change('overlap', (volume) => {
    for (const name of 'abcdef') {
      const file = volume.descriptor(makeDirectory(volume, name).entry.id);
      volume.store({ ...file, size: 50 * 256, segments: [{ lsn: 50, sectors: 50 }] });
    }
  });
  const problems = Array.from(walk(disk.volume, rootOf(disk.volume)), ({ problem }) => problem?.message);
  expect(problems).toEqual([
    ...Array(5).fill(undefined),
    ...Array(2).fill('the directories are larger than the whole image'),
  ]);
  expect(faultsOf(disk)).toContain('/e: the directory cannot be read: the directories are larger than the whole image');
});

test('a walk from below the root knows a loop to a directory above, and goes 128 deep', () => {
  const { volume } = ramDisk({ allocationSize: 1 });
  const deepest = makeDirectory(volume, 'd/'.repeat(128)).entry.id;
  writeEntry(volume, deepest, { name: 'deeper', id: makeDirectory(volume, 'other').entry.id, slot: 2 });
  writeEntry(volume, deepest, { name: 'up', id: 2, slot: 3 });
  const problemsFrom = (path: string) =>
    [...walk(volume, locate(volume, path))].flatMap(({ depth, problem }) =>
      problem ? `${depth} ${problem.kind}` : [],
    );
  expect([problemsFrom('d'), problemsFrom('/')]).toEqual([['128 loop'], ['129 closed', '129 loop', '1 loop']]);
});

test('pending sectors are read among the others, and are committed in runs', () => {
  const driver = new RamDriver('r0', formatVolume({}, NOW));
  driver.write([{ lsn: 20, bytes: filled(6 * 256, 1) }]);
  const buffer = new SectorBuffer(driver, 256);
  for (const lsn of [20, 23]) buffer.sector(lsn);
  for (const lsn of [100, 24, 23, 21]) buffer.write(lsn, filled(256, lsn));
  expect([...buffer.read(20, 7).filter((_, index) => index % 256 === 0)]).toEqual([1, 21, 1, 23, 24, 1, 0]);
  const { writes, expected } = buffer.pending();
  expect(writes.map(({ lsn, bytes }) => [lsn, bytes.length, bytes.at(-1)])).toEqual([
    [21, 256, 21],
    [23, 512, 24],
    [100, 256, 100],
  ]);
  expect(expected.map(({ lsn, bytes }) => [lsn, bytes[0]])).toEqual([[23, 1]]);
});

test('the cache of sectors is emptied once it has passed 16 MiB', () => {
  let reads = 0;
  const driver = new RamDriver('r0', formatVolume({}, NOW));
  driver.read = () => {
    reads++;
    return new Uint8Array(0);
  };
  const buffer = new SectorBuffer(driver, 4096);
  for (let lsn = 0; lsn <= 4096; lsn++) buffer.sector(lsn);
  for (const lsn of [0, 4097, 0]) buffer.sector(lsn);
  expect(reads).toBe(4099);
});

test('the history keeps up to 256 MiB of changes, and always the last', () => {
  function undoable(...sizes: number[]) {
    const disk = ramDisk();
    for (const bytes of sizes) {
      const commit = { bytes, revert: () => commit };
      disk.driver.write = () => commit;
      disk.change('write', (volume) => writeBytes(volume, 9000, noise(1)));
    }
    let steps = 0;
    while (disk.nextStep('undo')) {
      disk.travel('undo');
      steps++;
    }
    return steps;
  }
  expect([undoable(255 * MIB, MIB), undoable(255 * MIB, MIB, 1, 1), undoable(1, 300 * MIB)]).toEqual([2, 3, 1]);
});

test('a commit says how much memory it keeps', () => {
  const runs = [20, 30].map((lsn) => ({ lsn, bytes: filled(512, 1) }));
  expect([open(blankImage()), ramDisk()].map(({ driver }) => driver.write(runs, []).bytes)).toEqual([2048, 1024]);
});

test("a guest's writes are flushed beyond 32 MiB, or refused while the debugger holds them", () => {
  function diskAfter(pendingBytes: number, isHeld = false) {
    const disk = ramDisk();
    const medium = DiskMedium.of(disk);
    if (isHeld) medium.hold(() => NOW);
    const { id } = medium.create(medium.root, 'file', 3, 0);
    Object.defineProperty(disk.volume.sectors, 'pendingBytes', { value: pendingBytes });
    medium.write(id, 0, noise(1));
    return disk;
  }
  expect([32 * MIB, 32 * MIB + 1].map((bytes) => diskAfter(bytes).nextStep('undo'))).toEqual([
    undefined,
    'Changes by a program',
  ]);
  expect(() => diskAfter(32 * MIB + 1, true)).toThrow('holds at most 32 MiB');
});

test('raw access reaches the last byte of the volume, and no further', () => {
  const { volume, driver } = ramDisk();
  const end = 630 * 256;
  writeBytes(volume, end - 258, bytesOf('ab'.repeat(129)));
  const raw = sectorsOfVolume(volume);
  expect([raw.size, ...[raw.read(end - 3, 9), raw.read(end - 259, 4), raw.read(end, 1)].map(textOf)]).toEqual([
    end,
    'bab',
    '\0aba',
    '',
  ]);
  expect(() => writeBytes(volume, end, noise(1))).toThrow('that is past the end of r0');
  expect(() => readSectors(volume, 629, 2)).toThrow('the last sector of r0 is 629');
  expect(() => driver.read(629, 3)).toThrow('sector 631 is past the end of the volume');
  expect(driver.table).toEqual({ V_TRAK: 0, V_Init: 1, V_ZeroRd: 1, V_HardEr: 0 });
});

test('the cluster map has at most 4,096 cells', () => {
  const shapeFor = (totalSectors: number) => {
    const { volume } = ramDisk({ totalSectors });
    const { sectorsPerCell, cells } = clusterMap(volume, checkVolume(volume));
    return [sectorsPerCell, cells.length, cells.lastIndexOf(1)];
  };
  // The root directory ends at sector 11, 12 and 14.
  expect([4096, 4097, 8193].map(shapeFor)).toEqual([
    [1, 4096, 11],
    [2, 2049, 6],
    [4, 2049, 3],
  ]);
});

test('without a boot pointer no file is the boot file, whatever its descriptor says', () => {
  const { volume, file } = withFile();
  volume.editIdentification((sector) => sector.set([0, 9], 0x18));
  expect(isBootFile(volume, { ...file, segments: [{ lsn: 0, sectors: 1 }] })).toBe(false);
});

test('a volume is given the geometry of a floppy that could hold it', () => {
  const firstTrackMode = (sectorsPerTrack: number, sectorSize: number) => {
    const image = blankImage({ cylinders: 9, sectorsPerTrack, sectorSize, singleDensity: true }, 'imd');
    return image[image.indexOf(0x1a) + 1];
  };
  expect([firstTrackMode(5, 512), firstTrackMode(11, 256)]).toEqual([2, 5]);
  const rawParts = [...newImage(formatVolume({ totalSectors: 4097 }, NOW), 'raw', true)];
  expect(rawParts.map(({ length }) => length)).toEqual([MIB, 256]);
  expect(() => newImage(formatVolume({ totalSectors: 131_073 }, NOW), 'jvc', true)).toThrow('JVC holds only floppies');
});
