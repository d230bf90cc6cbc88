import { concatBytes } from '../../../common/bytes';
import type { Identification } from '../../../formats/rbf/identification';
import type { SectorBuffer } from './sector-buffer';

/** A run of clusters. */
export interface ClusterRun {
  first: number;
  count: number;
}

/** The allocation map: one bit for each cluster, set when it is in use. */
export class Bitmap {
  /** Only clusters that lie wholly inside the volume and the map can be given out. */
  readonly clusters: number;
  /** Counted from 1. Its clusters are passed over when allocating. */
  reservedSector: number | undefined;
  private readonly bits: Uint8Array;
  private lowestFree = 0;

  constructor(
    private readonly sectors: Pick<SectorBuffer, 'sector' | 'write'>,
    private readonly id: Identification,
  ) {
    this.clusters = Math.min(Math.floor(id.DD_TOT / id.DD_BIT), id.DD_MAP * 8);
    this.bits = concatBytes(
      Array.from({ length: id.bitmapSectors }, (_, index) => sectors.sector(id.bitmapLsn + index)),
    );
  }

  /** V_MapSct: the first sector of the map, counted from 0, that has a free cluster. */
  get firstSectorWithRoom(): number {
    return Math.floor(this.nextFree(this.lowestFree) / 8 / this.id.sectorSize);
  }

  isUsed(cluster: number): boolean {
    return cluster >= this.clusters || (this.bits[cluster >> 3] & (0x80 >> (cluster & 7))) !== 0;
  }

  mark({ first, count }: ClusterRun, used: boolean): void {
    const end = Math.min(first + count, this.clusters);
    if (first >= end) return;
    for (let cluster = first; cluster < end; cluster++) {
      if (used) this.bits[cluster >> 3] |= 0x80 >> (cluster & 7);
      else this.bits[cluster >> 3] &= ~(0x80 >> (cluster & 7));
    }
    if (!used) this.lowestFree = Math.min(this.lowestFree, first);
    const size = this.id.sectorSize;
    for (let index = Math.floor(first / 8 / size); index * size * 8 < end; index++) {
      this.sectors.write(this.id.bitmapLsn + index, this.bits.slice(index * size, (index + 1) * size));
    }
  }

  /** How many free clusters lie in a row from `first`, up to `limit`. */
  freeFrom(first: number, limit: number): number {
    let count = 0;
    while (count < limit && !this.isUsed(first + count) && !this.isReserved(first + count)) count++;
    return count;
  }

  /** The first free run of `wanted` clusters, else the longest. No run crosses a multiple of `boundary`. */
  findRun(wanted: number, boundary = Infinity): ClusterRun {
    const longest = { first: 0, count: 0 };
    this.lowestFree = this.nextFree(this.lowestFree);
    for (let first = this.lowestFree, count; first < this.clusters; first = this.nextFree(first + Math.max(count, 1))) {
      count = this.freeFrom(first, Math.min(wanted, boundary - (first % boundary)));
      if (count === wanted) return { first, count };
      if (count > longest.count) Object.assign(longest, { first, count });
    }
    return longest;
  }

  freeRuns(): ClusterRun[] {
    const runs: ClusterRun[] = [];
    for (
      let first = this.nextFree(0), count;
      first < this.clusters;
      first = this.nextFree(first + Math.max(count, 1))
    ) {
      count = this.freeFrom(first, Infinity);
      if (count > 0) runs.push({ first, count });
    }
    return runs;
  }

  private isReserved(cluster: number): boolean {
    return (
      this.reservedSector !== undefined && Math.floor(cluster / 8 / this.id.sectorSize) === this.reservedSector - 1
    );
  }

  private nextFree(cluster: number): number {
    while (cluster < this.clusters && this.isUsed(cluster))
      cluster += this.bits[cluster >> 3] === 0xff ? 8 - (cluster & 7) : 1;
    return Math.min(cluster, this.clusters);
  }
}
