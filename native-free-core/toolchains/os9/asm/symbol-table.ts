import type { SourceLine } from './source-line';
import { sameValue, type Value } from './value';

export interface AssemblerSymbol {
  name: string;
  value: Value;
  role: 'label' | 'equ' | 'set' | 'common';
  line: SourceLine | undefined;
  /** The last pass that has defined it, and the last that has used it before that. */
  pass: number;
  usedEarlyIn: number;
  /** The value that such an early use saw. */
  assumed: Value;
}

/** Symbols keep their values from pass to pass. Passes go on until no forward reference has seen a stale one. */
export class SymbolTable {
  pass = 0;
  readonly symbols = new Map<string, AssemblerSymbol>();
  /** The key that was last asked for, whether or not it is defined. */
  lastUsed: string | undefined;
  private usedEarly: AssemblerSymbol[] = [];

  beginPass(): void {
    this.pass++;
    this.usedEarly = [];
  }

  /** A symbol whose value has changed since a forward reference in this pass read it. */
  get unsettled(): AssemblerSymbol | undefined {
    return this.usedEarly.find(({ value, assumed }) => !sameValue(value, assumed));
  }

  use(key: string): AssemblerSymbol | undefined {
    this.lastUsed = key;
    const symbol = this.symbols.get(key);
    if (symbol && symbol.pass !== this.pass && symbol.usedEarlyIn !== this.pass) {
      symbol.usedEarlyIn = this.pass;
      symbol.assumed = symbol.value;
      this.usedEarly.push(symbol);
    }
    return symbol;
  }

  /** Returns the earlier definition if this one clashes with it. */
  define(
    key: string,
    name: string,
    value: Value,
    role: AssemblerSymbol['role'],
    line: SourceLine | undefined,
  ): AssemblerSymbol | undefined {
    const symbol = this.symbols.get(key);
    if (!symbol) this.symbols.set(key, { name, value, role, line, pass: this.pass, usedEarlyIn: 0, assumed: value });
    else if (symbol.pass === this.pass && (role !== 'set' || symbol.role !== 'set')) return symbol;
    else {
      symbol.value = value;
      symbol.role = role;
      symbol.pass = this.pass;
    }
    return undefined;
  }
}
