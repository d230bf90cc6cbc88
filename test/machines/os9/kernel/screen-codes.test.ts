import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ScreenCodes } from '@core/formats/os9/screen/screen-codes';
import type { TerminalType } from '@core/machines/os9/profile';
import { bytesOf } from '@test/files';

/** Escape is shown as ^. */
const shown = (text: string, type?: TerminalType) =>
  new ScreenCodes(type).translate(bytesOf(text)).replaceAll('\x1b', '^');

test.each([
  ['text, without DEL and the 8-bit controls', ' ~\x7f\x80\x9b\x9d\x9f\xa0\xff', ' ~\xa0\xff'],
  ['the bell, backspace, LF and CR', '\x07\b\n\r\0\x0e', '\x07\b\n\r'],
  ['home, right and up', '\x01\x06\x09', '^[H^[C^[A'],
  ['erasing a line, its rest, the rest of the screen and all of it', '\x03\x04\x0b\x0c', '\r^[K^[K^[J^[2J^[H'],
  ['a column and a row', '\x02\x25\x22x\x02\x00\x20', '^[3;6Hx^[1;1H'],
  ['the cursor off and on', '\x05\x20\x05\x21\x05\x22x', '^[?25l^[?25hx'],
  ['reverse, underline and blink', '\x1f\x20\x1f\x21\x1f\x22\x1f\x23\x1f\x24\x1f\x25', '^[7m^[27m^[4m^[24m^[5m^[25m'],
  ['inserting and deleting a line', '\x1f\x30\x1f\x31', '^[L^[M'],
  [
    'each colour',
    [0, 1, 2, 3, 4, 5, 6, 7].map((n) => `\x1b\x32${String.fromCharCode(n)}`).join(''),
    '^[37m^[34m^[30m^[32m^[31m^[33m^[35m^[36m',
  ],
  ['a background, and bold', '\x1b\x33\x09\x1b\x3d\x01\x1b\x3d\x00', '^[44m^[1m^[22m'],
  [
    'a window, with a border unless it is on the current screen',
    '\x1b\x20\x02abcdefgX\x1b\x20\x00abcdefY\x1b\x20\xffabcdefZ',
    'XYZ',
  ],
  ['a buffer of 258 bytes', `\x1b\x2babcdefg\x01\x02${'d'.repeat(258)}X\x1b\x2babcdefg\0\0Y`, 'XY'],
  [
    'ANSI codes that draw',
    '\x1b[1;31m\x1b[10;2H\x1b[J\x1b[2J\x1b[K\x1b[?25l\x1b[?7h\x1b[s',
    '^[1;31m^[10;2H^[J^[2J^[K^[?25l^[?7h^[s',
  ],
  ['no question for the terminal', '\x1b[6n\x1b[c\x1b[21t\x1b[?6n\x1b[?1m', ''],
  ['no mode but the cursor and wrapping', '\x1b[?1049h\x1b[?1000h\x1b[?2004h\x1b[4h\x1b[5i', ''],
  ['no erasing of the scrollback', '\x1b[3J\x1b[03J\x1b[3;0J', ''],
  ['no title or clipboard', '\x1b]0;a\x1b\\\x1b]52;c;YQ==\x1b\\', '0;a52;c;YQ=='],
  ['no device control or reset', '\x1bP$qm\x1b\\\x1b_a\x1bc', 'ma'],
  ['no sequence of more than 32 bytes', `\x1b[${'1'.repeat(29)}m\x1b[${'1'.repeat(30)}m`, `^[${'1'.repeat(29)}mm`],
])('%s', (_, sent, expected) => {
  expect(shown(sent)).toBe(expected);
});

// The numbers of parameter bytes of the CoCo 3's window commands, by the character that follows Escape.
test.each([
  [0, '!#$0'],
  [1, '/456<?'],
  [2, '*.19:P'],
  [4, '%)@ABCDEFGHIJKNQ'],
  [6, '-'],
  [7, '"'],
  [10, ','],
  [12, 'R'],
])('window commands of %i parameter bytes show nothing', (count, commands) => {
  for (const command of commands) expect(shown(`\x1b${command}${'p'.repeat(count)}X`, 'coco'), command).toBe('X');
});

// The VT52's codes are those of DEC's VT52 manual, and p, q, E, L and M those of Heath's H19.
test.each([
  ['\x1bY"%x\x1bK\x1bJ\x1bH', '^[3;6Hx^[K^[J^[H'],
  ['\x1bH\x1bJtitle\x1bK\r', '^[H^[Jtitle^[K\r'],
  ['\x1bH\x1bJ\0\0\0\0\0a\x1bK\0bcd', '^[H^[Ja^[Kbcd'],
  ['\x1bY  \x1bA\x1bB\x1bC\x1bD\x1bI\t', '^[1;1H^[A^[B^[C^[D^M\t'],
  ['\x1bY  \x1bpa\x1bq\x1bL\x1bM\x1bE\x1b=b\x1bx5c', '^[1;1H^[7ma^[27m^[L^[M^[2J^[Hbc'],
])('%j is understood as a VT52 would, whether or not that type is chosen', (sent, expected) => {
  expect([shown(sent, 'vt52'), shown(sent)]).toEqual([expected, expected]);
});

test.each([
  ['a\tb', 'a\tb', 'a^[Ab', 'a\tb'],
  ['\x0c\t', '^[2J^[H^[A', '^[2J^[H^[A', '\n\t'],
  ['\x1b[H\x1bM\x1b7\x1b(Ba', '^[H^M^7a', '^[HBa', '^[H^M^7a'],
  ['\x0fab\x1a', 'ab', 'ab', 'ab'],
])('%j depends on the type', (sent, ...expected) => {
  expect((['auto', 'coco', 'ansi'] as const).map((type) => shown(sent, type))).toEqual(expected);
});

test("a CoCo program's high characters are the VDG's blocks, after which its own colours go on", () => {
  expect(shown('\x0c\x1b\x32\x04\xbc\x80')).toBe('^[2J^[H^[31m^[38;5;160;48;5;16m▀^[31;49m^[38;5;46;48;5;16m ^[31;49m');
});

test('whatever a guest sends, and however it is cut, only text and codes that draw come out', () => {
  const pieces = fc.array(fc.constantFrom(...'\x1b\x1b\x1b[[]P?;2357hlmnJt\x02\x05\x1f\x07\x9b\x9d\\', '\x1b['), {
    maxLength: 30,
  });
  fc.assert(
    fc.property(pieces, (sent) => {
      const screen = new ScreenCodes();
      const text = sent
        .map((piece) => screen.translate(bytesOf(piece)))
        .join('')
        .replaceAll('\x1b', '^');
      expect(text).toBe(shown(sent.join('')));
      expect(text.replace(/\^\[([\d;]*[HJm]|\?(7|25)[hl]|[\d;]*P)|\^7/g, '')).not.toMatch(/[\^\x80-\x9f]/);
    }),
    { numRuns: 200 },
  );
});
