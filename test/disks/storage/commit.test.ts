import { expect, test } from 'vitest';
import { JournaledStore } from '@core/disks/storage/journaled-store';
import { writeFile } from '@core/disks/rbf/volume/tree';
import { blankImage, diskOn, filled, joined, open, put, sameImage, treeOf } from '@test/disks';
import { bytesOf, hexOf, noise } from '@test/files';
import { VolatileFile } from '@test/volatile-file';

const CHANGE = { 'DIR/new': noise(5000), kept: noise(900, 2) };
const mount = (file: VolatileFile) => diskOn(new JournaledStore(file));

function images(container: 'raw' | 'imd' | 'dmk') {
  const disk = open(blankImage({ cylinders: 5 }, container, false));
  put(disk, { kept: 'old', other: noise(2000) });
  const old = disk.store.bytes.slice();
  const file = new VolatileFile(old.slice());
  put(mount(file), CHANGE);
  return { old, changed: file.bytes, steps: file.steps };
}

function interrupted(image: Uint8Array, failAt: number, isKilled: boolean) {
  const file = Object.assign(new VolatileFile(image.slice()), { failAt, isKilled });
  expect(() => put(mount(file), CHANGE)).toThrow(/test\.dsk was not changed: the host disk is full/);
  return Object.assign(file, { failAt: Infinity, steps: 0 });
}

test.each(['raw', 'imd', 'dmk'] as const)('%s: a commit killed at any write is wholly old or new', (container) => {
  const { old, changed, steps } = images(container);
  const outcomes = new Set<number>();
  for (let failAt = 0; failAt < steps; failAt++) {
    const file = interrupted(old, failAt, true);
    // The recovery is killed too, the first time.
    mount(Object.assign(file, { failAt: 1 }));
    mount(Object.assign(file, { failAt: Infinity }));
    expect(file.journal).toBeUndefined();
    outcomes.add([old, changed].findIndex((image) => sameImage(image, file.bytes)));
  }
  expect(outcomes).toEqual(new Set([0, 1]));
});

test('a write that fails is taken back at once', () => {
  const { old, steps } = images('raw');
  for (let failAt = 0; failAt < steps; failAt++) {
    const file = interrupted(old, failAt, false);
    expect([sameImage(file.bytes, old), file.journal]).toEqual([true, undefined]);
  }
});

test('a read-only image with a broken commit reads as it was, and is left alone', () => {
  const { old } = images('raw');
  const file = Object.assign(interrupted(old, 3, true), { readOnlyReason: 'the file is read-only' });
  expect(treeOf(mount(file))).toEqual(treeOf(open(old)));
  expect(file.steps).toBe(0);
});

test('a journal is not played over what another program has written since', () => {
  const file = interrupted(images('raw').old, 3, true);
  file.bytes[256] ^= 0x55;
  const bytes = file.bytes.slice();
  expect(() => put(mount(file), { a: 'a' })).toThrow(/another program has written/);
  expect(sameImage(file.bytes, bytes)).toBe(true);
});

test('a journal of format 1 is taken back', () => {
  // Built from the description in docs/disks.md: the bytes "ab" at offset 1 were being replaced by "cd".
  const change = (text: string) => `000000000004 00000001 000000000001 00000002 ${hexOf(bytesOf(text))}`;
  const body = Buffer.from(
    `${hexOf(bytesOf('FERRITEJ'))} 01 ${change('ab')} ${change('cd')}`.replaceAll(' ', ''),
    'hex',
  );
  const checksum = Buffer.alloc(4);
  checksum.writeInt32BE(body.reduce((hash, byte) => Math.imul(hash ^ byte, 16777619), 2166136261));
  const file = Object.assign(new VolatileFile(bytesOf('.cb.')), { journal: Buffer.concat([body, checksum]) });
  expect(new JournaledStore(file).read(0, 4)).toEqual(bytesOf('.ab.'));
});

test('a journal that a later Ferrite wrote is left alone, and so is its image', () => {
  const file = interrupted(images('raw').old, 3, true);
  file.journal![8] = 2;
  expect(mount(file).readOnlyReason).toMatch(/newer Ferrite/);
  expect(file.steps).toBe(0);
});

test('a commit that has returned survives any power cut', () => {
  const { old, changed } = images('raw');
  const file = new VolatileFile(old);
  put(mount(file), CHANGE);
  for (const survives of [true, false]) {
    const after = file.afterPowerCut(() => survives);
    mount(after);
    expect(sameImage(after.bytes, changed)).toBe(true);
  }
});

test('a commit that was killed before its sync is synced by whoever removes its journal', () => {
  const { old, changed, steps } = images('raw');
  const file = interrupted(old, steps - 2, true);
  mount(file);
  expect(file.journal).toBeUndefined();
  expect(sameImage(Object.assign(file, { removedJournal: undefined }).afterPowerCut(() => false).bytes, changed)).toBe(
    true,
  );
});

const lockedOut = (failAt = 3) =>
  Object.assign(interrupted(images('raw').old, failAt, true), { lockRefusal: 'somebody else has the lock' });

