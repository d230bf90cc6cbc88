// The driver of a disk's fork (../disk-fork.ts). It shows the media as it was when the fork was made, by keeping a copy
// of each sector that is overwritten afterwards, so a fork of a large disk costs nothing until the disk is written.
import { concatBytes } from '../../../common/bytes';
import { ifReadable, UserError } from '../../../common/user-error';
import { Os9Error } from '../../../formats/os9/errors';
import type { DeviceDescriptor } from '../../../formats/rbf/descriptor';
import { endOf, type Extent } from '../../../formats/rbf/file-descriptor';
import type { Commit, Driver, DriverTable, Media, SectorRun } from './driver';

export class ForkDriver implements Driver {
  readonly name: string;
  readonly descriptor: DeviceDescriptor;
  readonly table: DriverTable;
  readonly media: Media;
  private readonly sectorSize: number;
  /** How many sectors the media held when the fork was made. An image may be shorter than its volume, and grow. */
  private readonly size: number;
  /** The sectors that the fork does not have in common with the media. */
  private readonly kept = new Map<number, Uint8Array>();

  /** A write never reaches the media through this driver. It goes to `store`, which knows what else has changed. */
  constructor(
    private readonly original: Driver,
    private readonly store: (runs: readonly SectorRun[], expected: readonly SectorRun[]) => void,
  ) {
    this.name = original.name;
    this.descriptor = original.descriptor;
    this.table = { ...original.table };
    this.media = original.media;
    this.sectorSize = original.getStat('SS_VarSect');
    this.size = original.getStat('SS_DSize');
  }

  /** Copies sectors of the media that are about to be overwritten. */
  preserve(extent: Extent): void {
    for (let lsn = extent.lsn; lsn < Math.min(endOf(extent), this.size); lsn++) {
      const bytes = this.kept.get(lsn) ?? ifReadable(() => this.original.read(lsn, 1).slice());
      if (bytes) this.kept.set(lsn, bytes);
    }
  }

  init(): boolean {
    return false;
  }

  read(lsn: number, count: number): Uint8Array {
    const numbers = Array.from({ length: count }, (_, index) => lsn + index);
    const isShared = (number: number): boolean => number < this.size && !this.kept.has(number);
    if (numbers.every(isShared)) return this.original.read(lsn, count);
    const sectors = numbers.map((number) => {
      const bytes = isShared(number) ? this.original.read(number, 1) : this.kept.get(number);
      if (!bytes) throw new Os9Error('Read', `sector ${number} is past the end of the image file`);
      return bytes;
    });
    return concatBytes(sectors);
  }

  write(runs: readonly SectorRun[], expected: readonly SectorRun[]): Commit {
    const { sectorSize } = this;
    try {
      this.store(runs, expected);
    } finally {
      for (const { lsn, bytes } of runs) {
        for (let offset = 0; offset < bytes.length; offset += sectorSize)
          this.kept.set(lsn + offset / sectorSize, bytes.subarray(offset, offset + sectorSize));
      }
    }
    const revert = (): never => {
      throw new UserError(`a change to a fork of ${this.name} can be undone only on the disk itself`);
    };
    return { bytes: 0, revert };
  }

  getStat(code: 'SS_DSize' | 'SS_VarSect'): number {
    return code === 'SS_DSize' ? this.size : this.sectorSize;
  }

  setStat(): void {}

  term(): void {}

  exclusively<Result>(work: () => Result): Result {
    return work();
  }
}
