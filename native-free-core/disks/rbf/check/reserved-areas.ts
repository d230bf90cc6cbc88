// Space that the allocation map calls used and no file owns is often so on purpose. These are the purposes that can be
// recognised. A repair leaves such space alone; sparing too much costs only room, and freeing too much costs data.
import { roundUp } from '../../../common/bytes';
import { ifReadable } from '../../../common/user-error';
import { volumesIn } from '../../volumes/search';
import type { DiskBasicVolume } from '../../volumes/disk-basic';
import { isAllBlank } from '../../storage/filler';
import { sectorsOfVolume } from '../raw-access';
import { sliceOf } from '../../storage/image-store';
import {
  BOOT_TRACK_SECTORS,
  cocoBootTrack,
  DRAGON_BOOT_AREA,
  ONE_SIDED_BOOT_TRACK,
  startsWithBootCode,
} from '../volume/boot-area';
import { endOf, type Extent } from '../../../formats/rbf/file-descriptor';
import type { Volume } from '../volume/volume';
import { BASIC_SIDE } from './basic-side';

export interface ReservedArea {
  kind: 'boot-area' | 'reserved-area';
  /** Completes "... is in sectors 2-17". */
  name: string;
  extents: Extent[];
}

/** Where boot code lies or may lie, given the runs that no file owns. */
export function bootAreas(volume: Volume, unowned: readonly Extent[]): ReservedArea[] {
  const { DD_DIR, DD_BT, DD_BSZ } = volume.id;
  const areas: ReservedArea[] = [];
  const add = (name: string, extent: Extent): number => areas.push({ kind: 'boot-area', name, extents: [extent] });
  if (DD_DIR >= endOf(DRAGON_BOOT_AREA)) add('the Dragon boot area', DRAGON_BOOT_AREA);

  const track = cocoBootTrack(volume);
  const trackIsMarked = unowned.some((extent) => extent.lsn <= track.lsn && endOf(extent) >= endOf(track));
  for (const lsn of new Set([track.lsn, ONE_SIDED_BOOT_TRACK, ...unowned.map((extent) => extent.lsn)])) {
    if ((lsn === track.lsn && trackIsMarked) || startsWithBootCode(volume, lsn))
      add('the boot track', { lsn, sectors: BOOT_TRACK_SECTORS });
  }
  if (DD_BT > 0)
    add('the boot code that LSN 0 points at', { lsn: DD_BT, sectors: Math.ceil(DD_BSZ / volume.sectorSize) });
  for (const flaw of volume.driver.media.flaws) add('a locked-out bad sector', flaw);
  return areas;
}

export function basicSideArea(side: DiskBasicVolume): ReservedArea {
  return { kind: 'reserved-area', name: BASIC_SIDE, extents: [side.directoryTrack, ...side.used, ...side.free] };
}

/** What a run that no file owns may have been set aside for. A lost file can look like these, so look for those first. */
export function setAsideAreas(volume: Volume, run: Extent): ReservedArea[] {
  const { sectorSize } = volume;
  const content = sliceOf(sectorsOfVolume(volume), run.lsn * sectorSize, endOf(run) * sectorSize);
  const inner = ifReadable(() => volumesIn(content).next());
  if (inner?.done === false) return [{ kind: 'reserved-area', name: 'another volume', extents: [run] }];
  const extents = lockedOutTracks(volume, run);
  return [{ kind: 'reserved-area', name: 'what seems to be a locked-out track, or several,', extents }];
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
  if (tracks.length === 0) return [];

  const slackAfter = endOf(run) - endOf(tracks[tracks.length - 1]);
  const endsWithTrack = slackAfter < DD_BIT || endOf(run) + DD_BIT > DD_TOT;
  if (firstStart - run.lsn < DD_BIT && endsWithTrack) return [run];
  return tracks.filter((track) => isBlankOrUnreadable(volume, track));
}

function isBlankOrUnreadable(volume: Volume, extent: Extent): boolean {
  const content = sliceOf(sectorsOfVolume(volume), extent.lsn * volume.sectorSize, endOf(extent) * volume.sectorSize);
  return ifReadable(() => isAllBlank(content)) ?? true;
}
