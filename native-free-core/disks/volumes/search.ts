// Finds the volumes in a run of sectors that has no partition table, such as the dump of a memory card.
import { readField } from '../../common/bytes';
import {
  DISK_BASIC_DIRECTORY_OFFSET,
  DISK_BASIC_DRIVE_BYTES,
  mayStartDiskBasicDirectory,
  readDiskBasic,
} from './disk-basic';
import { chunksOf, sliceOf, type ImageBytes } from '../storage/image-store';
import { encodeEntry, ENTRY_SIZE, PARENT, SELF } from '../../formats/rbf/directory';
import { decodeFileDescriptor, FD_SEG, sectorsIn, SEGMENT } from '../../formats/rbf/file-descriptor';
import { BASIC_SECTOR_SIZE, isSectorSize, type Identification } from '../../formats/rbf/identification';
import { convincingIdentification, examine, isPlausible } from './examine';

export const MAX_SEARCH_BYTES = 1024 ** 3;
/** A hostile image could make every sector worth a closer look. */
const MAX_GUESSES = 10_000;

/** `damaged`: an RBF volume whose identification sector is sound, and whose root directory is not. */
export type Region = { offset: number; length: number } & (
  { kind: 'rbf' | 'damaged'; id: Identification } | { kind: 'disk-basic'; id?: undefined }
);

/** In the order of their positions. An image that is stored inside an RBF volume is not listed. */
export function* volumesIn(sectors: ImageBytes): Generator<Region> {
  let guesses = 0;
  let start = 0;
  while (start < Math.min(sectors.size, MAX_SEARCH_BYTES)) {
    let found: Region | undefined;
    for (const guess of guessesIn(sectors, start)) {
      if (++guesses > MAX_GUESSES) return;
      found = guess.kind === 'rbf' ? rbfAt(sectors, guess.offset) : diskBasicAt(sectors, guess.offset);
      if (found) break;
    }
    if (!found) return;
    yield found;
    start = found.offset + found.length;
  }
}

function* guessesIn(sectors: ImageBytes, start: number): Generator<{ kind: 'rbf' | 'disk-basic'; offset: number }> {
  for (const chunk of chunksOf(sliceOf(sectors, start, MAX_SEARCH_BYTES))) {
    for (let base = 0; base < chunk.bytes.length; base += BASIC_SECTOR_SIZE) {
      const offset = start + chunk.offset + base;
      if (isPlausible(chunk.bytes, base)) yield { kind: 'rbf', offset };
      const drive = offset - DISK_BASIC_DIRECTORY_OFFSET;
      if (drive >= start && mayStartDiskBasicDirectory(chunk.bytes, base)) yield { kind: 'disk-basic', offset: drive };
    }
  }
}

function rbfAt(sectors: ImageBytes, offset: number): Region | undefined {
  const rest = sliceOf(sectors, offset);
  const sound = examine(rest)?.id;
  const id = sound ?? convincingIdentification(rest);
  if (!id) return undefined;
  return { kind: sound ? 'rbf' : 'damaged', id, offset, length: id.DD_TOT * id.sectorSize };
}

function diskBasicAt(sectors: ImageBytes, offset: number): Region | undefined {
  const volume = readDiskBasic(sliceOf(sectors, offset));
  return volume?.files ? { kind: 'disk-basic', offset, length: DISK_BASIC_DRIVE_BYTES } : undefined;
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

function startsDirectory(sector: Uint8Array): boolean {
  return sector[0] === PARENT_ENTRY[0] && sector[1] === PARENT_ENTRY[1] && sector[ENTRY_SIZE] === SELF_ENTRY[0];
}

function describesFileAt(sector: Uint8Array, offset: number): boolean {
  const sectorSize = offset / readField(sector, SEGMENT.lsn, FD_SEG);
  if (!Number.isInteger(sectorSize) || !isSectorSize(sectorSize)) return false;
  const { segments, size } = decodeFileDescriptor(sector, 0);
  return size > 0 && size <= sectorsIn(segments) * sectorSize;
}
