// Names the other file systems that the disks of 6809 computers hold, so that a user can be told what an image is.
import type { ImageBytes } from '../storage/image-store';
import { DISK_BASIC_DRIVE_BYTES, readDiskBasic } from './disk-basic';

const SECTOR_SIZE = 256;
const TRACK_SECTORS = 18;
const DRAGON_DIRECTORY_TRACK = 20;
/** The first sector of DragonDOS's directory ends with the tracks, the sectors of a cylinder, and their complements. */
const DRAGON_GEOMETRY_OFFSET = 0xfc;

function isDragonDos(sectors: ImageBytes, sides: number): boolean {
  const cylinderSectors = sides * TRACK_SECTORS;
  const offset = DRAGON_DIRECTORY_TRACK * cylinderSectors * SECTOR_SIZE + DRAGON_GEOMETRY_OFFSET;
  const [tracks, stated, notTracks, notStated] = sectors.read(offset, 4);
  return stated === cylinderSectors && (stated ^ notStated) === 0xff && (tracks ^ notTracks) === 0xff;
}

export function otherSystemOf(sectors: ImageBytes): string | undefined {
  if (isDragonDos(sectors, 1) || isDragonDos(sectors, 2)) return 'DragonDOS';
  const basic = readDiskBasic(sectors);
  // An empty directory is little more than filler, so it counts only on a disk of just the right size.
  return basic && (basic.files > 0 || sectors.size === DISK_BASIC_DRIVE_BYTES) ? 'Disk BASIC' : undefined;
}
