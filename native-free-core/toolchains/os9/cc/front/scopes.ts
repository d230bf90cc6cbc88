// The parser's symbol tables: a stack of scopes, from the file's own to that of the innermost block.
import { significant, type Reporter, type Token } from '../preprocess/token';
import type { DataDefinition, Variable } from './tree';
import type { Type } from './types';

/** A declared variable or function. */
export interface Declared extends Variable {
  kind: 'variable';
  /** The function was called before any declaration. */
  implicit?: boolean;
  /** The name is `static`, so other files cannot see it. */
  internal?: boolean;
  /** The function's body has been seen. */
  defined?: boolean;
  /** The variable's room in the static data, if this file defines it. */
  data?: DataDefinition;
}

/** What an ordinary identifier stands for. */
export type Meaning = Declared | { kind: 'typedef'; type: Type } | { kind: 'enumerator'; value: number };

interface Scope<Entry> {
  entries: Map<string, Entry>;
  /** Maps the first eight characters of each name to its whole spelling. */
  spellings: Map<string, string>;
}

/**
 * Names are told apart by their whole spelling. Microware's compiler keeps only eight characters, though, and old
 * sources rely on that, so a name that is not declared falls back on one that starts with the same eight.
 */
export class Scopes<Entry> {
  private readonly scopes: Scope<Entry>[] = [];

  /** `onClash` is told of two names that are kept apart here, where Microware's compiler would confuse them. */
  constructor(
    private readonly reporter: Reporter,
    private readonly onClash?: (one: string, other: string) => void,
  ) {
    this.enter();
  }

  get atFileLevel(): boolean {
    return this.scopes.length === 1;
  }

  /** What the innermost scope has declared. */
  get innermost(): ReadonlyMap<string, Entry> {
    return this.scope('here').entries;
  }

  enter(): void {
    this.scopes.push({ entries: new Map(), spellings: new Map() });
  }

  leave(): void {
    this.scopes.pop();
  }

  declare(name: string, entry: Entry, where: 'here' | 'file' = 'here'): void {
    const { entries, spellings } = this.scope(where);
    if (this.onClash) this.checkClash(name, spellings.get(significant(name)));
    entries.set(name, entry);
    spellings.set(significant(name), name);
  }

  /** Looks a name up in just one scope: the innermost, or the file's. */
  in(where: 'here' | 'file', name: string): Entry | undefined {
    return this.scope(where).entries.get(name);
  }

  /** Looks a name up in every scope, from the innermost out. */
  exactly(name: string): Entry | undefined {
    return this.scopes.findLast(({ entries }) => entries.has(name))?.entries.get(name);
  }

  /** Looks a name up as `exactly` does, and failing that by its first eight characters, with a warning. */
  find(token: Token): Entry | undefined {
    const found = this.exactly(token.text);
    if (found && this.onClash) this.checkClash(token.text, this.nearestSpelling(token.text));
    if (found) return found;
    const other = this.nearestSpelling(token.text);
    if (other === undefined) return undefined;
    this.reporter.warn(token, `${token.text} is taken as ${other}, which it equals in eight characters`);
    return this.exactly(other);
  }

  /** Finds the innermost name that equals this one in eight characters. */
  private nearestSpelling(name: string): string | undefined {
    const key = significant(name);
    return this.scopes.findLast(({ spellings }) => spellings.has(key))?.spellings.get(key);
  }

  private checkClash(name: string, other = name): void {
    if (other !== name) this.onClash?.(name, other);
  }

  private scope(where: 'here' | 'file'): Scope<Entry> {
    return this.scopes[where === 'file' ? 0 : this.scopes.length - 1];
  }
}
