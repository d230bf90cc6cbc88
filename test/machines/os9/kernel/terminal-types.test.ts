// The keys that each type of terminal sends, the recall of lines, and what becomes of a request for graphics.
import { describe, expect, test } from 'vitest';
import type { MachineNotice, StreamKind } from '@core/common/machine';
import { NOW, textOf } from '@test/files';
import { Guest, programOf } from '@test/guest';
import { moduleOf, System, type Caller } from '@test/system-calls';

const [UP, DOWN, RIGHT, LEFT] = ['A', 'B', 'C', 'D'].map((letter) => `\x1b[${letter}`);
const ARROWS = UP + DOWN + RIGHT + LEFT;
/** These offsets of the options switch off echo, the end of a record, the end of the file and the pause key. */
const RAW = { 4: 0, 0x0b: 0, 0x0c: 0, 0x0f: 0 };

function screen(terminal = 'auto', kind: StreamKind = 'terminal') {
  const told = { notices: [] as MachineNotice[], output: '' };
  const port = {
    streams: { input: kind, output: kind, error: kind, others: kind },
    write: (_: string, bytes: Uint8Array) => (told.output += textOf(bytes)),
    now: () => NOW,
    screenSize: () => ({ columns: 80, rows: 24 }),
    notify: (notice: MachineNotice) => told.notices.push(notice),
  };
  const system = new System({ port, settings: { terminal } });
  return { system, first: system.first, told };
}

/** Reads a byte at a time until there are no more, as a full-screen program does. */
function keysRead(caller: Caller) {
  let text = '';
  while (caller.call('I$GetStt', { a: 0, b: 1 }).error === undefined) text += caller.read(0, 1) as string;
  return text;
}

describe('the keys', () => {
  test.each([
    ['coco', '', '\x0c\n\t\b'],
    ['CoCo', '\x1b[H', '\x0c\n\t\b'],
    ['ansi', '', ARROWS],
    ['vt52', '', '\x1bA\x1bB\x1bC\x1bD'],
    ['auto', '', '\x0c\n\t\b'],
    ['auto', '\x1b[1m', '\x0c\n\t\b'],
    ['auto', '\x1b[1;1H', ARROWS],
    ['auto', '\x1bY  ', '\x1bA\x1bB\x1bC\x1bD'],
  ])('of the type %s, after the output %j', (type, output, expected) => {
    const { system, first } = screen(type);
    first.setOptions(0, RAW);
    first.write(1, output);
    system.send(ARROWS);
    expect(keysRead(first)).toBe(expected);
  });

  test('follow each program, and an Emacs gets its own', () => {
    const { system, first } = screen();
    system.install('umacs', moduleOf('umacs'));
    const [editor, game] = [first.fork('umacs'), first.fork()];
    first.setOptions(0, RAW);
    for (const caller of [first, editor]) caller.write(1, '\x1bY  ');
    const read = [first, editor, game].map((caller) => {
      system.send(`${LEFT}\x1b[6~\x1b[1;2A\x1b[24~`);
      return keysRead(caller);
    });
    expect(read).toEqual(['\x1bD\x1bA', '\x02\x16\x10', '\b\x1a\x1c']);
  });

  test.each([
    ['auto', 'b'],
    ['vt52', 'ab'],
  ] as const)('of a MicroEMACS, whatever its name, are echoed only if a type is chosen: %s', (type, echoed) => {
    const { system, first, told } = screen(type);
    system.install('ed', moduleOf('ed', { code: [0x20, 0xfe, ...Buffer.from(' MicroEMACS -')] }));
    system.send('ab');
    expect([first.fork('ed').read(0, 1), first.read(0, 1), told.output]).toEqual(['a', 'b', echoed]);
  });

  test('include Ctrl-S and Ctrl-Q for a program that has switched off the pause key', () => {
    const { system, first } = screen();
    first.setOptions(0, RAW);
    system.send('\x18\x13\x11');
    expect([keysRead(first), first.write(1, 'saved')]).toEqual(['\x18\x13\x11', {}]);
  });

  test('of an unknown type are refused', () => {
    expect(() => screen('adm3')).toThrow('there is no terminal adm3; there are auto, coco, ansi and vt52');
  });
});

