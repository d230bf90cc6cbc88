import { expect, test } from 'vitest';
import { LineTerminal } from '@core/common/line-terminal';
import { bytesOf, NOW, textOf } from '@test/files';

function shown(...writes: string[]) {
  let screen = '';
  const terminal = new LineTerminal({
    streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
    write: (_, bytes) => (screen += textOf(bytes)),
    now: () => NOW,
    screenSize: () => ({ columns: 80, rows: 24 }),
  });
  for (const text of writes) terminal.write(bytesOf(text));
  return screen;
}

test('a screen gets text in UTF-8, tabs and the bell, with a CR before each LF', () => {
  const text = textOf(Buffer.from('é£€„😀\t\x07'));
  expect(shown(`${text}\n`)).toBe(`${text}\r\n`);
});

test('a screen gets no escape, in its 7-bit form or its 8-bit ones', () => {
  expect(shown('\x1b]0;a', '\x9d0;b', '\xc2', '\x9d0;c')).toBe('?]0;a?0;b\xc2\xbf0;c');
});
