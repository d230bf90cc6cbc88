// A track as a floppy controller sees it. DMK and SDF both store tracks in this form, behind tables of their own.
//
// Each sector is two fields. A gap of filler, some zeros and (in double density only) three sync bytes $A1 lead to
// each:
//   ID field     $FE, cylinder, side, sector ID, size code, CRC (2)
//   Data field   $FB (or $F8-$FA, for "deleted" data), the sector's bytes, CRC (2)
// A CRC is CRC-16 with the polynomial $1021, started at $FFFF and stored high byte first. It covers the sync bytes too.
//
// A single-density byte takes twice as long to pass the head, so the files usually store it twice. `step` is the
// distance in the file from one byte of a field to the next: 2 in that case, and otherwise 1.
import { ByteWriter, concatBytes } from '../../common/bytes';
import type { ImageChange } from '../storage/image-store';
import { codeFromSize, sizeFromCode } from './container';
import type { Track, TrackImage, TrackSector } from './tracks';

export const ID_MARK = 0xfe;
const ID_FIELD = { id: 3, sizeCode: 4, size: 7 };
const MARK_SIZE = 1;
const CRC_SIZE = 2;
const CRC_POLYNOMIAL = 0x1021;
const CRC_START = 0xffff;
const DATA_MARK = 0xfb;
const MIN_DATA_MARK = 0xf8;
/** A controller gives up on a sector if no data mark comes within this many bytes of the ID field. */
const MAX_BYTES_BEFORE_DATA = 43;
const MAX_SIZE_CODE = 6;
const SYNC = Uint8Array.of(0xa1, 0xa1, 0xa1);

/** A sector, with all that is needed to write its data field again in the same place. */
export interface RawSector extends TrackSector {
  markOffset: number;
  mark: number;
  doubleDensity: boolean;
  step: number;
}

/** The shape of a file that is a header and then records of one size, one for each side of each cylinder. */
export interface RawTrackLayout {
  headerSize: number;
  recordSize: number;
  cylinders: number;
  sides: number;
  writeProtected: boolean;
}

/** Reads every whole track record. `sectorsOfRecord` knows the container's own table. */
export function parseRawTracks(
  file: Uint8Array,
  { headerSize, recordSize, cylinders, sides, writeProtected }: RawTrackLayout,
  sectorsOfRecord: (file: Uint8Array, start: number, end: number) => RawSector[],
): TrackImage<RawSector> {
  const tracks: Track<RawSector>[] = [];
  for (let index = 0; index < cylinders * sides; index++) {
    const start = headerSize + index * recordSize;
    if (start + recordSize > file.length) break;
    const sectors = sectorsOfRecord(file, start, start + recordSize);
    const doubleDensity = sectors.at(0)?.doubleDensity ?? true;
    tracks.push({ cylinder: Math.floor(index / sides), side: index % sides, doubleDensity, sectors });
  }
  forgiveMissingCrcs(tracks.flatMap((track) => track.sectors));
  return { writeProtected, tracks, change: (writes) => rewriteDataFields(writes, file.length) };
}

/** Some tools store no real CRCs. If no sector of an image has a good one, a bad one means nothing. */
function forgiveMissingCrcs(sectors: readonly RawSector[]): void {
  if (sectors.some(({ flaw }) => !flaw)) return;
  for (const sector of sectors) sector.flaw = undefined;
}

/** Reads the sector whose ID mark is at `idMark`, if there is a whole one before `end`. */
export function readRawSector(
  file: Uint8Array,
  idMark: number,
  end: number,
  doubleDensity: boolean,
  step: number,
): RawSector | undefined {
  const idField = gather(file, idMark, ID_FIELD.size, step);
  const sizeCode = idField.at(ID_FIELD.sizeCode);
  if (idField[0] !== ID_MARK || sizeCode === undefined || sizeCode > MAX_SIZE_CODE) return undefined;

  const gapStart = idMark + ID_FIELD.size * step;
  const gapLength = gather(file, gapStart, MAX_BYTES_BEFORE_DATA, step).findIndex(isDataMark);
  if (gapLength < 0) return undefined;

  const markOffset = gapStart + gapLength * step;
  const fieldSize = MARK_SIZE + sizeFromCode(sizeCode) + CRC_SIZE;
  if (markOffset + fieldSize * step > end) return undefined;
  const field = gather(file, markOffset, fieldSize, step);
  const data = field.subarray(MARK_SIZE, -CRC_SIZE);
  const flaw = crc16(field, doubleDensity) === 0 ? undefined : 'has a bad CRC';
  return { id: idField[ID_FIELD.id], data, flaw, markOffset, mark: field[0], doubleDensity, step };
}

