// Names that outlive a block: functions, and external and static variables.
import type { Storage } from '../ir/ir';
import { isBuiltIn, significant, type Token } from '../preprocess/token';
import type { Context } from './context';
import type { Declared } from './scopes';
import { agree, describeType, INT, LONG, shapeOf, sizeOf, withVolatileOf, type Type } from './types';

/** The original compiler knows these without a declaration. */
const BUILT_IN: Record<string, Type | undefined> = { errno: INT, lseek: { kind: 'function', returns: LONG } };
const WIDE_RESULTS: Record<string, string | undefined> = {
  atol: 'long',
  ftell: 'long',
  labs: 'long',
  strtol: 'long',
  atof: 'double',
};

/** A single letter could be taken for a register. */
export const labelOf = (name: string): string => (name.length === 1 ? `${name}_` : significant(name));

export const nameOfLabel = (label: string): string => label.replace(/^([A-Za-z])_$/, '$1');

export function declareImplicitly(context: Context, at: Token): Declared {
  const known = Object.hasOwn(BUILT_IN, at.text) ? BUILT_IN[at.text] : undefined;
  if (known) return declareLinked(context, at, known, {});
  if (!context.sees('(')) {
    // Later uses are no new mistakes.
    context.names.declare(at.text, {
      kind: 'variable',
      name: at.text,
      type: INT,
      storage: { space: 'data', label: '', size: 2 },
      at,
    });
    return context.reporter.fail(at, `undeclared variable: ${at.text}`);
  }
  const result = Object.hasOwn(WIDE_RESULTS, at.text) && WIDE_RESULTS[at.text];
  if (result)
    context.reporter.warn(
      at,
      `${at.text} returns a ${result}, but undeclared it is taken to return an int; add "${result} ${at.text}();"`,
    );
  return Object.assign(declareLinked(context, at, { kind: 'function', returns: INT }, {}), { implicit: true });
}

/** Such a name lasts to the end of the file, even when it is declared in a block. */
export function declareLinked(
  context: Context,
  at: Token,
  type: Type,
  { internal = false, direct = false, defines = false },
): Declared {
  const { names, reporter } = context;
  const name = at.text;
  const earlier = names.in('file', name);
  const space: Storage['space'] = type.kind === 'function' ? 'code' : direct ? 'direct' : 'data';
  let declared: Declared = { kind: 'variable', name, type, storage: { space, label: labelOf(name), size: 0 }, at };
  const isLike = (other: Type): boolean => agree(other, type) || isCalledAlike(other, type);
  if (earlier?.kind !== 'variable') {
    if (earlier && names.atFileLevel && !isBuiltIn(at)) reporter.error(at, `multiple definition of ${name}`);
    if (!earlier) names.declare(name, declared, 'file');
  } else if (
    isBuiltIn(at) &&
    !isBuiltIn(earlier.at) &&
    !earlier.implicit &&
    (earlier.defined || !isLike(earlier.type))
  ) {
    return earlier;
  } else if (isBuiltIn(earlier.at) && !isBuiltIn(at) && (defines || !isLike(earlier.type))) {
    // The headers name more than those of 1983 did, so a program's own meaning for a name comes first.
    if (!defines && type.kind === 'function')
      reporter.warn(at, `declaration mismatch: ${earlier.at.file} has ${name} as ${describeType(earlier.type)}`);
    declared = Object.assign(earlier, {
      type,
      at,
      storage: type.kind === 'function' ? earlier.storage : declared.storage,
    });
  } else if (!isLike(earlier.type)) {
    const first = earlier.implicit
      ? `was called on line ${earlier.at.line} without a declaration, as`
      : `was declared on line ${earlier.at.line} as`;
    reporter.error(at, `declaration mismatch: ${name} ${first} ${describeType(earlier.type)}`);
  } else {
    const saysLess =
      type.kind === 'array'
        ? type.length === undefined
        : type.kind === 'function' && !type.prototype && !earlier.implicit;
    const composite = saysLess ? withVolatileOf(earlier.type, type) : withVolatileOf(type, earlier.type);
    declared = Object.assign(earlier, { type: composite, implicit: false });
    if (direct) declared.storage.space = 'direct';
  }
  declared.internal ||= internal;
  declared.storage.size = sizeOf(declared.type) ?? 0;
  if (!names.atFileLevel) names.declare(name, declared);
  return declared;
}

/** Results that come back in D are all one to the caller. */
function isCalledAlike(earlier: Type, later: Type): boolean {
  if (earlier.kind !== 'function' || later.kind !== 'function') return false;
  const inD = [earlier, later].every(({ returns }) => shapeOf(returns) === 'word' && returns.kind !== 'structure');
  return inD && agree({ ...earlier, returns: INT }, { ...later, returns: INT });
}

/** Names that the linker would take for one. If both are defined here, one gets a private label. */
export function separateLabels(context: Context, all: readonly Declared[]): void {
  const isDefined = ({ defined, data }: Declared): boolean => defined === true || data !== undefined;
  const owners = new Map<string, Declared>();
  for (const declared of all) {
    const other = owners.get(declared.storage.label);
    if (!other || isDefined(declared)) owners.set(declared.storage.label, declared);
    if (!other) continue;
    const clash = `${declared.name} and ${other.name} are equal in eight characters`;
    const hidden = other.internal && !declared.internal ? other : declared;
    if (!isDefined(declared) || !isDefined(other))
      context.reporter.warn(declared.at, `${clash}, so they are one name to the linker`);
    else if (context.strict) context.reporter.error(declared.at, `multiple definition: ${clash}`);
    else {
      if (!hidden.internal) context.reporter.warn(declared.at, `${clash}, so other files can reach only ${other.name}`);
      owners.set(declared.storage.label, hidden === other ? declared : other);
      hidden.storage.label = context.newLabel();
    }
  }
}
