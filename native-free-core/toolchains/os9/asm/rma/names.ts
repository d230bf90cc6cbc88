// RMA's rules for names, beyond what the shared symbol table does. Case matters, only the first nine characters count,
// and a name that the source never defines is external: the linker is to find it in another object file.
import { placeOf, type AssembledSymbol } from '../assembly';
import type { SourceLine } from '../source-line';
import { based, type Base, type Value } from '../value';

export const NAME_LENGTH = 9;

export function significantPart(name: string): string {
  return name.slice(0, NAME_LENGTH);
}

export class Names {
  /** The keys of the names that the linker is to see. */
  readonly exported = new Set<string>();
  /**
   * The keys of the names that are defined under `ifp1`. Later passes skip their lines, but know them from the start.
   */
  readonly definedUnderIfp1 = new Set<string>();
  /** Where this pass first used each external name. */
  externals = new Map<string, AssembledSymbol['place']>();
  /** The spellings that this pass has met for each key that may be a shortened name. */
  private spellings = new Map<string, Set<string>>();
  private readonly bases = { external: new Map<string, Base>(), common: new Map<string, Base>() };

  constructor(private readonly reporter: { warn(message: string, position: number): void }) {}

  beginPass(): void {
    this.externals = new Map();
    this.spellings = new Map();
  }

  /** RMA cuts a long name in silence, so this warns when two different names become one. */
  keyOf(name: string, position: number): string {
    if (name.length < NAME_LENGTH) return name;
    const key = significantPart(name);
    const spellings = this.spellings.get(key);
    if (!spellings) {
      this.spellings.set(key, new Set([name]));
    } else if (!spellings.has(name)) {
      const [first] = spellings;
      const message = `${name} and ${first} are the same name, since only ${NAME_LENGTH} characters count`;
      this.reporter.warn(message, position);
      spellings.add(name);
    }
    return key;
  }

  /** Notes a use of a name that is not defined, and returns its value. */
  useExternal(key: string, line: SourceLine, position: number): Value {
    if (!this.externals.has(key)) this.externals.set(key, placeOf(line, position));
    return based(this.baseOf('external', key), 0, 'wide');
  }

  /** The one `Base` that stands for an external name or a common block in every pass. */
  baseOf(kind: 'external' | 'common', name: string): Base {
    let base = this.bases[kind].get(name);
    if (!base) {
      base = { kind, name };
      this.bases[kind].set(name, base);
    }
    return base;
  }
}
