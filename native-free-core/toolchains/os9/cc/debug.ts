// What the debugger needs of compiled C: where each function and variable lies, and their types.
import type { DebugInfo, DebugType, DebugVariable } from '../../../common/debug-info';
import type { TranslationUnit, Variable } from './front/tree';
import { describeType, sizeOf, type Layout, type Type } from './front/types';

/** Types are added to `info` as they are met. */
class TypeTable {
  private readonly indexes = new Map<Type | Layout, number>();

  constructor(private readonly types: DebugType[]) {}

  indexOf(type: Type): number {
    const key = type.kind === 'structure' ? type.layout : type;
    let index = this.indexes.get(key);
    if (index === undefined) {
      // It has its place before its parts do, since a structure may point to itself.
      const known = { name: describeType(type), size: sizeOf(type) ?? 0 };
      this.indexes.set(key, (index = this.types.push({ ...known, kind: 'opaque' }) - 1));
      this.types[index] = this.described(type, known);
    }
    return index;
  }

  private described(type: Type, known: { name: string; size: number }): DebugType {
    switch (type.kind) {
      case 'integer':
        return { ...known, kind: 'integer', signed: type.signed };
      case 'real':
        return { ...known, kind: 'real' };
      case 'pointer':
        return { ...known, kind: 'pointer', to: this.indexOf(type.to) };
      case 'array':
        return { ...known, kind: 'array', of: this.indexOf(type.of), length: type.length ?? 0 };
      case 'structure':
        return {
          ...known,
          kind: 'structure',
          members: (type.layout.members ?? []).map((member) => ({ ...member, type: this.indexOf(member.type) })),
        };
      default:
        return { ...known, kind: 'opaque' };
    }
  }
}

/** `addressOf` gives a label's place in the linked program. Locals have one place only in a build for debugging. */
export function addDebugInfo(
  info: DebugInfo,
  unit: TranslationUnit,
  addressOf: (label: string) => number | undefined,
  codeEnd: number,
  withLocals: boolean,
): void {
  const table = new TypeTable(info.types);
  const variable = ({ name, type, storage: { space, label, register, position }, at }: Variable): DebugVariable[] => {
    const data = space === 'data' || space === 'direct' ? addressOf(label) : undefined;
    const location = register
      ? { register }
      : data !== undefined
        ? { data }
        : position !== undefined && { frame: position };
    return location ? [{ name, type: table.indexOf(type), location, file: at.file }] : [];
  };
  const definitions = unit.code.filter((item) => item.kind === 'function');
  const starts = [...definitions.map(({ storage }) => addressOf(storage.label) ?? 0), codeEnd];
  definitions.forEach(({ name, locals }, index) => {
    const known = (withLocals ? locals : []).flatMap((local) =>
      variable(local).map((found): DebugVariable => ({ ...found, lines: [local.at.line, local.lastLine] })),
    );
    info.functions.push({ name, address: starts[index], size: starts[index + 1] - starts[index], locals: known });
  });
  const local = new Set(definitions.flatMap(({ locals }) => locals.map(({ storage }) => storage)));
  for (const definition of unit.data) if (!local.has(definition.storage)) info.globals.push(...variable(definition));
}
