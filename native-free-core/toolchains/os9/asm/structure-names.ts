// The structs of the absolute dialect, as names.ts needs them. To the assembler `cursor.x` is one symbol, but it is
// written with two names, of a variable and of a field, and each can be renamed without the other.

/** One of the names within a symbol. */
export interface NamePart {
  key: string;
  offset: number;
  length: number;
}

/** A struct, a variable or a field. `structure` is the key of the struct whose fields may follow it after a dot. */
interface Holder {
  key: string;
  structure: string | undefined;
}

const SIZE_OF = /^(sizeof\{)(.*)\}$/i;

export class StructureNames {
  /** A field is listed under the key of its struct. Structs and their variables are listed under the empty string. */
  private readonly holders = new Map<string, Map<string, Holder>>();

  add(owner: string, name: string, holder: Holder): void {
    const known = this.holders.get(owner) ?? new Map<string, Holder>();
    this.holders.set(owner, known.set(name.toLowerCase(), holder));
  }

  /** Returns undefined for a symbol that no struct has defined. */
  partsOf(symbol: string): NamePart[] | undefined {
    const [, opening = '', path = symbol] = SIZE_OF.exec(symbol) ?? [];
    return this.partsUnder('', path.toLowerCase(), opening.length);
  }

  /** A name may itself hold dots, so each of the owner's names is tried as the start of the path. */
  private partsUnder(owner: string, path: string, offset: number): NamePart[] | undefined {
    for (const [name, { key, structure }] of this.holders.get(owner) ?? []) {
      const part = { key, offset, length: name.length };
      if (path === name) return [part];
      if (structure === undefined || !path.startsWith(`${name}.`)) continue;
      const rest = this.partsUnder(structure, path.slice(name.length + 1), offset + name.length + 1);
      if (rest) return [part, ...rest];
    }
    return undefined;
  }
}
