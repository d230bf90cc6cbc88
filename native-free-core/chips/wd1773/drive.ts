// What a WD1773 needs of the drive that it is connected to.

/** The ID field that is recorded before each sector. */
export interface SectorId {
  cylinder: number;
  side: number;
  sector: number;
  /** 0 means 128 bytes, and each step doubles that. */
  sizeCode: number;
}

export interface FormattedSector extends SectorId {
  data: Uint8Array;
}

export interface FloppyDrive {
  readonly isReady: boolean;
  readonly isWriteProtected: boolean;
  readonly isAtTrackZero: boolean;
  /** Moves the head inwards, or outwards for a negative number. */
  step(tracks: number): void;
  /**
   * The IDs that pass the head. A drive that cannot tell its own track spacing goes by the cylinder that is expected.
   */
  ids(expectedCylinder: number): SectorId[];
  /** Gives undefined for a sector whose data is bad. */
  read(id: SectorId): Uint8Array | undefined;
  /** Returns false if the disk cannot take the sector. */
  write(id: SectorId, bytes: Uint8Array): boolean;
  /** The four bytes of an ID field, and their CRC. */
  readId(id: SectorId): Uint8Array;
  /** The bytes of the track that has these sectors, with its gaps and marks. */
  readTrack(ids: readonly SectorId[]): Uint8Array;
  /** Returns false if the disk cannot hold such a track. */
  format(sectors: readonly FormattedSector[]): boolean;
}
