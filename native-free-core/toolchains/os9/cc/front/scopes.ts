import { significant, type Reporter, type Token } from '../preprocess/token';
import type { DataDefinition, Variable } from './tree';
import type { Type } from './types';

export interface Declared extends Variable {
  kind: 'variable';
  /** A function that was called before any declaration. */
  implicit?: boolean;
  internal?: boolean;
  /** A function's body has been seen. */
  defined?: boolean;
  data?: DataDefinition;
}

export type Meaning = Declared | { kind: 'typedef'; type: Type } | { kind: 'enumerator'; value: number };

/**
 * Names by their whole spelling. The original keeps eight characters, so a name that is not declared
 * falls back on one that agrees with it so far.
 */
export class Scopes<Entry> {
  private readonly levels: { whole: Map<string, Entry>; cut: Map<string, string> }[] = [];

  constructor(private readonly reporter: Reporter) {
    this.enter();
  }

  get atFileLevel(): boolean {
    return this.levels.length === 1;
  }

  enter(): void {
    this.levels.push({ whole: new Map(), cut: new Map() });
  }

  leave(): void {
    this.levels.pop();
  }

  declare(name: string, entry: Entry, where: 'here' | 'file' = 'here'): void {
    const { whole, cut } = this.levels[where === 'file' ? 0 : this.levels.length - 1];
    whole.set(name, entry);
    cut.set(significant(name), name);
  }

  in(where: 'here' | 'file', name: string): Entry | undefined {
    return this.levels[where === 'file' ? 0 : this.levels.length - 1].whole.get(name);
  }

  exactly(name: string): Entry | undefined {
    return this.levels.findLast(({ whole }) => whole.has(name))?.whole.get(name);
  }

  find(token: Token): Entry | undefined {
    const found = this.exactly(token.text);
    if (found) return found;
    const key = significant(token.text);
    const other = this.levels.findLast(({ cut }) => cut.has(key))?.cut.get(key);
    if (other === undefined) return undefined;
    this.reporter.warn(token, `${token.text} is taken as ${other}, which it equals in eight characters`);
    return this.exactly(other);
  }
}
