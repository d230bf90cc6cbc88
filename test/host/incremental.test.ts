// Incremental builds as the page meets them: what a report holds, progress, and Stop.
import fs from 'node:fs';
import { expect, vi } from 'vitest';
import type { Sandbox } from '@test/command';
import { started } from '@test/hosting';
import { test } from '@test/sandboxed';
import { times } from '@test/text';

function project(sandbox: Sandbox, files: Record<string, string>, options = {}) {
  for (const [name, text] of Object.entries(files)) sandbox.write(`p/${name}`, text);
  const sources = Object.keys(files).filter((name) => name.endsWith('.c'));
  sandbox.write('p/ferrite.json', JSON.stringify({ version: 1, sources, options }));
  return sandbox.path('p/main.c');
}

const SMALL = { 'main.c': '#include "n.h"\nmain() { return other(N); }\n', 'other.c': 'other(n) { return n; }\n' };

test('a report lists only the files that are asked for, unless it is for the debugger', async ({ sandbox }) => {
  const entry = project(sandbox, { ...SMALL, 'n.h': '#define N 1\n' });
  const { api } = await started(sandbox, sandbox.path('p'));
  const whole = await api.build({ entry, unsaved: {} });
  const part = await api.build({ entry, unsaved: {}, listed: [entry] });
  expect(new Set(whole.listing.map(({ file }) => file)).size).toBe(2);
  expect(part).toEqual({ ...whole, listedFor: entry, listing: whole.listing.filter(({ file }) => file === entry) });
  expect(part.cost?.functions.map(({ name }) => name)).toEqual(['main', 'other']);

  const debugged = await api.run({ entry, unsaved: {}, listed: [entry] }, '', 'debug');
  expect(new Set(debugged.listing.map(({ file }) => file)).size).toBe(2);
  expect(debugged.cost?.series).not.toBe(whole.cost?.series);
});

test('a build sees a header that is edited, that appears, and that keeps its date and size', async ({ sandbox }) => {
  const entry = project(sandbox, { ...SMALL, 'defs/n.h': '#define N 11\n' }, { includeFolders: ['defs'] });
  const { api } = await started(sandbox, sandbox.path('p'));
  const code = async (unsaved = {}) => (await api.build({ entry, unsaved })).listing.map(({ text }) => text).join();
  const header = sandbox.path('p/defs/n.h');
  fs.utimesSync(header, 1000, 1000);
  expect(await code()).toContain('#11');
  expect(await code({ [header]: '#define N 22\n' })).toContain('#22');
  fs.writeFileSync(header, '#define N 33\n');
  fs.utimesSync(header, 1000, 1000);
  expect(await code()).toContain('#33');
  sandbox.write('p/N.H', '#define N 44\n');
  expect(await code()).toContain('#44');
});

test('a build for the views gives way to a newer one, and a run does not', async ({ sandbox }) => {
  const entry = project(sandbox, { ...SMALL, 'n.h': '#define N 1\n' });
  const { api } = await started(sandbox, sandbox.path('p'));
  const order = { entry, unsaved: {}, listed: [entry] };
  const outcomes = await Promise.allSettled([api.build(order), api.run(order, ''), api.build(order)]);
  expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'fulfilled']);
});

test('a long build tells its progress, and Stop ends it but keeps its thread', async ({ sandbox }) => {
  const body = (file: number) => times(12, (n) => `f${file}_${n}(a) { while (a < ${n}) a += a / 3; return a; }\n`);
  const sources = Object.fromEntries(Array.from({ length: 99 }, (_, file) => [`f${file}.c`, body(file)]));
  const entry = project(sandbox, { 'main.c': 'main() { for (;;); }', ...sources });
  const { api, workers, told } = await started(sandbox, sandbox.path('p'));
  const stopped = expect(api.run({ entry, unsaved: {} }, '')).rejects.toThrow('The build was stopped.');
  await vi.waitUntil(() => told.building.at(-1)?.done, { timeout: 30_000, interval: 5 });
  await api.stop();
  await stopped;
  expect(told.building.findLast(Boolean)?.total).toBe(100);
  await vi.waitUntil(() => told.building.at(-1) === null, { timeout: 30_000 });
  expect(told.machine?.running).not.toBe(true);

  const threads = workers.length;
  expect((await api.build({ entry, unsaved: {}, listed: [] })).cost?.functions).toHaveLength(1 + 99 * 12);
  expect(workers).toHaveLength(threads);
});

test('Stop ends a build that is stuck in one source, and the build after it is not harmed', async ({ sandbox }) => {
  const levels = Array.from({ length: 26 }, (_, n) => `$DEF,T${n + 1},<$T${n};$T${n};>;`);
  const entry = sandbox.write('slow.gpm', `$DEF,T0,;${levels.join('')}$T26;`);
  const { api, told } = await started(sandbox, entry);
  const stopped = expect(api.run({ entry, unsaved: {} }, '')).rejects.toThrow('The build was stopped.');
  await vi.waitUntil(() => told.building.length > 3, { timeout: 30_000 });
  await api.stop();
  await stopped;
  expect((await api.build({ entry, unsaved: { [entry]: 'quick' } })).diagnostics).toEqual([]);
});
