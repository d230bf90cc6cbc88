// The disks that are in the machine. Every controller reaches them here by number, so a disk is drive 0 of whichever
// controller the guest asks for it through.
import type { SectorDisk } from '../../common/sector-disk';

export class Drives {
  /** This counts the sectors that have been read or written, so that disk work can be told from other work. */
  transfers = 0;

  constructor(readonly disks: (SectorDisk | undefined)[]) {}

  read(drive: number, lsn: number): Uint8Array | undefined {
    this.transfers++;
    return this.disks[drive]?.read(lsn);
  }

  write(drive: number, lsn: number, bytes: Uint8Array): void {
    this.transfers++;
    this.disks[drive]?.write(lsn, bytes);
  }
}
