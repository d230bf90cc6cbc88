import type { Snapshot } from './snapshots';

/** A file or directory on a medium: on a disk, the sector of its descriptor. */
export type FileId = number;

export interface FileStatus {
  attributes: number;
  owner: number;
  size: number;
}

export interface DirectoryEntry {
  name: string;
  id: FileId;
  /** Which of the directory's records it is. */
  slot: number;
}

/** A tree of files that a guest can be given: a disk volume, or a host folder dressed as one. */
export interface Medium {
  readonly root: FileId;
  /** The drive's options, as a path descriptor shows them. */
  readonly options: Uint8Array;
  /** Picks up what other programs have changed. */
  refresh(): void;
  /** Throws unless the medium may be changed. */
  requireWritable(): void;
  /** Matches without regard to case, and knows `.` and `..`. */
  lookUp(directory: FileId, name: string): DirectoryEntry | undefined;
  status(id: FileId): FileStatus;
  /** The file descriptor as it lies on a disk. */
  descriptorBytes(id: FileId): Uint8Array;
  /** Takes the attributes, owner and dates from the start of a file descriptor. */
  setDescriptorBytes(id: FileId, bytes: Uint8Array): void;
  /** Stops short at the end of the file. */
  read(id: FileId, position: number, length: number): Uint8Array;
  write(id: FileId, position: number, bytes: Uint8Array): void;
  resize(id: FileId, size: number): void;
  /** Makes a directory if the attributes say so. */
  create(directory: FileId, name: string, attributes: number, owner: number): DirectoryEntry;
  remove(directory: FileId, name: string): void;
  /** A SetStat that concerns the drive, not a file. */
  control(code: number, value: number): void;
  /** Called when the last path that could write to a file has closed. */
  finishWriting(id: FileId): void;
  /** Stores every change made so far. */
  flush(): void;
  /** Until `release`, changes stay in memory in spite of `flush`, and are dated by `now`. */
  hold(now: () => Date): void;
  release(): void;
  /** Of what is being held. */
  snapshot(earlier?: Snapshot): Snapshot;
}
