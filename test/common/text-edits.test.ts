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
