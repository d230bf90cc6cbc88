// A guest, the user and the debugger at work on one disk in a random order, against a model of its files.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Snapshot } from '@core/common/snapshots';
import { UserError } from '@core/common/user-error';
import type { Disk } from '@core/disks/rbf/disk';
import { locate, remove } from '@core/disks/rbf/volume/tree';
import { blankImage, faultsOf, open, put, stored } from '@test/disks';
import { bytesOf } from '@test/files';
import { ModelGuest } from '@test/model-guest';

const erase = (disk: Disk, path: string) => disk.change('erase', (volume) => remove(volume, locate(volume, path)));

test('no order of calls, changes, stores and steps back loses a file or leaves the image unsound', () => {
  const KINDS = [
    'begin',
    'begin',
    'step',
    'step',
    'open',
    'overwrite',
    'close',
    'put',
    'erase',
    'store',
    'note',
    'back',
  ];
  const operation = fc.record({
    kind: fc.constantFrom(...KINDS),
    file: fc.nat(3),
    size: fc.integer({ min: 1, max: 4 }),
  });
  const run = (operations: { kind: string; file: number; size: number }[]) => {
    const disk = open(blankImage({}, 'raw', false));
    const guest = new ModelGuest(disk);
    guest.seen();
    /** `files` is the tree as it will be when the present call has ended. */
    let model = { files: {} as Record<string, string>, opened: undefined as { path: string; lsn: number } | undefined };
    let past: { model: typeof model; guest: Pick<ModelGuest, 'files' | 'remaining'>; snapshot: Snapshot }[] = [];
    const without = (path: string) => Object.fromEntries(Object.entries(model.files).filter(([key]) => key !== path));

    for (const [index, { kind, file, size }] of operations.entries()) {
      const path = `/f${file}`;
      const text = String.fromCharCode(65 + (index % 26)).repeat(256 * size);
      const { files, opened } = model;
      const isFree = !guest.isInCall();
      if (kind === 'begin' && isFree && opened?.path !== path) {
        guest.begin((copy) => put(copy, { [path]: text }));
        model = { opened, files: { ...files, [path]: text } };
      } else if (kind === 'step') guest.step(size);
      else if (kind === 'open' && isFree && !opened && files[path])
        model = { files, opened: { path, lsn: guest.use(path).segments[0].lsn } };
      else if (kind === 'overwrite' && isFree && opened) {
        guest.remaining = [[opened.lsn, bytesOf(text.slice(0, 256))]];
        model = { opened, files: { ...files, [opened.path]: text.slice(0, 256) + files[opened.path].slice(256) } };
      } else if (kind === 'close' && isFree) {
        guest.files = [];
        model = { files, opened: undefined };
      } else if (kind === 'put' || (kind === 'erase' && files[path])) {
        const change = () => (kind === 'put' ? put(disk, { [path]: text }) : erase(disk, path));
        if (!isFree || opened?.path === path) expect(change).toThrow(UserError);
        else {
          change();
          model = { opened, files: kind === 'put' ? { ...files, [path]: text } : without(path) };
          past = [];
        }
      } else if (kind === 'store') guest.sectors.storeSettled();
      else if (kind === 'note') {
        const noted = { files: [...(guest.files ?? [])], remaining: [...guest.remaining] };
        past.push({ model, guest: noted, snapshot: guest.sectors.snapshot() });
      } else if (kind === 'back' && past.length > 0) {
        const moment = past[file % past.length];
        moment.snapshot.restore();
        Object.assign(guest, structuredClone(moment.guest));
        model = moment.model;
      }
      expect(faultsOf(open(disk.store.bytes))).toEqual([]);
    }
    guest.step();
    guest.sectors.store();
    expect(stored(disk)).toEqual(model.files);
  };
  fc.assert(fc.property(fc.array(operation, { minLength: 20, maxLength: 50 }), run), { numRuns: 40 });
});
