// SCF: keys, line editing, output and status, on a screen and through pipes of the host.
import { describe, expect, test } from 'vitest';
import type { StreamKind } from '@core/common/machine';
import { NOW, textOf } from '@test/files';
import { BUFFER, Mode, System } from '@test/system-calls';

const PD = {
  UPC: 1,
  BSO: 2,
  DLO: 3,
  EKO: 4,
  ALF: 5,
  NUL: 6,
  PAU: 7,
  PAG: 8,
  BSP: 9,
  EOR: 0x0b,
  EOF: 0x0c,
  INT: 0x10,
  BSE: 0x12,
};
const SS = { Ready: 1, Size: 2, EOF: 6, SSig: 0x1a, Relea: 0x1b, ScSiz: 0x26 };
const BLOCKED = { blocked: true };
const RUB_OUT = '\b \b';

function screen(options: Record<number, number> = {}) {
  const system = new System({ stream: 'terminal' });
  system.first.setOptions(0, options);
  return system;
}

/** A system whose streams are of different kinds. */
function withStreams(input: StreamKind, output: StreamKind, error: StreamKind, columns = 80) {
  const channels: Record<string, string> = {};
  const port = {
    streams: { input, output, error, others: 'text' as const },
    write: (channel: string, bytes: Uint8Array) => (channels[channel] = (channels[channel] ?? '') + textOf(bytes)),
    now: () => NOW,
    screenSize: () => ({ columns, rows: columns / 2 }),
  };
  return { system: new System({ port }), channels };
}

test("a screen's options start as OS-9's do, and a pipe's have no keys", () => {
  const defaults = [0, 0, 1, 0, 1, 1, 0, 0, 24, 8, 0x18, 0x0d, 0x1b, 4, 1, 0x17, 3, 5, 8, 7, 0, 0, 0, 0, 0x11, 0x13];
  expect(screen().first.options(0).slice(0, 26)).toEqual(defaults);
  expect(new System().first.options(0).slice(0, 26)).toEqual(
    Object.assign(Array(26).fill(0), { [PD.PAG]: 24, [PD.EOR]: 0x0d }),
  );
});

test('the standard paths share their options, all of which but the class and the last six can be set', () => {
  const { first } = screen({ 0: 9, 1: 9, 25: 9, 26: 9 });
  expect(first.options(2)).toMatchObject({ 0: 0, 1: 9, 25: 9, 26: 0 });
  expect(first.options(first.open('/term'))[1]).toBe(0);
});

