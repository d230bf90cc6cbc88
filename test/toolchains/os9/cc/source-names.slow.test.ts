// The commands take a source whose name OS-9 would not allow.
import { expect } from 'vitest';
import { test } from '@test/sandboxed';

const STEM = '1 café (a copy with a very long name)';
const MODULE = 'x1_cafe_a_copy_with_a_very_lo';
const SOURCE = 'main(count, words) char **words; { printf("%s", words[0]); }';

test('cc, run and build take a source of any name', ({ sandbox }) => {
  sandbox.write(`${STEM}.c`, SOURCE);
  sandbox.run('cc', `${STEM}.c`);
  expect(sandbox.run('run', STEM)).toBe(MODULE);
  expect(sandbox.run('run', `${STEM}.c`)).toBe(MODULE);
  sandbox.write('2048.c', SOURCE);
  sandbox.run('build', '2048.c');
  expect(sandbox.run('run', '2048')).toBe('x2048');
});

test('the phases take it one by one, and a project knows the object for C', ({ sandbox }) => {
  sandbox.write(`${STEM}.c`, SOURCE);
  sandbox.write(`${STEM}.m`, sandbox.run('c.prep', `${STEM}.c`));
  sandbox.run('c.comp', `${STEM}.m`, `-o=${STEM}.a`);
  sandbox.run('c.asm', `${STEM}.a`, `-o=${STEM}.r`);
  sandbox.run('c.link', '/dd/lib/cstart.r', `${STEM}.r`, '-l=/dd/lib/clib.l', `-o=${STEM}`);
  expect(sandbox.run('run', STEM)).toBe(MODULE);
  sandbox.write('ferrite.json', JSON.stringify({ version: 1, sources: [`${STEM}.r`] }));
  expect(sandbox.run('run', '.')).toBe(MODULE);
});

test('cc -x writes no script that the shell of OS-9 could not follow', ({ sandbox }) => {
  sandbox.write('my prog.c', SOURCE);
  expect(sandbox.try(['cc', '-x', 'my prog.c']).stderr).toContain('"my_prog.c" would do');
  expect(sandbox.has('c.com')).toBe(false);
});

test.for([
  ['a', ' psect p,$11,$81,1,200,go\ngo clrb\n os9 6\n endsect\n'],
  ['ums', 'halt'],
])('a .%s source of any name runs', ([extension, source], { sandbox }) => {
  sandbox.write(`${STEM}.${extension}`, source);
  expect(sandbox.try(['run', `${STEM}.${extension}`])).toMatchObject({ status: 0, stderr: '' });
});
