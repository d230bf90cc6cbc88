// The contract between a machine and what is mounted in its drives. A medium is a tree of files: a volume in a disk
// image, or a host folder that is presented as one. Neither the machines nor the disks need to import the other.
import type { DriveDisk, SectorDiskOptions } from './sector-disk';
import type { Snapshot } from './snapshots';

/**
 * Identifies a file or a directory within its medium. On a disk it is the number of the sector of the file's
 * descriptor.
 */
export type FileId = number;

export interface FileStatus {
  attributes: number;
  owner: number;
  size: number;
}

export interface DirectoryEntry {
  name: string;
  id: FileId;
  /** The index of the entry among the directory's records. */
  slot: number;
}

/** What a fork knows of the medium that it was made from. */
export interface Origin {
  medium: Medium;
  /** Finds a file of the fork on the original, if it is there and the fork is being held. */
  idOf(id: FileId): FileId | undefined;
  /** Frees the original from keeping the fork's view. The fork must not be used afterwards. */
  detach(): void;
}

/** Gives the medium that a fork was made from, and any other medium as it is. */
export const originalOf = (medium: Medium): Medium => medium.origin?.medium ?? medium;

export interface Medium {
  /** Only a fork has an origin. */
  readonly origin?: Origin;
  readonly root: FileId;
  /** The drive's parameters, as the option section of an OS-9 path descriptor holds them. */
  readonly options: Uint8Array;
  /** Picks up what other programs have changed. */
  refresh(): void;
  /** Throws unless the medium may be changed. */
  requireWritable(): void;
  /** Finds a name in a directory, without regard to case. The names `.` and `..` are known too. */
  lookUp(directory: FileId, name: string): DirectoryEntry | undefined;
  status(id: FileId): FileStatus;
  /** Returns the file's descriptor sector, as it would lie on a disk. */
  descriptorBytes(id: FileId): Uint8Array;
  /** Takes the attributes, owner and dates from the start of a file descriptor. */
  setDescriptorBytes(id: FileId, bytes: Uint8Array): void;
  /** Returns fewer than `length` bytes if the file ends sooner. */
  read(id: FileId, position: number, length: number): Uint8Array;
  write(id: FileId, position: number, bytes: Uint8Array): void;
  resize(id: FileId, size: number): void;
  /** Makes a file, or a directory if the attributes say so. */
  create(directory: FileId, name: string, attributes: number, owner: number): DirectoryEntry;
  remove(directory: FileId, name: string): void;
  /** Carries out an I$SetStt call that concerns the drive rather than a file. */
  control(code: number, value: number): void;
  /** The machine calls this when the last path that could write to a file has closed. */
  finishWriting(id: FileId): void;
  /** Stores every change made so far. */
  flush(): void;
  /**
   * Keeps all changes in memory until `release`, in spite of `flush`, so that a debugger can undo them. `now` dates
   * them.
   */
  hold(now: () => Date): void;
  release(): void;
  /** Notes the changes that are being held. What has not changed since `earlier` is shared with that snapshot. */
  snapshot(earlier?: Snapshot): Snapshot;
  /**
   * Makes a private view to be held, so that others can go on using this medium. What they write does not disturb the
   * fork. A flush of the fork merges its changes with theirs, and then throws a UserError if any were in conflict.
   */
  fork?(): Medium;
  /** Opens a disk for a guest that has its own file system. A host folder has no sectors, and so lacks this. */
  openSectors?(options: SectorDiskOptions): DriveDisk;
}
