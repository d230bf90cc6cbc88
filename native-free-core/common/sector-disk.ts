// The contract between a disk and a guest that brings its own file system, such as a booted computer or a DriveWire
// client. Such a guest sees nothing but numbered sectors. Its writes gather in memory until its machine says that they
// make a whole, since only the machine can tell when the guest is not in the middle of changing a file.
//
// A write goes through three stages. It is *unsettled* while the guest may be in the middle of the call that made it,
// *settled* once the guest has been seen between two calls, and *stored* when it is in the image.
import type { Snapshot } from './snapshots';
import { UserError } from './user-error';

export const SECTOR_BYTES = 256;

export interface SectorDisk {
  readonly name: string;
  /** This may change while the guest runs, as when somebody else has taken the turn to write. */
  readonly isWriteProtected: boolean;
  /**
   * Gives zeros past the end of a short image, and undefined for a sector that the image lacks or marks as bad. The
   * caller must not change the result.
   */
  read(lsn: number): Uint8Array | undefined;
  /** Returns false, and writes nothing, if the disk is protected or the image has no room for such a sector. */
  write(lsn: number, bytes: Uint8Array): boolean;
  /** Makes the image hold what the guest sees, whole or not at all. After a UserError the writes are still held. */
  store(): void;
  /** Notes what the guest sees, so that the debugger can go back to it. */
  snapshot(): Snapshot;
  /** Lets go of the disk. Whatever has not been stored is dropped. */
  close(): void;
}

/** A disk as a machine has it that can see into its guest, and so knows when the writes make a whole. */
export interface DriveDisk extends SectorDisk {
  /** Why the guest may not write, if it may not. Unlike `isWriteProtected`, asking does not count as using the disk. */
  readonly protection: string | undefined;
  /** Sector 0 as the guest has it, by which the disk can be recognised. */
  readonly sectorZero: Uint8Array | undefined;
  readonly hasUnsettledWrites: boolean;
  /** Whether the image differs from the settled writes, which it also does after the debugger has gone back. */
  readonly hasUnstoredWrites: boolean;
  /**
   * Is called between two of the guest's calls. A format takes many calls, and its writes stay unsettled until it ends.
   * With `isLastChance`, they are settled if they leave a sound volume.
   */
  settle(isLastChance?: boolean): void;
  dropUnsettled(): void;
  storeSettled(): void;
  /** Looks whether another program has changed the image, and lets the guest see that if it safely can. */
  catchUp(): void;
}

/** A file that the guest has open, or one of its current directories. An `id` of 0 is the whole disk. */
export interface GuestFile {
  /** The sector of the file's descriptor. */
  id: number;
  kind: 'open' | 'current';
  isOpenToWrite: boolean;
}

/** What a machine tells one of its disks of the guest, so that others can change the disk too. */
export interface DiskGuest {
  /** Returns undefined if the guest's tables cannot be read. */
  filesInUse(): GuestFile[] | undefined;
  /** Whether the guest is in the middle of a call that concerns the disk. */
  isInCall(): boolean;
  /** Runs the guest on for a short while, where that is allowed, to get it out of a call that concerns the disk. */
  finishCall(): void;
  /** Says why nobody else may change the disk at this moment, if that is so. */
  obstacle(): string | undefined;
  /** The disk has become something that the guest's own past does not lead to, so no earlier snapshot is any good. */
  forgetPast(): void;
}

export interface SectorDiskOptions {
  /** The guest may write, but nothing ever reaches the image, and it sees the image as that was at its first read. */
  isOverlay?: boolean;
  /** Without this nothing is known of the guest, so only one side may write: the guest, or everybody else. */
  guest?: DiskGuest;
  /** Tells the user of something that has happened to the disk, such as that the guest may no longer write. */
  notify?(message: string): void;
  /** For a guest that is no booted system: what Undo calls its writes, and how it can get its turn to write back. */
  wording?: { label: string; toWriteAgain: string };
}

/** Nothing was changed because a guest is at work on the disk. The same change may well succeed a moment later. */
export class GuestBusyError extends UserError {}
