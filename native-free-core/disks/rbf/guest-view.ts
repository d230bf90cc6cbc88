// The sectors that a guest sees: the image as it was at one moment, with the guest's own writes on top.
//
// The image goes on changing, if only because those writes are stored in it. So the view keeps a copy of each sector
// that the guest reads, and of each that is about to be overwritten. Going back to a snapshot then needs nothing from
// the image, and storing is writing the difference between the view and what the image is known to hold.
import { concatBytes, sameBytes } from '../../common/bytes';
import { SECTOR_BYTES } from '../../common/sector-disk';
import type { Snapshot } from '../../common/snapshots';
import { ifReadable } from '../../common/user-error';
import { readIdentification, type Identification } from '../../formats/rbf/identification';
import type { ImageBytes } from '../storage/image-store';
import { isPlausible } from '../volumes/examine';
import type { SectorRun } from './driver/driver';
import type { ImageDriver } from './driver/image-driver';
import { SectorMap } from './driver/sector-map';

/** Sectors that are only read are kept up to this size. The others are read from the image each time. */
const MAX_CACHED_BYTES = 32 * 1024 * 1024;
const BITS_PER_SECTOR = 8 * SECTOR_BYTES;

export class GuestView {
  hasUnsettledWrites = false;
  /** The image's sectors as they were when the view was made. Undefined stands for one that could not be read. */
  private readonly base = new Map<number, Uint8Array | undefined>();
  /** Whether `base` has every sector that the guest has read. */
  private isBaseComplete = true;
  /**
   * Each of these has all the guest's writes up to some moment: the present, the last settling and the last storing.
   */
  private current = new SectorMap();
  private settled = new SectorMap();
  private stored = this.settled;
  private readonly sectorSize: number;
  private id: Identification | undefined;

  constructor(private readonly driver: ImageDriver) {
    this.sectorSize = driver.getStat('SS_VarSect');
    this.noteSectorZero(this.peek(0));
  }

  /** The length of the volume, in the guest's sectors. */
  get volumeSectors(): number {
    return ((this.id?.DD_TOT ?? 0) * this.sectorSize) / SECTOR_BYTES;
  }

  get hasUnstoredWrites(): boolean {
    return this.settled !== this.stored;
  }

  /** The memory that the guest's writes take. */
  get writtenBytes(): number {
    return this.current.bytes;
  }

  read(lsn: number): Uint8Array | undefined {
    const written = this.current.get(lsn);
    if (written) return written;
    if (this.base.size * SECTOR_BYTES < MAX_CACHED_BYTES) this.preserve(lsn);
    else this.isBaseComplete = false;
    return this.baseSector(lsn);
  }

  /** Reads for Ferrite's own purposes, so the sector does not count as one that the guest has seen. */
  peek(lsn: number): Uint8Array | undefined {
    return this.current.get(lsn) ?? this.baseSector(lsn);
  }

  write(lsn: number, bytes: Uint8Array): void {
    this.current.set(lsn, bytes);
    this.hasUnsettledWrites = true;
    if (lsn === 0) this.noteSectorZero(bytes);
  }

  /** Copies a sector of the image, which is about to be overwritten. */
  preserve(lsn: number): void {
    if (!this.base.has(lsn)) this.base.set(lsn, this.imageSector(lsn));
  }

  isUnsettled(lsn: number): boolean {
    return !isSame(this.peek(lsn), this.settled.get(lsn) ?? this.baseSector(lsn));
  }

  settle(): void {
    if (this.hasUnsettledWrites) this.settled = this.current.copy();
    this.hasUnsettledWrites = false;
  }

  dropUnsettled(): void {
    this.current = this.settled.copy();
    this.hasUnsettledWrites = false;
    this.noteSectorZero(this.peek(0));
  }

  dropAll(): void {
    this.settled = new SectorMap();
    this.dropUnsettled();
  }

  /** Gives what the image should have in a sector, if the guest has read or stored that. */
  lastKnown(lsn: number): Uint8Array | undefined {
    return this.base.has(lsn) ? this.storedSector(lsn) : undefined;
  }

  /** Whether the guest has read the part of the bitmap that a sector has its bit in. */
  hasSeenBitmapOf(lsn: number): boolean {
    const { id } = this;
    return id !== undefined && this.base.has(id.bitmapLsn + Math.floor(lsn / id.DD_BIT / BITS_PER_SECTOR));
  }

  /** Lists what must be written to make the image hold the guest's writes: in order, and one sector to a run. */
  differences(upTo: 'settled' | 'current'): SectorRun[] {
    const wanted = this[upTo];
    const { size, sides } = this.driver.container;
    const runs = [...wanted.possibleDifferences(this.stored)].flatMap((lsn) => {
      const bytes = wanted.get(lsn) ?? this.baseSector(lsn);
      // Zeros that are written past the end of a short image must still lengthen it.
      const isThere = lsn * SECTOR_BYTES < size && isSame(bytes, this.storedSector(lsn));
      return bytes && !isThere ? [{ lsn, bytes }] : [];
    });
    // An image that records tracks cannot grow.
    const last = sides === undefined ? this.lastNewlyAllocated(runs) : 0;
    const isShort = last * SECTOR_BYTES >= size && last > (runs.at(-1)?.lsn ?? 0);
    return isShort ? [...runs, { lsn: last, bytes: new Uint8Array(SECTOR_BYTES) }] : runs;
  }

