// Gives sectors to files and takes them back. Space is handed out in whole clusters, and a file lists what it has as
// segments, which are runs of sectors. A descriptor has room for few segments (48, with the usual sector size), so the
// aim throughout is long runs. These functions change the bitmap and the FileDescriptor; callers store the descriptor.
import { roundUp } from '../../../common/bytes';
import { byteSize } from '../../../common/format';
import { Os9Error } from '../../../formats/os9/errors';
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
import type { ClusterRun } from './bitmap';
import type { Volume } from './volume';

/** A sector of 256 bytes has this many bits. */
const CLUSTERS_PER_BITMAP_SECTOR = 2048;

/**
 * Returns the number of clusters at whose multiples a segment must end. RBF on the 6809 cannot free a segment that
 * crosses a sector of the bitmap, and only the `Cruz` mark proves that no 6809 will use the volume.
 */
export function segmentBoundary(volume: Volume): number {
  return volume.id.DD_SYNC === CRUZ ? Infinity : CLUSTERS_PER_BITMAP_SECTOR;
}

function diskFull(): Os9Error {
  return new Os9Error('Full', 'the disk is full');
}

/**
 * Takes a cluster for a new file, preferring one that has room for `expectedSize` bytes behind it. The descriptor gets
 * the cluster's first sector, and the rest of the cluster is the file's first segment.
 */
export function allocateDescriptor(volume: Volume, expectedSize: number): Pick<FileDescriptor, 'lsn' | 'segments'> {
  const { DD_BIT } = volume.id;
  const boundary = segmentBoundary(volume);
  const dataSectors = Math.ceil(expectedSize / volume.sectorSize);
  const clusters = Math.ceil((1 + dataSectors) / DD_BIT);
  // A file that cannot be in one run anyway may start anywhere.
  const run = volume.bitmap.findRun(clusters > boundary ? 1 : clusters, boundary);
  if (run.count === 0) throw diskFull();
  volume.bitmap.mark({ first: run.first, count: 1 }, true);
  const lsn = run.first * DD_BIT;
  const segments = DD_BIT > 1 ? [{ lsn: lsn + 1, sectors: DD_BIT - 1 }] : [];
  return { lsn, segments };
}

/** Makes room for `size` bytes. A file that must grow grows by at least `minGrowth` sectors, where the disk allows. */
export function reserve(volume: Volume, file: FileDescriptor, size: number, minGrowth: number): void {
  const { DD_BIT } = volume.id;
  const needed = Math.ceil(size / volume.sectorSize);
  const maxRun = Math.min(segmentBoundary(volume), Math.floor(MAX_SEGMENT_SECTORS / DD_BIT));
  let held = sectorsIn(file.segments);
  const goal = Math.max(needed, held + minGrowth);
  while (held < needed) {
    const clusters = Math.min(Math.ceil((goal - held) / DD_BIT), maxRun);
    if (!growLastSegment(volume, file, clusters)) addSegment(volume, file, clusters, needed - held);
    held = sectorsIn(file.segments);
  }
}

/** Adds up to `wanted` clusters that lie straight after the file's last sector. Returns whether there were any. */
function growLastSegment(volume: Volume, file: FileDescriptor, wanted: number): boolean {
  const { DD_BIT } = volume.id;
  // A file with no segments may start one straight after its descriptor.
  const last = file.segments.at(-1) ?? { lsn: file.lsn + 1, sectors: 0 };
  if (endOf(last) % DD_BIT !== 0) return false;
  const startCluster = Math.floor(last.lsn / DD_BIT);
  const nextCluster = endOf(last) / DD_BIT;
  const boundary = segmentBoundary(volume);
  const roomToBoundary = boundary - (startCluster % boundary) - (nextCluster - startCluster);
  const roomInSegment = Math.floor((MAX_SEGMENT_SECTORS - last.sectors) / DD_BIT);
  const count = volume.bitmap.freeFrom(nextCluster, Math.min(wanted, roomToBoundary, roomInSegment));

  // A first segment is worth starting here only if all of it fits.
  const isFirst = last.sectors === 0;
  if (count === 0 || (isFirst && count < wanted)) return false;
  volume.bitmap.mark({ first: nextCluster, count }, true);
  if (isFirst) file.segments.push(last);
  last.sectors += count * DD_BIT;
  return true;
}

/** Adds a segment of up to `wanted` clusters. `lackingSectors` only decides which failure the user is told of. */
function addSegment(volume: Volume, file: FileDescriptor, wanted: number, lackingSectors: number): void {
  const { DD_BIT } = volume.id;
  const run = volume.bitmap.findRun(wanted, segmentBoundary(volume));
  if (run.count === 0) throw diskFull();
  if (file.segments.length === segmentSlots(volume.sectorSize)) {
    if (lackingSectors > volume.freeSectors) throw diskFull();
    const capacity = byteSize(sectorsIn(file.segments) * volume.sectorSize);
    throw new Os9Error(
      'SLF',
      `its ${file.segments.length} segments hold only ${capacity}: the file is too large, or the free space too scattered`,
    );
  }
  volume.bitmap.mark(run, true);
  file.segments.push({ lsn: run.first * DD_BIT, sectors: run.count * DD_BIT });
}

/** Gives back the whole clusters that lie beyond the file's size. */
export function trim(volume: Volume, file: FileDescriptor): void {
  const { DD_BIT } = volume.id;
  let keptSectors = Math.ceil(file.size / volume.sectorSize);
  const firstSpare = sliceExtents(file.segments, keptSectors).at(0);
  if (!firstSpare) return;

  // The file keeps the rest of the cluster in which its data ends, or for an empty file, its descriptor.
  const lastUsed = sliceExtents(file.segments, 0, keptSectors).at(-1) ?? { lsn: file.lsn, sectors: 1 };
  const end = endOf(lastUsed);
  if (firstSpare.lsn === end) keptSectors += Math.min(firstSpare.sectors, roundUp(end, DD_BIT) - end);

  const spare = sliceExtents(file.segments, keptSectors);
  file.segments = sliceExtents(file.segments, 0, keptSectors);
  for (const extent of spare) release(volume, extent);
  // Another tool may have left a spare segment in a cluster that the file still uses.
  for (const run of clustersOfFile(volume, file)) volume.bitmap.mark(run, true);
}

/** Frees all that a file owns, its descriptor included. The sectors keep their content. */
export function releaseFile(volume: Volume, file: FileDescriptor): void {
  for (const extent of extentsOfFile(file)) release(volume, extent);
}

/** Returns all the sectors that a file owns: its descriptor's, and those of its segments. */
export function extentsOfFile(file: FileDescriptor): Extent[] {
  return [{ lsn: file.lsn, sectors: 1 }, ...file.segments];
}

export function clustersOfFile(volume: Volume, file: FileDescriptor): ClusterRun[] {
  return extentsOfFile(file).map((extent) => volume.clustersOf(extent));
}

function release(volume: Volume, extent: Extent): void {
  const run = volume.clustersOf(extent);
  volume.bitmap.mark(run, false);
  // Only the clusters at the ends of an extent can be shared with another file.
  for (const edge of [run.first, run.first + run.count - 1]) {
    if (volume.pinnedClusters.has(edge)) volume.bitmap.mark({ first: edge, count: 1 }, true);
  }
}
