// Boot code that lies outside any file: marked in the bitmap, and owned by nothing.
import { latin1Text } from '../../../common/bytes';
import { UserError } from '../../../common/user-error';
import { DiskType } from '../../../formats/rbf/descriptor';
import type { Extent } from '../../../formats/rbf/file-descriptor';
import { FormatBit } from '../../../formats/rbf/identification';
import type { Volume } from './volume';

export const BOOT_TRACK_SECTORS = 18;
export const DRAGON_BOOT_AREA: Extent = { lsn: 2, sectors: 16 };
const BOOT_TRACK = 34;
export const ONE_SIDED_BOOT_TRACK = BOOT_TRACK * BOOT_TRACK_SECTORS;
const BOOT_SIGNATURE = 'OS';

/** Track 34, side 0. Hard disks keep it where a one-sided floppy would. */
export function cocoBootTrack({ id, driver }: Volume): Extent {
  const hard = ((driver.descriptor.options.PD_TYP ?? 0) & DiskType.hard) !== 0;
  const perCylinder = id.DD_SPT * (1 + (id.DD_FMT & FormatBit.twoSides));
  return { lsn: hard ? ONE_SIDED_BOOT_TRACK : BOOT_TRACK * perCylinder, sectors: BOOT_TRACK_SECTORS };
}

export function startsWithBootCode(volume: Volume, lsn: number): boolean {
  try {
    return latin1Text(volume.sectors.sector(lsn).subarray(0, BOOT_SIGNATURE.length)) === BOOT_SIGNATURE;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
