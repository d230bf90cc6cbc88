// What the real kernel is doing with each of the machine's disks.
//
// A device's own drive number does not say which disk it leads to: each controller counts from 0, and so does a RAM
// disk. But RBF's drive table holds a copy of the start of sector 0, by which the disk can be recognised. A device
// whose table cannot tell, because it is empty or the disk is open as a whole, is taken to concern every disk.
import { SECTOR_BYTES, type GuestFile } from '../../common/sector-disk';
import { readIdentification } from '../../formats/rbf/identification';
import type { DriveTable, GuestDevice, GuestPath, KernelTables } from './kernel/tables';

/** V.BUSY, in a driver's static storage: the process that has the device. */
const BUSY_PROCESS = 4;

/**
 * `waiting`: a process is inside RBF, but has let go of the device to wait for a record that another has locked. That
 * may last for as long as the other likes, and the disk is whole meanwhile.
 */
export type CallState = 'none' | 'waiting' | 'working';

/** The answers hold only until the machine runs on. */
export class DiskUse {
  private readonly driveTables: DriveTable[];
  private readonly paths: GuestPath[];

  /** `sectorsZero` has sector 0 of the disk in each drive. */
  constructor(
    private readonly tables: KernelTables,
    private readonly sectorsZero: readonly (Uint8Array | undefined)[],
  ) {
    const devices = tables.devices();
    this.driveTables = tables.driveTables(devices);
    this.paths = tables.paths(devices);
  }

  callOn(drive: number): CallState {
    const driveTables = this.tablesOf(drive);
    if (driveTables.some(({ bitmapUser }) => bitmapUser !== 0)) return 'working';
    const calls = this.paths.filter(({ device, currentProcess }) => currentProcess !== 0 && has(driveTables, device));
    if (calls.length === 0) return 'none';
    return calls.some(({ device }) => this.tables.system.byte(device.storage + BUSY_PROCESS)) ? 'working' : 'waiting';
  }

  filesOn(drive: number): GuestFile[] {
    const driveTables = this.tablesOf(drive);
    return this.tables
      .filesInUse()
      .filter(({ device }) => has(driveTables, device))
      .map(({ kind, lsn, isOpenToWrite }) => ({
        id: lsn,
        kind: kind === 'open file' ? 'open' : 'current',
        isOpenToWrite,
      }));
  }

  private tablesOf(drive: number): DriveTable[] {
    return this.driveTables.filter((table) => {
      // A disk that is open as a whole may be given any sector 0 at all, so its table proves nothing.
      const isOpenAsWhole = this.paths.some(({ device, lsn }) => lsn === 0 && device.entry === table.device.entry);
      return isOpenAsWhole || table.sectors === 0 || describes(table, this.sectorsZero[drive]);
    });
  }
}

function has(driveTables: readonly DriveTable[], { entry }: GuestDevice): boolean {
  return driveTables.some(({ device }) => device.entry === entry);
}

function describes(table: DriveTable, sectorZero: Uint8Array | undefined): boolean {
  if (!sectorZero) return false;
  const { DD_TOT, DD_DIR, DD_DSK } = readIdentification(sectorZero, SECTOR_BYTES);
  return table.sectors === DD_TOT && table.rootLsn === DD_DIR && table.diskId === DD_DSK;
}
