// From an address to the source of its image and back, and the frames of the call stack.
import { describe, expect, test } from 'vitest';
import { debugInfoOf, type DebugType } from '@core/common/debug-info';
import { MAIN_IMAGE } from '@core/common/processor';
import { framesOf } from '@core/debugger/frames';
import { imageOffsetOf, isSameLine } from '@core/debugger/images';
import { Profiler } from '@core/debugger/profile';
import { BASE, global, STACK, Stopped, symbol, T } from './stopped';

const line = (line: number, address: number, stack?: number, file = 'a.c') => ({ file, line, address, size: 2, stack });
const INFO = {
  lines: [line(3, 0, 0), line(3, 2, 3), line(7, 4), line(3, 6), line(3, 8, 0, 'b.c'), line(5, 10, 0, 'b.c')],
  functions: [
    { name: 'f', address: 0, size: 4, locals: [] },
    { name: 'g', address: 4, size: 4, locals: [] },
  ],
  symbols: [
    symbol('late', 20, 'code'),
    symbol('datum', 9, 'data'),
    symbol('inner', 2, 'code'),
    symbol('_g', 4, 'code'),
  ],
};
const { images, main, processor } = new Stopped(INFO);

test('a line is the same only in the same file', () => {
  const [first, second, other, , otherFile] = INFO.lines;
  expect([second, other, otherFile, undefined].map((place) => isSameLine(first, place))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('an address has a line only within an image that is loaded', () => {
  expect([-1, 0, 5, 12].map((offset) => images.lineAt(processor, BASE + offset)?.line)).toEqual([
    undefined,
    3,
    7,
    undefined,
  ]);
  expect(images.lineAt({ ...processor, images: [] }, 0)).toBeUndefined();
});

test.each([
  ['a.c', 3, [0, 6]],
  ['a.c', 1, [0, 6]],
  ['a.c', 4, [4]],
  ['a.c', 8, []],
  ['b.c', 3, [8]],
  ['c.c', 3, []],
])('%s:%i, or the next line that has code, starts at %j', (file, line, starts) => {
  expect(main.startsOf({ file, line })).toEqual(starts);
});

test('an address is named by its function, or else by the label before it', () => {
  const names = [-1, 0, 2, 4, 9, 20, 23].map((offset) => main.nameAt(offset));
  expect(names).toEqual([undefined, 'f', 'f+2', 'g', '_g+5', 'late', 'late+3']);
  expect([0, 1, 2, 4, 9].map((offset) => main.labelAt(offset))).toEqual(['f', undefined, 'inner', 'g', undefined]);
});

test("frames are found by the compiler's word or by a search, and a caller's line is that of its call", () => {
  // The compiler's word passes over what only looks like a return address.
  const stopped = new Stopped(INFO, { pc: BASE + 2 }).store(STACK, 2, 1, 0, 2, 8, 0, 0, 2, 30);
  const frames = framesOf(stopped.processor, stopped.images);
  expect(frames.map(({ pc, base, line, routine }) => [pc - BASE, base, line?.address, routine?.name])).toEqual([
    [2, STACK + 3, 2, 'f'],
    [8, STACK + 7, 6, 'g'],
    [30, undefined, undefined, undefined],
  ]);
  expect(framesOf(stopped.processor, stopped.images, 2)).toEqual(frames.slice(0, 2));
});

test('there is one frame without a stack, and never more than 64', () => {
  expect(framesOf({ ...processor, stack: undefined }, images)).toEqual([
    { pc: BASE, isCaller: false, base: undefined, image: main, line: INFO.lines[0], routine: INFO.functions[0] },
  ]);
  const deep = new Stopped(INFO).store(STACK, ...Array(200).fill(2));
  expect(framesOf(deep.processor, deep.images)).toHaveLength(64);
  expect(framesOf({ ...processor, pc: 0, images: [] }, images)[0].routine).toBeUndefined();
});

describe('with a second image', () => {
  const loaded = [
    { name: MAIN_IMAGE, base: BASE, size: 0x20 },
    { name: 'lib', base: BASE + 0x20, size: 0x10 },
    { name: 'unknown', base: BASE + 0x40, size: 0x10 },
  ];
  const lib = {
    ...debugInfoOf([], [symbol('go', 2, 'code'), symbol('datum', 7, 'data'), symbol('Own', 1, 'data')]),
    lines: [line(3, 2, 0, 'b.c')],
    types: [
      { name: 'pair', kind: 'array', size: 2, of: 1, length: 2 },
      { name: 'small', kind: 'integer', size: 1, signed: false },
    ] satisfies DebugType[],
    globals: [global('pair', 0, 4)],
  };
  function stoppedAt(pc: number, images = loaded) {
    const stopped = new Stopped({ ...INFO, globals: [global('row', T.row, 4)] }, { pc, images }).store(4, 1, 2);
    stopped.images.add('Lib', lib);
    return stopped;
  }

  test('an address belongs to the image whose range holds it', () => {
    const { processor, images } = stoppedAt(BASE);
    const offsets = [0x1f, 0x20, 0x2f, 0x30, 0x41];
    expect(offsets.map((offset) => imageOffsetOf(processor, BASE + offset))).toEqual([
      { image: MAIN_IMAGE, offset: 0x1f },
      { image: 'lib', offset: 0 },
      { image: 'lib', offset: 0xf },
      undefined,
      { image: 'unknown', offset: 1 },
    ]);
    expect([2, 0x22, 0x42].map((offset) => images.labelAt(processor, BASE + offset))).toEqual([
      'inner',
      'go',
      undefined,
    ]);
  });

  test('a line of a file that both were built from starts in both', () => {
    expect(stoppedAt(BASE).images.startsOf({ file: 'b.c', line: 3 })).toEqual([
      { image: MAIN_IMAGE, offset: 8 },
      { image: 'lib', offset: 2 },
    ]);
  });

  test("a name is looked for in the frame's image first, and keeps the types and the base of its own", () => {
    const texts = (stopped: Stopped) =>
      ['datum', 'pair', 'row[0]', `go - ${BASE + 0x20}`, 'OWN'].map((name) => stopped.text(name));
    expect(texts(stoppedAt(BASE))).toEqual(['9', '{1, 2}', '258', '2', '1']);
    expect(texts(stoppedAt(BASE + 0x22))).toEqual(['7', '{1, 2}', '258', '2', '1']);
    expect(texts(stoppedAt(BASE + 0x40))[0]).toBe('9');
    expect(stoppedAt(BASE, loaded.slice(0, 1)).text('pair')).toBe('nothing here is called pair');
  });

  test('the profile keeps apart two routines of one name', () => {
    const { main, images } = stoppedAt(BASE);
    const profiler = new Profiler();
    profiler.include(main);
    profiler.include(images.add('twin', main.info), 70_000);
    profiler.costs.get(MAIN_IMAGE)![0] = 1;
    profiler.costs.get('twin')![0] = 2;
    profiler.costs.get('twin')![69_999] = 4;
    const { total, functions, lines } = profiler.report();
    expect([total, ...functions.map(({ name, cost }) => `${name} ${cost}`)]).toEqual([7, 'late 4', 'f 2', 'f 1']);
    expect(lines).toEqual([{ file: 'a.c', line: 3, cost: 3 }]);
  });
});
