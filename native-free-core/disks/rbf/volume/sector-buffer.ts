// The cache between a volume and its driver. Writes never pass through it: they stay in memory, where reads see them,
// until the Disk takes them all with `pending` and commits them as one. That is what lets the code above write sector
// by sector, fail half-way, and leave the image untouched.
import type { Snapshot } from '../../../common/snapshots';
import { endOf, type Extent } from '../../../formats/rbf/file-descriptor';
import type { Driver, SectorRun } from '../driver/driver';

const MAX_CACHED_BYTES = 16 * 1024 * 1024;

export class SectorBuffer {
  /** Sectors as they were read from the driver. */
  private readonly clean = new Map<number, Uint8Array>();
  /** Sectors that have been written, and not yet committed. */
  private readonly dirty = new Map<number, Uint8Array>();
  /** For each sector that the running attempt has written, what `dirty` held for it before. */
  private displaced: Map<number, Uint8Array | undefined> | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly sectorSize: number,
  ) {}

  get pendingBytes(): number {
    return this.dirty.size * this.sectorSize;
  }

  isPending(lsn: number): boolean {
    return this.dirty.has(lsn);
  }

  /** Reads one sector, and keeps it for next time. The caller must not change the result. */
  sector(lsn: number): Uint8Array {
    const cached = this.dirty.get(lsn) ?? this.clean.get(lsn);
    if (cached) return cached;
    if (this.clean.size * this.sectorSize > MAX_CACHED_BYTES) this.clean.clear();
    const bytes = this.driver.read(lsn, 1);
    this.clean.set(lsn, bytes);
    return bytes;
  }

  /** Reads many sectors, such as a file's data, without keeping them. The caller must not change the result. */
  read(lsn: number, count: number): Uint8Array {
    if (count === 1) return this.sector(lsn);
    if (this.dirty.size === 0) return this.driver.read(lsn, count);
    const bytes = new Uint8Array(count * this.sectorSize);
    let done = 0;
    while (done < count) {
      const part = this.dirty.get(lsn + done) ?? this.readUpToPending(lsn + done, count - done);
      bytes.set(part, done * this.sectorSize);
      done += part.length / this.sectorSize;
    }
    return bytes;
  }

  /** Writes a whole number of sectors. The buffer keeps `bytes`, so the caller must not change them afterwards. */
  write(lsn: number, bytes: Uint8Array): void {
    for (let offset = 0; offset < bytes.length; offset += this.sectorSize) {
      const target = lsn + offset / this.sectorSize;
      if (this.displaced && !this.displaced.has(target)) this.displaced.set(target, this.dirty.get(target));
      this.dirty.set(target, bytes.subarray(offset, offset + this.sectorSize));
    }
  }

  /** If `work` throws, its writes are forgotten and earlier ones stay. Attempts may nest. */
  attempt<Result>(work: () => Result): Result {
    const outer = this.displaced;
    const displaced = new Map<number, Uint8Array | undefined>();
    this.displaced = displaced;
    try {
      const result = work();
      // The outer attempt may still fail, and must then take back this one's writes too.
      if (outer) {
        for (const [lsn, bytes] of displaced) if (!outer.has(lsn)) outer.set(lsn, bytes);
      }
      return result;
    } catch (error) {
      for (const [lsn, bytes] of displaced) {
        if (bytes) this.dirty.set(lsn, bytes);
        else this.dirty.delete(lsn);
      }
      throw error;
    } finally {
      this.displaced = outer;
    }
  }

  /** Notes the pending writes, so that the debugger can go back to them. */
  snapshot(): Snapshot {
    const noted = [...this.dirty];
    const restore = (): void => {
      this.dirty.clear();
      for (const [lsn, bytes] of noted) this.dirty.set(lsn, bytes);
    };
    return { blocks: noted.map(([, bytes]) => bytes), restore };
  }

  /** Returns the pending writes, joined into runs, and what was last read from the sectors that they replace. */
  pending(): { writes: SectorRun[]; expected: SectorRun[] } {
    const writes = this.pendingExtents().map(({ lsn, sectors }) => ({ lsn, bytes: this.read(lsn, sectors) }));
    const replaced = [...this.clean].filter(([lsn]) => this.dirty.has(lsn));
    return { writes, expected: replaced.map(([lsn, bytes]) => ({ lsn, bytes })) };
  }

  pendingExtents(): Extent[] {
    const extents: Extent[] = [];
    // A typed array sorts by number, and much faster than a plain one.
    for (const lsn of Uint32Array.from(this.dirty.keys()).sort()) {
      const last = extents.at(-1);
      if (last && endOf(last) === lsn) last.sectors++;
      else extents.push({ lsn, sectors: 1 });
    }
    return extents;
  }

  /** Reads from the driver, in one call, as many of these sectors as come before the first pending one. */
  private readUpToPending(lsn: number, maxCount: number): Uint8Array {
    let count = 1;
    while (count < maxCount && !this.dirty.has(lsn + count)) count++;
    return this.driver.read(lsn, count);
  }
}