  /** Gives what the image should have at present in the places of these sectors, where it has anything. */
  replacedBy(runs: readonly SectorRun[]): SectorRun[] {
    const { size } = this.driver.container;
    return runs.flatMap(({ lsn }) => {
      const bytes = (lsn + 1) * SECTOR_BYTES <= size ? this.storedSector(lsn) : undefined;
      return bytes ? [{ lsn, bytes }] : [];
    });
  }

  markStored(): void {
    this.stored = this.settled;
  }

  /** Whether the image still has every sector that the guest has read or stored. */
  isImageAsSeen(): boolean {
    const isAsSeen = (lsn: number): boolean => isSame(this.storedSector(lsn), this.imageSector(lsn));
    return this.isBaseComplete && [...this.base.keys()].every(isAsSeen);
  }

  snapshot(): Snapshot {
    const { settled, hasUnsettledWrites, id } = this;
    const current = hasUnsettledWrites ? this.current.copy() : settled;
    const restore = (): void => {
      this.current = current.copy();
      this.settled = settled;
      this.hasUnsettledWrites = hasUnsettledWrites;
      this.id = id;
    };
    return { blocks: current === settled ? settled.blocks : [...current.blocks, ...settled.blocks], restore };
  }

  /** Presents the guest's volume as one run of bytes. */
  asImage(): ImageBytes {
    const size = this.volumeSectors * SECTOR_BYTES;
    const read = (offset: number, length: number): Uint8Array => {
      const end = Math.min(offset + length, size);
      const sectors: Uint8Array[] = [];
      for (let lsn = Math.floor(offset / SECTOR_BYTES); lsn * SECTOR_BYTES < end; lsn++)
        sectors.push(this.peek(lsn) ?? new Uint8Array(SECTOR_BYTES));
      const skipped = offset % SECTOR_BYTES;
      return concatBytes(sectors).subarray(skipped, skipped + Math.max(0, end - offset));
    };
    return { size, read };
  }

  /** A disk that is being formatted has no sector 0 that makes sense, and counts as the volume that it last held. */
  private noteSectorZero(sector: Uint8Array | undefined): void {
    if (sector && isPlausible(sector)) this.id = readIdentification(sector, this.sectorSize);
  }

  /**
   * RBF can make a file longer without writing its new sectors, which past the end of a short image would look like
   * damage. This gives the last sector that these runs newly mark as in use, or else 0.
   */
  private lastNewlyAllocated(runs: readonly SectorRun[]): number {
    if (!this.id || this.sectorSize !== SECTOR_BYTES) return 0;
    const { bitmapLsn, DD_BIT, DD_TOT } = this.id;
    const clusters = Math.floor(DD_TOT / DD_BIT);
    for (const { lsn, bytes } of [...runs].reverse()) {
      const first = (lsn - bitmapLsn) * BITS_PER_SECTOR;
      const before = first >= 0 && first < clusters ? this.storedSector(lsn) : undefined;
      if (!before) continue;
      for (let bit = Math.min(BITS_PER_SECTOR, clusters - first) - 1; bit >= 0; bit--) {
        if (bytes[bit >> 3] & ~before[bit >> 3] & (0x80 >> (bit & 7))) return (first + bit + 1) * DD_BIT - 1;
      }
    }
    return 0;
  }

  private baseSector(lsn: number): Uint8Array | undefined {
    return this.base.has(lsn) ? this.base.get(lsn) : this.imageSector(lsn);
  }

  private storedSector(lsn: number): Uint8Array | undefined {
    return this.stored.get(lsn) ?? this.baseSector(lsn);
  }

  /** The guest may read past the end of the volume, so this goes to the container rather than through the driver. */
  private imageSector(lsn: number): Uint8Array | undefined {
    const { container } = this.driver;
    const start = lsn * SECTOR_BYTES;
    const isFlawed = container.flaws.some(
      ({ offset, length }) => offset < start + SECTOR_BYTES && start < offset + length,
    );
    // The volume was found, so its sector 0 makes sense whatever the image says of it.
    if (isFlawed && lsn > 0) return undefined;
    const bytes = start < container.size ? ifReadable(() => container.read(start, SECTOR_BYTES)) : new Uint8Array(0);
    if (!bytes) return undefined;
    const sector = new Uint8Array(SECTOR_BYTES);
    sector.set(bytes);
    return sector;
  }
}

function isSame(left: Uint8Array | undefined, right: Uint8Array | undefined): boolean {
  return left && right ? sameBytes(left, right) : left === right;
}
