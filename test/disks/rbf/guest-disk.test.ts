// A disk that a guest with its own RBF shares with the user, with other machines and with other programs.
import { describe, expect, test } from 'vitest';
import { GuestBusyError } from '@core/common/sector-disk';
import { UserError } from '@core/common/user-error';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { MAX_HELD_BYTES, MAX_REVERSIBLE_BYTES } from '@core/disks/rbf/guest-disk';
import { writeBytes } from '@core/disks/rbf/raw-access';
import { setVolumeName } from '@core/disks/rbf/volume/label';
import { locate, remove } from '@core/disks/rbf/volume/tree';
import {
  blankImage,
  changeOutside,
  codeOf,
  converted,
  diskWith,
  faultsOf,
  filled,
  joined,
  open,
  put,
  sameImage,
  stored,
  treeOf,
} from '@test/disks';
import { NOW } from '@test/files';
import { ModelGuest } from '@test/model-guest';

const SECTOR = filled(256, 0x47);
const erase = (disk: Disk, path: string) => disk.change('erase', (volume) => remove(volume, locate(volume, path)));
const writing = (files: Record<string, string>) => (disk: Disk) => put(disk, files);

function shared(files: Record<string, string> = { old: 'old' }) {
  const disk = open(diskWith(files).store.bytes);
  return { disk, guest: new ModelGuest(disk), image: disk.store.bytes.slice() };
}

describe('a change by the user', () => {
  test('cannot free a file that the guest has open, so the guest cannot overwrite the next one', () => {
    const { disk, guest } = shared({ log: 'x'.repeat(256) });
    const log = guest.use('log');
    expect(() => erase(disk, 'log')).toThrow('has it open');
    expect(() => put(disk, { log: 'other' })).toThrow('has it open');
    put(disk, { precious: 'p'.repeat(256) });
    guest.sectors.write(log.segments[0].lsn, SECTOR);
    guest.sectors.store();
    expect(stored(disk)).toEqual({ '/log': 'G'.repeat(256), '/precious': 'p'.repeat(256) });
  });

  test('may add to a current directory but not free it, and may not touch an open one', () => {
    const { disk, guest } = shared({ 'HERE/a': 'a', 'OPEN/b': 'b' });
    guest.use('HERE', 'current');
    guest.use('OPEN');
    put(disk, { 'HERE/c': 'c' });
    expect(treeOf(guest.seen())['/HERE/c']).toBe('c');
    expect(() => erase(disk, 'HERE')).toThrow('current directory');
    expect(() => put(disk, { 'OPEN/d': 'd' })).toThrow('has /OPEN open');
    expect(Object.keys(stored(disk))).toEqual(['/HERE', '/HERE/a', '/HERE/c', '/OPEN', '/OPEN/b']);
  });

  test('waits for the end of a call, and then comes after all that the guest has written', () => {
    const { disk, guest, image } = shared();
    guest.begin(writing({ theirs: 'guest' }));
    guest.step(1);
    expect(() => put(disk, { mine: 'user' })).toThrow(GuestBusyError);
    expect(() => disk.switchProtection(true)).toThrow(GuestBusyError);
    expect(treeOf({ volume: disk.preview() } as Disk)).toEqual({ '/old': 'old' });
    expect(sameImage(disk.store.bytes, image)).toBe(true);
    guest.step();
    put(disk, { mine: 'user' });
    expect(stored(disk)).toEqual({ '/old': 'old', '/theirs': 'guest', '/mine': 'user' });
    expect(guest.timesForgotten).toBe(1);
  });

  test('to raw sectors is refused while any file is open, and any change while the whole disk is', () => {
    const { disk, guest } = shared();
    const edit = () => disk.change('edit', (volume) => writeBytes(volume, 600 * 256, SECTOR), { unchecked: true });
    guest.use('old');
    expect(edit).toThrow('has /old open');
    guest.files = [{ id: 0, kind: 'open', isOpenToWrite: false }];
    expect(() => put(disk, { mine: '' })).toThrow('the whole disk open');
    guest.files = [];
    edit();
    expect(guest.sectors.read(600)).toEqual(SECTOR);
  });

  test('cannot be undone or redone if that would take away a current directory', () => {
    const { disk, guest } = shared();
    put(disk, { 'NEW/a': 'a' });
    guest.use('NEW', 'current');
    expect(() => disk.travel('undo')).toThrow('/NEW is a current directory');
    guest.files = [];
    erase(disk, 'NEW');
    disk.travel('undo');
    guest.use('NEW', 'current');
    expect(() => disk.travel('redo')).toThrow('/NEW is a current directory');
  });

  test('to the write-protect switch reaches the guest after its writes have been stored', () => {
    const { disk, guest } = shared();
    guest.call(writing({ theirs: 'guest' }));
    disk.switchProtection(true);
    expect(stored(disk)['/theirs']).toBe('guest');
    expect(guest.sectors.write(600, SECTOR)).toBe(false);
    disk.switchProtection(false);
    expect(guest.sectors.write(600, SECTOR)).toBe(true);
  });
});

