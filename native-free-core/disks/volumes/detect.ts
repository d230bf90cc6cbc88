// Volumes: what the sectors of an image hold. A volume is one file system, and an image may have several, or none.
//
// Nothing can be taken on trust here. File extensions mean nothing, RBF has no magic number, memory cards have no
// partition table, and a disk may store another disk's image as a file. So this folder weighs evidence:
//   examine.ts      scores some sectors as an RBF volume, by whether its first files make sense
//   search.ts       looks through a whole image for places where a volume starts
//   layouts.ts      knows the orders, besides RBF's own, in which a volume's sectors may lie
//   disk-basic.ts   recognises the CoCo's other file system, so that it can be left alone
//   foreign.ts      names what an image holds in place of RBF
//   detect.ts       (this file) collects every way in which the containers could read an image, and takes the best
// A wrong guess would be written to, so where the evidence points at a damaged volume, the image is refused.
import { UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { BASIC_SECTOR_SIZE, readIdentification, type Identification } from '../../formats/rbf/identification';
import {
  rawContainer,
  type Container,
  type ContainerFormat,
  type ContainerType,
  type Reading,
} from '../containers/container';
import { dmk } from '../containers/dmk';
import { jvc, vdk } from '../containers/headed';
import { imd } from '../containers/imd';
import { sdf } from '../containers/sdf';
import type { ImageBytes } from '../storage/image-store';
import { better, convincingIdentification, examine, type Evidence } from './examine';
import { otherSystemOf } from './foreign';
import { layoutsOf, readingAt, readsSideTooMany } from './layouts';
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

/** A reading, with what was found under it. */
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
    const chosen = bestOf([readingAt(likeliest, offset)]);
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
  // A sector 0 on the skipped cylinder is another volume's, unless it has the same disk ID.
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

function whyNoVolume(sectors: Container): string {
  const { size, format, description } = sectors;
  const otherSystem = otherSystemOf(sectors);
  if (otherSystem) return `it is a ${otherSystem} disk`;
  if (size === 0) return 'it is empty';
  if (size < MIN_VOLUME_BYTES) return `it has only ${size} bytes, too few for a volume`;
  if (format === 'raw') return 'no RBF identification sector and root directory were found in it';
  return `it is a ${description} image, but the disk in it has no RBF volume`;
}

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
