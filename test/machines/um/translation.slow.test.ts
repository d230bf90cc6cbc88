import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NO_PROBES } from '@core/common/processor';
import { encode, encodeValue, Op } from '@core/chips/um/instructions';
import { Guest } from '@test/guest';
import { INTERPRETING, TRANSLATING } from '@test/um-tuning';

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
      const [interpreted, translated] = [INTERPRETING, TRANSLATING].map((machineType) => {
        const { machine, channels } = new Guest(program, { machineType, stream: 'raw', settings: { memory: 8 } });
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
