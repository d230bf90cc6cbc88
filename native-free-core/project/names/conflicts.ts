// Judges a rename by comparing the names of a program before it with those after it. The rename is sound if the same
// words belong together as before. So no rule of scope is repeated here: a collision shows as two names that have
// become one, and a capture as a word that has gone over to another name.
import type { Diagnostic, Place } from '../../common/diagnostics';
import { spanKey, type Name, type NameIndex, type Span } from '../../common/names';
import { baseName } from '../../common/source-files';
import { definitionOf, occurrencesOf } from './lookup';

export function placeText({ file, line }: Place): string {
  return `line ${line} of ${baseName(file)}`;
}

/** The names of an index, with each word known by its rank on its line, which a rename leaves the same. */
class Bindings {
  /** The names by their signatures. A signature lists the words of a name. */
  readonly bySignature = new Map<string, Name>();
  private readonly ranks = new Map<string, string>();

  constructor({ names }: NameIndex) {
    let previous: Span | undefined;
    let rank = 0;
    for (const span of occurrencesOf(names)) {
      rank = previous?.line === span.line && previous.file === span.file ? rank + 1 : 0;
      this.ranks.set(spanKey(span), spanKey({ ...span, column: rank }));
      previous = span;
    }
    for (const name of names) this.bySignature.set(this.wordsOf(name).join('\n'), name);
  }

  wordsOf({ occurrences }: Name): string[] {
    return occurrences.map((span) => this.ranks.get(spanKey(span)) ?? '');
  }

  /** The names whose words do not belong together in the same way in `other`. */
  missingFrom(other: Bindings): Name[] {
    return [...this.bySignature].filter(([signature]) => !other.bySignature.has(signature)).map(([, name]) => name);
  }
}

function collisionWith(rival: Name, newName: string): string {
  const [first] = rival.occurrences;
  const place = placeText(definitionOf(rival, first) ?? first);
  const { likeness } = first.syntax;
  const why = rival.spelling !== newName && likeness ? ` ${likeness}` : '';
  return `${newName} would be confused with the ${rival.kind} ${rival.spelling}, on ${place}.${why}`;
}

/** A message may hold the name, so errors are matched by their lines. */
function firstNewError(before: NameIndex, after: NameIndex): Diagnostic | undefined {
  const errorsOf = ({ diagnostics }: NameIndex): Diagnostic[] =>
    diagnostics.filter(({ severity }) => severity === 'error');
  const oldLines = new Set(errorsOf(before).map(({ file, line }) => `${line}:${file}`));
  return errorsOf(after).find(({ file, line }) => !oldLines.has(`${line}:${file}`));
}

/** Says what is wrong with giving `renamed`, which are names of `before`, the new name. Undefined means nothing is. */
export function conflictOf(
  before: NameIndex,
  after: NameIndex,
  renamed: readonly Name[],
  newName: string,
): string | undefined {
  const oldBindings = new Bindings(before);
  const newBindings = new Bindings(after);
  const lost = oldBindings.missingFrom(newBindings);
  const isLikeNewName = ({ spelling, occurrences: [{ syntax }] }: Name): boolean =>
    syntax.significantPart(spelling) === syntax.significantPart(newName);
  const rival = lost.find((name) => !renamed.includes(name) && isLikeNewName(name));
  if (rival) return rival.fixed ? `${rival.spelling} ${rival.fixed}.` : collisionWith(rival, newName);

  const renamedWords = new Set(renamed.flatMap((name) => oldBindings.wordsOf(name)));
  const nowFixed = after.names.find(
    (name) => name.fixed && newBindings.wordsOf(name).some((word) => renamedWords.has(word)),
  );
  if (nowFixed) return `${newName} ${nowFixed.fixed}.`;

  const oldClashes = new Set(before.clashes);
  const clash = after.clashes.find((text) => !oldClashes.has(text));
  if (clash) return clash;

  const error = firstNewError(before, after);
  if (error)
    return `${newName} would cause an error on ${placeText({ ...error, line: error.line ?? 1 })}: ${error.message}.`;

  const changed = lost.at(0) ?? newBindings.missingFrom(oldBindings).at(0);
  if (changed) return `${newName} would change what a name means, near ${placeText(changed.occurrences[0])}.`;
  if (before.output?.() !== after.output?.())
    return `${newName} would change the output, since a macro computes the name or takes it as text.`;
  return undefined;
}
