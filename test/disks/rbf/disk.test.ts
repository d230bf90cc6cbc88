// The owner of an open volume, its drivers, and the disk as a guest's medium.
import { expect, test } from 'vitest';
import { Status } from '@core/formats/os9/requests';
import { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { RamDriver } from '@core/disks/rbf/driver/ram-driver';
import { formatVolume } from '@core/disks/rbf/format';
import { readSectors, writeBytes } from '@core/disks/rbf/raw-access';
import { locate, remove, writeFile } from '@core/disks/rbf/volume/tree';
import {
  blankImage,
  converted,
  diskWith,
  faultsOf,
  fileAt,
  filled,
  open,
  poked,
  put,
  sameImage,
  treeOf,
} from '@test/disks';
import { bytesOf, noise, NOW, textOf } from '@test/files';

const stored = (disk: ReturnType<typeof open>) => treeOf(open(disk.store.bytes));
const stage = (disk: Disk, name: string) => disk.stage((volume) => writeFile(volume, name, bytesOf(name)));

/** Changes the image as another program would. */
function changeOutside(disk: ReturnType<typeof open>, work: (other: ReturnType<typeof open>) => void) {
  const other = open(disk.store.bytes);
  work(other);
  disk.store.bytes = other.store.bytes;
  let isNew = true;
  disk.store.refresh = () => {
    const wasNew = isNew;
    isNew = false;
    return wasNew;
  };
}

function codeOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    return Reflect.get(error as object, 'code');
  }
}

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

function mounted(files: Record<string, string | Uint8Array> = { 'DIR/inner': 'inner', file: 'content' }) {
  const disk = diskWith(files);
  const medium = DiskMedium.of(disk);
  return { disk, medium, idOf: (path: string) => fileAt(disk, path).lsn };
}

test('a guest looks up names in any case, the dot entries, and the raw device', () => {
  const { disk, medium, idOf } = mounted();
  const lookUp = (name: string, directory = medium.root) => medium.lookUp(directory, name)?.id;
  expect([lookUp('FILE'), lookUp('none'), lookUp('..', idOf('DIR')), DiskMedium.of(disk)]).toEqual([
    idOf('file'),
    undefined,
    2,
    medium,
  ]);
  const raw = lookUp('@')!;
  expect(medium.status(raw)).toEqual({ attributes: 0x0b, owner: 0, size: 161_280 });
  expect(medium.read(raw, 250, 300)).toEqual(disk.store.read(250, 300));
  expect([medium.read(raw, 161_270, 99).length, medium.read(raw, 200_000, 9).length]).toEqual([10, 0]);
  expect(textOf(medium.read(idOf('file'), 2, 99))).toBe('ntent');

  const dotless = DiskMedium.of(
    open(
      poked(disk.store.bytes, [3 * 256, 1, 0], [(idOf('DIR') + 1) * 256, 1, 0], [(idOf('DIR') + 1) * 256 + 32, 1, 0]),
    ),
  );
  const [up, self, parent] = [
    dotless.lookUp(2, '..'),
    dotless.lookUp(idOf('DIR'), '.'),
    dotless.lookUp(idOf('DIR'), '..'),
  ];
  expect([up?.id, self?.id, parent]).toEqual([2, idOf('DIR'), undefined]);
});

test("a guest's file grows by the allocation size, and gives back the rest when it is closed", () => {
  const { disk, medium } = mounted({});
  const { id } = medium.create(medium.root, 'new', 3, 0x102);
  medium.write(id, 0, bytesOf('x'));
  expect(fileAt(disk, 'new')).toMatchObject({ attributes: 3, owner: 0x102, segments: [{ sectors: 8 }] });
  medium.resize(id, 257);
  medium.finishWriting(id);
  medium.flush();
  expect([fileAt(disk, 'new').segments, stored(disk), faultsOf(disk)]).toEqual([
    [{ lsn: 12, sectors: 2 }],
    { '/new': 'x'.padEnd(257, '\0') },
    [],
  ]);
});

test('a guest cannot write to a file that has been deleted or replaced under it', () => {
  const { disk, medium, idOf } = mounted();
  const [file, inner] = [idOf('file'), idOf('DIR/inner')];
  medium.write(file, 0, bytesOf('C'));
  put(disk, { file: 'replaced' });
  expect(() => medium.write(file, 1, bytesOf('O'))).toThrow('changed while the program was writing it');
  medium.remove(idOf('DIR'), 'INNER');
  expect(() => medium.write(inner, 0, bytesOf('x'))).toThrow('deleted while the program had it open');
  expect(codeOf(() => medium.remove(idOf('DIR'), 'inner'))).toBe(216);
  changeOutside(Object.assign(disk, { flushed: medium.flush() }), (other) =>
    other.change('', (volume) => remove(volume, locate(volume, 'DIR'))),
  );
  expect(codeOf(() => medium.create(11, 'x', 3, 0))).toBe(251);
});

