import fc from 'fast-check';
import { expect, test } from 'vitest';
import { latin1Bytes, latin1Text } from '@core/common/bytes';
import { decodeText } from '@core/common/text';
import { commonestLineEnd, encodeEdited } from '@core/common/text-edits';

function edited(stored: string, edit: (text: string) => string) {
  const before = latin1Bytes(stored);
  const { text, style } = decodeText(before, 't');
  return latin1Text(encodeEdited(edit(text), before, { ...style, lineEnd: commonestLineEnd(before) }, 't'));
}

test('lines that were not edited keep their ends, new ones get the commonest, and padding stays', () => {
  expect(edited('a\nb\rc\nd\re\r\x1a', (text) => text.replace('b', 'x\ny').replace('e', 'z'))).toBe(
    'a\nx\ry\rc\nd\rz\r\x1a',
  );
});

test('with no edit the bytes are the same, and after any the text reads back', () => {
  const textOf = (...parts: string[]) => fc.string({ unit: fc.constantFrom('a', 'b', ...parts) });
  fc.assert(
    fc.property(textOf('\n', '\r', '\r\n'), textOf('\n'), fc.nat(12), fc.nat(4), (stored, inserted, at, cut) => {
      const edit = (text: string) => text.slice(0, at) + inserted + text.slice(at + cut);
      const read = (text: string) => text.replace(/\r\n?/g, '\n');
      expect(edited(stored, (text) => text)).toBe(stored);
      expect(read(edited(stored, edit))).toBe(edit(read(stored)));
    }),
    { numRuns: 2000 },
  );
});

test.each([
  ['a line is deleted', 'a\xe9\nb\xc3\xa9\nc\xe9\n', 'aé\n', '', 'b\xc3\xa9\nc\xe9\n'],
  ['a line is added', 'a\xe9\nb\xc3\xa9\n', 'a', 'né\na', 'n\xc3\xa9\na\xe9\nb\xc3\xa9\n'],
  ['a line with both kinds is edited', '\xc3\xa9\nx \xe9 \xc3\xa9\n', 'x', 'y', '\xc3\xa9\ny \xe9 \xc3\xa9\n'],
  ['most of it is 8-bit', '\xa7 \xa7 \xce\xbb x\n', 'x', 'é', '\xa7 \xa7 \xce\xbb \xe9\n'],
  ['it has a mark and padding', '\xef\xbb\xbf\xa7 x\r\n\x1a\r\n', 'x', 'λ', '\xef\xbb\xbf\xa7 \xce\xbb\r\n\x1a\r\n'],
])('a file that mixes UTF-8 and 8-bit characters keeps its other bytes when %s', (_, stored, from, to, saved) => {
  expect(edited(stored, (text) => text.replace(from, to))).toBe(saved);
});
