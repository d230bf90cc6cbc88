// IMD, the container of Dave Dunfield's ImageDisk. It stores the sectors that were read from each track, and what went
// wrong in reading them.
//
//   Comment   text that starts "IMD " and ends with $1A
//   Track     0   mode: 0-2 single density and 3-5 double, each at 500, 300 and 250 kbit/s
//             1   cylinder
//             2   bit 0 the side; bit 7 a list of cylinders follows; bit 6 a list of sides follows
//             3   n, the number of sectors
//             4   their size code
//             then n sector IDs in the order in which they pass the head, the optional lists of n bytes each,
//             and n records
//   Record    a type, and then data: nothing for type 0 (unreadable), the whole sector for an odd type, and for an even
//             type one byte that fills the sector. Types 3-4 had a deleted-data mark, 5-6 a CRC error, and 7-8 both
import { ByteReader, ByteWriter, latin1Bytes, latin1Text, TruncatedError } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import type { ImageChange } from '../storage/image-store';
import { codeFromSize, sizeFromCode, type ContainerType, type TrackGeometry } from './container';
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
const TRACK_HEADER_SIZE = 5;
const Mode = { single500: 0, single250: 2, double500: 3, double250: 5 };
const HeadBit = { side: 0x01, hasSideList: 0x40, hasCylinderList: 0x80 };
const MAX_SIZE_CODE = 6;
const RecordType = { unreadable: 0, full: 1, filled: 2, firstWithError: 5, last: 8 };
/** A track with more data than this, 11 sectors of 512 bytes, needs the data rate of a high-density disk. */
const MAX_TRACK_BYTES_AT_250_KBPS = 5632;

/** `start` and `end` say where the sector's record lies in the file, its type byte included. */
interface ImdSector extends TrackSector {
  start: number;
  end: number;
}

export const imd: ContainerType = {
  readings(image) {
    const hasSignature = latin1Text(image.read(0, SIGNATURE.length)) === SIGNATURE;
    return hasSignature ? trackReadings(image, 'imd', parse) : [];
  },
  create,
};

function parse(file: Uint8Array): TrackImage<ImdSector> {
  const commentEnd = file.indexOf(END_OF_COMMENT);
  const tracks = commentEnd < 0 ? [] : readTracks(new ByteReader(file, commentEnd + 1));
  return { writeProtected: false, tracks, change: (writes) => rewrite(file, writes) };
}

/**
 * Reads as far as the file makes sense. What came before any damage is worth having; the rest shows as missing sectors.
 */
function readTracks(reader: ByteReader): Track<ImdSector>[] {
  const tracks: Track<ImdSector>[] = [];
  // Filled sectors let a small file describe a huge disk. Each track counts one sector extra, to limit empty ones too.
  let expandedBytes = 0;
  try {
    while (reader.remaining > 0) {
      const [mode, cylinder, head, count, sizeCode] = reader.bytes(TRACK_HEADER_SIZE);
      expandedBytes += (count + 1) * sizeFromCode(sizeCode);
      if (mode > Mode.double250 || sizeCode > MAX_SIZE_CODE || expandedBytes > MAX_TRACK_IMAGE_BYTES) break;
      const ids = reader.bytes(count);
      // The lists say what each sector's ID field claimed. Only the place where it was found matters here.
      if (head & HeadBit.hasCylinderList) reader.bytes(count);
      if (head & HeadBit.hasSideList) reader.bytes(count);

      const sectors: ImdSector[] = [];
      tracks.push({ cylinder, side: head & HeadBit.side, doubleDensity: mode >= Mode.double500, sectors });
      for (const id of ids) sectors.push(readRecord(reader, id, sizeFromCode(sizeCode)));
    }
  } catch (error) {
    if (!(error instanceof TruncatedError)) throw error;
  }
  return tracks;
}

function readRecord(reader: ByteReader, id: number, size: number): ImdSector {
  const start = reader.offset;
  const type = reader.byte();
  // A record of an unknown type has an unknown length, so the file is as good as cut off here.
  if (type > RecordType.last) throw new TruncatedError();
  if (type === RecordType.unreadable) {
    const flaw = 'could not be read when the disk was imaged';
    return { id, data: new Uint8Array(size), flaw, start, end: reader.offset };
  }
  const isFull = type % 2 === RecordType.full;
  const data = isFull ? reader.bytes(size) : new Uint8Array(size).fill(reader.byte());
  const flaw = type >= RecordType.firstWithError ? 'had a CRC error when the disk was imaged' : undefined;
  return { id, data, flaw, start, end: reader.offset };
}

function encodeRecord(data: Uint8Array, mayFill: boolean): Uint8Array {
  if (mayFill && data.every((byte) => byte === data[0])) return Uint8Array.of(RecordType.filled, data[0]);
  return new ByteWriter().byte(RecordType.full).bytes(data).toBytes();
}

/** A record that grows moves all that follows, so the file is rewritten from the first change on. */
function rewrite(file: Uint8Array, writes: ReadonlyMap<ImdSector, Uint8Array>): ImageChange {
  const inFileOrder = [...writes].sort(([left], [right]) => left.start - right.start);
  const offset = inFileOrder.at(0)?.[0].start ?? file.length;
  const tail = new ByteWriter();
  let copiedUpTo = offset;
  for (const [{ start, end }, data] of inFileOrder) {
    // A full record stays full, so that the file never shrinks.
    const wasShort = end - start < data.length;
    tail.bytes(file.subarray(copiedUpTo, start));
    tail.bytes(encodeRecord(data, wasShort));
    copiedUpTo = end;
  }
  tail.bytes(file.subarray(copiedUpTo));
  return { patches: [{ offset, bytes: tail.toBytes() }], size: offset + tail.length };
}

function create(volume: Uint8Array, geometry: TrackGeometry): Uint8Array {
  const sizeCode = codeFromSize(geometry.sectorSize);
  if (sizeCode > MAX_SIZE_CODE) throw new UserError('IMD cannot describe sectors of more than 8,192 bytes');
  const needsHighRate = geometry.sectorsPerTrack * geometry.sectorSize > MAX_TRACK_BYTES_AT_250_KBPS;
  const doubleMode = needsHighRate ? Mode.double500 : Mode.double250;
  const singleMode = needsHighRate ? Mode.single500 : Mode.single250;

  const file = new ByteWriter();
  // The date is fixed, so that one volume always gives the same file.
  file.bytes(latin1Bytes(`${SIGNATURE}1.18: 01/01/1980 00:00:00\r\nWritten by Ferrite\r\n`));
  file.byte(END_OF_COMMENT);
  for (const { cylinder, side, doubleDensity, sectors } of layOutTracks(volume, geometry, 'IMD')) {
    const mode = doubleDensity ? doubleMode : singleMode;
    file.bytes([mode, cylinder, side, sectors.length, sizeCode]);
    file.bytes(sectors.map(({ id }) => id));
    for (const { data } of sectors) file.bytes(encodeRecord(data, true));
  }
  return file.toBytes();
}
