// Gives sectors to files and takes them back. Callers store the descriptor afterwards.
import { byteSize } from '../../../common/format';
import { Os9Error } from '../../../formats/os9/errors';
import type { ClusterRun } from './bitmap';
import {
  endOf,
  MAX_SEGMENT_SECTORS,
  sectorsIn,
  segmentSlots,
  sliceExtents,
  type Extent,
  type FileDescriptor,
} from '../../../formats/rbf/file-descriptor';
import { CRUZ } from '../../../formats/rbf/identification';
import type { Volume } from './volume';

const CLUSTERS_PER_BITMAP_SECTOR = 2048;

/** RBF on the 6809 cannot free a segment that crosses a sector of the bitmap. Only `Cruz` rules the 6809 out. */
export function segmentBoundary(volume: Volume): number {
  return volume.id.DD_SYNC === CRUZ ? Infinity : CLUSTERS_PER_BITMAP_SECTOR;
}

function diskFull(): Os9Error {
  return new Os9Error('Full', 'the disk is full');
}

/** A descriptor's sector, with the rest of its cluster as the first segment. Prefers a place with room to follow. */
export function allocateDescriptor(volume: Volume, expectedSize: number): Pick<FileDescriptor, 'lsn' | 'segments'> {
  const { DD_BIT } = volume.id;
  const boundary = segmentBoundary(volume);
  const wanted = Math.ceil((1 + Math.ceil(expectedSize / volume.sectorSize)) / DD_BIT);
  const run = volume.bitmap.findRun(wanted > boundary ? 1 : wanted, boundary);
  if (run.count === 0) throw diskFull();
  volume.bitmap.mark({ first: run.first, count: 1 }, true);
  const lsn = run.first * DD_BIT;
  return { lsn, segments: DD_BIT > 1 ? [{ lsn: lsn + 1, sectors: DD_BIT - 1 }] : [] };
}

/** Makes room for `size` bytes. A file that must grow grows by `leastGrowth` sectors where the disk allows. */
export function reserve(volume: Volume, file: FileDescriptor, size: number, leastGrowth = 0): void {
  const { DD_BIT } = volume.id;
  const needed = Math.ceil(size / volume.sectorSize);
  const boundary = segmentBoundary(volume);
  const longest = Math.min(boundary, Math.floor(MAX_SEGMENT_SECTORS / DD_BIT));
  const goal = Math.max(needed, sectorsIn(file.segments) + leastGrowth);
  for (let held = sectorsIn(file.segments); held < needed; held = sectorsIn(file.segments)) {
    const wanted = Math.min(Math.ceil((goal - held) / DD_BIT), longest);
    if (growLastSegment(volume, file, wanted)) continue;
    const run = volume.bitmap.findRun(wanted, boundary);
    if (run.count === 0) throw diskFull();
    if (file.segments.length === segmentSlots(volume.sectorSize)) {
      if (needed - held > volume.freeSectors) throw diskFull();
      const most = byteSize(held * volume.sectorSize);
      throw new Os9Error(
        'SLF',
        `its ${file.segments.length} segments hold only ${most}: the file is too large, or the free space too scattered`,
      );
    }
    volume.bitmap.mark(run, true);
    file.segments.push({ lsn: run.first * DD_BIT, sectors: run.count * DD_BIT });
  }
}

function growLastSegment(volume: Volume, file: FileDescriptor, wanted: number): boolean {
  const { DD_BIT } = volume.id;
  const last = file.segments.at(-1) ?? { lsn: file.lsn + 1, sectors: 0 };
  if (endOf(last) % DD_BIT !== 0) return false;
  const first = endOf(last) / DD_BIT;
  const boundary = segmentBoundary(volume);
  const start = Math.floor(last.lsn / DD_BIT);
  const toBoundary = boundary - (start % boundary) - (first - start);
  const count = volume.bitmap.freeFrom(
    first,
    Math.min(wanted, toBoundary, Math.floor((MAX_SEGMENT_SECTORS - last.sectors) / DD_BIT)),
  );
  // A first segment is worth starting here only if all of it fits.
  if (count === 0 || (last.sectors === 0 && count < wanted)) return false;
  volume.bitmap.mark({ first, count }, true);
  if (last.sectors === 0) file.segments.push(last);
  last.sectors += count * DD_BIT;
  return true;
}

/** Gives back the whole clusters that lie beyond the file's size. */
export function trim(volume: Volume, file: FileDescriptor): void {
  const { DD_BIT } = volume.id;
  let keep = Math.ceil(file.size / volume.sectorSize);
  const end = endOf(sliceExtents(file.segments, 0, keep).at(-1) ?? { lsn: file.lsn, sectors: 1 });
  const [next] = sliceExtents(file.segments, keep);
  if (!next) return;
  if (next.lsn === end) keep += Math.min(next.sectors, (DD_BIT - (end % DD_BIT)) % DD_BIT);
  const spare = sliceExtents(file.segments, keep);
  file.segments = sliceExtents(file.segments, 0, keep);
  for (const extent of spare) release(volume, extent);
  for (const run of clustersOfFile(volume, file)) volume.bitmap.mark(run, true);
}

export function releaseFile(volume: Volume, file: FileDescriptor): void {
  for (const extent of extentsOfFile(file)) release(volume, extent);
}

export function extentsOfFile(file: FileDescriptor): Extent[] {
  return [{ lsn: file.lsn, sectors: 1 }, ...file.segments];
}

export function clustersOfFile(volume: Volume, file: FileDescriptor): ClusterRun[] {
  return extentsOfFile(file).map((extent) => volume.clustersOf(extent));
}

function release(volume: Volume, extent: Extent): void {
  const run = volume.clustersOf(extent);
  volume.bitmap.mark(run, false);
  for (const edge of [run.first, run.first + run.count - 1]) {
    if (volume.pinnedClusters.has(edge)) volume.bitmap.mark({ first: edge, count: 1 }, true);
  }
}
