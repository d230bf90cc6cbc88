// SDF, the CoCo SDC's format: a header, then every raw track behind a table of its sectors.
import { ByteWriter, latin1Bytes, latin1Text } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { codeFromSize, littleBytes, littleWord, type ContainerType } from './container';
import { changeRawSectors, forgiveMissingCrcs, ID_MARK, readRawSector, recordTrack, type RawSector } from './raw-track';
import { layOutTracks, trackReadings, type Track, type TrackImage } from './tracks';

const SIGNATURE = 'SDF1';
const HEADER = { cylinders: 4, sides: 5, writeProtect: 6, size: 512 };
const RECORD = { count: 0, entries: 8, entrySize: 8, mostEntries: 31, track: 256, trackLength: 6250, size: 6656 };
const OFFSET_MASK = 0x3fff;
const SINGLE_DENSITY = 0x4000;
const PROTECTED = 0xff;

function parse(file: Uint8Array): TrackImage<RawSector> {
  const sides = file[HEADER.sides] > 1 ? 2 : 1;
  const tracks: Track<RawSector>[] = [];
  for (
    let start = HEADER.size;
    start + RECORD.size <= file.length && tracks.length < file[HEADER.cylinders] * sides;
    start += RECORD.size
  ) {
    const sectors: RawSector[] = [];
    for (let index = 0; index < Math.min(file[start + RECORD.count], RECORD.mostEntries); index++) {
      const entry = littleWord(file, start + RECORD.entries + index * RECORD.entrySize);
      const step = entry & SINGLE_DENSITY ? 2 : 1;
      // The offset points just past the mark; a writer that points at it is understood too.
      const pointed = start + (entry & OFFSET_MASK);
      const sector = readRawSector(
        file,
        file[pointed - step] === ID_MARK ? pointed - step : pointed,
        start + RECORD.size,
        step === 1,
        step,
      );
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

export const sdf: ContainerType = {
  readings: (image) =>
    latin1Text(image.read(0, SIGNATURE.length)) === SIGNATURE ? trackReadings(image, 'sdf', parse) : [],

  create(volume, geometry) {
    const file = new ByteWriter().bytes(latin1Bytes(SIGNATURE)).bytes([geometry.cylinders, geometry.sides]);
    file.fill(0, HEADER.size - file.length);
    for (const track of layOutTracks(volume, geometry, 'SDF')) {
      const { bytes, filler, sectors } = recordTrack(track);
      if (bytes.length > RECORD.trackLength || sectors.length > RECORD.mostEntries)
        throw new UserError('the tracks of this volume are too long for SDF');
      const start = file.length;
      const past = (mark: number): number[] =>
        littleBytes(track.doubleDensity ? RECORD.track + mark + 1 : (RECORD.track + mark + 2) | SINGLE_DENSITY);
      file.byte(sectors.length).fill(0, RECORD.entries - 1);
      for (const { id, idMark, dataMark } of sectors) {
        file.bytes([
          ...past(idMark),
          ...past(dataMark),
          track.cylinder,
          track.side,
          id,
          codeFromSize(geometry.sectorSize),
        ]);
      }
      file
        .fill(0, start + RECORD.track - file.length)
        .bytes(bytes)
        .fill(filler, RECORD.trackLength - bytes.length);
      file.fill(0, start + RECORD.size - file.length);
    }
    return file.toBytes();
  },
};