describe('a line that is typed', () => {
  test.each([
    ['is echoed', {}, 'a b\r', 'a b\r', 'a b\r\n'],
    ['takes LF or CRLF for its end', {}, 'a\r\n', 'a\r', 'a\r\n'],
    ['is not echoed if that is off', { [PD.EKO]: 0 }, 'a\r', 'a\r', ''],
    ['gets no LF if that is off', { [PD.ALF]: 0 }, 'a\n', 'a\r', 'a\r'],
    ['can be rubbed out, but not before its start', {}, '\bab\x7fc\r', 'ac\r', `ab${RUB_OUT}c\r\n`],
    ['is rubbed out by a bare backspace', { [PD.BSO]: 0, [PD.BSP]: 0x23, [PD.BSE]: 0x3c }, 'a#\r', '\r', 'a<\r\n'],
    ['can be deleted', {}, 'ab\x18c\r', 'c\r', `ab${RUB_OUT}${RUB_OUT}c\r\n`],
    ['is deleted by starting a new one', { [PD.DLO]: 1 }, 'ab\x18c\r', 'c\r', 'ab\r\nc\r\n'],
    ['can be printed again', {}, 'a\x1f\x04b\r', 'a\x1fb\r', 'a.\r\na.b\r\n'],
    ['is forced to upper case', { [PD.UPC]: 1 }, '`az{\r', '`AZ{\r', '`AZ{\r\n'],
    ['rings when only its end would fit', {}, 'abcdefg\r', 'abcde\r', 'abcde\x07\x07\r\n'],
    ['ends at another key', { [PD.EOR]: 0x2c }, 'a\r,', 'a\r,', 'a.,'],
    ['has no key that is set to 0', { [PD.BSP]: 0 }, 'a\0\b\r', 'a\0\b\r', 'a..\r\n'],
    ['holds Escape after its start', {}, 'a\x1b\r', 'a\x1b\r', 'a.\r\n'],
    ['is the end of the file if it starts with Escape', {}, '\x1b', { error: 211 }, ''],
    [
      "takes arrows as the CoCo's if it is not echoed",
      { [PD.BSP]: 0, [PD.EKO]: 0 },
      '\x1b[A\x1bOB\x1b[C\x1b[D\x1b[15~\r',
      '\x0c\n\t\b\r',
      '',
    ],
    [
      'is rubbed out by Left, and takes no other special key',
      {},
      'ab\x1b[D\x1b[C\x1b[15~\r',
      'a\r',
      `ab${RUB_OUT}\r\n`,
    ],
    ['holds one byte for each character', { [PD.EKO]: 0 }, textOf(Buffer.from('é€λ\r')), '\xe9\x80?\r', ''],
  ])('%s', (_, options, keys, line, echo) => {
    const system = screen(options);
    system.send(keys);
    expect([system.first.read(0, 6, 'I$ReadLn'), system.written()]).toEqual([line, echo]);
  });

  test('waits for its end, and can recall the rest of the last one that was not empty', () => {
    const system = screen();
    const { first } = system;
    system.send('ab');
    expect(first.read(0, 80, 'I$ReadLn')).toEqual(BLOCKED);
    system.send('cd\r\rX\x01\rq\x01\rz\r\x01\r');
    expect([first.received(first.retry()), first.read(0, 80, 'I$ReadLn')]).toEqual(['abcd\r', '\r']);
    system.written();
    expect([80, 3, 80, 80].map((limit) => first.read(0, limit, 'I$ReadLn'))).toEqual(['Xbcd\r', 'qb\r', 'z\r', 'z\r']);
    expect(system.written()).toBe('Xbcd\r\nqb\r\nz\r\nz\r\n');
  });

  test('is at most 256 bytes, unlike a piped line or a plain read', () => {
    const lengthRead = (system: System, request: 'I$Read' | 'I$ReadLn') => {
      system.send(`${'x'.repeat(300)}\r`);
      return (system.first.read(0, 999, request) as string).length;
    };
    expect([
      lengthRead(screen(), 'I$ReadLn'),
      lengthRead(screen(), 'I$Read'),
      lengthRead(new System(), 'I$ReadLn'),
    ]).toEqual([256, 301, 301]);
  });
});

test('I$Read echoes and does not edit, and stops at its count or the end of a record', () => {
  const system = screen();
  system.send('a\bc\rde');
  expect([system.first.read(0, 9), system.first.read(0, 1), system.written()]).toEqual(['a\bc\r', 'd', 'a\bc\rd']);
  system.first.setOptions(0, { [PD.EOR]: 0, [PD.EOF]: 0 });
  system.send('\x1b\rf');
  expect([system.first.read(0, 1), system.first.read(0, 3)]).toEqual(['e', '\x1b\rf']);
});

test('piped input has no keys and no echo, and its last line needs no end', () => {
  const system = new System();
  const { first } = system;
  first.setOptions(0, { [PD.EOR]: 0, [PD.EKO]: 1 });
  system.send('\x1b\b\x03\na\nb\nc');
  expect([first.read(0, 9, 'I$ReadLn'), first.read(0, 3), first.read(0, 9, 'I$ReadLn')]).toEqual([
    '\x1b\b\x03\r',
    'a\rb',
    '\r',
  ]);
  expect(first.read(0, 9, 'I$ReadLn')).toEqual(BLOCKED);
  system.endInput();
  expect([first.received(first.retry()), first.read(0, 1), system.written()]).toEqual(['c', { error: 211 }, '']);
});

