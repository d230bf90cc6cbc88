// Makes a disk bootable, which takes two things. The computer's ROM loads the boot track, a small loader at a fixed
// place (volume/boot-area.ts), and the loader then reads the boot file, which holds the system (volume/boot-file.ts).
import { roundUp } from '../../common/bytes';
import { count } from '../../common/format';
import { ifReadable, UserError } from '../../common/user-error';
import { Attribute } from '../../formats/os9/attributes';
import type { Extent } from '../../formats/rbf/file-descriptor';
import { volumesWithin } from '../volumes/search';
import { BASIC_SIDE, basicSideOf, dataOf } from './check/basic-side';
import { describeExtent } from './check/findings';
import { overlaps, survey, type Survey } from './check/survey';
import { sectorsOfVolume } from './raw-access';
import { cocoBootTrack, DRAGON_BOOT_AREA } from './volume/boot-area';
import { BOOT_FILE_NAME, isContiguousBoot, linkBootFile, MAX_CONTIGUOUS_BOOT } from './volume/boot-file';
import { find, naming, remove, writeFile } from './volume/tree';
import type { Volume } from './volume/volume';

/** Writes /OS9Boot and points sector 0 at it. Unless `fragmented` allows otherwise, it must lie in one piece. */
export function installBootFile(volume: Volume, bytes: Uint8Array, fragmented: boolean): void {
  naming(volume, BOOT_FILE_NAME, () => {
    if (bytes.length === 0) throw new UserError('the boot file is empty');
    // A new file is placed where all of it fits, which a replaced one might not be.
    const old = find(volume, BOOT_FILE_NAME);
    if (old) remove(volume, old);
    const node = writeFile(volume, BOOT_FILE_NAME, bytes, { attributes: Attribute.read | Attribute.write });
    const file = volume.descriptor(node.entry.id);
    if (!fragmented && !isContiguousBoot(volume, file)) {
      const cause =
        bytes.length > MAX_CONTIGUOUS_BOOT ? 'it is 64 KiB or more' : 'the disk has no unbroken room for it';
      throw new UserError(
        `${cause}, so only a system that can boot from a fragmented file could load it; ask for that with -e`,
      );
    }
    linkBootFile(volume, file, fragmented);
  });
}

/** By default the boot track goes where a CoCo looks for it. */
export interface BootTrackPlace {
  dragon?: boolean;
  lsn?: number;
}

/** Writes the boot track, marks its sectors as used, and returns the first of them. */
export function installBootTrack(volume: Volume, bytes: Uint8Array, { dragon, lsn }: BootTrackPlace): number {
  const usual = dragon ? DRAGON_BOOT_AREA : cocoBootTrack(volume);
  const area = { lsn: lsn ?? usual.lsn, sectors: usual.sectors };
  const refuse = (cause: string): UserError =>
    new UserError(`${volume.driver.name}: the boot track cannot go in ${describeExtent(area)}: ${cause}`);
  if (bytes.length === 0 || bytes.length > area.sectors * volume.sectorSize)
    throw refuse(`it has ${count(bytes.length, 'byte')}`);
  if (!volume.contains(area)) throw refuse(`the volume has ${count(volume.id.DD_TOT, 'sector')}`);
  const occupant = occupantOf(volume, area);
  if (occupant !== undefined) throw refuse(`${occupant} is there`);

  const sectors = new Uint8Array(roundUp(bytes.length, volume.sectorSize));
  sectors.set(bytes);
  volume.sectors.write(area.lsn, sectors);
  volume.bitmap.mark(volume.clustersOf(area), true);
  return area.lsn;
}

/** Names what a boot track in this area would destroy, if anything. An older boot track does not count. */
function occupantOf(volume: Volume, area: Extent): string | undefined {
  const owners = survey(volume);
  const claim = owners.claims.find((other) => overlaps(other, area));
  if (claim) return claim.owner?.node.path ?? 'the allocation map';
  const side = basicSideOf(volume, owners);
  if (side && dataOf(side).some((extent) => overlaps(extent, area))) return BASIC_SIDE;
  return overlapsOtherVolume(volume, owners, area) ? 'another volume' : undefined;
}

function overlapsOtherVolume(volume: Volume, { claims }: Survey, area: Extent): boolean {
  // Space that is set aside is marked in the bitmap, so a free area is spared the search.
  const { first, count: clusters } = volume.clustersOf(area);
  if (volume.bitmap.freeFrom(first, clusters) === clusters) return false;
  const isOwned = (lsn: number): boolean => claims.some((claim) => overlaps(claim, { lsn, sectors: 1 }));
  const regions = ifReadable(() => volumesWithin(sectorsOfVolume(volume), volume.id, isOwned)) ?? [];
  const { sectorSize } = volume;
  return regions.some(({ offset, length }) =>
    overlaps({ lsn: offset / sectorSize, sectors: length / sectorSize }, area),
  );
}
