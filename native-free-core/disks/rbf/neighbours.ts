// What an image holds besides one RBF volume. Whatever replaces or converts a whole image asks here first, so that none of
// it is dropped without the user's knowledge.
import { byteSize, count } from '../../common/format';
import { ifReadable } from '../../common/user-error';
import { basicSideOf } from './check/basic-side';
import { survey } from './check/survey';
import type { Container } from '../containers/container';
import { findVolume, readingsOf } from '../volumes/detect';
import { volumesIn, type Region } from '../volumes/search';
import { ImageDriver } from './driver/image-driver';
import { isAllBlank } from '../storage/filler';
import { sliceOf, type ImageBytes, type ImageStore } from '../storage/image-store';
import { Volume } from './volume/volume';

/** Dual-format disks are floppies, and to search a hard disk's files for the side's place would take long. */
const MAX_DUAL_FORMAT_SECTORS = 5760;

export function describeRegion({ kind, id, offset }: Region): string {
  if (kind === 'disk-basic') return `a Disk BASIC drive at byte ${offset}`;
  return `the ${kind === 'damaged' ? 'damaged ' : ''}volume "${id.name}" at byte ${offset}`;
}

/** All that lies outside a volume, in words. `sectors` start with the volume, which starts `offset` bytes into the image. */
export function describeOutside(sectors: Container, offset: number, volumeBytes: number): string[] {
  const parts = offset > 0 ? [`the ${byteSize(offset)} before the volume`] : [];
  const tail = sliceOf(sectors, volumeBytes);
  // Dumps of floppies often have spare cylinders, which are part of the container rather than of its content.
  if (tail.size > 0 && (sectors.format === 'raw' || !isAllBlank(tail)))
    parts.push(`the ${byteSize(tail.size)} after the volume${volumesAmong(tail)}`);
  if (sectors.unreadTracks) parts.push(sectors.unreadTracks);
  return parts;
}

function volumesAmong(bytes: ImageBytes): string {
  const regions = [...volumesIn(bytes)];
  const drives = regions.filter(({ kind }) => kind === 'disk-basic').length;
  const parts: string[] = [];
  if (regions.length > drives) parts.push(count(regions.length - drives, 'more OS-9 volume'));
  if (drives > 0) parts.push(count(drives, 'Disk BASIC drive'));
  return parts.length > 0 ? ` (${parts.join(' and ')})` : '';
}

/** The Disk BASIC side of the volume at `offset`, in words, if it has one with files on it. */
export function describeBasicSide(store: ImageStore, offset: number): string | undefined {
  const side = ifReadable(() => {
    // Nothing is written, so the clock is never read.
    const volume = new Volume(new ImageDriver(store, offset), () => new Date(0));
    return volume.id.DD_TOT > MAX_DUAL_FORMAT_SECTORS ? undefined : basicSideOf(volume, survey(volume));
  });
  return side?.files ? `a Disk BASIC side with ${count(side.files, 'file')}` : undefined;
}

/** The parts of a file that is a disk image, in words: a volume first, and then all else. Empty for any other file. */
export function describeContents(store: ImageStore): string[] {
  const found = ifReadable(() => findVolume(store, store.name));
  if (!found) return Array.from(volumesIn(readingsOf(store).readings[0]()), describeRegion);
  const { id, offset } = found;
  const side = describeBasicSide(store, offset);
  const outside = describeOutside(found.open(), offset, id.DD_TOT * id.sectorSize);
  return [`the volume "${id.name}"`, ...(side ? [side] : []), ...outside];
}
