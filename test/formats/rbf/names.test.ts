// The rules for file names, and paths as text.
import { expect, test } from 'vitest';
import { hostName, nameProblem, suggestName } from '@core/formats/rbf/names';
import { joinPath, lastName, parentPath } from '@core/formats/rbf/paths';

test('names', () => {
  const problems = ['', 'a b', 'a/b', '-a', '...', 'x'.repeat(30), 'x'.repeat(29), '.a-$_9'].map((name) =>
    nameProblem(name, 29),
  );
  expect(problems).toEqual([
    'it is empty',
    'it contains a space',
    'it contains "/"',
    'it starts with "-"',
    'it is only dots',
    'it is longer than 29 characters',
    undefined,
    undefined,
  ]);
  expect(['my file.c', '1 a', 'abcdefghij.txt', '9ok'].map((name) => suggestName(name, 9))).toEqual([
    'my_file.c',
    'x1_a',
    'abcde.txt',
    '9ok',
  ]);
  expect(suggestName('a.c', 29, (name) => name !== 'a_3.c')).toBe('a_3.c');
  expect(suggestName('a.c', 29, (name) => name === 'a.c')).toBe('a_2.c');
  const names = ['..', 'a/b\x1b', 'con.c', 'a:b.'];
  expect(names.map((name) => hostName(name, false))).toEqual(['_..', 'a_b_', 'con.c', 'a:b.']);
  expect(names.map((name) => hostName(name, true))).toEqual(['._', 'a_b_', '_con.c', 'a_b_']);
});

test('paths', () => {
  expect([parentPath('a/./b/../c//d'), lastName('a/b/'), lastName('/'), joinPath('/', 'a')]).toEqual([
    '/a/c',
    'b',
    '',
    '/a',
  ]);
});
