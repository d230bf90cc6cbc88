// A build does not depend on what things are called. So if the recorded places of a name are right, renaming it leaves
// the program the same: a place that is missed breaks the build, and one too many changes it or breaks it.
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ifReadable } from '@core/common/user-error';
import { ROOT } from '@test/command';
import { programOf } from '@test/naming';

const example = (...paths: string[]) =>
  Object.fromEntries(paths.map((path) => [path, fs.readFileSync(`${ROOT}/examples/${path}`, 'utf8')]));

test.each([
  [example('c-hello/hello.c')],
  [example('c-queens/queens.c')],
  [example('greet/greet.a')],
  [example('sieve/sieve.a')],
  [example('list/list.a', 'list/print.a')],
  [example('hello/hello.asm')],
  [example('calculator/start.ums', 'calculator/print.ums', 'calculator/calculator.ums')],
  [example('sir-squares/squares.sir')],
  [example('lowl-words/reverse.lwl')],
  [example('gpm-for/verses.gpm')],
])('renaming any name leaves example %# the same', async (files) => {
  const program = await programOf(files);
  const before = program.built();
  expect(before.errors).toEqual([]);
  const own = program.index.names.filter(
    ({ fixed, occurrences }) => !fixed && occurrences.some(({ role }) => role === 'definition'),
  );
  const places = own.flatMap(({ occurrences }) => occurrences);
  const freshName = fc.stringMatching(/^Qz[a-z0-9]{0,12}$/);
  fc.assert(
    fc.property(fc.constantFrom(...places), freshName, (place, newName) => {
      const { edits, count } = program.renaming(place.text.includes('@') ? `${newName}@` : newName, place);
      expect(count).toBeGreaterThan(0);
      expect(program.built(edits)).toEqual(before);
    }),
    { numRuns: 12 },
  );

  // A name that the program has already is either refused, or harmless.
  fc.assert(
    fc.property(fc.constantFrom(...places), fc.constantFrom(...program.index.names), (place, { spelling }) => {
      const renaming = ifReadable(() => program.renaming(spelling, place));
      if (renaming) expect(program.built(renaming.edits)).toEqual(before);
    }),
    { numRuns: 12 },
  );
});
