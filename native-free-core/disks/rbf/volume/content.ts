// Changes the content of a file. A file is written by the byte, but a volume by the sector, so a write that starts or
// ends within a sector first reads the bytes that must stay.
import { Os9Error } from '../../../formats/os9/errors';
import { sliceExtents, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { reserve, trim } from './allocation';
import type { Volume } from './volume';

/** FD_SIZ has four bytes. */
const MAX_FILE_SIZE = 0xffffffff;

/**
 * Writes bytes into a file, giving it more sectors if need be (at least `minGrowth`), and stores its descriptor.
 * A gap between the old end and `position` becomes zeros, so that no deleted data shows through.
 */
export function writeAt(
  volume: Volume,
  file: FileDescriptor,
  position: number,
  bytes: Uint8Array,
  minGrowth = 0,
): void {
  const { sectorSize } = volume;
  const start = Math.min(position, file.size);
  const end = position + bytes.length;
  if (end > MAX_FILE_SIZE) throw new Os9Error('Full', 'no file can be that large');
  if (end === start) return;
  reserve(volume, file, end, minGrowth);

  // The buffer covers the whole sectors from `base` on: old bytes, any gap, the new bytes, and old bytes again.
  const firstSector = Math.floor(start / sectorSize);
  const sectorCount = Math.ceil(end / sectorSize) - firstSector;
  const base = firstSector * sectorSize;
  const buffer = new Uint8Array(sectorCount * sectorSize);
  buffer.set(volume.read(file, base, start - base));
  buffer.set(bytes, position - base);
  buffer.set(volume.read(file, end, base + buffer.length - end), end - base);

  let offset = 0;
  for (const { lsn, sectors } of sliceExtents(file.segments, firstSector, sectorCount)) {
    const length = sectors * sectorSize;
    volume.sectors.write(lsn, buffer.subarray(offset, offset + length));
    offset += length;
  }
  file.size = Math.max(file.size, end);
  volume.store(file);
}

/** Lengthens a file with zeros, or shortens it and gives back the clusters that it does not need. */
export function resize(volume: Volume, file: FileDescriptor, size: number): void {
  if (size > file.size) {
    writeAt(volume, file, size, new Uint8Array(0));
    return;
  }
  file.size = size;
  trim(volume, file);
  volume.store(file);
}
