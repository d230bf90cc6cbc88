// An image that is served as plain sectors, whatever file system it holds. A client may want a Disk BASIC disk, or an
// empty file to format, and neither opens as an OS-9 volume. Each sector that is written is one commit of the store.
import { readField } from '../../common/bytes';
import { SECTOR_BYTES } from '../../common/sector-disk';
import { ifReadable, UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import type { Container, Reading } from '../containers/container';
import type { ImageStore } from '../storage/image-store';
import { findVolume, readingsOf } from '../volumes/detect';
import { readDiskBasic } from '../volumes/disk-basic';
import type { ServedImage } from './hub';

/** Sector 0 of an OS-9 volume starts with the volume's size in sectors. */
const DD_TOT = [0, 3] as const;
/** An image that holds no OS-9 volume may grow to HDB-DOS's 256 disks. */
const MAX_BASIC_SECTORS = 256 * 630;

function readingOf(store: ImageStore): { open: Reading; isRbf: boolean } {
  const { readings, refusal } = readingsOf(store);
  const [likeliest] = readings;
  const isWholeSectors = (reading: Reading): boolean => reading().size % SECTOR_BYTES === 0;
  const basic = readings.filter(isWholeSectors).find((reading) => readDiskBasic(reading()));
  const plain = basic ?? (refusal === undefined && isWholeSectors(likeliest) ? likeliest : undefined);
  // For a file that is no disk at all, the search for a volume has the best explanation.
  const volume = plain ? ifReadable(() => findVolume(store, store.name)) : findVolume(store, store.name);
  // An HDB-DOS image is a row of disks, and must be served from its start even if a later one is for OS-9.
  if (!volume || (basic && volume.offset > 0)) return { open: plain ?? likeliest, isRbf: false };
  const { sectorSize } = volume.id;
  if (sectorSize !== SECTOR_BYTES)
    throw new UserError(`${store.name} has sectors of ${sectorSize} bytes, and DriveWire's have ${SECTOR_BYTES}`);
  return { open: volume.open, isRbf: true };
}

export class ImageDisk implements ServedImage {
  /** This is undefined while the image has to be looked at again, as after another program's change. */
  private reading: ReturnType<typeof readingOf> | undefined;
  private sectors: Container;

  constructor(
    private readonly image: ImageStore,
    readonly claim: ServedImage['claim'],
  ) {
    this.reading = readingOf(image);
    this.sectors = this.reading.open();
  }

  get name(): string {
    return this.image.name;
  }

  get isWriteProtected(): boolean {
    return this.image.readOnlyReason !== undefined || this.sectors.writeProtected;
  }

  /** Images are often much shorter than their volumes, so there are zeros beyond the end. */
  read(lsn: number): Uint8Array | undefined {
    this.refresh();
    const offset = lsn * SECTOR_BYTES;
    const { flaws, size } = this.sectors;
    if (flaws.some((flaw) => flaw.offset < offset + SECTOR_BYTES && offset < flaw.offset + flaw.length))
      return undefined;
    const bytes = new Uint8Array(SECTOR_BYTES);
    if (offset < size) bytes.set(this.sectors.read(offset, SECTOR_BYTES));
    return bytes;
  }

  store(lsn: number, bytes: Uint8Array): void {
    this.image.exclusively(() => {
      // The client may have formatted the image since it was last looked at.
      if (lsn >= MAX_BASIC_SECTORS && !this.reading?.isRbf) this.reading = undefined;
      const { open, isRbf } = this.refresh();
      const offset = lsn * SECTOR_BYTES;
      // No checksum covers the sector's number, and noise in it must not make a file of gigabytes.
      const volumeSectors = isRbf ? readField(this.sectors.read(0, SECTOR_BYTES), DD_TOT) : MAX_BASIC_SECTORS;
      if (offset >= this.sectors.size && lsn >= volumeSectors)
        throw new Os9Error('Sect', `${this.name} has no sector ${lsn} to write to`);
      this.image.commit(this.sectors.change([{ offset, bytes }]));
      this.sectors = open();
    });
  }

  /** Picks up what another program has done, such as a build that has put a new module on the disk. */
  private refresh(): ReturnType<typeof readingOf> {
    if (this.image.refresh()) this.reading = undefined;
    if (this.reading) return this.reading;
    this.reading = readingOf(this.image);
    this.sectors = this.reading.open();
    return this.reading;
  }
}
