import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PipedText } from '@core/common/piped-text';
import { elliottMachine } from '@core/machines/elliott/machine-type';
import { os9Machine } from '@core/machines/os9/machine-type';
import { universalMachine } from '@core/machines/um/machine-type';
import { bytesOf, hexOf, textOf } from '@test/files';
import { Guest, programOf } from '@test/guest';

const BOM = '\ufeff';
const utf16le = (text: string) => Buffer.from(text, 'utf16le');
const ENCODINGS = {
  'UTF-8': (text: string) => Buffer.from(text),
  'UTF-8 with a mark': (text: string) => Buffer.from(BOM + text),
  'UTF-16LE': utf16le,
  'UTF-16LE with a mark': (text: string) => utf16le(BOM + text),
  'UTF-16BE': (text: string) => utf16le(text).swap16(),
  'UTF-16BE with a mark': (text: string) => utf16le(BOM + text).swap16(),
};

const lineEnd = fc.constantFrom('\n', '\r', '\r\n');
const encoding = fc.constantFrom(...Object.values(ENCODINGS));
const cuts = fc.array(fc.nat(4));
const lineOf = (characters: string) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 40 });
/**
 * The first line is Latin, which is how UTF-16 without a mark shows. The others hold a CR and an LF as half a
 * character.
 */
const lines = fc
  .tuple(lineOf('ab \té£'), fc.array(lineOf(`ab é€\u010d\u0a0a😀${BOM}`), { maxLength: 4 }))
  .map(([first, rest]) => [first, ...rest.map((line) => `then ${line}`)]);

/** Sends pieces of these lengths, and then the rest. */
function pushed(text: PipedText, bytes: Uint8Array, lengths: number[]) {
  let rest = bytes;
  let result = '';
  for (const length of [...lengths, Infinity]) {
    result += textOf(text.push(rest.subarray(0, length)));
    rest = rest.subarray(length);
  }
  return result;
}

function converted(bytes: Uint8Array, lengths: number[] = []) {
  const text = new PipedText();
  return pushed(text, bytes, lengths) + textOf(text.end());
}

test('each line comes out whole as soon as it is sent, however it is encoded, ended and cut', () => {
  fc.assert(
    fc.property(lines, lineEnd, encoding, cuts, (all, end, encode, lengths) => {
      const text = new PipedText();
      all.forEach((line, index) => {
        const before = encode(all.slice(0, index).join(end) + end).length;
        const bytes = encode(all.slice(0, index + 1).join(end) + end).subarray(index === 0 ? 0 : before);
        expect(pushed(text, bytes, lengths)).toBe(textOf(Buffer.from(`${line}\n`)));
      });
      expect(text.end()).toHaveLength(0);
    }),
    { numRuns: 200 },
  );
});

test('where any bytes at all are cut makes no difference', () => {
  const bytes = fc.array(fc.constantFrom(0, 0, 0x0a, 0x0d, 0x61, 0xef, 0xbb, 0xbf, 0xff, 0xfe, 0xd8, 0xdc, 1), {
    maxLength: 80,
  });
  fc.assert(
    fc.property(bytes, cuts, (input, lengths) => {
      expect(converted(Uint8Array.from(input), lengths)).toBe(converted(Uint8Array.from(input)));
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ['mixed line ends', 'a\r\nb\rc\n\r\r\n\n', 'a\nb\nc\n\n\n\n'],
  ['Latin-1', '\xe9t\xe9\n\xff', '\xe9t\xe9\n\xff'],
  ['a stray zero', 'a\0b\nc\n', 'a\0b\nc\n'],
  ['a stray zero before an even number of bytes', 'a\0bc\nd\n', 'a\0bc\nd\n'],
  ['small binary numbers', '\x01\0\x02\0\x03\0', '\x01\0\x02\0\x03\0'],
  ['zeros', '\0\0\0\0', '\0\0\0\0'],
  ['the start of a mark and no more', '\xef\xbb', '\xef\xbb'],
  ['a mark alone', '\xef\xbb\xbf', ''],
  ['UTF-16 with no line end', 'a\0', 'a'],
  ['UTF-16 that starts beyond Latin-1', '\x1c\x20a\0b\0\n\0', '\xe2\x80\x9cab\n'],
  ['UTF-16 that is cut short', '\xff\xfea\0b', 'a\xef\xbf\xbd'],
])('%s', (_, input, output) => {
  expect(converted(bytesOf(input))).toBe(output);
});

test('a single key is passed on at once', () => {
  expect(textOf(new PipedText().push(bytesOf('y')))).toBe('y');
});

const MESSY = textOf(ENCODINGS['UTF-16LE with a mark']('A\r\nB\rC\n'));

test('an OS-9 guest gets a CR for each line end, unless its input is raw', () => {
  const dump = (stream: 'text' | 'raw') =>
    new Guest(os9Machine.shell(true), { arguments: 'dump', stream }).finish(MESSY).output;
  expect(dump('text')).toMatch(/^\w+ +410D .*\n\w+ +420D .*\n\w+ +430D .*\n$/);
  expect(dump('raw')).toMatch(/FFFE 4100 0D .* 000A 0042 000D .* 0043 000A 00 /s);
});

test('an OS-9 guest gets what was held back when the input ends', () => {
  expect(new Guest(os9Machine.shell(true), { arguments: 'merge' }).finish('\xe9').output).toBe('\xe9');
});

test('an OS-9 guest answers a line that ends in CR before any more is sent', () => {
  const guest = new Guest(os9Machine.shell(true), { arguments: 'list' });
  guest.type('one\r');
  expect(guest.channels.output).toBe('one\n');
  expect(guest.finish('\ntwo').output).toBe('one\ntwo');
});

test("the Elliott's reader gets one new line for each line end, unless its input is raw", () => {
  const copier = programOf({ 'copy.sir': '4 +0\n15 2048\n15 6148\n8 ;-3' });
  const copy = (input: string, stream: 'text' | 'raw') =>
    new Guest(copier, { machineType: elliottMachine, stream }).finish(input).output;
  expect(copy(MESSY, 'text')).toBe('A\nB\nC\n');
  expect(copy('\xa3', 'text')).toBe('\\');
  expect(copy(MESSY, 'raw')).toBe(MESSY);
});

test("the Universal Machine's input stays bytes", () => {
  const copier = programOf({ 'copy.ums': `${'r1 := input()\noutput r1\n'.repeat(MESSY.length)}halt` });
  expect(hexOf(bytesOf(new Guest(copier, { machineType: universalMachine }).finish(MESSY).output))).toBe(
    hexOf(bytesOf(MESSY)),
  );
});
