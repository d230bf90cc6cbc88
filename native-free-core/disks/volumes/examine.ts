// Judges whether some sectors hold an RBF volume, and how well. RBF has no magic number, so the evidence is that the
// identification sector, the root directory and the first files agree with one another.
import { readField } from '../../common/bytes';
import { isDirectory } from '../../formats/os9/attributes';
import { decodeOptions } from '../../formats/rbf/descriptor';
import { Directory, FIRST_FILE_SLOT, isDotName, PARENT, SELF } from '../../formats/rbf/directory';
import { decodeFileDescriptor, endOf, sectorsIn, type FileDescriptor } from '../../formats/rbf/file-descriptor';
import {
  BASIC_SECTOR_SIZE,
  isPowerOfTwo,
  isSectorSize,
  LSN0,
  readIdentification,
  type Identification,
} from '../../formats/rbf/identification';
import type { ImageBytes } from '../storage/image-store';

const SECTOR_SIZES = [256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
const MAX_SAMPLED_FILES = 64;
/** This much of each directory is enough to find the sample in. */
const MAX_SAMPLED_DIRECTORY_BYTES = 16 * 1024;
/** No formatter puts the root further than this behind the bitmap. The Dragon's boot area is the largest gap. */
const MAX_SECTORS_BEFORE_ROOT = 64;

/** What speaks for a volume under one reading. */
export interface Evidence {
  id: Identification;
  /** The number of sampled files that make sense, less the number that do not. */
  score: number;
  /** Whether the reading agrees with what the identification sector says of the disk. That settles a tie. */
  isAsStated: boolean;
}

/** A quick test of the sector at `base`, which rules out nearly everything that is no identification sector. */
export function isPlausible(bytes: Uint8Array, base = 0): boolean {
  if (!isPowerOfTwo(readField(bytes, LSN0.DD_BIT, base))) return false;
  const root = readField(bytes, LSN0.DD_DIR, base);
  return root > 0 && root < readField(bytes, LSN0.DD_TOT, base) && readField(bytes, LSN0.DD_MAP, base) > 0;
}

/** Returns the sector size in DD_LSNSize, or else in the 68000's PD_SSize among the options, or else 256. */
export function statedSectorSize(sector: Uint8Array): number {
  const { DD_LSNSize, options } = readIdentification(sector, BASIC_SECTOR_SIZE);
  const { PD_SSize = 0 } = decodeOptions(options, '68k');
  return [DD_LSNSize, PD_SSize].find(isSectorSize) ?? BASIC_SECTOR_SIZE;
}

/**
 * Returns the identification sector at the start of `sectors`, if its fields agree so well that it is one even though
 * the rest of the volume may be damaged: the bitmap covers the volume, the root follows the bitmap, and the name or the
 * track size makes sense.
 */
export function convincingIdentification(sectors: ImageBytes): Identification | undefined {
  const sector = sectors.read(0, BASIC_SECTOR_SIZE);
  if (!isPlausible(sector)) return undefined;
  const id = readIdentification(sector, statedSectorSize(sector));
  // Real formatters round the bitmap's size either way, and some make it far larger than it need be.
  const neededMapBytes = Math.floor(id.DD_TOT / id.DD_BIT / 8);
  const gap = id.DD_DIR - (id.bitmapLsn + id.bitmapSectors);
  const mapFits = id.DD_MAP >= neededMapBytes && id.DD_MAP <= 2 * neededMapBytes + id.sectorSize;
  const rootFollows = gap >= 0 && gap <= MAX_SECTORS_BEFORE_ROOT + id.DD_BIT;
  const hasOtherSigns = /^[ -~]+$/.test(id.name) || (id.DD_TKS > 0 && id.DD_TKS === id.DD_SPT);
  return mapFits && rootFollows && hasOtherSigns ? id : undefined;
}

/** Returns the better of two pieces of evidence. The first wins a tie. */
export function better<Candidate extends Evidence>(first: Candidate | undefined, second: Candidate): Candidate {
  if (!first) return second;
  if (first.score !== second.score) return second.score > first.score ? second : first;
  return second.isAsStated && !first.isAsStated ? second : first;
}

/**
 * Returns the evidence for a volume at the start of `sectors`, or undefined if no root directory is found. Every sector
 * size is tried, since old formatters left nothing, or rubbish, where later ones record it.
 */
export function examine(sectors: ImageBytes): Evidence | undefined {
  const sector = sectors.read(0, BASIC_SECTOR_SIZE);
  if (!isPlausible(sector)) return undefined;
  const statedSize = statedSectorSize(sector);
  let best: Evidence | undefined;
  for (const size of SECTOR_SIZES) {
    const id = readIdentification(sector, size);
    // Only the first segment is needed. Under a wrong size, a whole sector of filler would decode as thousands more.
    const rootStart = sectors.read(id.DD_DIR * size, BASIC_SECTOR_SIZE);
    const root = directoryAt(sectors, id, decodeFileDescriptor(rootStart, id.DD_DIR));
    if (!root) continue;
    // A wrong size may lead to some other directory by chance, but only the root has its own sector in a dot entry.
    const isRoot = root.entries.some((entry) => isDotName(entry.name) && entry.id === id.DD_DIR);
    if (!isRoot && size !== statedSize) continue;
    best = better(best, { id, score: scoreFiles(sectors, id, root), isAsStated: size === statedSize });
  }
  return best;
}

function descriptorAt(sectors: ImageBytes, { sectorSize }: Identification, lsn: number): FileDescriptor {
  return decodeFileDescriptor(sectors.read(lsn * sectorSize, sectorSize), lsn);
}

/** Returns the first entries of a file, if it is marked as a directory and starts as one. */
function directoryAt(sectors: ImageBytes, { sectorSize }: Identification, file: FileDescriptor): Directory | undefined {
  if (!isDirectory(file) || file.segments.length === 0) return undefined;
  const [first] = file.segments;
  const length = Math.min(file.size, first.sectors * sectorSize, MAX_SAMPLED_DIRECTORY_BYTES);
  const directory = new Directory(sectors.read(first.lsn * sectorSize, length));
  const hasDotEntry = directory.entries.some(({ name, slot }) => slot < FIRST_FILE_SLOT && isDotName(name));
  return hasDotEntry ? directory : undefined;
}

/** Looks at the first files, breadth first, and gives a point for each sound one and takes one for each other. */
function scoreFiles(sectors: ImageBytes, id: Identification, root: Directory): number {
  const queue = root.children.slice(0, MAX_SAMPLED_FILES);
  let score = root.find(PARENT) ? 0 : -1;
  for (let index = 0; index < Math.min(queue.length, MAX_SAMPLED_FILES); index++) {
    const file = descriptorAt(sectors, id, queue[index].id);
    const directory = subdirectoryAt(sectors, id, file);
    const isWhatItSays = isDirectory(file) === (directory !== undefined);
    score += isWhatItSays && isSoundDescriptor(file, id) ? 1 : -1;
    if (directory) queue.push(...directory.children.slice(0, MAX_SAMPLED_FILES));
  }
  return score;
}

/** A wrong reading may come upon some other directory, whose files must not count as evidence a second time. */
function subdirectoryAt(sectors: ImageBytes, id: Identification, file: FileDescriptor): Directory | undefined {
  const directory = directoryAt(sectors, id, file);
  const namesItself = directory?.find(SELF)?.id === file.lsn;
  return namesItself && file.lsn !== id.DD_DIR ? directory : undefined;
}

function isSoundDescriptor(file: FileDescriptor, { DD_TOT, sectorSize }: Identification): boolean {
  const isInside = file.segments.every((segment) => endOf(segment) <= DD_TOT);
  const holdsItsSize = file.size <= sectorsIn(file.segments) * sectorSize;
  const isBlank = file.attributes === 0 && file.size === 0;
  return isInside && holdsItsSize && !isBlank;
}
