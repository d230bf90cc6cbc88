// DMK, David Keil's container. It stores every track as the controller sees it (see raw-track.ts), behind a table that
// says where the track's sectors lie. Numbers are little-endian.
//
//   Header   0      $FF if the disk is write protected, else 0
//            1      cylinders
//            2-3    the length of each track record, its table included
//            4      flags: $10 one side only; $40 or $80 single-density bytes are stored once, not twice
//            5-15   reserved
//   Track    0-127  64 pointers, ended by a 0. Bits 0-13 are the offset of a sector's ID mark in the record, and bit 15
//                   is set for double density
//            128-   the bytes of the track
//
// The track records follow the header, cylinder by cylinder and side by side.
import { ByteWriter, roundUp } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import type { ImageBytes } from '../storage/image-store';
import { littleBytes, littleWord, type ContainerType, type TrackGeometry } from './container';
import { parseRawTracks, readRawSector, recordTrack, type RawSector } from './raw-track';
import { layOutTracks, trackReadings, type TrackImage } from './tracks';

const HEADER = { writeProtect: 0, cylinders: 1, trackLength: 2, flags: 4, size: 16 };
/** These reserved bytes are zero in every DMK. A raw RBF image has the address of its root there, which never is. */
const ZERO_BYTES = { start: 8, end: 12 };
const PROTECTED = 0xff;
const Flag = { oneSide: 0x10, bytesStoredOnce: 0xc0 };
const POINTER_SIZE = 2;
const MAX_POINTERS = 64;
const TABLE_SIZE = POINTER_SIZE * MAX_POINTERS;
const POINTER_OFFSET_MASK = 0x3fff;
const POINTER_DOUBLE_DENSITY = 0x8000;
const MAX_TRACK_LENGTH = POINTER_OFFSET_MASK;
const USUAL_TRACK_LENGTH = 0x1900;

export const dmk: ContainerType = {
  readings: (image) => (looksLikeDmk(image) ? trackReadings(image, 'dmk', parse) : []),
  create,
};

/** DMK has no signature, so the evidence is a sensible header and a file that holds a whole number of tracks. */
function looksLikeDmk(image: ImageBytes): boolean {
  const header = image.read(0, HEADER.size);
  const trackLength = littleWord(header, HEADER.trackLength);
  const isTrackLength = trackLength > TABLE_SIZE && trackLength <= MAX_TRACK_LENGTH;
  const hasWholeTracks = image.size > HEADER.size && (image.size - HEADER.size) % trackLength === 0;
  const hasZeros = header.subarray(ZERO_BYTES.start, ZERO_BYTES.end).every((byte) => byte === 0);
  return isTrackLength && hasWholeTracks && hasZeros && [0, PROTECTED].includes(header[HEADER.writeProtect]);
}

function parse(file: Uint8Array): TrackImage<RawSector> {
  const layout = {
    headerSize: HEADER.size,
    recordSize: littleWord(file, HEADER.trackLength),
    cylinders: file[HEADER.cylinders],
    sides: file[HEADER.flags] & Flag.oneSide ? 1 : 2,
    writeProtected: file[HEADER.writeProtect] === PROTECTED,
  };
  return parseRawTracks(file, layout, sectorsOfRecord);
}

function sectorsOfRecord(file: Uint8Array, start: number, end: number): RawSector[] {
  const singleDensityStep = file[HEADER.flags] & Flag.bytesStoredOnce ? 1 : 2;
  const sectors: RawSector[] = [];
  for (let index = 0; index < MAX_POINTERS; index++) {
    const pointer = littleWord(file, start + index * POINTER_SIZE);
    if (pointer === 0) break;
    const doubleDensity = (pointer & POINTER_DOUBLE_DENSITY) !== 0;
    const step = doubleDensity ? 1 : singleDensityStep;
    const sector = readRawSector(file, start + (pointer & POINTER_OFFSET_MASK), end, doubleDensity, step);
    if (sector) sectors.push(sector);
  }
  return sectors;
}

function create(volume: Uint8Array, geometry: TrackGeometry): Uint8Array {
  const tracks = layOutTracks(volume, geometry, 'DMK').map((track) => ({ ...track, ...recordTrack(track) }));
  const neededLengths = tracks.map(({ bytes }) => roundUp(TABLE_SIZE + bytes.length, TABLE_SIZE));
  const trackLength = Math.max(USUAL_TRACK_LENGTH, ...neededLengths);
  if (trackLength > MAX_TRACK_LENGTH || geometry.sectorsPerTrack > MAX_POINTERS)
    throw new UserError('the tracks of this volume are too long for DMK');

  const file = new ByteWriter();
  const flags = geometry.sides === 1 ? Flag.oneSide : 0;
  file.bytes([0, geometry.cylinders, ...littleBytes(trackLength), flags]);
  file.fill(0, HEADER.size - file.length);
  for (const { bytes, filler, sectors, doubleDensity } of tracks) {
    const densityBit = doubleDensity ? POINTER_DOUBLE_DENSITY : 0;
    for (const { idMark } of sectors) file.bytes(littleBytes((TABLE_SIZE + idMark) | densityBit));
    file.fill(0, TABLE_SIZE - POINTER_SIZE * sectors.length);
    file.bytes(bytes);
    file.fill(filler, trackLength - TABLE_SIZE - bytes.length);
  }
  return file.toBytes();
}
