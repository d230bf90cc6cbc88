// Parses the types that have tags, which are structures, unions and enumerations, and lays out their members.
//
// Members follow one another with no padding. Bit fields fill a word from its top, and never cross into the next:
//
//   struct { char c; unsigned a: 3, b: 9; int n; }
//
//   offset   0        1        2        3        4
//            cccccccc aaabbbbb bbbb.... nnnnnnnn nnnnnnnn
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import type { Specifiers, TaggedTypes } from './specifiers';
import {
  describeType,
  INT,
  isVolatile,
  MAX_OBJECT_SIZE,
  sizeOf,
  withVolatileOf,
  WORD_BITS,
  type Layout,
  type Member,
  type Type,
} from './types';

const WORD_SIZE = 2;

type StructureType = Type & { kind: 'structure' };
type Position = Pick<Member, 'offset' | 'field'>;

/** The rest of the grammar, as far as members and enumerators need it. */
export interface MemberGrammar {
  specifiers(): Specifiers;
  declarator(base: Type): { name?: Token; type: Type };
  integerConstant(): number;
}

/** Gives the members of one structure or union their places, and grows its layout to hold them. */
class Placer {
  /** How many bits are still free in the word of the last bit field. */
  private freeBits = 0;

  constructor(
    private readonly context: Context,
    readonly layout: Layout,
  ) {}

  member(type: Type, at: Token): Position {
    this.freeBits = 0;
    // An array of unknown length takes no room.
    const size = sizeOf(type) ?? (type.kind === 'array' ? 0 : undefined);
    if (size === undefined) return this.context.reporter.fail(at, `undefined structure: ${describeType(type)}`);
    return { offset: this.reserve(size, at) };
  }

  bitField(type: Type, width: number, at: Token): Position {
    const { layout } = this;
    if (type.kind !== 'integer' || width < 0 || width > WORD_BITS)
      this.context.reporter.fail(at, `must be integral, and of at most ${WORD_BITS} bits`);
    if (width > this.freeBits || layout.union) {
      this.reserve(WORD_SIZE, at);
      this.freeBits = WORD_BITS;
    }
    // A field of no width closes its word.
    this.freeBits = width === 0 ? 0 : this.freeBits - width;
    return { offset: layout.union ? 0 : layout.size - WORD_SIZE, field: { shift: this.freeBits, width } };
  }

  /** Makes room for `size` bytes, and returns their offset. */
  private reserve(size: number, at: Token): number {
    const { layout } = this;
    const offset = layout.union ? 0 : layout.size;
    layout.size = Math.max(layout.size, offset + size);
    if (layout.size > MAX_OBJECT_SIZE)
      this.context.reporter.fail(at, 'cannot evaluate size: the structure is larger than 64K');
    return offset;
  }
}

export class StructureParser implements TaggedTypes {
  constructor(
    private readonly context: Context,
    private readonly grammar: MemberGrammar,
  ) {}

  /**
   * enumeration: "enum" name? ("{" (name ("=" constant)? ","?)* "}")?
   *
   * Every enumeration is simply `int`, so its tag is not kept.
   */
  enumeration(): Type {
    const { context } = this;
    const tag = context.isName() ? context.next() : undefined;
    if (tag) context.observer?.enumerationTag(tag, context.sees('{'));
    if (!context.accept('{')) return INT;
    let value = 0;
    while (!context.sees('}')) {
      const name = context.expectName();
      if (context.accept('=')) value = this.grammar.integerConstant();
      if (context.names.in('here', name.text)) context.reporter.error(name, `multiple definition of ${name.text}`);
      const meaning = { kind: 'enumerator', value } as const;
      context.observer?.defineMeaning(name, meaning, context.names.in('here', name.text));
      context.names.declare(name.text, meaning);
      value++;
      if (!context.accept(',')) break;
    }
    context.expect('}');
    return INT;
  }

