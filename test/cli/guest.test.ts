import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect } from 'vitest';
import { FERRITE, type Sandbox } from '@test/command';
import { test } from '@test/sandboxed';

const PROGRAMS = {
  'x.asm': ' mod end,name,$11,$81,go,256\nname fcs /x/\n use exit.d\ngo clrb\n os9 Exit\n emod\nend equ *\n',
  'x.ums': 'halt\n',
  'x.sir': '4 +65\n15 6144\n8 ;+0\n',
};
const OS9_ONLY = ['--mount=/h=.', '--exec-dir=.', '--protect', '--no-format', '--trace', '--speed=100'];
const ELLIOTT_ONLY = ['--model=903', '--reader=in.txt', '--punch=out.txt', '--entry=32'];
const MEMORY = '--memory=16';
const FOR_ALL = ['--raw', '--stats=stats.json'];

function prepare(sandbox: Sandbox) {
  for (const [name, source] of Object.entries(PROGRAMS)) sandbox.write(name, source);
  sandbox.write('exit.d', 'Exit equ 6\n');
  sandbox.write('in.txt', 'A\n');
}

test.for([
  { command: 'run', rest: ['x.asm'], own: OS9_ONLY, foreign: [MEMORY, ...ELLIOTT_ONLY] },
  { command: 'shell', rest: ['-c', 'echo'], own: OS9_ONLY, foreign: [MEMORY, ...ELLIOTT_ONLY] },
  { command: 'run', rest: ['x.ums'], own: [MEMORY], foreign: [...OS9_ONLY, ...ELLIOTT_ONLY] },
  { command: 'run', rest: ['x.sir'], own: [MEMORY, ...ELLIOTT_ONLY], foreign: OS9_ONLY },
])("$command $rest takes its machine's options, and refuses each other one by name", (given, { sandbox }) => {
  const { command, rest, own, foreign } = given;
  prepare(sandbox);
  const { status, stderr } = sandbox.try([command, ...own, ...foreign, ...FOR_ALL, ...rest]);
  const refused = Array.from(stderr.matchAll(/(--[\w-]+) is for/g), ([, name]) => name);
  expect([status, refused.sort()]).toEqual([2, foreign.map((option) => option.split('=')[0]).sort()]);
  expect([sandbox.has('stats.json'), sandbox.has('out.txt')]).toEqual([false, false]);
  sandbox.run(command, ...own, ...FOR_ALL, ...rest);
  expect(sandbox.has('stats.json')).toBe(true);
});

test('a finished program is held to the same, and only OS-9 takes arguments', ({ sandbox }) => {
  sandbox.write('x.um', Uint8Array.of(0x70, 0, 0, 0));
  expect(sandbox.try(['run', '--trace', 'x.um']).stderr).toMatch(/--trace is for OS-9/);
  expect(sandbox.try(['run', 'x.um', '--memory', '8']).stderr).toMatch(/no arguments.*options go before the file/);
  prepare(sandbox);
  expect(sandbox.try(['run', 'x.sir', 'word'])).toMatchObject({ status: 2, stderr: expect.stringMatching(/"word"/) });
});

test('an entry below address 0 is refused', ({ sandbox }) => {
  prepare(sandbox);
  expect(sandbox.try(['run', '--entry=-1', 'x.sir']).stderr).toMatch(/--entry needs an address/);
});

test('a source that only makes text has no machine to take an option', ({ sandbox }) => {
  sandbox.write('t.gpm', 'only some text');
  expect(sandbox.try(['run', '--punch', 'out.txt', 't.gpm']).stderr).toMatch(/no machine for --punch/);
});

