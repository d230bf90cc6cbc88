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

test.each([
  ['a\r\n\x1a\r\n', 'a\n'],
  ['a\n\x1a\n\n', 'a\n'],
  ['a\x1a\r', 'a'],
  ['a\r\x1a\x1a\r\x1a\0\0', 'a\n'],
  ['a\n\0\0\x1a \n', 'a\n'],
  ['a\n\n\0\0', 'a\n\n'],
  ['a\x1a\nb\n', 'a\x1a\nb\n'],
])('%j ends at its Ctrl-Z or zeros only if no text follows', (stored, text) => {
  expect(decodeText(bytesOf(stored), 'f').text).toBe(text);
});

test.each([
  ['UTF-8 after a stray byte', '* \xa7\n"\xc3\xa9"', '* §\n"é"'],
  ['UTF-8 with a stray byte on its line', '"\xe2\x82\xac" \x93', '"€" “'],
  ['a byte order mark before a stray byte', '\xef\xbb\xbf\xa7 \xc3\xa9', '§ é'],
  ['8-bit line drawing that holds a UTF-8 pair', '\xda\xc4\xc4\xbf', 'ÚÄÄ¿'],
  ['an overlong form and a surrogate', '\xe0\x80\xa0 \xed\xa0\xa0', 'à€\xa0 í\xa0\xa0'],
])('%s is read run by run', (_, stored, text) => {
  expect(decodeText(bytesOf(stored), 'f').text).toBe(text);
});

test('the parts of a mixed file read as they do alone, and save as they were', () => {
  const part = fc.string({ unit: fc.constantFrom('a', ' ', '\xe9', '\xc3', '\xa9', '\xc3\xa9', '\xce\xbb', '\x80') });
  const read = (stored: string) => decodeText(bytesOf(stored), 'f');
  fc.assert(
    fc.property(part, part, (first, second) => {
      const { text, style } = read(`${first};${second}`);
      expect(text).toBe(`${read(first).text};${read(second).text}`);
      expect(textOf(encodeText(text, style, 'f'))).toBe(`${first};${second}`);
    }),
    { numRuns: 500 },
  );
});

test('8-bit text that would pass for UTF-8 is saved so that it reads back', () => {
  const bytes = encodeText('é Ã©', { encoding: 'windows-1252', byteOrderMark: false, lineEnd: '\r' }, 'f');
  expect(decodeText(bytes, 'f').text).toBe('é Ã©');
});
