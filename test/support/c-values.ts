// C's integer types and operators, worked out in BigInt from the rules of the language.

export interface Type {
  name: string;
  bits: number;
  signed: boolean;
}
export type State = Map<string, bigint>;
export interface Value {
  text: string;
  type: Type;
  get(state: State): bigint;
}
/** `key` may have effects, so it is asked once for each use. */
export interface Target {
  text: string;
  type: Type;
  key(state: State): string;
}

const typeOf = (name: string, bits: number) => ({ name, bits, signed: !name.startsWith('unsigned') });
export const [INT, UNSIGNED, LONG, UNSIGNED_LONG] = [
  typeOf('int', 16),
  typeOf('unsigned', 16),
  typeOf('long', 32),
  typeOf('unsigned long', 32),
];
export const SHORT_TYPES = [typeOf('char', 8), typeOf('unsigned char', 8), INT, INT, INT, UNSIGNED];
export const TYPES = [...SHORT_TYPES, LONG, UNSIGNED_LONG];
export const FIELDS = [typeOf('unsigned', 3), typeOf('int', 5), typeOf('unsigned', 9)];

export const wrap = ({ bits, signed }: Type, value: bigint) =>
  signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
export const promoted = (type: Type) => (type.bits < 16 ? INT : type);
export const arrayOf = (type: Type) => `a${TYPES.indexOf(type)}`;

export function common(left: Type, right: Type) {
  const [first, second] = [promoted(left), promoted(right)];
  return first.bits !== second.bits ? (first.bits > second.bits ? first : second) : first.signed ? second : first;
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
export const write = (state: State, key: string, type: Type, value: bigint) =>
  state.set(key, wrap(type, value)).get(key)!;
