import fs from 'node:fs';
import { expect, vi } from 'vitest';
import type { Sandbox } from '../support/command';
import { started } from '../support/hosting';
import { test } from '../support/sandboxed';

async function pausedAfterWriting(sandbox: Sandbox, file: string) {
  const entry = sandbox.write('w.c', `main() { write(creat("${file}", 3), "guest", 5);\nexit(0); }`);
  const hosted = await started(sandbox, entry, sandbox.disk('d.dsk', {}));
  await hosted.api.setBreakpoints([{ file: entry, line: 2 }]);
  await hosted.api.run({ entry, unsaved: {} }, '', 'debug');
  await vi.waitUntil(() => hosted.told.pauses, { timeout: 10_000 });
  return hosted;
}

test('a debugged program does not overwrite what the user saves meanwhile', async ({ sandbox }) => {
  const log = sandbox.write('log', 'old');
  const { api, told } = await pausedAfterWriting(sandbox, 'log');
  await api.saveSource(log, 'the user', null);
  await api.stop();
  expect(fs.readFileSync(log, 'utf8')).toBe('the user');
  await vi.waitFor(() => expect(told.notices).toEqual([expect.stringContaining('log was changed by something else')]));
});

test('a disk cannot be protected while the debugger holds writes to it', async ({ sandbox }) => {
  const { api } = await pausedAfterWriting(sandbox, '/d1/file');
  await expect(api.setWriteProtected('d1', true)).rejects.toThrow('being debugged');
});

test('a write that fails while Ferrite closes is told at the next start', async ({ sandbox }) => {
  const { host } = await pausedAfterWriting(sandbox, '/d1/file');
  sandbox.run('disk', 'makdir', 'd.dsk,OTHER');
  await host.close();
  const { told } = await started(sandbox);
  await vi.waitFor(() => expect(told.notices).toEqual([expect.stringMatching(/^When Ferrite last closed: .*d\.dsk/)]));
});

test('unsaved text comes back when its disk has gone, and opens nothing more', async ({ sandbox }) => {
  const image = sandbox.disk('d.dsk', { notes: 'old' });
  const first = await started(sandbox, image);
  const draft = { path: `${image},notes`, text: 'new', version: '1' };
  await first.api.keepDraft(draft);
  await first.host.close();
  fs.rmSync(image);
  const { api, drafts } = await started(sandbox);
  expect(drafts).toEqual([draft]);
  expect((await api.exportSource(draft.path, 'new')).bytes).toEqual(new TextEncoder().encode('new'));
  await expect(api.listFolder(sandbox.folder)).rejects.toThrow('outside the folders');
});

test('a build does not replace a disk image', async ({ sandbox }) => {
  const before = fs.readFileSync(sandbox.disk('work.dsk', {}));
  const entry = sandbox.write('p.c', 'main() {}');
  sandbox.write('ferrite.json', '{ "version": 1, "sources": ["p.c"], "output": "work.dsk" }');
  const { api } = await started(sandbox, entry);
  await expect(api.install({ entry, unsaved: {} }, null)).rejects.toThrow('is a disk image');
  for (const args of [['build'], ['cc', 'p.c', '-f=work.dsk']])
    expect(sandbox.try(args).stderr).toContain('is a disk image');
  expect(fs.readFileSync(sandbox.path('work.dsk'))).toEqual(before);
});
