// Every file and directory has a file descriptor: one sector that says all about it but its name. Numbers are
// big-endian.
//
//   $00   1   FD_ATT     attributes: directory, single user, public execute, write, read, owner execute, write, read
//   $01   2   FD_OWN     the owner; on the 68000, a group and a user
//   $03   5   FD_DAT     the last change: year - 1900, month, day, hour, minute
//   $08   1   FD_LNK     how many directory entries lead to the file
//   $09   4   FD_SIZ     its length in bytes
//   $0D   3   FD_Creat   its creation: year - 1900, month, day
//   $10       FD_SEG     segments to the end of the sector, each a first sector (3) and a number of sectors (2)
//
// The list ends at the first segment of no sectors. The content is the segments' sectors in order, cut at FD_SIZ.
import { fieldBytes, readField, writeField, type Field } from '../../common/bytes';
import { dateBytes } from '../os9/dates';

export const FD = {
  FD_ATT: [0x00, 1],
  FD_OWN: [0x01, 2],
  FD_DAT: [0x03, 5],
  FD_LNK: [0x08, 1],
  FD_SIZ: [0x09, 4],
  FD_Creat: [0x0d, 3],
} as const satisfies Record<string, Field>;

export const FD_SEG = 0x10;
export const SEGMENT = { lsn: [0, 3], sectors: [3, 2] } as const satisfies Record<string, Field>;
export const SEGMENT_SIZE = 5;
export const MAX_SEGMENT_SECTORS = 0xffff;

/**
 * A run of sectors. LSN, "logical sector number", is OS-9's term for a sector's place in the volume, counted from 0.
 */
export interface Extent {
  lsn: number;
  sectors: number;
}

export interface FileDescriptor {
  /** The sector in which the descriptor itself lies. */
  lsn: number;
  attributes: number;
  owner: number;
  /** Dates stay as bytes, because impossible ones must survive. */
  modified: ArrayLike<number>;
  created: ArrayLike<number>;
  links: number;
  size: number;
  segments: Extent[];
}

export const endOf = ({ lsn, sectors }: Extent): number => lsn + sectors;
export const sectorsIn = (extents: readonly Extent[]): number => extents.reduce((sum, { sectors }) => sum + sectors, 0);
/** Returns how many segments a descriptor has room for. */
export const segmentSlots = (sectorSize: number): number => Math.floor((sectorSize - FD_SEG) / SEGMENT_SIZE);

export function decodeFileDescriptor(sector: Uint8Array, lsn: number): FileDescriptor {
  const segments: Extent[] = [];
  for (let base = FD_SEG; base + SEGMENT_SIZE <= sector.length; base += SEGMENT_SIZE) {
    const sectors = readField(sector, SEGMENT.sectors, base);
    if (sectors === 0) break;
    segments.push({ lsn: readField(sector, SEGMENT.lsn, base), sectors });
  }
  return {
    lsn,
    attributes: readField(sector, FD.FD_ATT),
    owner: readField(sector, FD.FD_OWN),
    modified: fieldBytes(sector, FD.FD_DAT),
    created: fieldBytes(sector, FD.FD_Creat),
    links: readField(sector, FD.FD_LNK),
    size: readField(sector, FD.FD_SIZ),
    segments,
  };
}

export function encodeFileDescriptor(file: FileDescriptor, sectorSize: number): Uint8Array {
  const sector = new Uint8Array(sectorSize);
  writeField(sector, FD.FD_ATT, file.attributes);
  writeField(sector, FD.FD_OWN, file.owner);
  sector.set(file.modified, FD.FD_DAT[0]);
  sector.set(file.created, FD.FD_Creat[0]);
  writeField(sector, FD.FD_LNK, file.links);
  writeField(sector, FD.FD_SIZ, file.size);
  let base = FD_SEG;
  for (const { lsn, sectors } of file.segments) {
    writeField(sector, SEGMENT.lsn, lsn, base);
    writeField(sector, SEGMENT.sectors, sectors, base);
    base += SEGMENT_SIZE;
  }
  return sector;
}

/**
 * Returns where `count` sectors of a file lie in the volume, from its sector `first` on, as far as the file has them.
 */
export function sliceExtents(segments: readonly Extent[], first: number, count = Infinity): Extent[] {
  const extents: Extent[] = [];
  // `segmentStart`, `from` and `to` count sectors of the file, not of the volume.
  let segmentStart = 0;
  for (const { lsn, sectors } of segments) {
    const from = Math.max(first, segmentStart);
    const to = Math.min(first + count, segmentStart + sectors);
    if (from < to) extents.push({ lsn: lsn + from - segmentStart, sectors: to - from });
    segmentStart += sectors;
  }
  return extents;
}

/** Returns the dates of a file that was made, and last changed, at this moment. */
export function fileDates(date: Date): Pick<FileDescriptor, 'modified' | 'created'> {
  return { modified: dateBytes(date, FD.FD_DAT[1]), created: dateBytes(date, FD.FD_Creat[1]) };
}
