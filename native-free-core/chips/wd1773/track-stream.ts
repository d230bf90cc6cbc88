// The bytes that a driver sends to format a track. Most are recorded as they are, and a few are orders:
//
//   $F5        in double density, a sync byte; three come before each mark
//   $F7        the two bytes of the field's CRC
//   $FE        the mark of an ID field: cylinder, side, sector and size code
//   $F8-$FB    the mark of a data field
import type { FormattedSector, SectorId } from './drive';

const Code = { sync: 0xf5, crc: 0xf7, firstDataMark: 0xf8, lastDataMark: 0xfb, idMark: 0xfe } as const;
const ID_BYTES = 4;
const MIN_SECTOR_BYTES = 128;
const SIZE_CODE_MASK = 0x03;

/** How many bytes pass the head in one turn of the disk. */
export const trackBytes = (isDoubleDensity: boolean): number => (isDoubleDensity ? 6250 : 3125);
export const sectorBytes = ({ sizeCode }: SectorId): number => MIN_SECTOR_BYTES << (sizeCode & SIZE_CODE_MASK);
/** How many bytes the controller records for one that it is sent. */
export const recordedBytes = (code: number): number => (code === Code.crc ? 2 : 1);

/** Finds the whole sectors in the stream, in the order in which they were sent. */
export function sectorsInStream(stream: Uint8Array, isDoubleDensity: boolean): FormattedSector[] {
  const sectors: FormattedSector[] = [];
  let id: SectorId | undefined;
  for (let offset = 0; offset < stream.length; offset++) {
    if (isDoubleDensity && stream[offset - 1] !== Code.sync) continue;
    const mark = stream[offset];
    const field = stream.subarray(offset + 1);
    if (mark === Code.idMark && field.length >= ID_BYTES) {
      const [cylinder, side, sector, sizeCode] = field;
      id = { cylinder, side, sector, sizeCode };
      offset += ID_BYTES;
    } else if (id && mark >= Code.firstDataMark && mark <= Code.lastDataMark) {
      const length = sectorBytes(id);
      if (field.length >= length) sectors.push({ ...id, data: field.slice(0, length) });
      id = undefined;
      offset += length;
    }
  }
  return sectors;
}
