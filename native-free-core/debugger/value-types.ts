// The types of the debugger's values: those that a compiler has described, and those that are made here for a cast or
// for a label in assembly.
//
// Sizes count in cells. On a machine of bytes they are Microware C's. Where a cell is a whole word, every scalar is
// one.
//
//   char 1      short, int, unsigned and pointers 2      long and float 4      double 8
import type { DataLabel, DebugType, TextForm } from '../common/debug-info';
import { UserError } from '../common/user-error';

/** A type that is made here belongs to no table, and so holds the type that it refers to, in place of an index. */
export type ValueType =
  | DebugType
  | { kind: 'pointer'; name: string; size: number; to: ValueType }
  | { kind: 'array'; name: string; size: number; of: ValueType; length: number; text?: TextForm };

export type IntegerType = DebugType & { kind: 'integer' };

export const BYTE_BITS = 8;
const BYTE_SIZES = { char: 1, int: 2, long: 4, float: 4, double: 8 };
/** In a type as C spells it, a further declarator goes before the first of these, or else at the end. */
const DECLARATOR_PLACE = /\(\)|[)[]|$/;

/** Returns the type for memory that has no declaration. */
export const untypedCells = (size: number): IntegerType => ({ kind: 'integer', signed: false, size, name: '' });

/** C's types on a machine with so many bits in a cell. */
export class DataModel {
  readonly int: IntegerType;
  readonly double: DebugType;

  constructor(readonly cellBits: number) {
    this.int = this.integer('int');
    this.double = this.real('double');
  }

  get hasBytes(): boolean {
    return this.cellBits === BYTE_BITS;
  }

  /** A word is two cells on a machine of bytes, and one cell on any other. */
  untyped(width: 'byte' | 'word'): IntegerType {
    return untypedCells(width === 'word' ? this.int.size : 1);
  }

  integer(name: 'char' | 'int' | 'long', signed = true): IntegerType {
    return { kind: 'integer', signed, size: this.sizeOf(name), name: signed ? name : `unsigned ${name}` };
  }

  real(name: 'float' | 'double'): DebugType {
    return { kind: 'real', size: this.sizeOf(name), name };
  }

  pointerTo(to: ValueType): ValueType {
    return { kind: 'pointer', to, size: this.int.size, name: this.spell(to, '*') };
  }

  arrayOf(of: ValueType, length: number, text?: TextForm): ValueType {
    if (of.size === 0) throw new UserError(`the size of ${of.name} is not known`);
    if (!Number.isSafeInteger(length * of.size) || length < 0)
      throw new UserError(`an array cannot have ${length} elements`);
    return { kind: 'array', of, length, text, size: length * of.size, name: this.spell(of, `[${length}]`) };
  }

  functionReturning(result: ValueType): ValueType {
    return { kind: 'opaque', size: 0, name: this.spell(result, '()') };
  }

  /** Returns the type of what lies at a label. */
  typeOf({ itemSize, length, text }: Omit<DataLabel, 'name' | 'address'>): ValueType {
    if (!text && length === 1) return untypedCells(itemSize);
    const isCharacter = text !== undefined && !text.alphabet;
    return this.arrayOf(isCharacter ? this.integer('char', !this.hasBytes) : untypedCells(itemSize), length, text);
  }

  /** Gives the value that a whole number has once it is stored as this type. */
  wrapped(number: number | bigint, type: ValueType): number {
    const isSigned = type.kind === 'integer' && type.signed;
    const bits = type.size * this.cellBits;
    return Number(isSigned ? BigInt.asIntN(bits, BigInt(number)) : BigInt.asUintN(bits, BigInt(number)));
  }

  /** Returns what a value becomes in arithmetic: a char an int, and an address an unsigned int. */
  promoted(type: ValueType | undefined): IntegerType {
    if (type?.kind !== 'integer') return this.integer('int', false);
    return type.size < this.int.size ? this.int : type;
  }

  /** Returns the type that C's usual conversions give two promoted operands. */
  common(left: IntegerType, right: IntegerType): IntegerType {
    const size = Math.max(left.size, right.size);
    const isSigned = [left, right].every((type) => type.signed || type.size < size);
    return this.integer(size > this.int.size ? 'long' : 'int', isSigned);
  }

  private sizeOf(name: keyof typeof BYTE_SIZES): number {
    return this.hasBytes ? BYTE_SIZES[name] : 1;
  }

  /** Spells the type that a declarator makes of another, as in `char *` and `int (*)[3]`. */
  private spell({ name, size }: ValueType, declarator: string): string {
    const untypedName = size > this.int.size ? 'unsigned long' : 'word';
    const whole = name || (size < this.int.size ? 'byte' : untypedName);
    const place = whole.search(DECLARATOR_PLACE);
    const before = whole.slice(0, place);
    const after = whole.slice(place);
    const added = declarator === '*' && /^[[(]/.test(after) ? '(*)' : declarator;
    return `${before}${/[\w}]$/.test(before) ? ' ' : ''}${added}${after}`;
  }
}
