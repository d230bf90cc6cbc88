// Damage is made by poking bytes at the offsets that the RBF manual gives.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { installBootTrack } from '@core/rbf/boot';
import { checkVolume } from '@core/rbf/check/check';
import { isDamage } from '@core/rbf/check/findings';
import { planRepair, repairDisk } from '@core/rbf/check/repair';
import { deletedFiles, undelete } from '@core/rbf/undelete';
import { locate, readFile, remove, rootOf } from '@core/rbf/volume/tree';
import { diskWith, faultsOf, fileAt, open, put, treeOf } from '@test/disks';
import { bytesOf, hexOf, noise } from '@test/files';
import { mayRefuse } from '@test/fuzzing';

const FILES = { 'DIR/inner': noise(700), one: noise(1000, 2), two: noise(1000, 3), safe: noise(3000, 4) };
const good = diskWith(FILES);
const descriptor = (path: string) => fileAt(good, path).lsn * 256;
const content = (path: string) => fileAt(good, path).segments[0].lsn;
const entryLsn = (directory: string, slot: number) => content(directory) * 256 + slot * 32 + 29;
const [FD_LNK, FD_SIZ, FD_SEG, DD_BT] = [8, 9, 16, 0x15];

function poked(...pokes: [offset: number, size: number, value: number][]) {
  const image = Buffer.from(good.store.bytes);
  for (const [offset, size, value] of pokes) image.writeUIntBE(value, offset, size);
  return open(new Uint8Array(image));
}

const DAMAGE = {
  unmarked: () => poked([256 + 3, 1, 0]),
  unowned: () => poked([256 + 50, 1, 0xff]),
  'directory-bit': () => poked([descriptor('DIR'), 1, 0x3f]),
  orphan: () =>
    poked([descriptor('DIR'), 1, 0], [descriptor('DIR') + FD_SIZ, 4, 0], [descriptor('DIR') + FD_SEG, 5, 0]),
  'claimed-twice': () => poked([descriptor('two') + FD_SEG, 3, content('one')]),
  'segment-range': () => poked([descriptor('one') + FD_SEG + 5, 5, 0xfffff0_0004]),
  size: () => poked([descriptor('one') + FD_SIZ, 4, 0xffffffff]),
  'bad-descriptor': () => poked([entryLsn('DIR', 2), 3, 9999]),
  loop: () => poked([entryLsn('DIR', 2), 3, good.volume.id.DD_DIR]),
  'link-count': () => poked([entryLsn('DIR', 2), 3, fileAt(good, 'one').lsn]),
  'dot-entry': () => poked([entryLsn('DIR', 0), 3, 77]),
  'directory-size': () => poked([descriptor('DIR') + FD_SIZ, 4, 100]),
  'duplicate-name': () => poked([content('/') * 256 + 4 * 32, 3, 0x4f4ec5]),
  'boot-pointer': () => poked([DD_BT, 3, 500]),
};

test.each(Object.entries(DAMAGE))('%s is found and repaired, and the other files are kept', (kind, make) => {
  const disk = make();
  const before = hexOf(disk.store.bytes);
  expect(checkVolume(disk.volume).findings.map((finding) => finding.kind)).toContain(kind);
  const plan = planRepair(disk);
  expect(hexOf(disk.store.bytes)).toBe(before);
  repairDisk(disk, plan);
  expect(faultsOf(disk)).toEqual([]);
  expect(readFile(disk.volume, 'safe')).toEqual(FILES.safe);
  disk.travel('undo');
  expect(hexOf(disk.store.bytes)).toBe(before);
});

test('a damaged volume can be read, but refuses writes', () => {
  const disk = DAMAGE.unmarked();
  expect(treeOf(disk)).toEqual(treeOf(good));
  expect(() => put(disk, { more: 'x' })).toThrow(/damaged.*Repair it first/);
});

test('a used sector beyond the end of the file is damage, and an unused one is not', () => {
  const cut = (sectors: number) => faultsOf(open(good.store.bytes.subarray(0, sectors * 256)));
  expect(cut(content('safe') + 12)).toEqual([]);
  expect(cut(content('safe') + 2).join()).toMatch(/safe/);
});

test('a link count of 0, as on real disks, is no damage', () => {
  expect(faultsOf(poked([descriptor('one') + FD_LNK, 1, 0]))).toEqual([]);
});

test('a repair spares the boot track', () => {
  const disk = DAMAGE.unowned();
  disk.change('boot', (volume) => installBootTrack(volume, bytesOf('OS'.padEnd(4608, '!')), {}));
  repairDisk(disk, planRepair(disk));
  expect(checkVolume(disk.volume).findings).toMatchObject([{ kind: 'boot-area', extent: { lsn: 612, sectors: 18 } }]);
});

test('after a repair of random damage, what remains is what the plan said would', () => {
  const places = ['/', 'DIR', 'one', 'two'].flatMap((path) => [descriptor(path), content(path) * 256]);
  const poke = fc.tuple(fc.constantFrom(256, ...places), fc.oneof(fc.nat(25), fc.nat(190)), fc.nat(255));
  fc.assert(
    fc.property(fc.array(poke, { minLength: 1 }), (pokes) => {
      const disk = mayRefuse(() => poked(...pokes.map(([base, offset, value]) => [base + offset, 1, value] as never)));
      if (!disk) return;
      const plan = planRepair(disk);
      if (plan.steps.length > 0) repairDisk(disk, plan);
      const left = checkVolume(open(disk.store.bytes).volume).findings.filter(isDamage);
      expect(left.map(({ kind }) => kind)).toEqual(plan.remaining.filter(isDamage).map(({ kind }) => kind));
    }),
    { numRuns: 500 },
  );
});

test('a deleted file comes back, unless its sectors have been used again', () => {
  const disk = diskWith(FILES);
  const deleted = () => deletedFiles(disk.volume, rootOf(disk.volume));
  disk.change('delete', (volume) => remove(volume, locate(volume, 'two')));
  const [{ name, slot }] = deleted();
  expect(name).toBe('?wo');
  disk.change('undelete', (volume) => undelete(volume, rootOf(volume), slot, 'two'));
  expect([treeOf(disk), faultsOf(disk)]).toEqual([treeOf(good), []]);
  disk.travel('undo');
  put(disk, { 'DIR/other': 'x' });
  expect(deleted()[0].obstacle).toBeDefined();
});

test.each([
  ['DIR/inner', DAMAGE['directory-bit']],
  [`LOST/file${descriptor('DIR/inner') / 256}`, DAMAGE.orphan],
  [`LOST/directory${descriptor('DIR') / 256}/inner`, () => poked([content('/') * 256 + 2 * 32, 1, 0])],
])('the file of a damaged directory is repaired as %s', (path, make) => {
  const disk = make();
  repairDisk(disk, planRepair(disk));
  expect([readFile(disk.volume, path), faultsOf(disk)]).toEqual([FILES['DIR/inner'], []]);
});