describe('the keys that signal', () => {
  test.each([
    ['\x03', 3],
    ['\x05', 2],
  ])('%j discards what was typed, and reaches the last process to use the terminal', (key, signal) => {
    const system = screen();
    const { first } = system;
    const [writer] = [first.fork(), first.fork()];
    first.read(0, 9);
    writer.write(1, 'x');
    first.retry();
    system.send(`\x13lost${key}kept\r`);
    expect([first.process.signal, writer.process.signal]).toEqual([undefined, signal]);
    expect([first.received(first.retry()), first.write(1, 'x')]).toEqual(['kept\r', {}]);
    system.send(key);
    expect(first.process.signal).toBe(signal);
  });

  test('reach a process that has only started to read', () => {
    const system = screen();
    const [reader] = [system.first.fork(), system.first.fork()];
    reader.read(0, 1);
    system.send('\x03');
    expect(reader.retry()).toEqual({ error: 3 });
  });

  test('reach the newest process with that keyboard if its last user has ended', () => {
    const system = screen();
    const waiting = system.first.fork();
    const redirected = system.first.fork();
    const ended = system.first.fork();
    redirected.must('I$Close', { a: 0 });
    redirected.open('data');
    ended.write(1, 'x');
    ended.call('F$Exit');
    system.send('\x03');
    expect([system.first, waiting, redirected].map(({ process }) => process.signal)).toEqual([undefined, 3, undefined]);
  });

  test('are plain keys once they are switched off', () => {
    const system = screen({ [PD.INT]: 0 });
    system.send('\x03');
    expect([system.first.process.signal, system.first.read(0, 1)]).toEqual([undefined, '\x03']);
  });
});

describe('output', () => {
  test.each([
    ['terminal', 'I$WritLn', {}, 'a\r\nb\r\n'],
    ['terminal', 'I$WritLn', { [PD.UPC]: 1, [PD.ALF]: 0 }, 'A\r\nB\r'],
    ['terminal', 'I$Write', { [PD.UPC]: 1 }, 'a\nb\r'],
    ['text', 'I$WritLn', { [PD.UPC]: 1, [PD.ALF]: 1 }, 'A\nB\n'],
    ['text', 'I$Write', {}, 'a\rb\n'],
    ['raw', 'I$WritLn', { [PD.ALF]: 1 }, 'a\nb\r'],
  ] as const)('to a stream of kind %s by %s with %j', (stream, request, options, expected) => {
    const system = new System({ stream });
    system.first.setOptions(1, options);
    expect([system.first.write(1, 'a\nb\r', request), system.written()]).toEqual([{}, expected]);
  });

  test.each([
    ['\x13', '\x11'],
    ['\x17', 'x'],
  ])('is paused by %j until %j, neither of which is input', (stop, go) => {
    const system = screen();
    system.send(`\x11${stop}`);
    expect([system.first.write(1, 'a'), system.written(), system.table('Processes')[0][6]]).toEqual([
      BLOCKED,
      '',
      'output paused',
    ]);
    system.send(go);
    expect([system.first.retry(), system.written(), system.first.read(0, 1)]).toEqual([{}, 'a', BLOCKED]);
  });

  test('is not paused once the keyboard has gone', () => {
    const system = screen();
    system.send('\x13');
    system.endInput();
    expect(system.first.write(1, 'a')).toEqual({});
  });

  function linesBeforePause({ first }: System) {
    let lines = 0;
    while (lines < 30 && !first.write(1, 'line\r', 'I$WritLn').blocked) lines++;
    return lines;
  }

  test('pauses after each page of whole lines, counted from the last input', () => {
    const system = screen({ [PD.PAU]: 1, [PD.PAG]: 3 });
    const { first } = system;
    first.write(1, 'plain\r');
    first.write(1, 'no end', 'I$WritLn');
    expect(linesBeforePause(system)).toBe(3);
    system.send(' ');
    first.retry();
    expect(linesBeforePause(system)).toBe(2);
    system.send(' k');
    first.retry();
    first.read(0, 1);
    expect(linesBeforePause(system)).toBe(3);
  });

  test('does not pause unless it is asked to, and has a keyboard and a screen', () => {
    const systems = [withStreams('text', 'terminal', 'text').system, withStreams('terminal', 'text', 'text').system];
    for (const { first } of systems) first.setOptions(1, { [PD.PAU]: 1 });
    expect([screen(), ...systems].map(linesBeforePause)).toEqual([30, 30, 30]);
  });

  test('keeps a code whole across writes, on each channel by itself', () => {
    const system = screen();
    system.first.write(1, '\x1b[');
    system.first.write(2, 'm');
    system.first.write(1, '1m\xe9');
    expect(system.channels).toEqual({ output: '\x1b[1m\xc3\xa9', error: 'm' });
  });
});

