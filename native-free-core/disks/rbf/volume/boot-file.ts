// LSN 0 points at the boot file: at its data if DD_BSZ gives the size, at its descriptor if DD_BSZ is 0.
import { writeFields } from '../../../common/bytes';
import type { FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { LSN0 } from '../../../formats/rbf/identification';
import type { Volume } from './volume';

export const BOOT_FILE_NAME = 'OS9Boot';
export const MAX_CONTIGUOUS_BOOT = 0xffff;

export function isBootFile(volume: Volume, file: FileDescriptor): boolean {
  const { DD_BT, DD_BSZ } = volume.id;
  return DD_BT !== 0 && DD_BT === (DD_BSZ === 0 ? file.lsn : file.segments.at(0)?.lsn);
}

/** Whether a boot ROM, which knows nothing of segments, could read the file. */
export function isContiguousBoot(volume: Volume, { segments, size }: FileDescriptor): boolean {
  let next = segments.at(0)?.lsn;
  let held = 0;
  for (const { lsn, sectors } of segments) {
    if (lsn !== next) break;
    next += sectors;
    held += sectors * volume.sectorSize;
  }
  return size > 0 && size <= Math.min(held, MAX_CONTIGUOUS_BOOT);
}

export function linkBootFile(volume: Volume, file: FileDescriptor, fragmented: boolean): void {
  const pointer = fragmented ? { DD_BT: file.lsn, DD_BSZ: 0 } : { DD_BT: file.segments[0].lsn, DD_BSZ: file.size };
  volume.editIdentification((sector) => writeFields(sector, LSN0, pointer));
}

export function unlinkBootFile(volume: Volume): void {
  volume.editIdentification((sector) => writeFields(sector, LSN0, { DD_BT: 0, DD_BSZ: 0 }));
}

/** Keeps LSN 0 from pointing at sectors that are about to be free. */
export function forgetBootFile(volume: Volume, file: FileDescriptor): void {
  if (isBootFile(volume, file)) unlinkBootFile(volume);
}
