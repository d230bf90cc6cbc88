// Recognises the CoCo's other file system, Disk BASIC, so that it can be left alone. It shares images with RBF in two
// ways: as whole drives that follow a hard disk's volume, and as a "side" inside the RBF volume of a dual-format floppy.
//
// A drive has 35 tracks of 18 sectors of 256 bytes. Track 17 is its directory track:
//   sector 1       the granule table, a byte for each of 68 granules: $FF free, 0-67 the next granule of the file,
//                  $C0-$C9 a file's last granule
//   sectors 2-10   entries of 32 bytes: name (8), extension (3), type, ASCII flag, first granule, bytes in the last sector (2)
// The other tracks hold two granules each, of 9 sectors.
import type { ImageBytes } from '../storage/image-store';
import type { Extent } from '../../formats/rbf/file-descriptor';

const SECTOR_SIZE = 256;
const TRACK_SECTORS = 18;
const DIRECTORY_TRACK = 17;
const TABLE_SECTOR = 1;
const DIRECTORY_SECTORS = 9;
const GRANULES = 68;
const GRANULE_SECTORS = 9;
const Granule = { free: 0xff, firstLast: 0xc0, lastLast: 0xc9 };
const ENTRY = { nameLength: 11, type: 11, asciiFlag: 12, firstGranule: 13, size: 32 };
const FirstByte = { deleted: 0x00, endOfDirectory: 0xff };
const LARGEST_FILE_TYPE = 3;

export const DISK_BASIC_DRIVE_BYTES = 35 * TRACK_SECTORS * SECTOR_SIZE;
/** Where the first sector of entries lies in a drive. */
export const DISK_BASIC_DIRECTORY_OFFSET = (DIRECTORY_TRACK * TRACK_SECTORS + TABLE_SECTOR + 1) * SECTOR_SIZE;

export interface DiskBasicVolume {
  files: number;
  directoryTrack: Extent;
  /** The granule table and the entries, which are all that it uses of that track. */
  directory: Extent;
  /** The granules of its files. */
  used: Extent[];
  /** The granules that it may still give to files. */
  free: Extent[];
}

/** A quick test of the sector at `base`, which rules out nearly everything that is no first sector of entries. */
export function mayStartDiskBasicDirectory(bytes: Uint8Array, base: number): boolean {
  for (let entry = base; entry < base + SECTOR_SIZE; entry += ENTRY.size)
    if (bytes[entry] !== FirstByte.deleted) return isEntry(bytes, entry);
  return false;
}

/**
 * The Disk BASIC volume at the start of `sectors`, if its table and directory agree. It lies on the first of `sides`.
 * One with no files is little more than filler, so callers need other evidence before they believe in it.
 */
export function readDiskBasic(sectors: ImageBytes, sides = 1): DiskBasicVolume | undefined {
  const trackAt = (track: number): number => track * sides * TRACK_SECTORS;
  const tableOffset = (trackAt(DIRECTORY_TRACK) + TABLE_SECTOR) * SECTOR_SIZE;
  const table = sectors.read(tableOffset, GRANULES);
  const directory = sectors.read(tableOffset + SECTOR_SIZE, DIRECTORY_SECTORS * SECTOR_SIZE);
  if (directory.length < SECTOR_SIZE) return undefined;

  const chains: number[][] = [];
  for (let base = 0; base < directory.length && directory[base] !== FirstByte.endOfDirectory; base += ENTRY.size) {
    const chain = isEntry(directory, base) ? granulesOf(table, directory[base + ENTRY.firstGranule]) : undefined;
    if (chain) chains.push(chain);
  }
  const isEmpty = directory.at(-1) === FirstByte.endOfDirectory && table.every(isGranuleValue);
  if (chains.length === 0 && !isEmpty) return undefined;

  const extentOf = (granule: number): Extent => {
    const track = Math.floor(granule / 2);
    const lsn = trackAt(track < DIRECTORY_TRACK ? track : track + 1) + (granule % 2) * GRANULE_SECTORS;
    return { lsn, sectors: GRANULE_SECTORS };
  };
  return {
    files: chains.length,
    directoryTrack: { lsn: trackAt(DIRECTORY_TRACK), sectors: TRACK_SECTORS },
    directory: { lsn: trackAt(DIRECTORY_TRACK) + TABLE_SECTOR, sectors: 1 + DIRECTORY_SECTORS },
    used: chains.flat().map(extentOf),
    free: [...table.keys()].filter((granule) => table[granule] === Granule.free).map(extentOf),
  };
}

const isLastGranule = (value: number): boolean => value >= Granule.firstLast && value <= Granule.lastLast;
const isGranuleValue = (value: number): boolean => value < GRANULES || isLastGranule(value) || value === Granule.free;

function isEntry(bytes: Uint8Array, base: number): boolean {
  const asciiFlag = bytes[base + ENTRY.asciiFlag];
  if (bytes[base + ENTRY.type] > LARGEST_FILE_TYPE || (asciiFlag !== 0 && asciiFlag !== 0xff)) return false;
  const name = bytes.subarray(base, base + ENTRY.nameLength);
  return bytes[base + ENTRY.firstGranule] < GRANULES && name.every((byte) => byte >= 0x20 && byte < 0x7f);
}

/** Undefined if the chain is broken or goes round in a loop. */
function granulesOf(table: Uint8Array, first: number): number[] | undefined {
  const chain: number[] = [];
  for (let granule = first; granule < GRANULES && !chain.includes(granule); granule = table[granule]) {
    chain.push(granule);
    if (isLastGranule(table[granule])) return chain;
  }
  return undefined;
}