test('without the lock, a broken commit is hidden at every step, and nothing is touched', () => {
  const { old, changed, steps } = images('raw');
  for (let failAt = 0; failAt < steps; failAt++) {
    const file = lockedOut(failAt);
    const store = new JournaledStore(file);
    const expected = sameImage(file.bytes, changed) ? changed : old;
    expect(sameImage(store.read(0, 1e6), expected)).toBe(true);
    expect(file.steps).toBe(0);
  }
});

test('a reader waits for the lock briefly, and only once', () => {
  const file = Object.assign(lockedOut(), { lockTries: [] });
  const store = new JournaledStore(file);
  expect([store.refresh(), store.refresh()]).toEqual([false, false]);
  expect(file.lockTries).toEqual([500, 0, 0]);
});

test('once the lock is free, the hidden commit is taken back before the next is made', () => {
  const expected = open(images('raw').old);
  put(expected, { later: 'x' });
  for (const write of ['change', 'flush']) {
    const file = lockedOut();
    const disk = mount(file);
    expect(() => put(disk, { later: 'x' })).toThrow('somebody else has the lock');
    if (write === 'flush') disk.stage((volume) => writeFile(volume, 'later', bytesOf('x')));
    file.lockRefusal = undefined;
    if (write === 'flush') disk.flush();
    else put(disk, { later: 'x' });
    expect([sameImage(file.bytes, expected.store.bytes), file.journal]).toEqual([true, undefined]);
  }
});

test('when the journal of a hidden commit is deleted, readers are told and writers are refused', () => {
  const [read, written] = [lockedOut(), lockedOut()];
  const [reader, writer] = [new JournaledStore(read), new JournaledStore(written)];
  for (const file of [read, written]) Object.assign(file, { journal: undefined, lockRefusal: undefined });
  expect([reader.refresh(), reader.refresh()]).toEqual([true, false]);
  expect(() => writer.commit({ patches: [], size: 1 })).toThrow(/changed by another program/);
});

test('a commit that cannot be taken back yet is hidden, and is taken back later', () => {
  const { old } = images('raw');
  const file = Object.assign(new VolatileFile(old), { failAt: 3, isKilled: true });
  const store = new JournaledStore(file);
  expect(() => put(diskOn(store), CHANGE)).toThrow('was not changed');
  expect([store.readOnlyReason, sameImage(store.read(0, 1e6), old)]).toEqual([
    expect.stringMatching(/taken back yet/),
    true,
  ]);
  file.failAt = Infinity;
  store.refresh();
  expect([store.readOnlyReason, sameImage(file.bytes, old)]).toEqual([undefined, true]);
});

test.each([
  ['longer', (file: VolatileFile) => file.poke(100_000, 1)],
  ['shorter', (file: VolatileFile) => (file.bytes = file.bytes.slice(0, 3000))],
])('a journal is not played over a file that another program has made %s', (_, change) => {
  const file = interrupted(images('raw').old, 3, true);
  change(file);
  expect([new JournaledStore(file).readOnlyReason, file.steps]).toEqual([expect.stringMatching(/another program/), 0]);
});

test("a store sees another program's write once, and will not commit over one that it has not seen", () => {
  const file = new VolatileFile(bytesOf('abcd'));
  const store = new JournaledStore(file);
  store.commit({ patches: [{ offset: 4, bytes: bytesOf('e') }], size: 5 });
  expect([store.refresh(), store.size]).toEqual([false, 5]);
  file.poke(5, 0x66);
  expect(() => store.commit({ patches: [], size: 1 })).toThrow(/changed by another program/);
  expect([store.refresh(), store.refresh(), store.read(3, 9)]).toEqual([true, false, bytesOf('def')]);
  store.close();
  expect([file.isLocked, file.isClosed]).toEqual([false, true]);
});

test('a read-only file takes no commit', () => {
  const file = Object.assign(new VolatileFile(bytesOf('abcd')), { readOnlyReason: 'the file is read-only' });
  expect(() => new JournaledStore(file).commit({ patches: [], size: 1 })).toThrow(
    'test.dsk cannot be changed: the file is',
  );
});

test('unjournaled changes are synced, and a failure among them names the image', () => {
  const file = new VolatileFile(bytesOf('ab'));
  const store = new JournaledStore(file);
  const append = (offset: number) => ({ patches: [{ offset, bytes: filled(2, 1) }], size: offset + 2 });
  store.applyUnjournaled([append(2), append(4)]);
  expect([file.afterPowerCut(() => false).bytes, store.refresh()]).toEqual([
    joined(bytesOf('ab'), filled(4, 1)),
    false,
  ]);
  file.failAt = file.steps;
  expect(() => store.applyUnjournaled([append(6)])).toThrow('test.dsk: the host disk is full');
  expect(store.size).toBe(7);
});

test('a refresh that finds the file unchanged reads nothing more', () => {
  const file = new VolatileFile(filled(4, 0));
  const store = new JournaledStore(file);
  file.readJournal = () => expect.unreachable();
  expect(store.refresh()).toBe(false);
});
