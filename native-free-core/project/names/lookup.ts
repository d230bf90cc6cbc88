// Answers questions about a NameIndex: which names are at a place, where they are defined, and where they occur.
import type { Place } from '../../common/diagnostics';
import { compareSpans, spanKey, type Name, type NameIndex, type Occurrence, type Span } from '../../common/names';

/** A place between two characters. Column 1 is before the first. */
export interface Cursor extends Place {
  column: number;
}

/** A word of a source, and the names that it stands for. */
export interface Found {
  span: Span;
  names: Name[];
}

function touches(span: Span, { file, line, column }: Cursor): boolean {
  return span.line === line && span.file === file && span.column <= column && column <= span.column + span.text.length;
}

/** Finds the name that the cursor is in, or at either end of. */
export function namesAt({ names }: NameIndex, cursor: Cursor): Found | undefined {
  const touched = names.flatMap((name) =>
    name.occurrences.filter((span) => touches(span, cursor)).map((span) => ({ name, span })),
  );
  // Between two names, the one that starts at the cursor is meant.
  const span = touched.sort((left, right) => right.span.column - left.span.column).at(0)?.span;
  if (!span) return undefined;
  return { span, names: touched.filter((each) => each.span.column === span.column).map(({ name }) => name) };
}

export function isInScope({ extent }: Pick<Name, 'extent'>, { file, line }: Place): boolean {
  return !extent || (extent.file === file && extent.from <= line && line <= extent.to);
}

export function isSpeltAs({ spelling, occurrences: [{ syntax }] }: Name, word: string): boolean {
  return syntax.significantPart(word) === syntax.significantPart(spelling);
}

/** For a word that the tools passed over, as in an inactive branch, finds the names that it could stand for. */
export function candidatesAt({ names, unresolved }: NameIndex, cursor: Cursor): Found | undefined {
  const span = unresolved.find((word) => touches(word, cursor));
  if (!span) return undefined;
  const namesakes = names.filter((name) => isSpeltAs(name, span.text) && isInScope(name, span));
  const locals = namesakes.filter(({ extent }) => extent);
  return namesakes.length === 0 ? undefined : { span, names: locals.length > 0 ? locals : namesakes };
}

/**
 * The definition of a name or, if the sources have none, its declaration. Where there are several, as for a macro that
 * is defined again, the one in force is taken to be the last before `from` in the same file.
 */
export function definitionOf({ occurrences }: Name, from: Span): Occurrence | undefined {
  const definitions = occurrences.filter(({ role }) => role === 'definition');
  const candidates = definitions.length > 0 ? definitions : occurrences.filter(({ role }) => role === 'declaration');
  return candidates.findLast((span) => span.file === from.file && compareSpans(span, from) <= 0) ?? candidates.at(0);
}

/** Lists each place once, in the order of files and lines. */
export function occurrencesOf(names: readonly Name[]): Occurrence[] {
  const all = names.flatMap(({ occurrences }) => occurrences);
  return [...new Map(all.map((occurrence) => [spanKey(occurrence), occurrence])).values()].sort(compareSpans);
}

/** Adds the names that share a written word with one of these, and so on. They can only be renamed together. */
export function withTiedNames({ names }: NameIndex, start: readonly Name[]): Name[] {
  const tied = new Set(start);
  let size = 0;
  while (tied.size > size) {
    size = tied.size;
    const occurrences = occurrencesOf([...tied]);
    const lines = new Set(occurrences.map(({ line }) => line));
    const words = new Set(occurrences.map(spanKey));
    for (const name of names) {
      if (name.occurrences.some((span) => lines.has(span.line) && words.has(spanKey(span)))) tied.add(name);
    }
  }
  return [...tied];
}
