// C's types, as the parser sees them. The sizes are those of Microware's compiler, and nothing is ever padded:
//
//   char 1      short, int, unsigned and pointers 2      long and float 4      double 8
import type { Shape } from '../ir/ir';
import type { Token } from '../preprocess/token';

export const WORD_BITS = 16;
/** No object can be larger than the address space. */
export const MAX_OBJECT_SIZE = 0xffff;

export interface BitField {
  /** How many bits of its word lie below the field. */
  shift: number;
  width: number;
}

export interface Member {
  name: string;
  /** The name in the member's declaration. */
  at: Token;
  type: Type;
  offset: number;
  field?: BitField;
}

/** Every mention of one structure or union shares its layout, so that completing the type completes them all. */
export interface Layout {
  union: boolean;
  tag?: string;
  /** The members are undefined until the definition has been read. */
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
export const CHAR = integer(1);
export const INT = integer(2);
export const LONG = integer(4);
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

/** Returns `type`, made volatile wherever `other` is. This is for when two types are given for one thing. */
export function withVolatileOf(type: Type, other: Type): Type {
  const own = other.volatile ? asVolatile(type) : type;
  if (own.kind === 'pointer' && other.kind === 'pointer') return { ...own, to: withVolatileOf(own.to, other.to) };
  if (own.kind === 'array' && other.kind === 'array') return { ...own, of: withVolatileOf(own.of, other.of) };
  return own;
}

/** Returns a type's size in bytes, or undefined for an incomplete type, a function or void. */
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

/** Returns the IR's shape for a value of the type. An array, a structure or a function is handled by its address. */
export function shapeOf(type: Type): Shape {
  if (type.kind === 'real') return type.size === 4 ? 'float' : 'double';
  if (type.kind !== 'integer' || type.size === 2) return 'word';
  return type.size === 1 ? 'byte' : 'long';
}

/** Returns what a value of the type becomes in arithmetic, and as an argument: a char an int, and a float a double. */
export function promoted(type: Type): Type {
  if (type.kind === 'real') return DOUBLE;
  return shapeOf(type) === 'byte' ? INT : type;
}

/** Returns the type that C's usual arithmetic conversions give two operands. A pointer counts as unsigned. */
export function commonType(left: Type, right: Type): Type {
  if (left.kind === 'real' || right.kind === 'real') return DOUBLE;
  const size = shapeOf(left) === 'long' || shapeOf(right) === 'long' ? 4 : 2;
  const isUnsigned = [left, right].some((type) => sizeOf(type) === size && !isSigned(type));
  return integer(size, !isUnsigned);
}

/** Lists the sizes of a function's parameters as they are passed, or returns undefined if it has no prototype. */
function parameterSizes({ prototype }: FunctionType): string | undefined {
  return prototype?.parameters.map((type) => sizeOf(promoted(type))).join();
}

/**
 * Whether two declarations of one name can both be right. Old programs are loose with types, so all pointers agree, and
 * prototypes need agree only in the sizes of what is passed.
 */
export function agree(left: Type, right: Type): boolean {
  if (left.kind === 'pointer' && right.kind === 'pointer') return true;
  if (left.kind === 'array' && right.kind === 'array')
    return (
      agree(left.of, right.of) &&
      (left.length === undefined || right.length === undefined || left.length === right.length)
    );
  if (left.kind === 'structure' && right.kind === 'structure') return left.layout === right.layout;
  if (left.kind === 'function' && right.kind === 'function') {
    const first = parameterSizes(left);
    const second = parameterSizes(right);
    return agree(left.returns, right.returns) && (first === undefined || second === undefined || first === second);
  }
  return left.kind === right.kind && sizeOf(left) === sizeOf(right);
}

/** Spells a type as a cast would, for messages. `inner` is the part of the declarator that is built so far. */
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
