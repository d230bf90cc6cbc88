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

test('Up and Down recall whole characters of earlier lines, and other special keys do nothing', () => {
  let echo = '';
  const terminal = new LineTerminal({
    streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
    write: (_, bytes) => (echo = textOf(bytes)),
    now: () => NOW,
    screenSize: () => ({ columns: 80, rows: 24 }),
  });
  for (const keys of ['1 2 +\r', 'é\r', 'x\x1b[D\x1b[15~', '\x1bb', '\x1b[A', '\x1bOA'])
    terminal.receive(Buffer.from(keys));
  expect(echo).toBe('\b \b1 2 +');
  terminal.receive(Buffer.from('\r\x1b[A\x1b[A\x1b[A\x1b[B\r'));
  const read = [];
  for (let byte = terminal.read(); byte !== undefined; byte = terminal.read()) read.push(byte);
  expect(Buffer.from(read).toString()).toBe('1 2 +\né\n1 2 +\né\n');
});
