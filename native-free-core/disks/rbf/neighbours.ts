// Says what an image holds besides one RBF volume: other volumes, a Disk BASIC side, a tail, the back of the disk.
// Whatever replaces or converts a whole image asks here first, so that none of that is dropped without the user's
// knowledge. The answers are phrases, for use in messages.
import { byteSize, count } from '../../common/format';
import { ifReadable } from '../../common/user-error';
import { MAX_FLOPPY_SECTORS } from '../../formats/rbf/descriptor';
import type { Container } from '../containers/container';
import { isAllBlank } from '../storage/filler';
import { sliceOf, type ImageBytes, type ImageStore } from '../storage/image-store';
import { findVolume, sectorsOfDamagedImage } from '../volumes/detect';
import { volumesIn, type Region } from '../volumes/search';
import { basicSideOf } from './check/basic-side';
import { survey } from './check/survey';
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

/** Names the Disk BASIC side of the volume at `offset`, if it has one with files on it. */
export function describeBasicSide(store: ImageStore, offset: number): string | undefined {
  const side = ifReadable(() => {
    // Nothing is written, so the clock is never read.
    const volume = new Volume(new ImageDriver(store, offset), () => new Date(0));
    // Dual-format disks are floppies, and to survey a hard disk's files would take long.
    return volume.id.DD_TOT > MAX_FLOPPY_SECTORS ? undefined : basicSideOf(volume, survey(volume));
  });
  return side?.files ? `a Disk BASIC side with ${count(side.files, 'file')}` : undefined;
}

/** Names the parts of a disk image: a volume first, and then all else. Any other file has no parts. */
export function describeContents(store: ImageStore): string[] {
  const found = ifReadable(() => findVolume(store, store.name));
  if (!found) return Array.from(volumesIn(sectorsOfDamagedImage(store)), describeRegion);
  const { id, offset } = found;
  const parts = [`the volume "${id.name}"`];
  const side = describeBasicSide(store, offset);
  if (side) parts.push(side);
  return [...parts, ...describeOutside(found.open(), offset, id.DD_TOT * id.sectorSize)];
}
