// LSN 0, the identification sector.
import { fieldBytes, readFields, type Field } from '../../common/bytes';
import { readName } from '../os9/names';

export const BASIC_SECTOR_SIZE = 256;
export const MAX_SECTOR_SIZE = 32768;
export const MAX_SECTORS = 0xffffff;
export const CRUZ = 0x4372757a;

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

export const FormatBit = { twoSides: 0x01, doubleDensity: 0x02, doubleTrackDensity: 0x04 } as const;

export interface Identification extends Record<keyof typeof LSN0, number> {
  name: string;
  formatted: Uint8Array;
  options: Uint8Array;
  sectorSize: number;
  bitmapLsn: number;
  bitmapSectors: number;
}

export const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;

export function isSectorSize(size: number): boolean {
  return isPowerOfTwo(size) && size >= BASIC_SECTOR_SIZE && size <= MAX_SECTOR_SIZE;
}

/** Old formatters left rubbish where later ones put the sector size, so the caller, who has tried it, says. */
export function readIdentification(sector: Uint8Array, sectorSize: number): Identification {
  const fields = readFields(sector, LSN0);
  return {
    ...fields,
    name: readName(sector, ...DD_NAM),
    formatted: fieldBytes(sector, DD_DAT),
    options: fieldBytes(sector, DD_OPT),
    sectorSize,
    bitmapLsn: (fields.DD_SYNC === CRUZ && fields.DD_MapLSN) || 1,
    bitmapSectors: Math.ceil(fields.DD_MAP / sectorSize),
  };
}