test("a guest sets a descriptor's attributes, owner and dates, and nothing that would break the tree", () => {
  const { disk, medium, idOf } = mounted();
  const set = (path: string, attributes: number) =>
    medium.setDescriptorBytes(idOf(path), Uint8Array.of(attributes, 1, 2, 90, 2, 3, 4, 5, 9, 9, 9, 9, 9, 80, 6, 7));
  set('file', 0x2d);
  expect([...medium.descriptorBytes(idOf('file')).subarray(0, 16)]).toEqual([
    0x2d, 1, 2, 90, 2, 3, 4, 5, 1, 0, 0, 0, 7, 80, 6, 7,
  ]);
  expect(
    [() => set('file', 0x80), () => set('DIR', 3), () => medium.resize(idOf('DIR'), 0), () => medium.resize(0, 0)].map(
      codeOf,
    ),
  ).toEqual([214, 238, 214, 214]);
  set('DIR', 0x83);
  medium.remove(idOf('DIR'), 'inner');
  set('DIR', 3);
  medium.remove(medium.root, 'DIR');
  medium.remove(medium.root, 'file');
  expect([codeOf(() => set('/', 3)), faultsOf(disk)]).toEqual([238, []]);
});

test('what a guest writes into a directory is checked before the next write', () => {
  const { medium, idOf } = mounted();
  medium.write(idOf('DIR'), 2 * 32 + 29, Uint8Array.of(0, 0, 2));
  expect(() => medium.requireWritable()).toThrow('Repair it first');
});

test('format inhibit protects sector 0 and the tracks', () => {
  const { disk, medium } = mounted();
  const tries = [
    () => medium.write(0, 255, filled(1, 0)),
    () => medium.control(Status.WTrk, 0),
    () => medium.write(0, 256, filled(1, 0xff)),
  ];
  expect(tries.map(codeOf)).toEqual([undefined, undefined, undefined]);
  disk.formatInhibited = true;
  expect(tries.map(codeOf)).toEqual([255, 255, undefined]);
  disk.switchProtection(true);
  disk.formatInhibited = false;
  expect(tries.map(codeOf)).toEqual([242, 242, 242]);
});

test('nothing is allocated in a sector of the bitmap that a guest has reserved', () => {
  const disk = open(blankImage({ totalSectors: 5000 }, 'raw', false));
  const medium = DiskMedium.of(disk);
  medium.control(Status.RsBit, 1);
  expect(medium.create(medium.root, 'far', 3, 0).id).toBe(2048);
  medium.control(Status.RsBit, 0);
  expect(medium.create(medium.root, 'near', 3, 0).id).toBe(13);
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

test('a guest can write a file that the user has just made, and sees what another program has', () => {
  const { disk, medium, idOf } = mounted();
  medium.write(idOf('file'), 0, bytesOf('C'));
  put(disk, { made: '' });
  medium.write(idOf('made'), 0, bytesOf('m'));
  medium.flush();
  changeOutside(disk, (other) => put(other, { theirs: 't' }));
  medium.refresh();
  expect([medium.lookUp(2, 'theirs')?.slot, stored(disk)['/made']]).toEqual([5, 'm']);
});

test('a file with a second name can still be written after a guest deletes one', () => {
  const base = diskWith({ one: 'x', two: '' });
  const { lsn } = fileAt(base, 'one');
  const disk = open(poked(base.store.bytes, [3 * 256 + 3 * 32 + 29, 3, lsn], [lsn * 256 + 8, 1, 2]));
  const medium = DiskMedium.of(disk);
  medium.remove(2, 'two');
  medium.write(lsn, 1, bytesOf('y'));
  expect(treeOf(disk)).toEqual({ '/one': 'xy' });
});

test('closing a file changes it only if the guest wrote to it, and a directory keeps its spare sectors', () => {
  const { disk, medium, idOf } = mounted();
  const directory = idOf('DIR');
  medium.finishWriting(idOf('file'));
  expect(disk.volume.sectors.pendingBytes).toBe(0);
  medium.write(directory, 64, bytesOf('I'));
  medium.create(directory, 'new', 3, 0);
  medium.write(directory, 64, bytesOf('i'));
  medium.finishWriting(directory);
  expect(fileAt(disk, 'DIR').segments).toEqual([{ lsn: 12, sectors: 8 }]);

  const file = idOf('file');
  medium.write(file, 0, bytesOf('C'));
  medium.finishWriting(file);
  put(disk, { file: 'replaced' });
  expect(codeOf(() => medium.write(file, 0, bytesOf('R')))).toBeUndefined();
});

test("a guest gets a 68000 drive's options in the 6809's layout, and can move the head home", () => {
  const disk = open(blankImage({ system: '68k', cylinders: 40 }));
  const medium = DiskMedium.of(disk);
  expect([...medium.options.subarray(5, 8)]).toEqual([0, 40, 1]);
  disk.driver.read(100, 1);
  medium.control(Status.Reset, 0);
  expect(disk.driver.table.V_TRAK).toBe(0);
});

test("going back to a snapshot brings back the reserved sector and the guest's view of its files", () => {
  const { disk, medium, idOf } = mounted();
  const file = idOf('file');
  medium.hold(() => NOW);
  medium.write(file, 0, bytesOf('C'));
  const snapshot = medium.snapshot();
  medium.write(file, 300, bytesOf('longer'));
  const { id } = medium.create(2, 'new', 3, 0);
  medium.control(Status.RsBit, 1);
  snapshot.restore();
  expect([disk.reservedBitmapSector, codeOf(() => medium.write(id, 0, bytesOf('x')))]).toEqual([undefined, 251]);
  medium.write(file, 1, bytesOf('O'));
  expect(treeOf(disk)['/file']).toBe('COntent');
});

test('the reserved sector goes back with a snapshot even if nothing has been written', () => {
  const { disk, medium } = mounted();
  medium.hold(() => NOW);
  const snapshot = medium.snapshot();
  medium.control(Status.RsBit, 1);
  snapshot.restore();
  expect(disk.reservedBitmapSector).toBeUndefined();
});
