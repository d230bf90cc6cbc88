// The contract between the file system and a device. As in OS-9 itself, RBF knows only numbered sectors, and asks a
// driver for them through six entry points: Init, Read, Write, GetStat, SetStat and Term. The names here follow the
// manual's. ImageDriver serves a disk image, and RamDriver a RAM disk.
import type { DeviceDescriptor } from '../../../formats/rbf/descriptor';

/** The content of a whole number of sectors, from `lsn` on. */
export interface SectorRun {
  lsn: number;
  bytes: Uint8Array;
}

/** A write that has been made, and can be taken back. */
export interface Commit {
  /** How much memory it takes to remember the write. */
  bytes: number;
  /** Takes the write back. Reverting the result makes the write again. */
  revert(): Commit;
  /** Returns a driver, only to be read, that shows the media as `revert` would leave it. */
  rehearseRevert?(): Driver;
}

/** OS-9 keeps a "drive table" of the state of each drive. These are the fields of it that the driver maintains. */
export interface DriverTable {
  /** The cylinder that was read or written last. */
  V_TRAK: number;
  /** 1 while the driver knows the media. */
  V_Init: number;
  /** 1 once sector 0 has been read. */
  V_ZeroRd: number;
  /** How many reads have failed. */
  V_HardEr: number;
}

/** Sectors that the media cannot give, and why. */
export interface Flaw {
  lsn: number;
  sectors: number;
  cause: string;
}

/** What is in the drive. */
export interface Media {
  description: string;
  /** Why the media cannot be written, if it cannot. */
  readOnlyReason: string | undefined;
  flaws: Flaw[];
}

/** Every failure of a driver is an Os9Error. */
export interface Driver {
  readonly name: string;
  readonly descriptor: DeviceDescriptor;
  readonly table: DriverTable;
  readonly media: Media;
  /** Finds the media anew if another program has changed it, and says whether one had. */
  init(): boolean;
  /** Reads `count` sectors. The caller must not change the result. */
  read(lsn: number, count: number): Uint8Array;
  /**
   * Writes all or nothing, and only if the media still holds what is `expected`. An image can be given its latest
   * commit as `continued`, and the result then stands for both.
   */
  write(runs: readonly SectorRun[], expected: readonly SectorRun[], continued?: Commit): Commit;
  /** SS_DSize gives the number of sectors that the media really holds, and SS_VarSect their size. */
  getStat(code: 'SS_DSize' | 'SS_VarSect'): number;
  /** SS_Reset moves the head to cylinder 0. */
  setStat(code: 'SS_Reset'): void;
  /** Lets go of the media for good. */
  term(): void;
  /** Keeps other writers away while `work` runs. */
  exclusively<Result>(work: () => Result): Result;
}
