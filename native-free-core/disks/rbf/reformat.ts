// Formats an image that exists. It is changed in place, so that hard links and an emulator's open file see the new volume.
// Only the volume that the user means is replaced: what lies round it is kept, and what is in its way stops the work.
import { concatBytes } from '../../common/bytes';
import { byteSize } from '../../common/format';
import { ifReadable, UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { rawContainer, skipping, type Container, type ContainerFormat } from '../containers/container';
import { findVolume, readingsOf } from '../volumes/detect';
import { volumesIn, type Region } from '../volumes/search';
import { newImage } from './convert';
import { isAllBlank } from '../storage/filler';
import type { NewVolume } from './format';
import { describeBasicSide, describeOutside, describeRegion } from './neighbours';
import { sliceOf, type OverwritableStore } from '../storage/image-store';
import { overwrite } from '../storage/overwrite';
import type { Identification } from '../../formats/rbf/identification';

export interface FormatRequest {
  volume: NewVolume;
  container: ContainerFormat;
  /** Otherwise a raw image stops after the sectors in use. */
  fullLength: boolean;
  /** Where the new volume is to start. */
  offset?: number;
  /** Without an offset, replaces the whole file. With one, replaces whatever the new volume covers. */
  force?: boolean;
}

/** A volume is recognised by what lies no further than this from its start: its root, or its directory track. */
const SEARCH_REACH = 1024 * 1024;

/** The place of the new volume. */
interface Place {
  /** The image's sectors from there on. */
  sectors: Container;
  /** The length of the volume that starts there at present, or 0. */
  oldLength: number;
  oldId?: Identification;
}

/** Returns what the image holds outside the new volume, in words. All of that has been kept. */
export function formatInPlace(store: OverwritableStore, request: FormatRequest): string[] {
  const { volume, offset, force } = request;
  if (force && offset === undefined) return replaceWholeFile(store, request);
  const place = placeAt(store, offset ?? 0);
  if (!force) {
    if (place.sectors.writeProtected)
      throw new Os9Error('WP', `${store.name} cannot be changed: its header marks it as write protected`);
    const side = describeBasicSide(store, offset ?? 0);
    if (side) throw refusal(store, `it also holds ${side}. --force formats it all the same`);
  }

  if (offset === undefined && place.oldLength === 0) {
    const [region] = volumesIn(place.sectors);
    if (!region) return replaceWholeFile(store, request);
    const choices = `--offset=${region.offset} formats that, --offset=0 what comes before it, and --force replaces the whole file`;
    throw refusal(store, `it holds ${describeRegion(region)}. ${choices}`);
  }
  const outside = describeOutside(place.sectors, offset ?? 0, place.oldLength);
  if (outside.length === 0) return replaceWholeFile(store, request);

  requireSameShape(store, place, request);
  if (!force) requireRoom(store, place, offset ?? 0, volume.size);
  const covered = Math.max(place.oldLength, volume.size);
  const present = Math.max(volume.head.length, Math.min(covered, place.sectors.size));
  const length = request.fullLength ? Math.max(present, volume.size) : present;
  overwrite(store, place.sectors, volume.head, length);
  return describeOutside(place.sectors, offset ?? 0, covered);
}

function refusal(store: OverwritableStore, cause: string): UserError {
  return new UserError(`${store.name} was not formatted: ${cause}`);
}

function replaceWholeFile(store: OverwritableStore, { volume, container, fullLength }: FormatRequest): string[] {
  const start = container === 'raw' ? volume.head : concatBytes([...newImage(volume, container, true)]);
  const length = container === 'raw' && fullLength ? volume.size : start.length;
  overwrite(store, rawContainer(store), start, length, length);
  return [];
}

function placeAt(store: OverwritableStore, offset: number): Place {
  const found = ifReadable(() => findVolume(store, store.name, offset));
  if (found) return { sectors: found.open(), oldId: found.id, oldLength: found.id.DD_TOT * found.id.sectorSize };
  const sectors = skipping(readingsOf(store).readings[0](), 0, offset);
  const [region] = volumesIn(sliceOf(sectors, 0, SEARCH_REACH));
  return region?.offset === 0 ? { sectors, oldId: region.id, oldLength: region.length } : { sectors, oldLength: 0 };
}

/** A container's header and tracks describe its volume, so one that is kept can take only another of the same shape. */
function requireSameShape(store: OverwritableStore, { sectors, oldId }: Place, request: FormatRequest): void {
  const { id } = request.volume;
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

function requireRoom(store: OverwritableStore, { sectors, oldLength }: Place, offset: number, length: number): void {
  const inTheWay = (what: string): UserError =>
    refusal(store, `a volume of ${byteSize(length)} at byte ${offset} would overwrite ${what}. --force allows that`);
  const earlier = offset > 0 ? regionAcross(readingsOf(store).readings[0](), offset) : undefined;
  if (earlier) throw inTheWay(describeRegion(earlier));
  if (length <= oldLength) return;
  const [next] = volumesIn(sliceOf(sectors, oldLength, length + SEARCH_REACH));
  if (next && oldLength + next.offset < length)
    throw inTheWay(describeRegion({ ...next, offset: offset + oldLength + next.offset }));
  // Data that starts at the offset is what the user has pointed at. Data after a volume is not.
  if (oldLength > 0 && !isAllBlank(sliceOf(sectors, oldLength, length)))
    throw inTheWay('the data after the old volume');
}

/** The volume that starts before the offset and ends after it. */
function regionAcross(sectors: Container, offset: number): Region | undefined {
  for (const region of volumesIn(sliceOf(sectors, 0, offset + SEARCH_REACH))) {
    if (region.offset >= offset) break;
    if (region.offset + region.length > offset) return region;
  }
  return undefined;
}
