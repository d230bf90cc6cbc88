// Makes an empty volume.
import { concatBytes, roundUp, writeFields } from '../../common/bytes';
import { count } from '../../common/format';
import { UserError } from '../../common/user-error';
import { DIRECTORY_ATTRIBUTES } from '../../formats/os9/attributes';
import { dateBytes } from '../../formats/os9/dates';
import { moduleCrc } from '../../formats/os9/module';
import {
  DEFAULT_ALLOCATION_SIZE,
  DEFAULT_INTERLEAVE,
  Density,
  DiskType,
  encodeOptions,
  RBF_CLASS,
} from '../../formats/rbf/descriptor';
import type { FormatOptions } from './format-options';
import { DRAGON_BOOT_AREA } from './volume/boot-area';
import { encodeEntry, ENTRY_SIZE, PARENT, SELF } from '../../formats/rbf/directory';
import { encodeFileDescriptor, endOf, FD } from '../../formats/rbf/file-descriptor';
import {
  BASIC_SECTOR_SIZE,
  CRUZ,
  DD_DAT,
  DD_NAM,
  DD_OPT,
  FormatBit,
  isPowerOfTwo,
  isSectorSize,
  LSN0,
  MAX_SECTORS,
  readIdentification,
  type Identification,
} from '../../formats/rbf/identification';
import { volumeNameBytes } from './volume/label';

export interface NewVolume {
  /** The sectors in use. The rest of the volume is filler. */
  head: Uint8Array;
  size: number;
  id: Identification;
}

const MAX_BITMAP_BYTES = 0xffff;
const MAX_CLUSTER_SIZE = 0x4000;
const ROOT_SECTORS = 8;
const COCO_TRACK_SECTORS = 18;

function within(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new UserError(`${what} must be from ${least} to ${most.toLocaleString('en-US')}, not ${value}`);
}

function geometryOf(
  options: FormatOptions,
): Record<'total' | 'cylinders' | 'sides' | 'perTrack' | 'trackZero', number> {
  const perTrack = within('the number of sectors on a track', options.sectorsPerTrack ?? COCO_TRACK_SECTORS, 1, 0xff);
  if (options.totalSectors !== undefined) {
    const total = within('the number of sectors', options.totalSectors, 1, MAX_SECTORS);
    const sides = Math.min(Math.ceil(total / perTrack / 0xffff), 0xff);
    return {
      total,
      sides,
      perTrack,
      trackZero: perTrack,
      cylinders: Math.min(Math.ceil(total / perTrack / sides), 0xffff),
    };
  }
  const cylinders = within('the number of tracks', options.cylinders ?? 35, 1, 0xffff);
  const sides = within('the number of sides', options.sides ?? 1, 1, 0xff);
  const trackZero = within('the number of sectors on track 0', options.trackZeroSectors ?? perTrack, 1, perTrack);
  const total = within('the number of sectors', cylinders * sides * perTrack - (perTrack - trackZero), 1, MAX_SECTORS);
  return { total, cylinders, sides, perTrack, trackZero };
}

function clusterSizeFor(total: number, mostBitmapBytes: number, wanted: number | undefined): number {
  const least = 2 ** Math.max(0, Math.ceil(Math.log2(total / (8 * mostBitmapBytes))));
  if (wanted !== undefined && !isPowerOfTwo(wanted))
    throw new UserError(`the cluster size must be a power of two, not ${wanted}`);
  return within(`for ${count(total, 'sector')}, the cluster size`, wanted ?? least, least, MAX_CLUSTER_SIZE);
}

export function formatVolume(options: FormatOptions, now: Date): NewVolume {
  const { system = '6809', sectorSize = BASIC_SECTOR_SIZE, name = 'OS-9 Disk' } = options;
  if (!isSectorSize(sectorSize))
    throw new UserError(`the sector size must be a power of two from 256 to 32,768, not ${sectorSize}`);
  const { total, cylinders, sides, perTrack, trackZero } = geometryOf(options);
  // The Dragon's boot area leaves one sector for the bitmap.
  const cluster = clusterSizeFor(total, options.dragon ? sectorSize : MAX_BITMAP_BYTES, options.clusterSize);
  const bitmapBytes = Math.ceil(total / (8 * cluster));
  const bitmapSectors = Math.ceil(bitmapBytes / sectorSize);
  const root = Math.max(1 + bitmapSectors, options.dragon ? endOf(DRAGON_BOOT_AREA) : 0);
  const used = roundUp(root + 1 + ROOT_SECTORS, cluster);
  if (used > total) throw new UserError(`a volume needs at least ${used} sectors, not ${total}`);

  const head = new Uint8Array(used * sectorSize);
  const hard = options.totalSectors !== undefined;
  writeFields(head, LSN0, {
    DD_TOT: total,
    DD_TKS: perTrack,
    DD_MAP: bitmapBytes,
    DD_BIT: cluster,
    DD_DIR: root,
    DD_ATT: 0xff,
    DD_DSK: moduleCrc(concatBytes([volumeNameBytes(name), Uint8Array.from(dateBytes(now, 6))])),
    DD_FMT:
      (sides === 2 ? FormatBit.twoSides : 0) |
      (options.singleDensity ? 0 : FormatBit.doubleDensity) |
      (options.doubleTrackDensity ? FormatBit.doubleTrackDensity : 0),
    DD_SPT: perTrack,
    DD_LSNSize: sectorSize,
    ...(system === '68k' && { DD_SYNC: CRUZ, DD_MapLSN: 1, DD_VersID: 1 }),
  });
  head.set(dateBytes(now, DD_DAT[1]), DD_DAT[0]);
  head.set(volumeNameBytes(name), DD_NAM[0]);
  const driveOptions = {
    PD_DTP: RBF_CLASS,
    PD_TYP: hard ? DiskType.hard : system === '68k' ? DiskType.fiveInch68k : DiskType.coco,
    PD_DNS: (options.singleDensity ? 0 : Density.double) | (options.doubleTrackDensity ? Density.doubleTrack : 0),
    PD_CYL: cylinders,
    PD_SID: sides,
    PD_SCT: perTrack,
    PD_T0S: trackZero,
    PD_ILV: within('the interleave', options.interleave ?? DEFAULT_INTERLEAVE, 1, 0xff),
    PD_SAS: within('the segment allocation size', options.allocationSize ?? DEFAULT_ALLOCATION_SIZE, 1, 0xff),
    PD_SSize: sectorSize,
  };
  head.set(encodeOptions({ system, options: driveOptions }), DD_OPT[0]);

  const bitmap = head.subarray(sectorSize, (1 + bitmapSectors) * sectorSize);
  const mark = (first: number, end: number): void => {
    for (let bit = first; bit < end; bit++) bitmap[bit >> 3] |= 0x80 >> (bit & 7);
  };
  mark(0, used / cluster);
  mark(Math.floor(total / cluster), bitmap.length * 8);

  const dates = { modified: dateBytes(now, FD.FD_DAT[1]), created: dateBytes(now, FD.FD_Creat[1]) };
  const segments = [{ lsn: root + 1, sectors: used - root - 1 }];
  const descriptor = {
    lsn: root,
    attributes: DIRECTORY_ATTRIBUTES,
    owner: 0,
    links: 1,
    size: 2 * ENTRY_SIZE,
    segments,
    ...dates,
  };
  head.set(
    concatBytes([encodeFileDescriptor(descriptor, sectorSize), encodeEntry(PARENT, root), encodeEntry(SELF, root)]),
    root * sectorSize,
  );
  return { head, size: total * sectorSize, id: readIdentification(head, sectorSize) };
}
