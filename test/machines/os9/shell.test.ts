import fc from 'fast-check';
import { expect, test } from 'vitest';
import { os9Machine } from '@core/machines/os9/machine-type';
import { mainline } from '@test/assembling';
import { diskWith, faultsOf, treeOf } from '@test/disks';
import { soup } from '@test/fuzzing';
import { Guest } from '@test/guest';

function shell(line: string, files = {}) {
  const disk = diskWith({ note: 'one\rtwo\r', ...files });
  return { ...new Guest(os9Machine.shell(true), { disk, arguments: line }).finish(), tree: treeOf(disk), disk };
}

test.for([
  ['echo a; echo b', 'a\nb\n'],
  ['list note ! merge ! merge', 'one\ntwo\n'],
  ['(echo a; echo b) >out; list out note', 'a\nb\none\ntwo\n'],
  ['makdir DIR; chd dir; pwd', '/d0/DIR\n'],
  ['echo late & w; echo after #8k', 'late\nafter\n'],
  ['copy note /r0/x; list /r0/x', 'one\ntwo\n'],
  ['makdir DIR; copy note DIR/; list DIR/note', 'one\ntwo\n'],
  ['echo gone >/nil', ''],
])('%s', ([line, output]) => {
  expect(shell(line)).toMatchObject({ status: 0, output });
});

test('the file commands change the disk, and leave it sound', () => {
  const { tree, disk } = shell('makdir A; copy note A/b; deldir -q A; copy note c; rename c d; del note');
  expect([tree, faultsOf(disk)]).toEqual([{ '/d': 'one\rtwo\r' }, []]);
});

test('the system disk takes work files, and says if one is left there', () => {
  expect(shell('copy note /dd/a; copy note /dd/b; del /dd/a').error).toMatch(/not kept: \/dd\/b\n$/);
});

test('a script stops at its first error', () => {
  expect(shell('script', { script: '* comment\recho a\rlist absent\recho b\r' })).toMatchObject({
    output: 'a\n',
    status: 216,
  });
});

test.for([
  ['LF', 'echo a\n\necho b\necho c'],
  ['CRLF', 'echo a\r\necho b\r\necho c'],
  ['a byte-order mark', '\xef\xbb\xbfecho a\necho b\necho c\n'],
  ['more LF lines than one read takes', `echo a\n${'* comment\n'.repeat(60)}echo b\necho c\n`],
])('a script may have %s', ([, script]) => {
  expect(shell('script', { script })).toMatchObject({ status: 0, output: 'a\nb\nc\n' });
});

test("Ferrite's tools build a program from the shell", () => {
  expect(shell('rma x.a -o=x.r; rlink x.r -o=nine; nine', { 'x.a': mainline(' ldb #9\n os9 6') }).status).toBe(9);
});

test('no command line harms the machine or the disk', () => {
  const words = [
    'echo ',
    'list ',
    'copy ',
    'del ',
    'dir ',
    'makdir ',
    'rename ',
    'merge ',
    'note ',
    'x ',
    '.. ',
    '/d0@ ',
  ];
  fc.assert(
    fc.property(soup([...words, ...';!&()<>#9 '], 12), (line) => {
      expect(faultsOf(shell(line).disk)).toEqual([]);
    }),
    { numRuns: 300 },
  );
});
