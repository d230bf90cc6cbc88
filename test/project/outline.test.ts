import fc from 'fast-check';
import { expect, test } from 'vitest';
import { os9Outliner } from '@core/toolchains/os9/outline/outliner';
import { umasmOutliner } from '@core/toolchains/umasm/outliner';
import { objectOf } from '@test/compiling';
import { memoryFiles } from '@test/files';
import { soup } from '@test/fuzzing';

const outline = (text: string, file = 'a.c') => {
  const outliner = file.endsWith('.ums') ? umasmOutliner : os9Outliner;
  return outliner.outline(file, { files: memoryFiles({ [file]: text }), folder: '.' });
};
const ownOf = (names: string[]) => names.filter((name) => !os9Outliner.supplies(name)).sort();

test.for([
  'int count, *next(), table[3] = { 1, 2 }; extern int limit, unused; show(n) int n; { return next(n) + limit; }',
  'typedef struct node { int value; } NODE; NODE head, *find(); static hidden() {} static int own; f() { hidden(); find(); }',
  'extern int one(), two(); int (*handler)() = one, (*all[])() = { two }; enum colour { RED } shade;',
  'struct s { int far; } *p; extern int far; f() { extern long total; char *name(); return p->far + total; }',
  'long averylongname(int a, char *b) { return anotherlongname(a); } char *(*pick())() { return 0; }',
  '#define CALL(x) do_ ## x()\n#if 0\nmain() { gone(); }\n#endif\nf() { CALL(it); }',
  '#include <string.h>\nchar *(copy)(); static int (*table())[] { return copy(); } f() { table(); }',
  '#asm\nquick: lbsr slow\nlocal rts\n#endasm\nf() { quick(); }',
])('the outline of %j has the names of its object file', (source) => {
  const { globals, externals } = objectOf(source).rof;
  const { defines, needs } = outline(source);
  expect(defines.sort()).toEqual(globals.map(({ name }) => name).sort());
  expect(ownOf(needs)).toEqual(ownOf(externals.map(({ name }) => name)));
});

test('a source with an error and a missing header still has its outline', () => {
  const result = outline('#include "gone.h"\nmain() { int x = ; helper(x) }\nlater() {}');
  expect(result).toMatchObject({
    role: 'main',
    defines: ['main', 'later'],
    needs: ['helper'],
    missingIncludes: ['gone.h'],
  });
});

test('OS9 is expected by a source that tests it, and not by one that defines it', () => {
  expect(outline('#ifdef OS9\n#endif\n').expects).toEqual({ OS9: 1 });
  expect(outline('#define OS9\n#ifdef OS9\n#endif\n').expects).toEqual({});
});

test('any text has an outline', () => {
  const words =
    'main ( ) { } [ ] , ; = * struct extern x #asm #endasm \n : .section .macro goto r2 := psect mod use'.split(' ');
  fc.assert(
    fc.property(soup(words), fc.constantFrom('a.c', 'a.a', 'a.asm', 'a.ums'), (text, file) => {
      const { defines, needs } = outline(text, file);
      expect(needs.filter((name) => defines.includes(name))).toEqual([]);
    }),
  );
});