test.for([
  ['x.asm', { machine: { memory: 16, model: '903' } }, ['machine.memory', 'machine.model']],
  ['x.ums', { machine: { memory: 16, model: '903' }, arguments: 'a' }, ['machine.model', 'arguments']],
  ['x.sir', { machine: { memory: 16, model: '903' }, mounts: { '/h': '.' } }, ['mounts']],
  ['x.ums', { machine: {}, mounts: {}, arguments: '' }, []],
] as const)("a project of %s builds, but does not run with another machine's settings", (given, { sandbox }) => {
  const [source, settings, refused] = given;
  prepare(sandbox);
  sandbox.write('ferrite.json', JSON.stringify({ version: 1, sources: [source], ...settings }));
  const { status, stderr } = sandbox.try(['run', '.']);
  expect(Array.from(stderr.matchAll(/ferrite\.json: "(.*?)" is for/g), ([, name]) => name)).toEqual(refused);
  expect(status).toBe(refused.length > 0 ? 1 : 0);
  sandbox.run('build');
});

test.for([
  ['x.sir', ['run', '--punch', 'x.sir', 'x.sir']],
  ['x.ums', ['run', '--stats', './x.ums', 'x.ums']],
  ['exit.d', ['run', '--stats', 'exit.d', 'x.asm']],
  ['in.txt', ['run', '--reader', 'in.txt', '--stats', 'in.txt', 'x.sir']],
  ['in.txt', ['shell', '--stats', 'in.txt', '-c', 'list <in.txt']],
  ['in.txt', ['run', '--punch', 'in.txt', '--stats', 'in.txt', 'x.sir']],
  ['card', ['shell', '--stats', 'card', '-c', 'echo', 'card']],
  ['work.dsk', ['run', '--stats', 'work.dsk', 'x.ums']],
  ['work.dsk', ['run', '--punch', 'work.dsk', 'x.sir']],
] as const)('no output replaces %s: %j', ([file, args], { sandbox }) => {
  prepare(sandbox);
  if (!sandbox.has(file)) sandbox.disk(file);
  const before = sandbox.read(file);
  const { status, stderr } = sandbox.try([...args]);
  expect([status === 0, stderr.includes(file), sandbox.read(file).equals(before)]).toEqual([false, true, true]);
});

test('no output replaces the file that is standard input', ({ sandbox }) => {
  prepare(sandbox);
  const input = fs.openSync(sandbox.path('in.txt'), 'r');
  const args = [FERRITE, 'run', '--punch', 'in.txt', 'x.sir'];
  const { status } = spawnSync(process.execPath, args, { cwd: sandbox.folder, stdio: [input, 'pipe', 'pipe'] });
  fs.closeSync(input);
  expect([status, sandbox.read('in.txt').toString()]).toEqual([1, 'A\n']);
});

test('a host folder is a device that nothing leads out of', ({ sandbox }) => {
  sandbox.write('secret', 'outside\r');
  sandbox.write('inside/Note', 'inside\r');
  fs.symlinkSync(sandbox.path('secret'), sandbox.path('inside/link'));
  fs.symlinkSync(sandbox.folder, sandbox.path('inside/up'));
  const run = (line: string) => sandbox.try(['shell', '--mount', '/h=inside', '-c', line]);
  expect(run('list /h/NOTE').stdout).toBe('inside\n');
  for (const path of ['../secret', 'link', 'up/secret']) expect(run(`list /h/${path}`)).toMatchObject({ stdout: '' });
  run('echo x >/h/up/planted');
  expect(sandbox.has('planted')).toBe(false);
});

const hasScript = spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout?.includes('util-linux');

test.runIf(hasScript)("no device of a guest can retitle the host's terminal", ({ sandbox }) => {
  sandbox.write('title', '\x1b]0;new\x07\x1b[1mbold\r');
  const line = `"${process.execPath}" "${FERRITE}" shell -c 'merge title; merge title >/p; merge title >/t1'`;
  const { stdout } = spawnSync('script', ['-qc', line, '/dev/null'], { cwd: sandbox.folder, encoding: 'latin1' });
  expect([stdout.split('\x1b[1mbold').length - 1, stdout.includes('\x1b]')]).toEqual([3, false]);
});