const isDataMark = (byte: number): boolean => byte >= MIN_DATA_MARK && byte <= DATA_MARK;

function rewriteDataFields(writes: ReadonlyMap<RawSector, Uint8Array>, fileSize: number): ImageChange {
  const patches = Array.from(writes, ([{ markOffset, mark, doubleDensity, step }, data]) => ({
    offset: markOffset,
    bytes: spread(encodeField(mark, data, doubleDensity), step),
  }));
  return { patches, size: fileSize };
}

/** Takes `length` bytes that lie `step` apart. */
function gather(file: Uint8Array, offset: number, length: number, step: number): Uint8Array {
  if (step === 1) return file.subarray(offset, offset + length);
  return Uint8Array.from({ length }, (_, index) => file[offset + index * step]);
}

/** Repeats each byte `step` times. */
function spread(bytes: Uint8Array, step: number): Uint8Array {
  if (step === 1) return bytes;
  return Uint8Array.from({ length: bytes.length * step }, (_, index) => bytes[Math.floor(index / step)]);
}

export function encodeField(mark: number, bytes: Uint8Array, doubleDensity: boolean): Uint8Array {
  const field = concatBytes([Uint8Array.of(mark), bytes]);
  return new ByteWriter().bytes(field).word(crc16(field, doubleDensity)).toBytes();
}

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
  return crc;
});

/** The field starts with its mark. If it also ends with its CRC, a sound field gives 0. */
function crc16(field: Uint8Array, doubleDensity: boolean): number {
  const start = doubleDensity ? addToCrc(CRC_START, SYNC) : CRC_START;
  return addToCrc(start, field);
}

function addToCrc(start: number, bytes: Uint8Array): number {
  let crc = start;
  for (let index = 0; index < bytes.length; index++) crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ bytes[index]];
  return crc;
}

// These are the gaps, in bytes, with which a Western Digital controller formats a track.
const DOUBLE_DENSITY = {
  filler: 0x4e,
  sync: SYNC,
  step: 1,
  gap: { lead: 32, zerosBeforeId: 8, afterId: 22, zerosBeforeData: 12, afterData: 24 },
};
const SINGLE_DENSITY = {
  filler: 0xff,
  sync: [],
  step: 2,
  gap: { lead: 16, zerosBeforeId: 6, afterId: 11, zerosBeforeData: 6, afterData: 10 },
};

export interface RecordedTrack {
  bytes: Uint8Array;
  /** The container pads the track to its full length with this byte. */
  filler: number;
  /** Each sector's ID, and the offsets of its two marks in `bytes`. */
  sectors: { id: number; idMark: number; dataMark: number }[];
}

/** Lays a track down as a controller would when formatting it. */
export function recordTrack({ cylinder, side, doubleDensity, sectors }: Track): RecordedTrack {
  const { filler, sync, step, gap } = doubleDensity ? DOUBLE_DENSITY : SINGLE_DENSITY;
  const track = new ByteWriter().fill(filler, gap.lead);
  const recorded: RecordedTrack['sectors'] = [];
  for (const { id, data } of sectors) {
    track.fill(0, gap.zerosBeforeId).bytes(sync);
    const idMark = track.length * step;
    track.bytes(encodeField(ID_MARK, Uint8Array.of(cylinder, side, id, codeFromSize(data.length)), doubleDensity));
    track.fill(filler, gap.afterId);

    track.fill(0, gap.zerosBeforeData).bytes(sync);
    const dataMark = track.length * step;
    track.bytes(encodeField(DATA_MARK, data, doubleDensity));
    track.fill(filler, gap.afterData);
    recorded.push({ id, idMark, dataMark });
  }
  return { bytes: spread(track.toBytes(), step), filler, sectors: recorded };
}
