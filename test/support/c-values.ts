// A model of C's integer types and operators, worked out in BigInt from the rules of the language and sharing nothing
// with the compiler. Each expression has both its text and a way to evaluate it, so that random-c.ts can write a
// program and know what it must print.

export interface Type {
  name: string;
  bits: number;
  signed: boolean;
}
/** The contents of every variable, array element and member, by a key such as `a2[5]`. What is missing is zero. */
export type State = Map<string, bigint>;
/** An expression. `get` evaluates it, with any side effects on the state. */
export interface Value {
  text: string;
  type: Type;
  get(state: State): bigint;
}
/** An lvalue. Finding its `key` may have side effects, so that is done once for each use. */
export interface Target {
  text: string;
  type: Type;
  key(state: State): string;
}

const typeOf = (name: string, bits: number) => ({ name, bits, signed: !name.startsWith('unsigned') });
export const INT = typeOf('int', 16);
export const UNSIGNED = typeOf('unsigned', 16);
export const LONG = typeOf('long', 32);
export const UNSIGNED_LONG = typeOf('unsigned long', 32);
/** An entry that is repeated, here and in the lists of operators, is picked more often. */
export const SHORT_TYPES = [typeOf('char', 8), typeOf('unsigned char', 8), INT, INT, INT, UNSIGNED];
export const TYPES = [...SHORT_TYPES, LONG, UNSIGNED_LONG];
/** The types of some bit fields. */
export const FIELDS = [typeOf('unsigned', 3), typeOf('int', 5), typeOf('unsigned', 9)];

export const wrap = ({ bits, signed }: Type, value: bigint) =>
  signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
export const promoted = (type: Type) => (type.bits < 16 ? INT : type);
/** Returns the name of the global array whose elements have this type. */
export const arrayOf = (type: Type) => `a${TYPES.indexOf(type)}`;

/** C's usual arithmetic conversions: the wider type wins, and between equals the unsigned one. */
export function common(left: Type, right: Type) {
  const first = promoted(left);
  const second = promoted(right);
  if (first.bits !== second.bits) return first.bits > second.bits ? first : second;
  return first.signed ? second : first;
}

const OPERATIONS: Record<string, (left: bigint, right: bigint) => bigint | boolean> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '<<': (left, right) => left << right,
  '>>': (left, right) => left >> right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
};
export const ARITHMETIC = ['+', '+', '-', '-', '*', '/', '%', '&', '|', '^', '<<', '>>'];
export const RELATIONS = ['<', '<=', '>', '>=', '==', '!='];

export function binary(operator: string, left: Value, right: Value): Value {
  const isShift = operator === '<<' || operator === '>>';
  const inner = isShift ? promoted(left.type) : common(left.type, right.type);
  const type = RELATIONS.includes(operator) ? INT : inner;
  const get = (state: State) =>
    wrap(type, BigInt(OPERATIONS[operator](wrap(inner, left.get(state)), wrap(inner, right.get(state)))));
  return { text: `(${left.text} ${operator} ${right.text})`, type, get };
}

/** Makes a constant. A negative one is written as `(-4 - 1)`, since the lowest int has no positive counterpart. */
export function literal(number: number | bigint, type = INT): Value {
  const value = wrap(type, BigInt(number));
  const suffix = (type.signed ? '' : 'U') + (type.bits === 32 ? 'L' : '');
  return { text: value < 0n ? `(${value + 1n}${suffix} - 1)` : `${value}${suffix}`, type, get: () => value };
}

export const variable = (name: string, type: Type, key = name): Target => ({ text: name, type, key: () => key });
export const read = ({ text, type, key }: Target): Value => ({
  text,
  type,
  get: (state) => state.get(key(state)) ?? 0n,
});
/** Stores a value as its type would hold it, and returns what was stored. */
export function write(state: State, key: string, type: Type, value: bigint) {
  const stored = wrap(type, value);
  state.set(key, stored);
  return stored;
}
