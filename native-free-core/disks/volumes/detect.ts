// Opens the volume in an image. File extensions mean nothing, so each container offers the ways in which the bytes could
// be read, and the reading under which the files make the most sense is taken.
import { UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { decodeOptions, systemOf } from '../../formats/rbf/descriptor';
import type { ImageBytes } from '../storage/image-store';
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
import { better, convincingIdentification, examine, isPlausible, statedSectorSize, type Evidence } from './examine';
import { jvc, vdk } from '../containers/headed';
import { imd } from '../containers/imd';
import { sdf } from '../containers/sdf';
import { hasRemainsBefore, volumesIn } from './search';

/** In the order of trying: signatures first. */
export const CONTAINER_TYPES: Readonly<Record<ContainerFormat, ContainerType>> = {
  imd,
  sdf,
  vdk,
  dmk,
  raw: { readings: (image) => [() => rawContainer(image)], create: (sectors) => sectors },
  jvc,
};

const CARD_BLOCK = 512;

export interface FoundVolume {
  id: Identification;
  /** Gives the sectors from the volume's first on. */
  open: Reading;
  /** How many bytes of sectors come before it. */
  offset: number;
  /** The same, after LSN 0 has been written. */
  reread(): FoundVolume;
}

interface Candidate extends Evidence {
  open: Reading;
}

/** Every way in which the image could be read, the likeliest first. `refusal` says why a container that it clearly is gave none. */
export function readingsOf(image: ImageBytes): { readings: Reading[]; refusal?: string } {
  let refusal: string | undefined;
  const readings = Object.values(CONTAINER_TYPES).flatMap((type) => {
    try {
      return type.readings(image);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      refusal ??= error.message;
      return [];
    }
  });
  return { readings, refusal };
}

/** Without an offset, the image's first volume. */
export function findVolume(image: ImageBytes, name: string, offset?: number): FoundVolume {
  const { readings, refusal } = readingsOf(image);
  const noImage = (cause: string): Os9Error =>
    new Os9Error('BTyp', `${name} is not an OS-9 disk image: ${refusal ?? cause}`);
  if (offset) {
    const chosen = bestOf([startingAt(readings[0], offset)]);
    if (!chosen) throw noImage(`no RBF volume starts at byte ${offset}`);
    return found(chosen.open, chosen.id, offset);
  }

  const first = bestOf(readings);
  const sectors = readings[0]();
  if (first && !skipsDamagedVolume(first, sectors)) return found(first.open, first.id, 0);
  const further = offset === undefined ? firstVolumeIn(sectors) : undefined;
  // A volume that lies in or after a damaged one is not the disk that the user means, and must not be written to.
  const damaged = readings.map((reading) => convincingIdentification(reading())).find((id) => id !== undefined);
  if (damaged)
    throw damagedImage(
      name,
      `the root directory of "${damaged.name}", at sector ${damaged.DD_DIR}, is unreadable`,
      further,
    );
  if (further === undefined) throw noImage(whyNoVolume(sectors));
  if (hasRemainsBefore(sectors, further)) throw damagedImage(name, 'its identification sector is unreadable', further);
  return findVolume(image, name, further);
}

function found(open: Reading, id: Identification, offset: number): FoundVolume {
  const reread = (): FoundVolume =>
    found(open, readIdentification(open().read(0, BASIC_SECTOR_SIZE), id.sectorSize), offset);
  return { id, open, offset, reread };
}

/** A reading that leaves out the first cylinder may come upon an image that a damaged disk stores as a file. */
function skipsDamagedVolume({ open, id }: Candidate, sectors: Container): boolean {
  if (open().unreadTracks === undefined || examine(sectors)) return false;
  const own = convincingIdentification(sectors);
  return own !== undefined && own.DD_DSK !== id.DD_DSK;
}

function firstVolumeIn(sectors: Container): number | undefined {
  for (const { kind, offset } of volumesIn(sectors)) if (kind === 'rbf') return offset;
  return undefined;
}

function damagedImage(name: string, cause: string, further: number | undefined): Os9Error {
  const other =
    further === undefined
      ? ''
      : `. Another volume lies at byte ${further}; "ferrite disk" reaches it with --offset=${further}`;
  return new Os9Error('BTyp', `${name} is a damaged OS-9 disk image: ${cause}${other}`);
}

function whyNoVolume({ size, format, description }: Container): string {
  if (size === 0) return 'it is empty';
  if (size < 4 * BASIC_SECTOR_SIZE) return `it has only ${size} bytes, too few for a volume`;
  return format === 'raw'
    ? 'no RBF identification sector and root directory were found in it'
    : `it is a ${description} image, but the disk in it has no RBF volume`;
}

function noted(container: Container, note: string): Container {
  return { ...container, description: `${container.description}, ${note}` };
}

function rearranged(container: Container, note: string): Container {
  return { ...noted(container, note), isRearranged: true };
}

function startingAt(reading: Reading, offset: number): Reading {
  return () => noted(skipping(reading(), 0, offset), `volume at byte ${offset}`);
}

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

/** A one-sided volume may lie on a disk with two formatted sides. The sizes are compared too, since DD_FMT may be blank. */
function readsSideTooMany({ sides, size }: Container, { DD_FMT, DD_TOT, sectorSize }: Identification): boolean {
  return sides === 2 && (DD_FMT & FormatBit.twoSides) === 0 && size >= 2 * DD_TOT * sectorSize;
}

/** The reading itself, and the other ways in which tools lay out plain sectors. */
function layoutsOf(reading: Reading): Reading[] {
  const container = reading();
  const sector = container.read(0, BASIC_SECTOR_SIZE);
  const layouts = [reading];
  if (container.format !== 'raw' || !isPlausible(sector)) return layouts;
  const id = readIdentification(sector, statedSectorSize(sector));
  const { sectorSize } = id;

  const { PD_T0S = 0, PD_SCT = 0 } = decodeOptions(id.options, systemOf(id));
  if (PD_T0S > 0 && PD_T0S < PD_SCT) {
    const filler = (PD_SCT - PD_T0S) * sectorSize;
    layouts.push(() => rearranged(skipping(reading(), PD_T0S * sectorSize, filler), 'filler after track 0'));
  }
  layouts.push(() => rearranged(striding(reading(), BASIC_SECTOR_SIZE, CARD_BLOCK), 'half of each 512-byte block'));
  const cylinders = id.DD_TOT / id.DD_SPT / 2;
  if (id.DD_FMT & FormatBit.twoSides && Number.isInteger(cylinders) && container.size >= id.DD_TOT * sectorSize) {
    const trackBytes = id.DD_SPT * sectorSize;
    layouts.push(() => rearranged(interleavingSides(reading(), trackBytes, cylinders), 'one side after the other'));
  }
  return layouts;
}