describe('Up and Down', () => {
  function enter(system: System, caller: Caller, keys: string, limit = 80) {
    system.send(`${keys}\r`);
    return caller.read(0, limit, 'I$ReadLn');
  }

  test.each(['auto', 'coco', 'ansi', 'vt52'])('recall lines with the type %s', (type) => {
    const { system, first, told } = screen(type);
    for (const line of ['one', 'two', '', 'two']) enter(system, first, line);
    told.output = '';
    expect([enter(system, first, `x${UP}${UP}${UP}!`), told.output]).toEqual([
      'one!\r',
      `x\b \btwo${'\b \b'.repeat(3)}one!\r\n`,
    ]);
    expect(enter(system, first, `draft${UP}${UP}${DOWN}${DOWN}${DOWN}`)).toBe('draft\r');
    expect(enter(system, first, UP, 3)).toBe('dr\r');
  });

  test('recall only what the same program has read, and nothing that was not echoed', () => {
    const { system, first } = screen();
    enter(system, first, 'dir');
    enter(system, first.fork(), 'run');
    first.setOptions(0, { 4: 0 });
    enter(system, first, 'secret');
    first.setOptions(0, { 4: 1 });
    expect([enter(system, first, UP), enter(system, first.fork(), UP)]).toEqual(['dir\r', 'run\r']);
  });

  test('go back with a snapshot', () => {
    const { system, first } = screen();
    enter(system, first, 'past');
    const snapshot = system.machine.snapshot();
    enter(system, first, 'future');
    snapshot.restore();
    expect(enter(system, first, UP)).toBe('past\r');
  });
});

describe('a request for graphics', () => {
  const DEFINE_WINDOW = '\x1b\x20\x08\0\0\x28\x18\0\x01\x01';
  const LINE = '\x1b\x44\x01\x3f\0\x60';

  test.each([
    ['terminal', DEFINE_WINDOW, 183],
    ['terminal', '\x0f\0\x01', 183],
    ['terminal', LINE, 192],
    ['terminal', `\x0c${LINE}`, 192],
    ['terminal', '\x1b\x50\0\x20', 192],
    ['text', DEFINE_WINDOW, 183],
    ['text', '\x0f\x01\x05', 183],
  ] as const)('on a stream of kind %s by %j fails, and the user is told once', (kind, code, error) => {
    const { first, told } = screen('auto', kind);
    expect([first.write(1, code), first.write(1, code)]).toEqual([{ error }, { error }]);
    expect(told.notices).toEqual([{ kind: 'graphics', message: expect.stringContaining('graphics screen on /term') }]);
  });

  test('is noticed on another window, a byte at a time, and in the status calls', () => {
    const { first, told } = screen();
    const window = first.open('/w', 3);
    expect([...DEFINE_WINDOW].map((byte) => first.write(window, byte).error).at(-1)).toBe(183);
    expect(first.fork().call('I$SetStt', { a: 1, b: 0x8b, x: 0 })).toEqual({ error: 183 });
    expect(first.fork().call('I$GetStt', { a: 1, b: 0x12 })).toEqual({ error: 208 });
    expect(told.notices.map(({ message }) => / on (\S+),/.exec(message)?.[1])).toEqual(['/w', '/term', '/term']);
  });

  test('is not seen in a text window, a font, a printer, raw bytes or long data', () => {
    const { first, told } = screen();
    const raw = screen('auto', 'raw');
    const piped = screen('auto', 'text');
    const outcomes = [
      first.write(1, '\x1b\x20\x02\0\0\x50\x18\0\x01\x01\x1b\x2b\xc8\x01\x05\0\x08\0\x08\0\x02ab'),
      first.write(first.open('/p', 2), '\x0f\0\x01'),
      raw.first.write(1, DEFINE_WINDOW),
      piped.first.write(1, DEFINE_WINDOW.repeat(4)),
    ];
    expect([outcomes, told.notices, raw.told.output]).toEqual([[{}, {}, {}, {}], [], DEFINE_WINDOW]);
  });
});

test.each([
  ['auto', 'ansi 80 1 -1 \x1b[12;101H'],
  ['coco', 'coco 80 1 -1 \x02\x84+'],
  ['vt52', 'vt52 80 1 -1 \x1bY+\x84'],
])("C's termcap routines describe the type %s", (terminal, expected) => {
  const source = `#include <stdio.h>
#include <stdlib.h>
#include <termcap.h>
put(c) { putchar(c); }
main() {
  char entry[1024], strings[80], *area = strings;
  if (getenv("HOME") || tgetent(entry, "none") || tgetent(entry, getenv("TERM")) != 1 || tgetstr("zz", &area)) exit(1);
  printf("%s %d %d %d ", getenv("TERM"), tgetnum("co"), tgetflag("bs"), tgetnum("sg"));
  tputs(tgoto(tgetstr("cm", &area), 100, 11), 1, put);
}`;
  const guest = new Guest(programOf({ 't.c': source }), { stream: 'raw', settings: { terminal } });
  expect(guest.finish()).toMatchObject({ status: 0, output: expected });
});
