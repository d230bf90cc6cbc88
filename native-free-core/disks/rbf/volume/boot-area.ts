// The places where a computer's ROM looks for the code that starts OS-9: track 34 on a CoCo, and sectors 2-17 on a
// Dragon. That code lies outside any file. Its sectors are marked as used in the bitmap, and nothing owns them.
import { latin1Text } from '../../../common/bytes';
import { ifReadable } from '../../../common/user-error';
import { DiskType } from '../../../formats/rbf/descriptor';
import type { Extent } from '../../../formats/rbf/file-descriptor';
import { FormatBit } from '../../../formats/rbf/identification';
import type { Volume } from './volume';

export const BOOT_TRACK_SECTORS = 18;
export const DRAGON_BOOT_AREA: Extent = { lsn: 2, sectors: 16 };
const BOOT_TRACK = 34;
export const ONE_SIDED_BOOT_TRACK = BOOT_TRACK * BOOT_TRACK_SECTORS;
/** Both ROMs run the code only if it starts with these letters. */
const BOOT_SIGNATURE = 'OS';

/** Returns the sectors of track 34, side 0. A hard disk keeps them where a one-sided floppy would. */
export function cocoBootTrack({ id, driver }: Volume): Extent {
  const { PD_TYP = 0 } = driver.descriptor.options;
  if (PD_TYP & DiskType.hard) return { lsn: ONE_SIDED_BOOT_TRACK, sectors: BOOT_TRACK_SECTORS };
  const sides = id.DD_FMT & FormatBit.twoSides ? 2 : 1;
  return { lsn: BOOT_TRACK * sides * id.DD_SPT, sectors: BOOT_TRACK_SECTORS };
}

export function startsWithBootCode(volume: Volume, lsn: number): boolean {
  const sector = ifReadable(() => volume.sectors.sector(lsn));
  return sector !== undefined && latin1Text(sector.subarray(0, BOOT_SIGNATURE.length)) === BOOT_SIGNATURE;
}

/** An image for DriveWire or a CoCoSDC has the track where a one-sided floppy has it, whatever its sector 0 says. */
export function hasCocoBootTrack(volume: Volume): boolean {
  return [cocoBootTrack(volume).lsn, ONE_SIDED_BOOT_TRACK].some((lsn) => startsWithBootCode(volume, lsn));
}
