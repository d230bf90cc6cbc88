// Reads an initialiser into a flat list of scalars, and turns that into data or into assignments.
import * as ir from '../ir/build';
import { SIZE, type Address, type Datum, type Expression } from '../ir/ir';
import { realBytes } from '../../../../formats/os9/real';
import { copyBlock } from './access';
import type { Context } from './context';
import type { Expressions } from './expressions';
import { convertTo, rvalue, store } from './operators';
import type { Operand } from './tree';
import { CHAR, describeType, INT, isScalar, isVolatile, shapeOf, sizeOf, type Member, type Type } from './types';

type Slot = Omit<Member, 'name'>;
export type Entry = Slot & { value: Operand };

export class InitialiserReader {
  readonly entries: Entry[] = [];
  /** An expression that was read to see whether it is a whole structure, and was not. */
  private held: Operand | undefined;

  constructor(
    private readonly context: Context,
    private readonly expressions: Expressions,
  ) {}

  /** Returns the type, with an array's length filled in. */
  read(type: Type): Type {
    const { context } = this;
    if (type.kind === 'array' && !context.sees('{') && context.peek().kind !== 'string')
      context.unexpected('{ expected');
    const length = this.item({ type, offset: 0 });
    return type.kind === 'array' ? { ...type, length: type.length ?? length } : type;
  }

  /** Returns how many elements it gave an array. */
  private item(slot: Slot): number {
    const { context } = this;
    if (this.held || !context.accept('{')) return this.unbraced(slot, false);
    const length = context.nested(() => this.unbraced(slot, true));
    context.accept(',');
    if (!context.accept('}')) context.unexpected(context.previous.text === ',' ? 'too many elements' : '} expected');
    return length;
  }

  private unbraced(slot: Slot, isBraced: boolean): number {
    const { context } = this;
    const { type, offset } = slot;
    if (type.kind === 'array' && shapeOf(type.of) === 'byte' && !this.held && context.peek().kind === 'string')
      return this.text(offset, type.length);
    if (isBraced && context.sees('}')) return 0;
    if (isScalar(type) && context.sees('{') && !this.held) context.unexpected('too many brackets');
    const mayBeWhole = type.kind === 'structure' && !isBraced && context.peek().kind !== 'string';
    if (isScalar(type) || mayBeWhole) {
      const value = this.held ?? this.expressions.assignment();
      const fits = type.kind !== 'structure' || (value.type.kind === 'structure' && value.type.layout === type.layout);
      this.held = fits ? undefined : value;
      if (fits) return this.entries.push({ ...slot, value });
    }
    for (let index = 0; ; index++) {
      const part = this.part(slot, index);
      if (!part && index === 0) context.reporter.fail(context.peek(), `cannot initialize ${describeType(type)}`);
      if (!part || (index > 0 && (context.peek(1).text === '}' || !context.accept(',')))) return index;
      this.item(part);
    }
  }

  private part({ type, offset }: Slot, index: number): Slot | undefined {
    if (type.kind === 'array')
      return index < (type.length ?? Infinity)
        ? { type: type.of, offset: offset + index * (sizeOf(type.of) ?? 0) }
        : undefined;
    const member =
      type.kind === 'structure' && !(type.layout.union && index > 0) ? type.layout.members?.at(index) : undefined;
    return member && { ...member, offset: offset + member.offset };
  }

  private text(offset: number, room = Infinity): number {
    const at = this.context.peek();
    const bytes = this.expressions.stringLiteral();
    if (bytes.length > room - Number(this.context.strict))
      this.context.reporter.fail(at, `too long: the array holds ${room} characters`);
    bytes.forEach((byte, index) =>
      this.entries.push({ type: CHAR, offset: offset + index, value: rvalue(INT, ir.constant(byte), at) }),
    );
    return bytes.length + 1;
  }
}

/** Writes the entry into `bytes` if it is a plain number. */
function fill(context: Context, bytes: number[], { type, offset, field, value }: Entry): Expression | undefined {
  const node = convertTo(context, value, field ? INT : type);
  const size = SIZE[node.shape];
  if (node.kind === 'real') bytes.splice(offset, size, ...realBytes(node.value, size));
  else if (node.kind !== 'constant' || type.kind === 'structure') return node;
  else {
    const bits = field ? (node.value & (2 ** field.width - 1)) << field.shift : node.value;
    for (let index = 0; index < size; index++) bytes[offset + index] |= (bits >> (8 * (size - 1 - index))) & 0xff;
  }
  return undefined;
}

export function staticData(context: Context, entries: readonly Entry[], size: number): Datum[] {
  const bytes = new Array<number>(size).fill(0);
  const pointers = new Map<number, Address>();
  for (const entry of entries) {
    const node = fill(context, bytes, entry);
    if (node?.kind === 'address' && node.storage.space !== 'frame' && isScalar(entry.type))
      pointers.set(entry.offset, node);
    else if (node) context.reporter.error(entry.value.at, 'constant expression required');
  }
  return Array.from(bytes).flatMap((byte, offset) => (pointers.has(offset - 1) ? [] : [pointers.get(offset) ?? byte]));
}

/** An aggregate is copied from a constant image, and then given the parts that are not constant. */
export function automaticStores(context: Context, entries: readonly Entry[], target: Operand): Expression[] {
  const stored = ({ type, offset, field, value }: Entry): Expression =>
    store(context, { ...target, type, field, node: ir.displaced(target.node, offset) }, value).node;
  const size = sizeOf(target.type) ?? 0;
  if (entries.length === 1 && sizeOf(entries[0].type) === size && !entries[0].field) return [stored(entries[0])];
  context.modern(target.at, 'initialised automatic arrays or structures');
  const image = new Array<number>(size).fill(0);
  const variable = entries.filter((entry) => fill(context, image, entry));
  return [copyBlock(target.node, context.literal(image, true), size, isVolatile(target.type)), ...variable.map(stored)];
}
