// The sizes of operands in the absolute dialect, from pass to pass. Each instruction that has a choice of size is a
// site, and every pass meets the same sites in the same order.
//
// A site whose value is final in the first pass gets its size at once. Any other is left open, and is laid out at its
// widest meanwhile. An address that follows open sites may still move, so its value carries a term that stands for
// them:
//
//   start  lda  later,x    open site 0       start = 0
//   next   lda  later,y    open site 1       next  = 4 + openSizes(1)
//   end    rts                               end   = 8 + openSizes(2)
//
// Thus `end-next` is 4 + openSizes(2) - openSizes(1), which shows that it depends on site 1 alone. Once the names are
// stable, size-solver.ts works from those terms to close the sites, without reading the source again.
import type { OffsetBits } from '../instruction';
import type { Base, Value } from '../value';
import { SizeSolver, WIDEST, type OpenSite, type Savings, type SizeKind, type SizeRule } from './size-solver';

/**
 * Each round of settling costs further passes. In the last round, a value that is still uncertain gets the widest form.
 */
const MAX_ROUNDS = 64;

export class Sizes {
  /** The size in bits of each site, or undefined while the site is open. */
  private readonly chosen: (OffsetBits | undefined)[] = [];
  /** The sites whose size is valid, but may not be the one that lwasm gives. */
  private readonly doubtful = new Set<number>();
  private readonly bases: Base[] = [];
  /** The sites that this pass has left open so far. */
  private open: OpenSite[] = [];
  /** The number of the site that this pass has reached. */
  private site = -1;
  private rounds = 0;

  beginPass(): void {
    this.open = [];
    this.site = -1;
  }

  get openCount(): number {
    return this.open.length;
  }

  /** Whether the size of the current site may differ from lwasm's. */
  get isDoubtful(): boolean {
    return this.doubtful.size > 0 && this.doubtful.has(this.site);
  }

  /** The base that stands for what the first `count` open sites will do to the addresses after them. */
  baseAfter(count: number): Base {
    this.bases[count] ??= { kind: 'openSizes', count };
    return this.bases[count];
  }

  /** Moves on to the next site, and returns its size. If it has none yet, `fix` or `leaveOpen` must be called next. */
  nextSite(): OffsetBits | undefined {
    this.site++;
    return this.chosen[this.site];
  }

  /** Gives the current site its size for good, and returns that size. */
  fix(bits: OffsetBits): OffsetBits {
    this.chosen[this.site] = bits;
    return bits;
  }

  /** Leaves the current site for `settle` to decide, and returns the size that the site has meanwhile. */
  leaveOpen(value: Value, kind: SizeKind, rule: SizeRule, isLea: boolean): OffsetBits {
    this.chosen[this.site] = undefined;
    this.open.push({ site: this.site, value, kind, rule, isLea, bits: undefined, isDoubtful: false });
    return WIDEST;
  }

  /** Closes open sites: all of them, unless some need another pass first. Returns what that does to addresses. */
  settle(): Savings {
    this.rounds++;
    const solver = new SizeSolver(this.open, this.rounds >= MAX_ROUNDS);
    solver.solve();
    for (const { site, bits, isDoubtful } of this.open) {
      this.chosen[site] = bits;
      if (isDoubtful) this.doubtful.add(site);
    }
    return solver;
  }
}
