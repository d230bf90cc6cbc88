// The grammar of types: specifiers, structures, enumerations and declarators.
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { Expressions, type TypeNames } from './expressions';
import {
  asVolatile,
  describeType,
  DOUBLE,
  FLOAT,
  INT,
  integer,
  isVolatile,
  pointerTo,
  sizeOf,
  VOID,
  withVolatileOf,
  type Layout,
  type Member,
  type Type,
} from './types';

const STORAGE_CLASSES = new Set(['auto', 'register', 'static', 'extern', 'typedef', 'direct']);
const TYPE_WORDS = new Set(['char', 'short', 'int', 'long', 'unsigned', 'float', 'double', 'struct', 'union']);
/** These were ordinary names in 1983, so they are keywords only where a name would make no sense. */
const NEW_WORDS = new Set(['void', 'enum', 'const', 'signed', 'volatile', 'inline']);
const MAX_OBJECT_SIZE = 0xffff;
const FIELD_BITS = 16;

export interface Specifiers {
  type: Type;
  classes: Set<string>;
  /** Nothing at all was written. */
  isEmpty: boolean;
}

export interface Parameter {
  name?: Token;
  /** Absent in an old-style list. */
  type?: Type;
  isRegister?: boolean;
}

export interface Declarator {
  name?: Token;
  type: Type;
  /** Those of the function that it declares. */
  parameters?: Parameter[];
}

/** An array or a function is passed as a pointer. */
export const asParameter = (type: Type): Type =>
  type.kind === 'array' ? pointerTo(type.of) : type.kind === 'function' ? pointerTo(type) : type;

export class Declarators implements TypeNames {
  readonly expressions: Expressions;
  private inBrackets = false;

  constructor(private readonly context: Context) {
    this.expressions = new Expressions(context, this);
  }

