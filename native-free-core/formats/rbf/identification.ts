// Sector 0 of an RBF volume, which OS-9 calls LSN 0 or the identification sector. It gives the volume's shape, and
// leads to the bitmap and the root directory. The names are those of the OS-9 manuals, and numbers are big-endian.
//
//   $00   3   DD_TOT       sectors in the volume
//   $03   1   DD_TKS       sectors on a track
//   $04   2   DD_MAP       bytes in the bitmap
//   $06   2   DD_BIT       sectors in a cluster, which is what one bit of the bitmap stands for
//   $08   3   DD_DIR       the sector of the root directory's descriptor
//   $0B   2   DD_OWN       the owner
//   $0D   1   DD_ATT       attributes
//   $0E   2   DD_DSK       an arbitrary number, by which a change of disk is noticed
//   $10   1   DD_FMT       bit 0 two sides, bit 1 double density, bit 2 96 or 135 tracks an inch
//   $11   2   DD_SPT       sectors on a track, again
//   $13   2   DD_RES       reserved
//   $15   3   DD_BT        the sector of the boot file, or 0
//   $18   2   DD_BSZ       the boot file's size
//   $1A   5   DD_DAT       when the volume was formatted
//   $1F  32   DD_NAM       its name, with bit 7 set on the last character
//   $3F  32   DD_OPT       the options of the drive that formatted it (descriptor.ts)
// OS-9/68000 added these in version 2.2:
//   $60   4   DD_SYNC      "Cruz", which says that the next three fields are in use
//   $64   4   DD_MapLSN    the first sector of the bitmap; 0 means 1
//   $68   2   DD_LSNSize   bytes in a sector; 0 means 256
//   $6A   2   DD_VersID    the version of this layout, 1
import { fieldBytes, readFields, type Field } from '../../common/bytes';
import { readName } from '../os9/names';

/** The 6809 has no other sector size, and on any volume the fields of sector 0 lie within this many bytes. */
export const BASIC_SECTOR_SIZE = 256;
export const MAX_SECTOR_SIZE = 32768;
export const MAX_SECTORS = 0xffffff;
/** "Cruz" in ASCII. */
export const CRUZ = 0x4372757a;

/** The fields that are numbers. */
export const LSN0 = {
  DD_TOT: [0x00, 3],
  DD_TKS: [0x03, 1],
  DD_MAP: [0x04, 2],
  DD_BIT: [0x06, 2],
  DD_DIR: [0x08, 3],
  DD_OWN: [0x0b, 2],
  DD_ATT: [0x0d, 1],
  DD_DSK: [0x0e, 2],
  DD_FMT: [0x10, 1],
  DD_SPT: [0x11, 2],
  DD_RES: [0x13, 2],
  DD_BT: [0x15, 3],
  DD_BSZ: [0x18, 2],
  DD_SYNC: [0x60, 4],
  DD_MapLSN: [0x64, 4],
  DD_LSNSize: [0x68, 2],
  DD_VersID: [0x6a, 2],
} as const satisfies Record<string, Field>;

export const DD_DAT: Field = [0x1a, 5];
export const DD_NAM: Field = [0x1f, 32];
export const DD_OPT: Field = [0x3f, 32];

/** The bits of DD_FMT. */
export const FormatBit = { twoSides: 0x01, doubleDensity: 0x02, doubleTrackDensity: 0x04 } as const;

export interface Identification extends Record<keyof typeof LSN0, number> {
  name: string;
  /** The bytes of DD_DAT. */
  formatted: Uint8Array;
  /** The bytes of DD_OPT. */
  options: Uint8Array;
  sectorSize: number;
  bitmapLsn: number;
  bitmapSectors: number;
}

export const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;

export function isSectorSize(size: number): boolean {
  return isPowerOfTwo(size) && size >= BASIC_SECTOR_SIZE && size <= MAX_SECTOR_SIZE;
}

/** The caller gives the sector size, which it has found by trial, since old formatters left rubbish in DD_LSNSize. */
export function readIdentification(sector: Uint8Array, sectorSize: number): Identification {
  const fields = readFields(sector, LSN0);
  const hasMovedBitmap = fields.DD_SYNC === CRUZ && fields.DD_MapLSN !== 0;
  return {
    ...fields,
    name: readName(sector, ...DD_NAM),
    formatted: fieldBytes(sector, DD_DAT),
    options: fieldBytes(sector, DD_OPT),
    sectorSize,
    bitmapLsn: hasMovedBitmap ? fields.DD_MapLSN : 1,
    bitmapSectors: Math.ceil(fields.DD_MAP / sectorSize),
  };
}
