// The package as its users get it: packed, installed in an empty folder, and used from the shell and from TypeScript.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { ROOT } from '../support/command';
import { test } from '../support/sandboxed';

/** The folder holds a program that uses every export of version 0.1.0, and what it printed with that version. */
const USE = `${ROOT}/test/fixtures/package`;

test(
  'the tarball installs, its command works, and a program for version 0.1.0 type-checks and prints the same',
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

    sandbox.copyIn(USE, 'use');
    run(`node "${ROOT}/node_modules/typescript/bin/tsc" --strict --module nodenext --target es2022 use/use.mts`);
    expect(run('node use/use.mjs')).toBe(readFileSync(`${USE}/use.out`, 'utf8').trim());
  },
);
