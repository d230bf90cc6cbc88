// A disk as a guest program uses it.
import { expect, test } from 'vitest';
import { Status } from '@core/formats/os9/requests';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { locate, remove } from '@core/disks/rbf/volume/tree';
import {
  blankImage,
  changeOutside,
  codeOf,
  diskWith,
  faultsOf,
  fileAt,
  filled,
  open,
  poked,
  put,
  stored,
  treeOf,
} from '@test/disks';
import { bytesOf, NOW, textOf } from '@test/files';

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
