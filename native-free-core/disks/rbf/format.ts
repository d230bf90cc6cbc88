// Makes an empty volume, in memory. Only its first sectors, the head, hold anything:
//
//   sector 0    the identification sector
//   sector 1-   the bitmap, with the head and any bits beyond the last cluster marked as used
//               (on a Dragon disk, the boot area up to sector 17)
//   then        the root directory's descriptor, and 8 sectors or more for its entries, up to the end of a cluster
//
// convert.ts makes a new image file from the result, and reformat.ts puts it into an old one.
import { concatBytes, roundUp, writeFields } from '../../common/bytes';
import { count } from '../../common/format';
import { UserError } from '../../common/user-error';
import { DIRECTORY_ATTRIBUTES } from '../../formats/os9/attributes';
import { dateBytes, FULL_DATE_SIZE } from '../../formats/os9/dates';
import { moduleCrc } from '../../formats/os9/module';
import {
  DEFAULT_ALLOCATION_SIZE,
  DEFAULT_INTERLEAVE,
  densityFor,
  diskTypeFor,
  encodeOptions,
  MAX_CYLINDERS,
  RBF_CLASS,
  type DiskSystem,
} from '../../formats/rbf/descriptor';
import { encodeEntry, PARENT, SELF } from '../../formats/rbf/directory';
import { encodeFileDescriptor, endOf, fileDates } from '../../formats/rbf/file-descriptor';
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
import type { FormatOptions } from './format-options';
import { DRAGON_BOOT_AREA } from './volume/boot-area';
import { volumeNameBytes } from './volume/label';

export interface NewVolume {
  /** The sectors in use. The rest of the volume is filler. */
  head: Uint8Array;
  /** The size of the whole volume in bytes. */
  size: number;
  id: Identification;
}

/** DD_MAP has two bytes. */
const MAX_BITMAP_BYTES = 0xffff;
const MAX_CLUSTER_SIZE = 0x4000;
const ROOT_SECTORS = 8;
const COCO_TRACK_SECTORS = 18;
const COCO_CYLINDERS = 35;
const MAX_BYTE = 0xff;
const BITS_PER_BYTE = 8;

interface Geometry {
  totalSectors: number;
  cylinders: number;
  sides: number;
  sectorsPerTrack: number;
  trackZeroSectors: number;
}

/** Everything that follows from the options. */
interface Layout extends Geometry {
  system: DiskSystem;
  sectorSize: number;
  clusterSize: number;
  bitmapBytes: number;
  bitmapSectors: number;
  rootLsn: number;
  headSectors: number;
}

/** Returns an empty volume, or throws a UserError that names the option which is out of range. */
export function formatVolume(options: FormatOptions, now: Date): NewVolume {
  const layout = layoutOf(options);
  const { sectorSize } = layout;
  const head = new Uint8Array(layout.headSectors * sectorSize);
  writeIdentification(head, layout, options, now);
  writeBitmap(head, layout);
  writeRoot(head, layout, now);
  return { head, size: layout.totalSectors * sectorSize, id: readIdentification(head, sectorSize) };
}

function layoutOf(options: FormatOptions): Layout {
  const { system = '6809', sectorSize = BASIC_SECTOR_SIZE, dragon } = options;
  if (!isSectorSize(sectorSize))
    throw new UserError(`the sector size must be a power of two from 256 to 32,768, not ${sectorSize}`);
  const geometry = geometryOf(options);
  const { totalSectors } = geometry;
  // The Dragon's boot area leaves one sector for the bitmap.
  const clusterSize = clusterSizeFor(totalSectors, dragon ? sectorSize : MAX_BITMAP_BYTES, options.clusterSize);
  const bitmapBytes = Math.ceil(totalSectors / (BITS_PER_BYTE * clusterSize));
  const bitmapSectors = Math.ceil(bitmapBytes / sectorSize);
  const rootLsn = dragon ? endOf(DRAGON_BOOT_AREA) : 1 + bitmapSectors;
  const headSectors = roundUp(rootLsn + 1 + ROOT_SECTORS, clusterSize);
  if (headSectors > totalSectors)
    throw new UserError(`a volume needs at least ${headSectors} sectors, not ${totalSectors}`);
  return { ...geometry, system, sectorSize, clusterSize, bitmapBytes, bitmapSectors, rootLsn, headSectors };
}

/** Returns the value, or throws an error that calls it `what`. */
function inRange(what: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new UserError(`${what} must be from ${min} to ${max.toLocaleString('en-US')}, not ${value}`);
}

function geometryOf(options: FormatOptions): Geometry {
  const { sectorsPerTrack = COCO_TRACK_SECTORS } = options;
  inRange('the number of sectors on a track', sectorsPerTrack, 1, MAX_BYTE);
  if (options.totalSectors !== undefined) return hardDiskGeometry(options.totalSectors, sectorsPerTrack);

  const { cylinders = COCO_CYLINDERS, sides = 1, trackZeroSectors = sectorsPerTrack } = options;
  inRange('the number of tracks', cylinders, 1, MAX_CYLINDERS);
  inRange('the number of sides', sides, 1, MAX_BYTE);
  inRange('the number of sectors on track 0', trackZeroSectors, 1, sectorsPerTrack);
  const totalSectors = trackZeroSectors + (cylinders * sides - 1) * sectorsPerTrack;
  inRange('the number of sectors', totalSectors, 1, MAX_SECTORS);
  return { totalSectors, cylinders, sides, sectorsPerTrack, trackZeroSectors };
}

