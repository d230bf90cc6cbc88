// A compiled program must get enough stack and heap, without its author having to ask for them.
import { expect, test } from 'vitest';
import { runC } from '@test/compiling';
import { diskWith } from '@test/disks';

const PRINT = 'printf("%f", 1.5);';
const chain = (count: number, bytes: number) =>
  Array.from({ length: count }, (_, n) => `f${n}() { char a[${bytes}]; f${n + 1}(a); }`).join('\n') +
  `f${count}() { ${PRINT} }`;

test.each([
  ['a line that has been read', `main() { char line[128]; gets(line); ${PRINT} }`],
  ['ten open files', `main() { int n; for (n = 0; n < 10; n++) getc(fopen("old", "r")); ${PRINT} }`],
  ['two large frames', `${chain(2, 500)} main() { f0(); }`],
  ['many small frames', `${chain(30, 60)} main() { f0(); }`],
  ['a large frame after the buffers', `${chain(1, 4000)} main() { getchar(); getc(fopen("old", "r")); f0(); }`],
  ['a heap that has taken all the rest', `main() { char line[128]; while (malloc(100)); gets(line); ${PRINT} }`],
  ['calls of sbrk', `main() { char line[200]; sbrk(1); gets(line); getc(fopen("old", "r")); ${PRINT} }`],
  ...[150, 200, 230, 260].map((bytes) => [`a frame of ${bytes}`, `${chain(1, bytes)} main() { getchar(); f0(); }`]),
])('the usual stack prints a double with %s', (_, source) => {
  expect(runC(source, { input: 'x\n', disk: diskWith({ old: 'text' }) })).toMatchObject({
    output: '1.500000',
    status: 0,
  });
});

test("a buffer does not come between the pieces of a program's own heap", () => {
  expect(runC('main() { int first = sbrk(10); putchar(61); printf("%d", sbrk(10) - first); }').output).toBe('=10');
});
