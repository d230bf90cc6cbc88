// The check and the repair at their limits, and on damage that is rare or made on purpose.
import { expect, test } from 'vitest';
import { checkVolume, sharedClusters } from '@core/disks/rbf/check/check';
import { SEVERITY } from '@core/disks/rbf/check/findings';
import { planRepair, repairDisk } from '@core/disks/rbf/check/repair';
import { writeEntry } from '@core/disks/rbf/volume/entries';
import { makeDirectory, writeFile } from '@core/disks/rbf/volume/tree';
import { blankImage, diskWith, faultsOf, fileAt, filled, marked, open, poked } from '@test/disks';
import { bytesOf, noise } from '@test/files';

const TWO = diskWith({ one: noise(1000), two: noise(1000, 2) });

test('a plan is refused if only a problem, or only an action, differs', () => {
  const disk = open(marked(TWO.store.bytes, 100, 1));
  const [step] = planRepair(disk).steps;
  const twice = open(marked(disk.store.bytes, 200, 1));
  for (const change of [{ problem: 'other' }, { action: 'other' }]) {
    expect(() => repairDisk(disk, { steps: [{ ...step, ...change }] })).toThrow('has changed since');
    expect(() => repairDisk(twice, { steps: [step, { ...planRepair(twice).steps[1], ...change }] })).toThrow(
      'has changed since',
    );
  }
});

test("space that holds only a part of the boot track's place is not a boot track", () => {
  const kindsFor = (first: number, count: number) =>
    checkVolume(open(marked(blankImage({ sides: 2 }), first, count)).volume).findings.map(({ kind }) => kind);
  expect([kindsFor(1224, 17), kindsFor(1225, 17)]).toEqual([['unowned'], ['unowned']]);
});

test('a directory full of one name, and a file with 300 names, are mended as far as can be', () => {
  function withEntries(nameOf: (slot: number) => string, count: number) {
    const disk = open(blankImage());
    disk.change('hostile', (volume) => {
      const { id } = writeFile(volume, 'a', bytesOf('')).entry;
      for (let slot = 3; slot < 2 + count; slot++) writeEntry(volume, 2, { name: nameOf(slot), id, slot });
    });
    return disk;
  }
  const { findings } = checkVolume(withEntries(() => 'a', 110).volume);
  const renames = findings.filter(({ kind }) => kind === 'duplicate-name').map(({ fix }) => fix?.description);
  expect([renames.length, renames.at(-1)]).toEqual([101, 'rename the later one to "a_102"']);

  const linked = withEntries((slot) => `a${slot}`, 300);
  checkVolume(linked.volume).findings[0].fix?.apply(linked.volume);
  expect(fileAt(linked, 'a').links).toBe(255);
});

test('a missing dot entry goes into its own slot, or the other one, or a free one', () => {
  function slotsAfter(...entries: [name: string, slot: number][]) {
    const disk = open(blankImage());
    disk.change('spoil', (volume) => {
      const { id } = makeDirectory(volume, 'DIR').entry;
      volume.sectors.write(id + 1, filled(256, 0));
      volume.forget();
      const file = writeFile(volume, 'file', bytesOf('')).entry.id;
      const targets: Record<string, number> = { '.': id, '..': 2 };
      for (const [name, slot] of entries) writeEntry(volume, id, { name, id: targets[name] ?? file, slot });
    });
    repairDisk(disk, planRepair(disk));
    return disk.volume.directory(11).entries.map(({ name }) => name);
  }
  expect([slotsAfter(), slotsAfter(['.', 0]), slotsAfter(['..', 1])]).toEqual([
    ['..', '.'],
    ['.', '..'],
    ['.', '..'],
  ]);
  expect(slotsAfter(['x', 0], ['.', 1])).toEqual(['x', '.', '..']);
});

test('a segment that crosses the bitmap is split only if the descriptor has room', () => {
  function canSplit(others: number) {
    const disk = diskWith({ file: '' }, { totalSectors: 5000 });
    const { volume } = disk;
    const file = fileAt(disk, 'file');
    const segments = Array.from({ length: others }, (_, index) => ({ lsn: 100 + index, sectors: 1 }));
    volume.store({ ...file, segments: [...segments, { lsn: 2047, sectors: 2 }] });
    return checkVolume(volume).findings.find(({ kind }) => kind === 'crossing')?.fix !== undefined;
  }
  expect([46, 47].map(canSplit)).toEqual([true, false]);
});

test('a cluster is shared only where two owners meet within it', () => {
  const disk = diskWith({ one: noise(2000), two: 'x' }, { clusterSize: 4 });
  expect([...sharedClusters(disk.volume, checkVolume(disk.volume).survey)]).toEqual([0]);
});

test('a file that shares sectors in two places is moved once, and a bitmap that cannot be read stops writes', () => {
  const segments = 16 * 256 + 16;
  const crossed = open(poked(TWO.store.bytes, [segments, 5, 0x00000c_0001], [segments + 5, 5, 0x00000e_0003]));
  const shared = checkVolume(crossed.volume).findings.filter(({ kind }) => kind === 'claimed-twice');
  expect(shared.map(({ extent, fix }) => [extent, fix !== undefined]).slice(0, 2)).toEqual([
    [{ lsn: 12, sectors: 1 }, true],
    [{ lsn: 14, sectors: 2 }, false],
  ]);
  const { findings } = checkVolume(open(poked(blankImage({ system: '68k' }, 'raw', false), [0x64, 4, 500])).volume);
  expect(findings.map(({ kind, message }) => `${SEVERITY[kind]}: ${message}`)).toEqual([
    'unsafe: the allocation map cannot be read: sector 500 is past the end of the image file',
  ]);
});

test('lost directories that list each other come back, and a name that /LOST has is not used again', () => {
  const disk = diskWith({ 'A/B/file': 'x', 'LOST/directory11': '' });
  const inner = fileAt(disk, 'A/B').lsn;
  const ring = open(poked(disk.store.bytes, [3 * 256 + 64, 1, 0], [(inner + 1) * 256 + 64 + 29, 3, 11]));
  repairDisk(ring, planRepair(ring));
  expect([fileAt(ring, 'LOST/directory11_2/B').lsn, faultsOf(ring)]).toEqual([inner, []]);
});

test('spoilt descriptors put the reading in doubt only if they are a third of all', () => {
  function isDoubted(files: number) {
    const disk = diskWith(Object.fromEntries(Array.from({ length: files }, (_, index) => [`f${index}`, 'x'])));
    const pokes = [0, 1, 2].map((index): [number, number, number] => [
      fileAt(disk, `f${index}`).lsn * 256 + 9,
      4,
      9999,
    ]);
    return planRepair(open(poked(disk.store.bytes, ...pokes))).doubt !== undefined;
  }
  expect([9, 10].map(isDoubted)).toEqual([true, false]);
});
