// Puts new names into one line, and keeps what follows them in its column where the line was laid out in columns:
//
//   loop     lda   ,x+       next byte          copyByte lda   ,x+       next byte
//            bne   loop      until zero                  bne   copyByte  until zero
//
// A gap of tabs stays one of tabs. A single blank is only a separator, unless the lines nearby have a column there.
import type { Occurrence } from '../../common/names';

const TAB_WIDTH = 8;
/** This many lines above and below are looked at for a column. */
const NEARBY_LINES = 3;

/** Replaces the characters from `from` up to `to`, which count from 0. */
export interface Change {
  from: number;
  to: number;
  insert: string;
}

export interface Replacement {
  occurrence: Occurrence;
  insert: string;
}

function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += character === '\t' ? TAB_WIDTH - (width % TAB_WIDTH) : 1;
  return width;
}

/** The changes must be in order, and must not overlap. */
export function applyChanges(text: string, changes: readonly Change[]): string {
  let result = '';
  let position = 0;
  for (const { from, to, insert } of changes) {
    result += text.slice(position, from) + insert;
    position = to;
  }
  return result + text.slice(position);
}

/** Whether a field starts at this width in some line, after a gap that can only be there for alignment. */
function hasColumnAt(lines: readonly string[], width: number): boolean {
  return lines.some((line) =>
    [...line.matchAll(/[ \t]{2,}(?=\S)/g)].some((gap) => widthOf(line.slice(0, gap.index + gap[0].length)) === width),
  );
}

/** Gives a gap in the style of `old` that leads from one width to another, or the smallest gap if there is no room. */
function gapBetween(from: number, to: number, old: string): string {
  if (!old.includes('\t')) return ' '.repeat(Math.max(1, to - from));
  const tabs = Math.floor(to / TAB_WIDTH) - Math.floor(from / TAB_WIDTH);
  if (tabs > 0) return '\t'.repeat(tabs) + ' '.repeat(to % TAB_WIDTH);
  return to > from ? ' '.repeat(to - from) : '\t';
}

/** Gives the changes to `lines[index]`, as offsets in that line. The replacements must be in order. */
export function changesInLine(lines: readonly string[], index: number, replacements: readonly Replacement[]): Change[] {
  const line = lines[index];
  const nearby = lines.slice(Math.max(0, index - NEARBY_LINES), index + NEARBY_LINES + 1);
  const changes: Change[] = [];
  for (const [number, { occurrence, insert }] of replacements.entries()) {
    const nameEnd = occurrence.column - 1 + occurrence.text.length;
    changes.push({ from: occurrence.column - 1, to: nameEnd, insert });

    const rest = line.slice(nameEnd);
    const layoutLength = occurrence.syntax.endOfLayout.exec(rest)?.index ?? rest.length;
    const nextName = (replacements.at(number + 1)?.occurrence.column ?? Infinity) - 1;
    for (const { 0: gap, index: offset } of rest.matchAll(/[ \t]+(?=\S)/g)) {
      const from = nameEnd + offset;
      const to = from + gap.length;
      if (offset + gap.length > layoutLength || to > nextName) break;
      const column = widthOf(line.slice(0, to));
      if (gap === ' ' && !hasColumnAt(nearby, column)) continue;
      const before = applyChanges(line.slice(0, from), changes);
      // The rest of the line is where it was, and is left as it is written.
      if (widthOf(before + gap) === column) break;
      changes.push({ from, to, insert: gapBetween(widthOf(before), column, gap) });
    }
  }
  return changes;
}