test.each([
  ['terminal', 'text', 'terminal', { error: 'k0', output: '1' }],
  ['terminal', 'text', 'text', { error: '0', output: '1' }],
  ['terminal', 'terminal', 'text', { output: 'k01' }],
  ['text', 'text', 'terminal', { output: '01' }],
] as const)(
  'with input %s, output %s and errors %s, the echo stays out of a pipe',
  (input, output, error, expected) => {
    const { system, channels } = withStreams(input, output, error);
    system.send('k');
    system.first.read(0, 1);
    for (const path of [0, 1]) system.first.write(path, String(path));
    expect(channels).toEqual(expected);
  },
);

describe('status', () => {
  const get = ({ first }: System, b: number) => first.call('I$GetStt', { a: 0, b });

  test('a keyboard tells how many keys wait, and is never at its end', () => {
    const system = screen();
    system.first.fork().read(0, 1);
    expect([get(system, SS.Ready), get(system, SS.EOF)]).toEqual([{ error: 246 }, { b: 0 }]);
    system.send('abc');
    system.first.read(0, 1);
    expect(get(system, SS.Ready)).toEqual({ b: 2 });
    system.send('x'.repeat(300));
    expect(get(system, SS.Ready)).toEqual({ b: 255 });
  });

  test('a pipe is given a tick to be ready, and as long as it takes to show its end', () => {
    const system = new System();
    expect(get(system, SS.Ready)).toEqual(BLOCKED);
    system.elapsed = 16;
    expect(system.first.retry()).toEqual(BLOCKED);
    system.elapsed = 17;
    expect([system.first.retry(), get(system, SS.EOF)]).toEqual([{ error: 246 }, BLOCKED]);
    system.send('ab');
    expect([system.first.retry(), get(system, SS.Ready), system.first.read(0, 2)]).toEqual([{ b: 0 }, { b: 2 }, 'ab']);
    system.endInput();
    expect([get(system, SS.EOF), get(system, SS.Ready)]).toEqual([{ error: 211 }, { error: 246 }]);
  });

  test('SS.ScSiz gives at most 127 each way, and the codes of a disk are unknown', () => {
    const sizes = [80, 300].map((columns) => get(withStreams('text', 'text', 'text', columns).system, SS.ScSiz));
    expect(sizes).toEqual([
      { x: 80, y: 40 },
      { x: 127, y: 127 },
    ]);
    expect([get(screen(), SS.Size), screen().first.call('I$SetStt', { a: 0, b: SS.Size })]).toEqual([
      { error: 208 },
      { error: 208 },
    ]);
  });

  test('SS.SSig signals once when input waits, until its own process releases it', () => {
    const system = screen();
    const { first } = system;
    const set = (b: number, caller = first) => expect(caller.call('I$SetStt', { a: 0, b, x: 0x0181 })).toEqual({});
    const signalAfter = (keys: string) => {
      system.send(keys);
      const { signal } = first.process;
      first.process.signal = undefined;
      return signal;
    };
    set(SS.SSig);
    set(SS.Relea, first.fork());
    expect([signalAfter(''), signalAfter('a'), signalAfter('b')]).toEqual([undefined, 0x81, undefined]);
    set(SS.SSig);
    expect([first.process.signal, signalAfter('')]).toEqual([0x81, 0x81]);
    first.must('I$Read', { a: 0, x: BUFFER, y: 2 });
    set(SS.SSig);
    set(SS.Relea);
    expect(signalAfter('c')).toBeUndefined();
  });
});

test('another terminal has a channel and a keyboard of its own, which every path to it shares', () => {
  const system = screen();
  const { first } = system;
  const [one, two, main] = ['/T1', '/t1', '/term'].map((name) => first.open(name, Mode.update));
  expect(system.channels).toEqual({ output: '', error: '', t1: '' });
  system.send('ab', 't1');
  first.write(main, 'm');
  expect([first.read(one, 1), first.read(two, 1), system.channels]).toEqual([
    'a',
    'b',
    { output: 'm', error: '', t1: 'ab' },
  ]);
  expect([first.read(first.open('/p'), 1), first.read(one, 1)]).toEqual([{ error: 211 }, BLOCKED]);
});

test('with no screen for it, another terminal has no input', () => {
  const { system, channels } = withStreams('terminal', 'terminal', 'terminal');
  const path = system.first.open('/t1', Mode.update);
  system.first.write(path, 'a\r', 'I$WritLn');
  expect([system.first.read(path, 1), channels]).toEqual([{ error: 211 }, { t1: 'a\n' }]);
});
