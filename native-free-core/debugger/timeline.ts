// The marks that the workbench's timeline draws along a run: where it printed, took input and hit a breakpoint. A run
// may print for ever, so marks that are too close together to be told apart are merged.

export const MARK_KINDS = ['output', 'input', 'breakpoint'] as const;
export type MarkKind = (typeof MARK_KINDS)[number];

/** Thinning leaves at most half of this many marks of a kind, which is still about one for each pixel. */
export const MAX_MARKS = 4096;

/** The kept stretch of a run. Every number is a position, which counts instructions. */
export interface Timeline {
  earliest: number;
  position: number;
  present: number;
  /** Whether the program ends at `present`. */
  hasEnded: boolean;
  marks: Record<MarkKind, number[]>;
}

export class Marks {
  /** Each list is in ascending order, and has no position twice. */
  private readonly positions: Timeline['marks'] = { output: [], input: [], breakpoint: [] };

  add(kind: MarkKind, position: number): void {
    const list = this.positions[kind];
    const index = list.findLastIndex((other) => other <= position);
    if (list[index] === position) return;
    list.splice(index + 1, 0, position);
    if (list.length > MAX_MARKS) this.positions[kind] = thinned(list);
  }

  /** Forgets the marks outside a stretch. */
  keep(first: number, last: number): void {
    for (const kind of MARK_KINDS) {
      const list = this.positions[kind];
      list.length = list.findLastIndex((position) => position <= last) + 1;
      const firstKept = list.findIndex((position) => position >= first);
      list.splice(0, firstKept < 0 ? list.length : firstKept);
    }
  }

  /** Returns a copy of the marks, with any that lie beyond `last` moved back to there. */
  upTo(last: number): Timeline['marks'] {
    const listOf = (kind: MarkKind): number[] => this.positions[kind].map((position) => Math.min(position, last));
    return { output: listOf('output'), input: listOf('input'), breakpoint: listOf('breakpoint') };
  }
}

/** A mark that stands alone is always kept, however crowded the rest of the run is. */
function thinned(positions: readonly number[]): number[] {
  const minGap = (positions[positions.length - 1] - positions[0]) / (MAX_MARKS / 2);
  const kept = [positions[0]];
  for (const position of positions) {
    if (position - kept[kept.length - 1] > minGap) kept.push(position);
  }
  return kept;
}
