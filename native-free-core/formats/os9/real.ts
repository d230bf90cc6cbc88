// Microware's floating point, exactly: a sign, a 56-bit mantissa from one half up to one, and an exponent byte.

/** `mantissa` times two to the `exponent`. */
export interface Real {
  mantissa: bigint;
  exponent: number;
}

export const DOUBLE_BITS = 56;
export const FLOAT_BITS = 24;
const BIAS = 128;

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
const bitLength = (value: bigint): number => (value === 0n ? 0 : magnitude(value).toString(2).length);
const shifted = (value: bigint, by: number): bigint => value << BigInt(by);

/** The nearest to a quotient times two to the `exponent`. A half rounds away from zero, as the library does. */
function nearest(numerator: bigint, denominator: bigint, exponent: number): Real {
  if (numerator === 0n) return { mantissa: 0n, exponent: 0 };
  const scale = DOUBLE_BITS + 2 - bitLength(numerator) + bitLength(denominator);
  const quotient =
    shifted(magnitude(numerator), Math.max(scale, 0)) / shifted(magnitude(denominator), Math.max(-scale, 0));
  const extra = bitLength(quotient) - DOUBLE_BITS;
  const rounded = (shifted(quotient, 1 - extra) + 1n) >> 1n;
  const carry = bitLength(rounded) - DOUBLE_BITS;
  const mantissa = shifted(rounded, -carry);
  return {
    mantissa: numerator < 0n === denominator < 0n ? mantissa : -mantissa,
    exponent: exponent - scale + extra + carry,
  };
}

export const realOf = (integer: number): Real => nearest(BigInt(integer), 1n, 0);

export function decimalReal(digits: bigint, powerOfTen: number): Real {
  const power = 10n ** BigInt(Math.abs(powerOfTen));
  return powerOfTen < 0 ? nearest(digits, power, 0) : nearest(digits * power, 1n, 0);
}

const exponentByte = ({ exponent }: Real): number => exponent + DOUBLE_BITS + BIAS;
export const isInRange = (real: Real): boolean =>
  real.mantissa === 0n || (exponentByte(real) > 0 && exponentByte(real) < 256);
export const negated = ({ mantissa, exponent }: Real): Real => ({ mantissa: -mantissa, exponent });
export const floorOf = ({ mantissa, exponent }: Real): number => Number(shifted(mantissa, exponent));

/** A double becomes a float by losing its low bytes. */
export function truncated({ mantissa, exponent }: Real): Real {
  const unit = shifted(1n, DOUBLE_BITS - FLOAT_BITS);
  return { mantissa: (mantissa / unit) * unit, exponent };
}

/** Undefined for a division by zero. */
export function realResult(operator: string, left: Real, right: Real): Real | undefined {
  if (operator === 'multiply') return nearest(left.mantissa * right.mantissa, 1n, left.exponent + right.exponent);
  if (operator === 'divide')
    return right.mantissa === 0n ? undefined : nearest(left.mantissa, right.mantissa, left.exponent - right.exponent);
  const least = Math.min(left.exponent, right.exponent);
  const [first, second] = [left, right].map(({ mantissa, exponent }) => shifted(mantissa, exponent - least));
  return nearest(operator === 'add' ? first + second : first - second, 1n, least);
}

export function realBytes(real: Real, size: number): number[] {
  if (real.mantissa === 0n) return new Array<number>(size).fill(0);
  const bytes = Array.from({ length: size - 1 }, (_, index) =>
    Number(shifted(magnitude(real.mantissa), 8 * (index + 1) - DOUBLE_BITS) & 0xffn),
  );
  if (real.mantissa > 0n) bytes[0] &= 0x7f;
  return [...bytes, exponentByte(real)];
}

/** As near as the host's own numbers come. */
export function numberOfReal(bytes: readonly number[]): number {
  const [first, ...rest] = bytes.slice(0, -1);
  const exponent = bytes[bytes.length - 1];
  const fraction = [first | 0x80, ...rest].reduceRight((lower, byte) => (byte + lower) / 256, 0);
  return exponent === 0 ? 0 : (first & 0x80 ? -fraction : fraction) * 2 ** (exponent - BIAS);
}
