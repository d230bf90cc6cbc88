// Where a disk's sectors lie on its tracks. An image is a run of numbered sectors, but a floppy controller is asked for
// a cylinder, a side and an ID. The guest's driver works those out from sector 0, so the same sector leads back again.
import { SECTOR_BYTES, type SectorDisk } from '../../common/sector-disk';
import { isPlausible } from '../../disks/volumes/examine';
import { decodeOptions, DiskType, MAX_FLOPPY_SECTORS, RBF_CLASS } from '../../formats/rbf/descriptor';
import { FormatBit, readIdentification, type Identification } from '../../formats/rbf/identification';

export const COCO_TRACK_SECTORS = 18;
/** Microware's own floppy format, which other computers use. Its first track is in single density. */
const STANDARD_FORMAT = { sectorsPerTrack: 16, trackZeroSectors: 10 };
/** This bit of a floppy's PD_TYP says that the sectors of a track are numbered from 0. */
const NUMBERED_FROM_ZERO = 0x02;

export type ReadableDisk = Pick<SectorDisk, 'name' | 'read'>;

export interface DiskShape {
  cylinders: number;
  sides: number;
  sectorsPerTrack: number;
  /** The number of sectors on side 0 of cylinder 0. */
  trackZeroSectors: number;
  firstSectorId: number;
}

// Both are wanted for every sector that is moved. A sector's bytes never change, as a write replaces them.
const IDENTIFICATIONS = new WeakMap<Uint8Array, Identification>();
const SHAPES = new WeakMap<Identification, DiskShape>();

/** Returns undefined if sector 0 is unreadable or describes no volume, as while the disk is being formatted. */
export function identificationIn(sector: Uint8Array | undefined): Identification | undefined {
  if (!sector) return undefined;
  if (!IDENTIFICATIONS.has(sector) && isPlausible(sector))
    IDENTIFICATIONS.set(sector, readIdentification(sector, SECTOR_BYTES));
  return IDENTIFICATIONS.get(sector);
}

export const identificationOf = (disk: ReadableDisk): Identification | undefined => identificationIn(disk.read(0));

export const isHardDisk = (id: Identification): boolean => id.DD_TOT > MAX_FLOPPY_SECTORS;

export function shapeOf(id: Identification): DiskShape {
  const shape = SHAPES.get(id) ?? workOutShape(id);
  SHAPES.set(id, shape);
  return shape;
}

function workOutShape(id: Identification): DiskShape {
  const sides = id.DD_FMT & FormatBit.twoSides ? 2 : 1;
  const sectorsPerTrack = id.DD_SPT || id.DD_TKS || COCO_TRACK_SECTORS;
  const cylinders = Math.ceil(id.DD_TOT / sectorsPerTrack / sides);
  const stored = decodeOptions(id.options, '6809');
  const { PD_TYP = 0, PD_T0S } = stored.PD_DTP === RBF_CLASS && stored.PD_SCT === sectorsPerTrack ? stored : {};

  // A volume may also fall short of whole cylinders because it leaves the end of the disk to something else.
  const remainder = sectorsPerTrack - (cylinders * sides * sectorsPerTrack - id.DD_TOT);
  const isStandard =
    sectorsPerTrack === STANDARD_FORMAT.sectorsPerTrack && remainder === STANDARD_FORMAT.trackZeroSectors;
  const isShort = remainder > 0 && remainder < sectorsPerTrack && (isStandard || remainder === PD_T0S);
  const startsAtZero = isShort || (PD_TYP & (DiskType.hard | NUMBERED_FROM_ZERO)) === NUMBERED_FROM_ZERO;
  return {
    cylinders,
    sides,
    sectorsPerTrack,
    trackZeroSectors: isShort ? remainder : sectorsPerTrack,
    firstSectorId: startsAtZero ? 0 : 1,
  };
}

/** Gives the number of a track's first sector, and how many it has. */
export function trackOf(shape: DiskShape, cylinder: number, side: number): { lsn: number; sectors: number } {
  const index = cylinder * shape.sides + side;
  if (index === 0) return { lsn: 0, sectors: shape.trackZeroSectors };
  return { lsn: shape.trackZeroSectors + (index - 1) * shape.sectorsPerTrack, sectors: shape.sectorsPerTrack };
}
