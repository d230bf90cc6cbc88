// Sources that are very large, very deep or random.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hasErrors } from '@core/common/diagnostics';
import { compiled, cProgram, objectOf } from '@test/compiling';
import { soup } from '@test/fuzzing';

const inFunction = (body: string) => `struct s { int m; } v, *p; int i; double d;\nf() { ${body} }`;

const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} M${n}\n`).join('');

test.each([
  ['deep brackets', `int a = ${'('.repeat(10_000)}`, /nests more than 400 deep/],
  ['deep blocks', `f() ${'{'.repeat(10_000)}`, /nests more than 400 deep/],
  ['deep declarators', `int ${'(*'.repeat(10_000)}`, /nests more than 400 deep/],
  ['a long sum', `int a; f() { a = a${'+a'.repeat(10_000)}; }`, /nests more than 400 deep/],
  ['a file that includes itself', '#include "t.c"', /t\.c includes itself/],
  ['macros that double', `${doubling}M40`, /expand to more than/],
  ['a macro that calls itself', '#define R R + 1\nint a = R;', /undeclared variable: R/],
  ['an array larger than memory', 'int a[40000];', /an array must take/],
  [
    'too much code',
    `long a; ${Array.from({ length: 100 }, (_, n) => `f${n}() { ${'a += a;'.repeat(50)} }`).join('')} main() {}`,
    /65,?535|64K/,
  ],
  ['too much direct data', 'direct char a[300]; main() {}', /direct.page/i],
])('%s gets a clear error', (_, source, message) => {
  expect(() => cProgram(source)).toThrow(message);
});

test('any text gives code that assembles, or an error', () => {
  const words =
    'int char long double unsigned struct void static register if else while for switch case default return goto sizeof i p d v m f 0 1 1.5 "s" ( ) ( ) { } [ ] ; ; , = + - * & / << < == ! ~ ? : ++ += . -> &&';
  fc.assert(
    fc.property(
      soup(
        words.split(' ').map((word) => `${word} `),
        9,
      ),
      fc.boolean(),
      (text, isInside) => {
        const source = isInside ? inFunction(`${text};`) : text;
        if (compiled(source).lines) expect(objectOf(source).rof.errors).toBe(0);
      },
    ),
    { numRuns: 5000 },
  );
});

test('any directives give code or an error', () => {
  const lines = [
    '#define A',
    '#define F(x,y)',
    '#define G(',
    '#undef A',
    '#if',
    '#ifdef A',
    '#elif',
    '#else',
    '#endif',
    '#include',
    '#line',
    '#asm',
    '#endasm',
    '#',
  ];
  const words = 'A F G x y defined ( ) , # ## 0 1 / ! ? : "t.c" <stdio.h> " \' /* */ \\ int ;';
  fc.assert(
    fc.property(
      soup([...lines.map((line) => `\n${line} `), ...words.split(' ').map((word) => `${word} `), '\n'], 20),
      (text) => {
        const { lines, diagnostics } = compiled(text);
        expect(lines === undefined).toBe(hasErrors(diagnostics));
      },
    ),
    { numRuns: 2000 },
  );
});
