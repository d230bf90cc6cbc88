// Parses declarators: the part of a declaration, such as `*argv[]` or `(*compare)()`, that gives a name and derives its
// type from that of the specifiers. `Declarators` also joins up the parsers of specifiers, structures and expressions,
// whose grammars all contain one another, and is the rest of the parser's way to them.
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { Expressions, type TypeNames } from './expressions';
import { SpecifierParser, type Specifiers } from './specifiers';
import { StructureParser, type MemberGrammar } from './structures';
import { describeType, INT, MAX_OBJECT_SIZE, pointerTo, sizeOf, type Type } from './types';

export interface Parameter {
  name?: Token;
  /** An old-style list has only names, and gives their types afterwards or not at all. */
  type?: Type;
  isRegister?: boolean;
}

export interface Declarator {
  /** There is no name in a cast, and there need be none in a prototype. */
  name?: Token;
  type: Type;
  /** The parameters, if the declarator declares a function. */
  parameters?: Parameter[];
}

interface ParameterList {
  parameters: Parameter[];
  variadic: boolean;
  isPrototype: boolean;
}

/** The name and the parameters are filled in wherever in the declarator they turn up. */
type Found = Omit<Declarator, 'type'>;

/**
 * A declarator is written inside out: in `int (*p)[3]`, the `[3]` applies to `int` before the `*` does. Each part is
 * therefore parsed into a function that derives a type from a base, and the functions are composed.
 */
type Derivation = (base: Type) => Type;
const unchanged: Derivation = (base) => base;

/** An array or a function is passed as a pointer. */
export function asParameter(type: Type): Type {
  if (type.kind === 'array') return pointerTo(type.of);
  return type.kind === 'function' ? pointerTo(type) : type;
}

export class Declarators implements TypeNames, MemberGrammar {
  readonly expressions: Expressions;
  private readonly specifierParser: SpecifierParser;

  constructor(private readonly context: Context) {
    this.expressions = new Expressions(context, this);
    this.specifierParser = new SpecifierParser(context, new StructureParser(context, this));
  }

  startsType(token: Token, following: Token): boolean {
    return this.specifierParser.startsType(token, following);
  }

  startsDeclaration(): boolean {
    return this.specifierParser.startsDeclaration();
  }

  specifiers(): Specifiers {
    return this.specifierParser.specifiers();
  }

  integerConstant(): number {
    return this.expressions.integerConstant();
  }

  /** type-name: specifiers declarator, where the declarator has no name */
  typeName(): Type {
    const { name, type } = this.specifierParser.withOptionalName(() => this.declarator(this.specifiers().type));
    if (name) this.context.reporter.error(name, 'name in cast');
    return type;
  }

  /** Reads a declarator, and applies it to the type that the specifiers gave. */
  declarator(base: Type): Declarator {
    const found: Found = {};
    const derive = this.derivation(found);
    return { name: found.name, parameters: found.parameters, type: derive(base) };
  }

  /** declarator: "*" qualifiers declarator | (name | "(" declarator ")")? suffixes */
  private derivation(found: Found): Derivation {
    const { context } = this;
    if (context.accept('*')) {
      const qualifiers = this.specifierParser.qualifiers();
      const rest = context.nested(() => this.derivation(found));
      return (base) => rest({ ...pointerTo(base), ...qualifiers });
    }
    let inner = unchanged;
    if (context.isName()) {
      found.name = context.next();
    } else if (this.seesNestedDeclarator()) {
      context.next();
      inner = context.nested(() => this.derivation(found));
      context.expect(')');
    }
    const suffixes = this.suffixes(found);
    return (base) => inner(suffixes(base));
  }

  /** Tells the bracket of `int (*)()` from that of a parameter list, as in `int ()` and `int (char)`. */
  private seesNestedDeclarator(): boolean {
    const { context } = this;
    return context.sees('(') && context.peek(1).text !== ')' && !this.startsType(context.peek(1), context.peek(2));
  }

  /** suffixes: ("[" constant? "]" | "(" parameter-list ")")* */
  private suffixes(found: Found): Derivation {
    const { context } = this;
    const at = context.peek();
    if (context.accept('[')) {
      const length = context.sees(']') ? undefined : this.integerConstant();
      context.expect(']');
      const rest = context.nested(() => this.suffixes(found));
      return (base) => this.arrayOf(rest(base), length, at);
    }
    if (!context.accept('(')) return unchanged;
    const list = this.parameterList();
    context.expect(')');
    // The parameters are in the first brackets, except in Microware's way to return a function pointer:
    // `int (*f())(n)`.
    if (!found.parameters || (found.parameters.length === 0 && !list.isPrototype)) found.parameters = list.parameters;
    const rest = context.nested(() => this.suffixes(found));
    return (base) => this.functionReturning(rest(base), list, at);
  }

  private arrayOf(of: Type, length: number | undefined, at: Token): Type {
    const { reporter } = this.context;
    // A structure may be completed later.
    if (of.kind !== 'structure' && sizeOf(of) === undefined)
      reporter.fail(at, `cannot evaluate size of ${describeType(of)}`);
    if (length !== undefined && (length < 0 || length * (sizeOf(of) ?? 0) > MAX_OBJECT_SIZE)) {
      const limit = MAX_OBJECT_SIZE.toLocaleString('en-US');
      reporter.fail(at, `cannot evaluate size: an array must take from 0 to ${limit} bytes`);
    }
    return { kind: 'array', of, length };
  }

  private functionReturning(returns: Type, { parameters, variadic, isPrototype }: ParameterList, at: Token): Type {
    const { reporter, strict } = this.context;
    if (returns.kind === 'array' || returns.kind === 'function' || (returns.kind === 'structure' && strict))
      reporter.fail(at, `function type error: it cannot return ${describeType(returns)}`);
    const prototype = isPrototype ? { parameters: parameters.map(({ type = INT }) => type), variadic } : undefined;
    return { kind: 'function', returns, prototype };
  }

  /**
   * parameter-list: "void" | (parameter ("," parameter)* ("," "...")?)?, where an old-style parameter is just a name
   */
  private parameterList(): ParameterList {
    const { context } = this;
    const isPrototype = this.startsDeclaration();
    if (isPrototype) context.noteExtension(context.peek(), 'prototypes');
    const parameters: Parameter[] = [];
    while (!context.sees(')')) {
      if (parameters.length > 0 && !context.accept(',')) break;
      if (context.accept('...')) return { parameters, variadic: true, isPrototype };
      const parameter: Parameter = isPrototype ? this.parameter() : { name: context.expectName() };
      if (parameter.type?.kind === 'void' && parameters.length === 0) break;
      context.observer?.listParameter(parameter, parameters);
      parameters.push(parameter);
    }
    return { parameters, variadic: false, isPrototype };
  }

  /** parameter: specifiers declarator */
  private parameter(): Parameter {
    return this.specifierParser.withOptionalName(() => {
      const { type: base, classes } = this.specifiers();
      const { name, type } = this.declarator(base);
      return { name, type: asParameter(type), isRegister: classes.has('register') };
    });
  }
}
