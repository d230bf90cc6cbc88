// Random loops, which must give the same results after code motion and strength reduction.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runC } from '../../../support/compiling';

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
      // These look like steps, and change a variable on the side.
      'a[k++ & 7] = a[i] + 1;',
      'a[i] = a[n++ & 3] + 1; n &= 3;',
      'a[(k = total & 7)] = a[j & 7] + 2;',
    ),
  );
  const statements = fc.array(statement, { minLength: 1, maxLength: 5 }).map((all) => all.join(' '));
  fc.assert(
    fc.property(statements, statements, fc.nat(4), (outer, inner, n) => {
      const body = `total = k = j = 0; for (i = 0; i < 4; i++) { ${outer} for (j = n; j >= 0; j--) { ${inner} } } return total;`;
      const expected = new Function('n', `let total, i, j, k, a = Array(8).fill(0); ${body}`)(n);
      expect(runC(`int a[8]; f(n) { int total, i, j, k; ${body} } main() { printf("%d", f(${n})); }`).output).toBe(
        String(expected),
      );
    }),
    { numRuns: Number(process.env.FERRITE_RUNS ?? 150) },
  );
}, 300_000);
