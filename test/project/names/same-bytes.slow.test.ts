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

const EXAMPLES = [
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
];

test.each(EXAMPLES)('renaming any name leaves example %# the same', async (files) => {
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

test.each(EXAMPLES)('in damaged copies of example %#, every place still holds its name', async (files) => {
  const [[file, text]] = Object.entries(files);
  const cut = fc.tuple(
    fc.nat(text.length),
    fc.nat(40),
    fc.constantFrom('', '\n', '(', ')', '{', '}', '"', '\\', ' x ', '/*'),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(cut, { minLength: 1, maxLength: 3 }), async (cuts) => {
      const damaged = cuts.reduce(
        (all, [at, length, insert]) => all.slice(0, at) + insert + all.slice(at + length),
        text,
      );
      const { index } = await programOf({ ...files, [file]: damaged });
      const lines = damaged.split('\n');
      const places = index.names.flatMap(({ occurrences }) => occurrences).filter((place) => place.file === file);
      const misplaced = places.filter(({ line, column, text }) => !lines[line - 1].startsWith(text, column - 1));
      expect(misplaced).toEqual([]);
    }),
    { numRuns: 20 },
  );
});
