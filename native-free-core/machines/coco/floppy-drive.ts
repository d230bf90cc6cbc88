// A floppy drive with a disk image in it. The drive makes tracks of the image's numbered sectors, by the shape that
// sector 0 gives. Formatting wipes that sector first, and the drive then learns the shape from the tracks that are
// written.
//
// The drive suits whichever descriptor the guest has for it. A driver that believes it has a 40-track disk in an
// 80-track drive steps twice for each cylinder, so the head is taken to be over the cylinder of half its position as
// well.
import type { FloppyDrive, FormattedSector, SectorId } from '../../chips/wd1773/drive';
import { SECTOR_BYTES } from '../../common/sector-disk';
import { codeFromSize } from '../../disks/containers/container';
import { encodeField, ID_MARK, recordTrack } from '../../disks/containers/raw-track';
import { COCO_TRACK_SECTORS, shapeOf, trackOf, type DiskShape } from './disk-shape';
import type { Unit } from './units';

/** A driver keeps the cylinder in a byte. On a larger disk its writes would wrap round, and land on other files. */
const MAX_CYLINDERS = 256;
const SIZE_CODE = codeFromSize(SECTOR_BYTES);
const USUAL_SHAPE: DiskShape = {
  cylinders: 80,
  sides: 1,
  sectorsPerTrack: COCO_TRACK_SECTORS,
  trackZeroSectors: COCO_TRACK_SECTORS,
  firstSectorId: 1,
};

export class ImageDrive implements FloppyDrive {
  /** How many steps the head is from cylinder 0. */
  position = 0;
  /** The cartridge sets these two from its latch. */
  side = 0;
  isDoubleDensity = true;
  /** The shape that the disk was last known to have. */
  private shape = USUAL_SHAPE;
  private hasJustFormattedFirstTrack = false;

  constructor(private readonly unit: Unit) {}

  get isReady(): boolean {
    return this.unit.disk !== undefined;
  }

  get isWriteProtected(): boolean {
    this.learnShape();
    return this.unit.isWriteProtected || this.shape.cylinders > MAX_CYLINDERS;
  }

  get isAtTrackZero(): boolean {
    return this.position === 0;
  }

  step(tracks: number): void {
    this.position = Math.min(Math.max(0, this.position + tracks), MAX_CYLINDERS - 1);
  }

  ids(expectedCylinder: number): SectorId[] {
    this.learnShape();
    const { shape, side } = this;
    const cylinder = this.cylinderUnderHead(expectedCylinder);
    if (!this.isReady || cylinder >= shape.cylinders || side >= shape.sides) return [];
    const { sectors } = trackOf(shape, cylinder, side);
    // A track is short because it is recorded in single density.
    if (sectors < shape.sectorsPerTrack && this.isDoubleDensity) return [];
    const idAt = (index: number): SectorId => ({
      cylinder,
      side,
      sector: shape.firstSectorId + index,
      sizeCode: SIZE_CODE,
    });
    return Array.from({ length: sectors }, (_, index) => idAt(index));
  }

  read(id: SectorId): Uint8Array | undefined {
    return this.unit.read(this.lsnOf(id));
  }

  write(id: SectorId, bytes: Uint8Array): boolean {
    return this.unit.write(this.lsnOf(id), bytes);
  }

  readId({ cylinder, side, sector, sizeCode }: SectorId): Uint8Array {
    return encodeField(ID_MARK, Uint8Array.of(cylinder, side, sector, sizeCode), this.isDoubleDensity).slice(1);
  }

  readTrack(ids: readonly SectorId[]): Uint8Array {
    const { side, isDoubleDensity: doubleDensity } = this;
    const sectors = ids.map((id) => ({ id: id.sector, data: this.read(id) ?? new Uint8Array(SECTOR_BYTES) }));
    const { bytes } = recordTrack({ cylinder: ids.at(0)?.cylinder ?? 0, side, doubleDensity, sectors });
    // A recorded track has each byte of single density twice.
    return doubleDensity ? bytes : bytes.filter((_, index) => index % 2 === 0);
  }

  /** An image holds only sectors of 256 bytes, numbered without a gap, and as many on one track as on the next. */
  format(sectors: readonly FormattedSector[]): boolean {
    if (sectors.length === 0) return false;
    const { side } = this;
    const cylinder = this.cylinderUnderHead(sectors[0].cylinder);
    const inOrder = [...sectors].sort((left, right) => left.sector - right.sector);
    const firstId = inOrder[0].sector;
    if (inOrder.some(({ sector, data }, index) => sector !== firstId + index || data.length !== SECTOR_BYTES))
      return false;

    const isFirstTrack = cylinder === 0 && side === 0;
    const hasVolume = this.learnShape();
    if (isFirstTrack || !hasVolume) this.reshape(cylinder, sectors.length, firstId);
    this.hasJustFormattedFirstTrack = isFirstTrack;
    const { shape } = this;
    const track = trackOf(shape, cylinder, side);
    const isOnDisk = side < shape.sides && cylinder < shape.cylinders;
    if (!isOnDisk || sectors.length !== track.sectors || firstId !== shape.firstSectorId) return false;
    return inOrder.every(({ data }, index) => this.unit.write(track.lsn + index, data));
  }

  /** Returns whether sector 0 gave the shape. */
  private learnShape(): boolean {
    const id = this.unit.identification;
    if (id) this.shape = shapeOf(id);
    return id !== undefined;
  }

  /** Makes the shape fit a track that is being formatted. */
  private reshape(cylinder: number, sectors: number, firstSectorId: number): void {
    const shape = { ...this.shape, sectorsPerTrack: sectors, cylinders: Math.max(this.shape.cylinders, cylinder + 1) };
    if (cylinder === 0 && this.side === 0) Object.assign(shape, { trackZeroSectors: sectors, firstSectorId });
    // The track that follows the first shows whether the back of the disk is to be used.
    else if (this.side > 0 || this.hasJustFormattedFirstTrack) shape.sides = this.side + 1;
    this.shape = shape;
  }

  private cylinderUnderHead(expected: number): number {
    return this.position === 2 * expected ? expected : this.position;
  }

  private lsnOf({ cylinder, side, sector }: SectorId): number {
    return trackOf(this.shape, cylinder, side).lsn + sector - this.shape.firstSectorId;
  }
}
