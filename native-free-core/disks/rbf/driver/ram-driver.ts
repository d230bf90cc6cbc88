// The driver for a RAM disk. It holds only the sectors that have been written, so a large empty one costs nothing.
import { Os9Error } from '../../../formats/os9/errors';
import { descriptorFor, type DeviceDescriptor } from '../../../formats/rbf/descriptor';
import type { NewVolume } from '../format';
import type { Commit, Driver, DriverTable, Media, SectorRun } from './driver';

export class RamDriver implements Driver {
  readonly table: DriverTable = { V_TRAK: 0, V_Init: 1, V_ZeroRd: 1, V_HardEr: 0 };
  readonly media: Media = { description: 'RAM disk', readOnlyReason: undefined, flaws: [] };
  readonly descriptor: DeviceDescriptor;
  private readonly sectors = new Map<number, Uint8Array>();

  constructor(
    readonly name: string,
    private readonly volume: NewVolume,
  ) {
    this.descriptor = descriptorFor(volume.id);
    this.write([{ lsn: 0, bytes: volume.head }]);
  }

  init(): boolean {
    return false;
  }

  read(lsn: number, count: number): Uint8Array {
    const { DD_TOT, sectorSize } = this.volume.id;
    if (lsn + count > DD_TOT) throw new Os9Error('Sect', `sector ${lsn + count - 1} is past the end of the volume`);
    const bytes = new Uint8Array(count * sectorSize);
    for (let index = 0; index < count; index++) {
      const sector = this.sectors.get(lsn + index);
      if (sector) bytes.set(sector, index * sectorSize);
    }
    return bytes;
  }

  /** Nothing else can write to a RAM disk, so there is nothing to compare first. */
  write(runs: readonly SectorRun[]): Commit {
    const { sectorSize } = this.volume.id;
    const before = runs.map(({ lsn, bytes }) => ({ lsn, bytes: this.read(lsn, bytes.length / sectorSize) }));
    for (const { lsn, bytes } of runs) {
      for (let offset = 0; offset < bytes.length; offset += sectorSize)
        this.sectors.set(lsn + offset / sectorSize, bytes.slice(offset, offset + sectorSize));
    }
    const rememberedBytes = before.reduce((sum, { bytes }) => sum + bytes.length, 0);
    return { bytes: rememberedBytes, revert: () => this.write(before) };
  }

  getStat(code: 'SS_DSize' | 'SS_VarSect'): number {
    return code === 'SS_DSize' ? this.volume.id.DD_TOT : this.volume.id.sectorSize;
  }

  setStat(): void {}

  term(): void {
    this.sectors.clear();
  }

  exclusively<Result>(work: () => Result): Result {
    return work();
  }
}
