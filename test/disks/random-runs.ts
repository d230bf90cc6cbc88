// Properties of the disk layers that are tried on random cases. The fast tests try a few cases, and the slow ones many.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkVolume } from '@core/disks/rbf/check/check';
import { isDamage } from '@core/disks/rbf/check/findings';
import { planRepair, repairDisk } from '@core/disks/rbf/check/repair';
import { formatVolume } from '@core/disks/rbf/format';
import { formatInPlace } from '@core/disks/rbf/reformat';
import { resize, writeAt } from '@core/disks/rbf/volume/content';
import { decodeJournal, encodeJournal } from '@core/disks/storage/journal';
import { JournaledStore } from '@core/disks/storage/journaled-store';
import { MemoryStore } from '@core/disks/storage/memory-store';
import {
  blankImage,
  diskOn,
  diskWith,
  faultsOf,
  fileAt,
  filled,
  joined,
  open,
  poked,
  put,
  sameImage,
  treeOf,
} from '@test/disks';
import { noise, NOW, textOf } from '@test/files';
import { damaged, mayRefuse } from '@test/fuzzing';
import { VolatileFile } from '@test/volatile-file';

const TRACK = 18 * 256;

/** Defines the tests. Each tries this share of its full number of cases. */
export function testRandomCases(share: number) {
  const runs = (full: number) => ({ numRuns: Math.ceil(full * share) });

  test('after a repair of random damage, what remains is what the plan said would', () => {
    const good = diskWith({ 'DIR/inner': noise(700), one: noise(1000, 2), two: noise(1000, 3), safe: noise(3000, 4) });
    const files = ['/', 'DIR', 'one', 'two'].map((path) => fileAt(good, path));
    const sectors = files.flatMap(({ lsn, segments }) => [lsn, segments[0].lsn]);
    const poke = fc
      .tuple(fc.constantFrom(1, ...sectors), fc.oneof(fc.nat(25), fc.nat(190)), fc.nat(255))
      .map(([lsn, offset, value]): [number, number, number] => [lsn * 256 + offset, 1, value]);
    fc.assert(
      fc.property(fc.array(poke, { minLength: 1 }), (pokes) => {
        const disk = mayRefuse(() => open(poked(good.store.bytes, ...pokes)));
        if (!disk) return;
        const plan = planRepair(disk);
        if (plan.steps.length > 0) repairDisk(disk, plan);
        const left = checkVolume(open(disk.store.bytes).volume).findings.filter(isDamage);
        expect(left.map(({ kind }) => kind)).toEqual(plan.remaining.filter(isDamage).map(({ kind }) => kind));
      }),
      runs(500),
    );
  });

  test('writes and resizes give the bytes that a plain buffer has, and leak no space', () => {
    const edit = fc.record({
      file: fc.constantFrom('a', 'b'),
      position: fc.nat(3000),
      length: fc.nat(1500),
      resizes: fc.boolean(),
    });
    fc.assert(
      fc.property(fc.constantFrom(1, 4), fc.array(edit, { maxLength: 12 }), (clusterSize, edits) => {
        const disk = diskWith({ a: '', b: '' }, { cylinders: 6, clusterSize });
        const model = { '/a': '', '/b': '' };
        for (const { file, position, length, resizes } of edits) {
          const old = model[`/${file}`];
          const bytes = noise(length, position);
          const start = old.slice(0, position).padEnd(position, '\0');
          model[`/${file}`] = resizes ? start : start + textOf(bytes) + old.slice(position + length);
          disk.change('edit', (volume) => {
            if (resizes) resize(volume, fileAt(disk, file), position);
            else writeAt(volume, fileAt(disk, file), position, bytes, 3);
          });
        }
        expect([treeOf(disk), faultsOf(disk)]).toEqual([model, []]);
      }),
      runs(300),
    );
  });

  test('whatever format is asked, without force every volume that was not meant keeps its bytes', () => {
    const volumes = [3, 2].map((cylinders) => diskWith({ file: noise(3000) }, { cylinders }).store.bytes);
    const request = fc.record({
      parts: fc.array(fc.constantFrom(...volumes, noise(TRACK), filled(TRACK, 0)), { minLength: 1, maxLength: 4 }),
      offset: fc.option(
        fc.nat(12).map((tracks) => tracks * TRACK),
        { nil: undefined },
      ),
      cylinders: fc.integer({ min: 1, max: 5 }),
      fullLength: fc.boolean(),
    });
    fc.assert(
      fc.property(request, ({ parts, offset, cylinders, fullLength }) => {
        const store = new MemoryStore('card', joined(...parts));
        const volume = formatVolume({ cylinders }, NOW);
        if (!mayRefuse(() => formatInPlace(store, { volume, container: 'raw', offset, fullLength }))) {
          expect(sameImage(store.bytes, joined(...parts))).toBe(true);
          return;
        }
        expect(open(store.bytes, offset ?? 0).volume.id.DD_TOT).toBe(18 * cylinders);
        let start = 0;
        for (const part of parts) {
          if (volumes.includes(part) && start !== (offset ?? 0))
            expect(sameImage(store.read(start, part.length), part)).toBe(true);
          start += part.length;
        }
      }),
      runs(300),
    );
  });

  test('a damaged journal is never taken for another', () => {
    const change = (seed: number) => ({ size: 1000, patches: [{ offset: 256, bytes: noise(20, seed) }] });
    const journal = { undo: change(1), redo: change(2) };
    expect(decodeJournal(encodeJournal(journal))).toEqual(journal);
    fc.assert(
      fc.property(damaged(encodeJournal(journal)), (bytes) => {
        expect([undefined, journal]).toContainEqual(mayRefuse(() => decodeJournal(bytes)));
      }),
      runs(2000),
    );
  });

  const copy = (file: VolatileFile) =>
    put(diskOn(new JournaledStore(file)), { 'DIR/new': noise(5000), kept: noise(900, 2) });
  const reformat = (cylinders: number) => (file: VolatileFile) => {
    const volume = formatVolume({ cylinders }, NOW);
    formatInPlace(new JournaledStore(file), { volume, container: 'raw', fullLength: true });
  };

  test.each([
    ['a copy', copy],
    ['a format that lengthens the file', reformat(6)],
    ['a format that shortens it', reformat(1)],
  ])('%s is wholly old or new after kills and power cuts', (_, work) => {
    const disk = open(blankImage({ cylinders: 5 }, 'raw', false));
    put(disk, { kept: 'old', other: noise(2000) });
    const old = disk.store.bytes;
    const whole = new VolatileFile(old);
    work(whole);
    const crash = fc.record({
      failAt: fc.nat(whole.steps + 1),
      cutsPower: fc.boolean(),
      survivors: fc.infiniteStream(fc.boolean()),
    });
    const outcomes = new Set<string>();
    fc.assert(
      fc.property(fc.noBias(fc.array(crash, { minLength: 1, maxLength: 4 })), (crashes) => {
        let file = new VolatileFile(old);
        // The first crash stops the work, and each later one stops the recovery from the one before.
        for (const [index, { failAt, cutsPower, survivors }] of crashes.entries()) {
          Object.assign(file, { failAt, isKilled: true, steps: 0 });
          mayRefuse(() => (index === 0 ? work(file) : new JournaledStore(file)));
          if (cutsPower) file = file.afterPowerCut(() => survivors.next().value);
        }
        const store = new JournaledStore(Object.assign(file, { failAt: Infinity }));
        expect([store.readOnlyReason, file.journal]).toEqual([undefined, undefined]);
        const outcome = [old, whole.bytes].findIndex((image) => sameImage(image, file.bytes));
        expect(outcome).not.toBe(-1);
        outcomes.add(['old', 'new'][outcome]);
      }),
      runs(500),
    );
    expect(outcomes).toEqual(new Set(['old', 'new']));
  });
}
