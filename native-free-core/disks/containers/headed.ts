// JVC and VDK: a short header, then plain sectors.
import { concatBytes, latin1Bytes, latin1Text } from '../../common/bytes';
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

const JVC = { sizeCode: 2, hasStatusBytes: 4, longestHeader: 5, largestSizeCode: 3 };

function requireEvenTracks({ trackZeroSectors, sectorsPerTrack, sides }: TrackGeometry, format: string): void {
  if (trackZeroSectors !== sectorsPerTrack)
    throw new UserError(`${format} cannot describe a short track 0; use IMD, DMK or raw`);
  if (sides > 2 || sectorsPerTrack > 0xff) throw new UserError(`${format} cannot describe a hard disk; use raw`);
}

export const jvc: ContainerType = {
  readings(image) {
    const header = image.read(0, JVC.longestHeader);
    const after = (length: number): Container => ({
      ...skipping(rawContainer(image), 0, length),
      format: 'jvc',
      description: 'JVC',
    });
    const readings: Reading[] = [];
    const length = image.size % BASIC_SECTOR_SIZE;
    if (length > 0) readings.push(() => after(length));
    if (header[JVC.hasStatusBytes] && header[JVC.sizeCode] <= JVC.largestSizeCode) {
      const size = sizeFromCode(header[JVC.sizeCode]);
      if ((image.size - JVC.longestHeader) % (size + 1) === 0)
        readings.push(() => striding(after(JVC.longestHeader + 1), size, size + 1));
    }
    return readings;
  },

  create(sectors, geometry) {
    requireEvenTracks(geometry, 'JVC');
    const { sectorsPerTrack, sides, sectorSize, firstSectorId } = geometry;
    if (codeFromSize(sectorSize) > JVC.largestSizeCode)
      throw new UserError('JVC cannot describe sectors of more than 1,024 bytes');
    const usual = sectorSize === BASIC_SECTOR_SIZE && firstSectorId === 1;
    const header = [sectorsPerTrack, sides, ...(usual ? [] : [codeFromSize(sectorSize), firstSectorId])];
    return concatBytes([Uint8Array.from(header), sectors]);
  },
};

const VDK = {
  signature: 'dk',
  headerLength: 2,
  flags: 10,
  compression: 11,
  shortestHeader: 12,
  version: 0x10,
  sectorsPerTrack: 18,
};
const VDK_WRITE_PROTECTED = 0x01;
const VDK_COMPRESSION_MASK = 0x07;

export const vdk: ContainerType = {
  readings(image) {
    const header = image.read(0, VDK.shortestHeader);
    const length = littleWord(header, VDK.headerLength);
    if (!latin1Text(header).startsWith(VDK.signature) || length < VDK.shortestHeader) return [];
    if (header[VDK.compression] & VDK_COMPRESSION_MASK)
      throw new UserError('it is a compressed VDK image, for which there is no public format');
    const writeProtected = (header[VDK.flags] & VDK_WRITE_PROTECTED) !== 0;
    return [() => ({ ...skipping(rawContainer(image), 0, length), format: 'vdk', description: 'VDK', writeProtected })];
  },

  create(sectors, geometry) {
    requireEvenTracks(geometry, 'VDK');
    const { cylinders, sides, sectorsPerTrack, sectorSize } = geometry;
    if (sectorsPerTrack !== VDK.sectorsPerTrack || sectorSize !== BASIC_SECTOR_SIZE || cylinders > 0xff) {
      throw new UserError('VDK holds only up to 255 cylinders with 18 sectors of 256 bytes on a track');
    }
    const creator = [...latin1Bytes('F'), 0];
    const header = [
      ...latin1Bytes(VDK.signature),
      ...littleBytes(VDK.shortestHeader),
      VDK.version,
      VDK.version,
      ...creator,
      cylinders,
      sides,
      0,
      0,
    ];
    return concatBytes([Uint8Array.from(header), sectors]);
  },
};
