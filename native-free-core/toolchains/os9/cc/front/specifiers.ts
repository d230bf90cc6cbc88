// Parses the specifiers that start a declaration, such as `static unsigned int`, and looks ahead to tell a declaration
// from a statement.
//
// `void`, `const` and the other later keywords were ordinary names in 1983, and old sources use and define them as
// such. They count as keywords only where they are undeclared, and where a name would make no sense.
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { asVolatile, DOUBLE, FLOAT, integer, VOID, type Type } from './types';

/** `direct` is Microware's own class. It puts a variable in the direct page, where access is shorter and faster. */
const STORAGE_CLASSES = new Set(['auto', 'register', 'static', 'extern', 'typedef', 'direct']);
const TYPE_WORDS = new Set(['char', 'short', 'int', 'long', 'unsigned', 'float', 'double', 'struct', 'union']);
export const LATER_KEYWORDS = new Set(['void', 'enum', 'const', 'signed', 'volatile', 'inline']);

export interface Specifiers {
  type: Type;
  classes: Set<string>;
  /** No specifier was written, which in old C means `int`. */
  isEmpty: boolean;
}

/** Reads what follows `struct`, `union` or `enum`. */
export interface TaggedTypes {
  structure(isUnion: boolean): Type;
  enumeration(): Type;
}

export class SpecifierParser {
  /** The parser is in a cast or a prototype, where a type needs no name after it. */
  private isNameOptional = false;

  constructor(
    private readonly context: Context,
    private readonly tagged: TaggedTypes,
  ) {}

  /** Whether `token` starts a type name, given the token that follows it. */
  startsType(token: Token, following: Token): boolean {
    if (token.kind !== 'name') return false;
    const meaning = this.context.names.exactly(token.text);
    if (meaning) return meaning.kind === 'typedef';
    if (TYPE_WORDS.has(token.text)) return true;
    return this.mayBeKeyword(token) && (following.kind === 'name' || /^[*{()]$/.test(following.text));
  }

  /** Whether a declaration comes next, as opposed to a statement. */
  startsDeclaration(): boolean {
    const { context } = this;
    const token = context.peek();
    const following = context.peek(1);
    const isLabel = following.text === ':';
    if (isLabel || (this.mayBeKeyword(token) && this.seesCall())) return false;
    if (token.kind === 'name' && STORAGE_CLASSES.has(token.text)) return true;
    return this.startsType(token, following) || this.seesUnknownType();
  }

  /**
   * specifiers: (storage-class | type-word | "const" | "volatile" | "inline" | structure | enumeration | typedef-name)*
   */
  specifiers(): Specifiers {
    const { context } = this;
    const { reporter } = context;
    const start = context.peek();
    const classes = new Set<string>();
    const qualifiers = new Set<string>();
    // The type is either spelt in words, as `unsigned long` is, or named by a typedef or a tag.
    const words: string[] = [];
    let named: Type | undefined;
    while (context.peek().kind === 'name') {
      const { text } = context.peek();
      // After a type, a typedef's name is being declared afresh.
      const meaning = named || words.length > 0 ? undefined : context.names.exactly(text);
      const isKeyword = STORAGE_CLASSES.has(text) || TYPE_WORDS.has(text) || this.seesLaterKeyword();
      if (meaning?.kind !== 'typedef' && !isKeyword) break;
      const token = context.next();
      if (meaning?.kind === 'typedef') context.observer?.use(token, meaning);
      if (meaning?.kind === 'typedef') named = meaning.type;
      else if (STORAGE_CLASSES.has(text)) classes.add(text);
      else if (text === 'struct' || text === 'union')
        named = context.nested(() => this.tagged.structure(text === 'union'));
      else if (text === 'enum') named = this.tagged.enumeration();
      else if (text === 'const' || text === 'volatile') qualifiers.add(text);
      else if (text !== 'inline') words.push(text);
    }

    if (!named && words.length === 0 && this.seesUnknownType()) {
      const token = context.next();
      reporter.error(token, `undeclared type: ${token.text}; is it misspelt, or is an #include missing?`);
    }
    if (named && words.length > 0) reporter.fail(start, 'syntax error: two types in one declaration; is a ; missing?');
    // Only `direct` goes together with another class.
    const maxClasses = classes.has('direct') ? 2 : 1;
    if (classes.size > maxClasses) reporter.error(start, 'storage error: more than one storage class');

    let type = named ?? this.basicType(words, start);
    if (qualifiers.has('volatile')) {
      type = asVolatile(type);
      context.unit.usesVolatile = true;
    }
    if (qualifiers.has('const')) type = { ...type, constant: true };
    return { type, classes, isEmpty: context.peek() === start };
  }

  /** qualifiers: ("const" | "volatile")* */
  qualifiers(): { constant: boolean; volatile: boolean } {
    const { context } = this;
    const written = new Set<string>();
    while ((context.sees('const') || context.sees('volatile')) && this.seesLaterKeyword())
      written.add(context.next().text);
    if (written.has('volatile')) context.unit.usesVolatile = true;
    return { constant: written.has('const'), volatile: written.has('volatile') };
  }

  /** Runs `work` inside a cast or a prototype, where `(void)` is a type although no name follows it. */
  withOptionalName<Result>(work: () => Result): Result {
    const before = this.isNameOptional;
    this.isNameOptional = true;
    try {
      return this.context.nested(work);
    } finally {
      this.isNameOptional = before;
    }
  }

  private mayBeKeyword({ text }: Token): boolean {
    return LATER_KEYWORDS.has(text) && !this.context.strict && !this.context.names.exactly(text);
  }

  /** Whether the next word is followed by arguments, as in `void(x)`, and not by a declarator, as in `void (*f)()`. */
  private seesCall(): boolean {
    return this.context.peek(1).text === '(' && this.context.peek(2).text !== '*';
  }

  private seesLaterKeyword(): boolean {
    if (!this.mayBeKeyword(this.context.peek())) return false;
    const isUsedAsName = /^[;,=[):]$/.test(this.context.peek(1).text) || this.seesCall();
    return this.isNameOptional || !isUsedAsName;
  }

  /** An undeclared name that stands just before a declarator, as in `FILE *f`, must have been meant as a type. */
  private seesUnknownType(): boolean {
    const { context } = this;
    const token = context.peek();
    const following = context.peek(1);
    const precedesDeclarator = following.line === token.line && (following.text === '*' || context.isName(following));
    return (
      precedesDeclarator && context.isName() && !LATER_KEYWORDS.has(token.text) && !context.names.exactly(token.text)
    );
  }

  /** Returns the type that some words spell, in whatever order they come. */
  private basicType(words: string[], at: Token): Type {
    const signed = !words.includes('unsigned');
    const size = words
      .filter((word) => !/^(int|(un)?signed)$/.test(word))
      .sort()
      .join(' ');
    if (!signed && size !== '') this.context.noteExtension(at, `unsigned ${size}`);
    if (size === 'double long') this.context.noteExtension(at, 'long double');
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
}
