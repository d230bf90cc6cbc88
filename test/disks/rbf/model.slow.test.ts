// Thousands of random operations, on a volume and on a plain map of paths.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Os9Error } from '@core/formats/os9/errors';
import type { ContainerFormat } from '@core/disks/containers/container';
import type { FormatOptions } from '@core/disks/rbf/format-options';
import { resize, writeAt } from '@core/disks/rbf/volume/content';
import { locate, makeDirectory, move, remove, writeFile } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { blankImage, faultsOf, open, treeOf } from '@test/disks';
import { noise, textOf } from '@test/files';

type Model = Record<string, string | null>;

const operation = fc.record({
  kind: fc.constantFrom('write', 'write', 'write', 'patch', 'patch', 'resize', 'directory', 'remove', 'move', 'undo'),
  subject: fc.nat(),
  parent: fc.nat(),
  name: fc.nat(40),
  size: fc.oneof(fc.constantFrom(0, 1, 255, 256, 257, 2048), fc.nat(3000), fc.nat(40_000)),
  position: fc.nat(9000),
});
type Operation = typeof operation extends fc.Arbitrary<infer Value> ? Value : never;

const isWithin = (path: string, top: string) => path === top || path.startsWith(`${top}/`);

/** What an operation does to the volume, and what the model becomes. Nothing, if it makes no sense now. */
function plan(model: Model, { kind, subject, parent, name, size, position }: Operation) {
  const paths = Object.keys(model);
  const directories = ['', ...paths.filter((path) => model[path] === null)];
  const old = paths.at(subject % paths.length);
  const fresh = `${directories[parent % directories.length]}/f${name}`;
  const content = old === undefined ? null : model[old];
  const bytes = noise(size, subject);
  const file = (volume: Volume) => volume.descriptor(locate(volume, old!).entry.id);
  const step = (work: (volume: Volume) => unknown, next: Model) => ({ work, next });
  const entries = Object.entries(model);

  if (kind === 'write' && model[fresh] !== null)
    return step((volume) => writeFile(volume, fresh, bytes, { replace: true }), { ...model, [fresh]: textOf(bytes) });
  if (kind === 'directory' && !(fresh in model))
    return step((volume) => makeDirectory(volume, fresh), { ...model, [fresh]: null });
  if (old === undefined) return undefined;
  if (kind === 'patch' && content !== null) {
    const patched = content.slice(0, position).padEnd(position, '\0') + textOf(bytes) + content.slice(position + size);
    return step((volume) => writeAt(volume, file(volume), position, bytes), { ...model, [old]: patched });
  }
  if (kind === 'resize' && content !== null) {
    const resized = content.slice(0, size).padEnd(size, '\0');
    return step((volume) => resize(volume, file(volume), size), { ...model, [old]: resized });
  }
  if (kind === 'remove') {
    const kept = entries.filter(([path]) => !isWithin(path, old));
    return step((volume) => remove(volume, locate(volume, old.toUpperCase())), Object.fromEntries(kept));
  }
  if (kind === 'move' && !(fresh in model) && !isWithin(fresh, old)) {
    const moved = entries.map(([path, text]) => [isWithin(path, old) ? path.replace(old, fresh) : path, text]);
    return step((volume) => move(volume, locate(volume, old), fresh), Object.fromEntries(moved));
  }
  return undefined;
}

test.each<[string, FormatOptions, ContainerFormat]>([
  ['a small CoCo floppy, which fills up', {}, 'raw'],
  ['a Dragon disk in VDK', { cylinders: 40, dragon: true }, 'vdk'],
  ['a short track 0 in IMD', { cylinders: 40, sectorsPerTrack: 16, trackZeroSectors: 10 }, 'imd'],
  ['two sides in DMK', { cylinders: 20, sides: 2, allocationSize: 1 }, 'dmk'],
  ['SDF', {}, 'sdf'],
  ['clusters of four', { totalSectors: 2999, clusterSize: 4 }, 'raw'],
  ['68k with 1024-byte sectors', { system: '68k', totalSectors: 900, sectorSize: 1024, clusterSize: 2 }, 'raw'],
])('%s', (_, options, container) => {
  const blank = blankImage(options, container, false);
  const run = (operations: Operation[]) => {
    const disk = open(blank);
    let model: Model = {};
    for (const operation of operations) {
      const before = disk.store.bytes.slice();
      const step = plan(model, operation);
      if (step) {
        try {
          disk.change(operation.kind, step.work);
          model = step.next;
        } catch (error) {
          if (!(error instanceof Os9Error) || !/full|segments/.test(error.message)) throw error;
          expect(Buffer.compare(disk.store.bytes, before)).toBe(0);
        }
      } else if (operation.kind === 'undo' && disk.nextStep('undo')) {
        disk.travel('undo');
        expect(faultsOf(disk)).toEqual([]);
        disk.travel('redo');
        expect(Buffer.compare(disk.store.bytes, before)).toBe(0);
      }
      expect(faultsOf(disk)).toEqual([]);
    }
    expect(treeOf(open(disk.store.bytes))).toEqual(model);
    while (disk.nextStep('undo')) disk.travel('undo');
    expect(Buffer.compare(disk.store.bytes, blank)).toBe(0);
  };
  fc.assert(fc.property(fc.noBias(fc.array(operation, { minLength: 200, maxLength: 200 })), run), {
    numRuns: 4,
    endOnFailure: true,
  });
});
