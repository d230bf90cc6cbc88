// What a declarator becomes, by its storage class and its place.
import { LINKER_NAMES } from '../../link/selection';
import { addressOf } from '../ir/build';
import type { Expression, Storage } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import type { Declarator, Declarators, Specifiers } from './declarators';
import { automaticStores, InitialiserReader, staticData, type Entry } from './initialisers';
import { declareLinked } from './linkage';
import type { Declared } from './scopes';
import { describeType, sizeOf, type Type } from './types';

export class Declarations {
  /** Every function and variable that has a name in assembly. */
  readonly linked = new Set<Declared>();

  constructor(
    private readonly context: Context,
    private readonly declarators: Declarators,
  ) {}

  /** Reads the rest of a declaration, from after its first declarator. Returns the assignments of its initialisers. */
  rest(
    specifiers: Specifiers,
    first: Declarator,
    onLocal: (local: Declared, specifiers: Specifiers) => void,
  ): Expression[] {
    const { context } = this;
    const stores: Expression[] = [];
    for (let declarator = first; ; declarator = this.declarators.declarator(specifiers.type)) {
      if (declarator.name) stores.push(...this.declare(specifiers, declarator.name, declarator.type, onLocal));
      else if (declarator !== first || first.type !== specifiers.type || !context.sees(';'))
        context.unexpected('identifier missing');
      if (!context.accept(',')) break;
    }
    context.expect(';');
    return stores;
  }

  declareLinked(at: Token, type: Type, { classes }: Specifiers, defines = false): Declared {
    const declared = declareLinked(this.context, at, type, {
      internal: classes.has('static'),
      direct: classes.has('direct'),
      defines,
    });
    this.linked.add(declared);
    return declared;
  }

  declareLocal(at: Token, type: Type, storage: Storage): Declared {
    const { names, reporter } = this.context;
    if (names.in('here', at.text)) reporter.error(at, `already a local variable: ${at.text}`);
    const declared: Declared = { kind: 'variable', name: at.text, type, storage, at };
    names.declare(at.text, declared);
    return declared;
  }

  /** Gives a variable its size, once nothing more can be learnt of it. */
  complete(declared: Declared): void {
    const { type, at } = declared;
    const cause = type.kind === 'structure' ? 'undefined structure' : 'cannot evaluate size';
    if (sizeOf(type) === undefined) this.context.reporter.error(at, `${cause}: ${at.text} is ${describeType(type)}`);
    declared.storage.size = sizeOf(type) ?? 0;
    if (declared.data) Object.assign(declared.data, { type, exported: declared.data.exported && !declared.internal });
    if (declared.data?.exported && LINKER_NAMES.some((name) => name === declared.name))
      this.context.reporter.error(
        declared.data.at,
        `multiple definition: ${declared.name} is the linker's own; declare it extern, or make yours static`,
      );
  }

  private declare(
    specifiers: Specifiers,
    at: Token,
    type: Type,
    onLocal: (local: Declared, specifiers: Specifiers) => void,
  ): Expression[] {
    const { context } = this;
    const { names, reporter } = context;
    const { classes } = specifiers;
    const { atFileLevel } = names;
    if (atFileLevel && (classes.has('auto') || classes.has('register')))
      reporter.error(at, 'storage error: that class is only for use in a function');
    if (
      context.sees('=') &&
      (classes.has('typedef') || type.kind === 'function' || (classes.has('extern') && !atFileLevel))
    )
      reporter.fail(context.peek(), `cannot initialize ${at.text}`);

    if (classes.has('typedef')) names.declare(at.text, { kind: 'typedef', type });
    else if (type.kind === 'function' || (classes.has('extern') && !context.sees('=')))
      this.declareLinked(at, type, specifiers);
    else if (atFileLevel) this.defineData(this.declareLinked(at, type, specifiers), at, true);
    else if (classes.has('static') || classes.has('direct')) {
      const declared = this.declareLocal(at, type, {
        space: classes.has('direct') ? 'direct' : 'data',
        label: context.newLabel(),
        size: 0,
      });
      this.defineData(declared, at, false);
      this.complete(declared);
      onLocal(declared, specifiers);
    } else {
      const declared = this.declareLocal(at, type, { space: 'frame', label: '', size: 0 });
      const entries = this.initialiser(declared);
      this.complete(declared);
      onLocal(declared, specifiers);
      return entries
        ? automaticStores(context, entries, {
            type: declared.type,
            node: addressOf(declared.storage),
            lvalue: true,
            at,
          })
        : [];
    }
    return [];
  }

  private defineData(declared: Declared, at: Token, exported: boolean): void {
    const { context } = this;
    const { name, type, storage } = declared;
    if (declared.data && context.strict) context.reporter.error(at, `multiple definition of ${name}`);
    if (!declared.data) context.unit.data.push((declared.data = { name, type, storage, at, exported }));
    const entries = this.initialiser(declared);
    if (!entries) return;
    if (declared.data.initial) context.reporter.error(at, `multiple definition of ${name}`);
    declared.data.initial = staticData(context, entries, sizeOf(declared.type) ?? 0);
  }

  private initialiser(declared: Declared): Entry[] | undefined {
    if (!this.context.accept('=')) return undefined;
    const reader = new InitialiserReader(this.context, this.declarators.expressions);
    declared.type = reader.read(declared.type);
    return reader.entries;
  }
}
