import type { Shape } from '../ir/ir';

export interface BitField {
  /** Bits below it in its word. */
  shift: number;
  width: number;
}

export interface Member {
  name: string;
  type: Type;
  offset: number;
  field?: BitField;
}

/** Shared by every mention of one structure or union, so that completing it completes them all. */
export interface Layout {
  union: boolean;
  tag?: string;
  members?: Member[];
  hasVolatileMember?: boolean;
  size: number;
}

export type FunctionType = { kind: 'function'; returns: Type; prototype?: { parameters: Type[]; variadic: boolean } };

export type Type = { constant?: boolean; volatile?: boolean } & (
  | { kind: 'void' }
  | { kind: 'integer'; size: 1 | 2 | 4; signed: boolean }
  | { kind: 'real'; size: 4 | 8 }
  | { kind: 'pointer'; to: Type }
  | { kind: 'array'; of: Type; length?: number }
  | { kind: 'structure'; layout: Layout }
  | FunctionType
);

export const integer = (size: 1 | 2 | 4, signed = true): Type => ({ kind: 'integer', size, signed });
export const pointerTo = (to: Type): Type => ({ kind: 'pointer', to });
export const VOID: Type = { kind: 'void' };
export const [CHAR, INT, LONG] = [integer(1), integer(2), integer(4)];
export const FLOAT: Type = { kind: 'real', size: 4 };
export const DOUBLE: Type = { kind: 'real', size: 8 };

export const isArithmetic = ({ kind }: Type): boolean => kind === 'integer' || kind === 'real';
export const isScalar = (type: Type): boolean => isArithmetic(type) || type.kind === 'pointer';
export const isSigned = (type: Type): boolean => (type.kind === 'integer' ? type.signed : type.kind === 'real');

/** The qualifier of an array belongs to its elements. */
export function asVolatile(type: Type): Type {
  return type.kind === 'array' ? { ...type, of: asVolatile(type.of) } : { ...type, volatile: true };
}

/** Whether an object of the type, or any part of one, is volatile. */
export function isVolatile(type: Type): boolean {
  if (type.kind === 'array') return isVolatile(type.of);
  return type.volatile === true || (type.kind === 'structure' && type.layout.hasVolatileMember === true);
}

/** Where two types are given for one thing, whatever is volatile in `other` is volatile in the result too. */
export function withVolatileOf(type: Type, other: Type): Type {
  const own = other.volatile ? asVolatile(type) : type;
  if (own.kind === 'pointer' && other.kind === 'pointer') return { ...own, to: withVolatileOf(own.to, other.to) };
  if (own.kind === 'array' && other.kind === 'array') return { ...own, of: withVolatileOf(own.of, other.of) };
  return own;
}

/** Undefined while it is incomplete. */
export function sizeOf(type: Type): number | undefined {
  switch (type.kind) {
    case 'integer':
    case 'real':
      return type.size;
    case 'pointer':
      return 2;
    case 'array': {
      const element = sizeOf(type.of);
      return type.length === undefined || element === undefined ? undefined : type.length * element;
    }
    case 'structure':
      return type.layout.members && type.layout.size;
    default:
      return undefined;
  }
}

export function shapeOf(type: Type): Shape {
  if (type.kind === 'real') return type.size === 4 ? 'float' : 'double';
  return type.kind !== 'integer' || type.size === 2 ? 'word' : type.size === 1 ? 'byte' : 'long';
}

/** What a value of the type becomes in arithmetic, and as an argument. */
export function promoted(type: Type): Type {
  return type.kind === 'real' ? DOUBLE : shapeOf(type) === 'byte' ? INT : type;
}

/** Pointers mix with integers as unsigned ones. */
export function commonType(left: Type, right: Type): Type {
  if (left.kind === 'real' || right.kind === 'real') return DOUBLE;
  const size = shapeOf(left) === 'long' || shapeOf(right) === 'long' ? 4 : 2;
  return integer(size, ![left, right].some((type) => sizeOf(type) === size && !isSigned(type)));
}

/** Whether two declarations of one name can both be right. Prototypes need agree only in what is passed. */
export function agree(left: Type, right: Type): boolean {
  if (left.kind === 'pointer' && right.kind === 'pointer') return true;
  if (left.kind === 'array' && right.kind === 'array')
    return (
      agree(left.of, right.of) &&
      (left.length === undefined || right.length === undefined || left.length === right.length)
    );
  if (left.kind === 'structure' && right.kind === 'structure') return left.layout === right.layout;
  if (left.kind === 'function' && right.kind === 'function') {
    const [first, second] = [left, right].map(({ prototype }) =>
      prototype?.parameters.map((type) => sizeOf(promoted(type))).join(),
    );
    return agree(left.returns, right.returns) && (first === undefined || second === undefined || first === second);
  }
  return left.kind === right.kind && sizeOf(left) === sizeOf(right);
}

/** As a cast would write it. */
export function describeType(type: Type, inner = ''): string {
  const grouped = inner.startsWith('*') ? `(${inner})` : inner;
  switch (type.kind) {
    case 'pointer':
      return describeType(type.to, `*${inner}`);
    case 'array':
      return describeType(type.of, `${grouped}[${type.length ?? ''}]`);
    case 'function':
      return describeType(type.returns, `${grouped}()`);
    case 'structure':
      return `${type.layout.union ? 'union' : 'struct'} ${type.layout.tag ?? '{...}'} ${inner}`.trim();
    case 'integer':
      return `${type.signed ? '' : 'unsigned '}${{ 1: 'char', 2: 'int', 4: 'long' }[type.size]} ${inner}`.trim();
    default:
      return `${type.kind === 'void' ? 'void' : shapeOf(type)} ${inner}`.trim();
  }
}
