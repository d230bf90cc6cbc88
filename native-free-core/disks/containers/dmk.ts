// DMK: a header, then every raw track behind a table of where its ID marks lie.
import { ByteWriter, roundUp } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { littleBytes, littleWord, type ContainerType } from './container';
import { changeRawSectors, forgiveMissingCrcs, readRawSector, recordTrack, type RawSector } from './raw-track';
import { layOutTracks, trackReadings, type Track, type TrackImage } from './tracks';

const HEADER = { writeProtect: 0, cylinders: 1, trackLength: 2, flags: 4, reserved: 5, size: 16 };
const PROTECTED = 0xff;
const ONE_SIDE = 0x10;
const SINGLE_BYTES = 0xc0;
const POINTERS = 64;
const TABLE_SIZE = 2 * POINTERS;
const POINTER_OFFSET = 0x3fff;
const POINTER_DOUBLE_DENSITY = 0x8000;
const USUAL_TRACK_LENGTH = 0x1900;

function parse(file: Uint8Array): TrackImage<RawSector> {
  const length = littleWord(file, HEADER.trackLength);
  const sides = file[HEADER.flags] & ONE_SIDE ? 1 : 2;
  const tracks: Track<RawSector>[] = [];
  for (
    let start = HEADER.size;
    start + length <= file.length && tracks.length < file[HEADER.cylinders] * sides;
    start += length
  ) {
    const sectors: RawSector[] = [];
    for (let index = 0, pointer; index < POINTERS && (pointer = littleWord(file, start + 2 * index)) !== 0; index++) {
      const doubleDensity = (pointer & POINTER_DOUBLE_DENSITY) !== 0;
      const step = doubleDensity || file[HEADER.flags] & SINGLE_BYTES ? 1 : 2;
      const sector = readRawSector(file, start + (pointer & POINTER_OFFSET), start + length, doubleDensity, step);
      if (sector) sectors.push(sector);
    }
    tracks.push({
      cylinder: Math.floor(tracks.length / sides),
      side: tracks.length % sides,
      doubleDensity: sectors.at(0)?.doubleDensity ?? true,
      sectors,
    });
  }
  return {
    writeProtected: file[HEADER.writeProtect] === PROTECTED,
    tracks: forgiveMissingCrcs(tracks),
    change: (writes) => changeRawSectors(writes, file.length),
  };
}

export const dmk: ContainerType = {
  readings(image) {
    const header = image.read(0, HEADER.size);
    const length = littleWord(header, HEADER.trackLength);
    const wholeTracks =
      length > TABLE_SIZE &&
      length <= POINTER_OFFSET &&
      image.size > HEADER.size &&
      (image.size - HEADER.size) % length === 0;
    const blank = header.subarray(HEADER.reserved + 3, HEADER.size - 4).every((byte) => byte === 0);
    return wholeTracks && blank && [0, PROTECTED].includes(header[HEADER.writeProtect])
      ? trackReadings(image, 'dmk', parse)
      : [];
  },

  create(volume, geometry) {
    const tracks = layOutTracks(volume, geometry, 'DMK').map((track) => ({ ...track, ...recordTrack(track) }));
    const length = Math.max(
      USUAL_TRACK_LENGTH,
      ...tracks.map(({ bytes }) => roundUp(TABLE_SIZE + bytes.length, TABLE_SIZE)),
    );
    if (length > POINTER_OFFSET || geometry.sectorsPerTrack > POINTERS)
      throw new UserError('the tracks of this volume are too long for DMK');
    const file = new ByteWriter().bytes([
      0,
      geometry.cylinders,
      ...littleBytes(length),
      geometry.sides === 1 ? ONE_SIDE : 0,
    ]);
    file.fill(0, HEADER.size - file.length);
    for (const { bytes, filler, sectors, doubleDensity } of tracks) {
      for (const { idMark } of sectors)
        file.bytes(littleBytes((TABLE_SIZE + idMark) | (doubleDensity ? POINTER_DOUBLE_DENSITY : 0)));
      file
        .fill(0, TABLE_SIZE - 2 * sectors.length)
        .bytes(bytes)
        .fill(filler, length - TABLE_SIZE - bytes.length);
    }
    return file.toBytes();
  },
};
