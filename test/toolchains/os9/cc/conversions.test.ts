// The conversions that need more bits than their result has: pointer differences, and reals to unsigned longs.
import { expect, test } from 'vitest';
import { runC } from '@test/compiling';

function expectPrinted(source: string, numbers: number[]) {
  for (const optimise of [true, false]) expect(runC(source, { optimise }).output).toBe(`${numbers.join(' ')} `);
}

test.each([2, 3, 4, 6, 7, 8, 10, 512, 1025])('pointers to %i bytes are subtracted across 40K', (size) => {
  const last = Math.floor(40_000 / size);
  const source = `struct e { char c[${size}]; } big[${last + 1}]; struct e *same(p) struct e *p; { return p; }
    show(n) { printf("%d ", n); } int fixed = &big[${last}] - big;
    main() { struct e *p = big + ${last}, *q = big; register struct e *r = big + 1;
      show(p - big); show(big - p); show(p - q); show(q - p); show(r - p); show(p - r); show(r - q); show(q - r); show(p - p);
      show(same(p) - same(q)); show(p-- - q++); show(p - q); show(fixed); show(big - &big[${last}]);
      p = (struct e *)${last * size}U; show(p - (struct e *)0); show((struct e *)0 - p); }`;
  const fromNeighbours = [1 - last, last - 1, 1, -1, 0];
  expectPrinted(source, [last, -last, last, -last, ...fromNeighbours, last, last, last - 2, last, -last, last, -last]);
});

test('a real converts to an unsigned long over the whole range, and no further', () => {
  const source = `double d[] = { 0, 1.5, 2147483647.5, 2147483648.0, 3e9, 4294967295.5 }; unsigned long fixed = 4e9;
    void show(unsigned long u) { printf("%lu ", u); }
    main() { double *p = d; float f = 3221225472.0; unsigned long u = 2000000000;
      while (p < d + 6) show(*p++); show(fixed); show(f); show(u *= 1.5); }`;
  expectPrinted(source, [0, 1, 2 ** 31 - 1, 2 ** 31, 3e9, 2 ** 32 - 1, 4e9, 3 * 2 ** 30, 3e9]);
  expect(runC('double d = 4294967296.0; unsigned long u; main() { u = d; }').status).toBe(42);
});
