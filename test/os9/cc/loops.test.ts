import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runC } from '../../support/compiling';

test('what is moved out of loops, or stepped with their counters, keeps its value', () => {
  const factor = fc.constantFrom(1, 2, 3, 10, 32, 37, -5, 256);
  const term = fc.tuple(fc.constantFrom('i', 'j', 'n', 'k'), factor).map(([name, by]) => `${name} * ${by}`);
  const sum = fc.array(term, { minLength: 1, maxLength: 4 }).map((terms) => terms.join(' + '));
  // Each is the same in C and in JavaScript.
  const statement = fc.oneof(
    { weight: 5, arbitrary: sum.map((value) => `total = (total * 3 + ${value}) & 0x3fff;`) },
    sum.map((value) => `if (j == 2) total = (total + ${value}) & 0x3fff;`),
    fc.constantFrom(
      'k += 2;',
      'if (total & 1) k--;',
      'k = total & 7;',
      'if (j == 1) continue;',
      'if (i == 2) break;',
      'if (n == 0) total++; else total += i * 12 / n & 0;',
      'n = n + i & 3;',
    ),
  );
  const statements = fc.array(statement, { minLength: 1, maxLength: 5 }).map((all) => all.join(' '));
  fc.assert(
    fc.property(statements, statements, fc.nat(4), (outer, inner, n) => {
      const body = `total = k = j = 0; for (i = 0; i < 4; i++) { ${outer} for (j = n; j >= 0; j--) { ${inner} } } return total;`;
      const expected = new Function('n', `let total, i, j, k; ${body}`)(n);
      expect(runC(`f(n) { int total, i, j, k; ${body} } main() { printf("%d", f(${n})); }`).output).toBe(
        String(expected),
      );
    }),
    { numRuns: Number(process.env.FERRITE_RUNS ?? 150) },
  );
}, 300_000);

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
