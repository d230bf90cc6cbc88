// The drives as one DriveWire client has them. The served disks start in drives 0, 1, 2 and so on. The client may move
// them about by name, but no name ever leads to a file of the host.
import { SECTOR_BYTES, type SectorDisk } from '../../common/sector-disk';
import { UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { Status } from './protocol';

export const LAST_DRIVE = 255;
/** A Disk BASIC disk has 35 tracks of 18 sectors. */
const HDB_DOS_SECTORS = 630;

/** The disks that a server offers, by their places in a list. A failure of either method is a UserError. */
export interface ServedDisks {
  readonly disks: readonly (Pick<SectorDisk, 'name' | 'isWriteProtected'> | undefined)[];
  read(place: number, lsn: number): Uint8Array | undefined;
  /** The client is told that its write is done as soon as this returns true. */
  write(place: number, lsn: number, bytes: Uint8Array): boolean;
}

export interface SectorAddress {
  drive: number;
  lsn: number;
}

export interface DriveListing {
  drive: number | undefined;
  name: string;
  isWriteProtected: boolean;
}

const lastName = (path: string): string => path.replace(/^.*[\\/]/, '');

export class DriveMap {
  /** The drives whose disk the client has changed, each with the place of its disk unless it is empty. */
  private readonly changed = new Map<number, number | undefined>();

  /** HDB-DOS asks for all its disks as slices of one drive, and `isHdbDos` makes each slice a drive of its own. */
  constructor(
    private readonly served: ServedDisks,
    private readonly isHdbDos = false,
  ) {}

  /** The bytes are zeros unless the status is good. */
  read(address: SectorAddress): { status: number; bytes: Uint8Array } {
    const failure = (status: number): { status: number; bytes: Uint8Array } => ({
      status,
      bytes: new Uint8Array(SECTOR_BYTES),
    });
    const { place, lsn } = this.locate(address);
    if (place === undefined) return failure(Status.noDisk);
    try {
      const bytes = this.served.read(place, lsn);
      return bytes?.length === SECTOR_BYTES ? { status: Status.good, bytes } : failure(Status.read);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return failure(Status.read);
    }
  }

  /** Returns the status. */
  write(address: SectorAddress, bytes: Uint8Array): number {
    const { place, lsn } = this.locate(address);
    if (place === undefined) return Status.noDisk;
    if (this.served.disks[place]?.isWriteProtected) return Status.protected;
    try {
      return this.served.write(place, lsn, bytes) ? Status.good : Status.write;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return error instanceof Os9Error && error.code === Status.protected ? Status.protected : Status.write;
    }
  }

  /** Lists the served disks. One that the client has ejected has no drive. */
  list(): DriveListing[] {
    return this.served.disks.flatMap((disk, place) =>
      disk ? { drive: this.driveOf(place), name: lastName(disk.name), isWriteProtected: disk.isWriteProtected } : [],
    );
  }

  /** Finds a served disk's place by the name of its file, in any case and with or without the extension. */
  find(name: string): number | undefined {
    const wanted = name.trim().toLowerCase();
    const names = this.served.disks.map((disk) => disk && lastName(disk.name).toLowerCase());
    const stems = names.map((whole) => whole?.replace(/(?<=.)\.[^.]*$/, ''));
    return [names.indexOf(wanted), stems.indexOf(wanted)].find((place) => place >= 0);
  }

  /** Returns a drive that has the named disk, or 0. Since 0 means failure, drive 0's disk gets a second number. */
  mount(name: string): number {
    const place = this.find(name);
    if (place === undefined) return 0;
    const drive = this.driveOf(place) ?? 0;
    if (drive > 0) return drive;
    const spare = this.drives().findLast((other) => [undefined, place].includes(this.placeIn(other))) ?? 0;
    if (spare > 0) this.changed.set(spare, place);
    return spare;
  }

  /** The disk leaves any other drive, since a client that had it in two would allocate its sectors twice. */
  insert(drive: number, place: number): void {
    for (const other of this.drives()) if (this.placeIn(other) === place) this.eject(other);
    this.changed.set(drive, place);
  }

  eject(drive: number): void {
    this.changed.set(drive, undefined);
  }

  /** Puts every disk back into its own drive. */
  reset(): void {
    this.changed.clear();
  }

  placeIn(drive: number): number | undefined {
    const place = this.changed.has(drive) ? this.changed.get(drive) : drive;
    return place !== undefined && this.served.disks[place] ? place : undefined;
  }

  private drives(): number[] {
    return Array.from({ length: LAST_DRIVE + 1 }, (_, drive) => drive);
  }

  private driveOf(place: number): number | undefined {
    return this.drives().find((drive) => this.placeIn(drive) === place);
  }

  private locate({ drive, lsn }: SectorAddress): { place: number | undefined; lsn: number } {
    if (!this.isHdbDos) return { place: this.placeIn(drive), lsn };
    return { place: this.placeIn(Math.floor(lsn / HDB_DOS_SECTORS)), lsn: lsn % HDB_DOS_SECTORS };
  }
}
