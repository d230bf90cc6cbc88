import { fieldBytes, readField, writeField, type Field } from '../../common/bytes';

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

/** A run of sectors. */
export interface Extent {
  lsn: number;
  sectors: number;
}

export interface FileDescriptor {
  /** Where the descriptor itself lies. */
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
  file.segments.forEach(({ lsn, sectors }, index) => {
    writeField(sector, SEGMENT.lsn, lsn, FD_SEG + index * SEGMENT_SIZE);
    writeField(sector, SEGMENT.sectors, sectors, FD_SEG + index * SEGMENT_SIZE);
  });
  return sector;
}

/** The sectors that hold sectors `first` to `first + count - 1` of a file, as far as it has them. */
export function sliceExtents(segments: readonly Extent[], first: number, count = Infinity): Extent[] {
  const extents: Extent[] = [];
  let start = 0;
  for (const { lsn, sectors } of segments) {
    const from = Math.max(first, start);
    const to = Math.min(first + count, start + sectors);
    if (from < to) extents.push({ lsn: lsn + from - start, sectors: to - from });
    start += sectors;
  }
  return extents;
}
