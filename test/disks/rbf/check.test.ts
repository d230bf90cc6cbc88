// Damage is made by poking bytes at the offsets that the RBF manual gives.
import { expect, test } from 'vitest';
import { installBootTrack } from '@core/disks/rbf/boot';
import { checkVolume } from '@core/disks/rbf/check/check';
import { planRepair, repairDisk } from '@core/disks/rbf/check/repair';
import { deletedFiles, undelete } from '@core/disks/rbf/undelete';
import { locate, readFile, remove, rootOf } from '@core/disks/rbf/volume/tree';
import { diskWith, faultsOf, fileAt, marked, open, poked as pokedImage, put, sameImage, treeOf } from '@test/disks';
import { bytesOf, noise } from '@test/files';

const FILES = { 'DIR/inner': noise(700), one: noise(1000, 2), two: noise(1000, 3), safe: noise(3000, 4) };
const good = diskWith(FILES);
const descriptor = (path: string) => fileAt(good, path).lsn * 256;
const content = (path: string) => fileAt(good, path).segments[0].lsn;
const entryLsn = (directory: string, slot: number) => content(directory) * 256 + slot * 32 + 29;
const [FD_LNK, FD_SIZ, FD_SEG, DD_BT] = [8, 9, 16, 0x15];

const poked = (...pokes: [offset: number, size: number, value: number][]) =>
  open(pokedImage(good.store.bytes, ...pokes));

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
  const before = disk.store.bytes.slice();
  expect(checkVolume(disk.volume).findings.map((finding) => finding.kind)).toContain(kind);
  const plan = planRepair(disk);
  expect(sameImage(disk.store.bytes, before)).toBe(true);
  repairDisk(disk, plan);
  expect(faultsOf(disk)).toEqual([]);
  expect(sameImage(readFile(disk.volume, 'safe'), FILES.safe)).toBe(true);
  disk.travel('undo');
  expect(sameImage(disk.store.bytes, before)).toBe(true);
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

const planOf = (disk: ReturnType<typeof open>) =>
  planRepair(disk).steps.map(({ problem, action }) => `${problem} -> ${action}`);

function repaired(disk: ReturnType<typeof open>) {
  repairDisk(disk, planRepair(disk));
  return disk;
}

// DIR is at sector 11, DIR/inner at 20 with 21-23, one at 24 with 25-28, two at 29 with 30-33, and safe at 34.
test.each([
  [DAMAGE.size, ['/one: its size is 4,294,967,295 bytes, but its segments hold 1024 -> set the size to 1024']],
  [
    DAMAGE['segment-range'],
    [
      '/one: segment 2 (sectors 16777200-16777203) lies outside the volume -> drop the sectors outside; no data is lost',
    ],
  ],
  [
    DAMAGE['link-count'],
    [
      '/DIR/inner: 2 entries lead to it, but its link count is 1 -> set the link count to 2',
      expect.stringMatching(/^no directory leads to the file of 700 bytes at sector 20/),
    ],
  ],
  [DAMAGE['dot-entry'], ['/DIR: its ".." entry points at sector 77, not 2 -> point ".." at sector 2']],
  [DAMAGE['directory-size'], ["/DIR: the directory's size, 100, is not a multiple of 32 -> set the size to 96"]],
  [DAMAGE['duplicate-name'], ['/: it has two entries named "ONE" -> rename the later one to "ONE_2"']],
  [DAMAGE['boot-pointer'], ['the boot pointer (DD_BT 500, DD_BSZ 0) does not match OS9Boot -> clear it']],
  [() => poked([descriptor('one') + FD_SIZ, 4, 1024]), []],
  [() => poked([content('DIR') * 256 + 32, 1, 0]), ['/DIR: it has no "." entry -> point "." at sector 11']],
  [
    () => poked([entryLsn('/', 4), 3, 1]),
    [
      '/two: its descriptor is said to be at sector 1, in the allocation map -> remove the directory entry',
      expect.stringContaining('put it in /LOST'),
    ],
  ],
  [
    () => poked([descriptor('two') + FD_SEG, 3, 630]),
    [
      '/two: sector 29 is no sound file descriptor: its data would start at sector 630 -> remove the directory entry',
      'no file owns sectors 29-33, which the allocation map calls used -> mark them as free',
    ],
  ],
  [
    () => poked([descriptor('two') + FD_SEG, 3, 27]),
    [
      expect.stringMatching(/^\/two: it shares sectors 27-28 with \/one -> give \/two a copy/),
      expect.stringMatching(/^no file owns sectors 29-33/),
    ],
  ],
])('plan %# says what is wrong and what will be done', (make, expected) => {
  expect(planOf(make())).toEqual(expected);
});

