// Makes a disk bootable.
import { roundUp } from '../../common/bytes';
import { count } from '../../common/format';
import { UserError } from '../../common/user-error';
import { Attribute } from '../../formats/os9/attributes';
import { BASIC_SIDE, basicSideOf, dataOf } from './check/basic-side';
import { describeExtent } from './check/findings';
import { overlaps, survey } from './check/survey';
import { cocoBootTrack, DRAGON_BOOT_AREA } from './volume/boot-area';
import { BOOT_FILE_NAME, isContiguousBoot, linkBootFile, MAX_CONTIGUOUS_BOOT } from './volume/boot-file';
import { find, naming, remove, writeFile } from './volume/tree';
import type { Volume } from './volume/volume';

export function installBootFile(volume: Volume, bytes: Uint8Array, fragmented: boolean): void {
  naming(volume, BOOT_FILE_NAME, () => {
    if (bytes.length === 0) throw new UserError('the boot file is empty');
    const old = find(volume, BOOT_FILE_NAME);
    if (old) remove(volume, old);
    const file = volume.descriptor(
      writeFile(volume, BOOT_FILE_NAME, bytes, { attributes: Attribute.read | Attribute.write }).entry.id,
    );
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

export interface BootTrackPlace {
  dragon?: boolean;
  lsn?: number;
}

/** Returns its first sector. */
export function installBootTrack(volume: Volume, bytes: Uint8Array, { dragon, lsn }: BootTrackPlace): number {
  const usual = dragon ? DRAGON_BOOT_AREA : cocoBootTrack(volume);
  const area = { lsn: lsn ?? usual.lsn, sectors: usual.sectors };
  const refuse = (cause: string): UserError =>
    new UserError(`${volume.driver.name}: the boot track cannot go in ${describeExtent(area)}: ${cause}`);
  if (bytes.length === 0 || bytes.length > area.sectors * volume.sectorSize)
    throw refuse(`it has ${count(bytes.length, 'byte')}`);
  if (!volume.contains(area)) throw refuse(`the volume has ${count(volume.id.DD_TOT, 'sector')}`);
  const owners = survey(volume);
  const claim = owners.claims.find((claim) => overlaps(claim, area));
  if (claim) throw refuse(`${claim.owner?.node.path ?? 'the allocation map'} is there`);
  const side = basicSideOf(volume, owners);
  if (side && dataOf(side).some((extent) => overlaps(extent, area))) throw refuse(`${BASIC_SIDE} is there`);

  const sectors = new Uint8Array(roundUp(bytes.length, volume.sectorSize));
  sectors.set(bytes);
  volume.sectors.write(area.lsn, sectors);
  volume.bitmap.mark(volume.clustersOf(area), true);
  return area.lsn;
}
