// Which of the user's disks the guest finds in each drive of each controller. The user gives only a list of disks, and
// the guest may have drivers for several controllers at once.
//
// A controller's first drives hold the disks that suit it, in order: floppies for the WD1773, and hard disks for the
// emulator hard disk and the CoCoSDC. Any further drive N holds disk N of the list. So in "system.dsk work.vhd" the
// hard disk is /h0 as well as /h1, and a disk that is alone is drive 0 of whichever controller asks. The choice is made
// at the boot, so that taking one disk out never moves another.
import type { DriveDisk } from '../../common/sector-disk';
import type { Identification } from '../../formats/rbf/identification';
import type { Controller } from './boot-track';
import { identificationIn, isHardDisk } from './disk-shape';
import type { Drives } from './drives';

export type DiskKind = 'floppy' | 'hard';

/** One drive of one controller. */
export class Unit {
  /** The drive's number among the machine's `Drives`, if it has one. */
  drive: number | undefined = undefined;

  constructor(private readonly drives: Drives) {}

  get disk(): DriveDisk | undefined {
    return this.drive === undefined ? undefined : this.drives.disks[this.drive];
  }

  /** Looking at sector 0 in this way does not count as disk work. */
  get identification(): Identification | undefined {
    return identificationIn(this.disk?.sectorZero);
  }

  get isWriteProtected(): boolean {
    return this.disk?.isWriteProtected ?? false;
  }

  read(lsn: number): Uint8Array | undefined {
    return this.drive === undefined ? undefined : this.drives.read(this.drive, lsn);
  }

  /** Returns false if the disk cannot take the sector. */
  write(lsn: number, bytes: Uint8Array): boolean {
    return this.drive !== undefined && this.drives.write(this.drive, lsn, bytes);
  }
}

/** The kind of disk that each loader reads. DriveWire takes the disks just as they are listed. */
export const KIND_OF_CONTROLLER: Partial<Record<Controller, DiskKind>> = {
  floppy: 'floppy',
  emudsk: 'hard',
  sdc: 'hard',
};

/** Gives the kind of each disk, which goes by its size, except that the boot disk suits its own loader. */
export function kindsOf(disks: readonly (DriveDisk | undefined)[], loader: Controller): (DiskKind | undefined)[] {
  const ids = disks.map((disk) => identificationIn(disk?.sectorZero));
  const kinds = ids.map((id): DiskKind | undefined => id && (isHardDisk(id) ? 'hard' : 'floppy'));
  const loaderKind = KIND_OF_CONTROLLER[loader];
  // A hard disk is often started by a floppy that holds nothing but its boot track.
  const startsHardDisk = loaderKind === 'hard' && ids.some((id) => id && isHardDisk(id) && id.DD_BT !== 0);
  if (loaderKind && !startsHardDisk) kinds[0] = loaderKind;
  return kinds;
}

export function assignUnits(units: readonly Unit[], kind: DiskKind, kinds: readonly (DiskKind | undefined)[]): void {
  const suited = [...kinds.keys()].filter((drive) => kinds[drive] === kind);
  units.forEach((unit, number) => {
    // Formatting what the user takes for a floppy must not wipe a hard disk.
    const isBarred = kind === 'floppy' && kinds[number] === 'hard';
    unit.drive = suited.at(number) ?? (isBarred ? undefined : number);
  });
}
