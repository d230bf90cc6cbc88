import type { Snapshot } from '../common/snapshots';

export interface Checkpoint {
  position: number;
  snapshot: Snapshot;
}

const MAX_CHECKPOINTS = 256;

/** Snapshots in the order of their positions, with the memory that they hold between them. */
export class Checkpoints<Item extends Checkpoint> {
  readonly all: Item[] = [];
  bytes = 0;
  private readonly holders = new Map<Uint8Array, number>();

  /** `overheadBytes` is what each checkpoint holds besides its snapshot. */
  constructor(private readonly overheadBytes = 0) {}

  /** The last one at or before a position, or else the first. */
  before(position: number): Item {
    return this.all.findLast((item) => item.position <= position) ?? this.all[0];
  }

  add(item: Item): void {
    this.all.splice(this.all.findLastIndex(({ position }) => position <= item.position) + 1, 0, item);
    this.count(item, 1);
  }

  remove(isUnwanted: (item: Item, index: number) => boolean): void {
    for (const item of this.all.filter(isUnwanted)) {
      this.all.splice(this.all.indexOf(item), 1);
      this.count(item, -1);
    }
  }

  /**
   * Keeps checkpoints close together near `position`, and ever further apart away from it. The two at the ends go last,
   * and one at or before `position` always stays.
   */
  thin(position: number, maxBytes: number): void {
    const { all } = this;
    while (all.length > MAX_CHECKPOINTS || (this.bytes > maxBytes && all.length > 1)) {
      const loss = (index: number): number =>
        (all[index + 1].position - all[index - 1].position) / (1 + Math.abs(position - all[index].position));
      let least = all.length === 2 && all[1].position <= position ? 0 : 1;
      for (let index = 2; index < all.length - 1; index++) if (loss(index) < loss(least)) least = index;
      this.remove((_, index) => index === least);
    }
  }

  private count({ snapshot }: Item, change: 1 | -1): void {
    this.bytes += change * this.overheadBytes;
    for (const block of snapshot.blocks) {
      const holders = (this.holders.get(block) ?? 0) + change;
      if (holders === 0) this.holders.delete(block);
      else this.holders.set(block, holders);
      if (holders === (change > 0 ? 1 : 0)) this.bytes += change * block.length;
    }
  }
}
