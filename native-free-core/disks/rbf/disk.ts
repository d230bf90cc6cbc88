// RBF, the Random Block File manager, is OS-9's file system. This folder reads, writes, checks and formats its volumes.
//
// A volume is a run of sectors, numbered from 0 by "logical sector number" (LSN). Sector 0 describes the volume. A
// bitmap follows, with a bit for each cluster of sectors that is in use. Every file has one sector, its descriptor,
// which lists the runs of sectors (segments) that hold its content. A directory is a file of names, each with the
// sector of a descriptor. ../../formats/rbf has the byte layouts of all these.
//
// From the bottom up:
//   driver/    gives sectors, from an image or from memory, and writes many of them as one commit
//   volume/    the structures, and the operations on files. Its writes only gather in memory
//   check/     finds damage and mends it
//   describe/  explains a volume's parts to people
//   disk.ts    (this file) owns an open volume. It lets a change run only on a volume that has passed the check,
//              commits or drops all that the change wrote, keeps the history for undo, and notices other writers
//
// The command and the workbench call `Disk.change` with the functions of volume/tree.ts. A guest program comes in
// through disk-medium.ts, and one under the debugger has a fork of the disk (disk-fork.ts). A guest with
// an RBF of its own, such as a booted system, comes in through guest-disk.ts.
import type { Snapshot } from '../../common/snapshots';
import { ifReadable, UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { endOf, type Extent } from '../../formats/rbf/file-descriptor';
import { checkVolume, sharedClusters } from './check/check';
import { describeFinding, SEVERITY } from './check/findings';
import type { Commit, Driver, SectorRun } from './driver/driver';
import { joinBusyFiles, Volume, type BusyFiles } from './volume/volume';

/** The oldest changes are forgotten when the undo history takes more memory than this. */
export const MAX_HISTORY_BYTES = 256 * 1024 * 1024;

export interface ChangeOptions {
  /**
   * Skips the check. Repairs and the sector editor need this: they must work on a damaged volume, and may leave one.
   */
  unchecked?: boolean;
  /** The files that must not be deleted or replaced. By default they are all that any guest is using. */
  busyFiles?: BusyFiles;
}

/** `outside` means that another program wrote to the image. */
export type ChangeSource = 'ferrite' | 'outside';

interface HistoryStep {
  label: string;
  commit: Commit;
  /** The sectors that the commit wrote, and that reverting it writes again. */
  extents: Extent[];
  /** The guest whose writes these are. Its later ones join the step, for as long as nothing else comes between. */
  author?: Occupant;
}

/** A change that has not been committed yet. */
export interface ProposedChange {
  extents: readonly Extent[];
  /** Whether the change was made through the file system, and so takes only clusters that the bitmap has free. */
  isChecked: boolean;
  before: Volume;
  after(): Volume;
}

/** A guest whose own RBF is using the disk. Nobody else changes the disk without its leave. */
export interface Occupant {
  busyFiles(): BusyFiles;
  /** Gets the guest to a moment between two calls and stores its writes, or throws a GuestBusyError. */
  makeWay(): void;
  requireUndisturbed(change: ProposedChange): void;
  /** `hasWritten` is false if only the write-protect switch has changed. */
  afterChange(hasWritten: boolean): void;
}

/** A view of the disk as it once was, with changes of its own. It has to be told of every write. */
export interface Follower {
  /** Whether it may still come to store changes. */
  readonly isHeld: boolean;
  readonly hasChanges: boolean;
  beforeWrite(extents: readonly Extent[]): void;
  afterOutsideChange(): void;
  /** Returns the volume as it would be if the follower's changes were stored, if they could be. */
  preview(): Volume | undefined;
}

/** The one owner of an open volume. Every change goes through it, and reaches the media whole or not at all. */
export class Disk {
  /** This is replaced after each commit, so it should not be kept across one. */
  volume: Volume;
  /** The user's write-protect switch. The media may be read-only besides. */
  writeProtected = false;
  /** Whether to refuse a guest's writes to sector 0, which is how it would format the disk. */
  formatInhibited = false;
  /** A sector of the bitmap, counted from 1, in which nothing is allocated. The drive table calls it V_Resbit. */
  reservedBitmapSector: number | undefined;
  /** This is set while the debugger may take changes back. They then stay pending, and are dated by its clock. */
  held: { now(): Date } | undefined;
  /** This is called after each commit, undo and redo, and when another program's change is noticed. */
  onChange: ((source: ChangeSource) => void) | undefined;
  /** The disk's medium sets this, since it knows the guests. */
  busyFiles: () => BusyFiles = () => new Map();
  readonly followers = new Set<Follower>();
  occupant: Occupant | undefined;
  /**
   * The sectors of the descriptors that the tree leads to. It is set only while the volume is known to be safe to
   * write.
   */
  private liveFiles: Set<number> | undefined;
  private readonly history: Record<'undo' | 'redo', HistoryStep[]> = { undo: [], redo: [] };

  private readonly now = (): Date => this.held?.now() ?? this.clock();

  constructor(
    readonly driver: Driver,
    private readonly clock: () => Date,
  ) {
    this.volume = new Volume(driver, this.now);
  }

  get name(): string {
    return this.driver.name;
  }

  get readOnlyReason(): string | undefined {
    return this.driver.media.readOnlyReason ?? (this.writeProtected ? 'its write-protect switch is on' : undefined);
  }

  /** Whether a program under the debugger has changes to the disk that are not stored yet. */
  get hasHeldChanges(): boolean {
    return [...this.followers].some(({ hasChanges }) => hasChanges);
  }

  /**
   * Returns the volume to show to the user, which has a debugged program's changes as they stand. It is only to be
   * read.
   */
  preview(): Volume {
    this.refresh();
    return [...this.followers].find(({ hasChanges }) => hasChanges)?.preview() ?? this.volume;
  }

  /** Returns the label of the change that an undo or a redo would concern, if there is one. */
  nextStep(direction: 'undo' | 'redo'): string | undefined {
    return this.history[direction].at(-1)?.label;
  }

  /**
   * Returns the volume, read anew if another program has changed the image. With changes pending the volume stays as it
   * was, and a conflict shows at the flush.
   */
  refresh(): Volume {
    if (this.held || this.hasPendingWrites) return this.volume;
    const hasChanged = this.driver.init();
    if (hasChanged) {
      this.history.undo = [];
      this.history.redo = [];
      this.restart();
      for (const follower of this.followers) follower.afterOutsideChange();
      this.onChange?.('outside');
    }
    return this.volume;
  }

  /** Does `work` and commits what it wrote, as one step of the history. If anything fails, the image is as it was. */
  change<Result>(label: string, work: (volume: Volume) => Result, options: ChangeOptions = {}): Result {
    this.requireUnprotected();
    this.requireNotHeld();
    return this.driver.exclusively(() => {
      const { occupant } = this;
      occupant?.makeWay();
      this.flush();
      this.refresh();
      const busyFiles = joinBusyFiles(options.busyFiles ?? this.busyFiles(), occupant?.busyFiles());
      const result = this.stageAround(busyFiles, work, options);
      const hasWritten = this.hasPendingWrites;
      this.flush(label);
      if (hasWritten) occupant?.afterChange(true);
      // The work may have made or deleted files without noting them.
      this.liveFiles = undefined;
      return result;
    });
  }

  /** Does `work` in memory only, until the next flush. */
  stage<Result>(work: (volume: Volume) => Result, options: ChangeOptions = {}): Result {
    this.requireUnoccupied();
    return this.stageWork(work, options);
  }

  /** Writes that wait in memory would be unknown to an occupant, which could give the same clusters to another file. */
  requireUnoccupied(): void {
    if (!this.occupant) return;
    throw new Os9Error('WP', `${this.name} is in use by a booted or served machine. Take it out of that drive first`);
  }

  /** Commits the occupant's own sectors, which are in order, if the image still has those that are `expected`. */
  storeFor(author: Occupant, label: string, runs: readonly SectorRun[], expected: readonly SectorRun[]): void {
    this.requireUnprotected();
    const { undo } = this.history;
    const continued = undo.at(-1)?.author === author ? undo.at(-1) : undefined;
    const written = runs.map(({ lsn }) => ({ lsn, sectors: 1 }));
    for (const follower of this.followers) follower.beforeWrite(written);
    const commit = this.driver.write(runs, expected, continued?.commit);
    if (continued) undo.pop();
    this.remember({ label, commit, author, extents: joined([...(continued?.extents ?? []), ...written]) });
    this.restart();
    this.onChange?.('ferrite');
  }

  /** Returns what `work` would return, but lets it write only to a volume that is then thrown away. */
  rehearse<Result>(work: (volume: Volume) => Result): Result {
    this.flush();
    this.refresh();
    return work(new Volume(this.driver, this.now));
  }

  /** Commits the staged writes. If that fails, they are lost and the image is as it was. */
  flush(label = 'Changes by a program'): void {
    if (this.held || !this.hasPendingWrites) return;
    const { writes, expected } = this.volume.sectors.pending();
    const { pinnedClusters } = this.volume;
    const { liveFiles } = this;
    const extents = writes.map(({ lsn, bytes }) => ({ lsn, sectors: bytes.length / this.volume.sectorSize }));
    try {
      for (const follower of this.followers) follower.beforeWrite(extents);
      this.remember({ label, extents, commit: this.driver.write(writes, expected) });
    } finally {
      this.restart();
    }
    // The image holds just what the old volume showed, so what the check found is still true.
    this.volume.pinnedClusters = pinnedClusters;
    this.liveFiles = liveFiles;
    this.onChange?.('ferrite');
  }

  /** Sets the write-protect switch, after committing what is pending. */
  switchProtection(on: boolean): void {
    // A debugged program has been told that it can write, and its changes have yet to be stored.
    if (this.held || [...this.followers].some(({ isHeld }) => isHeld)) throw this.heldError();
    this.occupant?.makeWay();
    this.flush();
    this.writeProtected = on;
    this.occupant?.afterChange(false);
  }

  /** Undoes the last change, or redoes the last undone one. */
  travel(direction: 'undo' | 'redo'): void {
    this.requireUnprotected();
    this.requireNotHeld();
    this.driver.exclusively(() => {
      this.occupant?.makeWay();
      this.flush();
      this.refresh();
      const step = this.history[direction].at(-1);
      if (!step) throw new UserError(`there is nothing to ${direction} on ${this.name}`);
      const after = (): Volume => new Volume(ifReadable(() => step.commit.rehearseRevert?.()) ?? this.driver, this.now);
      this.occupant?.requireUndisturbed({ extents: step.extents, isChecked: false, before: this.volume, after });
      // A step may have made, moved or grown any file, so no guest may be part of the way through one.
      if ([...this.busyFiles().values()].includes('open'))
        throw new Os9Error('Share', `a running program has a file open on ${this.name}. Stop that program first`);
      for (const follower of this.followers) follower.beforeWrite(step.extents);
      const commit = step.commit.revert();
      this.history[direction].pop();
      const opposite = direction === 'undo' ? 'redo' : 'undo';
      this.history[opposite].push({ ...step, commit });
      this.restart();
      this.occupant?.afterChange(true);
      this.onChange?.('ferrite');
    });
  }

  /** Throws if the volume is protected, or so damaged that a write could make it worse. Returns its live files. */
  requireWritable(): Set<number> {
    this.requireUnprotected();
    if (this.liveFiles) return this.liveFiles;
    const { findings, survey } = checkVolume(this.volume);
    const unsafe = findings.find(({ kind }) => SEVERITY[kind] === 'unsafe');
    if (unsafe) {
      throw new Os9Error(
        'WP',
        `${this.name} is damaged, and writing could make it worse (${describeFinding(unsafe)}). Repair it first`,
      );
    }
    this.volume.pinnedClusters = sharedClusters(this.volume, survey);
    this.liveFiles = new Set(survey.files.keys());
    return this.liveFiles;
  }

  /** Notes the pending changes of a held disk, so that the debugger can go back to them. */
  snapshot(): Snapshot {
    const { volume, reservedBitmapSector } = this;
    const pending = volume.sectors.snapshot();
    // Most snapshots have nothing pending, and are spared the copy. Going back to one then costs a new check.
    const live = this.hasPendingWrites && this.liveFiles ? [...this.liveFiles] : undefined;
    const restore = (): void => {
      this.reservedBitmapSector = reservedBitmapSector;
      // With nothing pending then or now, the caches and the check still hold.
      if (pending.blocks.length === 0 && volume.sectors.pendingBytes === 0) return;
      pending.restore();
      volume.forget();
      this.liveFiles = live && new Set(live);
    };
    return { blocks: pending.blocks, restore };
  }

  /** Commits what is pending, and lets go of the media even if that fails. */
  close(): void {
    try {
      this.flush();
    } finally {
      this.driver.term();
    }
  }

  private get hasPendingWrites(): boolean {
    return this.volume.sectors.pendingBytes > 0;
  }

  private stageAround<Result>(busyFiles: BusyFiles, work: (volume: Volume) => Result, options: ChangeOptions): Result {
    const { volume } = this;
    volume.busyFiles = busyFiles;
    const guardedWork = (): Result => {
      const result = work(volume);
      if (this.occupant && this.hasPendingWrites) {
        const before = new Volume(this.driver, this.now);
        const extents = volume.sectors.pendingExtents();
        // Unchecked work writes past the volume's caches.
        if (options.unchecked) volume.forget();
        this.occupant.requireUndisturbed({ extents, isChecked: !options.unchecked, before, after: () => volume });
      }
      return result;
    };
    try {
      return this.stageWork(guardedWork, options);
    } finally {
      volume.busyFiles = new Map();
    }
  }

  /** A failure of `work` drops its own writes, and keeps those that were staged before. */
  private stageWork<Result>(work: (volume: Volume) => Result, { unchecked }: ChangeOptions): Result {
    if (unchecked) return this.stageUnchecked(work);
    this.requireWritable();
    this.volume.bitmap.reservedSector = this.reservedBitmapSector;
    return this.volume.attempt(() => work(this.volume));
  }

  /** Unchecked work may write any bytes anywhere, so nothing that was known of the volume holds afterwards. */
  private stageUnchecked<Result>(work: (volume: Volume) => Result): Result {
    this.requireUnprotected();
    const result = this.volume.attempt(() => work(this.volume));
    this.volume.forget();
    this.liveFiles = undefined;
    return result;
  }

  private requireUnprotected(): void {
    const reason = this.readOnlyReason;
    if (reason) throw new Os9Error('WP', `${this.name} cannot be changed: ${reason}`);
  }

  private requireNotHeld(): void {
    if (this.held) throw this.heldError();
  }

  private heldError(): UserError {
    return new UserError(`${this.name} cannot be changed while a program is being debugged. Stop that first.`);
  }

  /** Starts again from what the media holds, with nothing cached, pending or checked. */
  private restart(): void {
    this.volume = new Volume(this.driver, this.now);
    this.liveFiles = undefined;
  }

  /** Adds a step to the history. As in any editor, a new change ends the chance to redo. */
  private remember(step: HistoryStep): void {
    const { undo } = this.history;
    undo.push(step);
    this.history.redo = [];
    let bytes = undo.reduce((sum, { commit }) => sum + commit.bytes, 0);
    while (bytes > MAX_HISTORY_BYTES && undo.length > 1) {
      bytes -= undo[0].commit.bytes;
      undo.shift();
    }
  }
}

/** Sorts extents, and makes one of those that overlap or adjoin. */
function joined(extents: Extent[]): Extent[] {
  const result: Extent[] = [];
  for (const extent of extents.sort((left, right) => left.lsn - right.lsn)) {
    const last = result.at(-1);
    if (last && extent.lsn <= endOf(last)) last.sectors = Math.max(endOf(last), endOf(extent)) - last.lsn;
    else result.push({ ...extent });
  }
  return result;
}
