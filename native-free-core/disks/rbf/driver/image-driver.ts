// The driver for a disk image. It joins the lower layers: it finds the volume in a store, reads its sectors through the
// container, and turns a write of sectors into one commit of the store.
import { sameBytes } from '../../../common/bytes';
import { Os9Error } from '../../../formats/os9/errors';
import { descriptorFor, type DeviceDescriptor } from '../../../formats/rbf/descriptor';
import type { Container } from '../../containers/container';
import { joinInverses, storeAfter } from '../../storage/changes';
import type { ImageBytes, ImageChange, ImageStore, Patch } from '../../storage/image-store';
import { changedElsewhere } from '../../storage/journaled-store';
import { findVolume, type FoundVolume } from '../../volumes/detect';
import type { Commit, Driver, DriverTable, Media, SectorRun } from './driver';

export class ImageDriver implements Driver {
  readonly table: DriverTable = { V_TRAK: 0, V_Init: 0, V_ZeroRd: 0, V_HardEr: 0 };
  descriptor: DeviceDescriptor;
  private found: FoundVolume;
  /** The volume's sectors. A container is a snapshot, so this is opened anew after each commit. */
  private current: Container;
  /** The change that takes each commit back. */
  private readonly inverses = new WeakMap<Commit, ImageChange>();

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

  /** The image's sectors, from the volume's first on. They include any tail. */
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
    const headerReason = writeProtected ? 'its header marks it as write protected' : undefined;
    return {
      description,
      readOnlyReason: this.store.readOnlyReason ?? headerReason,
      flaws: flaws.map(({ offset, length, cause }) => ({
        lsn: Math.floor(offset / sectorSize),
        sectors: Math.ceil(length / sectorSize),
        cause,
      })),
    };
  }

  init(): boolean {
    const hasChanged = this.store.refresh();
    if (!hasChanged && this.table.V_Init) return false;
    // If no volume is found, V_Init stays 0, and the next call tries again.
    this.table.V_Init = 0;
    this.table.V_ZeroRd = 0;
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
    const start = lsn * sectorSize;
    const length = count * sectorSize;
    const end = start + length;
    const flaw = this.current.flaws.find((other) => other.offset < end && start < other.offset + other.length);
    // Sector 0 has shown that it makes sense, and to refuse it would lose the whole disk. The check reports its flaw.
    if (flaw && end > sectorSize) throw this.hardError(Math.floor(flaw.offset / sectorSize), flaw.cause);
    if (end > this.current.size)
      throw this.hardError(Math.max(lsn, this.getStat('SS_DSize')), 'is past the end of the image file');
    if (lsn === 0) this.table.V_ZeroRd = 1;
    return this.current.read(start, length);
  }

  write(runs: readonly SectorRun[], expected: readonly SectorRun[], continued?: Commit): Commit {
    const { sectorSize } = this.found.id;
    const asPatch = ({ lsn, bytes }: SectorRun): Patch => ({ offset: lsn * sectorSize, bytes });
    return this.store.exclusively(() => {
      // A time stamp can miss a change, for instance one made through mapped memory.
      if (!hasBytes(this.current, expected.map(asPatch))) {
        this.table.V_Init = 0;
        throw changedElsewhere(this.name);
      }
      this.seek(runs.at(-1)?.lsn ?? 0);
      const touchesSectorZero = runs.at(0)?.lsn === 0;
      const earlier = continued && this.inverses.get(continued);
      return this.commit(this.current.change(runs.map(asPatch)), touchesSectorZero || earlier !== undefined, earlier);
    });
  }

  getStat(code: 'SS_DSize' | 'SS_VarSect'): number {
    const { sectorSize, DD_TOT } = this.found.id;
    if (code === 'SS_VarSect') return sectorSize;
    return Math.min(DD_TOT, Math.floor(this.current.size / sectorSize));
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

  /** Commits a change to the file, or the inverse of one, and brings this driver's view up to date. */
  private commit(change: ImageChange, touchesSectorZero: boolean, earlierInverse?: ImageChange): Commit {
    const ownInverse = this.store.commit(change);
    const inverse = earlierInverse ? joinInverses(earlierInverse, ownInverse) : ownInverse;
    this.current = this.found.open();
    if (touchesSectorZero) this.found = this.found.reread();
    const revert = (): Commit => {
      const isIntact = hasBytes(this.store, change.patches) && this.store.size === change.size;
      if (!isIntact) throw changedElsewhere(this.name);
      return this.commit(inverse, touchesSectorZero);
    };
    // Both the change and its inverse are kept.
    const bytes = [...change.patches, ...inverse.patches].reduce((sum, patch) => sum + patch.bytes.length, 0);
    const commit = {
      bytes,
      revert,
      rehearseRevert: () => new ImageDriver(storeAfter(this.store, inverse), this.offset),
    };
    this.inverses.set(commit, inverse);
    return commit;
  }

  /** An image has no head to move, but the drive table shows where one would be. */
  private seek(lsn: number): void {
    const { PD_SCT = 1, PD_SID = 1 } = this.descriptor.options;
    this.table.V_TRAK = Math.floor(lsn / PD_SCT / PD_SID);
  }

  /** OS-9 calls an error hard when trying again does not help. */
  private hardError(lsn: number, cause: string): Os9Error {
    this.table.V_HardEr++;
    return new Os9Error('Read', `sector ${lsn} ${cause}`);
  }
}

function hasBytes(image: ImageBytes, patches: readonly Patch[]): boolean {
  return patches.every(({ offset, bytes }) => sameBytes(image.read(offset, bytes.length), bytes));
}
