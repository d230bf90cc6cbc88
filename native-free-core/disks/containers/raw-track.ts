// A track as a floppy controller sees it: gaps, address marks, data and CRCs. DMK and SDF both store these.
import { ByteWriter, concatBytes } from '../../common/bytes';
import type { ImageChange } from '../storage/image-store';
import { codeFromSize, sizeFromCode } from './container';
import type { Track, TrackSector } from './tracks';

export const ID_MARK = 0xfe;
/** The mark, then cylinder, side, ID and size code. */
const ID_FIELD = { id: 3, sizeCode: 4, length: 5 };
const CRC_SIZE = 2;
const DATA_MARK = 0xfb;
const LOWEST_DATA_MARK = 0xf8;
const MOST_BYTES_BEFORE_DATA = 43;
const LARGEST_SIZE_CODE = 6;
const SYNC = Uint8Array.of(0xa1, 0xa1, 0xa1);

export interface RawSector extends TrackSector {
  markOffset: number;
  mark: number;
  doubleDensity: boolean;
  /** 2 where each byte is stored twice, as single density is in a double-density track buffer. */
  step: number;
}

/** Where each field of a sector lies in a recorded track. */
export interface RecordedSector {
  id: number;
  idMark: number;
  dataMark: number;
}

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
  return crc;
});

/** A field starts with its mark. With its CRC at the end, a good one gives 0. */
function crc16(field: Uint8Array, doubleDensity: boolean): number {
  return addToCrc(doubleDensity ? addToCrc(0xffff, SYNC) : 0xffff, field);
}

function addToCrc(start: number, bytes: Uint8Array): number {
  let crc = start;
  for (let index = 0; index < bytes.length; index++) crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ bytes[index]];
  return crc;
}

function sealed(mark: number, bytes: Uint8Array, doubleDensity: boolean): Uint8Array {
  const field = concatBytes([Uint8Array.of(mark), bytes]);
  return new ByteWriter().bytes(field).word(crc16(field, doubleDensity)).toBytes();
}

function spread(bytes: Uint8Array, step: number): Uint8Array {
  return step === 1
    ? bytes
    : Uint8Array.from({ length: bytes.length * step }, (_, index) => bytes[Math.floor(index / step)]);
}

/** The sector whose ID mark is at `idMark`, if there is a whole one before `end`. */
export function readRawSector(
  file: Uint8Array,
  idMark: number,
  end: number,
  doubleDensity: boolean,
  step: number,
): RawSector | undefined {
  const take = (offset: number, length: number): Uint8Array =>
    step === 1
      ? file.subarray(offset, offset + length)
      : Uint8Array.from({ length }, (_, index) => file[offset + index * step]);
  const header = take(idMark, ID_FIELD.length + CRC_SIZE);
  if (header[0] !== ID_MARK || !(header[ID_FIELD.sizeCode] <= LARGEST_SIZE_CODE)) return undefined;
  const gapStart = idMark + header.length * step;
  const distance = take(gapStart, MOST_BYTES_BEFORE_DATA).findIndex(
    (byte) => byte >= LOWEST_DATA_MARK && byte <= DATA_MARK,
  );
  const markOffset = gapStart + distance * step;
  const length = 1 + sizeFromCode(header[ID_FIELD.sizeCode]) + CRC_SIZE;
  if (distance < 0 || markOffset + length * step > end) return undefined;
  const field = take(markOffset, length);
  const flaw = crc16(field, doubleDensity) === 0 ? undefined : 'has a bad CRC';
  return {
    id: header[ID_FIELD.id],
    data: field.subarray(1, -CRC_SIZE),
    flaw,
    markOffset,
    mark: field[0],
    doubleDensity,
    step,
  };
}

/** Some tools store no real CRCs. Where none is right, none says anything. */
export function forgiveMissingCrcs(tracks: Track<RawSector>[]): Track<RawSector>[] {
  const sectors = tracks.flatMap((track) => track.sectors);
  if (sectors.every(({ flaw }) => flaw)) for (const sector of sectors) sector.flaw = undefined;
  return tracks;
}

export function changeRawSectors(writes: ReadonlyMap<RawSector, Uint8Array>, size: number): ImageChange {
  const patches = [...writes].map(([{ markOffset, mark, doubleDensity, step }, data]) => ({
    offset: markOffset,
    bytes: spread(sealed(mark, data, doubleDensity), step),
  }));
  return { patches, size };
}

/** The gaps of the Western Digital formats. */
const DOUBLE_DENSITY = {
  filler: 0x4e,
  lead: 32,
  zerosBeforeId: 8,
  afterId: 22,
  zerosBeforeData: 12,
  afterData: 24,
  sync: SYNC,
  step: 1,
};
const SINGLE_DENSITY = {
  filler: 0xff,
  lead: 16,
  zerosBeforeId: 6,
  afterId: 11,
  zerosBeforeData: 6,
  afterData: 10,
  sync: [],
  step: 2,
};

export function recordTrack({ cylinder, side, doubleDensity, sectors }: Track): {
  bytes: Uint8Array;
  filler: number;
  sectors: RecordedSector[];
} {
  const { filler, sync, step, ...gap } = doubleDensity ? DOUBLE_DENSITY : SINGLE_DENSITY;
  const track = new ByteWriter().fill(filler, gap.lead);
  const recorded = sectors.map(({ id, data }) => {
    const idMark = track.fill(0, gap.zerosBeforeId).bytes(sync).length * step;
    track.bytes(sealed(ID_MARK, Uint8Array.of(cylinder, side, id, codeFromSize(data.length)), doubleDensity));
    const dataMark = track.fill(filler, gap.afterId).fill(0, gap.zerosBeforeData).bytes(sync).length * step;
    track.bytes(sealed(DATA_MARK, data, doubleDensity)).fill(filler, gap.afterData);
    return { id, idMark, dataMark };
  });
  return { bytes: spread(track.toBytes(), step), filler, sectors: recorded };
}
