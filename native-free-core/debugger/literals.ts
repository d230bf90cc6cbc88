// The numbers and characters in the debugger's expressions. They are written as in Microware C, and `$1F` is also
// hexadecimal.
import { UserError } from '../common/user-error';
import type { Scope, Value } from './scope';
import type { DataModel, IntegerType } from './value-types';

/** In Microware C a new line is a carriage return, and `\l` is a line feed. */
const ESCAPES: Record<string, number | undefined> = { n: 13, r: 13, l: 10, t: 9, b: 8, f: 12 };
const INTEGER = /^(\$[\da-f]+|0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)(u?l?|lu)$/i;
const REAL = /^(\d+\.\d*|\.\d+|\d+(?=e))(e[+-]?\d+)?$/i;

/** Makes a number that is exact beside a register or a label, and has a type beside anything of C's. */
export function constant(model: DataModel, number: number, type = model.int): Value {
  return { number, inC: () => ({ number: model.wrapped(number, type), type }) };
}

/** Throws a UserError for a token that is no literal. */
export function literal(token: string): (scope: Scope) => Value {
  const quoted = /^'(.+)'$/.exec(token)?.[1];
  if (quoted !== undefined) return ({ model }) => constant(model, characterCode(quoted));
  if (REAL.test(token)) return ({ model }) => ({ number: Number(token), type: model.double });

  const [, digits = '', suffix = ''] = INTEGER.exec(token.toLowerCase()) ?? [];
  const number = digits === '' ? NaN : integerValue(digits);
  if (!Number.isFinite(number)) throw new UserError(`${token} is not expected here`);
  return ({ model }) => {
    const type = integerType(model, number, digits, suffix);
    if (number >= 2 ** (type.size * model.cellBits)) return { number };
    return suffix === '' ? constant(model, number, type) : { number: model.wrapped(number, type), type };
  };
}

/** As in the compiler, 8 and 9 are octal digits too, worth what they seem. */
function integerValue(digits: string): number {
  if (/^0\d/.test(digits)) return [...digits].reduce((sum, digit) => sum * 8 + Number(digit), 0);
  return Number(digits.replace('$', '0x'));
}

/** An octal or hexadecimal constant may fill all the bits of an int. In Microware C, `0xFFFF` is then -1. */
function integerType(model: DataModel, number: number, digits: string, suffix: string): IntegerType {
  const isUnsigned = suffix.includes('u');
  const intBits = model.int.size * model.cellBits;
  const mayUseSignBit = isUnsigned || /^[0$]/.test(digits);
  const name = suffix.includes('l') || number >= 2 ** (mayUseSignBit ? intBits : intBits - 1) ? 'long' : 'int';
  const isMicroware = model.hasBytes && !digits.startsWith('$');
  const fits = number < 2 ** (model.integer(name).size * model.cellBits - 1);
  return model.integer(name, !isUnsigned && (fits || isMicroware));
}

/** `quoted` is one character, or a backslash with a letter, with octal digits or with hexadecimal ones. */
function characterCode(quoted: string): number {
  if (quoted.length === 1) return quoted.charCodeAt(0);
  const escape = quoted.slice(1);
  if (/^[0-7]/.test(escape)) return parseInt(escape, 8);
  if (/^x./.test(escape)) return parseInt(escape.slice(1), 16);
  return ESCAPES[escape] ?? escape.charCodeAt(0);
}
