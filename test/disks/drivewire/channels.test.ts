// The virtual channels, the printer and the `dw` command.
import { describe, expect, test } from 'vitest';
import { filled } from '../../support/disks';
import { served } from '../../support/drivewire';
import { request } from '../../support/drivewire-client';

const IMAGES = { 'sys.dsk': filled(256, 1), 'work.dsk': filled(256, 2), 'My Games.dsk': filled(256, 3) };

function withShell(kind: 'terminal' | 'text' | 'raw' = 'terminal') {
  const wire = served(IMAGES, { kind });
  wire.send([...request.open(1), ...request.options(1, {})]);
  return wire;
}

describe('output', () => {
  test('all three kinds of write reach the terminal, with whole line ends', () => {
    const { send, shown, hub } = withShell();
    send([...request.say(1, 'a\rb\r\n'), 0xc3, 1, 0xe9, 0x64, 1, 2, 0x43, 0x0d]);
    expect(shown.n1).toBe('a\r\nb\r\néC\r\n');
    expect(hub.terminals()).toEqual([{ kind: 'terminal', id: 'n1', title: '/n1' }]);
  });

  test('a screen gets colours and cursor codes, and nothing that could reprogram it', () => {
    const { send, shown } = withShell();
    send(request.say(1, '\x1b[1;31mA\x1b[2;3H\x1b]0;B\x07\x1b[6n\x1b[?1049h\x9b\x1bcC'));
    expect(shown.n1).toBe('\x1b[1;31mA\x1b[2;3H0;B\x07C');
  });

  test.each([
    ['text', 'one\ntwo\n\x1b'],
    ['raw', 'one\rtwo\r\n\x1b'],
  ] as const)('the printer on a %s stream', (kind, expected) => {
    const { send, shown } = withShell(kind);
    send(request.print('one\rtwo\r\n\x1b'));
    expect(shown.printer).toBe(expected);
  });

  test('a channel that is opened and stays silent still gets a terminal', () => {
    const { send, shown } = withShell();
    send([0x43, 0x43]);
    expect(shown).toEqual({ n1: '' });
  });

  test('text that only starts like a command is not lost', () => {
    const { send, shown } = withShell();
    send([...request.say(1, 'dwarf'), ...request.say(2, 'tc'), ...request.close(2)]);
    expect(shown).toEqual({ n1: 'dwarf', n2: 'tc' });
  });

  test('a second client has terminals of its own', () => {
    const { connect, hub } = withShell();
    connect().send(request.say(1, 'x'));
    expect(hub.terminals()).toEqual([{ kind: 'terminal', id: 'n1-2', title: '/n1 of client 2' }]);
  });
});

describe('input', () => {
  test('one key comes in the poll itself, and more are announced and fetched', () => {
    const { send, type } = withShell();
    expect(send([0x43])).toEqual([0, 0]);
    type('n1', 'a');
    expect(send([0x43])).toEqual([2, 0x61]);
    type('n1', 'x'.repeat(300));
    expect(send([0x43])).toEqual([18, 255]);
    send([0x63, 1, 255, 0x63, 1, 44]);
    // The client's buffer may be full, so the last byte of a paste is announced too.
    expect(send([0x43, 0x63, 1, 2])).toEqual([18, 1, 0x78, 0]);
    type('n1', '\x03\x03');
    expect(send([0x43, 0x43])).toEqual([2, 3, 2, 3]);
  });

  test('busy channels take turns', () => {
    const { send, type } = withShell();
    send(request.open(14));
    type('n1', 'abc');
    type('n14', 'defg');
    expect(send([0x43, 0x43, 0x43])).toEqual([18, 3, 31, 4, 18, 3]);
  });

  test('keys are echoed for a client that does not, and an arrow does not end its shell', () => {
    const { type, shown, drain } = withShell();
    type('n1', '\x7fdix\x7fr\x1b[A\r');
    expect(shown.n1).toBe('dix\b \br\r\n');
    expect(drain(1).text).toBe('\bdix\br\r');
  });

  test('a password is not echoed, and a screen editor gets its arrows', () => {
    const { send, type, shown, drain } = withShell();
    send([...request.options(1, { echo: 1 }), ...request.options(1, { echo: 0 })]);
    type('n1', 'secret');
    send(request.options(1, { endOfFile: 0 }));
    type('n1', '\x1b[A');
    expect(shown.n1).toBe('');
    expect(drain(1).text).toBe('secret\x1b[A');
  });

  test('piped lines end with CR', () => {
    const { type, drain } = withShell('text');
    type('n1', 'a\nb\r');
    type('n1', '\nc');
    expect(drain(1).text).toBe('a\rb\rc');
  });

  test('a channel is open until its last path closes, or the client is reset', () => {
    const { send, type, drain } = withShell();
    send([...request.open(1), ...request.close(1)]);
    type('n1', 'a');
    expect(drain(1).text).toBe('a');
    type('n1', 'b');
    send([0xff]);
    type('n1', 'c');
    expect(drain(1).text).toBe('');
  });
});

describe('commands', () => {
  function commanded() {
    const wire = served(IMAGES);
    function command(line: string) {
      wire.send([...request.open(3), ...request.say(3, `${line}\r`)]);
      const { text, isClosed } = wire.drain(3);
      expect(isClosed).toBe(true);
      wire.send(request.close(3));
      return text;
    }
    return { ...wire, command };
  }

  test('the disks are listed and moved, and no terminal appears', () => {
    const { command, send, shown } = commanded();
    expect(command('dw disk insert 1 my games')).toMatch(/^OK /);
    expect(command('DW D SH')).toBe('OK command successful\n\r  0  sys.dsk\r\n  -  work.dsk\r\n  1  My Games.dsk\r\n');
    expect(send(request.read(1, 0)).at(-1)).toBe(3);
    expect(send(request.read(2, 0))).toEqual([246]);
    command('dw disk eject 1');
    expect(send(request.read(1, 0))).toEqual([246]);
    expect(command('dw ')).toContain('dw disk show');
    expect(shown).toEqual({});
  });

  test.each([
    ['tcp connect example.invalid 23', '204'],
    ['tcp listen 6809', '204'],
    ['dw server list secrets.txt', '204'],
    ['dw disk create 1 new.dsk', '204'],
    ['dw disk insert 1 ../other.dsk', '102'],
    ['dw disk insert 256 work', '101'],
    ['dw disk insert 1 sys', '101'],
    ['dw disk insert 1', '010'],
    ['dw disk eject 9', '102'],
  ])('%s fails with %s', (line, code) => {
    expect(commanded().command(line)).toMatch(new RegExp(`^FAIL ${code} .*\n\r$`));
  });
});
