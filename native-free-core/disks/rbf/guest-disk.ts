// A disk as a guest with its own RBF has it: numbered sectors, with the guest's writes held on top until they are stored.
import { SECTOR_BYTES, type SectorDisk, type SectorDiskOptions } from '../../common/sector-disk';
import type { Snapshot } from '../../common/snapshots';
import { ifReadable } from '../../common/user-error';
import type { Disk } from './disk';

const TWO_SIDED = 0x01;
const FLOPPY_SECTORS_PER_TRACK = 18;

export class GuestDisk implements SectorDisk {
  readonly sides: number;
  readonly sectorsPerTrack = FLOPPY_SECTORS_PER_TRACK;
  private written = new Map<number, Uint8Array>();

  constructor(
    private readonly disk: Disk,
    private readonly options: SectorDiskOptions,
  ) {
    this.sides = disk.refresh().id.DD_FMT & TWO_SIDED ? 2 : 1;
  }

  get name(): string {
    return this.disk.name;
  }

  get isWriteProtected(): boolean {
    return !this.options.isOverlay && this.disk.readOnlyReason !== undefined;
  }

  read(lsn: number): Uint8Array | undefined {
    const { driver, volume } = this.disk;
    if (this.written.has(lsn)) return this.written.get(lsn);
    if (lsn >= driver.getStat('SS_DSize')) return new Uint8Array(SECTOR_BYTES);
    return ifReadable(() => volume.sectors.sector(lsn));
  }

  write(lsn: number, bytes: Uint8Array): void {
    this.written.set(lsn, bytes);
  }

  store(): void {
    if (this.options.isOverlay || this.written.size === 0) return;
    const work = ({ sectors }: Disk['volume']): void => this.written.forEach((bytes, lsn) => sectors.write(lsn, bytes));
    this.disk.change('Changes by a booted system', work, { unchecked: true });
    this.written = new Map();
  }

  snapshot(): Snapshot {
    const written = [...this.written];
    const restore = (): void => {
      this.written = new Map(written);
    };
    return { blocks: written.map(([, bytes]) => bytes), restore };
  }

  close(): void {
    this.written = new Map();
  }
}
