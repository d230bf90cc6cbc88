// ImageDisk: a comment, then for each track its sector IDs and their data, a sector of one value stored as one byte.
import { ByteReader, ByteWriter, latin1Bytes, latin1Text, TruncatedError } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import type { ImageChange } from '../storage/image-store';
import { codeFromSize, sizeFromCode, type ContainerType } from './container';
import {
  layOutTracks,
  MAX_TRACK_IMAGE_BYTES,
  trackReadings,
  type Track,
  type TrackImage,
  type TrackSector,
} from './tracks';

const SIGNATURE = 'IMD ';
const END_OF_COMMENT = 0x1a;
const Mode = { firstDouble: 3, double500: 3, double250: 5 };
const HAS_CYLINDER_LIST = 0x80;
const HAS_HEAD_LIST = 0x40;
const LARGEST_SIZE_CODE = 6;
const RecordType = { unreadable: 0, full: 1, filled: 2, firstWithError: 5, last: 8 };
const MOST_BYTES_AT_250_KBPS = 5632;

interface ImdSector extends TrackSector {
  /** Of its record, type byte included. */
  start: number;
  end: number;
}

function parse(file: Uint8Array): TrackImage<ImdSector> {
  const reader = new ByteReader(file, file.indexOf(END_OF_COMMENT) + 1);
  const tracks: Track<ImdSector>[] = [];
  let expanded = 0;
  try {
    while (reader.offset > 0 && reader.remaining > 0) {
      const [mode, cylinder, head, count, sizeCode] = reader.bytes(5);
      expanded += (count + 1) * sizeFromCode(sizeCode);
      if (mode > Mode.double250 || sizeCode > LARGEST_SIZE_CODE || expanded > MAX_TRACK_IMAGE_BYTES) break;
      const ids = reader.bytes(count);
      for (const list of [HAS_CYLINDER_LIST, HAS_HEAD_LIST]) if (head & list) reader.bytes(count);
      const sectors: ImdSector[] = [];
      tracks.push({ cylinder, side: head & 1, doubleDensity: mode >= Mode.firstDouble, sectors });
      for (const id of ids) sectors.push(readSector(reader, id, sizeFromCode(sizeCode)));
    }
  } catch (error) {
    // What came before the damage is still worth having; the rest shows as missing sectors.
    if (!(error instanceof TruncatedError)) throw error;
  }
  return { writeProtected: false, tracks, change: (writes) => rewrite(file, writes) };
}

function readSector(reader: ByteReader, id: number, size: number): ImdSector {
  const start = reader.offset;
  const type = reader.byte();
  if (type > RecordType.last) throw new TruncatedError();
  if (type === RecordType.unreadable)
    return {
      id,
      data: new Uint8Array(size),
      flaw: 'could not be read when the disk was imaged',
      start,
      end: reader.offset,
    };
  const data = type % 2 === RecordType.full ? reader.bytes(size) : new Uint8Array(size).fill(reader.byte());
  const flaw = type >= RecordType.firstWithError ? 'had a CRC error when the disk was imaged' : undefined;
  return { id, data, flaw, start, end: reader.offset };
}

function record(data: Uint8Array, mayFill: boolean): Uint8Array {
  const filled = mayFill && data.every((byte) => byte === data[0]);
  return filled
    ? Uint8Array.of(RecordType.filled, data[0])
    : new ByteWriter().byte(RecordType.full).bytes(data).toBytes();
}

/** A record that grows moves all that follows, so the file is rewritten from the first change on. */
function rewrite(file: Uint8Array, writes: ReadonlyMap<ImdSector, Uint8Array>): ImageChange {
  const sorted = [...writes].sort(([left], [right]) => left.start - right.start);
  const offset = sorted.at(0)?.[0].start ?? file.length;
  const tail = new ByteWriter();
  let copied = offset;
  for (const [{ start, end }, data] of sorted) {
    tail.bytes(file.subarray(copied, start)).bytes(record(data, end - start < data.length));
    copied = end;
  }
  const bytes = tail.bytes(file.subarray(copied)).toBytes();
  return { patches: [{ offset, bytes }], size: offset + bytes.length };
}

export const imd: ContainerType = {
  readings: (image) =>
    latin1Text(image.read(0, SIGNATURE.length)) === SIGNATURE ? trackReadings(image, 'imd', parse) : [],

  create(volume, geometry) {
    const sizeCode = codeFromSize(geometry.sectorSize);
    if (sizeCode > LARGEST_SIZE_CODE) throw new UserError('IMD cannot describe sectors of more than 8,192 bytes');
    const doubleMode =
      geometry.sectorsPerTrack * geometry.sectorSize > MOST_BYTES_AT_250_KBPS ? Mode.double500 : Mode.double250;
    const file = new ByteWriter()
      .bytes(latin1Bytes(`${SIGNATURE}1.18: 01/01/1980 00:00:00\r\nWritten by Ferrite\r\n`))
      .byte(END_OF_COMMENT);
    for (const { cylinder, side, doubleDensity, sectors } of layOutTracks(volume, geometry, 'IMD')) {
      file.bytes([
        doubleDensity ? doubleMode : doubleMode - Mode.firstDouble,
        cylinder,
        side,
        sectors.length,
        sizeCode,
      ]);
      file.bytes(sectors.map(({ id }) => id));
      for (const { data } of sectors) file.bytes(record(data, true));
    }
    return file.toBytes();
  },
};
