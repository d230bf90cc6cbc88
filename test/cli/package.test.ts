import { execSync } from 'node:child_process';
import { expect } from 'vitest';
import { ROOT } from '../support/command';
import { test } from '../support/sandboxed';

const USE = `import { formatVolume, um, type Build } from 'ferrite';
const files = { read: () => new TextEncoder().encode('halt'), folderOf: () => '.', find: () => undefined };
const build: Build = um.build({ name: 'p', sources: ['p.ums'], files, folder: '.', now: new Date() });
// @ts-expect-error -- the types are real ones
void (() => formatVolume('wrong'));
console.log(build.program?.bytes.length);`;

test(
  'the tarball installs in an empty folder, and its command and its typed exports work',
  { timeout: 120_000 },
  ({ sandbox }) => {
    const run = (command: string) => execSync(command, { cwd: sandbox.folder, encoding: 'utf8', stdio: 'pipe' }).trim();
    // Packing the checkout itself would build it again, under the other tests.
    for (const name of ['package.json', 'dist/node', 'dist/renderer', 'dist/types'])
      sandbox.copyIn(`${ROOT}/${name}`, `source/${name}`);
    run('npm pkg delete scripts.prepare --prefix source');
    sandbox.write('package.json', '{}');
    run(`npm install --offline --no-audit ${run('npm pack --silent ./source')}`);
    sandbox.write('p.c', 'main() { printf("%d", 6 * 7); }');
    expect(run('npx ferrite run p.c')).toBe('42');
    run('npx ferrite disk format d.dsk');
    expect(sandbox.has('d.dsk')).toBe(true);
    sandbox.write('use.mts', USE);
    run(`node "${ROOT}/node_modules/typescript/bin/tsc" --strict --module nodenext --target es2022 use.mts`);
    expect(run('node use.mjs')).toBe('4');
  },
);
