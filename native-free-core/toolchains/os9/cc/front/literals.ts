// Works out the values of string, character, integer and floating literals, for the parser and for `#if`.
import { characterByte } from '../../../../common/text';
import { decimalReal, isInRange, realOf, type Real } from '../../../../formats/os9/real';
import type { Reporter, Token } from '../preprocess/token';

/** On OS-9 a line ends with CR, so that is \n, and \l is LF. */
const ESCAPES: Record<string, number | undefined> = { n: 13, r: 13, l: 10, t: 9, b: 8, f: 12 };
/** A power of ten is cut down to this, which is far out of range already, so that 1e999999999 takes no time. */
const MAX_POWER = 5000;
/** This matches one byte of a string: \101, \x41, Microware's decimal \d065, another escape, or a plain character. */
const STRING_PIECE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|d(\d{1,3})|(.))|(.)/gsu;

/**
 * Returns the bytes between the quotes of a string or a character constant. An unknown escape stands for its letter.
 */
export function stringBytes(token: Token, reporter: Reporter): number[] {
  const bytes: number[] = [];
  for (const [, octal, hexadecimal, decimal, escaped, plain] of token.text.slice(1, -1).matchAll(STRING_PIECE)) {
    const character = escaped ?? plain;
    if (octal) {
      bytes.push(parseInt(octal, 8) & 0xff);
    } else if (hexadecimal) {
      bytes.push(parseInt(hexadecimal, 16));
    } else if (decimal) {
      bytes.push(Number(decimal) & 0xff);
    } else {
      const byte = ESCAPES[escaped] ?? characterByte(character);
      if (byte === undefined) reporter.error(token, `bad character: "${character}" does not fit in a byte`);
      bytes.push(byte ?? 0);
    }
  }
  return bytes;
}

/**
 * Returns the value of a character constant. Unless `strict`, it may hold two characters, the first in the high byte.
 */
export function characterValue(token: Token, reporter: Reporter, strict: boolean): number {
  const bytes = stringBytes(token, reporter);
  if (bytes.length === 0 || bytes.length > (strict ? 1 : 2))
    reporter.error(token, 'unterminated character constant: it holds one character');
  return bytes.reduce((value, byte) => (value << 8) | byte, 0);
}

export const isRealLiteral = ({ text }: Token): boolean => !/^0x/i.test(text) && /[.e]/i.test(text);

export function integerValue(token: Token, reporter: Reporter): { value: number; long: boolean; unsigned: boolean } {
  const [, digits, suffix] =
    /^(0x[\da-f]+|\d+)(u?l?|lu)$/i.exec(token.text) ?? reporter.fail(token, `syntax error: ${token.text} is no number`);
  // In this dialect 8 and 9 are octal digits, worth what they seem.
  const value = /^0\d/.test(digits) ? [...digits].reduce((sum, digit) => sum * 8 + Number(digit), 0) : Number(digits);
  if (value > 0xffffffff) reporter.fail(token, `constant overflow: ${token.text} does not fit in a long`);
  const unsigned = /u/i.test(suffix);
  // An octal or hexadecimal constant may fill all sixteen bits of an int, but a decimal one leaves the sign bit free.
  const maxWord = unsigned || digits.startsWith('0') ? 0xffff : 0x7fff;
  return { value, unsigned, long: /l/i.test(suffix) || value > maxWord };
}

export function realValue(token: Token, reporter: Reporter): Real {
  const [, whole, fraction = '', power = '0'] =
    /^(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?[fl]?$/i.exec(token.text) ??
    reporter.fail(token, `syntax error: ${token.text} is no number`);
  const exponent = Math.max(-MAX_POWER, Math.min(MAX_POWER, Number(power)));
  const value = decimalReal(BigInt(whole + fraction), exponent - fraction.length);
  if (isInRange(value)) return value;
  if (value.exponent > 0) reporter.fail(token, `constant overflow: the largest double is about 1.7e38`);
  reporter.warn(token, `${token.text} is too small for a double, and becomes 0`);
  return realOf(0);
}
