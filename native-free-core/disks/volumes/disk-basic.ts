// Recognises the CoCo's other file system, Disk BASIC, so that it can be left alone. It shares images with RBF in two
// ways: as whole drives that follow a hard disk's volume, and as a "side" inside the RBF volume of a dual-format
// floppy.
//
// A drive has 35 tracks of 18 sectors of 256 bytes. Track 17 is its directory track:
//   sector 1       the granule table, a byte for each of 68 granules: $FF free, 0-67 the next granule of the file,
//                  $C0-$C9 a file's last granule
//   sectors 2-10   entries of 32 bytes: name (8), extension (3), type, ASCII flag, first granule, and the
//                  bytes in the last sector (2)
// The other tracks hold two granules each. A granule is 9 sectors, and is the unit in which files get space.
import type { Extent } from '../../formats/rbf/file-descriptor';
import type { ImageBytes } from '../storage/image-store';

const SECTOR_SIZE = 256;
const TRACK_SECTORS = 18;
const DIRECTORY_TRACK = 17;
const TABLE_SECTOR = 1;
const DIRECTORY_SECTORS = 9;
const GRANULES = 68;
const GRANULE_SECTORS = 9;
const GRANULES_PER_TRACK = 2;
/** A file's last granule is marked with $C0 plus the number of its sectors that are in use. */
const Granule = { free: 0xff, minLast: 0xc0, maxLast: 0xc9 };
const ENTRY = { nameLength: 11, type: 11, asciiFlag: 12, firstGranule: 13, size: 32 };
const FirstByte = { deleted: 0x00, endOfDirectory: 0xff };
const MAX_FILE_TYPE = 3;
const ASCII_FLAGS = [0x00, 0xff];

export const DISK_BASIC_DRIVE_BYTES = 35 * TRACK_SECTORS * SECTOR_SIZE;
/** The first sector of entries lies this far into a drive. */
export const DISK_BASIC_DIRECTORY_OFFSET = (DIRECTORY_TRACK * TRACK_SECTORS + TABLE_SECTOR + 1) * SECTOR_SIZE;

export interface DiskBasicVolume {
  files: number;
  directoryTrack: Extent;
  /** The granule table and the entries, which are all that Disk BASIC uses of the directory track. */
  directory: Extent;
  /** The granules that belong to files. */
  used: Extent[];
  /** The granules that Disk BASIC may still give to files. */
  free: Extent[];
}

/** A quick test of the sector at `base`, which rules out nearly everything that is no first sector of entries. */
export function mayStartDiskBasicDirectory(bytes: Uint8Array, base: number): boolean {
  for (let entry = base; entry < base + SECTOR_SIZE; entry += ENTRY.size) {
    if (bytes[entry] !== FirstByte.deleted) return isEntry(bytes, entry);
  }
  return false;
}

/**
 * Reads the Disk BASIC volume at the start of `sectors`, if its table and directory agree. It lies on the first of
 * `sides`. A volume with no files is little more than filler, so callers need other evidence before they believe in
 * one.
 */
export function readDiskBasic(sectors: ImageBytes, sides = 1): DiskBasicVolume | undefined {
  const directoryTrack = startOfTrack(DIRECTORY_TRACK, sides);
  const tableOffset = (directoryTrack + TABLE_SECTOR) * SECTOR_SIZE;
  const table = sectors.read(tableOffset, GRANULES);
  const directory = sectors.read(tableOffset + SECTOR_SIZE, DIRECTORY_SECTORS * SECTOR_SIZE);
  if (directory.length < SECTOR_SIZE) return undefined;

  const files = granulesOfFiles(table, directory);
  const looksFormatted = directory.at(-1) === FirstByte.endOfDirectory && table.every(isGranuleValue);
  if (files.length === 0 && !looksFormatted) return undefined;

  const freeGranules = [...table.keys()].filter((granule) => table[granule] === Granule.free);
  return {
    files: files.length,
    directoryTrack: { lsn: directoryTrack, sectors: TRACK_SECTORS },
    directory: { lsn: directoryTrack + TABLE_SECTOR, sectors: 1 + DIRECTORY_SECTORS },
    used: files.flat().map((granule) => extentOfGranule(granule, sides)),
    free: freeGranules.map((granule) => extentOfGranule(granule, sides)),
  };
}

const startOfTrack = (track: number, sides: number): number => track * sides * TRACK_SECTORS;

function extentOfGranule(granule: number, sides: number): Extent {
  let track = Math.floor(granule / GRANULES_PER_TRACK);
  // The numbering of the granules passes over the directory track.
  if (track >= DIRECTORY_TRACK) track++;
  const lsn = startOfTrack(track, sides) + (granule % GRANULES_PER_TRACK) * GRANULE_SECTORS;
  return { lsn, sectors: GRANULE_SECTORS };
}

const isLastGranule = (value: number): boolean => value >= Granule.minLast && value <= Granule.maxLast;
const isGranuleValue = (value: number): boolean => value < GRANULES || isLastGranule(value) || value === Granule.free;
const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;

function isEntry(bytes: Uint8Array, base: number): boolean {
  if (bytes[base + ENTRY.type] > MAX_FILE_TYPE || !ASCII_FLAGS.includes(bytes[base + ENTRY.asciiFlag])) return false;
  const name = bytes.subarray(base, base + ENTRY.nameLength);
  return bytes[base + ENTRY.firstGranule] < GRANULES && name.every(isPrintable);
}

/** Returns the chain of granules of each file that has a sound entry and a sound chain. */
function granulesOfFiles(table: Uint8Array, directory: Uint8Array): number[][] {
  const files: number[][] = [];
  for (let base = 0; base < directory.length; base += ENTRY.size) {
    if (directory[base] === FirstByte.endOfDirectory) break;
    if (!isEntry(directory, base)) continue;
    const chain = followChain(table, directory[base + ENTRY.firstGranule]);
    if (chain) files.push(chain);
  }
  return files;
}

/** Returns undefined if the chain is broken or goes round in a loop. */
function followChain(table: Uint8Array, first: number): number[] | undefined {
  const chain: number[] = [];
  let granule = first;
  while (granule < GRANULES && !chain.includes(granule)) {
    chain.push(granule);
    if (isLastGranule(table[granule])) return chain;
    granule = table[granule];
  }
  return undefined;
}
