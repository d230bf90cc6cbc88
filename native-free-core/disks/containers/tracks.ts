// The part that the track containers (DMK, SDF and IMD) share. Such a file gives sectors by cylinder, side and ID, in
// the order in which they pass the head, and some may be missing, bad or recorded twice. RBF wants them in logical
// order: cylinder by cylinder, side by side, and by rising ID. This file converts in both directions.
import { sameBytes } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { isBlank } from '../storage/filler';
import type { ImageBytes, ImageChange, Patch } from '../storage/image-store';
import {
  pieces,
  type Container,
  type ContainerFlaw,
  type ContainerFormat,
  type Locate,
  type Reading,
  type TrackGeometry,
} from './container';

/** A track image is parsed whole in memory. No floppy comes near this size. */
export const MAX_TRACK_IMAGE_BYTES = 32 * 1024 * 1024;
/** The gaps and marks round the sectors need room too. */
const MAX_VOLUME_BYTES = MAX_TRACK_IMAGE_BYTES / 2;
/** Cylinder numbers and sector IDs are single bytes. */
const MAX_BYTE = 0xff;

export interface TrackSector {
  id: number;
  data: Uint8Array;
  /** What is wrong with the sector, worded to complete "sector 12 ...". */
  flaw?: string;
}

export interface Track<Sector extends TrackSector = TrackSector> {
  cylinder: number;
  side: number;
  doubleDensity: boolean;
  sectors: Sector[];
}

/** A parsed file. Each container extends TrackSector with what it needs to write the sector back. */
export interface TrackImage<Sector extends TrackSector> {
  writeProtected: boolean;
  tracks: Track<Sector>[];
  /** Returns the change to the file that gives these sectors their new data. */
  change(writes: ReadonlyMap<Sector, Uint8Array>): ImageChange;
}

/** The guesses that make one reading of the tracks differ from another. */
interface Selection {
  firstCylinder: number;
  sides: number;
  /** Whether a first track with few sectors was formatted so, rather than having lost some. */
  shortFirstTrack: boolean;
}

/**
 * A place in the logical order. A sector that the dump lacks keeps its slot, or every later one would be misnumbered.
 */
interface Slot<Sector extends TrackSector> {
  offset: number;
  size: number;
  sector: Sector | undefined;
}

/** Returns a reading for each way in which a volume could use the image's tracks, the likeliest first. */
export function trackReadings<Sector extends TrackSector>(
  image: ImageBytes,
  format: ContainerFormat,
  parse: (file: Uint8Array) => TrackImage<Sector>,
): Reading[] {
  if (image.size > MAX_TRACK_IMAGE_BYTES)
    throw new UserError(`it is too large for a floppy in ${format.toUpperCase()} form: the limit is 32 MiB`);

  // Every reading starts from the same tracks, so the file is parsed again only when a commit has changed it.
  let last: { file: Uint8Array; parsed: TrackImage<Sector> } | undefined;
  function load(): TrackImage<Sector> {
    const file = image.read(0, image.size);
    if (!last || !sameBytes(last.file, file)) last = { file, parsed: parse(file) };
    return last.parsed;
  }

  const tracks = load().tracks.filter(isFormatted);
  if (tracks.length === 0) throw new UserError(`it is an unformatted ${format.toUpperCase()} image`);
  return selectionsOf(tracks).map((selection) => () => trackContainer(load(), format, selection));
}

const isFormatted = (track: Track): boolean => track.sectors.length > 0;

function selectionsOf(tracks: readonly Track[]): Selection[] {
  const lowestCylinder = Math.min(...tracks.map(({ cylinder }) => cylinder));
  // A one-sided volume may lie on a disk whose back is formatted too.
  const sideCounts = tracks.some(({ side }) => side > 0) ? [2, 1] : [1];
  const selections: Selection[] = [];
  // The 68000's universal format leaves cylinder 0 unused.
  for (const firstCylinder of [lowestCylinder, lowestCylinder + 1]) {
    for (const sides of sideCounts) {
      selections.push({ firstCylinder, sides, shortFirstTrack: true });
      selections.push({ firstCylinder, sides, shortFirstTrack: false });
    }
  }
  return selections;
}

function trackContainer<Sector extends TrackSector>(
  image: TrackImage<Sector>,
  format: ContainerFormat,
  selection: Selection,
): Container {
  const tracks = image.tracks.filter(isFormatted);
  const { slots, flaws, size } = inLogicalOrder(tracks, selection);

  /** Here `at` is the index of a slot, not an offset. */
  const locate: Locate = (offset) => {
    const index = slotIndexAt(slots, offset);
    return { at: index, run: slots[index].offset + slots[index].size - offset };
  };

  function read(offset: number, length: number): Uint8Array {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    for (const piece of pieces(locate, offset, bytes.length)) {
      const slot = slots[piece.at];
      const start = offset + piece.from - slot.offset;
      if (slot.sector) bytes.set(slot.sector.data.subarray(start, start + piece.length), piece.from);
    }
    return bytes;
  }

  function change(writes: readonly Patch[]): ImageChange {
    const newData = new Map<Sector, Uint8Array>();
    for (const { offset, bytes } of writes) {
      if (offset + bytes.length > size)
        throw new Os9Error('Sect', 'the image has fewer tracks than the volume needs; convert it to raw');
      for (const { at, from, length } of pieces(locate, offset, bytes.length)) {
        const { sector, offset: sectorOffset } = slots[at];
        if (!sector) throw new Os9Error('Write', 'a sector to be written is missing from the image; convert it to raw');
        const data = newData.get(sector) ?? sector.data.slice();
        data.set(bytes.subarray(from, from + length), offset + from - sectorOffset);
        newData.set(sector, data);
      }
    }
    return image.change(newData);
  }

  return {
    format,
    description: format.toUpperCase(),
    writeProtected: image.writeProtected,
    flaws,
    sides: selection.sides,
    unreadTracks: describeUnreadTracks(tracks, selection),
    size,
    read,
    change,
  };
}

