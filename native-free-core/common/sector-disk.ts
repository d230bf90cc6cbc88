// The contract between a disk and a guest that brings its own file system, such as a booted computer or a DriveWire
// client. Such a guest sees nothing but numbered sectors. Its writes gather in memory until its machine says that they
// make a whole, since only the machine can tell when the guest is not in the middle of changing a file.
import type { Snapshot } from './snapshots';

export const SECTOR_BYTES = 256;

export interface SectorDisk {
  readonly name: string;
  readonly isWriteProtected: boolean;
  /** The shape that the disk has in a floppy drive. */
  readonly sides: number;
  readonly sectorsPerTrack: number;
  /** Gives zeros past the end of a short image, and undefined for a sector that the image lacks or marks as bad. */
  read(lsn: number): Uint8Array | undefined;
  /** The disk keeps `bytes`, so the caller must not change them afterwards. */
  write(lsn: number, bytes: Uint8Array): void;
  /** Makes the image hold what the guest sees, whole or not at all. */
  store(): void;
  /** Notes what the guest sees, so that the debugger can go back to it. */
  snapshot(): Snapshot;
  /** Lets go of the disk. Whatever has not been stored is dropped. */
  close(): void;
}

export interface SectorDiskOptions {
  /** The guest may write, but nothing ever reaches the image. */
  isOverlay?: boolean;
}
