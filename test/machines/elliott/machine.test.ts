import fc from 'fast-check';
import { expect, test } from 'vitest';
import { divide, multiply, shift } from '@core/machines/elliott/arithmetic';
import { readTape, readTapeText } from '@core/formats/paper-tape/tapes';
import { elliottMachine } from '@core/machines/elliott/machine-type';
import { bytesOf } from '../../support/files';
import { mayRefuse } from '../../support/fuzzing';
import { deviceOf, Guest, programOf, tapeInReader, type GuestOptions } from '../../support/guest';

const number = fc.noBias(fc.integer({ min: -131072, max: 131071 }));
const word = (value: number | bigint) => Number(BigInt.asUintN(18, BigInt(value)));
const utf8 = (text: string) => new TextEncoder().encode(text);

function run(source: string, options: GuestOptions = {}, input = '') {
  const guest = new Guest(programOf({ 't.sir': utf8(source) }), { machineType: elliottMachine, ...options });
  const ending = guest.finish(input);
  const registers = Object.fromEntries(
    guest.machine
      .processors()[0]
      .registers()
      .map(({ name, value }) => [name, value]),
  );
  return { ...ending, ...registers, ...guest.machine.statistics() };
}

test('multiply, divide and shift agree with whole-number arithmetic', () => {
  fc.assert(
    fc.property(number, number, number, fc.integer({ min: -40, max: 40 }), (a, q, m, places) => {
      const after = (work: typeof shift, operand: number) => {
        const registers = { a: word(a), q: word(q) };
        work(registers, operand);
        return [registers.a, registers.q];
      };
      const product = BigInt(a) * BigInt(m);
      expect(after(multiply, word(m))).toEqual([word(product >> 17n), word(product << 1n) + Number(a < 0)]);
      const shifted = ((BigInt(a) << 18n) + BigInt(word(q))) << BigInt(places);
      expect(after(shift, places)).toEqual([word(shifted >> 18n), word(shifted)]);
      if (Math.abs(a) + 1 >= Math.abs(m)) return;
      const dividend = a * 2 ** 17 + (word(q) >> 1);
      const quotient = m > 0 ? Math.floor(dividend / m) : -Math.floor(dividend / -m) - 1;
      expect(after(divide, word(m))).toEqual([word(quotient | 1), word(quotient & ~1)]);
    }),
    { numRuns: 3000 },
  );
});

test.each([
  ['4 +5 2 +3', { a: word(-2), q: 3 }],
  ['0 -1 3 X 4 X', { a: 131071, b: word(-1) }],
  ['0 -3 /4 X+3', { a: 9 }],
  ['10 X 4 X 6 &16', { a: 10 }],
  ['0 +0 4 -7 14 8176 13 +2 14 8191', { a: word(-4) }],
  ['11 X 4 X', { a: 33 }],
  ['4 -1 9 ;+2 4 +0 7 ;+2 1 +4', { a: 3 }],
  ['4 +6 15 7174 15 7170 15 7175 15 7172', { a: 7, q: 14 }],
  ['4 ;+1 0 L4 5 6 0 +5 15 7168 L4 0 +8 4 1', { a: 5, b: 8 }],
  ['4 +1 5 8180 4 8180', { a: word(-3) }],
  ['4 ;+1 0 L4 5 6 15 7168 L4 4 +1 5 8180 4 8180', { a: 1 }],
])('%s', (source, registers) =>
  expect(run(`${source} 8 ;+0 X +9`)).toMatchObject({ reason: 'exit', status: 0, ...registers }),
);

test('a 903 spoils Q, and takes its own times', () => {
  const source = '0 +1 /4 40 1 +2 7 100 14 3 8 ;+0';
  expect(run(source, { settings: { model: '903' } })).toMatchObject({
    q: 800,
    microseconds: Math.round(28.5 + 30.5 + 24 + 21.5 + 31),
  });
  expect(run(source)).toMatchObject({ q: 8, microseconds: Math.round(3.6 + 3.6 + 2.4 + 1.2 + 5.6) });
});

