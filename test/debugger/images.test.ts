import { expect, test } from 'vitest';
import { isSameLine } from '@core/debugger/images';
import { BASE, STACK, Stopped, symbol } from './stopped';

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
const { places, processor } = new Stopped(INFO);

test('a line is the same only in the same file', () => {
  const [first, second, other, , otherFile] = INFO.lines;
  expect([second, other, otherFile, undefined].map((place) => isSameLine(first, place))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('an address has a line only within the program that was started', () => {
  expect([-1, 0, 5, 12].map((offset) => places.lineAt(processor, BASE + offset)?.line)).toEqual([
    undefined,
    3,
    7,
    undefined,
  ]);
  expect(places.lineAt({ ...processor, images: [] }, 0)).toBeUndefined();
});

test.each([
  ['a.c', 3, [0, 6]],
  ['a.c', 1, [0, 6]],
  ['a.c', 4, [4]],
  ['a.c', 8, []],
  ['b.c', 3, [8]],
  ['c.c', 3, []],
])('%s:%i, or the next line that has code, starts at %j', (file, line, starts) => {
  expect(places.startsOf({ file, line })).toEqual(starts);
});

test('an address is named by its function, or else by the label before it', () => {
  const names = [-1, 0, 2, 4, 9, 20, 23].map((offset) => places.nameAt(offset));
  expect(names).toEqual([undefined, 'f', 'f+2', 'g', '_g+5', 'late', 'late+3']);
  expect([0, 1, 2, 4, 9].map((offset) => places.labelAt(offset))).toEqual(['f', undefined, 'inner', 'g', undefined]);
});

test("frames are found by the compiler's word or by a search, and a caller's line is that of its call", () => {
  // The compiler's word passes over what only looks like a return address.
  const stopped = new Stopped(INFO, { pc: BASE + 2 }).store(STACK, 2, 1, 0, 2, 8, 0, 0, 2, 30);
  const frames = stopped.places.frames(stopped.processor);
  expect(frames.map(({ pc, base, line, routine }) => [pc - BASE, base, line?.address, routine?.name])).toEqual([
    [2, STACK + 3, 2, 'f'],
    [8, STACK + 7, 6, 'g'],
    [30, undefined, undefined, undefined],
  ]);
  expect(stopped.places.frames(stopped.processor, 2)).toEqual(frames.slice(0, 2));
});

test('there is one frame without a stack, and never more than 64', () => {
  expect(places.frames({ ...processor, stack: undefined })).toEqual([
    { pc: BASE, base: undefined, line: INFO.lines[0], routine: INFO.functions[0] },
  ]);
  const deep = new Stopped(INFO).store(STACK, ...Array(200).fill(2));
  expect(deep.places.frames(deep.processor)).toHaveLength(64);
  expect(places.frames({ ...processor, pc: 0, images: [] })[0].routine).toBeUndefined();
});