function inLogicalOrder<Sector extends TrackSector>(
  tracks: Track<Sector>[],
  selection: Selection,
): { slots: Slot<Sector>[]; flaws: ContainerFlaw[]; size: number } {
  const usualShape = shapeOf(tracks);
  const lastCylinder = Math.max(...tracks.map(({ cylinder }) => cylinder));
  const slots: Slot<Sector>[] = [];
  const flaws: ContainerFlaw[] = [];
  let offset = 0;
  for (let cylinder = selection.firstCylinder; cylinder <= lastCylinder; cylinder++) {
    for (let side = 0; side < selection.sides; side++) {
      const track = tracks.find((other) => other.cylinder === cylinder && other.side === side);
      const hasOwnShape = track && offset === 0 && selection.shortFirstTrack;
      const { firstId, count, size } = hasOwnShape ? shapeOf([track]) : usualShape;
      for (let id = firstId; id < firstId + count; id++) {
        const sector = track && bestCopy(track, id, size);
        const cause = sector ? sector.flaw : 'is missing from the image';
        if (cause)
          flaws.push({ offset, length: size, cause: `${cause} (cylinder ${cylinder}, side ${side}, ID ${id})` });
        slots.push({ offset, size, sector });
        offset += size;
      }
    }
  }
  return { slots, flaws, size: offset };
}

/** A dump may hold a sector more than once, and then a copy without a flaw is preferred. */
function bestCopy<Sector extends TrackSector>(track: Track<Sector>, id: number, size: number): Sector | undefined {
  const copies = track.sectors.filter((sector) => sector.id === id && sector.data.length === size);
  return copies.find(({ flaw }) => !flaw) ?? copies.at(0);
}

/** Returns the shape that most of these tracks have. A track that differs from it has lost sectors, or gained some. */
function shapeOf(tracks: Track[]): { firstId: number; count: number; size: number } {
  const idsOfTracks = tracks.map(({ sectors }) => sectors.map(({ id }) => id));
  return {
    firstId: commonest(idsOfTracks.map((ids) => Math.min(...ids))),
    count: commonest(idsOfTracks.map((ids) => new Set(ids).size)),
    size: commonest(tracks.map(({ sectors }) => sectors[0].data.length)),
  };
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  let best = { value: values[0], count: 0 };
  for (const [value, count] of counts) if (count > best.count) best = { value, count };
  return best.value;
}

/** Finds the slot that holds a byte, by binary search, since the first track's sectors may be smaller than the rest. */
function slotIndexAt(slots: readonly Slot<TrackSector>[], offset: number): number {
  let low = 0;
  let high = slots.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (slots[middle].offset <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

function describeUnreadTracks(tracks: readonly Track[], { firstCylinder, sides }: Selection): string | undefined {
  const hasData = ({ sectors }: Track): boolean => sectors.some(({ data }) => !isBlank(data));
  if (tracks.some((track) => track.side >= sides && hasData(track))) return 'the second side';
  if (tracks.some((track) => track.cylinder < firstCylinder && hasData(track))) return 'the first cylinder';
  return undefined;
}

/** Cuts a volume into tracks, each with its sectors in the order in which they pass the head. */
export function layOutTracks(volume: Uint8Array, geometry: TrackGeometry, format: string): Track[] {
  const { cylinders, sides, sectorSize, sectorsPerTrack, trackZeroSectors } = geometry;
  if (cylinders > MAX_BYTE || sides > 2 || sectorsPerTrack > MAX_BYTE || volume.length > MAX_VOLUME_BYTES)
    throw new UserError(`${format} holds only floppies; use raw for this volume`);

  const tracks: Track[] = [];
  let offset = 0;
  for (let index = 0; index < cylinders * sides; index++) {
    const count = index === 0 ? trackZeroSectors : sectorsPerTrack;
    const sectors: TrackSector[] = [];
    for (let number = 0; number < count; number++) {
      const data = new Uint8Array(sectorSize);
      data.set(volume.subarray(offset, offset + sectorSize));
      sectors.push({ id: geometry.firstSectorId + number, data });
      offset += sectorSize;
    }
    tracks.push({
      cylinder: Math.floor(index / sides),
      side: index % sides,
      // A first track is short because it is recorded in single density.
      doubleDensity: geometry.doubleDensity && count === sectorsPerTrack,
      sectors: interleaved(sectors, geometry.interleave),
    });
  }
  return tracks;
}

/** Puts each sector `interleave` places after the one before, or in the next free place after that. */
function interleaved(sectors: readonly TrackSector[], interleave: number): TrackSector[] {
  const places = new Array<TrackSector>(sectors.length);
  let place = 0;
  for (const sector of sectors) {
    while (place in places) place = (place + 1) % sectors.length;
    places[place] = sector;
    place = (place + interleave) % sectors.length;
  }
  return places;
}
