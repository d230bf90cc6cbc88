// Declarations. Once declarators.ts has read a name and its type, this file decides what the name becomes, by its
// storage class and its place: a typedef, an external name, static data, or a local in the stack frame.
import { LINKER_NAMES } from '../../link/selection';
import { addressOf } from '../ir/build';
import type { Expression, Storage } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import type { Declarator, Declarators } from './declarators';
import { automaticStores, InitialiserReader, staticData, type Entry } from './initialisers';
import { declareLinked } from './linkage';
import type { Declared } from './scopes';
import type { Specifiers } from './specifiers';
import { describeType, sizeOf, type Type } from './types';

/** Is told of each variable that a declaration in a function creates. */
type OnLocal = (local: Declared) => void;

export class Declarations {
  /** Every function and variable that has a name in assembly. */
  readonly linked = new Set<Declared>();

  constructor(
    private readonly context: Context,
    private readonly declarators: Declarators,
  ) {}

  /**
   * declaration: specifiers (declarator ("=" initialiser)? ("," declarator ("=" initialiser)?)*)? ";"
   *
   * The caller has read as far as the first declarator, to see whether a function's body follows.
   * Returns the assignments that initialise automatic variables.
   */
  finish(specifiers: Specifiers, first: Declarator, onLocal?: OnLocal): Expression[] {
    const { context } = this;
    // A declaration such as `struct point { int x, y; };` declares only a tag.
    const declaresNothing = !first.name && first.type === specifiers.type && context.sees(';');
    const stores = declaresNothing ? [] : this.declare(specifiers, first, onLocal);
    while (context.accept(','))
      stores.push(...this.declare(specifiers, this.declarators.declarator(specifiers.type), onLocal));
    context.expect(';');
    return stores;
  }

  /** Declares a function, or a variable that is external or at file level. `defines` says that a body follows. */
  declareLinked(at: Token, type: Type, { classes }: Specifiers, defines = false): Declared {
    const declared = declareLinked(this.context, at, type, {
      internal: classes.has('static'),
      direct: classes.has('direct'),
      defines,
    });
    this.linked.add(declared);
    const isDefinition = defines || (type.kind !== 'function' && (!classes.has('extern') || this.context.sees('=')));
    this.context.observer?.declareLinked(at, declared, isDefinition ? 'definition' : 'declaration');
    return declared;
  }

  declareLocal(at: Token, type: Type, storage: Storage): Declared {
    const { names, reporter } = this.context;
    if (names.in('here', at.text)) reporter.error(at, `already a local variable: ${at.text}`);
    const declared: Declared = { kind: 'variable', name: at.text, type, storage, at };
    names.declare(at.text, declared);
    this.context.observer?.defineLocal(declared);
    return declared;
  }

  /** Gives a variable its size, once nothing more can be learnt of its type. */
  complete(declared: Declared): void {
    const { reporter } = this.context;
    const { name, type, at, storage, data } = declared;
    const size = sizeOf(type);
    if (size === undefined) {
      const cause = type.kind === 'structure' ? 'undefined structure' : 'cannot evaluate size';
      reporter.error(at, `${cause}: ${at.text} is ${describeType(type)}`);
    }
    storage.size = size ?? 0;
    if (!data) return;
    data.type = type;
    if (declared.internal) data.exported = false;
    if (data.exported && LINKER_NAMES.some((reserved) => reserved === name))
      reporter.error(
        data.at,
        `multiple definition: ${name} is the linker's own; declare it extern, or make yours static`,
      );
  }

  /** Declares one name, and reads its initialiser. Returns the assignments that an automatic variable needs. */
  private declare(specifiers: Specifiers, { name: at, type }: Declarator, onLocal?: OnLocal): Expression[] {
    const { context } = this;
    if (!at) return context.unexpected('identifier missing');
    const { names, reporter } = context;
    const { classes } = specifiers;
    const { atFileLevel } = names;
    if (atFileLevel && (classes.has('auto') || classes.has('register')))
      reporter.error(at, 'storage error: that class is only for use in a function');
    const hasInitialiser = context.sees('=');
    const hasNoStorage = classes.has('typedef') || type.kind === 'function' || (classes.has('extern') && !atFileLevel);
    if (hasInitialiser && hasNoStorage) reporter.fail(context.peek(), `cannot initialize ${at.text}`);

    if (classes.has('typedef')) {
      const meaning = { kind: 'typedef', type } as const;
      context.observer?.defineMeaning(at, meaning, names.in('here', at.text));
      names.declare(at.text, meaning);
    } else if (type.kind === 'function' || (classes.has('extern') && !hasInitialiser)) {
      this.declareLinked(at, type, specifiers);
    } else if (atFileLevel) {
      this.defineData(this.declareLinked(at, type, specifiers), at, true);
    } else if (classes.has('static') || classes.has('direct')) {
      this.defineStaticLocal(at, type, classes.has('direct') ? 'direct' : 'data', onLocal);
    } else {
      return this.defineAutomatic(at, type, onLocal);
    }
    return [];
  }

  private defineStaticLocal(at: Token, type: Type, space: Storage['space'], onLocal?: OnLocal): void {
    const declared = this.declareLocal(at, type, { space, label: this.context.newLabel(), size: 0 });
    this.defineData(declared, at, false);
    this.complete(declared);
    onLocal?.(declared);
  }

  private defineAutomatic(at: Token, type: Type, onLocal?: OnLocal): Expression[] {
    const declared = this.declareLocal(at, type, { space: 'frame', label: '', size: 0 });
    const entries = this.initialiser(declared);
    this.complete(declared);
    onLocal?.(declared);
    if (!entries) return [];
    const target = { type: declared.type, node: addressOf(declared.storage), lvalue: true, at };
    return automaticStores(this.context, entries, target);
  }

  /**
   * Gives a variable room in the static data. `int x;` may be repeated, as long as only one of them has an initialiser.
   */
  private defineData(declared: Declared, at: Token, exported: boolean): void {
    const { context } = this;
    const { name, type, storage } = declared;
    if (!declared.data) {
      declared.data = { name, type, storage, at, exported };
      context.unit.data.push(declared.data);
    } else if (context.strict) {
      context.reporter.error(at, `multiple definition of ${name}`);
    }
    const entries = this.initialiser(declared);
    if (!entries) return;
    if (declared.data.initial) context.reporter.error(at, `multiple definition of ${name}`);
    declared.data.initial = staticData(context, entries, sizeOf(declared.type) ?? 0);
  }

  /** Reads `"=" initialiser` if it comes next. That may complete the variable's type, as in `int a[] = {1, 2}`. */
  private initialiser(declared: Declared): Entry[] | undefined {
    if (!this.context.accept('=')) return undefined;
    const reader = new InitialiserReader(this.context, this.declarators.expressions);
    declared.type = reader.read(declared.type);
    return reader.entries;
  }
}