/** A hard disk's geometry is made up, with as few sides as keep the number of cylinders within its two bytes. */
function hardDiskGeometry(totalSectors: number, sectorsPerTrack: number): Geometry {
  inRange('the number of sectors', totalSectors, 1, MAX_SECTORS);
  const tracks = totalSectors / sectorsPerTrack;
  const sides = Math.min(Math.ceil(tracks / MAX_CYLINDERS), MAX_BYTE);
  const cylinders = Math.min(Math.ceil(tracks / sides), MAX_CYLINDERS);
  return { totalSectors, cylinders, sides, sectorsPerTrack, trackZeroSectors: sectorsPerTrack };
}

/** A larger volume needs larger clusters, since the size of the bitmap is limited. */
function clusterSizeFor(totalSectors: number, maxBitmapBytes: number, wanted: number | undefined): number {
  let min = 1;
  while (min * BITS_PER_BYTE * maxBitmapBytes < totalSectors) min *= 2;
  if (wanted !== undefined && !isPowerOfTwo(wanted))
    throw new UserError(`the cluster size must be a power of two, not ${wanted}`);
  return inRange(`for ${count(totalSectors, 'sector')}, the cluster size`, wanted ?? min, min, MAX_CLUSTER_SIZE);
}

function writeIdentification(head: Uint8Array, layout: Layout, options: FormatOptions, now: Date): void {
  const name = volumeNameBytes(options.name ?? 'OS-9 Disk');
  let format = 0;
  if (layout.sides === 2) format |= FormatBit.twoSides;
  if (!options.singleDensity) format |= FormatBit.doubleDensity;
  if (options.doubleTrackDensity) format |= FormatBit.doubleTrackDensity;
  // The ID need only differ between disks. A hash of the name and time, unlike a random number, can be repeated.
  const diskId = moduleCrc(concatBytes([name, Uint8Array.from(dateBytes(now, FULL_DATE_SIZE))]));

  writeFields(head, LSN0, {
    DD_TOT: layout.totalSectors,
    DD_TKS: layout.sectorsPerTrack,
    DD_MAP: layout.bitmapBytes,
    DD_BIT: layout.clusterSize,
    DD_DIR: layout.rootLsn,
    DD_ATT: 0xff,
    DD_DSK: diskId,
    DD_FMT: format,
    DD_SPT: layout.sectorsPerTrack,
    DD_LSNSize: layout.sectorSize,
  });
  if (layout.system === '68k') writeFields(head, LSN0, { DD_SYNC: CRUZ, DD_MapLSN: 1, DD_VersID: 1 });
  head.set(dateBytes(now, DD_DAT[1]), DD_DAT[0]);
  head.set(name, DD_NAM[0]);
  head.set(driveOptionsOf(layout, options, format), DD_OPT[0]);
}

function driveOptionsOf(layout: Layout, options: FormatOptions, format: number): Uint8Array {
  const { system } = layout;
  const { interleave = DEFAULT_INTERLEAVE, allocationSize = DEFAULT_ALLOCATION_SIZE } = options;
  const driveOptions = {
    PD_DTP: RBF_CLASS,
    PD_TYP: diskTypeFor(system, options.totalSectors !== undefined),
    PD_DNS: densityFor(format),
    PD_CYL: layout.cylinders,
    PD_SID: layout.sides,
    PD_SCT: layout.sectorsPerTrack,
    PD_T0S: layout.trackZeroSectors,
    PD_ILV: inRange('the interleave', interleave, 1, MAX_BYTE),
    PD_SAS: inRange('the segment allocation size', allocationSize, 1, MAX_BYTE),
    PD_SSize: layout.sectorSize,
  };
  return encodeOptions({ system, options: driveOptions });
}

function writeBitmap(head: Uint8Array, layout: Layout): void {
  const { sectorSize, clusterSize } = layout;
  const bitmap = head.subarray(sectorSize, (1 + layout.bitmapSectors) * sectorSize);
  function markUsed(first: number, end: number): void {
    for (let cluster = first; cluster < end; cluster++) bitmap[cluster >> 3] |= 0x80 >> (cluster & 7);
  }
  markUsed(0, layout.headSectors / clusterSize);
  markUsed(Math.floor(layout.totalSectors / clusterSize), bitmap.length * BITS_PER_BYTE);
}

function writeRoot(head: Uint8Array, { rootLsn, headSectors, sectorSize }: Layout, now: Date): void {
  const entries = concatBytes([encodeEntry(PARENT, rootLsn), encodeEntry(SELF, rootLsn)]);
  const entriesLsn = rootLsn + 1;
  const descriptor = {
    lsn: rootLsn,
    attributes: DIRECTORY_ATTRIBUTES,
    owner: 0,
    ...fileDates(now),
    links: 1,
    size: entries.length,
    segments: [{ lsn: entriesLsn, sectors: headSectors - entriesLsn }],
  };
  head.set(encodeFileDescriptor(descriptor, sectorSize), rootLsn * sectorSize);
  head.set(entries, entriesLsn * sectorSize);
}