  /** structure: ("struct" | "union") (name | name? "{" members "}") */
  structure(union: boolean): Type {
    const { context } = this;
    // Sources from Unix have a `struct direct`, although the word is a keyword here.
    const tag = context.isName() || context.sees('direct') ? context.next() : undefined;
    const isDefinition = context.sees('{');
    if (!tag && !isDefinition) context.unexpected('struct syntax');
    const known = tag && this.findTag(tag, isDefinition);
    const type: StructureType =
      known?.kind === 'structure' ? known : { kind: 'structure', layout: { union, tag: tag?.text, size: 0 } };
    if (tag && (isDefinition || !context.tags.exactly(tag.text))) context.tags.declare(tag.text, type);
    const mention = known ? 'use' : 'declaration';
    if (tag) context.observer?.tag(tag, type.layout, isDefinition ? 'definition' : mention);
    if (!context.accept('{')) return type;

    const { layout } = type;
    if (tag && layout.members) context.reporter.error(tag, `multiple definition of ${describeType(type)}`);
    layout.union = union;
    layout.size = 0;
    layout.members = this.members(new Placer(context, layout));
    layout.hasVolatileMember = layout.members.some((member) => isVolatile(member.type));
    return type;
  }

  /** Finds the type that a tag stands for already. A definition can complete only one of its own scope. */
  private findTag(tag: Token, isDefinition: boolean): Type | undefined {
    const { context } = this;
    if (isDefinition) return context.tags.in('here', tag.text);
    // `struct t;` and `struct t *` may introduce a new tag, which must not be taken for a similar old one.
    const mayBeNew = context.sees(';') || context.peek().text === '*';
    return mayBeNew ? context.tags.exactly(tag.text) : context.tags.find(tag);
  }

  /** members: (specifiers member ("," member)* ";")* "}", where the last ";" may be left out */
  private members(placer: Placer): Member[] {
    const { context } = this;
    const members: Member[] = [];
    while (!context.accept('}')) {
      if (context.accept(';')) continue;
      const start = context.peek();
      const { type: base, isEmpty } = this.grammar.specifiers();
      if (isEmpty && !context.isName() && !context.sees('*')) context.unexpected('struct syntax');
      do {
        this.member(base, start, placer, members);
      } while (context.accept(','));
      if (!context.sees('}') && !context.accept(';')) context.unexpected('struct syntax: ; expected');
    }
    return members;
  }

  /** member: declarator (":" constant)? */
  private member(base: Type, start: Token, placer: Placer, members: Member[]): void {
    const { context } = this;
    const { name, type } = this.grammar.declarator(base);
    if (!name && type !== base) context.unexpected('identifier missing');
    const at = name ?? start;
    let position: Position;
    if (context.accept(':')) {
      context.noteExtension(at, 'bit fields');
      position = placer.bitField(type, this.grammar.integerConstant(), at);
    } else {
      position = placer.member(type, at);
    }

    if (name) {
      const member = { name: name.text, at: name, type, ...position };
      context.observer?.defineMember(member, placer.layout);
      this.declareMember(member, name, members);
      members.push(member);
    } else if (type.kind === 'structure') {
      // The members of a nameless structure become the outer one's.
      for (const inner of type.layout.members ?? [])
        members.push({ ...inner, type: withVolatileOf(inner.type, type), offset: position.offset + inner.offset });
    }
  }

  /** Adds a member to the name space that all structures share. In 1983, namesakes had to have the same offset. */
  private declareMember(member: Member, at: Token, siblings: Member[]): void {
    const { members, reporter, strict } = this.context;
    const namesakes = members.exactly(member.name) ?? [];
    if (siblings.some(({ name }) => name === member.name))
      reporter.error(at, `multiple definition of the member ${member.name}`);
    else if (strict && namesakes.some(({ offset }) => offset !== member.offset))
      reporter.error(at, 'struct member mismatch');
    members.declare(member.name, [...namesakes, member]);
  }
}
