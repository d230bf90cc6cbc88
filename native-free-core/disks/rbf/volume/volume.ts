// A Volume gives the structures of one RBF file system (sector 0, the bitmap, descriptors and directories) as they
// stand with the pending writes, and caches what it has decoded. The other files of this folder are functions on a
// Volume. It does not guard against damage or store anything: the Disk that owns it decides when it may change, and
// commits.
import { concatBytes } from '../../../common/bytes';
import type { FileUse } from '../../../common/file-sharing';
import { Os9Error } from '../../../formats/os9/errors';
import type { DiskSystem } from '../../../formats/rbf/descriptor';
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
import type { Driver } from '../driver/driver';
import { Bitmap, type ClusterRun } from './bitmap';
import { SectorBuffer } from './sector-buffer';

/** This is 131,072 entries. A damaged descriptor may claim a directory as large as the disk. */
export const MAX_DIRECTORY_BYTES = 4 * 1024 * 1024;

/** The files that guests have open, and their current directories, by the sectors of their descriptors. */
export type BusyFiles = ReadonlyMap<number, FileUse['kind']>;

/** A file that is open for one guest counts as open, whatever it is for the other. */
export function joinBusyFiles(first: BusyFiles, second: BusyFiles = new Map()): BusyFiles {
  return new Map([...first, ...[...second].filter(([lsn]) => first.get(lsn) !== 'open')]);
}

export class Volume {
  readonly sectors: SectorBuffer;
  readonly sectorSize: number;
  /** Clusters in which two files have sectors, though not the same ones. Deleting either file must not free these. */
  pinnedClusters: ReadonlySet<number> = new Set();
  /** This is set during a change that does not come from a guest, which must leave these files alone. */
  busyFiles: BusyFiles = new Map();
  /** The directories that have been decoded, by the sectors of their descriptors. */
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

  /** Sector 0, decoded. */
  get id(): Identification {
    this.cachedId ??= readIdentification(this.sectors.sector(0), this.sectorSize);
    return this.cachedId;
  }

  get bitmap(): Bitmap {
    this.cachedBitmap ??= new Bitmap(this.sectors, this.id);
    return this.cachedBitmap;
  }

  /** Whether the volume is a 6809's or a 68000's. */
  get system(): DiskSystem {
    return this.driver.descriptor.system;
  }

  get nameLimit(): number {
    return NAME_LIMIT[this.system];
  }

  get freeSectors(): number {
    const freeClusters = this.bitmap.freeRuns().reduce((sum, { count }) => sum + count, 0);
    return freeClusters * this.id.DD_BIT;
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

  /** Drops everything that has been decoded. It must be called after sectors have been changed directly. */
  forget(): void {
    this.cachedId = undefined;
    this.cachedBitmap = undefined;
    this.directories.clear();
  }

  /** Lets `edit` change a copy of sector 0, so that every other byte of it is kept. */
  editIdentification(edit: (sector: Uint8Array) => void): void {
    const sector = this.sectors.sector(0).slice();
    edit(sector);
    this.sectors.write(0, sector);
    this.cachedId = undefined;
  }

  /** Throws if a guest has the file open, or has the directory as its current one. */
  requireIdle(lsn: number): void {
    const use = this.busyFiles.get(lsn);
    if (use === 'open') throw new Os9Error('Share', 'a running program has it open. Stop that program first');
    if (use) throw new Os9Error('Share', "it is a running program's current directory. Leave it, or stop that program");
  }

  /** Whether a file could own these sectors. None can own sector 0. */
  contains(extent: Extent): boolean {
    return extent.lsn > 0 && endOf(extent) <= this.id.DD_TOT;
  }

  /** Returns every cluster that an extent touches. */
  clustersOf(extent: Extent): ClusterRun {
    const first = Math.floor(extent.lsn / this.id.DD_BIT);
    return { first, count: Math.ceil(endOf(extent) / this.id.DD_BIT) - first };
  }

  /**
   * Decodes the descriptor in a sector. The result is the caller's own, and a change to it counts once it is stored.
   */
  descriptor(lsn: number): FileDescriptor {
    if (!this.contains({ lsn, sectors: 1 }))
      throw new Os9Error('Sect', `its descriptor is said to be at sector ${lsn}, where none can be`);
    return decodeFileDescriptor(this.sectors.sector(lsn), lsn);
  }

  /** Writes a descriptor to its sector. */
  store(file: FileDescriptor): void {
    this.sectors.write(file.lsn, encodeFileDescriptor(file, this.sectorSize));
  }

  /** Reads a part of a file, stopping short at its end. The caller must not change the result. */
  read(file: FileDescriptor, position = 0, length = file.size): Uint8Array {
    const end = Math.min(position + length, file.size);
    if (end <= position) return new Uint8Array(0);
    const first = Math.floor(position / this.sectorSize);
    const count = Math.ceil(end / this.sectorSize) - first;
    const extents = sliceExtents(file.segments, first, count);
    if (sectorsIn(extents) < count)
      throw new Os9Error('NES', `its size of ${file.size} bytes is more than its segments hold`);
    // Segments that repeat the same sectors could make a small image ask for a huge array.
    const availableSectors = this.driver.getStat('SS_DSize') + this.sectors.pendingBytes / this.sectorSize;
    if (count > availableSectors)
      throw new Os9Error('NES', `its size of ${file.size} bytes is more than the image holds`);

    const parts = extents.map(({ lsn, sectors }) => this.sectors.read(lsn, sectors));
    const bytes = parts.length === 1 ? parts[0] : concatBytes(parts);
    const base = first * this.sectorSize;
    return bytes.subarray(position - base, end - base);
  }

  /**
   * Returns the entries of the directory whose descriptor is at `lsn`. A damaged one gives those that can be reached.
   */
  directory(lsn: number): Directory {
    const cached = this.directories.get(lsn);
    if (cached) return cached;
    const directory = new Directory(this.directoryContent(this.descriptor(lsn)));
    this.directories.set(lsn, directory);
    return directory;
  }

  /** Reads a directory's bytes, up to its first segment that lies outside the volume. */
  directoryContent(file: FileDescriptor): Uint8Array {
    const firstOutside = file.segments.findIndex((segment) => !this.contains(segment));
    const reachable = firstOutside < 0 ? file.segments : file.segments.slice(0, firstOutside);
    return this.read(file, 0, Math.min(sectorsIn(reachable) * this.sectorSize, MAX_DIRECTORY_BYTES));
  }

  /** Drops one decoded directory, after its size or segments have been changed directly. */
  forgetDirectory(lsn: number): void {
    this.directories.delete(lsn);
  }
}
