// Loop optimisation and tail calls, in the cases where a careless rewrite would change a program's meaning.
import { expect, test } from 'vitest';
import { runC } from '../../../support/compiling';
import { randomProgram } from '../../../support/random-c';

test('a loop that is entered in its middle is left as it is', () => {
  const source =
    'f(n) { int i = 0, sum = 0; goto in; for (; i < 3; i++) { sum++; in: sum += n * 100 + i * 37; } return sum; } main() { printf("%d", f(2)); }';
  expect(runC(source).output).toBe(String(600 + 111 + 2));
});

test('without stack checks a last call of itself is a loop; with them, endless recursion is reported', () => {
  const source =
    'swap(n, a, b) { return n ? swap(n - 1, b, a + 1) : a * 1000 + b; } main() { printf("%d", swap(30001, 1, 2) & 0x7fff); }';
  expect(runC(source, { checkStack: false }).output).toBe(String((15002 * 1000 + 15002) & 0x7fff));
  for (const endless of [source, 'void f(void) { f(); } main() { f(); }'])
    expect(runC(endless)).toMatchObject({ status: 207, error: '**** STACK OVERFLOW ****\n' });
});

test('a loop that nothing reaches leaves the stack of the rest alone', () => {
  const { source, output } = randomProgram(31989);
  expect(runC(source).output).toBe(output);
});

test.each([
  [
    'a counter that is stepped inside a subscript',
    `int len[4], row[4][10], w[4] = {1, 2, 3, 4};
     main() { int i, n = 0; for (i = 0; i < 4; i++) row[i][0] = i;
       for (i = 0; i < 4; i++) { printf("%d ", row[n][0]); len[n++] = w[i] + 1; } }`,
    '0 1 2 3 ',
  ],
  [
    'a variable that is changed through a pointer, and one that a call changes',
    `int g; up() { g++; } main() { int i, n = 0, *p = &n; for (i = 0; i < 3; i++) { printf("%d ", n * 37 + g * 100); ++*p; up(); } }`,
    '0 137 274 ',
  ],
  [
    'a division in a loop that never turns',
    'f(n, d) { int s = 0; while (n--) s += 1000 / d + 7 % d; return s; } main() { printf("%d", f(0, 0)); }',
    '0',
  ],
  [
    'a loop that longjmp comes back into',
    `int env[4]; main() { int i, n = 1; for (i = 0; i < 2; i++) { if (!setjmp(env)) { n++; longjmp(env, 1); } printf("%d ", n * 37); } }`,
    '74 111 ',
  ],
  [
    'a loop that a case leads into',
    `f(k, n) { int i = 0, s = 0; switch (k) { case 0: do { s++; case 1: s += n * 100 + i * 37; } while (++i < 2); } return s; }
     main() { printf("%d %d", f(0, 1), f(1, 1)); }`,
    '239 238',
  ],
  [
    'a parameter that is also reached from the one before it',
    'f(a, b) { int i; for (i = 0; i < 3; i++) { b += 2; printf("%d ", (&a)[1]); } } main() { f(0, 1); }',
    '3 5 7 ',
  ],
  [
    'a variable that is read inside an assignment to another',
    'f() { int x, y; for (y = 0; y < 3; y++) { x = (x = y) + 0x100; printf("%d ", x >> 8 ? x & 0xff : x); } } main() { f(); }',
    '0 1 2 ',
  ],
  [
    'a last call of itself, in a function that was given too few arguments',
    'f(n, a, b, c) { return n ? f(n - 1, 7, 7, 7) : 0; } main() { int v[3]; v[0] = v[1] = v[2] = 1; f(2); printf("%d", v[0] + v[1] + v[2]); }',
    '3',
  ],
])('%s', (_, source, printed) => {
  for (const checkStack of [true, false]) expect(runC(source, { checkStack }).output).toBe(printed);
});
