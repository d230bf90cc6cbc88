// Formats an image that exists. It is changed in place, so that hard links and an emulator's open file see the new
// volume. Only the volume that the user means is replaced: what lies round it is kept, and what is in its way stops the
// work.
import { concatBytes } from '../../common/bytes';
import { byteSize } from '../../common/format';
import { ifReadable, UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import type { Identification } from '../../formats/rbf/identification';
import { rawContainer, skipping, type Container, type ContainerFormat } from '../containers/container';
import { isAllBlank } from '../storage/filler';
import { sliceOf, type OverwritableStore } from '../storage/image-store';
import { overwrite } from '../storage/overwrite';
import { findVolume, sectorsOfDamagedImage, sectorsOfImage } from '../volumes/detect';
import { MAX_SEARCH_BYTES, volumesIn, type Region } from '../volumes/search';
import { newImage } from './convert';
import type { NewVolume } from './format';
import { describeInside, describeOutside, describeRegion } from './neighbours';

export interface FormatRequest {
  volume: NewVolume;
  container: ContainerFormat;
  /** Without this, a raw image stops after the sectors in use. */
  fullLength: boolean;
  /** Where the new volume is to start. */
  offset?: number;
  /** Without an offset, this replaces the whole file. With one, it replaces whatever the new volume covers. */
  force?: boolean;
}

/** A volume is recognised by what lies no further than this from its start: its root, or its directory track. */
const SEARCH_REACH = 1024 * 1024;

/** The place of the new volume. */
interface Place {
  /** The image's sectors from that place on. */
  sectors: Container;
  offset: number;
  /** The length of the volume that starts there at present, or 0. */
  oldLength: number;
  oldId?: Identification;
}

/** Returns phrases that name what the image holds outside the new volume. All of that has been kept. */
export function formatInPlace(store: OverwritableStore, request: FormatRequest): string[] {
  const { volume, force } = request;
  const hasOffset = request.offset !== undefined;
  if (force && !hasOffset) return replaceWholeFile(store, request);

  const place = placeAt(store, request.offset ?? 0);
  const { sectors, offset, oldLength } = place;
  if (!force) requireOldVolumeExpendable(store, place);
  if (!hasOffset && oldLength === 0) {
    requireNoVolumeFurtherIn(store, sectors);
    return replaceWholeFile(store, request);
  }
  const isAlone = describeOutside(sectors, offset, oldLength).length === 0;
  if (isAlone) return replaceWholeFile(store, request);

  requireSameShape(store, place, request);
  if (!force) requireRoom(store, place, volume.size);
  // All of the old volume is erased, even by a smaller one. A short file grows no more than it must.
  const covered = Math.max(oldLength, volume.size);
  const minLength = request.fullLength ? volume.size : volume.head.length;
  overwrite(store, sectors, volume.head, Math.max(minLength, Math.min(covered, sectors.size)));
  return describeOutside(sectors, offset, covered);
}

function refusal(store: OverwritableStore, cause: string): UserError {
  return new UserError(`${store.name} was not formatted: ${cause}`);
}

/** Makes the file hold the new volume alone, in the container that was asked for. Nothing is kept. */
function replaceWholeFile(store: OverwritableStore, { volume, container, fullLength }: FormatRequest): string[] {
  if (container === 'raw') {
    const length = fullLength ? volume.size : volume.head.length;
    overwrite(store, rawContainer(store), volume.head, length, length);
  } else {
    const image = concatBytes([...newImage(volume, container, true)]);
    overwrite(store, rawContainer(store), image, image.length, image.length);
  }
  return [];
}

/** Finds out what starts at an offset, and how the image's sectors lie from there on. */
function placeAt(store: OverwritableStore, offset: number): Place {
  const found = ifReadable(() => findVolume(store, store.name, offset));
  if (found)
    return { sectors: found.open(), offset, oldId: found.id, oldLength: found.id.DD_TOT * found.id.sectorSize };

  // No sound RBF volume starts there, but a damaged one or a Disk BASIC drive may.
  const sectors = offset === 0 ? sectorsOfDamagedImage(store) : skipping(sectorsOfImage(store), 0, offset);
  const [region] = volumesIn(sliceOf(sectors, 0, SEARCH_REACH));
  if (region?.offset === 0) return { sectors, offset, oldId: region.id, oldLength: region.length };
  return { sectors, offset, oldLength: 0 };
}

/** Refuses an old volume that is protected, or that has something within it which the user may not have in mind. */
function requireOldVolumeExpendable(store: OverwritableStore, { sectors, offset, oldId }: Place): void {
  if (sectors.writeProtected)
    throw new Os9Error('WP', `${store.name} cannot be changed: its header marks it as write protected`);
  const inside = oldId ? describeInside(store, { id: oldId, sectors, offset }) : [];
  if (inside.length > 0)
    throw refusal(store, `it also holds ${inside.join(', and ')}. --force formats it all the same`);
}

/** If a file does not start with a volume but has one further in, the user must say what is meant. */
function requireNoVolumeFurtherIn(store: OverwritableStore, sectors: Container): void {
  const [region] = volumesIn(sectors);
  if (region) {
    const choices = `--offset=${region.offset} formats that, --offset=0 what comes before it, and --force replaces the whole file`;
    throw refusal(store, `it holds ${describeRegion(region)}. ${choices}`);
  }
  if (!isAllBlank(sliceOf(sectors, MAX_SEARCH_BYTES))) {
    const cause = `it has data beyond its first ${byteSize(MAX_SEARCH_BYTES)}, where volumes are not looked for`;
    throw refusal(store, `${cause}. --offset=N formats a part of it, and --force replaces the whole file`);
  }
}

/** A container's header and tracks describe its volume, so one that is kept can take only another of the same shape. */
function requireSameShape(store: OverwritableStore, { sectors, oldId }: Place, request: FormatRequest): void {
  const { id } = request.volume;
  // Raw is also what is asked for when the file's name says nothing, so it suits any container.
  const isSameContainer = request.container === 'raw' || request.container === sectors.format;
  const isPlain = sectors.format === 'raw' && !sectors.isRearranged;
  const isSameShape = oldId?.DD_TOT === id.DD_TOT && oldId.DD_SPT === id.DD_SPT && oldId.sectorSize === id.sectorSize;
  if (isSameContainer && (isPlain || isSameShape)) return;
  throw refusal(
    store,
    `it holds more than this volume, so it must stay as it is stored (${sectors.description}), and the new volume does ` +
      'not suit that. --force with no --offset replaces the whole file',
  );
}

/**
 * Refuses a new volume of `length` bytes that would start within another volume, or run into what follows the old one.
 */
function requireRoom(store: OverwritableStore, { sectors, offset, oldLength }: Place, length: number): void {
  const inTheWay = (what: string): UserError =>
    refusal(store, `a volume of ${byteSize(length)} at byte ${offset} would overwrite ${what}. --force allows that`);
  const earlier = offset > 0 ? regionAcross(sectorsOfImage(store), offset) : undefined;
  if (earlier) throw inTheWay(describeRegion(earlier));
  if (length <= oldLength) return;

  const [next] = volumesIn(sliceOf(sectors, oldLength, length + SEARCH_REACH));
  if (next && oldLength + next.offset < length)
    throw inTheWay(describeRegion({ ...next, offset: offset + oldLength + next.offset }));
  // Data that starts at the offset is what the user has pointed at. Data after a volume is not.
  if (oldLength > 0 && !isAllBlank(sliceOf(sectors, oldLength, length)))
    throw inTheWay('the data after the old volume');
}

/** Returns the volume that starts before the offset and ends after it, if there is one. */
function regionAcross(sectors: Container, offset: number): Region | undefined {
  for (const region of volumesIn(sliceOf(sectors, 0, offset + SEARCH_REACH))) {
    if (region.offset >= offset) break;
    if (region.offset + region.length > offset) return region;
  }
  return undefined;
}