describe('with a guest whose tables cannot be read', () => {
  test('the guest keeps the turn once it has written', () => {
    const { disk, guest } = shared();
    guest.files = undefined;
    guest.call(writing({ theirs: 'guest' }));
    expect(() => put(disk, { mine: 'user' })).toThrow('cannot see which files');
    guest.sectors.close();
    put(disk, { mine: 'user' });
    expect(Object.keys(stored(disk))).toEqual(['/old', '/theirs', '/mine']);
  });

  test('the guest can only read once the user has written, until its kernel is up', () => {
    const { disk, guest } = shared();
    guest.files = undefined;
    guest.seen();
    put(disk, { mine: 'user' });
    expect(treeOf(guest.seen())['/mine']).toBe('user');
    expect(guest.sectors.write(600, SECTOR)).toBe(false);
    expect(guest.notices).toEqual([expect.stringContaining('write protected')]);
    guest.files = [];
    expect(guest.sectors.write(600, SECTOR)).toBe(true);
  });

  test('a disk that it has never used is in nobody’s way', () => {
    const { disk, guest } = shared();
    guest.files = undefined;
    guest.sectors.read(0);
    put(disk, { mine: 'user' });
    expect(guest.call(writing({ theirs: 'guest' }))).toBe(true);
    expect(guest.timesForgotten).toBe(0);
  });
});

