// Volumes: what the sectors of an image hold. A volume is one file system, and an image may have several, or none.
//
// Nothing can be taken on trust here. File extensions mean nothing, RBF has no magic number, memory cards have no
// partition table, and a disk may store another disk's image as a file. So this folder weighs evidence:
//   examine.ts      scores some sectors as an RBF volume, by whether its first files make sense
//   search.ts       looks through a whole image for places where a volume starts
//   disk-basic.ts   recognises the CoCo's other file system, so that it can be left alone
//   detect.ts       (this file) collects every way in which the containers could read an image, and takes the best
// A wrong guess would be written to, so where the evidence points at a damaged volume, the image is refused.
import { UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { decodeOptions, systemOf } from '../../formats/rbf/descriptor';
import {
  BASIC_SECTOR_SIZE,
  FormatBit,
  readIdentification,
  type Identification,
} from '../../formats/rbf/identification';
import {
  interleavingSides,
  rawContainer,
  skipping,
  striding,
  type Container,
  type ContainerFormat,
  type ContainerType,
  type Reading,
} from '../containers/container';
import { dmk } from '../containers/dmk';
import { jvc, vdk } from '../containers/headed';
import { imd } from '../containers/imd';
import { sdf } from '../containers/sdf';
import { sliceOf, type ImageBytes } from '../storage/image-store';
import { better, convincingIdentification, examine, isPlausible, statedSectorSize, type Evidence } from './examine';
import { hasRemainsBefore, volumesIn } from './search';

/** The containers are tried in this order, which has those with a signature first. */
export const CONTAINER_TYPES: Readonly<Record<ContainerFormat, ContainerType>> = {
  imd,
  sdf,
  vdk,
  dmk,
  raw: { readings: (image) => [() => rawContainer(image)], create: (sectors) => sectors },
  jvc,
};

/** Some drivers for memory cards put one 256-byte sector in each block of this size, and waste the rest. */
const CARD_BLOCK_SIZE = 512;
/** The smallest volume has sector 0, a bitmap, and the root's descriptor and entries. */
const MIN_VOLUME_BYTES = 4 * BASIC_SECTOR_SIZE;

export interface FoundVolume {
  id: Identification;
  /** Gives the sectors from the volume's first on. */
  open: Reading;
  /** How many bytes of sectors come before the volume. */
  offset: number;
  /** Returns the same volume with `id` read anew, for use after sector 0 has been written. */
  reread(): FoundVolume;
}

interface Candidate extends Evidence {
  open: Reading;
}

/**
 * Returns every way in which the image could be read, the likeliest first. There is always the raw one.
 * If the image is clearly in some container that cannot be read, `refusal` says why.
 */
export function readingsOf(image: ImageBytes): { readings: Reading[]; refusal?: string } {
  const readings: Reading[] = [];
  let refusal: string | undefined;
  for (const type of Object.values(CONTAINER_TYPES)) {
    try {
      readings.push(...type.readings(image));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      refusal ??= error.message;
    }
  }
  return { readings, refusal };
}

/** Returns all the sectors of an image under its likeliest reading. The offsets of volumes count bytes of these. */
export function sectorsOfImage(image: ImageBytes): Container {
  const [likeliest] = readingsOf(image).readings;
  return likeliest();
}

/** Returns the sectors of an image that has no sound volume at its start, as a surviving sector 0 says they lie. */
export function sectorsOfDamagedImage(image: ImageBytes): Container {
  for (const reading of readingsOf(image).readings) {
    const sectors = reading();
    const id = damagedIdentification(sectors);
    if (id && !readsSideTooMany(sectors, id)) return sectors;
  }
  return sectorsOfImage(image);
}

/** Finds the volume that starts at `offset` or, without an offset, the image's first. `name` is for messages. */
export function findVolume(image: ImageBytes, name: string, offset?: number): FoundVolume {
  const { readings, refusal } = readingsOf(image);
  const [likeliest] = readings;
  const noImage = (cause: string): Os9Error =>
    new Os9Error('BTyp', `${name} is not an OS-9 disk image: ${refusal ?? cause}`);
  if (offset) {
    const chosen = bestOf([secondSideAt(likeliest, offset) ?? startingAt(likeliest, offset)]);
    if (!chosen) throw noImage(`no RBF volume starts at byte ${offset}`);
    return found(chosen.open, chosen.id, offset);
  }

  const atStart = bestOf(readings);
  const sectors = likeliest();
  if (atStart && !skipsDamagedVolume(atStart, sectors)) return found(atStart.open, atStart.id, 0);

  // No sound volume is at the start, but one may lie further in. If that is in or after a damaged one, it is not the
  // disk that the user means, and must not be written to.
  const further = offset === undefined ? firstVolumeIn(sectors) : undefined;
  const damaged = readings.map((reading) => damagedIdentification(reading())).find((id) => id !== undefined);
  if (damaged) {
    const cause = `the root directory of "${damaged.name}", at sector ${damaged.DD_DIR}, is unreadable`;
    throw damagedImage(name, cause, further);
  }
  if (further === undefined) throw noImage(whyNoVolume(sectors));
  if (hasRemainsBefore(sectors, further)) throw damagedImage(name, 'its identification sector is unreadable', further);
  return findVolume(image, name, further);
}

function found(open: Reading, id: Identification, offset: number): FoundVolume {
  function reread(): FoundVolume {
    const sector = open().read(0, BASIC_SECTOR_SIZE);
    return found(open, readIdentification(sector, id.sectorSize), offset);
  }
  return { id, open, offset, reread };
}

/** A reading that leaves out the first cylinder may come upon an image that a damaged disk stores as a file. */
function skipsDamagedVolume({ open, id }: Candidate, sectors: Container): boolean {
  if (open().unreadTracks === undefined || examine(sectors)) return false;
  const firstId = convincingIdentification(sectors);
  if (firstId) return firstId.DD_DSK !== id.DD_DSK;
  const offset = firstVolumeIn(sectors);
  return offset !== undefined && hasRemainsBefore(sectors, offset);
}

/** Returns sector 0 of a volume that has a sound one, but no sound root directory. */
function damagedIdentification(sectors: Container): Identification | undefined {
  return examine(sectors) ? undefined : convincingIdentification(sectors);
}

function firstVolumeIn(sectors: Container): number | undefined {
  for (const { kind, offset } of volumesIn(sectors)) {
    if (kind === 'rbf') return offset;
  }
  return undefined;
}

function damagedImage(name: string, cause: string, further: number | undefined): Os9Error {
  let message = `${name} is a damaged OS-9 disk image: ${cause}`;
  if (further !== undefined)
    message += `. Another volume lies at byte ${further}; "ferrite disk" reaches it with --offset=${further}`;
  return new Os9Error('BTyp', message);
}

function whyNoVolume({ size, format, description }: Container): string {
  if (size === 0) return 'it is empty';
  if (size < MIN_VOLUME_BYTES) return `it has only ${size} bytes, too few for a volume`;
  if (format === 'raw') return 'no RBF identification sector and root directory were found in it';
  return `it is a ${description} image, but the disk in it has no RBF volume`;
}

/** Adds to the description of the container that the user is shown. */
function noted(container: Container, note: string): Container {
  return { ...container, description: `${container.description}, ${note}` };
}

function rearranged(container: Container, note: string): Container {
  return { ...noted(container, note), isRearranged: true };
}

function startingAt(reading: Reading, offset: number): Reading {
  return () => noted(skipping(reading(), 0, offset), `volume at byte ${offset}`);
}

/**
 * Each side of a disk may have a one-sided volume of its own. Read as two-sided, the second starts one track in, and
 * goes on in every other track. Returns that reading, if such a volume starts at `offset`.
 */
function secondSideAt(reading: Reading, offset: number): Reading | undefined {
  const sectors = reading();
  if (sectors.sides !== 2) return undefined;
  const front = convincingIdentification(sectors);
  const back = convincingIdentification(sliceOf(sectors, offset));
  if (!back || !isOneSided(back) || offset !== back.DD_SPT * back.sectorSize) return undefined;
  // What starts there on a two-sided volume is an image stored as a file.
  if (front && !isOneSided(front)) return undefined;
  return () => {
    const side = striding(skipping(reading(), 0, offset), offset, 2 * offset);
    return { ...rearranged(side, 'second side'), sides: 1, unreadTracks: 'the first side' };
  };
}

const isOneSided = ({ DD_FMT }: Identification): boolean => (DD_FMT & FormatBit.twoSides) === 0;

/** Returns the reading that shows the soundest volume at its start, if any shows one. */
function bestOf(readings: readonly Reading[]): Candidate | undefined {
  let best: Candidate | undefined;
  for (const open of readings.flatMap(layoutsOf)) {
    const container = open();
    const evidence = examine(container);
    if (!evidence) continue;
    const isAsStated = evidence.isAsStated && !readsSideTooMany(container, evidence.id);
    best = better(best, { ...evidence, isAsStated, open });
  }
  return best;
}

/**
 * A one-sided volume may lie on a disk with two formatted sides. The sizes are compared too, since DD_FMT may be blank.
 */
function readsSideTooMany({ sides, size }: Container, id: Identification): boolean {
  return sides === 2 && isOneSided(id) && size >= 2 * id.DD_TOT * id.sectorSize;
}

/** Returns the reading itself and, for a raw image, the other ways in which tools lay out plain sectors. */
function layoutsOf(reading: Reading): Reading[] {
  const container = reading();
  const sector = container.read(0, BASIC_SECTOR_SIZE);
  const layouts = [reading];
  if (container.format !== 'raw' || !isPlausible(sector)) return layouts;
  const id = readIdentification(sector, statedSectorSize(sector));
  const { sectorSize } = id;

  // Some tools pad a short track 0 to the length of the others.
  const { PD_T0S = 0, PD_SCT = 0 } = decodeOptions(id.options, systemOf(id));
  if (PD_T0S > 0 && PD_T0S < PD_SCT) {
    const fillerBytes = (PD_SCT - PD_T0S) * sectorSize;
    layouts.push(() => rearranged(skipping(reading(), PD_T0S * sectorSize, fillerBytes), 'filler after track 0'));
  }

  layouts.push(() =>
    rearranged(striding(reading(), BASIC_SECTOR_SIZE, CARD_BLOCK_SIZE), 'half of each 512-byte block'),
  );

  // Some imaging tools read all of the first side, and then all of the second.
  const cylinders = id.DD_TOT / id.DD_SPT / 2;
  const isFullLength = container.size >= id.DD_TOT * sectorSize;
  if (!isOneSided(id) && Number.isInteger(cylinders) && isFullLength) {
    const trackBytes = id.DD_SPT * sectorSize;
    layouts.push(() => rearranged(interleavingSides(reading(), trackBytes, cylinders), 'one side after the other'));
  }
  return layouts;
}
