import { expect } from 'vitest';
import { test } from '@test/sandboxed';

const MAIN = 'main() { printf("%d", width()); }\n';

test('a question names its options, and --choose answers it', ({ sandbox }) => {
  sandbox.write('p/main.c', MAIN);
  sandbox.write('p/wide.c', 'width() { return 80; }');
  sandbox.write('p/narrow.c', 'width() { return 32; }');
  const { status, stderr } = sandbox.try(['run', 'p']);
  expect(status).toBe(1);
  expect(stderr).toContain('Several files define width: narrow.c, wide.c');
  expect(sandbox.run('run', '--choose', 'wide.c', 'p')).toBe('80');
  expect(sandbox.try(['run', '--choose', 'wide.c', '--choose', 'x', 'p']).stderr).toContain('no such choice');
});

test('a makefile is never run, and --save keeps what it says', ({ sandbox }) => {
  sandbox.write('p/main.c', MAIN);
  sandbox.write('p/wide.c', 'width() { return COLUMNS; }');
  const makefile =
    'X := $(shell touch ran)\nCFLAGS = -dCOLUMNS=80\nshow: main.r wide.r\n\ttouch ran; cc $^ -m=2 -f=$@\n';
  sandbox.write('p/Makefile', makefile);
  sandbox.run('build', '--save', 'p');
  expect(sandbox.has('ran') || sandbox.has('p/ran')).toBe(false);
  expect(JSON.parse(String(sandbox.read('p/ferrite.json')))).toEqual({
    version: 1,
    name: 'show',
    sources: ['main.c', 'wide.c'],
    options: { defines: { COLUMNS: 80 }, extraMemory: 512 },
  });
  const workedOut = sandbox.read('p/show');
  sandbox.run('build', 'p', '-o', 'again');
  expect(sandbox.read('again')).toEqual(workedOut);
  expect(sandbox.run('run', 'p/show')).toBe('80');
});

test('a directory in an image runs by its makefile, and then by its saved project', ({ sandbox }) => {
  sandbox.disk('a.dsk', {
    'SRC/main.c': MAIN,
    'SRC/wide.c': '#include <size.h>\nwidth() { return COLUMNS; }\n',
    'SRC/narrow.c': 'width() { return 32; }\n',
    'SRC/makefile': 'CFLAGS = -i=/dd/own\nshow: main.r wide.r\n',
    'OWN/size.h': '#define COLUMNS 80\n',
  });
  expect(sandbox.run('run', 'a.dsk,SRC')).toBe('80');
  sandbox.run('build', '--save', 'a.dsk,');
  sandbox.run('disk', 'del', 'a.dsk,SRC/makefile');
  expect(sandbox.run('run', 'a.dsk,SRC/wide.c')).toBe('80');
});

test("a folder's 6309 code selects its machine, and a lone source names the option", ({ sandbox }) => {
  const code = 'start ldw #42\n tfr w,d\n swi2\n fcb 6\n';
  sandbox.write('w.asm', ` mod len,name,$11,$81,start,256\nname fcs /w/\n${code} emod\nlen equ *\n`);
  expect(sandbox.try(['run', '.']).status).toBe(42);
  expect(sandbox.try(['run', '--cpu', '6809', '.']).stderr).toContain('6309');
  expect(sandbox.try(['run', 'w.asm']).stderr).toContain('--cpu 6309');
  expect(sandbox.try(['run', '--cpu', '6309', 'w.asm']).status).toBe(42);
});
