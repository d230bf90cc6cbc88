import { sameBytes } from '../../../common/bytes';
import { Os9Error } from '../../../formats/os9/errors';
import type { Container } from '../../containers/container';
import { findVolume, type FoundVolume } from '../../volumes/detect';
import type { ImageChange, ImageStore } from '../../storage/image-store';
import { changedElsewhere } from '../../storage/journaled-store';
import { descriptorFor, type DeviceDescriptor } from '../../../formats/rbf/descriptor';
import type { Commit, Driver, DriverTable, Media, SectorRun } from './driver';

/** The driver for a disk image, in any container. */
export class ImageDriver implements Driver {
  readonly table: DriverTable = { V_TRAK: 0, V_Init: 0, V_ZeroRd: 0, V_HardEr: 0 };
  descriptor: DeviceDescriptor;
  private found: FoundVolume;
  private current: Container;

  /** `offset` says where the volume starts, for an image that holds several. */
  constructor(
    readonly store: ImageStore,
    private readonly offset?: number,
  ) {
    this.found = findVolume(store, store.name, offset);
    this.current = this.found.open();
    this.descriptor = descriptorFor(this.found.id);
    this.table.V_Init = 1;
  }

  get name(): string {
    return this.store.name;
  }

  get container(): Container {
    return this.current;
  }

  /** How many bytes of sectors come before the volume. */
  get volumeOffset(): number {
    return this.found.offset;
  }

  get media(): Media {
    const { description, writeProtected, flaws } = this.current;
    const { sectorSize } = this.found.id;
    return {
      description,
      readOnlyReason:
        this.store.readOnlyReason ?? (writeProtected ? 'its header marks it as write protected' : undefined),
      flaws: flaws.map(({ offset, length, cause }) => ({
        lsn: Math.floor(offset / sectorSize),
        sectors: Math.ceil(length / sectorSize),
        cause,
      })),
    };
  }

  init(): boolean {
    if (!this.store.refresh() && this.table.V_Init) return false;
    this.table.V_Init = this.table.V_ZeroRd = 0;
    this.found = findVolume(this.store, this.name, this.offset);
    this.current = this.found.open();
    this.descriptor = descriptorFor(this.found.id);
    this.table.V_Init = 1;
    return true;
  }

  read(lsn: number, count: number): Uint8Array {
    const { sectorSize, DD_TOT } = this.found.id;
    if (lsn + count > DD_TOT) throw new Os9Error('Sect', `sector ${lsn + count - 1} is past the end of the volume`);
    this.seek(lsn);
    const [start, length] = [lsn * sectorSize, count * sectorSize];
    const flaw = this.current.flaws.find((flaw) => flaw.offset < start + length && start < flaw.offset + flaw.length);
    // LSN 0 has shown that it makes sense, and to refuse it would lose the whole disk. The check reports its flaw.
    if (flaw && start + length > sectorSize) throw this.hardError(Math.floor(flaw.offset / sectorSize), flaw.cause);
    if (start + length > this.current.size)
      throw this.hardError(Math.max(lsn, this.getStat('SS_DSize')), 'is past the end of the image file');
    if (lsn === 0) this.table.V_ZeroRd = 1;
    return this.current.read(start, length);
  }

  write(runs: readonly SectorRun[], expected: readonly SectorRun[]): Commit {
    const { sectorSize } = this.found.id;
    return this.store.exclusively(() => {
      // A time stamp can miss a change, for instance one made through mapped memory.
      if (!expected.every(({ lsn, bytes }) => sameBytes(this.current.read(lsn * sectorSize, bytes.length), bytes))) {
        this.table.V_Init = 0;
        throw changedElsewhere(this.name);
      }
      this.seek(runs.at(-1)?.lsn ?? 0);
      return this.commit(
        this.current.change(runs.map(({ lsn, bytes }) => ({ offset: lsn * sectorSize, bytes }))),
        runs[0]?.lsn === 0,
      );
    });
  }

  getStat(code: 'SS_DSize' | 'SS_VarSect'): number {
    const { sectorSize, DD_TOT } = this.found.id;
    return code === 'SS_VarSect' ? sectorSize : Math.min(DD_TOT, Math.floor(this.current.size / sectorSize));
  }

  setStat(): void {
    this.seek(0);
  }

  term(): void {
    this.store.close();
  }

  exclusively<Result>(work: () => Result): Result {
    return this.store.exclusively(work);
  }

  private commit(change: ImageChange, touchesSectorZero: boolean): Commit {
    const inverse = this.store.commit(change);
    this.current = this.found.open();
    if (touchesSectorZero) this.found = this.found.reread();
    return {
      bytes: 2 * change.patches.reduce((sum, { bytes }) => sum + bytes.length, 0),
      revert: () => {
        const intact = change.patches.every(({ offset, bytes }) =>
          sameBytes(this.store.read(offset, bytes.length), bytes),
        );
        if (!intact || this.store.size !== change.size) throw changedElsewhere(this.name);
        return this.commit(inverse, touchesSectorZero);
      },
    };
  }

  private seek(lsn: number): void {
    const { PD_SCT = 1, PD_SID = 1 } = this.descriptor.options;
    this.table.V_TRAK = Math.floor(lsn / PD_SCT / PD_SID);
  }

  private hardError(lsn: number, cause: string): Os9Error {
    this.table.V_HardEr++;
    return new Os9Error('Read', `sector ${lsn} ${cause}`);
  }
}
