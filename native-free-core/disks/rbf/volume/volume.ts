import { concatBytes } from '../../../common/bytes';
import { Os9Error } from '../../../formats/os9/errors';
import type { DiskSystem } from '../../../formats/rbf/descriptor';
import type { Driver } from '../driver/driver';
import { Bitmap, type ClusterRun } from './bitmap';
import { Directory } from '../../../formats/rbf/directory';
import {
  decodeFileDescriptor,
  encodeFileDescriptor,
  endOf,
  sectorsIn,
  sliceExtents,
  type Extent,
  type FileDescriptor,
} from '../../../formats/rbf/file-descriptor';
import { readIdentification, type Identification } from '../../../formats/rbf/identification';
import { NAME_LIMIT } from '../../../formats/rbf/names';
import { SectorBuffer } from './sector-buffer';

export const MAX_DIRECTORY_BYTES = 4 * 1024 * 1024;

/** The structures of one RBF volume, as they stand with the pending writes. A Disk decides when they may change. */
export class Volume {
  readonly sectors: SectorBuffer;
  readonly sectorSize: number;
  /** Clusters that two files share without overlapping. Deleting one of them must not free these. */
  pinnedClusters: ReadonlySet<number> = new Set();
  private readonly directories = new Map<number, Directory>();
  private cachedId: Identification | undefined;
  private cachedBitmap: Bitmap | undefined;

  constructor(
    readonly driver: Driver,
    readonly now: () => Date,
  ) {
    this.sectorSize = driver.getStat('SS_VarSect');
    this.sectors = new SectorBuffer(driver, this.sectorSize);
  }

  get id(): Identification {
    return (this.cachedId ??= readIdentification(this.sectors.sector(0), this.sectorSize));
  }

  get bitmap(): Bitmap {
    return (this.cachedBitmap ??= new Bitmap(this.sectors, this.id));
  }

  get system(): DiskSystem {
    return this.driver.descriptor.system;
  }

  get nameLimit(): number {
    return NAME_LIMIT[this.system];
  }

  get freeSectors(): number {
    return this.bitmap.freeRuns().reduce((sum, { count }) => sum + count, 0) * this.id.DD_BIT;
  }

  /** If `work` throws, the volume is as it was. */
  attempt<Result>(work: () => Result): Result {
    try {
      return this.sectors.attempt(work);
    } catch (error) {
      this.forget();
      throw error;
    }
  }

  /** For after sectors have changed behind the back of the structures. */
  forget(): void {
    this.cachedId = this.cachedBitmap = undefined;
    this.directories.clear();
  }

  /** Lets `edit` change a copy of LSN 0, so that every other byte of it is kept. */
  editIdentification(edit: (sector: Uint8Array) => void): void {
    const sector = this.sectors.sector(0).slice();
    edit(sector);
    this.sectors.write(0, sector);
    this.cachedId = undefined;
  }

  contains(extent: Extent): boolean {
    return extent.lsn > 0 && endOf(extent) <= this.id.DD_TOT;
  }

  /** Every cluster that an extent touches. */
  clustersOf(extent: Extent): ClusterRun {
    const first = Math.floor(extent.lsn / this.id.DD_BIT);
    return { first, count: Math.ceil(endOf(extent) / this.id.DD_BIT) - first };
  }

  descriptor(lsn: number): FileDescriptor {
    if (!this.contains({ lsn, sectors: 1 }))
      throw new Os9Error('Sect', `its descriptor is said to be at sector ${lsn}, where none can be`);
    return decodeFileDescriptor(this.sectors.sector(lsn), lsn);
  }

  store(file: FileDescriptor): void {
    this.sectors.write(file.lsn, encodeFileDescriptor(file, this.sectorSize));
  }

  /** The caller must not change the result. */
  read(file: FileDescriptor, position = 0, length = file.size): Uint8Array {
    const end = Math.min(position + length, file.size);
    if (end <= position) return new Uint8Array(0);
    const first = Math.floor(position / this.sectorSize);
    const count = Math.ceil(end / this.sectorSize) - first;
    const extents = sliceExtents(file.segments, first, count);
    if (sectorsIn(extents) < count)
      throw new Os9Error('NES', `its size of ${file.size} bytes is more than its segments hold`);
    if (count > this.driver.getStat('SS_DSize') + this.sectors.pendingBytes / this.sectorSize) {
      throw new Os9Error('NES', `its size of ${file.size} bytes is more than the image holds`);
    }
    const parts = extents.map(({ lsn, sectors }) => this.sectors.read(lsn, sectors));
    const skipped = position - first * this.sectorSize;
    return (parts.length === 1 ? parts[0] : concatBytes(parts)).subarray(skipped, skipped + end - position);
  }

  /** A damaged directory gives the entries that can still be reached. */
  directory(lsn: number): Directory {
    let directory = this.directories.get(lsn);
    if (!directory) this.directories.set(lsn, (directory = new Directory(this.directoryContent(this.descriptor(lsn)))));
    return directory;
  }

  directoryContent(file: FileDescriptor): Uint8Array {
    const sound = file.segments.findIndex((segment) => !this.contains(segment));
    const reachable = sectorsIn(sound < 0 ? file.segments : file.segments.slice(0, sound)) * this.sectorSize;
    return this.read(file, 0, Math.min(reachable, MAX_DIRECTORY_BYTES));
  }

  forgetDirectory(lsn: number): void {
    this.directories.delete(lsn);
  }
}
