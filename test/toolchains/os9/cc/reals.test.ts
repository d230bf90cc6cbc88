// The floating routines against exact fractions. Values cross to the guest as their bytes.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runC } from '@test/compiling';
import { diskWith } from '@test/disks';
import { hexOf, bytesOf, textOf } from '@test/files';

type Fraction = [numerator: bigint, denominator: bigint];

function fractionOf(bytes: Uint8Array): Fraction {
  const mantissa = BigInt(`0x${hexOf(bytes.subarray(0, 7))}`) | (1n << 55n);
  return [bytes[7] === 0 ? 0n : (bytes[0] & 0x80 ? -mantissa : mantissa) << BigInt(bytes[7]), 1n << 184n];
}

/** The nearest double, found by searching for its exponent. */
function nearest([top, bottom]: Fraction) {
  if (top === 0n) return '0'.repeat(16);
  const size = top < 0n ? -top : top;
  const unit = bottom < 0n ? -bottom : bottom;
  for (let exponent = 1n; ; exponent++) {
    const mantissa = ((size << 185n) / (unit << exponent) + 1n) >> 1n;
    const sign = top < 0n !== bottom < 0n ? 1n << 55n : 0n;
    if (mantissa < 1n << 56n)
      return (((mantissa - (1n << 55n) + sign) << 8n) + exponent).toString(16).padStart(16, '0');
  }
}

const byte = fc.oneof(fc.constantFrom(0, 0, 0xff, 0x80), fc.nat(255));
const double = fc
  .tuple(
    fc.array(byte, { minLength: 7, maxLength: 7 }),
    fc.nat(7),
    fc.oneof(fc.integer({ min: 127, max: 130 }), fc.integer({ min: 70, max: 185 })),
    fc.nat(20),
  )
  .map(([mantissa, length, exponent, chance]) =>
    Uint8Array.from(chance ? [...mantissa.fill(0, length || 7), exponent] : Array(8).fill(0)),
  );

/** Runs `body` on each pair a, b, and returns the `size` bytes of `r` from each. */
function results(pairs: Uint8Array[][], declaration: string, body: string, size: number) {
  const source = `double a, b; ${declaration}; main() { int in = open("in", 1); while (read(in, &a, 8) > 0 && read(in, &b, 8)) { ${body}; write(1, &r, ${size}); } }`;
  const { output, status } = runC(source, { stream: 'raw', disk: diskWith({ in: pairs.flat().map(textOf).join('') }) });
  expect(status).toBe(0);
  return pairs.map((_, index) => bytesOf(output.slice(index * size, (index + 1) * size)));
}

const PAIRS = fc.sample(fc.noBias(fc.tuple(double, double)), 1500);

test.each<[string, (left: Fraction, right: Fraction) => Fraction]>([
  ['+', ([left, unit], [right]) => [left + right, unit]],
  ['-', ([left, unit], [right]) => [left - right, unit]],
  ['*', ([left, unit], [right]) => [left * right, unit * unit]],
  ['/', ([left], [right]) => [left, right]],
])('a %s b is the nearest double', (sign, exact) => {
  const pairs = PAIRS.filter(([, right]) => sign !== '/' || right[7] !== 0);
  const labelled = (values: string[]) => values.map((value, index) => `${pairs[index].map(hexOf).join(sign)}=${value}`);
  const expected = pairs.map(([left, right]) => nearest(exact(fractionOf(left), fractionOf(right))));
  expect(labelled(results(pairs, 'double r', `r = a ${sign} b`, 8).map(hexOf))).toEqual(labelled(expected));
});

test('comparisons are exact', () => {
  const pairs = [
    ...PAIRS,
    ...PAIRS.map(([left]) => [left, left.map((part, index) => (index === 6 ? part & 0xfe : part))]),
  ];
  const expected = pairs.map((pair) => Math.sign(Number(fractionOf(pair[0])[0] - fractionOf(pair[1])[0])) & 0xff);
  expect(results(pairs, 'char r', 'r = (a > b) - (a < b)', 1).map(([sign]) => sign)).toEqual(expected);
});

test('a double rounds down to a long, and a long converts exactly', () => {
  const pairs = PAIRS.filter(([left]) => left[7] < 160);
  const floors = pairs.map(([left]) => fractionOf(left)[0] >> 184n);
  expect(results(pairs, 'long r', 'r = a', 4).map((bytes) => BigInt(Buffer.from(bytes).readInt32BE()))).toEqual(floors);
  expect(results(pairs, 'double r', 'r = (long)a', 8).map(hexOf)).toEqual(floors.map((floor) => nearest([floor, 1n])));
});

test('printf gives the exact digits', () => {
  const pairs = PAIRS.slice(0, 200).map((pair) =>
    pair.map((bytes) => bytes.map((part, index) => (index === 6 ? 0 : part))),
  );
  const printed = results(pairs, 'char r[80]', 'sprintf(r, "%.9f %.12e", a, a)', 80).map(
    (bytes) => textOf(bytes).split('\0')[0],
  );
  // With 48 bits, each is also one of JavaScript's own numbers, which prints exactly and rounds halves up.
  const numbers = pairs.map(([left]) => Number(fractionOf(left)[0]) / 2 ** 184);
  expect(printed).toEqual(
    numbers.map((number) => `${number.toFixed(9)} ${number.toExponential(12).replace(/e(.)(\d)$/, 'e$10$2')}`),
  );
});

test('constants have the bytes that the original gives them, and atof agrees', () => {
  const texts = ['1.0', '-1.0', '3.0', '0.1', '123.456e-7'];
  const { output } = runC(
    `double atof(), d[] = { ${texts.map((text) => `${text}, 0`).join()} }; float f = 0.1;
     main() { ${texts.map((text, index) => `d[${2 * index + 1}] = atof(" ${text}x");`).join('')} write(1, d, sizeof d); write(1, &f, 4); }`,
    { stream: 'raw' },
  );
  const doubles = [
    '0000000000000081',
    '8000000000000081',
    '4000000000000082',
    '4ccccccccccccd7d',
    nearest([123456n, 10n ** 10n]),
  ];
  expect(hexOf(bytesOf(output))).toBe(`${doubles.map((bytes) => bytes + bytes).join('')}4ccccc7d`);
});
