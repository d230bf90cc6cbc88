// The owner of an open volume, and its drivers.
import { expect, test } from 'vitest';
import { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { RamDriver } from '@core/disks/rbf/driver/ram-driver';
import { formatVolume } from '@core/disks/rbf/format';
import { readSectors, writeBytes } from '@core/disks/rbf/raw-access';
import { locate, remove, writeFile } from '@core/disks/rbf/volume/tree';
import {
  blankImage,
  changeOutside,
  codeOf,
  converted,
  diskWith,
  faultsOf,
  fileAt,
  filled,
  open,
  poked,
  put,
  sameImage,
  stored,
  treeOf,
} from '@test/disks';
import { bytesOf, noise, NOW, textOf } from '@test/files';

const stage = (disk: Disk, name: string) => disk.stage((volume) => writeFile(volume, name, bytesOf(name)));

test('changes are undone and redone in order, and a new change ends the redoing', () => {
  const disk = open(blankImage({}, 'raw', false));
  const told: string[] = [];
  disk.onChange = (source) => told.push(source);
  for (const name of ['a', 'b']) disk.change(name, (volume) => writeFile(volume, name, bytesOf(name)));
  const state = () => [Object.keys(treeOf(disk)).join(''), disk.nextStep('undo'), disk.nextStep('redo')];
  expect(state()).toEqual(['/a/b', 'b', undefined]);
  disk.travel('undo');
  expect(state()).toEqual(['/a', 'a', 'b']);
  disk.travel('undo');
  expect([state(), disk.store.size]).toEqual([['', undefined, 'a'], 11 * 256]);
  expect(() => disk.travel('undo')).toThrow('there is nothing to undo on test.dsk');
  disk.travel('redo');
  put(disk, { c: 'c' });
  expect([state(), told]).toEqual([['/a/c', 'put', undefined], Array(6).fill('ferrite')]);
});

test("another program's change is read, and ends the history", () => {
  const disk = diskWith({ a: 'a' });
  put(disk, { b: 'b' });
  disk.travel('undo');
  const told: string[] = [];
  disk.onChange = (source) => told.push(source);
  changeOutside(disk, (other) => put(other, { theirs: 't' }));
  disk.refresh();
  expect([Object.keys(treeOf(disk)), disk.nextStep('undo'), disk.nextStep('redo'), told]).toEqual([
    ['/a', '/theirs'],
    undefined,
    undefined,
    ['outside'],
  ]);
  changeOutside(disk, (other) => put(other, { again: 't' }));
  put(disk, { c: 'c' });
  expect(Object.keys(stored(disk))).toEqual(['/a', '/theirs', '/again', '/c']);
});

test("a change that the file's time does not show still stops a write, and an undo", () => {
  const disk = diskWith({ a: 'a' });
  stage(disk, 'ours');
  const other = open(disk.store.bytes);
  put(other, { theirs: 't' });
  disk.store.bytes = other.store.bytes;
  expect(() => disk.flush()).toThrow('changed by another program');
  put(disk, { b: 'b' });
  expect(Object.keys(stored(disk))).toEqual(['/a', '/theirs', '/b']);
  disk.store.bytes[256] ^= 1;
  expect(() => disk.travel('undo')).toThrow('changed by another program');
});

test('staged changes reach the image at a flush, a change, an undo, a rehearsal, protection or closing', () => {
  const ways: ((disk: Disk) => unknown)[] = [
    (disk) => disk.flush(),
    (disk) => disk.rehearse((volume) => remove(volume, locate(volume, 'staged'))),
    (disk) => disk.switchProtection(true),
    (disk) => disk.close(),
    (disk) => DiskMedium.of(disk).hold(() => NOW),
    (disk) => [put(disk, { later: '' }), disk.travel('undo')],
    (disk) => [disk.travel('undo'), disk.travel('redo')],
  ];
  for (const way of ways) {
    const disk = diskWith({});
    stage(disk, 'staged');
    expect(stored(disk)).toEqual({});
    way(disk);
    expect(stored(disk)).toEqual({ '/staged': 'staged' });
  }
});

test('a protected disk takes no change of any kind', () => {
  const disk = diskWith({ a: 'a' });
  disk.switchProtection(true);
  const tries = [
    () => put(disk, { b: '' }),
    () => stage(disk, 'b'),
    () => disk.stage(() => 0, { unchecked: true }),
    () => disk.travel('undo'),
  ];
  for (const attempt of tries) expect(attempt).toThrow('test.dsk cannot be changed: its write-protect switch is on');
});

test('a held disk keeps changes pending, dates them by its own clock, and can take them back', () => {
  const disk = diskWith({ a: 'a' });
  const medium = DiskMedium.of(disk);
  medium.hold(() => new Date(1999, 11, 31, 23, 59));
  const empty = medium.snapshot();
  const { id } = medium.create(medium.root, 'b', 3, 0);
  const created = medium.snapshot();
  medium.write(id, 0, bytesOf('b'));
  medium.flush();
  expect([stored(disk), [...fileAt(disk, 'b').modified]]).toEqual([{ '/a': 'a' }, [99, 12, 31, 23, 59]]);
  for (const attempt of [() => put(disk, {}), () => disk.travel('undo'), () => disk.switchProtection(true)])
    expect(attempt).toThrow('while a program is being debugged');
  empty.restore();
  expect(treeOf(disk)).toEqual({ '/a': 'a' });
  created.restore();
  medium.write(id, 0, bytesOf('other'));
  medium.finishWriting(id);
  medium.release();
  medium.flush();
  expect([stored(disk), faultsOf(disk)]).toEqual([{ '/a': 'a', '/b': 'other' }, []]);
});

test('a staged change that fails leaves the earlier ones, however deep it was', () => {
  const disk = diskWith({});
  stage(disk, 'first');
  const failing = () =>
    disk.stage((volume) => {
      volume.attempt(() => writeFile(volume, 'inner', noise(600)));
      writeFile(volume, 'huge', noise(200_000));
    });
  expect(failing).toThrow('the disk is full');
  stage(disk, 'second');
  disk.flush();
  expect([Object.keys(stored(disk)), faultsOf(disk)]).toEqual([['/first', '/second'], []]);
});

test('a volume is checked again after an unchecked change', () => {
  const disk = diskWith({ a: 'a' });
  stage(disk, 'b');
  disk.stage((volume) => writeBytes(volume, 257, filled(1, 0)), { unchecked: true });
  expect(() => stage(disk, 'c')).toThrow('Repair it first');
});

test('a RAM disk holds files, and undoes changes', () => {
  const driver = new RamDriver('r0', formatVolume({ totalSectors: 100 }, NOW));
  const disk = new Disk(driver, () => NOW);
  put(disk, { a: noise(3000) });
  put(disk, { a: 'short' });
  disk.travel('undo');
  expect([treeOf(disk), faultsOf(disk), disk.nextStep('redo')]).toEqual([{ '/a': textOf(noise(3000)) }, [], 'put']);
  expect([driver.read(99, 1), codeOf(() => driver.read(99, 2)), driver.getStat('SS_DSize')]).toEqual([
    filled(256, 0),
    241,
    100,
  ]);
  disk.close();
  expect(driver.read(0, 1)).toEqual(filled(256, 0));
});

test('the driver notes the cylinder, and refuses sectors outside the volume or the file', () => {
  const { driver } = open(blankImage({ sides: 2 }).subarray(0, 100 * 256));
  expect([driver.read(72, 28).length, driver.table.V_TRAK]).toEqual([28 * 256, 2]);
  expect(() => driver.read(90, 11)).toThrow('sector 100 is past the end of the image file');
  expect(() => driver.read(1259, 2)).toThrow('sector 1260 is past the end of the volume');
  driver.setStat('SS_Reset');
  expect(driver.table).toEqual({ V_TRAK: 0, V_Init: 1, V_ZeroRd: 0, V_HardEr: 1 });
});

test('raw access reads filler past a short image, and writes any range of bytes', () => {
  const disk = open(blankImage({}, 'raw', false));
  disk.stage((volume) => writeBytes(volume, 20 * 256 - 2, bytesOf('abcd')), { unchecked: true });
  const expected = Buffer.alloc(4 * 256, 0xe5).fill('abcd', 510, 514);
  expect(sameImage(readSectors(disk.volume, 18, 4), expected)).toBe(true);
  writeBytes(disk.volume, 630 * 256 - 1, bytesOf('z'));
  expect([
    codeOf(() => readSectors(disk.volume, 629, 2)),
    codeOf(() => writeBytes(disk.volume, 630 * 256, bytesOf('z'))),
  ]).toEqual([241, 241]);
});

test('a driver finds its volume anew after an outside change, and keeps trying while there is none', () => {
  const disk = diskWith({ a: 'a' });
  const { driver, store } = disk;
  driver.read(0, 1);
  expect([driver.init(), driver.table.V_ZeroRd]).toEqual([false, 1]);
  changeOutside(disk, (other) => other.store.bytes.fill(0));
  for (const attempt of [1, 2]) expect([attempt, codeOf(() => driver.init())]).toEqual([attempt, 249]);
  store.bytes = blankImage({ sides: 2 });
  expect([driver.init(), driver.init(), driver.descriptor.options.PD_SID]).toEqual([true, false, 2]);
  expect([driver.table.V_ZeroRd, driver.getStat('SS_DSize')]).toEqual([0, 1260]);
});

test('a write moves the head, and a write to sector 0 gives the driver the new size, until it is undone', () => {
  const { driver } = open(blankImage());
  driver.write(
    [20, 36].map((lsn) => ({ lsn, bytes: filled(256, 1) })),
    [],
  );
  expect(driver.table.V_TRAK).toBe(2);
  const commit = driver.write([{ lsn: 0, bytes: poked(driver.read(0, 1), [0, 3, 600]) }], []);
  expect(driver.getStat('SS_DSize')).toBe(600);
  commit.revert();
  expect(driver.getStat('SS_DSize')).toBe(630);
});

test('an undo is refused if the image has another length, and closing a disk closes its store', () => {
  const disk = diskWith({ a: 'a' });
  disk.store.bytes = disk.store.bytes.slice(0, -256);
  expect(() => disk.travel('undo')).toThrow('changed by another program');
  let isClosed = false;
  disk.store.close = () => {
    isClosed = true;
  };
  disk.close();
  expect(isClosed).toBe(true);
});

test('a flaw is given in sectors of the volume, and a whole-sector write mends it', () => {
  const file = noise(2048);
  const image = Buffer.from(
    converted(diskWith({ file }, { cylinders: 3, sectorsPerTrack: 9, sectorSize: 512 }), 'dmk'),
  );
  image[image.indexOf(file.subarray(512, 550))] ^= 1;
  const disk = open(new Uint8Array(image));
  expect(disk.driver.media.flaws).toMatchObject([{ lsn: 13, sectors: 1 }]);
  expect(() => disk.driver.read(12, 3)).toThrow('sector 13 has a bad CRC');
  disk.stage((volume) => writeBytes(volume, 13 * 512, file.subarray(512, 1024)));
  expect(faultsOf(disk)).toEqual([]);
});

test('a flush with nothing pending is no step, and a disk with pending changes is not read anew', () => {
  const disk = open(blankImage());
  disk.flush();
  expect(disk.nextStep('undo')).toBeUndefined();
  stage(disk, 'ours');
  changeOutside(disk, (other) => put(other, { theirs: 't' }));
  disk.refresh();
  expect(Object.keys(treeOf(disk))).toEqual(['/ours']);
});
