// `ferrite run` with --input, --expect and --tests.
import { expect } from 'vitest';
import { test } from '@test/sandboxed';

/** Prints each byte of its input plus one. */
const NEXT = `.temps r6, r7
.zero r0
again: r1 := input()
if (r1 == -1) goto done using r5
r1 := r1 + 1
output r1
goto again
done: halt`;

test('a run passes or fails by its output, and says where that first differs', ({ sandbox }) => {
  sandbox.write('next.ums', NEXT);
  sandbox.write('a.0', 'a\tHAL');
  sandbox.write('a.1', 'b\nIBM');
  sandbox.write('b.1', 'b\nICL');
  expect(sandbox.run('run', '--input', 'a.0', 'next.ums')).toBe('b\nIBM');
  expect(sandbox.try(['run', '--expect', 'a.1', 'next.ums'], 'a\tHAL')).toMatchObject({
    status: 0,
    stderr: 'ferrite: The output matches a.1.\n',
  });
  expect(sandbox.try(['run', '--input', 'a.0', '--expect', 'b.1', 'next.ums'], 'not this')).toMatchObject({
    status: 1,
    stdout: 'b\nIBM',
    stderr: `ferrite: The output differs from b.1 at line 2, column 2.
  expected: ICL
  printed:  IBM
             ^
`,
  });
  expect(sandbox.try(['run', '--input', 'none', 'next.ums']).stderr).toContain('none');
  expect(sandbox.try(['run', '--input', 'a.0', '--stats', 'a.0', 'next.ums']).stderr).toContain('is an input');
});

test("the Elliott's input is text, from a disk image as well", ({ sandbox }) => {
  sandbox.write('two.sir', '4 +0 15 2052 15 6148 4 +0 15 2052 15 6148 8 ;+0');
  sandbox.disk('d.dsk', { 'a.in': 'OK\n' });
  sandbox.write('a.out', 'OK');
  expect(sandbox.run('run', '--input', 'd.dsk,a.in', '--expect', 'a.out', '--entry=32', 'two.sir')).toBe('OK');
});

test("--tests runs each of a folder's pairs, and fails if any does", ({ sandbox }) => {
  sandbox.write('next.ums', NEXT);
  for (const [name, text] of Object.entries({ 'a.0': '1', 'a.1': '2', 'b.in': 'x', 'b.out': 'y' }))
    sandbox.write(`tests/${name}`, text);
  expect(sandbox.run('run', '--tests', 'tests', 'next.ums')).toBe('pass  a.0\npass  b.in\n2 of 2 tests passed\n');
  sandbox.disk('d.dsk', { 'T/a.0': '1', 'T/a.1': '2' });
  expect(sandbox.run('run', '--tests', 'd.dsk,T', 'next.ums')).toContain('1 of 1 test passed');
  sandbox.write('tests/a.1', '3');
  const { status, stdout } = sandbox.try(['run', '--tests', 'tests', 'next.ums']);
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/^FAIL {2}a\.0: .*line 1, column 1[^]*\n1 of 2 tests passed\n$/),
  ]);
  expect(sandbox.try(['run', '--tests', '.', 'next.ums']).stderr).toContain('has no tests');
  expect(sandbox.try(['run', '--tests', 'tests', '--input=x', 'next.ums']).stderr).toContain('cannot go with --input');
});