  startsType(token: Token, following: Token): boolean {
    if (token.kind !== 'name') return false;
    const meaning = this.context.names.exactly(token.text);
    if (meaning) return meaning.kind === 'typedef';
    return (
      TYPE_WORDS.has(token.text) ||
      (this.isNewWord(token) && (following.kind === 'name' || /^[*{()]$/.test(following.text)))
    );
  }

  startsDeclaration(): boolean {
    const { context } = this;
    const [token, following] = [context.peek(), context.peek(1)];
    if (following.text === ':' || (following.text === '(' && this.isNewWord(token) && context.peek(2).text !== '*'))
      return false;
    return (
      (token.kind === 'name' && STORAGE_CLASSES.has(token.text)) ||
      this.startsType(token, following) ||
      this.seesUnknownType()
    );
  }

  typeName(): Type {
    const { name, type } = this.bracketed(() => this.declarator(this.specifiers().type));
    if (name) this.context.reporter.error(name, 'name in cast');
    return type;
  }

  specifiers(): Specifiers {
    const { context } = this;
    const start = context.peek();
    const classes = new Set<string>();
    const words: string[] = [];
    let named: Type | undefined;
    let constant = false;
    let volatile = false;
    for (let token = start; token.kind === 'name'; token = context.peek()) {
      const { text } = token;
      const isNew = this.seesNewWord();
      const meaning = named || words.length > 0 ? undefined : context.names.exactly(text);
      if (meaning?.kind !== 'typedef' && !isNew && !STORAGE_CLASSES.has(text) && !TYPE_WORDS.has(text)) break;
      context.next();
      if (meaning?.kind === 'typedef') named = meaning.type;
      else if (STORAGE_CLASSES.has(text)) classes.add(text);
      else if (text === 'struct' || text === 'union') named = context.nested(() => this.structure(text === 'union'));
      else if (text === 'enum') named = this.enumeration();
      else if (text === 'const') constant = true;
      else if (text === 'volatile') volatile = true;
      else if (text !== 'inline') words.push(text);
    }
    if (!named && words.length === 0 && this.seesUnknownType()) {
      const token = context.next();
      context.reporter.error(token, `undeclared type: ${token.text}; is it misspelt, or is an #include missing?`);
    }
    if (named && words.length > 0)
      context.reporter.fail(start, 'syntax error: two types in one declaration; is a ; missing?');
    if (classes.size - Number(classes.has('direct')) > 1)
      context.reporter.error(start, 'storage error: more than one storage class');
    const unqualified = named ?? this.basicType(words, start);
    const type = volatile ? asVolatile(unqualified) : unqualified;
    return { type: constant ? { ...type, constant } : type, classes, isEmpty: context.peek() === start };
  }

  declarator(base: Type): Declarator {
    const found: Omit<Declarator, 'type'> = {};
    const type = this.derivation(found)(base);
    return { name: found.name, parameters: found.parameters, type };
  }

  private isNewWord({ text }: Token): boolean {
    return NEW_WORDS.has(text) && !this.context.strict && !this.context.names.exactly(text);
  }

  private seesNewWord(): boolean {
    const { context } = this;
    const following = context.peek(1).text;
    const endsName = /^[;,=[):]$/.test(following) || (following === '(' && context.peek(2).text !== '*');
    return this.isNewWord(context.peek()) && (this.inBrackets || !endsName);
  }

  /** A name that means nothing yet can stand before a declarator only by mistake. */
  private seesUnknownType(): boolean {
    const { context } = this;
    const [token, following] = [context.peek(), context.peek(1)];
    const precedesDeclarator = following.line === token.line && (following.text === '*' || context.isName(following));
    return precedesDeclarator && context.isName() && !NEW_WORDS.has(token.text) && !context.names.exactly(token.text);
  }

  private bracketed<Result>(work: () => Result): Result {
    const before = this.inBrackets;
    this.inBrackets = true;
    try {
      return this.context.nested(work);
    } finally {
      this.inBrackets = before;
    }
  }

  private basicType(words: string[], at: Token): Type {
    const signed = !words.includes('unsigned');
    const size = words
      .filter((word) => !/^(int|(un)?signed)$/.test(word))
      .sort()
      .join(' ');
    if (!signed && size !== '') this.context.modern(at, `unsigned ${size}`);
    if (size === 'double long') this.context.modern(at, 'long double');
    const types: Record<string, Type | undefined> = {
      '': integer(2, signed),
      short: integer(2, signed),
      char: integer(1, signed),
      long: integer(4, signed),
      float: FLOAT,
      double: DOUBLE,
      'float long': DOUBLE,
      'double long': DOUBLE,
      void: VOID,
    };
    return types[size] ?? this.context.reporter.fail(at, `syntax error: there is no type "${words.join(' ')}"`);
  }

  /** declarator: "*"* (name | "(" declarator ")")? suffix*. It is read inside out, so it gives a function of its base. */
  private derivation(found: Omit<Declarator, 'type'>): (base: Type) => Type {
    const { context } = this;
    if (context.accept('*')) {
      let constant = false;
      let volatile = false;
      while (/^(const|volatile)$/.test(context.peek().text) && this.seesNewWord()) {
        if (context.next().text === 'const') constant = true;
        else volatile = true;
      }
      const inner = context.nested(() => this.derivation(found));
      return (base) => inner({ ...pointerTo(base), constant, volatile });
    }
    let inner = (base: Type): Type => base;
    if (context.isName()) found.name = context.next();
    else if (context.sees('(') && context.peek(1).text !== ')' && !this.startsType(context.peek(1), context.peek(2))) {
      context.next();
      inner = context.nested(() => this.derivation(found));
      context.expect(')');
    }
    const suffixes = this.suffixes(found);
    return (base) => inner(suffixes(base));
  }

  private suffixes(found: Omit<Declarator, 'type'>): (base: Type) => Type {
    const { context } = this;
    const at = context.peek();
    if (context.accept('[')) {
      const written = context.sees(']') ? undefined : this.expressions.integerConstant();
      context.expect(']');
      const rest = context.nested(() => this.suffixes(found));
      return (base) => this.arrayOf(rest(base), written, at);
    }
    if (!context.accept('(')) return (base) => base;
    const { parameters, variadic, isPrototype } = this.parameterList();
    // The original wants the parameters of a function that returns a function pointer in the last brackets.
    if (!found.parameters || (found.parameters.length === 0 && !isPrototype)) found.parameters = parameters;
    const rest = context.nested(() => this.suffixes(found));
    return (base) => {
      const returns = rest(base);
      if (returns.kind === 'array' || returns.kind === 'function' || (returns.kind === 'structure' && context.strict))
        context.reporter.fail(at, `function type error: it cannot return ${describeType(returns)}`);
      return {
        kind: 'function',
        returns,
        prototype: isPrototype ? { parameters: parameters.map(({ type = INT }) => type), variadic } : undefined,
      };
    };
  }

  private arrayOf(of: Type, length: number | undefined, at: Token): Type {
    const { reporter } = this.context;
    if (of.kind !== 'structure' && sizeOf(of) === undefined)
      reporter.fail(at, `cannot evaluate size of ${describeType(of)}`);
    if (length !== undefined && (length < 0 || length * (sizeOf(of) ?? 0) > MAX_OBJECT_SIZE))
      reporter.fail(
        at,
        `cannot evaluate size: an array must take from 0 to ${MAX_OBJECT_SIZE.toLocaleString('en-US')} bytes`,
      );
    return { kind: 'array', of, length };
  }

  private parameterList(): { parameters: Parameter[]; variadic: boolean; isPrototype: boolean } {
    const { context } = this;
    const list = { parameters: [] as Parameter[], variadic: false, isPrototype: this.startsDeclaration() };
    if (list.isPrototype) context.modern(context.peek(), 'prototypes');
    while (!context.sees(')') && (list.parameters.length === 0 || context.accept(','))) {
      if ((list.variadic = context.accept('...'))) break;
      if (!list.isPrototype) {
        list.parameters.push({ name: context.isName() ? context.next() : context.unexpected('identifier missing') });
        continue;
      }
      const { type: base, classes } = this.bracketed(() => this.specifiers());
      const { name, type } = this.bracketed(() => this.declarator(base));
      if (type.kind === 'void' && list.parameters.length === 0) break;
      list.parameters.push({ name, type: asParameter(type), isRegister: classes.has('register') });
    }
    context.expect(')');
    return list;
  }

  private enumeration(): Type {
    const { context } = this;
    if (context.isName()) context.next();
    if (!context.accept('{')) return INT;
    for (let value = 0; !context.sees('}'); value++) {
      const name = context.isName() ? context.next() : context.unexpected('identifier missing');
      if (context.accept('=')) value = this.expressions.integerConstant();
      if (context.names.in('here', name.text)) context.reporter.error(name, `multiple definition of ${name.text}`);
      context.names.declare(name.text, { kind: 'enumerator', value });
      if (!context.accept(',')) break;
    }
    context.expect('}');
    return INT;
  }

  private structure(union: boolean): Type {
    const { context } = this;
    const tag = context.isName() || context.sees('direct') ? context.next() : undefined;
    const isDefinition = context.sees('{');
    if (!tag && !isDefinition) context.unexpected('struct syntax');
    let type = tag && (isDefinition ? context.tags.in('here', tag.text) : context.tags.exactly(tag.text));
    if (tag && !type && !isDefinition && !context.sees(';') && context.peek().text !== '*')
      type = context.tags.find(tag);
    if (type?.kind !== 'structure') type = { kind: 'structure', layout: { union, tag: tag?.text, size: 0 } };
    if (tag && (isDefinition || !context.tags.exactly(tag.text))) context.tags.declare(tag.text, type);
    if (!context.accept('{')) return type;
    if (tag && type.layout.members) context.reporter.error(tag, `multiple definition of ${describeType(type)}`);
    this.memberList(Object.assign(type.layout, { union, size: 0 }));
    return type;
  }

  private memberList(layout: Layout): void {
    const { context } = this;
    const members: Member[] = [];
    const space = { freeBits: 0 };
    while (!context.accept('}')) {
      if (context.accept(';')) continue;
      const start = context.peek();
      const { type: base, isEmpty } = this.specifiers();
      if (isEmpty && !context.isName() && !context.sees('*')) context.unexpected('struct syntax');
      do {
        const { name, type } = this.declarator(base);
        if (!name && type !== base) context.unexpected('identifier missing');
        const placed = this.place(layout, space, type, name ?? start);
        // The members of a nameless structure become the outer one's.
        const inner = !name && type.kind === 'structure' ? (type.layout.members ?? []) : [];
        for (const member of inner)
          members.push({ ...member, type: withVolatileOf(member.type, type), offset: placed.offset + member.offset });
        if (name) members.push(this.noteMember({ name: name.text, type, ...placed }, name, members));
      } while (context.accept(','));
      if (!context.sees('}') && !context.accept(';')) context.unexpected('struct syntax: ; expected');
    }
    layout.members = members;
    layout.hasVolatileMember = members.some(({ type }) => isVolatile(type));
  }

  /** Bit fields fill a word from its top. */
  private place(layout: Layout, space: { freeBits: number }, type: Type, at: Token): Pick<Member, 'offset' | 'field'> {
    const { context } = this;
    const grow = (size: number): number => {
      const offset = layout.union ? 0 : layout.size;
      layout.size = Math.max(layout.size, offset + size);
      if (layout.size > MAX_OBJECT_SIZE)
        context.reporter.fail(at, 'cannot evaluate size: the structure is larger than 64K');
      return offset;
    };
    if (!context.accept(':')) {
      space.freeBits = 0;
      const size = sizeOf(type) ?? (type.kind === 'array' ? 0 : undefined);
      return { offset: grow(size ?? context.reporter.fail(at, `undefined structure: ${describeType(type)}`)) };
    }
    context.modern(at, 'bit fields');
    const width = this.expressions.integerConstant();
    if (type.kind !== 'integer' || width < 0 || width > FIELD_BITS)
      context.reporter.fail(at, `must be integral, and of at most ${FIELD_BITS} bits`);
    if (width > space.freeBits || layout.union) grow(FIELD_BITS / 8);
    space.freeBits = width === 0 ? 0 : (width > space.freeBits || layout.union ? FIELD_BITS : space.freeBits) - width;
    return { offset: layout.union ? 0 : layout.size - FIELD_BITS / 8, field: { shift: space.freeBits, width } };
  }

  private noteMember(member: Member, at: Token, siblings: Member[]): Member {
    const { members, reporter, strict } = this.context;
    const namesakes = members.exactly(member.name) ?? [];
    if (siblings.some(({ name }) => name === member.name))
      reporter.error(at, `multiple definition of the member ${member.name}`);
    else if (strict && namesakes.some(({ offset }) => offset !== member.offset))
      reporter.error(at, 'struct member mismatch');
    members.declare(member.name, [...namesakes, member]);
    return member;
  }
}
