// The floating-point numbers of Microware C, which are not IEEE's. The compiler folds and stores constants with this
// exact arithmetic, and the debugger reads variables with it.
//
//   byte      0           1 ... 6        7
//   double    smmmmmmm    mmmmmmmm ...   eeeeeeee       56 bits of mantissa
//   byte      0           1 ... 2        3
//   float     smmmmmmm    mmmmmmmm ...   eeeeeeee       24 bits of mantissa
//
// The value is 0.1mmm... (in binary) times 2 to the power of e - 128. The mantissa's top bit is always 1, so the sign s
// takes its place. An exponent byte of 0 means zero, and there are no infinities, NaNs or denormals. As doubles:
//
//    1.0   00 00 00 00 00 00 00 81
//   -3.0   C0 00 00 00 00 00 00 82
//    0.1   4C CC CC CC CC CC CD 7D

/** The number `mantissa` times 2 to the `exponent`. The mantissa is a signed integer of exactly 56 bits, or zero. */
export interface Real {
  mantissa: bigint;
  exponent: number;
}

export const DOUBLE_BITS = 56;
export const FLOAT_BITS = 24;
const BIAS = 128;
const MAX_EXPONENT_BYTE = 0xff;
const SIGN_BIT = 0x80;

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
const bitLength = (value: bigint): number => (value === 0n ? 0 : magnitude(value).toString(2).length);
/** Shifts left, or right if `by` is negative. */
const shifted = (value: bigint, by: number): bigint => value << BigInt(by);

/**
 * Rounds `numerator / denominator` times 2 to the `exponent`. A half rounds away from zero, as it does in the library.
 */
function nearest(numerator: bigint, denominator: bigint, exponent: number): Real {
  if (numerator === 0n) return { mantissa: 0n, exponent: 0 };
  // The division is scaled so that its quotient has at least two bits more than a mantissa.
  const scale = DOUBLE_BITS + 2 - bitLength(numerator) + bitLength(denominator);
  const dividend = shifted(magnitude(numerator), Math.max(scale, 0));
  const divisor = shifted(magnitude(denominator), Math.max(-scale, 0));
  const quotient = dividend / divisor;
  const extraBits = bitLength(quotient) - DOUBLE_BITS;
  const rounded = (shifted(quotient, 1 - extraBits) + 1n) >> 1n;
  // Rounding up a mantissa of all ones makes it one bit too long.
  const carry = bitLength(rounded) - DOUBLE_BITS;
  const mantissa = shifted(rounded, -carry);
  const isNegative = numerator < 0n ? denominator > 0n : denominator < 0n;
  return { mantissa: isNegative ? -mantissa : mantissa, exponent: exponent - scale + extraBits + carry };
}

export const realOf = (integer: number): Real => nearest(BigInt(integer), 1n, 0);

/** Returns the number nearest to `digits` times 10 to the `powerOfTen`. */
export function decimalReal(digits: bigint, powerOfTen: number): Real {
  const power = 10n ** BigInt(Math.abs(powerOfTen));
  return powerOfTen < 0 ? nearest(digits, power, 0) : nearest(digits * power, 1n, 0);
}

const exponentByte = ({ exponent }: Real): number => exponent + DOUBLE_BITS + BIAS;
export const isInRange = (real: Real): boolean =>
  real.mantissa === 0n || (exponentByte(real) > 0 && exponentByte(real) <= MAX_EXPONENT_BYTE);
export const negated = ({ mantissa, exponent }: Real): Real => ({ mantissa: -mantissa, exponent });
/** Converts to an integer as Microware's library does, towards minus infinity. */
export const floorOf = ({ mantissa, exponent }: Real): number => Number(shifted(mantissa, exponent));

/** A double becomes a float by losing its low bytes. */
export function truncated({ mantissa, exponent }: Real): Real {
  const unit = shifted(1n, DOUBLE_BITS - FLOAT_BITS);
  return { mantissa: (mantissa / unit) * unit, exponent };
}

/** Adds, subtracts, multiplies or divides. A division by zero gives undefined. */
export function realResult(operator: string, left: Real, right: Real): Real | undefined {
  if (operator === 'multiply') return nearest(left.mantissa * right.mantissa, 1n, left.exponent + right.exponent);
  if (operator === 'divide')
    return right.mantissa === 0n ? undefined : nearest(left.mantissa, right.mantissa, left.exponent - right.exponent);
  // At the smaller of the two exponents, both numbers are whole, and their sum is exact.
  const exponent = Math.min(left.exponent, right.exponent);
  const first = shifted(left.mantissa, left.exponent - exponent);
  const second = shifted(right.mantissa, right.exponent - exponent);
  return nearest(operator === 'add' ? first + second : first - second, 1n, exponent);
}

/** Encodes a number as a float or a double, for a `size` of 4 or 8. */
export function realBytes(real: Real, size: number): number[] {
  if (real.mantissa === 0n) return new Array<number>(size).fill(0);
  const bytes = Array.from({ length: size - 1 }, (_, index) =>
    Number(shifted(magnitude(real.mantissa), 8 * (index + 1) - DOUBLE_BITS) & 0xffn),
  );
  if (real.mantissa > 0n) bytes[0] &= ~SIGN_BIT;
  return [...bytes, exponentByte(real)];
}

/** Decodes a float or a double, as nearly as the host's own numbers allow. */
export function numberOfReal(bytes: readonly number[]): number {
  const exponent = bytes[bytes.length - 1];
  if (exponent === 0) return 0;
  const [first, ...rest] = bytes.slice(0, -1);
  const fraction = [first | SIGN_BIT, ...rest].reduceRight((lower, byte) => (byte + lower) / 256, 0);
  return (first & SIGN_BIT ? -fraction : fraction) * 2 ** (exponent - BIAS);
}
