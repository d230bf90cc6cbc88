// The built-in headers, and how they get on with programs that have their own meanings for the same names.
import { describe, expect, test } from 'vitest';
import { HEADERS } from '@core/toolchains/os9/sdk/headers';
import { messages } from '@test/assembling';
import { compiled, runC } from '@test/compiling';

const INCLUDES = '#include <stdlib.h>\n#include <string.h>\n';

describe.each([false, true])('with strict %s', (strict) => {
  test.each([...HEADERS.keys()])('%s compiles without a word', (name) => {
    expect(compiled(`#include <${name}>\n`, { strict }).diagnostics).toEqual([]);
  });

  test('the functions that return an int, or nothing, are declared', () => {
    const names = 'strcmp strncmp strlen strspn strcspn memcmp abs atoi rand srand system free qsort exit abort';
    const source = `${INCLUDES}int (*all[])() = { ${names.split(' ').join()} };
      main() { printf("%d %ld", (*all[0])("a", "a"), labs(-5)); }`;
    expect(runC(source, { strict }).output).toBe('0 5');
  });

  test.each([
    ['int rand = 3, memset;', 'rand + memset'],
    ['long rand() { return 3L; }', '(int)rand()'],
    ['static labs(a, b) { return a + b; }', 'labs(1, 2)'],
    ['char *strlen(s) char *s; { return 3; }', 'strlen(0)'],
    ['extern int strcmp(), free(); long labs();', '(int)labs(-3)'],
    ['#define abs(n) ((n) < 0 ? -(n) : (n))\n#define strchr(s, c) index(s, c)', 'abs(-3)'],
  ])('the old %j may come before the headers or after', (own, three) => {
    for (const start of [`${INCLUDES}${own}\n`, `${own}\n${INCLUDES}`]) {
      const source = `${start}main() { printf("%d", ${three}); }`;
      expect([messages(compiled(source, { strict })), runC(source, { strict }).output]).toEqual(['', '3']);
    }
  });
});

test('a declaration that contradicts a header is warned of', () => {
  expect(messages(compiled(`${INCLUDES}int atol();`))).toMatch(/warning: declaration mismatch: <stdlib.h> has atol/);
});

test('stdint.h has the limits', () => {
  const source = `#include <stdint.h>\nmain() { printf("%d %d %d %d %d %u %ld %ld %lu", INT8_MIN, INT8_MAX, UINT8_MAX,
    INT16_MIN, INT16_MAX, UINT16_MAX, INT32_MIN, INT32_MAX, UINT32_MAX); }`;
  const limits = [8, 16, 32].flatMap((bits) => [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1, 2 ** bits - 1]);
  expect(runC(source).output).toBe(limits.join(' '));
});
