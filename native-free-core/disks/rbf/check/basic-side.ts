// A dual-format disk holds a Disk BASIC volume inside its RBF volume. Each calls the other's space used, and neither's
// files own it.
import { ifReadable } from '../../../common/user-error';
import { readDiskBasic, type DiskBasicVolume } from '../../volumes/disk-basic';
import { sectorsOfVolume } from '../raw-access';
import { endOf, type Extent } from '../../../formats/rbf/file-descriptor';
import { BASIC_SECTOR_SIZE, FormatBit } from '../../../formats/rbf/identification';
import type { Volume } from '../volume/volume';
import { overlaps, type Survey } from './survey';

export const BASIC_SIDE = 'the Disk BASIC side';

export function basicSideOf(volume: Volume, { claims }: Survey): DiskBasicVolume | undefined {
  if (volume.sectorSize !== BASIC_SECTOR_SIZE) return undefined;
  // On a two-sided disk it lies on the first side, but tools that take the image for a one-sided one put it elsewhere.
  for (const sides of volume.id.DD_FMT & FormatBit.twoSides ? [2, 1] : [1]) {
    const side = ifReadable(() => readDiskBasic(sectorsOfVolume(volume), sides));
    if (!side) continue;
    // What looks like one inside a file is that file's content.
    if (claims.some((claim) => overlaps(claim, side.directory))) continue;
    if (side.files > 0 || isMarked(volume, side.directory)) return side;
  }
  return undefined;
}

/** The sectors in which the side holds data. */
export function dataOf(side: DiskBasicVolume): Extent[] {
  return [side.directory, ...side.used];
}

function isMarked(volume: Volume, extent: Extent): boolean {
  const { first, count } = volume.clustersOf(extent);
  const clusters = Array.from({ length: count }, (_, index) => first + index);
  return endOf(extent) <= volume.id.DD_TOT && clusters.every((cluster) => volume.bitmap.isUsed(cluster));
}
