import fs from 'node:fs';
import { expect } from 'vitest';
import { psect } from '@test/assembling';
import type { Sandbox } from '@test/command';
import { test } from '@test/sandboxed';

const HELLO =
  '#include <STDIO.H>\n#include "local.h"\nmain() { int i; for (i = 0; i < N; i++) printf("%d", i * SCALE); }\n';
const listing = (sandbox: Sandbox) => fs.readdirSync(sandbox.folder).sort().join(' ');

function hello(sandbox: Sandbox) {
  sandbox.write('hello.c', HELLO);
  sandbox.write('Local.H', '#define SCALE 2\r');
}

test("outputs are named by the manual's rules", ({ sandbox }) => {
  sandbox.write('a.c', 'main() { printf("%d", two() + three()); }');
  sandbox.write('b.a', psect('two: ldd #2\n rts'));
  sandbox.write('c.c', 'three() { return 3; }');
  sandbox.run('cc', 'c.c', '-RS');
  sandbox.run('cc2', 'a.c', 'b.a', 'c.r');
  sandbox.run('cc', '-ac', 'c.c');
  expect(listing(sandbox)).toBe('a.c a.r b.a b.r c.a c.c c.r output');
  expect(sandbox.run('run', 'output')).toBe('5');
  expect(String(sandbox.read('c.a'))).toContain('* three() { return 3; }');
  sandbox.run('cc', 'a.r', 'b.r', 'c.r', '-F=Prog', '-n=other', '-e=7', '-M=4k');
  expect(sandbox.run('ident', 'Prog')).toMatch(/other[^]*Edition +: \$07/);
});

test('the phases, one by one, make the program that cc makes', ({ sandbox }) => {
  hello(sandbox);
  sandbox.write('h.m', sandbox.run('c.prep', 'hello.c', '-DN=3'));
  sandbox.run('c.pass1', 'h.m', '-o=h.i');
  const assembly = sandbox.try(['c.pass2'], String(sandbox.read('h.i'))).stdout;
  sandbox.write('h.a', sandbox.try(['c.opt'], assembly).stdout);
  sandbox.run('c.asm', 'h.a', '-o=h.r');
  sandbox.run('c.link', 'cstart.r', 'h.r', '-l=clib.l', '-o=h');
  expect(sandbox.run('run', 'h')).toBe('024');
});

test("an error after c.prep names the source's line", ({ sandbox }) => {
  sandbox.write('bad.c', '#include <stdio.h>\n\nmain() {\n  oops;\n}\n');
  expect(sandbox.try(['c.comp'], sandbox.run('c.prep', 'bad.c')).stderr).toMatch(/^bad\.c:4:3: error: undeclared/);
});

test('cc works from the OS-9 shell, and so does the script of cc -x', ({ sandbox }) => {
  hello(sandbox);
  sandbox.disk('w.dsk', { 'hello.c': HELLO, 'local.h': '#define SCALE 3\n', 'CMDS/x': '' });
  expect(
    sandbox.run('shell', '-c', 'cc hello.c -dN=2; hello; cc -x hello.c -dN=3 -f=again; c.com; again', 'w.dsk'),
  ).toBe('03036');
});

test('run takes C, and a missing function is reported where it is called', ({ sandbox }) => {
  expect(sandbox.run('run', sandbox.write('Hi.C', 'main() { puts("hi"); }'))).toBe('hi\n');
  expect(sandbox.try(['run', sandbox.write('x.c', 'main() {\n absent();\n}')]).stderr).toMatch(
    /x\.c:2.*unresolved reference: absent/,
  );
});
