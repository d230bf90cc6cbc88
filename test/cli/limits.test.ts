// Each limit of docs/limits.md that a file can pass, just past it, with little time and memory to fail in.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect } from 'vitest';
import { psect } from '../support/assembling';
import { FERRITE, type Sandbox } from '../support/command';
import { test } from '../support/sandboxed';
import { times } from '../support/text';

const MEBIBYTE = 1024 * 1024;
const nested = (count: number, open: string, inner: string, close: string) =>
  open.repeat(count) + inner + close.repeat(count);
const sparse =
  (size: number, start = '') =>
  (sandbox: Sandbox, file: string) =>
    fs.truncateSync(sandbox.write(file, start), size);

const CASES: [command: string, content: string | ((sandbox: Sandbox, file: string) => unknown), message: RegExp][] = [
  ['rma x.a', sparse(16 * MEBIBYTE + 1), /16 MiB/],
  ['ident x', sparse(1024 * MEBIBYTE + 1), /1 GiB/],
  ['dis x', sparse(4 * MEBIBYTE + 1), /4 MiB/],
  ['build ferrite.json', nested(33, '[', '', ']'), /more than 32 deep/],
  ['rma x.a', '\n'.repeat(1_000_001), /1,000,000/],
  ['rma x.a', ' use x.a\n', /32/],
  ['rma x.a', `m macro\n m\n endm\n${psect(' m')}`, /8/],
  ['asm x.asm', 'm macro\n m\n endm\n m\n', /64/],
  ['rma x.a', psect(` fcb ${nested(101, '(', '1', ')')}`), /100/],
  ['rma x.a', psect(' rept 32768\n nop\n endr'), /32,?767/],
  ['rma x.a', `m macro\n endm\n${psect(' m 1,2,3,4,5,6,7,8,9,10')}`, /too many arg/i],
  ['rma x.a', `m macro\n endm\n${psect(` m ${'x'.repeat(61)}`)}`, /60/],
  [`rma ${'x.a '.repeat(32)}x.a`, psect(' nop'), /limit is 32/],
  ['rma x.a', psect(` fdb ${times(65, (n) => `e${n}+`)}0`), /64 relocatable terms/],
  ['rma x.a', psect(` rept 32767\n* ${'x'.repeat(2100)}\n endr`), /64 MiB/],
  ['asm x.asm', `m macro\n fcc "\\1\\1"\n endm\n m ${'x'.repeat(2048)}\n`, /4,096/],
  ['asm --format=raw x.asm', ' zmb 65535\n'.repeat(257), /16 MiB/],
  ['asm x.asm', `s struct\n${times(10_001, (n) => `f${n} rmb 1\n`)} endstruct\n`, /10000 fields/],
  ['run x.a', ' psect p,$11,$81,0,0,go\ngo rzb 32760\n rzb 32760\n endsect\n', /65,?535|64K/],
  ['run x.c', 'direct char a[257]; main() {}', /direct/i],
  ['cc x.c', `main() { return ${nested(401, '(', '1', ')')}; }`, /400/],
  ['cc x.c', '#include "x.c"\n', /32/],
  ['cc x.c', `#define F(x) x\nint a = ${nested(201, 'F(', '1', ')')};`, /200/],
  ['cc x.c', `${times(21, (n) => `#define M${n + 1} M${n} M${n}\n`)}M21`, /500,000/],
  ['cc x.c', `#if ${'1+'.repeat(500)}1\n#endif\n`, /1000 parts/],
  ['cc x.c', `#if 0\n${';\n'.repeat(1_000_000)}#endif\n`, /1,000,000/],
  ['umasm -o out x.ums', '.space 33554433', /33,554,432/],
  ['umasm -o out x.ums', '.macro x()\nx()\n.endm\nx()', /32 deep/],
  ['umasm -o out x.ums', `r1 := ${nested(7, 'm[r0][', '0', ']')} using r6, r7`, /6/],
  [
    'umasm -o out x.ums',
    `.macro m0()\n.temps ${'r1, '.repeat(2000)}r1\n.endm\n${times(11, (n) => `.macro m${n + 1}()\nm${n}()\nm${n}()\n.endm\n`)}m11()`,
    /2,000,000/,
  ],
  ['run --memory 16 x.ums', 'r1 := map segment (4194305 words) using r7', /16 MiB/],
  ['run x.ums', '.temps r6, r7\n.zero r0\nmore: r1 := map segment (r0 words)\ngoto more', /8,388,608 segments/],
  ['gpm x.gpm', '$DEF,A,<$A;>;$A;', /STACK OVERFLOW.*4,194,304/],
  [
    'gpm -o out x.gpm',
    `$DEF,T0,${'x'.repeat(1024)};${times(16, (n) => `$DEF,T${n + 1},<$T${n};$T${n};>;`)}$T16;x`,
    /64 MiB/,
  ],
  ['sir x.sir', '^65535 +0 +0', /store is full/],
  ['run x.tape', sparse(16 * MEBIBYTE + 1), /16 MiB/],
  ['disk dir x.imd', sparse(32 * MEBIBYTE + 1, 'IMD 1.18: \x1a'), /32 MiB/],
  ['disk format -l16777216 x.dsk', () => undefined, /16,?777,?215/],
  ['run x.c', 'main() { while (open("/nil", 1) >= 0); exit(errno); }', /error 200/],
  ['run x.c', 'main() { while (os9fork("echo", 1, "\\n", 1, 1, 0) >= 0); exit(errno); }', /error 229/],
];

test.for(CASES)('%s: %#', { timeout: 40_000 }, ([command, content, message], { sandbox }) => {
  const args = command.split(' ');
  if (typeof content === 'string') sandbox.write(args.at(-1)!, content);
  else content(sandbox, args.at(-1)!);
  const { status, stderr } = spawnSync(process.execPath, ['--max-old-space-size=700', FERRITE, ...args], {
    cwd: sandbox.folder,
    input: '',
    encoding: 'utf8',
    timeout: 20_000,
  });
  expect(stderr.split('\n')[0]).toMatch(message);
  expect([status, sandbox.has('out'), /^\s+at /m.test(stderr)]).toEqual([
    expect.toSatisfy((status: number) => status > 0 && status !== 70),
    false,
    false,
  ]);
});

test.for([
  ['rma', 'x.a', psect(' wrong\n'.repeat(300)), 200],
  ['umasm', 'x.ums', 'goto nowhere using r6, r7\n'.repeat(300), 200],
  ['cc', 'x.c', times(300, (n) => `f${n}() { q${n}; }\n`), 50],
] as const)('%s stops after its most errors', ([command, file, source, most], { sandbox }) => {
  const { stderr } = sandbox.try([command, sandbox.write(file, source)]);
  expect(stderr.match(/: error: (?!too many)/g)).toHaveLength(most);
});

test('control codes in a name or a source reach the terminal as text', ({ sandbox }) => {
  const { stderr } = sandbox.try([
    'cc',
    sandbox.write(process.platform === 'win32' ? 'x.c' : 'x\x1b[31m.c', 'int a = \x1b[2J;\n'),
  ]);
  expect(stderr).toContain('[2J');
  expect(stderr).not.toContain('\x1b');
});

test('directories nest 128 deep', ({ sandbox }) => {
  sandbox.disk('d.dsk', {}, '-l4000');
  sandbox.run('disk', 'makdir', `d.dsk,${'A/'.repeat(128)}`);
  expect(sandbox.try(['disk', 'makdir', `d.dsk,${'A/'.repeat(129)}`]).stderr).toMatch(/128/);
});

test.runIf(process.platform === 'linux').for([
  ['x.c', 'main() { printf("A"); exit(3); }', 3],
  ['x.ums', 'r1 := 65\noutput r1\nhalt', 0],
] as const)('%s runs where the address space is limited', ([file, source, expected], { sandbox }) => {
  const args = [
    '-c',
    'ulimit -v 3000000; exec "$@"',
    'sh',
    process.execPath,
    FERRITE,
    'run',
    sandbox.write(file, source),
  ];
  expect(spawnSync('sh', args, { encoding: 'utf8' })).toMatchObject({ stdout: 'A', stderr: '', status: expected });
});
