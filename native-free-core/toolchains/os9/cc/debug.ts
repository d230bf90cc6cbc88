// What the debugger needs of compiled C: where each function and variable lies, and their types.
import type { DebugInfo, DebugType, DebugVariable } from '../../../common/debug-info';
import type { TranslationUnit, Variable } from './front/tree';
import { describeType, sizeOf, type Layout, type Type } from './front/types';

/** Numbers C's types for the debugger, adding each to `types` when it is first met. */
class TypeTable {
  private readonly indexes = new Map<Type | Layout, number>();

  constructor(private readonly types: DebugType[]) {}

  indexOf(type: Type): number {
    const key = type.kind === 'structure' ? type.layout : type;
    const existing = this.indexes.get(key);
    if (existing !== undefined) return existing;
    // The type gets its index before its parts do, since a structure may point to itself.
    const index = this.types.length;
    const name = describeType(type);
    const size = sizeOf(type) ?? 0;
    this.indexes.set(key, index);
    this.types.push({ name, size, kind: 'opaque' });
    this.types[index] = this.described(type, name, size);
    return index;
  }

  private described(type: Type, name: string, size: number): DebugType {
    switch (type.kind) {
      case 'integer':
        return { name, size, kind: 'integer', signed: type.signed };
      case 'real':
        return { name, size, kind: 'real' };
      case 'pointer':
        return { name, size, kind: 'pointer', to: this.indexOf(type.to) };
      case 'array':
        return { name, size, kind: 'array', of: this.indexOf(type.of), length: type.length ?? 0 };
      case 'structure':
        return {
          name,
          size,
          kind: 'structure',
          members: (type.layout.members ?? []).map((member) => ({ ...member, type: this.indexOf(member.type) })),
        };
      default:
        return { name, size, kind: 'opaque' };
    }
  }
}

/** Gives a label's address in the linked program. */
type AddressOf = (label: string) => number | undefined;

/** Says where a variable lives, or returns undefined for one that has no single place. */
function locationOf({ storage }: Variable, addressOf: AddressOf): DebugVariable['location'] | undefined {
  const { space, label, register, position } = storage;
  if (register) return { register };
  const data = space === 'data' || space === 'direct' ? addressOf(label) : undefined;
  if (data !== undefined) return { data };
  return position === undefined ? undefined : { frame: position };
}

/**
 * Adds one compiled file's functions, variables and types to `info`. `codeEnd` is the address just past the file's code.
 * `withLocals` is for a build without the optimiser, since only there does a local stay in one place.
 */
export function addDebugInfo(
  info: DebugInfo,
  unit: TranslationUnit,
  addressOf: AddressOf,
  codeEnd: number,
  withLocals: boolean,
): void {
  const table = new TypeTable(info.types);
  const describe = (variable: Variable): DebugVariable | undefined => {
    const location = locationOf(variable, addressOf);
    return location && { name: variable.name, type: table.indexOf(variable.type), location, file: variable.at.file };
  };

  const functions = unit.code.filter((item) => item.kind === 'function');
  const starts = [...functions.map(({ storage }) => addressOf(storage.label) ?? 0), codeEnd];
  for (const [index, definition] of functions.entries()) {
    const locals: DebugVariable[] = [];
    for (const local of withLocals ? definition.locals : []) {
      const described = describe(local);
      if (described) locals.push({ ...described, lines: [local.at.line, local.lastLine] });
    }
    const size = starts[index + 1] - starts[index];
    info.functions.push({ name: definition.name, address: starts[index], size, locals });
  }

  info.declared ??= [];
  for (const { type, ...named } of unit.typesAndConstants)
    info.declared.push({ ...named, type: table.indexOf(type), code: [starts[0], codeEnd] });

  // A static local is among the unit's data, but is no global.
  const localStorages = new Set(functions.flatMap(({ locals }) => locals.map(({ storage }) => storage)));
  for (const definition of unit.data) {
    const described = localStorages.has(definition.storage) ? undefined : describe(definition);
    if (described) info.globals.push(described);
  }
}
