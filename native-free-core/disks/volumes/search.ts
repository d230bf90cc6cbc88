// Finds the volumes in a run of sectors that has no partition table, such as the dump of a memory card. Every 256 bytes
// get a quick test, and the few places that pass it (the guesses) are examined properly.
import { readField } from '../../common/bytes';
import { MAX_FLOPPY_SECTORS } from '../../formats/rbf/descriptor';
import { encodeEntry, ENTRY_SIZE, PARENT, SELF } from '../../formats/rbf/directory';
import { decodeFileDescriptor, FD_SEG, sectorsIn, SEGMENT } from '../../formats/rbf/file-descriptor';
import { BASIC_SECTOR_SIZE, isSectorSize, type Identification } from '../../formats/rbf/identification';
import { chunksOf, sliceOf, type ImageBytes } from '../storage/image-store';
import {
  DISK_BASIC_DIRECTORY_OFFSET,
  DISK_BASIC_DRIVE_BYTES,
  mayStartDiskBasicDirectory,
  readDiskBasic,
} from './disk-basic';
import { convincingIdentification, examine, isPlausible } from './examine';

/** The search reads every sector, so it stops here to keep the refusal of a huge file quick. */
export const MAX_SEARCH_BYTES = 1024 ** 3;
/** A hostile image could make every sector worth a closer look. */
const MAX_GUESSES = 10_000;

/** The place of a volume, in bytes. A `damaged` one is RBF with a sound identification sector, but no sound root. */
export type Region = { offset: number; length: number } & (
  { kind: 'rbf' | 'damaged'; id: Identification } | { kind: 'disk-basic'; id?: undefined }
);

interface Guess {
  kind: 'rbf' | 'disk-basic';
  offset: number;
}

/** Yields the volumes in the order of their positions. An image that is stored inside an RBF volume is passed over. */
export function* volumesIn(sectors: ImageBytes): Generator<Region> {
  let guesses = 0;
  let start = 0;
  while (start < Math.min(sectors.size, MAX_SEARCH_BYTES)) {
    let found: Region | undefined;
    for (const { kind, offset } of guessesIn(sectors, start)) {
      guesses++;
      if (guesses > MAX_GUESSES) return;
      found = kind === 'rbf' ? rbfAt(sectors, offset) : diskBasicAt(sectors, offset);
      if (found) break;
    }
    if (!found) return;
    yield found;
    start = found.offset + found.length;
  }
}

function* guessesIn(sectors: ImageBytes, start: number): Generator<Guess> {
  for (const chunk of chunksOf(sliceOf(sectors, start, MAX_SEARCH_BYTES))) {
    for (let base = 0; base < chunk.bytes.length; base += BASIC_SECTOR_SIZE) {
      const offset = start + chunk.offset + base;
      if (isPlausible(chunk.bytes, base)) yield { kind: 'rbf', offset };
      // A Disk BASIC drive shows nothing at its start, so it is known by its directory, in the middle.
      const drive = offset - DISK_BASIC_DIRECTORY_OFFSET;
      if (drive >= start && mayStartDiskBasicDirectory(chunk.bytes, base)) yield { kind: 'disk-basic', offset: drive };
    }
  }
}

/** Examines a guess. A volume is as long as its sector 0 says, even if the image ends sooner. */
function rbfAt(sectors: ImageBytes, offset: number): Region | undefined {
  const rest = sliceOf(sectors, offset);
  const sound = examine(rest)?.id;
  const id = sound ?? convincingIdentification(rest);
  if (!id) return undefined;
  return { kind: sound ? 'rbf' : 'damaged', id, offset, length: id.DD_TOT * id.sectorSize };
}

/** An empty drive cannot be told from filler, so only one with files counts. */
function diskBasicAt(sectors: ImageBytes, offset: number): Region | undefined {
  const volume = readDiskBasic(sliceOf(sectors, offset));
  return volume?.files ? { kind: 'disk-basic', offset, length: DISK_BASIC_DRIVE_BYTES } : undefined;
}

/**
 * Returns the volumes that start within the RBF volume `outer`, which is at the start of `sectors`, and are no files of
 * it. Joining a short image and another makes one, and so does setting space aside. `isOwned` says whether a file of
 * the outer volume owns a sector; it is asked only if something is found.
 */
export function volumesWithin(sectors: ImageBytes, outer: Identification, isOwned: (lsn: number) => boolean): Region[] {
  const { sectorSize, DD_TOT } = outer;
  const regions: Region[] = [];
  for (const region of volumesIn(sliceOf(sectors, sectorSize, DD_TOT * sectorSize))) {
    // On a floppy, what looks like a drive is the Disk BASIC side, which has its own test.
    if (region.kind === 'disk-basic' && DD_TOT <= MAX_FLOPPY_SECTORS) continue;
    const offset = sectorSize + region.offset;
    // A deleted file owns nothing, but its descriptor usually still lies just before its content.
    const wasFile = describesFileAt(sectors.read(offset - sectorSize, sectorSize), offset);
    if (!wasFile && !isOwned(Math.floor(offset / sectorSize))) regions.push({ ...region, offset });
  }
  return regions;
}

const PARENT_ENTRY = encodeEntry(PARENT, 0);
const SELF_ENTRY = encodeEntry(SELF, 0);

/**
 * Whether the sectors before `offset` are what is left of an RBF volume that has lost its identification sector: one of
 * them starts a directory, or is the descriptor of a file whose content starts at `offset`.
 */
export function hasRemainsBefore(sectors: ImageBytes, offset: number): boolean {
  for (const { bytes } of chunksOf(sliceOf(sectors, 0, offset))) {
    for (let base = 0; base < bytes.length; base += BASIC_SECTOR_SIZE) {
      const sector = bytes.subarray(base, base + BASIC_SECTOR_SIZE);
      if (startsDirectory(sector) || describesFileAt(sector, offset)) return true;
    }
  }
  return false;
}

/** Every directory starts with the entries `..` and `.`. */
function startsDirectory(sector: Uint8Array): boolean {
  return sector[0] === PARENT_ENTRY[0] && sector[1] === PARENT_ENTRY[1] && sector[ENTRY_SIZE] === SELF_ENTRY[0];
}

/** The lost volume's sector size is unknown, so any size that puts the first segment at `offset` will do. */
function describesFileAt(sector: Uint8Array, offset: number): boolean {
  const sectorSize = offset / readField(sector, SEGMENT.lsn, FD_SEG);
  if (!Number.isInteger(sectorSize) || !isSectorSize(sectorSize)) return false;
  const { segments, size } = decodeFileDescriptor(sector, 0);
  return size > 0 && size <= sectorsIn(segments) * sectorSize;
}
