// An open disk of the workbench, as the DriveWire server has it. Nothing shows which files a client has open, so the
// disk lets only one side write: the client, or the disk's tab. That lasts from the client's first use until it has
// left.
import type { SectorDisk } from '@core/common/sector-disk';
import type { ServedImage } from '@core/disks/drivewire/hub';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { Os9Error } from '@core/formats/os9/errors';
import { claimImage } from '../../platform/served-claim';
import type { OpenDrive } from '../disks/drives';

const WORDING = {
  label: 'Changes by a DriveWire client',
  toWriteAgain: 'To let it write again, restart the client or the server',
};

export class ServedDrive implements ServedImage {
  private sectors: SectorDisk | undefined;

  constructor(
    readonly drive: OpenDrive,
    private readonly isProtected: boolean,
    private readonly notify: (message: string) => void,
  ) {}

  get name(): string {
    return this.drive.disk.name;
  }

  get isWriteProtected(): boolean {
    return this.isProtected || this.drive.disk.readOnlyReason !== undefined || this.sectors?.isWriteProtected === true;
  }

  read(lsn: number): Uint8Array | undefined {
    return this.open().read(lsn);
  }

  claim(): () => void {
    return claimImage(this.drive.image, this.name);
  }

  store(lsn: number, bytes: Uint8Array): void {
    const sectors = this.open();
    if (sectors.isWriteProtected) throw new Os9Error('WP', `${this.name} is write protected for the client.`);
    const before = sectors.snapshot();
    if (!sectors.write(lsn, bytes)) throw new Os9Error('Write', `Sector ${lsn} of ${this.name} was not written.`);
    try {
      sectors.store();
    } catch (error) {
      // The client is told that its write has failed, so the sector must not be stored with a later one.
      before.restore();
      throw error;
    }
  }

  close(): void {
    this.sectors?.close();
    this.sectors = undefined;
  }

  private open(): SectorDisk {
    this.sectors ??= DiskMedium.of(this.drive.disk).openSectors({ notify: this.notify, wording: WORDING });
    return this.sectors;
  }
}
