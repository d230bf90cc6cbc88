// The allocation map, or bitmap, records which space is in use. It has a bit for each cluster, which is a fixed number
// of sectors (DD_BIT; on floppies, 1). Cluster c is bit 7 - c % 8 of byte c / 8, and a set bit means used or unusable.
import { concatBytes } from '../../../common/bytes';
import type { Identification } from '../../../formats/rbf/identification';
import type { SectorBuffer } from './sector-buffer';

/** A run of clusters. */
export interface ClusterRun {
  first: number;
  count: number;
}

const BITS_PER_BYTE = 8;
const ALL_USED = 0xff;

const byteOf = (cluster: number): number => cluster >> 3;
const maskOf = (cluster: number): number => 0x80 >> (cluster & 7);

/** A copy of the map in memory. Each change is passed on to the volume's pending sectors at once. */
export class Bitmap {
  /**
   * The number of clusters that can be given out, which are those that lie wholly inside both the volume and the map.
   */
  readonly clusters: number;
  /** A sector of the map, counted from 1, whose clusters are passed over when allocating. */
  reservedSector: number | undefined;
  private readonly bits: Uint8Array;
  /** No cluster below this is free, which saves searching the full start of a large disk for every file. */
  private lowestFree = 0;

  constructor(
    private readonly sectors: Pick<SectorBuffer, 'sector' | 'write'>,
    private readonly id: Identification,
  ) {
    this.clusters = Math.min(Math.floor(id.DD_TOT / id.DD_BIT), id.DD_MAP * BITS_PER_BYTE);
    const mapSectors = Array.from({ length: id.bitmapSectors }, (_, index) => sectors.sector(id.bitmapLsn + index));
    this.bits = concatBytes(mapSectors);
  }

  /** The first sector of the map, counted from 0, that has a free cluster. The drive table calls it V_MapSct. */
  get firstSectorWithRoom(): number {
    return this.mapSectorOf(this.nextFree(this.lowestFree));
  }

  /** A cluster beyond the end counts as used. */
  isUsed(cluster: number): boolean {
    return cluster >= this.clusters || (this.bits[byteOf(cluster)] & maskOf(cluster)) !== 0;
  }

  mark({ first, count }: ClusterRun, used: boolean): void {
    const end = Math.min(first + count, this.clusters);
    if (first >= end) return;
    for (let cluster = first; cluster < end; cluster++) {
      if (used) this.bits[byteOf(cluster)] |= maskOf(cluster);
      else this.bits[byteOf(cluster)] &= ~maskOf(cluster);
    }
    if (!used) this.lowestFree = Math.min(this.lowestFree, first);

    const { bitmapLsn, sectorSize } = this.id;
    for (let index = this.mapSectorOf(first); index <= this.mapSectorOf(end - 1); index++)
      this.sectors.write(bitmapLsn + index, this.bits.slice(index * sectorSize, (index + 1) * sectorSize));
  }

  /** Counts the free clusters that lie in a row from `first`, up to `limit`. */
  freeFrom(first: number, limit: number): number {
    let count = 0;
    while (count < limit && !this.isUsed(first + count) && !this.isReserved(first + count)) count++;
    return count;
  }

  /** Returns the first free run of `wanted` clusters, or else the longest. No run crosses a multiple of `boundary`. */
  findRun(wanted: number, boundary = Infinity): ClusterRun {
    this.lowestFree = this.nextFree(this.lowestFree);
    let longest = { first: 0, count: 0 };
    let first = this.lowestFree;
    while (first < this.clusters) {
      const count = this.freeFrom(first, Math.min(wanted, boundary - (first % boundary)));
      if (count === wanted) return { first, count };
      if (count > longest.count) longest = { first, count };
      // A reserved cluster is free in the map but gives an empty run, and must still be stepped over.
      first = this.nextFree(first + Math.max(count, 1));
    }
    return longest;
  }

  freeRuns(): ClusterRun[] {
    const runs: ClusterRun[] = [];
    let first = this.nextFree(0);
    while (first < this.clusters) {
      const count = this.freeFrom(first, Infinity);
      if (count > 0) runs.push({ first, count });
      first = this.nextFree(first + Math.max(count, 1));
    }
    return runs;
  }

  private mapSectorOf(cluster: number): number {
    return Math.floor(byteOf(cluster) / this.id.sectorSize);
  }

  private isReserved(cluster: number): boolean {
    return this.reservedSector !== undefined && this.mapSectorOf(cluster) === this.reservedSector - 1;
  }

  /** Returns the first free cluster from `start` on, or the number of clusters if there is none. */
  private nextFree(start: number): number {
    let cluster = start;
    while (cluster < this.clusters && this.isUsed(cluster)) {
      if (this.bits[byteOf(cluster)] === ALL_USED) cluster = (byteOf(cluster) + 1) * BITS_PER_BYTE;
      else cluster++;
    }
    return Math.min(cluster, this.clusters);
  }
}
