import type { DeviceDescriptor } from '../../../formats/rbf/descriptor';

/** A whole number of sectors, from `lsn` on. */
export interface SectorRun {
  lsn: number;
  bytes: Uint8Array;
}

/** A write that has happened. */
export interface Commit {
  /** How much memory it takes to remember. */
  bytes: number;
  /** Takes it back; the result puts it in again. */
  revert(): Commit;
}

/** The part of a drive table that the driver keeps. */
export interface DriverTable {
  V_TRAK: number;
  V_Init: number;
  V_ZeroRd: number;
  V_HardEr: number;
}

/** Sectors that the media cannot give, and why. */
export interface Flaw {
  lsn: number;
  sectors: number;
  cause: string;
}

export interface Media {
  description: string;
  /** Why it cannot be written, if it cannot. */
  readOnlyReason: string | undefined;
  flaws: Flaw[];
}

/** The manual's seam between RBF and a device. All failures are Os9Errors. */
export interface Driver {
  readonly name: string;
  readonly descriptor: DeviceDescriptor;
  readonly table: DriverTable;
  readonly media: Media;
  /** Finds the media anew if another program has changed it, and says whether one had. */
  init(): boolean;
  /** The caller must not change the result. */
  read(lsn: number, count: number): Uint8Array;
  /** Writes all or nothing, and only if the media still holds what is `expected`. */
  write(runs: readonly SectorRun[], expected: readonly SectorRun[]): Commit;
  /** SS_DSize: how many sectors the media really holds. SS_VarSect: their size. */
  getStat(code: 'SS_DSize' | 'SS_VarSect'): number;
  setStat(code: 'SS_Reset'): void;
  term(): void;
  /** Keeps other writers away meanwhile. */
  exclusively<Result>(work: () => Result): Result;
}
