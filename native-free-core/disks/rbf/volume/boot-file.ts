// The boot file, /OS9Boot, holds the modules that OS-9 loads at start-up. The loader cannot read directories, so sector
// 0 points at the file, in one of two ways:
//   contiguous   DD_BT is the first sector of the file's data, and DD_BSZ its size in bytes
//   fragmented   DD_BT is the file's descriptor, and DD_BSZ is 0; only later systems can load such a file
// Whatever moves or deletes the file must keep that pointer true.
import { writeFields } from '../../../common/bytes';
import type { FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { LSN0 } from '../../../formats/rbf/identification';
import type { Volume } from './volume';

export const BOOT_FILE_NAME = 'OS9Boot';
/** DD_BSZ has two bytes. */
export const MAX_CONTIGUOUS_BOOT = 0xffff;

/** Whether sector 0 points at this file. */
export function isBootFile(volume: Volume, file: FileDescriptor): boolean {
  const { DD_BT, DD_BSZ } = volume.id;
  if (DD_BT === 0) return false;
  return DD_BSZ === 0 ? DD_BT === file.lsn : DD_BT === file.segments.at(0)?.lsn;
}

/** Whether a loader that knows nothing of segments could read the file. */
export function isContiguousBoot(volume: Volume, { segments, size }: FileDescriptor): boolean {
  let nextLsn = segments.at(0)?.lsn;
  let unbrokenBytes = 0;
  for (const { lsn, sectors } of segments) {
    if (lsn !== nextLsn) break;
    nextLsn += sectors;
    unbrokenBytes += sectors * volume.sectorSize;
  }
  return size > 0 && size <= Math.min(unbrokenBytes, MAX_CONTIGUOUS_BOOT);
}

/** Points sector 0 at a file, in one of the two ways. */
export function linkBootFile(volume: Volume, file: FileDescriptor, fragmented: boolean): void {
  const pointer = fragmented ? { DD_BT: file.lsn, DD_BSZ: 0 } : { DD_BT: file.segments[0].lsn, DD_BSZ: file.size };
  volume.editIdentification((sector) => writeFields(sector, LSN0, pointer));
}

export function unlinkBootFile(volume: Volume): void {
  volume.editIdentification((sector) => writeFields(sector, LSN0, { DD_BT: 0, DD_BSZ: 0 }));
}

/** Keeps sector 0 from pointing at a file that is about to be deleted. */
export function forgetBootFile(volume: Volume, file: FileDescriptor): void {
  if (isBootFile(volume, file)) unlinkBootFile(volume);
}
