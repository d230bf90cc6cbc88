import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { expect, vi } from 'vitest';
import { WebSocket } from 'ws';
import { noise } from '../support/files';
import { started } from '../support/hosting';
import { test } from '../support/sandboxed';

test('serve answers only with its token, to its own origin and under its own name', async ({ sandbox }) => {
  const { server } = await started(sandbox);
  const { origin } = new URL(server.url);
  const status = (url: string, headers = {}) =>
    new Promise((resolve) => http.get(url, { headers }, (response) => resolve(response.resume().statusCode)));
  const wrongToken = `${origin}/${'0'.repeat(48)}/`;
  expect(
    await Promise.all([
      status(server.url),
      status(`${origin}/`),
      status(wrongToken),
      status(server.url, { Origin: 'http://other.test' }),
      status(server.url, { Host: 'other.test' }),
      status(`${server.url}..%2Fnode%2Fferrite.cjs`),
    ]),
  ).toEqual([200, 403, 403, 403, 403, 404]);
  const [refusal] = await once(
    new WebSocket(`${server.url.replace('http', 'ws')}socket`, { origin: 'http://other.test' }),
    'error',
  );
  expect(refusal.message).toContain('403');
});

test('the page reaches nothing outside what was opened', async ({ sandbox }) => {
  const [secret, inside] = [
    sandbox.write('secret.a', 'hidden equ 1\n'),
    sandbox.write('open/p.a', ' use ../secret.a\n'),
  ];
  if (process.platform !== 'win32') fs.symlinkSync(secret, sandbox.path('open/link.a'));
  const { api } = await started(sandbox, inside);
  const attempts = [
    api.readSource(secret),
    api.readSource(`${sandbox.path('open')}/../secret.a`),
    api.saveSource(secret, '', null),
    api.listFolder(sandbox.folder),
    api.open(secret),
    api.createEntry(sandbox.folder, 'new', 'file'),
    api.renameEntry(secret, 'other'),
    api.deleteEntry(secret),
    api.renameEntry(`${sandbox.path('open')}/..`, 'other'),
    api.deleteEntry(sandbox.path('open')),
    api.keepDraft({ path: secret, text: '', version: '' }),
    api.build({ entry: secret, unsaved: {} }),
  ];
  await Promise.all(attempts.map((attempt) => expect(attempt).rejects.toThrow('outside the folders')));
  await expect(api.renameEntry(inside, '../moved.a')).rejects.toThrow('slash');
  await expect(api.readSource(sandbox.path('open/link.a'))).rejects.toThrow();
  const { symbols, diagnostics } = await api.build({ entry: inside, unsaved: {} });
  expect([symbols, diagnostics.at(-1)?.message]).toEqual([[], expect.stringContaining('outside the open folders')]);
  expect(await api.search({ text: 'hidden', matchCase: true, wholeWord: true }, {})).toEqual([]);
});

test.for(['build', 'checkSource'] as const)(
  'a worker that is killed in a %s is reported and replaced',
  async (call, { sandbox }) => {
    const levels = Array.from({ length: 26 }, (_, n) => `$DEF,T${n + 1},<$T${n};$T${n};>;`);
    const entry = sandbox.write('slow.gpm', `$DEF,T0,;${levels.join('')}$T26;`);
    const { api, workers } = await started(sandbox, entry);
    const before = workers.length;
    const failed = expect(api[call]({ entry, unsaved: {} })).rejects.toThrow(/stopped unexpectedly/);
    await vi.waitUntil(() => workers[before]);
    await workers[before].terminate();
    await failed;
    expect((await api[call]({ entry, unsaved: { [entry]: 'quick' } })).diagnostics).toEqual([]);
  },
);

test('when the machine is killed while a guest writes, the user is told and the disk is whole and open again', async ({
  sandbox,
}) => {
  const entry = sandbox.write(
    'w.c',
    'main() { for (;;) { int f = creat("/d1/file", 3); write(f, 0, 3000); close(f); } }',
  );
  const { api, workers, told } = await started(sandbox, entry, sandbox.disk('d.dsk', { old: 'kept' }));
  await api.run({ entry, unsaved: {} }, '', 'run');
  await vi.waitUntil(() => sandbox.try(['disk', 'dir', 'd.dsk,']).stdout.includes('file'), {
    timeout: 20_000,
    interval: 300,
  });
  await workers[0].terminate();
  await vi.waitFor(async () => expect((await api.check('d1')).findings).toEqual([]), { timeout: 10_000 });
  expect([told.notices, told.machine?.running]).toEqual([
    [expect.stringContaining('machine stopped unexpectedly')],
    false,
  ]);
  expect(sandbox.run('disk', 'list', 'd.dsk,old')).toMatch(/^kept/);
});

test('closing in the middle of a copy lets it finish', async ({ sandbox }) => {
  const { api, host } = await started(sandbox, sandbox.disk('d.dsk', {}, '-l60000'));
  const uploads = Array.from({ length: 400 }, (_, n) => ({ names: [`f${n}`], bytes: noise(9000, n) }));
  void api
    .copyIn('d1', { source: { uploads }, directory: '/', convertLineEnds: false, answers: {} })
    .catch(() => undefined);
  await api.listFolder('/').catch(() => undefined);
  await host.close();
  expect(sandbox.run('disk', 'dir', 'd.dsk,').match(/f\d+/g)).toHaveLength(400);
  sandbox.run('disk', 'dcheck', 'd.dsk');
});
