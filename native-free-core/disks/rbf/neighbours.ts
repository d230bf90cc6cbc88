// Says what an image holds besides one RBF volume: other volumes, a Disk BASIC side, a tail, the back of the disk.
// Whatever replaces or converts a whole image asks here first, so that none of that is dropped without the user's
// knowledge. The answers are phrases, for use in messages.
import { byteSize, count } from '../../common/format';
import { ifReadable } from '../../common/user-error';
import { MAX_FLOPPY_SECTORS } from '../../formats/rbf/descriptor';
import type { Extent } from '../../formats/rbf/file-descriptor';
import type { Identification } from '../../formats/rbf/identification';
import type { Container } from '../containers/container';
import { isAllBlank } from '../storage/filler';
import { sliceOf, type ImageBytes, type ImageStore } from '../storage/image-store';
import { findVolume, sectorsOfDamagedImage } from '../volumes/detect';
import { volumesIn, volumesWithin, type Region } from '../volumes/search';
import { possibleBasicSides } from './check/basic-side';
import { overlaps, survey, type Claim } from './check/survey';
import { ImageDriver } from './driver/image-driver';
import { Volume } from './volume/volume';

export function describeRegion({ kind, id, offset }: Region): string {
  if (kind === 'disk-basic') return `a Disk BASIC drive at byte ${offset}`;
  const noun = kind === 'damaged' ? 'damaged volume' : 'volume';
  return `the ${noun} "${id.name}" at byte ${offset}`;
}

/**
 * Names all that lies outside a volume. `sectors` start with the volume, which starts `offset` bytes into the image.
 */
export function describeOutside(sectors: Container, offset: number, volumeBytes: number): string[] {
  const parts: string[] = [];
  if (offset > 0) parts.push(`the ${byteSize(offset)} before the volume`);
  const tail = sliceOf(sectors, volumeBytes);
  // Dumps of floppies often have spare cylinders, which are part of the container rather than of its content.
  if (tail.size > 0 && (sectors.format === 'raw' || !isAllBlank(tail)))
    parts.push(`the ${byteSize(tail.size)} after the volume${volumesAmong(tail)}`);
  if (sectors.unreadTracks) parts.push(sectors.unreadTracks);
  return parts;
}

/** Returns a remark such as " (2 Disk BASIC drives)", or nothing. */
function volumesAmong(bytes: ImageBytes): string {
  const regions = [...volumesIn(bytes)];
  const drives = regions.filter(({ kind }) => kind === 'disk-basic').length;
  const parts: string[] = [];
  if (regions.length > drives) parts.push(count(regions.length - drives, 'more OS-9 volume'));
  if (drives > 0) parts.push(count(drives, 'Disk BASIC drive'));
  return parts.length > 0 ? ` (${parts.join(' and ')})` : '';
}

/** An RBF volume in an image. It may be damaged, as long as its sector 0 is sound. */
export interface VolumeAt {
  id: Identification;
  /** The image's sectors, from the volume's first on. */
  sectors: Container;
  offset: number;
}

/** Names what lies within a volume but is not its own: a Disk BASIC side with files on it, and other volumes. */
export function describeInside(store: ImageStore, { id, sectors, offset }: VolumeAt): string[] {
  // Nothing is written, so the clock is never read.
  const volume = ifReadable(() => new Volume(new ImageDriver(store, offset), () => new Date(0)));
  // To survey a hard disk's files takes long, so it is done only on need. In a damaged volume, nothing has an owner.
  let claims: Claim[] | undefined;
  function isOwned(extent: Extent): boolean {
    claims ??= volume ? survey(volume).claims : [];
    return claims.some((claim) => overlaps(claim, extent));
  }

  const parts: string[] = [];
  if (id.DD_TOT <= MAX_FLOPPY_SECTORS) {
    const sides = possibleBasicSides(sliceOf(sectors, 0, id.DD_TOT * id.sectorSize), id);
    const side = sides.find(({ files, directory }) => files > 0 && !isOwned(directory));
    if (side) parts.push(`a Disk BASIC side with ${count(side.files, 'file')}`);
  }
  for (const region of volumesWithin(sectors, id, (lsn) => isOwned({ lsn, sectors: 1 })))
    parts.push(describeRegion({ ...region, offset: offset + region.offset }));
  return parts;
}

/** Names the parts of a disk image: a volume first, and then all else. Any other file has no parts. */
export function describeContents(store: ImageStore): string[] {
  const found = ifReadable(() => findVolume(store, store.name));
  if (!found) return Array.from(volumesIn(sectorsOfDamagedImage(store)), describeRegion);
  const { id, offset } = found;
  const sectors = found.open();
  return [
    `the volume "${id.name}"`,
    ...describeInside(store, { id, sectors, offset }),
    ...describeOutside(sectors, offset, id.DD_TOT * id.sectorSize),
  ];
}
