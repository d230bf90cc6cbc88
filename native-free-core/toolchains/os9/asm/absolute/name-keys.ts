// The key under which the symbol table keeps a name, given its scope and whether its case counts.
import type { SymbolTable } from '../symbol-table';
import type { Pragmas } from './pragmas';

export class NameKeys {
  /** Local names belong to the innermost scope: a run of lines without a blank one, or a macro expansion. */
  private scopes = [0];
  private scopeCount = 0;
  /** Whether any name has been met under the pragma `symbolcase`. */
  private hasExactNames = false;

  constructor(private readonly table: SymbolTable) {}

  beginPass(): void {
    this.scopes = [0];
    this.scopeCount = 0;
  }

  enterMacro(): void {
    this.scopes.push(++this.scopeCount);
  }

  leaveMacro(): void {
    this.scopes.pop();
  }

  nextScope(): void {
    this.scopes[this.scopes.length - 1] = ++this.scopeCount;
  }

  /** Whether the case of a name counts is decided where it is defined, and not where it is used. */
  keyOf(name: string, { dollarlocal, symbolcase }: Pragmas): string {
    const local = name.includes('@') || name.includes('?') || (dollarlocal && name.includes('$'));
    const scope = local ? ` ${this.scopes[this.scopes.length - 1]}` : '';
    const folded = name.toLowerCase() + scope;
    if (symbolcase) this.hasExactNames = true;
    if (!this.hasExactNames || this.table.symbols.has(folded)) return folded;
    const exact = `=${name}${scope}`;
    return symbolcase || this.table.symbols.has(exact) ? exact : folded;
  }
}
