// The command keeps what it has compiled from one start to the next, and is never misled by what it has kept.
import fs from 'node:fs';
import { expect } from 'vitest';
import { CacheFolder } from '@main/platform/cache-folder';
import type { Sandbox } from '@test/command';
import { test } from '@test/sandboxed';

function project(sandbox: Sandbox) {
  sandbox.write('main.c', 'main() { printf("%d", number()); }\n');
  sandbox.write('number.c', '#pragma warned\n#include "n.h"\nnumber() { return N; }\n');
  sandbox.write('defs/n.h', '#define N 1\n');
  sandbox.write('ferrite.json', '{ "version": 1, "sources": ["main.c", "number.c"] }');
}

const keptFiles = (sandbox: Sandbox) => fs.readdirSync(sandbox.path('.builds')).map((name) => `.builds/${name}`);
/** A file that is stored again is a new file, and so has another number. */
const identities = (sandbox: Sandbox) => keptFiles(sandbox).map((file) => fs.statSync(sandbox.path(file)).ino);

test('a second run compiles only what has changed, and gives the same warnings', ({ sandbox }) => {
  project(sandbox);
  const first = sandbox.try(['run', '.']);
  expect([first.stdout, first.stderr]).toEqual(['1', expect.stringContaining('#pragma warned')]);
  const before = identities(sandbox);
  expect(sandbox.try(['run', '.'])).toMatchObject({ stdout: '1', stderr: first.stderr });
  expect(identities(sandbox)).toEqual(before);

  sandbox.write('n.h', '#define N 2\n');
  expect(sandbox.run('run', '.')).toBe('2');
  expect(identities(sandbox).filter((identity) => before.includes(identity))).toHaveLength(1);
});

test('kept files that are damaged, or a folder that cannot be made, change nothing', ({ sandbox }) => {
  project(sandbox);
  sandbox.run('build', '-o', 'fresh');
  const [flipped, cut] = keptFiles(sandbox);
  const bytes = sandbox.read(flipped);
  sandbox.write(flipped, bytes.fill(0, bytes.length >> 1, (bytes.length >> 1) + 64));
  sandbox.write(cut, sandbox.read(cut).subarray(0, 10));
  sandbox.run('build', '-o', 'damaged');
  fs.rmSync(sandbox.path('.builds'), { recursive: true });
  sandbox.write('.builds', 'a file is in the way');
  sandbox.run('build', '-o', 'blocked');
  expect([sandbox.read('damaged'), sandbox.read('blocked')]).toEqual([sandbox.read('fresh'), sandbox.read('fresh')]);
});

test('a lone source leaves nothing behind', ({ sandbox }) => {
  sandbox.run('run', sandbox.write('lone.c', 'main() {}\n'));
  expect(sandbox.has('.builds')).toBe(false);
});

test("the folder gives no other version's entries, and drops only its own oldest files", ({ sandbox }) => {
  const other = sandbox.write('.builds/notes.txt', 'not an entry');
  fs.utimesSync(other, 1, 1);
  const folder = new CacheFolder(sandbox.path('.builds'), 'one', 100_000);
  for (const key of 'abcd') {
    for (const file of keptFiles(sandbox).map((name) => sandbox.path(name)))
      fs.utimesSync(file, 1, Math.max(1, fs.statSync(file).mtimeMs / 1000 - 10));
    folder.save(key, { questions: [], result: key, bytes: 1 });
    folder.write();
  }
  expect(Array.from('abcd', (key) => folder.load(key)?.result)).toEqual([undefined, 'b', 'c', 'd']);
  expect(fs.existsSync(other)).toBe(true);
  expect(new CacheFolder(sandbox.path('.builds'), 'two').load('d')).toBeUndefined();
});
