// Makes the content of a new image file from a volume's sectors, in any container. `disk convert` does that with a
// volume that exists, and `disk format` with an empty one.
import { concatBytes } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { DEFAULT_INTERLEAVE, descriptorFor } from '../../formats/rbf/descriptor';
import { FormatBit, type Identification } from '../../formats/rbf/identification';
import type { ContainerFormat, TrackGeometry } from '../containers/container';
import { MAX_TRACK_IMAGE_BYTES } from '../containers/tracks';
import { FILLER } from '../storage/filler';
import type { ImageBytes } from '../storage/image-store';
import { MemoryStore } from '../storage/memory-store';
import { CONTAINER_TYPES } from '../volumes/detect';
import type { ImageDriver } from './driver/image-driver';
import type { NewVolume } from './format';
import { describeOutside } from './neighbours';

export const CONTAINER_FORMATS = ['raw', 'jvc', 'vdk', 'dmk', 'imd', 'sdf'] as const satisfies ContainerFormat[];
const CHUNK_BYTES = 1024 * 1024;
/**
 * A single-density track of a 5.25-inch disk holds this much. Some volumes with more do not say that they are double.
 */
const MAX_SINGLE_DENSITY_TRACK_BYTES = 2560;

/** Yields every sector of the volume, with filler for those that a short image lacks. */
function* volumeChunks(sectors: ImageBytes, size: number): Generator<Uint8Array> {
  for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
    const chunk = new Uint8Array(Math.min(CHUNK_BYTES, size - offset)).fill(FILLER);
    chunk.set(sectors.read(offset, chunk.length));
    yield chunk;
  }
}

/** Returns the content of the new image in parts, so that a large raw one need not fit in memory. */
export function inContainer(sectors: ImageBytes, id: Identification, format: ContainerFormat): Iterable<Uint8Array> {
  const size = id.DD_TOT * id.sectorSize;
  if (format === 'raw') return volumeChunks(sectors, size);
  if (size > MAX_TRACK_IMAGE_BYTES)
    throw new UserError(`${format.toUpperCase()} holds only floppies; use raw for this volume`);
  const volume = concatBytes([...volumeChunks(sectors, size)]);
  return [CONTAINER_TYPES[format].create(volume, geometryOf(id))];
}

function geometryOf(id: Identification): TrackGeometry {
  const { PD_CYL = 1, PD_SID = 1, PD_SCT = 1, PD_T0S = 1, PD_ILV } = descriptorFor(id).options;
  const saysDoubleDensity = (id.DD_FMT & FormatBit.doubleDensity) !== 0;
  return {
    cylinders: PD_CYL,
    sides: PD_SID,
    sectorsPerTrack: PD_SCT,
    trackZeroSectors: PD_T0S,
    sectorSize: id.sectorSize,
    doubleDensity: saysDoubleDensity || PD_SCT * id.sectorSize > MAX_SINGLE_DENSITY_TRACK_BYTES,
    firstSectorId: 1,
    interleave: PD_ILV || DEFAULT_INTERLEAVE,
  };
}

/** Says what a conversion cannot carry over, in sentences for the user. `target` is the name of the new image. */
export function conversionLosses(driver: ImageDriver, id: Identification, target: string): string[] {
  const outside = describeOutside(driver.container, driver.volumeOffset, id.DD_TOT * id.sectorSize);
  const flaws = driver.media.flaws.filter(({ lsn }) => lsn < id.DD_TOT);
  return [
    ...outside.map((part) => `${target} holds one volume only; ${driver.name} also has ${part}`),
    ...flaws.map(({ lsn, cause }) => `sector ${lsn} ${cause}; ${target} has what could be read, with no mark of that`),
  ];
}

/**
 * Returns the image of an empty volume. Without `fullLength` a raw one stops after the sectors in use, and grows later.
 */
export function newImage({ head, id }: NewVolume, format: ContainerFormat, fullLength: boolean): Iterable<Uint8Array> {
  if (format === 'raw' && !fullLength) return [head];
  return inContainer(new MemoryStore('', head), id, format);
}
