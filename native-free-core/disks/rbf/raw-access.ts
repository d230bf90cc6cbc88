// Reads and writes a volume as plain sectors, with no regard for files. The sector editor works in this way, and so
// does anything that opens `@`, OS-9's name for the whole volume. Pending changes are seen, as in any other access.
import { concatBytes } from '../../common/bytes';
import { Os9Error } from '../../formats/os9/errors';
import { FILLER } from '../storage/filler';
import type { ImageBytes } from '../storage/image-store';
import type { Volume } from './volume/volume';

/** Sectors past the end of a short image read as filler, as they would on the disk that the image stands for. */
export function readSectors(volume: Volume, lsn: number, count: number): Uint8Array {
  if (lsn + count > volume.id.DD_TOT)
    throw new Os9Error('Sect', `the last sector of ${volume.driver.name} is ${volume.id.DD_TOT - 1}`);
  const present = Math.max(0, Math.min(count, volume.driver.getStat('SS_DSize') - lsn));
  const bytes = new Uint8Array(count * volume.sectorSize).fill(FILLER);
  if (present > 0) bytes.set(volume.sectors.read(lsn, present));
  for (let index = present; index < count; index++) {
    if (volume.sectors.isPending(lsn + index)) bytes.set(volume.sectors.sector(lsn + index), index * volume.sectorSize);
  }
  return bytes;
}

/** Returns a view of the volume as one run of bytes. */
export function sectorsOfVolume(volume: Volume): ImageBytes {
  const { sectorSize } = volume;
  const size = volume.id.DD_TOT * sectorSize;
  function read(position: number, length: number): Uint8Array {
    const first = Math.floor(position / sectorSize);
    const end = Math.ceil(Math.min(position + length, size) / sectorSize);
    if (end <= first) return new Uint8Array(0);
    const skipped = position % sectorSize;
    return readSectors(volume, first, end - first).subarray(skipped, skipped + length);
  }
  return { size, read };
}

/** Writes any range of the volume's bytes. */
export function writeBytes(volume: Volume, position: number, bytes: Uint8Array): void {
  const { sectorSize } = volume;
  const end = position + bytes.length;
  if (end > volume.id.DD_TOT * sectorSize) throw new Os9Error('Sect', `that is past the end of ${volume.driver.name}`);
  const firstLsn = Math.floor(position / sectorSize);
  const lastLsn = Math.floor(end / sectorSize);
  // Only a sector that is written in part is read first, so that an unreadable one can be written over.
  const parts = [bytes];
  if (position % sectorSize !== 0) parts.unshift(readSectors(volume, firstLsn, 1).subarray(0, position % sectorSize));
  if (end % sectorSize !== 0) parts.push(readSectors(volume, lastLsn, 1).subarray(end % sectorSize));
  volume.sectors.write(firstLsn, concatBytes(parts));
}
