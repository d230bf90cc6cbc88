// Names with linkage: functions, and variables that are external or at file level. Each has a label in the assembly,
// and may be declared many times. This file merges those declarations, makes up the ones that old C leaves implicit,
// and deals with names that the linker cannot tell apart, since a label keeps only eight characters.
import type { Storage } from '../ir/ir';
import { isFromBuiltInHeader, significant, type Token } from '../preprocess/token';
import type { Context } from './context';
import type { Declared } from './scopes';
import { agree, describeType, INT, LONG, shapeOf, sizeOf, withVolatileOf, type Type } from './types';

/** Microware's compiler knows these names without a declaration. */
const BUILT_IN: Record<string, Type | undefined> = { errno: INT, lseek: { kind: 'function', returns: LONG } };
/** These library functions return more than an int, so calling one undeclared gives nonsense. */
const WIDE_RESULTS: Record<string, string | undefined> = {
  atol: 'long',
  ftell: 'long',
  labs: 'long',
  strtol: 'long',
  atof: 'double',
};

/** Returns the label of a name. A single letter could be taken for a register, so it gets an underscore. */
export const labelOf = (name: string): string => (name.length === 1 ? `${name}_` : significant(name));

export const nameOfLabel = (label: string): string => label.replace(/^([A-Za-z])_$/, '$1');

/**
 * Deals with an undeclared name in an expression. If it is being called, it is taken for a function that returns int.
 */
export function declareImplicitly(context: Context, at: Token): Declared {
  const { names, reporter } = context;
  const name = at.text;
  const builtIn = Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : undefined;
  if (builtIn) return declareLinked(context, at, builtIn, {});
  if (!context.sees('(')) {
    // The name is declared all the same, so that its later uses are not reported again.
    const storage: Storage = { space: 'data', label: '', size: 2 };
    names.declare(name, { kind: 'variable', name, type: INT, storage, at });
    return reporter.fail(at, `undeclared variable: ${name}`);
  }
  if (Object.hasOwn(WIDE_RESULTS, name)) {
    const result = WIDE_RESULTS[name];
    reporter.warn(
      at,
      `${name} returns a ${result}, but undeclared it is taken to return an int; add "${result} ${name}();"`,
    );
  }
  const declared = declareLinked(context, at, { kind: 'function', returns: INT }, {});
  declared.implicit = true;
  return declared;
}

interface Linkage {
  /** The name is declared `static`, so other files cannot see it. */
  internal?: boolean;
  /** The variable is in the direct page. */
  direct?: boolean;
  /** A function's body follows. */
  defines?: boolean;
}

/**
 * Declares a name with linkage. As in 1983, the name lasts to the end of the file even if it is declared in a block.
 */
export function declareLinked(context: Context, at: Token, type: Type, linkage: Linkage): Declared {
  const { names, reporter } = context;
  const name = at.text;
  const dataSpace = linkage.direct ? 'direct' : 'data';
  const storage: Storage = { space: type.kind === 'function' ? 'code' : dataSpace, label: labelOf(name), size: 0 };
  let declared: Declared = { kind: 'variable', name, type, storage, at };

  const earlier = names.in('file', name);
  if (!earlier) {
    names.declare(name, declared, 'file');
  } else if (earlier.kind !== 'variable') {
    if (names.atFileLevel && !isFromBuiltInHeader(at)) reporter.error(at, `multiple definition of ${name}`);
  } else if (overridesHeader(earlier, declared)) {
    return earlier;
  } else {
    declared = redeclare(context, earlier, declared, linkage);
  }
  if (linkage.internal) declared.internal = true;
  declared.storage.size = sizeOf(declared.type) ?? 0;
  if (!names.atFileLevel) names.declare(name, declared);
  return declared;
}

/**
 * Whether a built-in header's declaration must give way to an earlier one of the program's. The headers name more than
 * those of 1983 did, so an old program may well have its own meaning for one of their names.
 */
function overridesHeader(earlier: Declared, later: Declared): boolean {
  if (!isFromBuiltInHeader(later.at) || isFromBuiltInHeader(earlier.at) || earlier.implicit) return false;
  return earlier.defined === true || !areCompatible(earlier.type, later.type);
}

/**
 * Merges a later declaration into the earlier one, and returns that. If they conflict, reports it and returns the
 * later.
 */
function redeclare({ reporter }: Context, earlier: Declared, later: Declared, { direct, defines }: Linkage): Declared {
  const { name, type, at } = later;
  const isCompatible = areCompatible(earlier.type, type);

  // The program's own meaning for a name also wins when the header comes first.
  if (isFromBuiltInHeader(earlier.at) && !isFromBuiltInHeader(at) && (defines || !isCompatible)) {
    if (!defines && type.kind === 'function')
      reporter.warn(at, `declaration mismatch: ${earlier.at.file} has ${name} as ${describeType(earlier.type)}`);
    earlier.type = type;
    earlier.at = at;
    if (type.kind !== 'function') earlier.storage = later.storage;
    return earlier;
  }

  if (!isCompatible) {
    const first = earlier.implicit
      ? `was called on line ${earlier.at.line} without a declaration, as`
      : `was declared on line ${earlier.at.line} as`;
    reporter.error(at, `declaration mismatch: ${name} ${first} ${describeType(earlier.type)}`);
    return later;
  }

  // The type that says more is kept: the one with an array's length, or with a function's prototype.
  const lacksLength = type.kind === 'array' && type.length === undefined;
  const lacksPrototype = type.kind === 'function' && !type.prototype && !earlier.implicit;
  earlier.type =
    lacksLength || lacksPrototype ? withVolatileOf(earlier.type, type) : withVolatileOf(type, earlier.type);
  earlier.implicit = false;
  if (direct) earlier.storage.space = 'direct';
  return earlier;
}

/** Two functions may also differ in their results if both come back in D, since a caller cannot tell them apart. */
function areCompatible(earlier: Type, later: Type): boolean {
  if (agree(earlier, later)) return true;
  if (earlier.kind !== 'function' || later.kind !== 'function') return false;
  const inD = [earlier, later].every(({ returns }) => shapeOf(returns) === 'word' && returns.kind !== 'structure');
  return inD && agree({ ...earlier, returns: INT }, { ...later, returns: INT });
}

const isDefined = ({ defined, data }: Declared): boolean => defined === true || data !== undefined;

/** Reports names that have the same label. If both are defined in this file, one gets a private label instead. */
export function separateLabels(context: Context, all: readonly Declared[]): void {
  const { reporter } = context;
  const owners = new Map<string, Declared>();
  for (const declared of all) {
    const { label } = declared.storage;
    const other = owners.get(label);
    if (!other || isDefined(declared)) owners.set(label, declared);
    if (!other) continue;

    const clash = `${declared.name} and ${other.name} are equal in eight characters`;
    if (!isDefined(declared) || !isDefined(other)) {
      reporter.warn(declared.at, `${clash}, so they are one name to the linker`);
    } else if (context.strict) {
      reporter.error(declared.at, `multiple definition: ${clash}`);
    } else if (other.internal && !declared.internal) {
      // A static name loses nothing by giving up its label.
      other.storage.label = context.newLabel();
    } else {
      if (!declared.internal) reporter.warn(declared.at, `${clash}, so other files can reach only ${other.name}`);
      owners.set(label, other);
      declared.storage.label = context.newLabel();
    }
  }
}
