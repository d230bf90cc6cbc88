import { describe, expect, test } from 'vitest';
import { MAIN_IMAGE } from '@core/common/processor';
import { Profiler } from '@core/debugger/profile';
import * as views from '@core/debugger/views';
import { BASE, DECIMAL, global, STACK, Stopped, symbol, T, withGlobals } from './stopped';

const line = (line: number, address: number, size: number, file = 'a.a') => ({ file, line, address, size });
const globalsOf = (stopped: Stopped) =>
  views.globalViews(stopped.scope()).map(({ name, expression, text }) => [name, expression, text]);

describe('variables', () => {
  const scope = withGlobals().scope();

  test('have a type and an address, or else an error', () => {
    const view = { name: 'i', expression: 'i', text: '-2', hex: '$FFFE', type: 'int', address: 0x10, hasParts: false };
    expect(views.variableView(scope, 'i')).toEqual(view);
    expect(views.variableView(scope, '(')).toEqual({
      name: '(',
      expression: '(',
      text: 'the expression ends too soon',
      isError: true,
    });
  });

  test.each([
    ['points', ['[0]', '[1]'], 'points[0]'],
    ['points[0]', ['x', 'flag', 'tilt', 'next'], 'points[0].x'],
    ['points->next', ['x', 'flag', 'tilt', 'next'], 'points->next->x'],
    ['*p', ['x', 'flag', 'tilt', 'next'], '(*p).x'],
    ['p-1', ['x', 'flag', 'tilt', 'next'], '(p-1)->x'],
    ['q', ['[0]'], 'q[0]'],
    ['p->next', [], undefined],
    ['any', [], undefined],
  ])('%s has the parts %j, each with an expression that names it', (whole, names, first) => {
    const parts = views.partViews(scope, whole);
    expect([parts.map(({ name }) => name), parts[0]?.expression]).toEqual([names, first]);
    expect(views.variableView(scope, whole).hasParts).toBe(names.length > 0);
    for (const { expression, text } of parts) expect(views.variableView(scope, expression).text).toBe(text);
  });

  test('are listed up to 500', () => {
    const numbers = Array.from({ length: 501 }, (_, index) => index);
    const { functions } = withGlobals().main.info;
    expect(views.partViews(scope, 'ints')).toHaveLength(500);
    expect(
      globalsOf(new Stopped({ functions, globals: numbers.map((at) => global(`v${at}`, T.int, at)) })),
    ).toHaveLength(500);
    expect(globalsOf(new Stopped({ symbols: numbers.map((at) => symbol(`v${at}`, at, 'data')) }))).toHaveLength(500);
  });

  test("among C's globals never show the value of another of the same name", () => {
    const hiding = { name: 'v', type: T.int, location: { data: 0 }, lines: [1, 9] as [number, number], file: 'b.c' };
    const stopped = new Stopped({
      lines: [line(5, 0, 1, 'b.c')],
      functions: [{ name: 'f', address: 0, size: 1, locals: [hiding] }],
      globals: [global('v', T.int, 2), global('own', T.int, 4), global('own', T.int, 6, 'b.c')],
    }).store(0, 0, 1, 0, 2, 0, 3, 0, 4);
    expect(globalsOf(stopped)).toEqual([
      ['::v', '::v', '2'],
      ['own', 'own', '4'],
    ]);
  });

  const symbols = [
    symbol('flag', 0, 'data'),
    symbol('V.Size', 1, 'data'),
    symbol('flag', 3, 'data'),
    symbol('go', 4, 'code'),
    symbol('four', 4, 'constant'),
    { ...symbol('end', 4, 'data'), definition: undefined },
  ];

  test('in assembly are the byte or the word at each label of data', () => {
    expect(globalsOf(new Stopped({ symbols }).store(0, 1, 0, 2, 0, 3))).toEqual([
      ['flag', 'byte(flag)', '1'],
      ['V.Size', 'word(1)', '2'],
      ['flag', 'word(3)', '3'],
    ]);
    expect(globalsOf(new Stopped({ symbols }, { wordBits: 18 }))[0][1]).toBe('word(flag)');
    expect(globalsOf(new Stopped({ symbols }, { images: [] }))).toEqual([]);
  });
});

