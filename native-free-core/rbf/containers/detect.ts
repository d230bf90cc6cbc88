// RBF has no magic number and extensions mean nothing, so each way of reading an image is tried on its content.
import { readField } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { isDirectory } from '../../os9/formats/attributes';
import { Os9Error } from '../../os9/formats/errors';
import { decodeOptions, systemOf } from '../driver/descriptor';
import type { ImageBytes } from '../storage/image-store';
import { Directory, FIRST_FILE_SLOT, isDotName, PARENT } from '../volume/directory';
import { decodeFileDescriptor, endOf, sectorsIn, type FileDescriptor } from '../volume/file-descriptor';
import {
  BASIC_SECTOR_SIZE,
  isPowerOfTwo,
  isSectorSize,
  LSN0,
  readIdentification,
  type Identification,
} from '../volume/identification';
import {
  rawContainer,
  skipping,
  striding,
  type Container,
  type ContainerFormat,
  type ContainerType,
  type Reading,
} from './container';
import { dmk } from './dmk';
import { jvc, vdk } from './headed';
import { imd } from './imd';
import { sdf } from './sdf';

/** In the order of trying: signatures first. */
export const CONTAINER_TYPES: Readonly<Record<ContainerFormat, ContainerType>> = {
  imd,
  sdf,
  vdk,
  dmk,
  raw: { readings: (image) => [() => rawContainer(image)], create: (sectors) => sectors },
  jvc,
};

export const MAX_SEARCH_BYTES = 1024 ** 3;
const SEARCH_CHUNK = 1024 * 1024;
const MOST_GUESSES = 10_000;
const SAMPLED_FILES = 64;
const CARD_BLOCK = 512;

export interface FoundVolume {
  id: Identification;
  open: Reading;
  /** The same, after LSN 0 has been written. */
  reread(): FoundVolume;
}

interface Candidate {
  id: Identification;
  open: Reading;
  /** How many of the sampled files make sense, and how many do not. */
  sound: number;
  unsound: number;
}

export function findVolume(image: ImageBytes, name: string, offset?: number): FoundVolume {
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
  const best =
    offset === undefined
      ? (bestOf(readings.flatMap(variants)) ?? search(readings[0]))
      : bestOf(variants(at(readings[0], offset)));
  if (best) return found(best.open, best.id);
  const cause =
    refusal ?? (offset === undefined ? whyNoVolume(readings[0]()) : `no RBF volume starts at byte ${offset}`);
  throw new Os9Error('BTyp', `${name} is not an OS-9 disk image: ${cause}`);
}

function found(open: Reading, id: Identification): FoundVolume {
  return { id, open, reread: () => found(open, readIdentification(open().read(0, BASIC_SECTOR_SIZE), id.sectorSize)) };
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

function at(reading: Reading, offset: number): Reading {
  return offset === 0 ? reading : () => noted(skipping(reading(), 0, offset), `volume at byte ${offset}`);
}

/** The reading itself, and the ways in which tools pad plain sectors. */
function variants(reading: Reading): Reading[] {
  const container = reading();
  const readings = [reading];
  if (container.format !== 'raw' || !isPlausible(container.read(0, BASIC_SECTOR_SIZE), 0)) return readings;
  const id = readIdentification(container.read(0, BASIC_SECTOR_SIZE), BASIC_SECTOR_SIZE);
  const { PD_T0S = 0, PD_SCT = 0 } = decodeOptions(id.options, systemOf(id));
  const size = isSectorSize(id.DD_LSNSize) ? id.DD_LSNSize : BASIC_SECTOR_SIZE;
  if (PD_T0S > 0 && PD_T0S < PD_SCT)
    readings.push(() => noted(skipping(reading(), PD_T0S * size, (PD_SCT - PD_T0S) * size), 'filler after track 0'));
  readings.push(() => noted(striding(reading(), BASIC_SECTOR_SIZE, CARD_BLOCK), 'half of each 512-byte block'));
  return readings;
}

/** The earliest wins a tie. */
function bestOf(readings: readonly Reading[]): Candidate | undefined {
  let best: Candidate | undefined;
  for (const reading of readings) {
    const candidate = examine(reading);
    if (candidate && (!best || candidate.sound - candidate.unsound > best.sound - best.unsound)) best = candidate;
  }
  return best;
}

function search(reading: Reading): Candidate | undefined {
  const container = reading();
  let guesses = 0;
  for (let start = 0; start < Math.min(container.size, MAX_SEARCH_BYTES); start += SEARCH_CHUNK) {
    const chunk = container.read(start, SEARCH_CHUNK);
    for (let offset = 0; offset < chunk.length; offset += BASIC_SECTOR_SIZE) {
      if (!isPlausible(chunk, offset)) continue;
      if (++guesses > MOST_GUESSES) return undefined;
      const further = at(reading, start + offset);
      if (variants(at(() => container, start + offset)).some(examine)) return bestOf(variants(further));
    }
  }
  return undefined;
}

function isPlausible(bytes: Uint8Array, base: number): boolean {
  if (!isPowerOfTwo(readField(bytes, LSN0.DD_BIT, base))) return false;
  const root = readField(bytes, LSN0.DD_DIR, base);
  return root > 0 && root < readField(bytes, LSN0.DD_TOT, base) && readField(bytes, LSN0.DD_MAP, base) > 0;
}

function examine(open: Reading): Candidate | undefined {
  const container = open();
  const sector = container.read(0, BASIC_SECTOR_SIZE);
  if (!isPlausible(sector, 0)) return undefined;
  for (const size of new Set([readField(sector, LSN0.DD_LSNSize), BASIC_SECTOR_SIZE].filter(isSectorSize))) {
    const id = readIdentification(sector, size);
    const sample = sampleFiles(container, id);
    if (sample) return { id, open, ...sample };
  }
  return undefined;
}

/** Undefined without a root directory. Otherwise looks at the first files, breadth first. */
function sampleFiles(container: Container, id: Identification): Pick<Candidate, 'sound' | 'unsound'> | undefined {
  const { sectorSize, DD_TOT } = id;
  const descriptorAt = (lsn: number): FileDescriptor =>
    decodeFileDescriptor(container.read(lsn * sectorSize, sectorSize), lsn);
  const directoryOf = (file: FileDescriptor): Directory | undefined => {
    if (!isDirectory(file) || file.segments.length === 0) return undefined;
    const [{ lsn, sectors }] = file.segments;
    const directory = new Directory(
      container.read(lsn * sectorSize, Math.min(file.size, sectors * sectorSize, SAMPLED_FILES * BASIC_SECTOR_SIZE)),
    );
    return directory.entries.some(({ name, slot }) => slot < FIRST_FILE_SLOT && isDotName(name))
      ? directory
      : undefined;
  };

  const root = directoryOf(descriptorAt(id.DD_DIR));
  if (!root) return undefined;
  const queue = root.children.slice(0, SAMPLED_FILES);
  const tally = { sound: 0, unsound: root.find(PARENT) ? 0 : 1 };
  for (let index = 0; index < Math.min(queue.length, SAMPLED_FILES); index++) {
    const file = descriptorAt(queue[index].id);
    const directory = directoryOf(file);
    const fits =
      file.segments.every((segment) => endOf(segment) <= DD_TOT) && file.size <= sectorsIn(file.segments) * sectorSize;
    const blank = file.attributes === 0 && file.size === 0;
    tally[fits && !blank && isDirectory(file) === (directory !== undefined) ? 'sound' : 'unsound']++;
    if (directory) queue.push(...directory.children.slice(0, SAMPLED_FILES));
  }
  return tally;
}
