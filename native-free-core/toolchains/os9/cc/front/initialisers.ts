// Initialisers. However its braces nest, an initialiser is first read into a flat list of entries, each a value and the
// offset that it goes to. The entries then become bytes of data for a static variable, or assignments for an automatic
// one.
import * as ir from '../ir/build';
import { SIZE, type Address, type Datum, type Expression } from '../ir/ir';
import { realBytes } from '../../../../formats/os9/real';
import { copyBlock } from './access';
import { store } from './assignments';
import type { Context } from './context';
import { convertTo, rvalue } from './conversions';
import type { Expressions } from './expressions';

import type { Operand } from './tree';
import { CHAR, describeType, INT, isScalar, isVolatile, shapeOf, sizeOf, type Member, type Type } from './types';

/** A part of the variable that is being initialised, with its offset from the variable's start. */
type Part = Omit<Member, 'name' | 'at'>;
export type Entry = Part & { value: Operand };

/**
 * Returns an element of an array or a member of a structure, or undefined past the last. Of a union, only the first
 * counts.
 */
function elementOf({ type, offset }: Part, index: number): Part | undefined {
  if (type.kind === 'array') {
    if (index >= (type.length ?? Infinity)) return undefined;
    return { type: type.of, offset: offset + index * (sizeOf(type.of) ?? 0) };
  }
  if (type.kind !== 'structure' || (type.layout.union && index > 0)) return undefined;
  const member = type.layout.members?.at(index);
  return member && { ...member, offset: offset + member.offset };
}

export class InitialiserReader {
  readonly entries: Entry[] = [];
  /** An expression that was read to see whether it is a whole structure. It was not, and is for the first member. */
  private held: Operand | undefined;

  constructor(
    private readonly context: Context,
    private readonly expressions: Expressions,
  ) {}

  /** Reads the initialiser of a variable, and returns the variable's type with an array's length filled in. */
  read(type: Type): Type {
    const { context } = this;
    if (type.kind === 'array' && !context.sees('{') && context.peek().kind !== 'string')
      context.unexpected('{ expected');
    const length = this.initialiser({ type, offset: 0 });
    return type.kind === 'array' ? { ...type, length: type.length ?? length } : type;
  }

  /**
   * initialiser: "{" contents ","? "}" | contents
   *
   * Like the methods below, this returns how many elements it has read, which matters only for an array.
   */
  private initialiser(part: Part): number {
    const { context } = this;
    if (this.held || !context.accept('{')) return this.contents(part, false);
    const length = context.nested(() => this.contents(part, true));
    context.accept(',');
    if (!context.accept('}')) context.unexpected(context.previous.text === ',' ? 'too many elements' : '} expected');
    return length;
  }

  /** contents: string | assignment | elements */
  private contents(part: Part, isBraced: boolean): number {
    const { context } = this;
    const { type, offset } = part;
    const seesString = context.peek().kind === 'string';
    if (type.kind === 'array' && shapeOf(type.of) === 'byte' && !this.held && seesString)
      return this.text(offset, type.length);
    if (isBraced && context.sees('}')) return 0;
    if (isScalar(type) && context.sees('{') && !this.held) context.unexpected('too many brackets');

    const mayBeWholeStructure = type.kind === 'structure' && !isBraced && !seesString;
    if (isScalar(type) || mayBeWholeStructure) {
      const value = this.held ?? this.expressions.assignment();
      const fits = type.kind !== 'structure' || (value.type.kind === 'structure' && value.type.layout === type.layout);
      this.held = fits ? undefined : value;
      if (fits) {
        this.entries.push({ ...part, value });
        return 1;
      }
    }
    return this.elements(part);
  }

  /** elements: initialiser ("," initialiser)*, for at most as many as the array or the structure has room for */
  private elements(whole: Part): number {
    const { context } = this;
    let element = elementOf(whole, 0);
    if (!element) return context.reporter.fail(context.peek(), `cannot initialize ${describeType(whole.type)}`);
    let count = 0;
    // A comma just before the closing brace is left for whoever reads the brace.
    do {
      this.initialiser(element);
      count++;
      element = elementOf(whole, count);
    } while (element && context.peek(1).text !== '}' && context.accept(','));
    return count;
  }

  /** Reads a string into an array of `room` characters. Only the C of 1983 insists on room for the final zero. */
  private text(offset: number, room = Infinity): number {
    const { context } = this;
    const at = context.peek();
    const bytes = this.expressions.stringLiteral();
    const needed = context.strict ? bytes.length + 1 : bytes.length;
    if (needed > room) context.reporter.fail(at, `too long: the array holds ${room} characters`);
    for (const [index, byte] of bytes.entries())
      this.entries.push({ type: CHAR, offset: offset + index, value: rvalue(INT, ir.constant(byte), at) });
    return bytes.length + 1;
  }
}

const convertedValue = (context: Context, { type, field, value }: Entry): Expression =>
  convertTo(context, value, field ? INT : type);

/** Writes an entry's value into the variable's `image` if it is a number, and says whether it was. */
function writeNumber(image: number[], { type, offset, field }: Entry, value: Expression): boolean {
  const size = SIZE[value.shape];
  if (value.kind === 'real') {
    image.splice(offset, size, ...realBytes(value.value, size));
    return true;
  }
  if (value.kind !== 'constant' || type.kind === 'structure') return false;
  // The high byte comes first. Bit fields share their word, so the bits are merged in.
  const bits = field ? (value.value & (2 ** field.width - 1)) << field.shift : value.value;
  for (let index = 0; index < size; index++) image[offset + index] |= (bits >> (8 * (size - 1 - index))) & 0xff;
  return true;
}

/** Makes the data of a static variable, whose entries must be numbers, or addresses that the linker can fill in. */
export function staticData(context: Context, entries: readonly Entry[], size: number): Datum[] {
  const image = new Array<number>(size).fill(0);
  const pointers = new Map<number, Address>();
  for (const entry of entries) {
    const value = convertedValue(context, entry);
    if (writeNumber(image, entry, value)) continue;
    if (value.kind === 'address' && value.storage.space !== 'frame' && isScalar(entry.type))
      pointers.set(entry.offset, value);
    else context.reporter.error(entry.value.at, 'constant expression required');
  }
  // A pointer takes the place of two bytes.
  return Array.from(image).flatMap((byte, offset) => (pointers.has(offset - 1) ? [] : [pointers.get(offset) ?? byte]));
}

/**
 * Makes the assignments for an automatic variable. An aggregate is copied from a constant image, and then completed.
 */
export function automaticStores(context: Context, entries: readonly Entry[], target: Operand): Expression[] {
  const stored = ({ type, offset, field, value }: Entry): Expression =>
    store(context, { ...target, type, field, node: ir.displaced(target.node, offset) }, value).node;
  const size = sizeOf(target.type) ?? 0;
  const isOneValue = entries.length === 1 && sizeOf(entries[0].type) === size && !entries[0].field;
  if (isOneValue) return [stored(entries[0])];

  context.noteExtension(target.at, 'initialised automatic arrays or structures');
  const image = new Array<number>(size).fill(0);
  const computed: Entry[] = [];
  for (const entry of entries) {
    const isInImage = writeNumber(image, entry, convertedValue(context, entry));
    if (!isInImage) computed.push(entry);
  }
  const copy = copyBlock(target.node, context.literal(image, true), size, isVolatile(target.type));
  return [copy, ...computed.map(stored)];
}