describe('registers', () => {
  test('are written in full, flags by their letters, and marked when they have changed', () => {
    const registers = [
      { name: 'x', value: 0xab, bits: 16 },
      { name: 'b', value: 5, bits: 8 },
      { name: 'cc', value: 0b1101, bits: 4, flags: 'NZVC' },
    ];
    const scope = new Stopped({}, { registers: () => registers }).scope();
    const before = registers.map((register) => (register.name === 'b' ? { ...register, value: 6 } : register));
    expect(views.registerViews(scope, before)).toEqual([
      {
        ...registers[0],
        text: '$00AB',
        hex: '$00AB',
        pointerForms: expect.arrayContaining([{ title: 'a string', expression: 'string(%x)' }]),
        changed: false,
      },
      { ...registers[1], text: '$05', hex: '$05', changed: true },
      { ...registers[2], text: 'NZ·C', hex: 'NZ·C', changed: false },
    ]);
  });

  test('in decimal have a sign if they are a whole word', () => {
    const registers = [131071, 131072].map((value) => ({ name: 'a', value, bits: 18 }));
    registers.push({ name: 'scr', value: 8191, bits: 13 });
    const scope = new Stopped({}, { wordBits: 18, registers: () => registers }, DECIMAL).scope();
    expect(views.registerViews(scope, undefined).map(({ text }) => text)).toEqual(['131071', '-131072', '8191']);
  });
});

test('a frame is called by its function, its label, what the machine calls it, or its address', () => {
  const info = {
    lines: [line(4, 2, 2)],
    functions: [{ name: 'f', address: 2, size: 2, locals: [] }],
    symbols: [symbol('go', 0, 'code')],
  };
  const framesOf = (processor) => {
    const stopped = new Stopped(info, processor).store(STACK, 2, 4, 2, 7);
    return views.frameViews(stopped.processor, stopped.images);
  };
  expect(framesOf({})).toEqual([
    { title: 'go', pc: BASE },
    { title: 'f', pc: BASE + 4, place: { file: 'a.a', line: 4 } },
    { title: 'go+7', pc: BASE + 7 },
  ]);
  expect(framesOf({ pc: 9 })[0].title).toBe('9');
  expect(framesOf({ images: [], describe: (pc) => `at ${pc}` })[0].title).toBe(`at ${BASE}`);
});

describe('instructions', () => {
  const around = ({ processor, images }: Stopped, pc: number) => views.instructionViews(processor, images, pc);

  test('are 40, with their labels, and start up to six addresses early where the source says that one starts', () => {
    const lines = [line(1, 0, 3), line(2, 3, 1), line(3, 4, 4), line(4, 8, 1)];
    const stopped = new Stopped({ lines, symbols: [symbol('go', 3, 'code')] }).store(BASE, 2, 0, 0, 0, 3);
    const shown = around(stopped, BASE + 8);
    expect(shown).toHaveLength(40);
    expect(shown.slice(0, 3)).toEqual([
      { address: BASE + 3, offset: 3, label: 'go', text: 'to go' },
      { address: BASE + 4, offset: 4, text: `to ${BASE + 4}` },
      { address: BASE + 8, offset: 8, text: `to ${BASE + 8}` },
    ]);
    expect(around(stopped, BASE + 3)[0].offset).toBe(0);
    expect(around(stopped, BASE + 6)[0].offset).toBe(6);
  });

  test('of one size start six early, but not before the program', () => {
    const stopped = new Stopped({}, { wordBits: 32, images: [{ name: MAIN_IMAGE, base: 0, size: Infinity }] });
    expect([9, 2].map((pc) => around(stopped, pc)[0].address)).toEqual([3, 0]);
  });

  test('outside the program have no offset or label, and end with the memory', () => {
    const stopped = new Stopped({ symbols: [symbol('go', 0, 'code')] }, { images: [] });
    expect(around(stopped, 0x3ff)).toEqual([{ address: 0x3ff, text: 'to 1023' }]);
    expect(around(new Stopped(), BASE - 1).map(({ offset }) => offset)).toEqual([undefined, ...Array(39).keys()]);
  });
});

test('a profile adds up by function or label and by line, the costliest first', () => {
  const { main } = new Stopped({
    lines: [line(1, 1, 1), line(2, 2, 2), line(2, 4, 1, 'b.a'), line(9, 6, 1)],
    functions: [{ name: 'f', address: 1, size: 3, locals: [] }],
    symbols: [symbol('inner', 2, 'code'), symbol('loop', 4, 'code'), symbol('idle', 6, 'code')],
  });
  const profiler = new Profiler();
  profiler.include(main);
  profiler.costs.get(MAIN_IMAGE)!.set([1, 2, 4, 8, 16, 32, 0]);
  expect(profiler.report()).toEqual({
    total: 63,
    functions: [
      { name: 'loop', cost: 48, place: { file: 'b.a', line: 2 } },
      { name: 'f', cost: 14, place: { file: 'a.a', line: 1 } },
      { name: 'start', cost: 1 },
    ],
    lines: [
      { file: 'b.a', line: 2, cost: 16 },
      { file: 'a.a', line: 2, cost: 12 },
      { file: 'a.a', line: 1, cost: 2 },
    ],
  });
});
