// JVC and VDK, the two containers that are a short header followed by plain sectors.
//
// JVC (Jeff Vavasour's, for the CoCo) has no signature. Its header is as long as the file's length modulo 256, and the
// fields that a short header leaves out take their defaults:
//   0      sectors on a track (18)
//   1      sides (1)
//   2      the size code of a sector (1, for 256 bytes)
//   3      the ID of a track's first sector (1)
//   4      not 0 if a status byte precedes every sector (0)
//
// VDK (for the Dragon) always has 18 sectors of 256 bytes on a track:
//   0-1    "dk"
//   2-3    the length of the header, little-endian; 12 or more
//   4, 5   the version of the format, and the oldest that can read the file
//   6, 7   the program that made the file, and its version
//   8, 9   cylinders and sides
//   10     flags: bit 0 write protected
//   11     bits 0-2 compression, which must be 0; bits 3-7 the length of a disk name that follows
import { ByteWriter, concatBytes, latin1Bytes, latin1Text } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { BASIC_SECTOR_SIZE } from '../../formats/rbf/identification';
import {
  codeFromSize,
  littleBytes,
  littleWord,
  rawContainer,
  sizeFromCode,
  skipping,
  striding,
  type Container,
  type ContainerType,
  type Reading,
  type TrackGeometry,
} from './container';

const MAX_BYTE = 0xff;

/** Both headers give one size for every track, and have a single byte for it. */
function requireEvenTracks({ trackZeroSectors, sectorsPerTrack, sides }: TrackGeometry, format: string): void {
  if (trackZeroSectors !== sectorsPerTrack)
    throw new UserError(`${format} cannot describe a short track 0; use IMD, DMK or raw`);
  if (sides > 2 || sectorsPerTrack > MAX_BYTE) throw new UserError(`${format} cannot describe a hard disk; use raw`);
}

const JVC_HEADER = { sizeCode: 2, hasStatusBytes: 4, maxSize: 5 };
const JVC_MAX_SIZE_CODE = 3;

export const jvc: ContainerType = {
  readings(image) {
    const sectorsFrom = (start: number): Container => ({
      ...skipping(rawContainer(image), 0, start),
      format: 'jvc',
      description: 'JVC',
    });
    const readings: Reading[] = [];
    const headerSize = image.size % BASIC_SECTOR_SIZE;
    if (headerSize > 0) readings.push(() => sectorsFrom(headerSize));

    // Status bytes spoil the rule about the file's length, but only a header of full size can announce them.
    const header = image.read(0, JVC_HEADER.maxSize);
    if (header[JVC_HEADER.hasStatusBytes] && header[JVC_HEADER.sizeCode] <= JVC_MAX_SIZE_CODE) {
      const sectorSize = sizeFromCode(header[JVC_HEADER.sizeCode]);
      const stride = sectorSize + 1;
      if ((image.size - JVC_HEADER.maxSize) % stride === 0)
        readings.push(() => striding(sectorsFrom(JVC_HEADER.maxSize + 1), sectorSize, stride));
    }
    return readings;
  },

  create(sectors, geometry) {
    requireEvenTracks(geometry, 'JVC');
    const { sectorsPerTrack, sides, sectorSize, firstSectorId } = geometry;
    const sizeCode = codeFromSize(sectorSize);
    if (sizeCode > JVC_MAX_SIZE_CODE) throw new UserError('JVC cannot describe sectors of more than 1,024 bytes');
    const header = [sectorsPerTrack, sides];
    if (sectorSize !== BASIC_SECTOR_SIZE || firstSectorId !== 1) header.push(sizeCode, firstSectorId);
    return concatBytes([Uint8Array.from(header), sectors]);
  },
};

const VDK_HEADER = { length: 2, flags: 10, compression: 11, minSize: 12 };
const VDK_SIGNATURE = 'dk';
const VDK_VERSION = 0x10;
const VDK_CREATOR = 'F';
const VDK_TRACK_SECTORS = 18;
const VDK_WRITE_PROTECTED = 0x01;
const VDK_COMPRESSION_MASK = 0x07;

export const vdk: ContainerType = {
  readings(image) {
    const header = image.read(0, VDK_HEADER.minSize);
    const headerSize = littleWord(header, VDK_HEADER.length);
    if (!latin1Text(header).startsWith(VDK_SIGNATURE) || headerSize < VDK_HEADER.minSize) return [];
    if (header[VDK_HEADER.compression] & VDK_COMPRESSION_MASK)
      throw new UserError('it is a compressed VDK image, for which there is no public format');
    const writeProtected = (header[VDK_HEADER.flags] & VDK_WRITE_PROTECTED) !== 0;
    const reading: Reading = () => ({
      ...skipping(rawContainer(image), 0, headerSize),
      format: 'vdk',
      description: 'VDK',
      writeProtected,
    });
    return [reading];
  },

  create(sectors, geometry) {
    requireEvenTracks(geometry, 'VDK');
    const { cylinders, sides, sectorsPerTrack, sectorSize } = geometry;
    if (sectorsPerTrack !== VDK_TRACK_SECTORS || sectorSize !== BASIC_SECTOR_SIZE || cylinders > MAX_BYTE)
      throw new UserError('VDK holds only up to 255 cylinders with 18 sectors of 256 bytes on a track');
    const header = new ByteWriter();
    header.bytes(latin1Bytes(VDK_SIGNATURE)).bytes(littleBytes(VDK_HEADER.minSize));
    header.bytes([VDK_VERSION, VDK_VERSION]);
    header.bytes(latin1Bytes(VDK_CREATOR)).byte(0);
    header.bytes([cylinders, sides]);
    header.fill(0, VDK_HEADER.minSize - header.length);
    return concatBytes([header.toBytes(), sectors]);
  },
};
