// What DMK, SDF and IMD share: sectors found by cylinder, side and ID, to be put in logical order.
import { sameBytes } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { isBlank } from '../storage/filler';
import type { ImageBytes, ImageChange } from '../storage/image-store';
import {
  pieces,
  type Container,
  type ContainerFlaw,
  type ContainerFormat,
  type Reading,
  type TrackGeometry,
} from './container';

export const MAX_TRACK_IMAGE_BYTES = 32 * 1024 * 1024;

export interface TrackSector {
  id: number;
  data: Uint8Array;
  flaw?: string;
}

export interface Track<Sector extends TrackSector = TrackSector> {
  cylinder: number;
  side: number;
  doubleDensity: boolean;
  sectors: Sector[];
}

export interface TrackImage<Sector extends TrackSector> {
  writeProtected: boolean;
  tracks: Track<Sector>[];
  change(writes: ReadonlyMap<Sector, Uint8Array>): ImageChange;
}

interface Selection {
  firstCylinder: number;
  sides: number;
  /** Whether a first track with few sectors was formatted so, or has lost some. */
  shortFirstTrack: boolean;
}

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
  const tracks = load().tracks.filter(({ sectors }) => sectors.length > 0);
  if (tracks.length === 0) throw new UserError(`it is an unformatted ${format.toUpperCase()} image`);
  const lowest = Math.min(...tracks.map(({ cylinder }) => cylinder));
  const sideCounts = tracks.some(({ side }) => side > 0) ? [2, 1] : [1];
  // The 68000's universal format leaves cylinder 0 unused.
  return [lowest, lowest + 1].flatMap((firstCylinder) =>
    sideCounts.flatMap((sides) =>
      [true, false].map(
        (shortFirstTrack) => () => inLogicalOrder(load(), format, { firstCylinder, sides, shortFirstTrack }),
      ),
    ),
  );
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

function shapeOf(tracks: Track[]): { firstId: number; count: number; size: number } {
  return {
    firstId: commonest(tracks.map(({ sectors }) => Math.min(...sectors.map(({ id }) => id)))),
    count: commonest(tracks.map(({ sectors }) => new Set(sectors.map(({ id }) => id)).size)),
    size: commonest(tracks.map(({ sectors }) => sectors[0].data.length)),
  };
}

function unreadTracks(tracks: readonly Track[], { firstCylinder, sides }: Selection): string | undefined {
  const hasData = ({ sectors }: Track): boolean => sectors.some(({ data }) => !isBlank(data));
  if (tracks.some((track) => track.side >= sides && hasData(track))) return 'the second side';
  return tracks.some((track) => track.cylinder < firstCylinder && hasData(track)) ? 'the first cylinder' : undefined;
}

/** A sector that the dump lacks keeps its place, or every later one would have the wrong number. */
function inLogicalOrder<Sector extends TrackSector>(
  image: TrackImage<Sector>,
  format: ContainerFormat,
  selection: Selection,
): Container {
  const formatted = image.tracks.filter(({ sectors }) => sectors.length > 0);
  const usual = shapeOf(formatted);
  const lastCylinder = Math.max(...formatted.map(({ cylinder }) => cylinder));
  const slots: { offset: number; size: number; sector: Sector | undefined }[] = [];
  const flaws: ContainerFlaw[] = [];
  let size = 0;
  for (let cylinder = selection.firstCylinder; cylinder <= lastCylinder; cylinder++) {
    for (let side = 0; side < selection.sides; side++) {
      const track = formatted.find((track) => track.cylinder === cylinder && track.side === side);
      const shape = track && size === 0 && selection.shortFirstTrack ? shapeOf([track]) : usual;
      for (let id = shape.firstId; id < shape.firstId + shape.count; id++) {
        const copies = track?.sectors.filter((sector) => sector.id === id && sector.data.length === shape.size) ?? [];
        const sector = copies.find(({ flaw }) => !flaw) ?? copies.at(0);
        const cause = sector ? sector.flaw : 'is missing from the image';
        if (cause)
          flaws.push({
            offset: size,
            length: shape.size,
            cause: `${cause} (cylinder ${cylinder}, side ${side}, ID ${id})`,
          });
        slots.push({ offset: size, size: shape.size, sector });
        size += shape.size;
      }
    }
  }

  function locate(offset: number): { at: number; run: number } {
    let [low, high] = [0, slots.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (slots[middle].offset <= offset) low = middle;
      else high = middle - 1;
    }
    return { at: low, run: slots[low].offset + slots[low].size - offset };
  }

  return {
    format,
    description: format.toUpperCase(),
    writeProtected: image.writeProtected,
    flaws,
    sides: selection.sides,
    unreadTracks: unreadTracks(formatted, selection),
    size,
    read(offset, length) {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      for (const { at, from, length } of pieces(locate, offset, bytes.length)) {
        const start = offset + from - slots[at].offset;
        bytes.set(slots[at].sector?.data.subarray(start, start + length) ?? [], from);
      }
      return bytes;
    },
    change(writes) {
      const changed = new Map<Sector, Uint8Array>();
      for (const { offset, bytes } of writes) {
        if (offset + bytes.length > size)
          throw new Os9Error('Sect', 'the image has fewer tracks than the volume needs; convert it to raw');
        for (const { at, from, length } of pieces(locate, offset, bytes.length)) {
          const { sector, offset: sectorOffset } = slots[at];
          if (!sector)
            throw new Os9Error('Write', 'a sector to be written is missing from the image; convert it to raw');
          const data = changed.get(sector) ?? sector.data.slice();
          data.set(bytes.subarray(from, from + length), offset + from - sectorOffset);
          changed.set(sector, data);
        }
      }
      return image.change(changed);
    },
  };
}

/** Cuts a volume into tracks, each with its sectors in the order in which they pass the head. */
export function layOutTracks(volume: Uint8Array, geometry: TrackGeometry, format: string): Track[] {
  const { cylinders, sides, sectorSize, sectorsPerTrack, trackZeroSectors } = geometry;
  if (cylinders > 0xff || sides > 2 || sectorsPerTrack > 0xff || volume.length > MAX_TRACK_IMAGE_BYTES / 2) {
    throw new UserError(`${format} holds only floppies; use raw for this volume`);
  }
  let offset = 0;
  return Array.from({ length: cylinders * sides }, (_, index) => {
    const count = index === 0 ? trackZeroSectors : sectorsPerTrack;
    const sectors = new Array<TrackSector>(count);
    for (let number = 0, place = 0; number < count; number++, place = (place + geometry.interleave) % count) {
      while (place in sectors) place = (place + 1) % count;
      const data = new Uint8Array(sectorSize);
      data.set(volume.subarray(offset, (offset += sectorSize)));
      sectors[place] = { id: geometry.firstSectorId + number, data };
    }
    return {
      cylinder: Math.floor(index / sides),
      side: index % sides,
      doubleDensity: geometry.doubleDensity && count === sectorsPerTrack,
      sectors,
    };
  });
}