test('a segment that runs off the volume keeps the part that the file needs, or the part that there is', () => {
  const tooLong = repaired(poked([descriptor('safe') + FD_SEG + 3, 2, 5000]));
  expect([readFile(tooLong.volume, 'safe'), fileAt(tooLong, 'safe').segments]).toEqual([
    FILES.safe,
    [{ lsn: 35, sectors: 12 }],
  ]);
  const atTheEnd = poked([descriptor('safe') + FD_SEG + 3, 2, 2], [descriptor('safe') + FD_SEG + 5, 5, 0x000273_000a]);
  expect(planOf(atTheEnd)[0]).toMatch(/cut the file to its first 1,280 bytes$/);
  expect(fileAt(repaired(atTheEnd), 'safe').segments).toEqual([
    { lsn: 35, sectors: 2 },
    { lsn: 627, sectors: 3 },
  ]);
});

test('of two files that share sectors, both keep their content, and a directory keeps its place', () => {
  const disk = repaired(DAMAGE['claimed-twice']());
  expect(['one', 'two'].map((name) => readFile(disk.volume, name))).toEqual([FILES.one, FILES.one]);
  for (const lsn of [11, 13]) {
    const crossed = repaired(poked([descriptor('one') + FD_SEG, 3, lsn]));
    expect([fileAt(crossed, 'DIR').lsn, fileAt(crossed, 'one').lsn === 24, faultsOf(crossed)]).toEqual([11, false, []]);
  }
});

test('a file that the image cuts off keeps its start', () => {
  const disk = repaired(open(good.store.bytes.subarray(0, (content('safe') + 2) * 256)));
  expect([readFile(disk.volume, 'safe'), faultsOf(disk)]).toEqual([FILES.safe.slice(0, 512), []]);
  expect(faultsOf(open(good.store.bytes.subarray(0, (content('safe') + 11) * 256)))).toHaveLength(1);
});

test('a segment that crosses sectors of the bitmap is split, on the 6809 only', () => {
  const crossing = (system: '6809' | '68k') => {
    const base = diskWith({ file: '' }, { totalSectors: 5000, system });
    const image = pokedImage(
      base.store.bytes,
      [fileAt(base, 'file').lsn * 256 + FD_SEG, 5, 0x0007fe_0804],
      [0x60, 4, 0],
    );
    return open(marked(image, 2046, 2052));
  };
  expect(faultsOf(crossing('68k'))).toEqual([]);
  expect(fileAt(repaired(crossing('6809')), 'file').segments).toEqual([
    { lsn: 2046, sectors: 2 },
    { lsn: 2048, sectors: 2048 },
    { lsn: 4096, sectors: 2 },
  ]);
});

test('a stale boot pointer is pointed at OS9Boot in the root', () => {
  const base = diskWith({ 'DIR/OS9Boot': 'other', os9boot: noise(1000) });
  const { lsn, segments } = fileAt(base, 'os9boot');
  const pointerAfter = (start: number, size: number) => {
    const { id } = repaired(open(pokedImage(base.store.bytes, [DD_BT, 3, start], [DD_BT + 3, 2, size]))).volume;
    return [id.DD_BT, id.DD_BSZ];
  };
  expect([pointerAfter(500, 9), pointerAfter(segments[0].lsn, 999)]).toEqual(Array(2).fill([segments[0].lsn, 1000]));
  expect(pointerAfter(lsn, 0)).toEqual([lsn, 0]);
});

test('a plan is carried out only while it is still the right one', () => {
  const plan = planRepair(DAMAGE.size());
  for (const disk of [DAMAGE['dot-entry'](), open(good.store.bytes)])
    expect(() => repairDisk(disk, plan)).toThrow('has changed since the plan was made');
});

test('what cannot be mended is named with its obstacle, and no space is freed meanwhile', () => {
  const disk = open(marked(DAMAGE['claimed-twice']().store.bytes, 0, 630));
  expect(planRepair(disk)).toMatchObject({
    steps: [],
    remaining: [{ kind: 'claimed-twice', obstacle: 'the disk is full' }, {}, {}],
  });
});

test('a check counts files and directories, and tells its progress', () => {
  const seen: number[] = [];
  expect(checkVolume(good.volume, (done) => seen.push(done))).toMatchObject({ files: 4, directories: 2, findings: [] });
  expect(seen).toEqual([0, 1, 2, 3, 4, 5]);
});

test.each([
  ['is empty', [FD_SIZ, 4, 0]],
  ['is larger than its segments', [FD_SIZ, 4, 1025]],
  ['uses a sector of another file', [FD_SEG, 3, 26]],
  ['leads outside the volume', [FD_SEG, 3, 627]],
  ['says that it is a directory', [0, 1, 0xbf]],
] as const)('a sector that %s is not taken for a lost file', (_, [offset, size, value]) => {
  const disk = poked([content('/') * 256 + 4 * 32, 1, 0], [descriptor('two') + offset, size, value]);
  expect(checkVolume(disk.volume).findings.map(({ kind }) => kind)).toEqual(['unowned']);
});
