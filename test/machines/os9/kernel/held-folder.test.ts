import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Os9Error } from '@core/formats/os9/errors';
import type { HostFolder } from '@core/machines/os9/kernel/io/folder-medium';
import { HeldFolder } from '@core/machines/os9/kernel/io/held-folder';
import { bytesOf, NOW, textOf } from '@test/files';
import { MemoryFolder } from '@test/memory-folder';

const FILES = { a: 'first', D: null, 'D/a': 'inner' };

const file = fc.constantFrom(['a'], ['b'], ['D', 'a']);
const small = fc.nat(9);
const action = fc.oneof(
  fc.tuple(file, small).map(
    ([path, at]) =>
      (folder: HostFolder) =>
        folder.write(path, at, bytesOf('new')),
  ),
  fc.tuple(file, small).map(
    ([path, size]) =>
      (folder: HostFolder) =>
        folder.resize(path, size),
  ),
  fc.tuple(file, small, small).map(
    ([path, at, length]) =>
      (folder: HostFolder) =>
        textOf(folder.read(path, at, length)),
  ),
  file.map((path) => (folder: HostFolder) => folder.create(path, false)),
  file.map((path) => (folder: HostFolder) => folder.remove(path)),
  file.map((path) => (folder: HostFolder) => folder.stat(path)?.size),
  fc.constant((folder: HostFolder) => (folder.stat(['b']) ? undefined : folder.rename(['a'], 'b'))),
  fc.constant((folder: HostFolder) => folder.list([]).sort()),
);

function outcome(work: () => unknown) {
  try {
    return work();
  } catch (error) {
    if (error instanceof Os9Error) return error.kind;
    throw error;
  }
}

test('a held folder answers as the folder itself would, and ends as that would have', () => {
  fc.assert(
    fc.property(fc.array(action, { minLength: 5, maxLength: 20 }), (actions) => {
      const model = new MemoryFolder(FILES);
      const host = new MemoryFolder(FILES);
      const held = new HeldFolder(host, () => NOW);
      for (const act of actions) expect(outcome(() => act(held))).toEqual(outcome(() => act(model)));
      expect(host.tree).toEqual(FILES);
      held.commit();
      expect(host.tree).toEqual(model.tree);
    }),
    { numRuns: 60 },
  );
});

test('it refuses what the host would refuse later', () => {
  const host = new MemoryFolder(FILES);
  host.item('a').writable = false;
  const held = new HeldFolder(host, () => NOW);
  const refused = [() => held.remove(['D']), () => held.resize(['a'], 0), () => held.list(['a', 'x'])];
  expect(refused.map(outcome)).toEqual(['DNE', 'FNA', 'PNNF']);
});

test("it lets go of the host's files when it is asked to, and after its changes", () => {
  const host = new MemoryFolder(FILES);
  const held = new HeldFolder(host, () => NOW);
  held.release();
  held.commit();
  expect(host.releases).toBe(2);
});
