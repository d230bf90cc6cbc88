// Names that are defined by names on later lines, in both dialects.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { asm, made, messages, psect, rma } from '@test/assembling';
import { hexOf } from '@test/files';
import { times } from '@test/text';

const word = (value: number) => (value & 0xffff).toString(16).padStart(4, '0');

describe.each([
  ['asm', (body: string) => asm(body), (body: string) => made(asm(body), 'output')],
  ['rma', (body: string) => rma(psect(body)), (body: string) => made(rma(psect(body)), 'rof').content.code],
])('%s', (_, assemble, bytes) => {
  test('a chain may be far longer than there are passes', () => {
    const chain = times(2000, (n) => `n${n} equ n${n + 1}*1+1\n`);
    expect(hexOf(bytes(` fdb n0\n${chain}n2000 equ 5`))).toBe(word(2005));
  });

  test('definitions give the same values in any order', () => {
    const COUNT = 40;
    const links = fc.array(fc.tuple(fc.nat(3), fc.nat(99)), { minLength: COUNT, maxLength: COUNT });
    const indexes = Array.from({ length: COUNT }, (_, index) => index);
    fc.assert(
      fc.property(links, fc.shuffledSubarray(indexes, { minLength: COUNT }), (steps, order) => {
        const values = [7];
        const lines = ['n0 equ 7'];
        for (let index = 1; index < COUNT; index++) {
          const other = Math.max(0, index - 1 - steps[index][0]);
          values.push((values[index - 1] * 3 - values[other] + steps[index][1]) & 0xffff);
          lines.push(`n${index} equ n${index - 1}*3-n${other}+${steps[index][1]}`);
        }
        const source = ` fdb n${COUNT - 1}\n${order.map((index) => lines[index]).join('\n')}`;
        expect(hexOf(bytes(source))).toBe(word(values[COUNT - 1]));
      }),
      { numRuns: 30 },
    );
  });

  test.each([
    ['one equ one', 'one'],
    ['one equ two\ntwo equ one', 'one'],
    ['user equ one\none equ two+1\ntwo equ one*2\n fdb user', 'one'],
    [times(100, (n) => `n${n} equ n${(n + 1) % 100}+1\n`), 'n0'],
  ])('cycle %# is one error, which names a member', (source, name) => {
    const errors = assemble(source).diagnostics.filter(({ message }) => message.includes('depends on itself'));
    expect(errors).toMatchObject([{ severity: 'error', message: expect.stringContaining(`value of ${name} `) }]);
  });

  test('a division by a later zero is reported on its own line', () => {
    expect(assemble('one equ 1/two\ntwo equ 0').diagnostics).toMatchObject([
      { message: 'zero division', sourceText: 'one equ 1/two' },
    ]);
  });
});

test('a long chain that leads nowhere is an error only where it is used, and names what is missing', () => {
  const chain = times(100, (n) => `n${n} equ n${n + 1}+n${n + 1}\n`);
  expect(messages(asm(`${chain} nop`))).toBe('');
  expect(asm(`${chain} fdb n0`).diagnostics).toMatchObject([{ line: 101, message: 'undefined name: n100' }]);
});

test('in RMA a long chain may end in an external name', () => {
  const rof = made(rma(psect(` fdb n0\n${times(100, (n) => `n${n} equ n${n + 1}+1\n`)}`)), 'rof');
  expect([hexOf(rof.content.code), rof.externals.map(({ name }) => name)]).toEqual([word(100), ['n100']]);
});
