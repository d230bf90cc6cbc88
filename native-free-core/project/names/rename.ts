// Works out the edits that rename something throughout a program. Nothing is written: the edits are tried on copies of
// the texts, the toolchain reads those, and conflicts.ts compares what it finds with what it found before.
import { spanKey, type Name, type NameIndex, type Occurrence, type Span } from '../../common/names';
import { baseName, type SourceFiles } from '../../common/source-files';
import { decodeText } from '../../common/text';
import { ifReadable, UserError } from '../../common/user-error';
import { applyChanges, changesInLine, type Change, type Replacement } from './columns';
import { conflictOf, placeText } from './conflicts';
import type { Indexed } from './indexed';
import { candidatesAt, isInScope, isSpeltAs, namesAt, occurrencesOf, withTiedNames, type Cursor } from './lookup';

export interface FileEdit {
  file: string;
  /** The text that the changes apply to, with LF line ends. */
  before: string;
  changes: Change[];
}

export interface Renaming {
  edits: FileEdit[];
  /** The number of places at which the name changes. */
  count: number;
  /** The places that keep the old name, because no tool could say what it means there. */
  unseen: Span[];
  /** The places at which a macro copies the name into a string, so that the program's text changes with it. */
  quoted: Span[];
}

/** Finds the names that change if the one at the cursor does. Throws a UserError if it cannot be renamed at all. */
export function namesToRename(index: NameIndex, cursor: Cursor): Name[] {
  const found = namesAt(index, cursor);
  if (!found) {
    if (!candidatesAt(index, cursor)) throw new UserError('Put the cursor on a name first.');
    throw new UserError(
      'The build passes over this text. Rename it from its definition, or from a line that is built.',
    );
  }
  const names = withTiedNames(index, found.names);
  const fixed = names.find((name) => name.fixed);
  if (fixed) throw new UserError(`${found.span.text} cannot be renamed: it ${fixed.fixed}.`);
  if (occurrencesOf(names).every(({ role }) => role === 'use'))
    throw new UserError(`${found.span.text} cannot be renamed: no source of this program defines it.`);
  return names;
}

function replacementsFor(occurrences: readonly Occurrence[], newName: string): Replacement[] {
  const linking = occurrences.find(({ syntax }) => syntax.linkerName)?.syntax;
  return occurrences.map((occurrence) => {
    const { syntax } = occurrence;
    const problem = syntax.whyIllegal(newName);
    if (problem) throw new UserError(`${newName} ${problem}.`);
    const insert = syntax.linkerName ? newName : (linking?.linkerName?.(newName) ?? newName);
    return { occurrence, insert };
  });
}

function textOf(files: SourceFiles, file: string): string {
  return decodeText(files.read(file), file).text;
}

function editOf(file: string, before: string, replacements: readonly Replacement[]): FileEdit {
  const lines = before.split('\n');
  const byLine = new Map<number, Replacement[]>();
  for (const replacement of replacements) {
    const { line, column, text } = replacement.occurrence;
    if (!lines.at(line - 1)?.startsWith(text, column - 1))
      throw new UserError(
        `${text} is not written as plain text on ${placeText({ file, line })}, so it cannot be changed.`,
      );
    byLine.set(line, [...(byLine.get(line) ?? []), replacement]);
  }

  const changes: Change[] = [];
  let start = 0;
  for (const [index, line] of lines.entries()) {
    const inLine = byLine.get(index + 1);
    for (const { from, to, insert } of inLine ? changesInLine(lines, index, inLine) : [])
      changes.push({ from: start + from, to: start + to, insert });
    start += line.length + 1;
  }
  return { file, before, changes };
}

/** Returns the same files, except that each edited one reads as it will after its edit. */
export function withEdits(files: SourceFiles, edits: readonly FileEdit[]): SourceFiles {
  const encoder = new TextEncoder();
  const edited = new Map(
    edits.map(({ file, before, changes }) => [file, encoder.encode(applyChanges(before, changes))]),
  );
  return {
    read: (path) => edited.get(path) ?? files.read(path),
    folderOf: (path) => files.folderOf(path),
    find: (folder, name) => files.find(folder, name),
  };
}

/** A tool gives up on the rest of a line that has an error, so any word there may be a name that it has not seen. */
function wordsOnFaultyLines(index: NameIndex, files: SourceFiles): Span[] {
  const resolved = new Set(occurrencesOf(index.names).map(spanKey));
  const linesByFile = new Map<string, string[]>();
  const words: Span[] = [];
  for (const { severity, file, line } of index.diagnostics) {
    if (severity !== 'error' || line === undefined) continue;
    const lines = linesByFile.get(file) ?? ifReadable(() => textOf(files, file).split('\n')) ?? [];
    linesByFile.set(file, lines);
    for (const match of lines.at(line - 1)?.matchAll(/[\w.$@?]+/g) ?? [])
      words.push({ file, line, column: match.index + 1, text: match[0] });
  }
  return words.filter((word) => !resolved.has(spanKey(word)));
}

/** Finds the words that are spelt like one of the names and within its reach, but that no tool gave a meaning. */
export function unseenPlaces(index: NameIndex, files: SourceFiles, names: readonly Name[]): Span[] {
  const words = [...index.unresolved, ...wordsOnFaultyLines(index, files)];
  const alike = words.filter((word) => names.some((name) => isSpeltAs(name, word.text) && isInScope(name, word)));
  return [...new Map(alike.map((word) => [spanKey(word), word])).values()];
}

/** Throws a UserError that gives the reason if the rename would break the program or change its meaning. */
export function rename({ index, reindex }: Indexed, files: SourceFiles, cursor: Cursor, newName: string): Renaming {
  const names = namesToRename(index, cursor);
  const occurrences = occurrencesOf(names);
  const replacements = replacementsFor(occurrences, newName);
  const edits = [...new Set(occurrences.map(({ file }) => file))].map((file) => {
    const before = ifReadable(() => textOf(files, file));
    if (before === undefined) throw new UserError(`${baseName(file)} holds the name, but is no text file.`);
    const inFile = replacements.filter(({ occurrence }) => occurrence.file === file);
    return editOf(file, before, inFile);
  });

  const conflict = conflictOf(index, reindex(withEdits(files, edits)), names, newName);
  if (conflict) throw new UserError(`${conflict} Choose another name.`);
  const renamed = new Set(occurrences.map(spanKey));
  const quoted = index.quoted.filter((span) => renamed.has(spanKey(span)));
  return { edits, count: occurrences.length, unseen: unseenPlaces(index, files, names), quoted };
}
