// Changes the bytes of a file.
import { Os9Error } from '../../../formats/os9/errors';
import { reserve, trim } from './allocation';
import { sliceExtents, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import type { Volume } from './volume';

const MAX_FILE_SIZE = 0xffffffff;

/** A gap between the old end and `position` becomes zeros, so that no deleted data shows through. */
export function writeAt(
  volume: Volume,
  file: FileDescriptor,
  position: number,
  bytes: Uint8Array,
  leastGrowth = 0,
): void {
  const { sectorSize } = volume;
  const start = Math.min(position, file.size);
  const end = position + bytes.length;
  if (end > MAX_FILE_SIZE) throw new Os9Error('Full', 'no file can be that large');
  if (end === start) return;
  reserve(volume, file, end, leastGrowth);

  const first = Math.floor(start / sectorSize);
  const base = first * sectorSize;
  const buffer = new Uint8Array(Math.ceil(end / sectorSize) * sectorSize - base);
  buffer.set(volume.read(file, base, start - base));
  buffer.set(bytes, position - base);
  buffer.set(volume.read(file, end, base + buffer.length - end), end - base);

  let offset = 0;
  for (const { lsn, sectors } of sliceExtents(file.segments, first, buffer.length / sectorSize)) {
    volume.sectors.write(lsn, buffer.subarray(offset, (offset += sectors * sectorSize)));
  }
  file.size = Math.max(file.size, end);
  volume.store(file);
}

export function resize(volume: Volume, file: FileDescriptor, size: number): void {
  if (size > file.size) return writeAt(volume, file, size, new Uint8Array(0));
  file.size = size;
  trim(volume, file);
  volume.store(file);
}
