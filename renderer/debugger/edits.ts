// A user may go on editing while a program is being debugged. The program's debug information then still has the lines
// of its build, so this file converts line numbers between the text that was built and the text in the editor. The two
// texts are compared, so it makes no difference whether a change was typed, undone, or made by another program.
import type { ChangeDesc, Text } from '@codemirror/state';

/** Beyond this many added and removed lines, all that lies between the first change and the last counts as changed. */
const MAX_DIFFERENCES = 1000;

/** Returns the number in the text `to` of a line of the text `from`, given the changes between the two. */
export function movedLine(line: number, from: Text, changes: ChangeDesc, to: Text): number {
  const existingLine = Math.max(1, Math.min(line, from.lines));
  const lineStart = from.line(existingLine).from;
  // Text that is put in at the very start of the line pushes the line along.
  return to.lineAt(changes.mapPos(lineStart, 1)).number;
}

/** The indexes of two equal lines, one in each text. */
type Match = [from: number, to: number];

/** One way through both texts: how far it has come in the first, and the runs of equal lines that it has passed. */
interface Path {
  reached: number;
  run?: { from: number; to: number; length: number };
  earlier?: Path;
}

/** Finds a longest common subsequence by Myers's algorithm, which is quick for texts that differ little. */
function commonLines(from: readonly string[], to: readonly string[]): Match[] {
  // A diagonal is an index in `from` less an index in `to`. Each has the path that has come furthest along it.
  const paths = new Map<number, Path>([[1, { reached: 0 }]]);
  for (let differences = 0; differences <= MAX_DIFFERENCES; differences++) {
    for (let diagonal = -differences; diagonal <= differences; diagonal += 2) {
      const afterAdding = paths.get(diagonal + 1)?.reached ?? -1;
      const afterRemoving = (paths.get(diagonal - 1)?.reached ?? -2) + 1;
      const start = Math.max(afterAdding, afterRemoving);
      let end = start;
      while (end < from.length && from[end] === to[end - diagonal]) end++;
      const path = {
        reached: end,
        run: { from: start, to: start - diagonal, length: end - start },
        earlier: paths.get(afterAdding >= afterRemoving ? diagonal + 1 : diagonal - 1),
      };
      if (end >= from.length && end - diagonal >= to.length) return matchesOn(path);
      paths.set(diagonal, path);
    }
  }
  return commonEnds(from, to);
}

function matchesOn(last: Path): Match[] {
  const matches: Match[] = [];
  for (let path: Path | undefined = last; path?.run; path = path.earlier) {
    const { from, to, length } = path.run;
    for (let index = length - 1; index >= 0; index--) matches.push([from + index, to + index]);
  }
  return matches.reverse();
}

function commonEnds(from: readonly string[], to: readonly string[]): Match[] {
  const shorter = Math.min(from.length, to.length);
  const start: Match[] = [];
  while (start.length < shorter && from[start.length] === to[start.length]) start.push([start.length, start.length]);
  const end: Match[] = [];
  for (let back = 1; start.length + back <= shorter && from.at(-back) === to.at(-back); back++)
    end.push([from.length - back, to.length - back]);
  return [...start, ...end.reverse()];
}

/** Converts the line numbers of one text, counted from 1, to those of another. */
export class LineMap {
  private readonly unchanged: Map<number, number>;

  private constructor(private readonly matches: Match[]) {
    this.unchanged = new Map(matches);
  }

  static between(from: Text, to: Text): LineMap {
    return new LineMap(commonLines(from.toJSON(), to.toJSON()).map(([left, right]) => [left + 1, right + 1]));
  }

  inverted(): LineMap {
    return new LineMap(this.matches.map(([from, to]) => [to, from]));
  }

  /** Returns undefined for a line that has been changed or removed. */
  exact(line: number): number | undefined {
    return this.unchanged.get(line);
  }

  /** A changed line stands for what took its place, and a removed line for the one that followed it. */
  nearest(line: number): number {
    const [fromBefore, toBefore] = this.matches.findLast(([from]) => from <= line) ?? [0, 0];
    const [, toAfter] = this.matches.find(([from]) => from > line) ?? [0, Infinity];
    const lastReplacement = Math.max(toBefore + 1, toAfter - 1);
    return Math.min(toBefore + line - fromBefore, lastReplacement);
  }
}
