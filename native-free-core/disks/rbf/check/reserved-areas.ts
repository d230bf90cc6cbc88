// Space that the allocation map calls used and no file owns is often so on purpose. These are the purposes that can be
// recognised. A repair leaves such space alone; sparing too much costs only room, and freeing too much costs data.
import { roundUp } from '../../../common/bytes';
import { ifReadable } from '../../../common/user-error';
import { endOf, type Extent } from '../../../formats/rbf/file-descriptor';
import { isAllBlank } from '../../storage/filler';
import { sliceOf, type ImageBytes } from '../../storage/image-store';
import type { DiskBasicVolume } from '../../volumes/disk-basic';
import { volumesIn } from '../../volumes/search';
import { sectorsOfVolume } from '../raw-access';
import {
  BOOT_TRACK_SECTORS,
  cocoBootTrack,
  DRAGON_BOOT_AREA,
  ONE_SIDED_BOOT_TRACK,
  startsWithBootCode,
} from '../volume/boot-area';
import type { Volume } from '../volume/volume';
import { BASIC_SIDE } from './basic-side';

export interface ReservedArea {
  kind: 'boot-area' | 'reserved-area';
  /** The name is worded to start the sentence "... is in sectors 2-17". */
  name: string;
  extents: Extent[];
}

/** Returns where boot code lies or may lie, and the bad sectors, given the runs that no file owns. */
export function bootAreas(volume: Volume, unowned: readonly Extent[]): ReservedArea[] {
  const { DD_DIR, DD_BT, DD_BSZ } = volume.id;
  const areas: ReservedArea[] = [];
  function add(name: string, extent: Extent): void {
    areas.push({ kind: 'boot-area', name, extents: [extent] });
  }

  // A Dragon keeps the room for boot code on every disk, and puts the root behind it.
  if (DD_DIR >= endOf(DRAGON_BOOT_AREA)) add('the Dragon boot area', DRAGON_BOOT_AREA);
  for (const lsn of bootTrackStarts(volume, unowned)) add('the boot track', { lsn, sectors: BOOT_TRACK_SECTORS });
  if (DD_BT > 0)
    add('the boot code that LSN 0 points at', { lsn: DD_BT, sectors: Math.ceil(DD_BSZ / volume.sectorSize) });
  for (const flaw of volume.driver.media.flaws) add('a locked-out bad sector', flaw);
  return areas;
}

/** The usual place counts if all of it is marked, even when it is empty. Anywhere else, boot code must be there. */
function bootTrackStarts(volume: Volume, unowned: readonly Extent[]): number[] {
  const usual = cocoBootTrack(volume);
  const usualIsMarked = unowned.some((extent) => extent.lsn <= usual.lsn && endOf(extent) >= endOf(usual));
  const candidates = new Set([usual.lsn, ONE_SIDED_BOOT_TRACK, ...unowned.map(({ lsn }) => lsn)]);
  return [...candidates].filter((lsn) => (lsn === usual.lsn && usualIsMarked) || startsWithBootCode(volume, lsn));
}

/** The side's free granules are spared too, since Disk BASIC may write to them. */
export function basicSideArea(side: DiskBasicVolume): ReservedArea {
  return { kind: 'reserved-area', name: BASIC_SIDE, extents: [side.directoryTrack, ...side.used, ...side.free] };
}

/** Returns what a run that no file owns may have been set aside for. A lost file can look like these areas. */
export function setAsideAreas(volume: Volume, run: Extent): ReservedArea[] {
  if (holdsVolume(volume, run)) return [{ kind: 'reserved-area', name: 'another volume', extents: [run] }];
  const extents = lockedOutTracks(volume, run);
  return [{ kind: 'reserved-area', name: 'what seems to be a locked-out track, or several,', extents }];
}

function holdsVolume(volume: Volume, run: Extent): boolean {
  const firstFound = ifReadable(() => volumesIn(contentOf(volume, run)).next());
  return firstFound?.done === false;
}

/**
 * Format marks the tracks that it could not verify, and so do tools that keep tracks for another system. Space that a
 * file has leaked seldom starts and ends with a track, and is seldom blank.
 */
function lockedOutTracks(volume: Volume, run: Extent): Extent[] {
  const { DD_BIT, DD_TOT } = volume.id;
  const { PD_SCT: trackSize = 1, PD_T0S: firstTrackSize = 1 } = volume.driver.descriptor.options;
  // Where a cluster is no smaller than a track, every run would look like whole tracks.
  if (trackSize <= DD_BIT) return [];
  const firstStart = firstTrackSize + roundUp(Math.max(0, run.lsn - firstTrackSize), trackSize);
  const tracks: Extent[] = [];
  for (let lsn = firstStart; lsn + trackSize <= endOf(run); lsn += trackSize) tracks.push({ lsn, sectors: trackSize });
  const lastTrack = tracks.at(-1);
  if (!lastTrack) return [];

  // The map marks whole clusters, so the run may reach less than a cluster beyond its tracks.
  const startsWithTrack = firstStart - run.lsn < DD_BIT;
  const endsWithTrack = endOf(run) - endOf(lastTrack) < DD_BIT;
  const endsWithVolume = endOf(run) + DD_BIT > DD_TOT;
  if (startsWithTrack && (endsWithTrack || endsWithVolume)) return [run];
  return tracks.filter((track) => isBlankOrUnreadable(volume, track));
}

function isBlankOrUnreadable(volume: Volume, extent: Extent): boolean {
  return ifReadable(() => isAllBlank(contentOf(volume, extent))) ?? true;
}

function contentOf(volume: Volume, extent: Extent): ImageBytes {
  return sliceOf(sectorsOfVolume(volume), extent.lsn * volume.sectorSize, endOf(extent) * volume.sectorSize);
}
