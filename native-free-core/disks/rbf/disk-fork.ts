// A disk as a program under the debugger has it. The debugger replays the past, so the program must find the same
// sectors every time; yet other sessions, and the user, go on writing to the disk. The program therefore gets a fork: a
// Disk of its own, which shows the original as it was at the start, with the program's changes held on top.
//
// When those changes are flushed, they are stored on the original as one step of its history. If nobody has touched the
// original, the very sectors are written. Otherwise the changes are merged file by file (merge.ts).
import { sameBytes } from '../../common/bytes';
import { reportConflicts } from '../../common/file-sharing';
import { ifReadable, UserError } from '../../common/user-error';
import type { Extent } from '../../formats/rbf/file-descriptor';
import { Disk, type Follower } from './disk';
import type { SectorRun } from './driver/driver';
import { ForkDriver } from './driver/fork-driver';
import { changesBetween, merge } from './merge';
import { Volume, type BusyFiles } from './volume/volume';

const LABEL = 'Changes by a debugged program';

export class DiskFork implements Follower {
  readonly disk: Disk;
  /** The program has written sectors by their numbers, which no merge of files could follow. */
  hasRawWrites = false;
  private readonly driver: ForkDriver;
  private hasOriginalChanged = false;
  /** Another program has changed the image, and nobody could keep the sectors that it overwrote. */
  private isOutdated = false;

  /** `busyFiles` gives the files of the original that others than the fork's own program are using. */
  constructor(
    private readonly original: Disk,
    private readonly busyFiles: () => BusyFiles,
  ) {
    original.flush();
    ifReadable(() => original.refresh());
    this.driver = new ForkDriver(original.driver, (runs, expected) => this.store(runs, expected));
    this.disk = new Disk(this.driver, original.volume.now);
    this.disk.writeProtected = original.writeProtected;
    this.disk.formatInhibited = original.formatInhibited;
    original.followers.add(this);
  }

  get isHeld(): boolean {
    return this.disk.held !== undefined;
  }

  get hasChanges(): boolean {
    return this.disk.volume.sectors.pendingBytes > 0;
  }

  /** Whether a sector of the original is still what it was when the fork was made. */
  isUnchanged(lsn: number): boolean {
    return ifReadable(() => sameBytes(this.driver.read(lsn, 1), this.original.volume.sectors.sector(lsn))) ?? false;
  }

  beforeWrite(extents: readonly Extent[]): void {
    this.hasOriginalChanged = true;
    for (const extent of extents) this.driver.preserve(extent);
  }

  afterOutsideChange(): void {
    this.isOutdated = true;
  }

  preview(): Volume | undefined {
    if (this.isOutdated) return undefined;
    const { original, disk } = this;
    if (!this.hasOriginalChanged && original.volume.sectors.pendingBytes === 0) return disk.volume;
    const rehearseMerge = (volume: Volume): Volume => {
      merge(changesBetween(this.volumeWith([]), disk.volume), volume, this.busyFiles());
      return volume;
    };
    return ifReadable(() => original.rehearse(rehearseMerge));
  }

  /** Lets the original be written without regard to the fork, which must not be read afterwards. */
  detach(): void {
    this.original.followers.delete(this);
  }

  private store(runs: readonly SectorRun[], expected: readonly SectorRun[]): void {
    const { original } = this;
    original.occupant?.makeWay();
    original.flush();
    original.refresh();
    // A time stamp can miss another program's change, so the sectors are compared as well.
    const isAsRead = ({ lsn, bytes }: SectorRun): boolean => sameBytes(this.driver.read(lsn, 1), bytes);
    if (this.isOutdated || !expected.every(isAsRead))
      throw this.notStored('another program changed the image meanwhile');

    const busy = this.busyFiles();
    const changes = changesBetween(this.volumeWith([]), this.volumeWith(runs));
    const disturbsOthers = changes.some(({ before }) => before !== undefined && busy.has(before.file.lsn));
    // A booted system that has a file open lets no sectors be written but through the file system.
    const needsMerge = this.hasOriginalChanged || disturbsOthers || (original.occupant && !this.hasRawWrites);
    if (!needsMerge) {
      original.change(LABEL, (volume) => writeRuns(volume, runs), { unchecked: true });
      return;
    }
    if (this.hasRawWrites) throw this.notStored('it wrote raw sectors, and the disk has been used meanwhile');
    let conflicts;
    try {
      conflicts = original.change(LABEL, (volume) => merge(changes, volume, busy), { busyFiles: busy });
    } catch (error) {
      throw error instanceof UserError ? this.notStored(error.message) : error;
    }
    reportConflicts(conflicts);
  }

  /** Returns the volume as it was when the fork was made, with these sectors written to it. */
  private volumeWith(runs: readonly SectorRun[]): Volume {
    const volume = new Volume(this.driver, this.disk.volume.now);
    writeRuns(volume, runs);
    return volume;
  }

  private notStored(cause: string): UserError {
    return new UserError(`The debugged program's changes to ${this.original.name} were not stored: ${cause}`);
  }
}

function writeRuns({ sectors }: Volume, runs: readonly SectorRun[]): void {
  for (const { lsn, bytes } of runs) sectors.write(lsn, bytes);
}
