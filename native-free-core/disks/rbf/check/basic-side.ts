// Finds the Disk BASIC side of a dual-format disk. Such a floppy holds a volume of the CoCo's other file system inside
// its RBF volume, so that both systems can read it. Each marks the other's space as used, and to RBF that space looks
// leaked.
import { ifReadable } from '../../../common/user-error';
import { endOf, type Extent } from '../../../formats/rbf/file-descriptor';
import { BASIC_SECTOR_SIZE, FormatBit, type Identification } from '../../../formats/rbf/identification';
import type { ImageBytes } from '../../storage/image-store';
import { readDiskBasic, type DiskBasicVolume } from '../../volumes/disk-basic';
import { sectorsOfVolume } from '../raw-access';
import type { Volume } from '../volume/volume';
import { overlaps, type Survey } from './survey';

export const BASIC_SIDE = 'the Disk BASIC side';

export function basicSideOf(volume: Volume, { claims }: Survey): DiskBasicVolume | undefined {
  for (const side of possibleBasicSides(sectorsOfVolume(volume), volume.id)) {
    // What looks like a side inside a file is that file's content.
    if (claims.some((claim) => overlaps(claim, side.directory))) continue;
    // A side with no files is believed in only if the bitmap keeps its place.
    if (side.files > 0 || isMarked(volume, side.directory)) return side;
  }
  return undefined;
}

/** Returns what looks like a side in the sectors of a volume, whoever owns those sectors. */
export function possibleBasicSides(sectors: ImageBytes, id: Identification): DiskBasicVolume[] {
  if (id.sectorSize !== BASIC_SECTOR_SIZE) return [];
  // On a two-sided disk it lies on the first side, but tools that take the image for a one-sided one put it elsewhere.
  const sideCounts = id.DD_FMT & FormatBit.twoSides ? [2, 1] : [1];
  return sideCounts.flatMap((sides) => ifReadable(() => readDiskBasic(sectors, sides)) ?? []);
}

/** Returns the sectors in which the side holds data. */
export function dataOf(side: DiskBasicVolume): Extent[] {
  return [side.directory, ...side.used];
}

function isMarked(volume: Volume, extent: Extent): boolean {
  const { first, count } = volume.clustersOf(extent);
  const clusters = Array.from({ length: count }, (_, index) => first + index);
  return endOf(extent) <= volume.id.DD_TOT && clusters.every((cluster) => volume.bitmap.isUsed(cluster));
}
