import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { mainline, psect } from '@test/assembling';
import { FERRITE, ROOT } from '@test/command';
import { test } from '@test/sandboxed';

const example = (name: string) => path.join(ROOT, 'examples', name);
const EXIT_7 = mainline(' ldb #7\n os9 F$Exit');

test('run builds a project, mounts a disk and counts cycles', ({ sandbox }) => {
  sandbox.disk('a disk.dsk', { startup: 'one\ntwo\n' });
  expect(sandbox.run('run', '--mount', '/d1=a disk.dsk', example('list'), '/D1/STARTUP')).toBe('one\ntwo\n');
  expect(sandbox.try(['run', '--stats', 's.json', sandbox.write('x.a', EXIT_7)]).status).toBe(7);
  // ldb # takes 2 cycles, and swi2 20.
  expect(JSON.parse(String(sandbox.read('s.json')))).toEqual({ instructions: 2, cycles: 22 });
});

test('run picks the dialect, and root.a sets up initialised data', ({ sandbox }) => {
  expect(sandbox.run('run', example('hello/hello.asm'))).toMatch(/^Hello/);
  const body = ' vsect\nvalue fcb 42\npointer fdb value\n endsect\nmain: ldb [pointer,y]\n orcc #1\n rts';
  expect(sandbox.try(['run', sandbox.write('data.a', psect(body))]).status).toBe(42);
});

test('build installs a program that runs from the disk', ({ sandbox }) => {
  sandbox.disk('w.dsk');
  sandbox.write('Seven.A', EXIT_7);
  sandbox.write('ferrite.json', '{"version": 1, "name": "seven", "sources": ["seven.a"], "install": "w.dsk,CMDS"}');
  sandbox.run('build');
  expect(sandbox.run('disk', 'attr', 'w.dsk,CMDS/seven')).toContain('--e-rewr');
  expect(sandbox.run('ident', 'w.dsk,CMDS/seven')).toMatch(/seven[^]*Good/);
  expect(sandbox.try(['run', 'w.dsk,CMDS/seven']).status).toBe(7);
});

test('a failure leaves the old output, and no source is written over', ({ sandbox }) => {
  sandbox.write('bad.a', psect(' frob'));
  sandbox.write('bad.r', 'old');
  expect(sandbox.try(['rma', 'bad.a', '-o=bad.r'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^bad\.a:2:2: error/),
  });
  sandbox.write('good.a', EXIT_7);
  expect(sandbox.try(['rma', 'good.a', '-o=good.a']).stderr).toContain('is an input');
  expect(fs.readdirSync(sandbox.folder).sort()).toEqual(['bad.a', 'bad.r', 'good.a']);
  expect([sandbox.read('bad.r'), sandbox.read('good.a')].map(String)).toEqual(['old', EXIT_7]);
});

test('the listing is paged, and the symbol table follows it', ({ sandbox }) => {
  sandbox.write('x.a', ` nam Demo\n${psect(`here: ${' nop\n'.repeat(30)}`)}`);
  const listing = sandbox.run('rma', 'x.a', '-l', '-s', '-d20');
  expect(listing).toMatch(/Page +1[^]*00003 0000 12 +here: +nop[^]*Page +2[^]*here/);
});

test.for([
  [['rma'], /no input file/i],
  [['rma', 'absent.a'], /absent\.a.*no such file/i],
  [['rma', 'x.a', '-o=a', '-o=b'], /too many object files/i],
  [['rma', ...Array<string>(33).fill('x.a')], /too many input files/i],
  [['rlnk'], /did you mean "rlink"/],
] as const)('%j is explained', ([args, message], { sandbox }) => {
  const { status, stderr } = sandbox.try([...args]);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(message);
});

test.for([
  ['nop', 0, true],
  ['frob', 1, false],
] as const)(
  'with nobody reading its listing, %s still gives its status and file',
  async ([last, ...wanted], { sandbox }) => {
    sandbox.write('big.a', psect(`${' nop\n'.repeat(9000)} ${last}`));
    const child = spawn(process.execPath, [FERRITE, 'rma', 'big.a', '-l', '-o=big.r'], { cwd: sandbox.folder });
    child.stdout.destroy();
    const [status] = await once(child, 'exit');
    expect([status, sandbox.has('big.r')]).toEqual(wanted);
  },
);
