// The contract of a source language, as an editor or a manual needs it: how to recognise a file, colour its lines, find
// its definitions and explain its built-in names. Each toolchain describes its own languages, and targets/languages.ts
// lists them all. A description is plain data and pure functions, so it needs neither an editor nor the toolchain's
// tools.
import type { Tokenizer } from './tokenizer';

/** The reference text for one built-in name: an instruction, a directive, a system call or a library function. */
export interface ReferenceEntry {
  name: string;
  kind: 'keyword' | 'function' | 'constant';
  /** How the name is used, such as `rmb count`. An entry without a heading is only offered as a completion. */
  heading?: string;
  /** The first line says what the name does, and any others give details. */
  text?: string[];
  /** A name of the operating system's means the same in any letter case, and even if the program also defines it. */
  isSystemName?: boolean;
}

export interface ReferenceSection {
  title: string;
  entries: readonly ReferenceEntry[];
}

/** The languages that every editor can colour already, and that therefore need no tokenizer here. */
export type StockHighlighter = 'c';

export interface Language {
  name: string;
  /** Each extension is in lower case, with its dot. */
  extensions: readonly string[];
  /** Whether a file is in this language. It is asked only about files whose extension no language lists. */
  recognizes?(text: string, extension: string): boolean;
  /** A line of a compiled language becomes too many bytes to show beside it. */
  isCompiled?: boolean;
  /** An interpreted language has no listing, map or addresses. */
  isInterpreted?: boolean;
  ignoresCase?: boolean;

  highlighting: Tokenizer | StockHighlighter;
  /** The markers with which an editor turns text into a comment. A stock highlighter brings its own. */
  comments?: { line?: string; block?: { open: string; close: string } };
  /** The columns, counted from 0, at which the fields of a line start. */
  tabStops?: readonly number[];

  /** Matches one name. The pattern must be global. */
  word: RegExp;
  /** Matches a definition within a line. The pattern must be global, and the name is the one group that takes part. */
  definition: RegExp;
  /** Names that are known only nearby are offered as completions, but stay out of the outline. */
  locals?: { definition: RegExp };

  /** All the reference text of the language. */
  reference: readonly ReferenceSection[];
  /** The entries that make sense at a place in a line, given the text of the line up to there. */
  entriesAfter(lineStart: string): readonly ReferenceEntry[];
}

/** Applies one of a language's definition patterns to a line. */
export function namesDefinedOn(line: string, pattern: RegExp | undefined): string[] {
  if (!pattern) return [];
  return Array.from(line.matchAll(pattern), (match) => match.slice(1).join(''));
}

/** Finds the entry for a word. Only the name of a function that is not the system's must match in letter case. */
export function findEntry(entries: readonly ReferenceEntry[], word: string): ReferenceEntry | undefined {
  const exact = entries.find(({ name }) => name === word);
  if (exact) return exact;
  const inAnyCase = entries.filter(({ kind, isSystemName }) => kind !== 'function' || isSystemName);
  return inAnyCase.find(({ name }) => name.toLowerCase() === word.toLowerCase());
}

/** The name is the heading's first word, except in a function's prototype, where it stands before the bracket. */
function nameIn(heading: string, kind: ReferenceEntry['kind']): string {
  const inPrototype = kind === 'function' ? /\w+(?=\()/.exec(heading) : null;
  const match = inPrototype ?? /[\w.]+/.exec(heading);
  return match?.[0] ?? heading;
}

/** Reads a table in which each line is a heading, a tab and a description. The heading holds the entry's name. */
export function entriesFromTable(table: string, kind: ReferenceEntry['kind']): ReferenceEntry[] {
  const lines = table.trim().split('\n');
  return lines.map((line) => {
    const [heading, description] = line.split('\t');
    return { name: nameIn(heading, kind), kind, heading, text: [description] };
  });
}
