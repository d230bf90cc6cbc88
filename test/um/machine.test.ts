import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placed } from '@core/common/debug-info';
import type { MachineSetup } from '@core/common/machine';
import { NO_PROBES } from '@core/common/processor';
import { encode, encodeValue, Op } from '@core/um/instructions';
import { UmMachine } from '@core/um/machine/um-machine';
import { um } from '@core/um/target';
import { Guest, programOf } from '../support/guest';

const [NEVER, EAGER] = [
  { hot: 255, patience: Infinity },
  { hot: 1, patience: 0 },
];
const tuned = (tuning: typeof EAGER) => ({
  ...um,
  createMachine: (program: { name: string; bytes: Uint8Array }, setup: MachineSetup) =>
    new UmMachine(program, setup, tuning),
});

test.each([
  ['.data 0xE0000000', 'there is no operation 14'],
  ['r1 := r2 / r0', 'division by zero'],
  ['r1 := m[r2][r0]', 'load from word 0 of segment 300, which is not mapped'],
  ['m[r0][r2] := r0', 'store into word 300 of segment 0, which has 3 words'],
  ['unmap m[r0]', 'segment 0 cannot be unmapped'],
  ['unmap m[r2]', 'unmap of segment 300, which is not mapped'],
  ['goto *r0 in program m[r2]', 'load of a program from segment 300, which is not mapped'],
  ['output r2', 'output of 300, which is more than 255'],
])('%s fails with its address and line', (statement, message) => {
  const program = programOf({ 't.ums': `r2 := 300\n${statement}\nhalt` });
  const ending = new Guest(program, { target: um }).run();
  expect(ending).toEqual({ reason: 'fault', message: `at word 1: ${message}`, address: 1 });
  expect(placed(ending as { message: string }, program.debug)).toMatch(/^t.ums:2: /);
});

test.each([
  ['goto 999\nhalt', /^t.ums:3: at word \d+: goto word 999 of segment 0, which has/],
  ['goto r1\nhalt', /^t.ums:3: .*goto word 4294967295 of segment 0/],
  ['if (r1 != 0) goto 999\nhalt', /^t.ums:3: .*goto word 999 of segment 0/],
  ['r1 := 1', /^t.ums:3: .*run off its end with no halt/],
  ['.string "hi"\nhalt', /^t.ums:3: .*there is no operation 15/],
  ['.space 5', /^t.ums:3: .*run off its end/],
])('%j fails at its line', (ending, message) => {
  const program = programOf({ 't.ums': `.temps r6, r7; .zero r0\nr1 := -1\n${ending}` });
  expect(placed(new Guest(program, { target: um }).run() as { message: string }, program.debug)).toMatch(message);
});

test('a jump outside fails in the same place when it has been translated', () => {
  const source = '.temps r5, r6, r7; .zero r0; r1 := 30000\nL: r1 := r1 - 1\nif (r1 == 0) goto 999\ngoto L';
  const program = programOf({ 't.ums': source });
  const [slow, fast] = [NEVER, EAGER].map((tuning) => new Guest(program, { target: tuned(tuning) }).run());
  expect(fast).toEqual(slow);
  expect(placed(fast as { message: string }, program.debug)).toMatch(/^t.ums:3: .*goto word 999/);
});

test('running off the end, and out of memory', () => {
  expect(new Guest(programOf({ 't.ums': 'r1 := 1' }), { target: um }).finish().message).toMatch(
    /counter is outside segment 0/,
  );
  const hungry = programOf({ 't.ums': '.temps r6, r7\nmore: r1 := map segment (100 words)\ngoto more' });
  expect(new Guest(hungry, { target: um, memory: 4 }).finish().message).toMatch(/the limit is 4 MiB/);
});

test('input ends with all ones', () => {
  const source = '.temps r5, r6, r7\n.zero r0\nnext: r1 := input()\nif (r1 == -1) halt\noutput r1 + 1\ngoto next';
  expect(new Guest(programOf({ 't.ums': source }), { target: um }).finish('HAL').output).toBe('IBM');
});

