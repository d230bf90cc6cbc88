// The snapshots that the history (history.ts) can go back to, and the choice of which to drop when memory runs short.
import type { Snapshot } from '../common/snapshots';

/** A snapshot, with the number of instructions that had been run when it was taken. */
export interface Checkpoint {
  position: number;
  snapshot: Snapshot;
}

const MAX_CHECKPOINTS = 256;

export class Checkpoints<Item extends Checkpoint> {
  /** The checkpoints are in the order of their positions. */
  readonly all: Item[] = [];
  /** The memory that they hold between them. Snapshots share unchanged blocks, and such a block counts once. */
  bytes = 0;
  private readonly referenceCounts = new Map<Uint8Array, number>();

  /** `overheadBytes` is what each checkpoint holds besides its snapshot. */
  constructor(private readonly overheadBytes = 0) {}

  /** Returns the last checkpoint at or before a position, or else the first of all. */
  before(position: number): Item {
    return this.all.findLast((item) => item.position <= position) ?? this.all[0];
  }

  add(item: Item): void {
    const index = this.all.findLastIndex(({ position }) => position <= item.position) + 1;
    this.all.splice(index, 0, item);
    this.retain(item);
  }

  remove(isUnwanted: (item: Item, index: number) => boolean): void {
    for (const item of this.all.filter(isUnwanted)) {
      this.all.splice(this.all.indexOf(item), 1);
      this.release(item);
    }
  }

  /**
   * Drops checkpoints until the rest fit, leaving them close together near `position` and ever further apart away from
   * it. The two at the ends go last, and one at or before `position` always stays.
   */
  thin(position: number, maxBytes: number): void {
    while (this.all.length > MAX_CHECKPOINTS || (this.bytes > maxBytes && this.all.length > 1)) {
      const victim = this.leastUseful(position);
      this.remove((_, index) => index === victim);
    }
  }

  /** Returns the index of the checkpoint whose loss leaves the smallest gap for its distance from `position`. */
  private leastUseful(position: number): number {
    const { all } = this;
    if (all.length === 2) return all[1].position <= position ? 0 : 1;
    const lossOf = (index: number): number => {
      const gap = all[index + 1].position - all[index - 1].position;
      return gap / (1 + Math.abs(position - all[index].position));
    };
    let best = 1;
    for (let index = 2; index < all.length - 1; index++) {
      if (lossOf(index) < lossOf(best)) best = index;
    }
    return best;
  }

  private retain({ snapshot }: Item): void {
    this.bytes += this.overheadBytes;
    for (const block of snapshot.blocks) {
      const references = this.referenceCounts.get(block) ?? 0;
      this.referenceCounts.set(block, references + 1);
      if (references === 0) this.bytes += block.length;
    }
  }

  private release({ snapshot }: Item): void {
    this.bytes -= this.overheadBytes;
    for (const block of snapshot.blocks) {
      const references = this.referenceCounts.get(block) ?? 0;
      if (references > 1) {
        this.referenceCounts.set(block, references - 1);
      } else {
        this.referenceCounts.delete(block);
        this.bytes -= block.length;
      }
    }
  }
}
