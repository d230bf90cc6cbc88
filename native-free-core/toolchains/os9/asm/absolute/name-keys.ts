// Makes the key under which the symbol table keeps a name of the absolute dialect.
//
//   Count   is "count"    as case does not matter by default
//   Count   is "=Count"   under the pragma `symbolcase`
//   loop@   is "loop@ 7"  in the scope numbered 7, as a name with an @ or a ? is local
//
// A scope is a run of lines without a blank one, or a macro expansion. No name can hold a blank or an equals sign.
import type { SymbolTable } from '../symbol-table';
import type { Pragmas } from './pragmas';

const LOCAL = /[@?]/;
const LOCAL_WITH_DOLLAR = /[@?$]/;

export class NameKeys {
  /** The number of the current scope. */
  private scope = 0;
  /** The scopes to which the macro expansions that are under way will return. */
  private outerScopes: number[] = [];
  private scopeCount = 0;
  /** Whether any name has been met under the pragma `symbolcase`. */
  private hasExactNames = false;

  constructor(private readonly table: SymbolTable) {}

  beginPass(): void {
    this.scope = 0;
    this.outerScopes = [];
    this.scopeCount = 0;
  }

  nextScope(): void {
    this.scopeCount++;
    this.scope = this.scopeCount;
  }

  enterMacro(): void {
    this.outerScopes.push(this.scope);
    this.nextScope();
  }

  leaveMacro(): void {
    this.scope = this.outerScopes.pop() ?? 0;
  }

  keyOf(name: string, { dollarlocal, symbolcase }: Pragmas): string {
    const isLocal = (dollarlocal ? LOCAL_WITH_DOLLAR : LOCAL).test(name);
    const scoped = isLocal ? `${name} ${this.scope}` : name;
    const folded = scoped.toLowerCase();
    if (symbolcase) this.hasExactNames = true;
    // Whether the case of a name matters is decided where the name is defined, so a use looks for both kinds of key.
    if (!this.hasExactNames || this.table.symbols.has(folded)) return folded;
    const exact = `=${scoped}`;
    return symbolcase || this.table.symbols.has(exact) ? exact : folded;
  }
}
