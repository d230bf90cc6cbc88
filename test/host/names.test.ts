import { expect } from 'vitest';
import { started } from '../support/hosting';
import { test } from '../support/sandboxed';

const at = (file: string, line: number, column: number, unsaved = {}) => ({ file, line, column, unsaved });

test('names follow unsaved text and saved files, into a header and the built-in ones', async ({ sandbox }) => {
  sandbox.write('p/ferrite.json', '{ "version": 1, "sources": ["main.c", "count.c"] }');
  const header = sandbox.write('p/count.h', '#include <stdio.h>\r\nextern int total;\r\n');
  const other = sandbox.write('p/count.c', '#include "count.h"\rint total;\r');
  const main = sandbox.write('p/main.c', '\ufeff#include "count.h"\nmain() { total = EOF; }\n');
  const { api } = await started(sandbox, sandbox.path('p'));
  const definition = (line: number) => ({ meanings: [{ kind: 'variable', definition: { file: other, line } }] });

  expect(await api.describeName(at(main, 2, 10))).toMatchObject(definition(2));
  expect(await api.describeName(at(main, 2, 10, { [other]: '\n\n\nint total;' }))).toMatchObject(definition(4));
  sandbox.write('p/count.c', '\n\nint total;');
  expect(await api.describeName(at(header, 2, 12))).toMatchObject(definition(3));
  expect(await api.referencesTo(at('<stdio.h>', 32, 9))).toMatchObject([
    { file: main, lineText: 'main() { total = EOF; }', role: 'use' },
    { file: '<stdio.h>', lineText: '#define EOF (-1)', role: 'definition' },
  ]);

  const { edits, count } = await api.renameName(at(header, 2, 12), 'sum');
  expect([count, edits.map(({ file }) => file)]).toEqual([3, [other, header, main]]);
  expect(String(sandbox.read('p/count.c'))).toBe('\n\nint total;');
  await expect(api.renameName(at(main, 2, 10), 'main')).rejects.toThrow('start-up code');
});

test('names are found inside a disk image', async ({ sandbox }) => {
  const image = sandbox.disk('d.dsk', {
    'SRC/p.a': ' use ../defs/K.D\n psect p,$11,$81,0,100,go\ngo lda #limit\n endsect\n',
    'DEFS/k.d': '* Limits\nlimit equ 5\n',
  });
  const { api } = await started(sandbox, image);
  const unsaved = { [`${image},DEFS/k.d`]: 'limit equ 6\n' };
  const { edits } = await api.renameName(at(`${image},SRC/p.a`, 3, 9, unsaved), 'most');
  expect(edits).toMatchObject([
    { file: `${image},DEFS/k.d`, before: 'limit equ 6\n', changes: [{ from: 0, to: 5, insert: 'most' }] },
    { file: `${image},SRC/p.a` },
  ]);
});

test('names are not looked for outside what was opened', async ({ sandbox }) => {
  const secret = sandbox.write('secret.a', 'hidden equ 1\n');
  const inside = sandbox.write('open/p.a', ' use ../secret.a\n psect p,0,0,0,0,0\n lda #hidden\n');
  const { api } = await started(sandbox, inside);
  await expect(api.describeName(at(secret, 1, 1))).rejects.toThrow();
  expect(await api.referencesTo(at(inside, 3, 8))).toMatchObject([{ file: inside }]);
});

test('a project that goes through the GPM is not renamed', async ({ sandbox }) => {
  sandbox.write('p/ferrite.json', '{ "version": 1, "sources": ["p.ums"], "gpm": {} }');
  const source = sandbox.write('p/p.ums', 'top: halt\n');
  const { api } = await started(sandbox, source);
  await expect(api.renameName(at(source, 1, 1), 'start')).rejects.toThrow('through the GPM');
});
