import type { Snapshot } from '../../../common/snapshots';
import type { Driver, SectorRun } from '../driver/driver';

const MAX_CACHED_BYTES = 16 * 1024 * 1024;

/** Sits between a volume and its driver, and keeps every write in memory until `flush`. */
export class SectorBuffer {
  private readonly clean = new Map<number, Uint8Array>();
  private readonly dirty = new Map<number, Uint8Array>();
  /** What the running attempt has displaced from `dirty`. */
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

  /** One sector, kept for next time. The caller must not change it. */
  sector(lsn: number): Uint8Array {
    let bytes = this.dirty.get(lsn) ?? this.clean.get(lsn);
    if (!bytes) {
      if (this.clean.size * this.sectorSize > MAX_CACHED_BYTES) this.clean.clear();
      this.clean.set(lsn, (bytes = this.driver.read(lsn, 1)));
    }
    return bytes;
  }

  /** Many sectors, not kept. The caller must not change them. */
  read(lsn: number, count: number): Uint8Array {
    if (count === 1) return this.sector(lsn);
    if (this.dirty.size === 0) return this.driver.read(lsn, count);
    const bytes = new Uint8Array(count * this.sectorSize);
    for (let index = 0, length; index < count; index += length) {
      const pending = this.dirty.get(lsn + index);
      length = 1;
      while (!pending && index + length < count && !this.dirty.has(lsn + index + length)) length++;
      bytes.set(pending ?? this.driver.read(lsn + index, length), index * this.sectorSize);
    }
    return bytes;
  }

  /** Takes over `bytes`, a whole number of sectors. */
  write(lsn: number, bytes: Uint8Array): void {
    for (let offset = 0; offset < bytes.length; offset += this.sectorSize, lsn++) {
      if (this.displaced && !this.displaced.has(lsn)) this.displaced.set(lsn, this.dirty.get(lsn));
      this.dirty.set(lsn, bytes.subarray(offset, offset + this.sectorSize));
    }
  }

  /** If `work` throws, its writes are forgotten. */
  attempt<Result>(work: () => Result): Result {
    const outer = this.displaced;
    const displaced = (this.displaced = new Map<number, Uint8Array | undefined>());
    try {
      const result = work();
      if (outer) for (const [lsn, bytes] of displaced) if (!outer.has(lsn)) outer.set(lsn, bytes);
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

  /** Of the pending writes. */
  snapshot(): Snapshot {
    const noted = [...this.dirty];
    const restore = (): void => {
      this.dirty.clear();
      for (const [lsn, bytes] of noted) this.dirty.set(lsn, bytes);
    };
    return { blocks: noted.map(([, bytes]) => bytes), restore };
  }

  /** The pending writes, joined into runs, and what was last read from the sectors that they replace. */
  pending(): { writes: SectorRun[]; expected: SectorRun[] } {
    const lsns = Array.from(Uint32Array.from(this.dirty.keys()).sort());
    const writes: SectorRun[] = [];
    for (let first = 0, end = 1; first < lsns.length; first = end++) {
      while (lsns[end] === lsns[end - 1] + 1) end++;
      const bytes = new Uint8Array((end - first) * this.sectorSize);
      for (let index = first; index < end; index++)
        bytes.set(this.sector(lsns[index]), (index - first) * this.sectorSize);
      writes.push({ lsn: lsns[first], bytes });
    }
    const expected = [...this.clean].filter(([lsn]) => this.dirty.has(lsn)).map(([lsn, bytes]) => ({ lsn, bytes }));
    return { writes, expected };
  }
}