describe('the guest’s writes', () => {
  test.each(['short', 'raw', 'jvc', 'vdk', 'dmk', 'imd', 'sdf'] as const)(
    'are one step to undo in a %s image, however often they were stored',
    (format) => {
      const image = format === 'short' ? blankImage({}, 'raw', false) : converted(diskWith({}), format);
      const disk = open(image);
      const guest = new ModelGuest(disk);
      const tree: Record<string, string> = {};
      for (const [index, name] of ['/a', '/b', '/a', '/c'].entries()) {
        tree[name] = `version ${index} `.repeat(100 * (index + 1));
        guest.call(writing({ [name]: tree[name] }));
        guest.sectors.storeSettled();
        expect(stored(disk)).toEqual(tree);
      }
      disk.travel('undo');
      expect(sameImage(disk.store.bytes, image)).toBe(true);
      expect(disk.nextStep('undo')).toBeUndefined();
      expect(treeOf(guest.seen())).toEqual({});
      disk.travel('redo');
      expect(stored(disk)).toEqual(tree);
    },
  );

  test('are stored without the call that is under way, which can be dropped', () => {
    const { disk, guest } = shared();
    guest.call(writing({ first: '1' }));
    guest.begin(writing({ second: '2' }));
    guest.step(2);
    guest.sectors.storeSettled();
    expect(faultsOf(open(disk.store.bytes))).toEqual([]);
    guest.sectors.dropUnsettled();
    expect([stored(disk), treeOf(guest.seen())]).toEqual(Array(2).fill({ '/old': 'old', '/first': '1' }));
  });

  test('lengthen a short image to hold what a file has been given, even if that was never written', () => {
    const disk = open(blankImage({}, 'raw', false));
    const guest = new ModelGuest(disk);
    guest.call(writing({ sized: '\0'.repeat(5000) }));
    guest.sectors.store();
    expect(stored(disk)).toEqual({ '/sized': '\0'.repeat(5000) });
  });

  test('are still held after a store has failed', () => {
    const { disk, guest } = shared();
    const { commit } = disk.store;
    disk.store.commit = () => {
      throw new UserError('no room');
    };
    guest.call(writing({ first: '1' }));
    expect(() => guest.sectors.store()).toThrow('no room');
    disk.store.commit = commit;
    guest.sectors.store();
    expect(stored(disk)['/first']).toBe('1');
  });

  test('of a format are held until it ends, and may make the volume larger', () => {
    const { disk, guest, image } = shared();
    const { sectors } = guest;
    guest.files = [{ id: 0, kind: 'open', isOpenToWrite: true }];
    for (let lsn = 0; lsn < 1440; lsn++) expect(sectors.write(lsn, filled(256, 0xe5))).toBe(true);
    sectors.settle(true);
    sectors.storeSettled();
    expect(sameImage(disk.store.bytes, image)).toBe(true);
    expect(() => put(disk, { mine: '' })).toThrow('formatting');

    const fresh = blankImage({ sides: 2, cylinders: 40 });
    for (let lsn = 0; lsn < 18; lsn++) sectors.write(lsn, fresh.slice(lsn * 256, (lsn + 1) * 256));
    guest.files = [];
    put(disk, { mine: 'user' });
    expect([disk.volume.id.DD_TOT, disk.store.size / 256]).toEqual([1440, 1440]);
    expect(stored(disk)).toEqual({ '/mine': 'user' });
  });

  test('to sector 0 of a disk that is open as a whole are kept at the end, if the volume is sound', () => {
    const { disk, guest } = shared();
    guest.files = [{ id: 0, kind: 'open', isOpenToWrite: true }];
    guest.call((copy) => copy.change('name', (volume) => setVolumeName(volume, 'Edited')));
    expect(guest.sectors.hasUnsettledWrites).toBe(true);
    guest.sectors.settle(true);
    guest.sectors.storeSettled();
    expect(disk.volume.id.name).toBe('Edited');
  });

  test('keep to their own volume in an image that has several', () => {
    const [first, second] = [diskWith({ a: 'a' }), diskWith({ b: 'b' })].map(({ store }) => store.bytes);
    const front = new ModelGuest(open(joined(first, second)));
    expect(front.sectors.write(630, SECTOR)).toBe(false);
    expect(front.sectors.write(0, blankImage({ sides: 2 }).slice(0, 256))).toBe(false);
    expect(front.notices[0]).toContain('another volume');

    const disk = open(joined(first, second), first.length);
    const back = new ModelGuest(disk);
    back.call(writing({ c: 'c' }));
    back.sectors.store();
    expect(sameImage(disk.store.bytes.subarray(0, first.length), first)).toBe(true);
    expect(treeOf(open(disk.store.bytes, first.length))).toEqual({ '/b': 'b', '/c': 'c' });
  });

  test('are refused at once where they could not be stored', () => {
    const tracks = new ModelGuest(open(converted(diskWith({}), 'dmk'))).sectors;
    expect(tracks.write(630, SECTOR)).toBe(false);
    expect(tracks.write(0, blankImage({ sides: 2 }).slice(0, 256))).toBe(false);
    expect(shared().guest.sectors.write(0xffffff, SECTOR)).toBe(false);
    const large = new ModelGuest(open(blankImage({ sectorSize: 512 }))).sectors;
    expect([large.write(9, SECTOR), large.protection]).toEqual([false, 'its sectors are not 256 bytes long']);
  });

  test('can mend a sector with a bad CRC, which cannot be read until then', () => {
    const disk = diskWith({ file: 'QQQQQQQQ' });
    const { lsn } = new ModelGuest(disk, { isOverlay: true }).use('file').segments[0];
    const image = converted(disk, 'dmk');
    image[Buffer.from(image).indexOf('QQQQQQQQ')]++;
    const flawed = open(image);
    const { sectors } = new ModelGuest(flawed);
    expect(sectors.read(lsn)).toBeUndefined();
    sectors.write(lsn, SECTOR);
    sectors.store();
    expect(stored(flawed)).toEqual({ '/file': 'GGGGGGGG' });
  });

  test('take bounded memory', () => {
    const PAGE_SECTORS = 32;
    const fill = ({ sectors }: ModelGuest, bytes: number) => {
      let lsn = 4096;
      while ((lsn - 4096) * 256 <= bytes && sectors.write(lsn, SECTOR)) lsn += PAGE_SECTORS;
      return (lsn - 4096) * 256;
    };
    const hardDisk = () => open(blankImage({ totalSectors: 1_000_000 }, 'raw', false));
    const guest = new ModelGuest(hardDisk());
    fill(guest, MAX_REVERSIBLE_BYTES);
    guest.sectors.store();
    expect([guest.timesForgotten, guest.sectors.snapshot().blocks]).toEqual([1, []]);
    expect(guest.sectors.read(4096)).toEqual(SECTOR);

    const overlaid = new ModelGuest(hardDisk(), { isOverlay: true });
    expect(fill(overlaid, 2 * MAX_HELD_BYTES)).toBeLessThanOrEqual(MAX_HELD_BYTES);
    expect(overlaid.notices).toEqual([expect.stringContaining('held in memory')]);
  });
});

