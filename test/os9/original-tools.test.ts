// Each fixture holds commands, and what Microware's own rma and rlink made from them.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { ROOT } from '@test/command';
import { hexOf } from '@test/files';
import { test } from '@test/sandboxed';

const FIXTURES = path.join(ROOT, 'test', 'fixtures', 'rma');

test.for(fs.readdirSync(FIXTURES))('%s gives the bytes that the originals give', (name, { sandbox }) => {
  fs.cpSync(path.join(FIXTURES, name), sandbox.folder, { recursive: true });
  for (const line of String(sandbox.read('cmd')).trim().split('\n')) {
    const [command, ...args] = line.split(' ');
    if (command === 'merge') sandbox.run('lib', ...args.map((arg) => arg.replace('>', '-o=')));
    else sandbox.run(command, ...args);
  }
  const { files } = JSON.parse(String(sandbox.read('expect.json')));
  expect(Object.fromEntries(Object.keys(files).map((file) => [file, hexOf(sandbox.read(file))]))).toEqual(files);
});
