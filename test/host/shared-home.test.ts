// settings.json and the drafts, when a user has edited them or two workbenches share them.
import fs from 'node:fs';
import os from 'node:os';
import { expect, onTestFinished, vi } from 'vitest';
import { Drafts } from '@main/host/drafts';
import { Settings } from '@main/host/settings';
import type { Sandbox } from '@test/command';
import { started } from '@test/hosting';
import { test } from '@test/sandboxed';

function settingsIn(sandbox: Sandbox) {
  const warnings: string[] = [];
  return Object.assign(new Settings(sandbox.path('home'), (message) => warnings.push(message)), { warnings });
}
const storedSettings = (sandbox: Sandbox) => JSON.parse(String(sandbox.read('home/settings.json')));
const folder = (name: string) => ({ path: `/${name}`, name, kind: 'folder' as const });

test.for([
  ['{"version":1,\n"preferences":{"theme":"dark"},}', /in line 2/],
  ['{ // mine\n"version":1,"preferences":{"theme":"dark"}}', /comment.* in line 1/],
  ['{"version":1,"preferences":{"theme":"dark"},"recent":[{"pa', /in line 1/],
  ['{"version":1,"preferences":{"theme":"dark","fontSize":14}}', /preferences\.fontSize is of the wrong kind/],
] as const)('the mistake in %j is told, the file is kept, and the rest is used', ([text, cause], { sandbox }) => {
  sandbox.write('home/settings.json', text);
  const settings = settingsIn(sandbox);
  settings.remember(folder('a'));
  expect([settings.preferences, settings.warnings]).toEqual([{ theme: 'dark' }, [expect.stringMatching(cause)]]);
  expect(String(sandbox.read('home/settings.damaged-1.json'))).toBe(text);
  expect(storedSettings(sandbox)).toMatchObject({ preferences: { theme: 'dark' }, recent: [folder('a')] });
});

test('a mistake made while Ferrite runs is kept too, beside an earlier one', ({ sandbox }) => {
  const settings = settingsIn(sandbox);
  const mistakes = [Buffer.from('[1]'), Buffer.alloc(5000, 1), Buffer.from('['.repeat(100_000))];
  for (const mistake of mistakes) {
    sandbox.write('home/settings.json', mistake);
    settings.setPreference('a', 'b');
  }
  expect([1, 2, 3].map((number) => sandbox.read(`home/settings.damaged-${number}.json`))).toEqual(mistakes);
});

test('settings of format 1 are read however they were saved, and keys of a later Ferrite stay', ({ sandbox }) => {
  const values = { version: 1, recent: [folder('a')], preferences: { theme: 'dark' }, untold: [], later: [1] };
  sandbox.write('home/settings.json', Buffer.from(`\ufeff${JSON.stringify(values)}\r\n`, 'utf16le'));
  const settings = settingsIn(sandbox);
  settings.setPreference('theme', 'dark');
  expect([storedSettings(sandbox), settings.warnings]).toEqual([values, []]);
});

test("two workbenches keep each other's settings", ({ sandbox }) => {
  const [first, second] = [settingsIn(sandbox), settingsIn(sandbox)];
  first.setPreference('theme', 'dark');
  second.setPreference('fontSize', '16');
  first.remember(folder('a'));
  second.remember(folder('b'));
  first.keepUntold([{ kind: 'error', message: 'one' }]);
  second.keepUntold([{ kind: 'error', message: 'two' }]);
  expect(storedSettings(sandbox)).toEqual({
    version: 1,
    preferences: { theme: 'dark', fontSize: '16' },
    recent: [folder('b'), folder('a')],
    untold: ['one', 'two'],
  });
});

test('changes that cannot be stored are used, told once, and stored later', ({ sandbox }) => {
  sandbox.write('home', 'a file where the folder should be');
  const settings = settingsIn(sandbox);
  settings.setPreference('a', '1');
  settings.setPreference('b', '2');
  expect([settings.preferences, settings.warnings]).toEqual([
    { a: '1', b: '2' },
    [expect.stringContaining('not being saved')],
  ]);
  fs.rmSync(sandbox.path('home'));
  settings.setPreference('c', '3');
  expect(storedSettings(sandbox).preferences).toEqual({ a: '1', b: '2', c: '3' });
});

test('the page is told of damaged settings', async ({ sandbox }) => {
  sandbox.write('home/settings.json', '{,}');
  const { told } = await started(sandbox);
  await vi.waitFor(() => expect(told.notices).toEqual([expect.stringContaining('settings.damaged-1.json')]));
});

function draftsIn(sandbox: Sandbox) {
  const drafts = new Drafts(sandbox.path('home'));
  onTestFinished(() => drafts.close());
  return drafts;
}
const draft = (text: string, path = '/p/a.c') => ({ path, root: '/p', text, version: 'v' });

test("a running workbench's drafts are not taken, replaced or dropped by another", ({ sandbox }) => {
  const [first, second] = [draftsIn(sandbox), draftsIn(sandbox)];
  first.keep(draft('first'));
  expect(second.recover()).toEqual([]);
  second.keep(draft('second'));
  second.drop('/p/a.c');
  second.dropAll();
  expect(first.recover()).toMatchObject([draft('first')]);
  first.close();
  expect([second.recover(), draftsIn(sandbox).recover()]).toMatchObject([[draft('first')], []]);
  second.dropAll();
  expect(fs.readdirSync(sandbox.path('home/drafts'))).toEqual([]);
});

const OWNER = '0123456789ab';
const ENDED_PROCESS = 2 ** 22 + 1;

test.for([
  ['was killed', `${ENDED_PROCESS} ${os.hostname()}`, 0, true],
  ['had the number that this process has', `${process.pid} ${os.hostname()}`, 0, true],
  ['is running', `${process.ppid} ${os.hostname()}`, 0, false],
  ['has a number that is in use again', `${process.ppid} ${os.hostname()}`, 120, true],
  ['is running on another host', `${ENDED_PROCESS} elsewhere`, 0, false],
  ['has fallen silent on another host', `${ENDED_PROCESS} elsewhere`, 120, true],
] as const)('the draft of a workbench that %s', ([, name, silentSeconds, comesBack], { sandbox }) => {
  const touched = Date.now() / 1000 - silentSeconds;
  fs.utimesSync(sandbox.write(`home/running/${OWNER}`, name), touched, touched);
  sandbox.write(`home/drafts/${'0'.repeat(32)}-${OWNER}.json`, JSON.stringify({ format: 1, ...draft('text') }));
  expect(draftsIn(sandbox).recover()).toHaveLength(Number(comesBack));
});

test('a draft of version 0.1 comes back, after a newer one for the same file', ({ sandbox }) => {
  const old = sandbox.write(`home/drafts/${'1'.repeat(32)}.json`, JSON.stringify({ format: 1, ...draft('old') }));
  fs.utimesSync(old, 1, 1);
  const crashed = draftsIn(sandbox);
  crashed.keep(draft('new'));
  crashed.close();
  const next = draftsIn(sandbox);
  expect(next.recover()).toMatchObject([draft('new')]);
  next.drop('/p/a.c');
  expect(draftsIn(sandbox).recover()).toMatchObject([draft('old')]);
});