describe('another user of the disk', () => {
  test('that is a second machine has it protected, and as it was', () => {
    const { disk, guest } = shared();
    guest.seen();
    const second = new ModelGuest(disk);
    expect(second.call(writing({ late: '' }))).toBe(false);
    guest.call(writing({ old: 'new' }));
    guest.sectors.store();
    expect(treeOf(second.seen())).toEqual({ '/old': 'old' });
    expect(second.notices).toEqual([expect.stringContaining('Another machine')]);
  });

  test('that is the re-made kernel can read but not write, and what it wrote before is kept', () => {
    const { disk, guest } = shared();
    const medium = DiskMedium.of(disk);
    medium.create(medium.root, 'early', 3, 0);
    guest.call(writing({ theirs: 'guest' }));
    guest.sectors.store();
    expect(medium.lookUp(medium.root, 'theirs')).toBeDefined();
    expect(codeOf(() => medium.create(medium.root, 'late', 3, 0))).toBe(242);
    expect(Object.keys(stored(disk))).toEqual(['/old', '/early', '/theirs']);
  });

  test('that is a debugged program has its files merged in, even while the guest has one open', () => {
    const { disk, guest } = shared();
    const fork = DiskMedium.of(disk).fork();
    fork.hold(() => NOW);
    fork.create(fork.root, 'debugged', 3, 0);
    guest.use('old');
    guest.call(writing({ theirs: 'guest' }));
    fork.release();
    fork.flush();
    expect(Object.keys(treeOf(guest.seen()))).toEqual(['/old', '/theirs', '/debugged']);
  });

  test('that is another program is followed if the guest is at rest', () => {
    const { disk, guest } = shared();
    guest.use('old');
    changeOutside(disk, writing({ outside: 'o' }));
    guest.sectors.catchUp();
    expect(guest.call(writing({ theirs: 'guest' }))).toBe(true);
    guest.sectors.store();
    expect([Object.keys(stored(disk)), guest.notices]).toEqual([['/old', '/outside', '/theirs'], []]);
  });

  test('that has only touched the file costs the guest nothing', () => {
    const { disk, guest } = shared();
    guest.call(writing({ theirs: 'guest' }));
    guest.use('theirs');
    changeOutside(disk, () => undefined);
    guest.sectors.store();
    expect([stored(disk)['/theirs'], guest.notices]).toEqual(['guest', []]);
  });

  test.each([
    ['writes that were not stored', (guest: ModelGuest) => guest.call(writing({ theirs: 'guest' })), 'were not stored'],
    ['the deleted file open', (guest: ModelGuest) => guest.use('old'), 'write protected'],
  ])('that is another program wins against a guest with %s', (_, prepare, notice) => {
    const { disk, guest } = shared();
    prepare(guest);
    changeOutside(disk, (other) => {
      erase(other, 'old');
      put(other, { precious: 'p'.repeat(999) });
    });
    const image = disk.store.bytes.slice();
    guest.sectors.store();
    guest.sectors.catchUp();
    expect(guest.sectors.write(12, SECTOR)).toBe(false);
    expect(sameImage(disk.store.bytes, image)).toBe(true);
    expect(guest.notices).toEqual([expect.stringContaining(notice)]);
  });
});

test('an overlay takes writes, goes back, and neither changes the image nor is changed with it', () => {
  const { disk, image } = shared();
  disk.switchProtection(true);
  const guest = new ModelGuest(disk, { isOverlay: true });
  const install = (prog: string) => guest.call(writing({ prog }));
  const atStart = guest.sectors.snapshot();
  install('first');
  guest.call(writing({ theirs: 'guest' }));
  guest.sectors.store();
  expect(treeOf(guest.seen())).toEqual({ '/old': 'old', '/prog': 'first', '/theirs': 'guest' });
  expect(sameImage(disk.store.bytes, image)).toBe(true);

  atStart.restore();
  disk.switchProtection(false);
  put(disk, { old: 'new', mine: 'user' });
  install('second');
  expect(treeOf(guest.seen())).toEqual({ '/old': 'old', '/prog': 'second' });
});
