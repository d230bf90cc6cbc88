// The assembler's symbols. They keep their values from pass to pass, so that a forward reference (a use of a name
// before its definition) sees the value from the pass before. The table notes what each such reference saw, and so
// can tell the assembler whether another pass is needed.
import type { SourceLine } from './source-line';
import { sameValue, type Value } from './value';

/** How a name was defined. Only a name made by `set` may be defined again. */
export type SymbolRole = 'label' | 'equ' | 'set' | 'common';

export interface AssemblerSymbol {
  name: string;
  value: Value;
  role: SymbolRole;
  /** The line that first defined the name. A name from the command line has none. */
  line: SourceLine | undefined;
  /** The last pass that has defined the name. */
  pass: number;
  /** The last pass that has made a forward reference to the name, and the value which that reference saw. */
  forwardPass: number;
  forwardValue: Value;
}

export class SymbolTable {
  /** The number of the current pass, counted from 1. */
  pass = 0;
  /** The symbols by their keys. Each dialect makes a key from a name by its own rules of case, length and scope. */
  readonly symbols = new Map<string, AssemblerSymbol>();
  /** The key that was last given to `use`, whether or not it is defined. */
  lastUsedKey: string | undefined;
  private forwardReferences: AssemblerSymbol[] = [];

  beginPass(): void {
    this.pass++;
    this.forwardReferences = [];
  }

  /** A symbol whose value has changed since a forward reference in this pass read it, if there is one. */
  get unsettled(): AssemblerSymbol | undefined {
    return this.forwardReferences.find(({ value, forwardValue }) => !sameValue(value, forwardValue));
  }

  /** Looks a symbol up for an expression that needs its value. */
  use(key: string): AssemblerSymbol | undefined {
    this.lastUsedKey = key;
    const symbol = this.symbols.get(key);
    if (symbol && symbol.pass !== this.pass && symbol.forwardPass !== this.pass) {
      symbol.forwardPass = this.pass;
      symbol.forwardValue = symbol.value;
      this.forwardReferences.push(symbol);
    }
    return symbol;
  }

  /** Defines a symbol, unless this pass has already done so. In that case the earlier symbol is returned unchanged. */
  define(
    key: string,
    name: string,
    value: Value,
    role: SymbolRole,
    line: SourceLine | undefined,
  ): AssemblerSymbol | undefined {
    const symbol = this.symbols.get(key);
    if (!symbol) {
      this.symbols.set(key, { name, value, role, line, pass: this.pass, forwardPass: 0, forwardValue: value });
      return undefined;
    }
    const mayChange = role === 'set' && symbol.role === 'set';
    if (symbol.pass === this.pass && !mayChange) return symbol;
    symbol.value = value;
    symbol.role = role;
    symbol.pass = this.pass;
    return undefined;
  }
}

/** Says where a symbol was defined, for a message about a line of `currentFile`. */
export function describeDefinition({ line }: AssemblerSymbol, currentFile: string): string {
  if (!line) return 'on the command line';
  return line.file === currentFile ? `on line ${line.number}` : `on line ${line.number} of ${line.file}`;
}
