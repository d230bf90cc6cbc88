// Each fixture holds commands, and what Microware's own rma and rlink made and printed for them.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import type { Tool } from '@core/common/tool';
import { lib } from '@core/toolchains/os9/commands/lib';
import { rlink } from '@core/toolchains/os9/commands/rlink';
import { rma } from '@core/toolchains/os9/commands/rma';
import { bytesOf, hexOf, textOf } from '@test/files';
import { readFolder, runTool } from '@test/in-process-tools';

const FIXTURES = path.join(import.meta.dirname, '..', '..', 'fixtures', 'rma');
const TOOLS: Record<string, Tool> = { rma, rlink, merge: lib };

test.each(fs.readdirSync(FIXTURES))('%s gives what the originals give', (name) => {
  const folder = readFolder(path.join(FIXTURES, name));
  const read = (file: string) => bytesOf(folder[file]);
  let printed = '';
  for (const line of textOf(read('cmd')).trim().split('\n')) {
    const [command, ...args] = line.replace('>', '-o=').split(' ');
    const { status, stdout, stderr } = runTool(TOOLS[command], args, folder);
    expect(status, stderr).toBe(0);
    printed += stdout;
  }
  const { files, lines = [''] } = JSON.parse(textOf(read('expect.json')));
  expect(Object.fromEntries(Object.keys(files).map((file) => [file, hexOf(read(file))]))).toEqual(files);
  expect(printed.split('\n')).toEqual(lines);
});
