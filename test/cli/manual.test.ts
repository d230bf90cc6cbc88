// What the manual and the help promise.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { FERRITE, ROOT } from '../support/command';
import { EXAMPLE_OUTPUTS } from '../support/examples';
import { test } from '../support/sandboxed';

const PAGES = [
  'README.md',
  ...fs
    .readdirSync(`${ROOT}/docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page: string) => fs.readFileSync(`${ROOT}/${page}`, 'utf8');
/** A `console` block has commands after `$ `, and then lines that they must print. */
const sessionsOf = (page: string) =>
  [...textOf(page).matchAll(/```console\n(.*?)```/gs)].flatMap(([, block]) => block.split(/^\$ /m).slice(1));

test.skipIf(process.platform === 'win32').for(PAGES.filter((page) => sessionsOf(page).length > 0))(
  'the commands of %s work, in their order',
  { timeout: 60_000 },
  (page, { sandbox }) => {
    sandbox.copyIn(`${ROOT}/examples`, 'examples');
    for (const session of sessionsOf(page)) {
      const [command, ...lines] = session.trimEnd().split('\n');
      const { status, stdout, stderr } = spawnSync('sh', ['-c', `ferrite() { "$NODE" "$FERRITE" "$@"; }; ${command}`], {
        cwd: sandbox.folder,
        input: '',
        encoding: 'utf8',
        env: { ...process.env, NODE: process.execPath, FERRITE },
      });
      expect({ command, status, stderr: status === 0 ? '' : stderr }).toEqual({ command, status: 0, stderr: '' });
      for (const line of lines) expect(stdout).toContain(line);
    }
  },
);

test.for(PAGES)('the links of %s lead somewhere', (page) => {
  const links = [...textOf(page).matchAll(/\]\((?!http)([^)#]+)/g)].map(([, link]) => link);
  expect(links.filter((link) => !fs.existsSync(path.join(ROOT, path.dirname(page), link)))).toEqual([]);
});

test(
  'every command has help with an example, and a mistyped one gets a suggestion',
  { timeout: 60_000 },
  ({ sandbox }) => {
    const namesIn = (help: string) => [...help.matchAll(/^ {2}([a-z][\w.]*)/gm)].map(([, name]) => name);
    const commands = [
      ...namesIn(sandbox.run('--help')).map((name) => [name]),
      ...namesIn(sandbox.run('disk', '--help')).map((name) => ['disk', name]),
    ];
    expect(commands.length).toBeGreaterThan(35);
    expect(commands.filter((command) => !/Example: .*ferrite /.test(sandbox.run(...command, '--help')))).toEqual([]);
    expect([sandbox.try(['umsam']).stderr, sandbox.try(['disk', 'fromat']).stderr]).toEqual([
      expect.stringContaining('"umasm"'),
      expect.stringContaining('"format"'),
    ]);
  },
);

test.for(Object.values(EXAMPLE_OUTPUTS))('the example $main runs', ({ main, typed = '', output }, { sandbox }) => {
  expect(sandbox.try(['run', `${ROOT}/examples/${main}`], `${typed}\n`)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(output),
  });
});
