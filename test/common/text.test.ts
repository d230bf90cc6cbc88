import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertLineEnds, decodeText, encodeText, MAX_TEXT_BYTES, type TextStyle } from '@core/common/text';
import { bytesOf, noise, textOf } from '@test/files';

const CLEAN = 'café\n\tend\n';

test.each([
  ['CR', Buffer.from('café\r\tend\r')],
  ['CRLF', Buffer.from('café\r\n\tend\r\n')],
  ['a byte order mark', Buffer.from(`\ufeff${CLEAN}`)],
  ['Latin-1', Buffer.from(CLEAN, 'latin1')],
  ['UTF-16LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
  ['Ctrl-Z padding', Buffer.from(`${CLEAN}\x1a\x1a`)],
])('a file with %s reads as the clean one', (_, bytes) => {
  expect(decodeText(bytes, 'f').text).toBe(CLEAN);
});

test('saving in the style that was read gives the same bytes', () => {
  const styles = fc.record<TextStyle>({
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
    byteOrderMark: fc.constant(true),
    lineEnd: fc.constantFrom('\n', '\r', '\r\n'),
  });
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'ab é€\t\n') }), styles, (text, style) => {
      const bytes = encodeText(`${text}\n`, style, 'f');
      expect(decodeText(bytes, 'f')).toEqual({ text: `${text}\n`, style });
    }),
  );
});

test('a character that an 8-bit file cannot hold is refused', () => {
  expect(() => encodeText('λ', { encoding: 'windows-1252', byteOrderMark: false, lineEnd: '\r' }, 'f')).toThrow(/λ/);
});

test('binary and huge files are refused by name', () => {
  expect(() => decodeText(noise(500), 'a.out')).toThrow('a.out is a binary file');
  expect(() => decodeText(new Uint8Array(MAX_TEXT_BYTES + 1), 'big.a')).toThrow(/big\.a is too large.*16 MiB/);
});

test('converting line ends touches nothing else', () => {
  expect(textOf(convertLineEnds(bytesOf('a\r\nb\n\xe9\rc'), '\r'))).toBe('a\rb\r\xe9\rc');
});