test('text goes through the reader and the punch, and then the reader is empty', () => {
  const copy = 'COPY 4 +0 15 2048 15 6144 8 COPY';
  expect(run(copy, {}, 'Ab\n')).toMatchObject({
    output: 'Ab\n',
    message: 'at word 33: the reader is empty: the input has run out',
  });
  const reader = [{ name: 'in.txt', bytes: utf8('AC£\r\n') }];
  expect([
    ...bytesOf(run(copy, { stream: 'raw', inputs: reader.map(({ name, bytes }) => tapeInReader(name, bytes)) }).output),
  ]).toEqual([65, 195, 92, 141, 10, 20]);
});

test('the input is held to telecode, however its bytes arrive', () => {
  const copy = programOf({ 't.sir': 'COPY 4 +0 15 2048 15 6144 8 COPY' });
  const guest = new Guest(copy, { machineType: elliottMachine });
  const pauses = Array.from(utf8('\ufeff£↑\ncafé'), (byte) => guest.type(String.fromCharCode(byte)));
  expect([guest.channels.output, pauses.at(-1)]).toMatchObject([
    '\\^\ncaf',
    { reason: 'fault', message: 'at word 33: line 2 of the input: 900 telecode has no "é"' },
  ]);
  for (let byte = 0x80; byte <= 0xff; byte++) {
    const { output, message } = new Guest(copy, { machineType: elliottMachine }).finish(String.fromCharCode(byte));
    expect(output === '' ? message : output).toMatch(/telecode has no|^[\\'`]$/);
  }
});

test("outside the archive's files, only a known escape is one", () => {
  const text = '<!Hello, world!><!1976!><!!>';
  expect([readTapeText(utf8(`${text}<! Halt !>`), 'x.gpm'), readTapeText(utf8('a<! Legend !>'), 'x.900')]).toEqual([
    `${text}\x14`,
    'a',
  ]);
  expect(String.fromCharCode(...readTape(utf8(`${text}<! 016 !>`), 'x.ml1').map((row) => row & 0x7f))).toBe(
    `${text}\x10\x14`,
  );
});

test('absent store and an absent device are named', () => {
  expect(run('0 +8192 /4 0', { settings: { memory: 8 } }).message).toMatch(/^at word 33: word 8192 is in absent store/);
  expect(run('15 4864').message).toMatch(/15 4864 is for a device/);
});

test('an interrupt takes its level, and gives it back', () => {
  const guest = new Guest(programOf({ 't.sir': '4 ;+1 0 IDLE 5 6 15 7168 4 +65 15 6148 15 7168 IDLE 8 IDLE' }), {
    machineType: elliottMachine,
  });
  guest.run();
  guest.machine.input({ device: 'panel', kind: 'interrupt', level: 1 });
  guest.run();
  expect([guest.channels.output, deviceOf(guest.machine, 'panel').view().level]).toEqual(['A', 4]);
});

test("tapes come in the archive's forms", () => {
  expect([...readTape(utf8('\ufeff( a legend )\n 0 65\n255'), 'x.BIN')]).toEqual([0, 65, 255]);
  expect([...readTape(utf8('<! Legible Header OO !>1<! 7 !><! HALT !>\n'), 'x.900')]).toEqual([177, 7, 20, 141, 10]);
  expect(readTapeText(Uint8Array.of(0, 0, 65, 195, 255, 141, 10), 'x')).toBe('AC\n');
  expect(() => readTapeText(Uint8Array.of(0, 0, 65, 141, 10, 67), 'x')).toThrow('x:2: parity error: row 6');
  expect(() => readTape(utf8('1\n256'), 'x.bin')).toThrow('x.bin:2: "256" is no row');
});

test('no tape makes the machine fail in any way but its own', () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 300, size: 'max' }),
      fc.constantFrom('x.tape', 'x.bin', 'x'),
      (bytes, name) => {
        const pause = mayRefuse(() => new Guest({ name, bytes }, { machineType: elliottMachine }).machine.run(20_000));
        return pause?.reason !== 'fault' || /^at word \d+: /.test(pause.message);
      },
    ),
  );
});
