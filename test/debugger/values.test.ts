// What a name means, how a value is written, and how one is changed.
import { describe, expect, test } from 'vitest';
import { applyEdit } from '@core/debugger/events';
import { parseExpression } from '@core/debugger/expression';
import { BASE, bytesOf, DECIMAL, global, STACK, Stopped, symbol, T, withGlobals } from './stopped';

describe('a value is written by its type', () => {
  test.each([
    ['i', '-2'],
    ['total', '-70000'],
    ['ratio', '0.3333333'],
    ['three / 9', '0.333333333333333'],
    ['p', '$0036'],
    ['p->next', '$0000'],
    ['points[0]', '{x: 7, flag: 1, tilt: -3, next: $0036}'],
    ['points', '{{x: 7, flag: 1, tilt: -3, next: $0036}, {x: 9, flag: 0, tilt: 3, next: $0000}}'],
    ['ints', '{1, 2, 3, 0, 0, 0, 0, 0, …}'],
    ['cube[0]', '{{1, 2, 3, 0, 0, 0, 0, 0}}'],
    ['cube', '{{{…}}}'],
    ['name', '"Ada\\n"'],
    ['text', '$0041 "da\\n!"'],
    ['9', '9'],
    ['10', '$A (10)'],
    ['-10', '-10'],
    ['10.5', '10.5'],
  ])('%s: %s', (expression, text) => {
    expect(withGlobals().text(expression)).toBe(text);
  });

  test.each([
    [T.char, [0x1f], '31'],
    [T.char, [0x20], "32 ' '"],
    [T.uchar, [0x7e], "126 '~'"],
    [T.char, [0x7f], '127'],
    [T.char, [0x80], '-128'],
    [T.uchar, [0x80], '128'],
    [T.int, [0, 65], '65'],
    [T.int, [0x7f, 0xff], '32767'],
    [T.unsigned, [0xff, 0xff], '65535'],
    [T.text, [0, 0], '$0000'],
    [T.text, [0x70, 0], '$7000 ""'],
    [T.name, bytesOf('a\0b'), '"a"'],
  ])('type %i holding %j: %s', (type, cells, text) => {
    expect(new Stopped({ globals: [global('v', type, 4)] }).store(4, ...cells).text('v')).toBe(text);
  });

  test('a string is cut after 40 characters', () => {
    const shown = (length: number) =>
      new Stopped({ globals: [global('v', T.text, 0)] }).store(0, 0, 2, ...bytesOf('x'.repeat(length))).text('v');
    expect([shown(40), shown(41)]).toEqual([`$0002 "${'x'.repeat(40)}"`, `$0002 "${'x'.repeat(40)}"…`]);
  });

  test('in decimal, a word with its top bit set is also given its sign', () => {
    const stopped = new Stopped({}, { wordBits: 18 }, DECIMAL);
    const texts = ['131071', '131072', '262143', '262144'].map((number) => stopped.text(number));
    expect(texts).toEqual(['131071', '131072 (-131072)', '262143 (-1)', '262144']);
  });
});

describe('a name', () => {
  const local = (name: string, location, lines: [number, number]) => ({
    name,
    type: T.int,
    location,
    lines,
    file: 'b.c',
  });
  const locals = [
    local('n', { frame: 2 }, [11, 20]),
    local('v', { frame: -2 }, [12, 20]),
    local('r', { register: 'u' }, [12, 20]),
    local('v', { frame: -4 }, [14, 16]),
    local('kept', { data: 6 }, [12, 20]),
  ];
  const onLine = (line: number, file = 'b.c') =>
    new Stopped({
      lines: [{ file, line, address: 0, size: 2, stack: 4 }],
      functions: [{ name: 'f', address: 0, size: 2, locals }],
      globals: [global('v', T.int, 0), global('v', T.int, 2, 'b.c')],
    })
      .store(0, 0, 1, 0, 2, 0, 0, 0, 8)
      .store(STACK, 0, 4, 0, 3, 0, 0, 0, 7);

  test.each([
    [10, 'n', '2'],
    [11, 'n', '2'],
    [12, 'n v r kept', '3'],
    [14, 'n v r kept', '4'],
    [16, 'n v r kept', '4'],
    [17, 'n v r kept', '3'],
    [21, '', '2'],
  ])('on line %i is one of the locals "%s", the innermost first, or else a global', (line, names, v) => {
    const stopped = onLine(line);
    const known = stopped.scope().locals.map(({ name }) => name);
    expect([known.join(' '), stopped.text('v'), stopped.text('::v')]).toEqual([names, v, '2']);
  });

  test('may be a parameter, a register variable or a static', () => {
    expect(['n', 'r', 'kept'].map((name) => onLine(12).text(name))).toEqual(['7', '-2', '8']);
  });

  test("is the first global of that name if the line's own file has none", () => {
    expect(onLine(21, 'c.c').text('v')).toBe('1');
  });

  const symbols = [
    symbol('a', 1, 'data'),
    symbol('U', 2, 'data'),
    symbol('Loop', 3, 'code'),
    symbol('Size', 4, 'constant'),
  ];

  test.each([
    ['a', '1'],
    ['%a', '5'],
    ['A', '5'],
    ['U', '2'],
    ['u', '$FFFE (65534)'],
    [`Loop - ${BASE}`, '3'],
    ['SIZE', '4'],
    ['%Size', 'nothing here is called %Size'],
  ])('in assembly is a symbol, a register, or a symbol in another case: %s is %s', (expression, text) => {
    expect(new Stopped({ symbols }).text(expression)).toBe(text);
  });

  test('in another program can only be a register', () => {
    const stopped = new Stopped({ symbols, globals: [global('v', T.int, 0)] }, { images: [] });
    expect(['a', 'v'].map((name) => stopped.text(name))).toEqual(['5', 'nothing here is called v']);
  });
});

describe('a change', () => {
  function assign(stopped: Stopped, expression: string, number: number) {
    const scope = stopped.scope();
    applyEdit(scope.assignment(parseExpression(expression)(scope), number), [stopped.processor]);
    return stopped;
  }

  test.each([
    ['i', 0x1234, 0x10, [0x12, 0x34]],
    ['i', 0x71234 + 0.9, 0x10, [0x12, 0x34]],
    ['total', -2, 0x12, [0xff, 0xff, 0xff, 0xfe]],
    ['p', 0x130, 0x3c, [1, 0x30]],
    ['byte(5)', 0x1ff, 5, [0xff]],
  ])('of %s to %d writes its cells and no others', (expression, number, address, cells) => {
    expect(assign(withGlobals(), expression, number).memory).toEqual(withGlobals().store(address, ...cells).memory);
  });

  test('reaches a register, and the whole of a wide cell', () => {
    expect(assign(withGlobals(), 'a', 9).registers).toEqual({ a: 9, u: 0xfffe });
    expect(assign(new Stopped({}, { wordBits: 18 }), 'word(1)', -1).memory.slice(0, 3)).toEqual([0, 0x3ffff, 0]);
  });

  test.each(['7', 'q + 1', 'ratio', 'name', 'points[0]', 'p->flag'])('of %s is refused', (expression) => {
    expect(() => assign(withGlobals(), expression, 1)).toThrow('only a register, a word of memory, an integer or');
  });

  test('that would run off the end of memory is refused', () => {
    expect(() => assign(withGlobals(), 'word($3FF)', 1)).toThrow('there is no memory at 1024');
  });
});