// A loop, counted in r5, whose body works on r1 to r3, keeps a segment in r4, and writes instructions over itself.
const data = fc.integer({ min: 1, max: 3 });
const harmless = fc.oneof(
  fc
    .tuple(fc.constantFrom(Op.move, Op.add, Op.multiply, Op.nand), data, fc.nat(7), fc.nat(7))
    .map((fields) => encode(...fields)),
  fc.tuple(data, fc.nat(70)).map((fields) => encodeValue(...fields)),
);
const BODY = 10;
const [POOL, START] = [2, 10];
const piece = fc.oneof(
  { weight: 8, arbitrary: fc.array(harmless, { minLength: 4, maxLength: 4 }) },
  {
    weight: 3,
    arbitrary: fc
      .tuple(fc.nat(START - POOL - 1), fc.nat(4 * BODY - 1))
      .map(([from, to]) => [
        encodeValue(6, POOL + from),
        encode(Op.load, 7, 0, 6),
        encodeValue(6, START + 2 + to),
        encode(Op.store, 0, 6, 7),
      ]),
  },
  {
    weight: 2,
    arbitrary: fc
      .tuple(fc.nat(4 * BODY), data)
      .map(([to, index]) => [
        encodeValue(7, POOL),
        encode(Op.load, 7, 0, 7),
        encodeValue(index, START + 2 + to),
        encode(Op.store, 0, index, 7),
      ]),
  },
  {
    weight: 3,
    arbitrary: fc
      .tuple(fc.nat(3), data, data)
      .map(([at, from, to]) => [
        encodeValue(6, at),
        encode(Op.store, 4, 6, from),
        encode(Op.load, to, 4, 6),
        encode(Op.output, 0, 0, 6),
      ]),
  },
  {
    weight: 2,
    arbitrary: fc
      .integer({ min: 4, max: 1200 })
      .map((size) => [
        encode(Op.unmap, 0, 0, 4),
        encodeValue(6, size),
        encode(Op.map, 0, 4, 6),
        encode(Op.load, 1, 4, 0),
      ]),
  },
  {
    weight: 1,
    arbitrary: fc
      .tuple(fc.constantFrom(Op.divide, Op.load, Op.store), data, fc.nat(5), fc.nat(5))
      .map((fields) => [encode(...fields), 0, 0, 0]),
  },
);
const looping = fc
  .tuple(
    fc.array(harmless, { minLength: START - POOL, maxLength: START - POOL }),
    fc.array(piece, { minLength: BODY, maxLength: BODY }),
  )
  .map(([pool, body]) => {
    const end = START + 2 + 4 * BODY + 6;
    const words = [
      encodeValue(6, START),
      encode(Op.jump, 0, 0, 6),
      ...pool,
      encodeValue(5, 40),
      encode(Op.map, 0, 4, 5),
      ...body.flat(),
      encode(Op.nand, 6, 0, 0),
      encode(Op.add, 5, 5, 6),
      encodeValue(6, end),
      encodeValue(7, START + 2),
      encode(Op.move, 6, 7, 5),
      encode(Op.jump, 0, 0, 6),
      encode(Op.halt, 0, 0, 0),
    ];
    const bytes = new Uint8Array(4 * words.length);
    words.forEach((word, index) => new DataView(bytes.buffer).setInt32(4 * index, word));
    return { name: 't', bytes };
  });

test('translated code does what the interpreter does, even when it overwrites itself', () => {
  fc.assert(
    fc.property(looping, fc.integer({ min: 30, max: 400 }), (program, slice) => {
      const [interpreted, translated] = [NEVER, EAGER].map((tuning) => {
        const { machine, channels } = new Guest(program, { target: tuned(tuning), stream: 'raw', memory: 8 });
        const states = [];
        for (
          let position = slice;
          position < 3000 && (states.at(-1)?.stop.reason ?? 'budget') === 'budget';
          position += slice
        ) {
          const stop = machine.runTo(position, NO_PROBES);
          const [view] = machine.processors();
          states.push({
            stop,
            ...machine.statistics(),
            registers: view
              .registers()
              .map(({ value }) => value)
              .join(),
            code: Array.from(program.bytes, (_, at) => view.read(at)).join(),
          });
        }
        return { states, channels };
      });
      expect(translated).toEqual(interpreted);
    }),
    { numRuns: Number(process.env.FERRITE_RUNS ?? 200) },
  );
}, 600_000);

test('a breakpoint stops a loop that has been translated', () => {
  const program = programOf({
    't.ums': 'r2 := 1\nr3 := again\nagain: r1 := r1 + r2\nr4 := r1 * r1\ngoto *r3 in program m[r0]',
  });
  const { machine } = new Guest(program, { target: um });
  machine.runTo(3_000_002, NO_PROBES);
  expect(machine.runTo(Infinity, { breakpoints: new Set([3]), watched: [] })).toEqual({ reason: 'breakpoint' });
  expect(machine.processors()[0].registers()[1].value).toBe(1_000_001);
});
