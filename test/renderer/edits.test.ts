import { Text } from '@codemirror/state';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineMap } from '../../renderer/debugger/edits';

const mapOf = (from: string[], to: string[]) => LineMap.between(Text.of(from), Text.of(to));

/** The length of the longest common subsequence, by the textbook's table. */
function commonLength(from: string[], to: string[]) {
  let above = new Array(to.length + 1).fill(0);
  for (const line of from) {
    const row = [0];
    to.forEach((other, index) => row.push(line === other ? above[index] + 1 : Math.max(row[index], above[index + 1])));
    above = row;
  }
  return above[to.length];
}

test('as many lines as possible are followed, in order, and only to lines with the same text', () => {
  const lines = fc.array(fc.constantFrom('a', 'b', 'c', '}', ''), { minLength: 1, maxLength: 14 });
  fc.assert(
    fc.property(lines, lines, (from, to) => {
      const map = mapOf(from, to);
      const pairs = from.map((text, index) => ({ text, line: map.exact(index + 1)! })).filter(({ line }) => line);
      expect(pairs.length).toBe(commonLength(from, to));
      expect(pairs.map(({ line }) => to[line - 1])).toEqual(pairs.map(({ text }) => text));
      expect(pairs.every(({ line }, index) => index === 0 || line > pairs[index - 1].line)).toBe(true);
    }),
    { numRuns: 500 },
  );
});

test('a changed line stands for its replacement, and a removed or added one for the next', () => {
  const map = mapOf([...'abcdef'], [...'XaBcef']);
  expect([1, 2, 3, 4, 5].map((line) => map.exact(line))).toEqual([2, undefined, 4, undefined, 5]);
  expect([1, 2, 3, 4, 5].map((line) => map.nearest(line))).toEqual([2, 3, 4, 5, 5]);
  expect([1, 2, 3].map((line) => map.inverted().nearest(line))).toEqual([1, 1, 2]);
});

test('after a very large change, the lines before and after it are still followed', () => {
  const filler = (word: string, length: number) => Array.from({ length }, (_, index) => word + index);
  const map = mapOf(['top', ...filler('old', 900), 'end'], ['top', ...filler('new', 950), 'end']);
  expect([map.exact(1), map.exact(2), map.exact(902)]).toEqual([1, undefined, 952]);
});
