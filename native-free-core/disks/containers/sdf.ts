// SDF, the container of the CoCo SDC cartridge. It stores every track as the controller sees it (see raw-track.ts),
// behind a table of the track's sectors. Numbers are little-endian.
//
//   Header   0-3       "SDF1"
//            4, 5      cylinders and sides
//            6         $FF if the disk is write protected
//            7-511     reserved
//   Track    0         the number of sectors
//            8-255     an entry for each sector
//            256-6505  the bytes of the track, and then padding up to 6,656
//   Entry    0-1       bits 0-13 the offset in the record of the byte after the ID mark; bit 14 single density
//            2-3       the same for the data mark
//            4-7       cylinder, side, sector ID and size code
//
// The track records follow the header, cylinder by cylinder and side by side.
import { ByteWriter, latin1Bytes, latin1Text } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { codeFromSize, littleBytes, littleWord, type ContainerType, type TrackGeometry } from './container';
import { ID_MARK, parseRawTracks, readRawSector, recordTrack, type RawSector } from './raw-track';
import { layOutTracks, trackReadings, type Track, type TrackImage } from './tracks';

const SIGNATURE = 'SDF1';
const HEADER = { cylinders: 4, sides: 5, writeProtect: 6, size: 512 };
const RECORD = { count: 0, entries: 8, track: 256, size: 6656 };
const ENTRY_SIZE = 8;
const MAX_ENTRIES = 31;
const TRACK_LENGTH = 6250;
const OFFSET_MASK = 0x3fff;
const SINGLE_DENSITY = 0x4000;
const PROTECTED = 0xff;

export const sdf: ContainerType = {
  readings(image) {
    const hasSignature = latin1Text(image.read(0, SIGNATURE.length)) === SIGNATURE;
    return hasSignature ? trackReadings(image, 'sdf', parse) : [];
  },
  create,
};

function parse(file: Uint8Array): TrackImage<RawSector> {
  const layout = {
    headerSize: HEADER.size,
    recordSize: RECORD.size,
    cylinders: file[HEADER.cylinders],
    sides: file[HEADER.sides] > 1 ? 2 : 1,
    writeProtected: file[HEADER.writeProtect] === PROTECTED,
  };
  return parseRawTracks(file, layout, sectorsOfRecord);
}

function sectorsOfRecord(file: Uint8Array, start: number, end: number): RawSector[] {
  const count = Math.min(file[start + RECORD.count], MAX_ENTRIES);
  const sectors: RawSector[] = [];
  for (let index = 0; index < count; index++) {
    const pointer = littleWord(file, start + RECORD.entries + index * ENTRY_SIZE);
    const doubleDensity = (pointer & SINGLE_DENSITY) === 0;
    const step = doubleDensity ? 1 : 2;
    // The offset should point just past the mark, but a writer that points at the mark is understood too.
    const target = start + (pointer & OFFSET_MASK);
    const idMark = file[target - step] === ID_MARK ? target - step : target;
    const sector = readRawSector(file, idMark, end, doubleDensity, step);
    if (sector) sectors.push(sector);
  }
  return sectors;
}

function create(volume: Uint8Array, geometry: TrackGeometry): Uint8Array {
  const file = new ByteWriter().bytes(latin1Bytes(SIGNATURE)).bytes([geometry.cylinders, geometry.sides]);
  file.fill(0, HEADER.size - file.length);
  for (const track of layOutTracks(volume, geometry, 'SDF'))
    file.bytes(encodeRecord(track, codeFromSize(geometry.sectorSize)));
  return file.toBytes();
}

function encodeRecord(track: Track, sizeCode: number): Uint8Array {
  const { bytes, filler, sectors } = recordTrack(track);
  if (bytes.length > TRACK_LENGTH || sectors.length > MAX_ENTRIES)
    throw new UserError('the tracks of this volume are too long for SDF');
  const step = track.doubleDensity ? 1 : 2;
  const densityBit = track.doubleDensity ? 0 : SINGLE_DENSITY;
  const pointerPast = (mark: number): number[] => littleBytes((RECORD.track + mark + step) | densityBit);

  const record = new ByteWriter().byte(sectors.length);
  record.fill(0, RECORD.entries - record.length);
  for (const { id, idMark, dataMark } of sectors)
    record.bytes([...pointerPast(idMark), ...pointerPast(dataMark), track.cylinder, track.side, id, sizeCode]);
  record.fill(0, RECORD.track - record.length);
  record.bytes(bytes).fill(filler, TRACK_LENGTH - bytes.length);
  record.fill(0, RECORD.size - record.length);
  return record.toBytes();
}
