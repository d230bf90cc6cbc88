// Collects what the tools see of names, and puts it together as a NameIndex (names.ts).
//
// A tool calls each thing by a key of its own choosing: an entry of its symbol table, or a string. Keys turn out to be
// one name in two ways. The tool may join them, as for an external name that several files use. Or they are declared by
// the same written word, as happens when several files include one header, or a macro is called twice.
import type { Diagnostic } from './diagnostics';
import {
  compareSpans,
  isBuiltInSource,
  spanKey,
  type Name,
  type NameFacts,
  type NameIndex,
  type NameSyntax,
  type Occurrence,
  type Span,
} from './names';

export type NameKey = object | string;

export const FROM_SETTINGS = "is defined by the project's settings";

interface Note {
  key: NameKey;
  span: Span;
  role: Occurrence['role'];
  syntax: NameSyntax;
  facts?: NameFacts;
}

/** The record of one tool's run over one source. */
export class NameRecorder {
  readonly notes: Note[] = [];
  readonly guesses: Note[] = [];
  readonly mentions: Span[] = [];
  readonly quoted: Span[] = [];
  readonly joins: [NameKey, NameKey][] = [];
  readonly fixed = new Map<NameKey, string>();
  readonly exported = new Set<NameKey>();
  readonly clashes = new Set<string>();

  constructor(private readonly syntax: NameSyntax) {}

  note(key: NameKey, span: Span, role: Occurrence['role'], facts?: NameFacts, syntax = this.syntax): void {
    this.notes.push({ key, span, role, syntax, facts });
  }

  /**
   * Notes what a word would mean if the tool came to it, as for one in a macro that is never called. A guess counts
   * only if no run finds a meaning for the word, and if something declares the key.
   */
  guess(key: NameKey, span: Span): void {
    this.guesses.push({ key, span, role: 'use', syntax: this.syntax });
  }

  /** Notes a word that may be a name. It is listed as unresolved unless some run finds its meaning. */
  mention(span: Span): void {
    this.mentions.push(span);
  }

  join(left: NameKey, right: NameKey): void {
    this.joins.push([left, right]);
  }
}

/** Disjoint sets of keys (union-find). Each set is known by one of its keys, the root. */
class KeySets {
  private readonly parents = new Map<NameKey, NameKey>();

  rootOf(key: NameKey): NameKey {
    let root = key;
    for (let parent = this.parents.get(root); parent !== undefined; parent = this.parents.get(root)) root = parent;
    if (root !== key) this.parents.set(key, root);
    return root;
  }

  join(left: NameKey, right: NameKey): void {
    const leftRoot = this.rootOf(left);
    const rightRoot = this.rootOf(right);
    if (leftRoot !== rightRoot) this.parents.set(rightRoot, leftRoot);
  }
}

/** The first role says the most about a name. */
const ROLES: readonly Occurrence['role'][] = ['definition', 'declaration', 'use'];

function joinedKeys(recorders: readonly NameRecorder[], declarations: readonly Note[]): KeySets {
  const sets = new KeySets();
  for (const [left, right] of recorders.flatMap(({ joins }) => joins)) sets.join(left, right);
  const firstKeys = new Map<string, NameKey>();
  for (const { key, span } of declarations) {
    const word = spanKey(span);
    const first = firstKeys.get(word);
    if (first === undefined) firstKeys.set(word, key);
    else sets.join(first, key);
  }
  return sets;
}

function nameFrom(notes: readonly Note[]): Name {
  const ranked = ROLES.flatMap((wanted) => notes.filter(({ role }) => role === wanted));
  const bySpan = new Map<string, Occurrence>();
  for (const { span, role, syntax } of ranked) {
    const word = spanKey(span);
    if (!bySpan.has(word)) bySpan.set(word, { ...span, role, syntax });
  }
  const facts = ranked.find((note) => note.facts)?.facts ?? { kind: 'name' };
  const occurrences = [...bySpan.values()].sort(compareSpans);
  const builtIn = occurrences.find(({ file }) => isBuiltInSource(file));
  return { ...facts, spelling: ranked[0].span.text, occurrences, fixed: builtIn && `is built in, in ${builtIn.file}` };
}

function withoutRepeats(spans: readonly Span[]): Span[] {
  return [...new Map(spans.map((span) => [spanKey(span), span])).values()];
}

export function indexNames(recorders: readonly NameRecorder[], diagnostics: Diagnostic[]): NameIndex {
  const certain = recorders.flatMap(({ notes }) => notes);
  const declarations = certain.filter(({ role }) => role !== 'use');
  const sets = joinedKeys(recorders, declarations);

  const declared = new Set(declarations.map(({ key }) => sets.rootOf(key)));
  const resolved = new Set(certain.map(({ span }) => spanKey(span)));
  const guesses = recorders
    .flatMap((recorder) => recorder.guesses)
    .filter(({ key, span }) => declared.has(sets.rootOf(key)) && !resolved.has(spanKey(span)));
  for (const { span } of guesses) resolved.add(spanKey(span));

  const notesByRoot = new Map<NameKey, Note[]>();
  for (const note of [...certain, ...guesses]) {
    const root = sets.rootOf(note.key);
    const notes = notesByRoot.get(root) ?? [];
    notes.push(note);
    notesByRoot.set(root, notes);
  }
  const names = new Map(Array.from(notesByRoot, ([root, notes]) => [root, nameFrom(notes)]));
  for (const { fixed, exported } of recorders) {
    for (const [key, reason] of fixed) {
      const name = names.get(sets.rootOf(key));
      if (name) name.fixed ??= reason;
    }
    for (const key of exported) {
      const name = names.get(sets.rootOf(key));
      if (name) name.isExported = true;
    }
  }

  const unresolved = recorders.flatMap(({ mentions }) => mentions.filter((span) => !resolved.has(spanKey(span))));
  return {
    names: [...names.values()],
    unresolved: withoutRepeats(unresolved),
    quoted: withoutRepeats(recorders.flatMap(({ quoted }) => quoted)),
    clashes: recorders.flatMap(({ clashes }) => [...clashes]),
    diagnostics,
  };
}
