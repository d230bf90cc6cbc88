import path from 'node:path';
import { expect } from 'vitest';
import { Files } from '@main/platform/files';
import { planFor } from '@main/session/find-project';
import type { Sandbox } from '@test/command';
import { test } from '@test/sandboxed';

const project = (name: string, ...sources: string[]) => JSON.stringify({ version: 1, name, sources });

function writeTree(sandbox: Sandbox) {
  sandbox.write('ferrite.json', project('outer', 'src/main.c', 'lib/deep/util.c'));
  sandbox.write('src/main.c', '#include "../include/shared.h"\nmain() {}\n');
  sandbox.write('lib/ferrite.json', project('inner', 'own.c'));
  for (const file of ['include/shared.h', 'lib/own.c', 'lib/deep/util.c', 'lib/alone.c'])
    sandbox.write(file, 'int x;\n');
}

const nameFor = async (sandbox: Sandbox, entry: string, files = new Files()) =>
  (await planFor(sandbox.path(entry), files, '.')).name;

test.for([
  ['.', 'outer'],
  ['lib', 'inner'],
  ['lib/ferrite.json', 'inner'],
  ['src/main.c', 'outer'],
  ['lib/own.c', 'inner'],
  ['lib/deep/util.c', 'outer'],
  ['include/shared.h', 'outer'],
  ['lib/alone.c', 'alone'],
])('%s means %s', async ([entry, name], { sandbox }) => {
  writeTree(sandbox);
  expect(await nameFor(sandbox, entry)).toBe(name);
});

test('a folder with no program is refused', async ({ sandbox }) => {
  writeTree(sandbox);
  await expect(nameFor(sandbox, 'include')).rejects.toThrow('holds no program: it has no sources');
});

test('a project outside the open folders is not read', async ({ sandbox }) => {
  writeTree(sandbox);
  const files = new Files({ allows: (file) => (file + path.sep).startsWith(sandbox.path('src') + path.sep) });
  expect(await nameFor(sandbox, 'src/main.c', files)).toBe('main');
});

test('a faulty project further up stops only the files that it names', async ({ sandbox }) => {
  writeTree(sandbox);
  sandbox.write('ferrite.json', '{ "sources": ["src/main.c" ');
  await expect(nameFor(sandbox, 'src/main.c')).rejects.toThrow('this is not JSON');
  expect(await nameFor(sandbox, 'lib/alone.c')).toBe('alone');
});
