import type { Snapshot } from '../../common/snapshots';
import { UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { checkVolume, sharedClusters } from './check/check';
import { describeFinding, SEVERITY } from './check/findings';
import type { Commit, Driver } from './driver/driver';
import { Volume } from './volume/volume';

export const MAX_HISTORY_BYTES = 256 * 1024 * 1024;

export interface ChangeOptions {
  /** For repairs and the sector editor, which must work on a damaged volume and may leave one. */
  unchecked?: boolean;
}

/** `outside`: another program wrote to the image. */
export type ChangeSource = 'ferrite' | 'outside';

interface Step {
  label: string;
  commit: Commit;
}

/** The one owner of an open volume. Every change goes through it, and reaches the media whole or not at all. */
export class Disk {
  volume: Volume;
  /** The user's switch; the media may be read-only besides. */
  writeProtected = false;
  /** Refuses a guest's writes to LSN 0, which is how it would format the disk. */
  formatInhibited = false;
  /** V_Resbit: a sector of the bitmap, counted from 1, in which nothing is allocated. */
  reservedBitmapSector: number | undefined;
  /** Set while the debugger may take changes back: they stay pending, and are dated by its clock. */
  held: { now(): Date } | undefined;
  onChange: ((source: ChangeSource) => void) | undefined;
  /** The descriptors that the tree leads to. Set once the volume is known to be safe to write to. */
  private liveFiles: Set<number> | undefined;
  private readonly history: Record<'undo' | 'redo', Step[]> = { undo: [], redo: [] };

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

  /** What `undo` or `redo` would do. */
  nextStep(direction: 'undo' | 'redo'): string | undefined {
    return this.history[direction].at(-1)?.label;
  }

  /** The volume as it is now. With changes pending it stays as it was, and a conflict shows at the flush. */
  refresh(): Volume {
    if (!this.held && this.volume.sectors.pendingBytes === 0 && this.driver.init()) {
      this.history.undo = [];
      this.history.redo = [];
      this.restart();
      this.onChange?.('outside');
    }
    return this.volume;
  }

  /** Does `work` and stores what it wrote. If anything fails, the image is as it was. */
  change<Result>(label: string, work: (volume: Volume) => Result, options: ChangeOptions = {}): Result {
    this.requireUnprotected();
    this.requireNotHeld();
    return this.driver.exclusively(() => {
      this.flush();
      this.refresh();
      const result = this.stage(work, options);
      this.flush(label);
      this.liveFiles = undefined;
      return result;
    });
  }

  /** Does `work` in memory only, until the next flush. */
  stage<Result>(work: (volume: Volume) => Result, { unchecked }: ChangeOptions = {}): Result {
    if (unchecked) this.requireUnprotected();
    else this.requireWritable();
    if (!unchecked) this.volume.bitmap.reservedSector = this.reservedBitmapSector;
    const result = this.volume.attempt(() => work(this.volume));
    if (unchecked) {
      this.volume.forget();
      this.liveFiles = undefined;
    }
    return result;
  }

  /** What `work` would return, with nothing changed. */
  rehearse<Result>(work: (volume: Volume) => Result): Result {
    this.flush();
    this.refresh();
    return work(new Volume(this.driver, this.now));
  }

  flush(label = 'Changes by a program'): void {
    if (this.held || this.volume.sectors.pendingBytes === 0) return;
    const { writes, expected } = this.volume.sectors.pending();
    const { pinnedClusters } = this.volume;
    const { liveFiles } = this;
    try {
      this.remember({ label, commit: this.driver.write(writes, expected) });
    } finally {
      this.restart();
    }
    this.volume.pinnedClusters = pinnedClusters;
    this.liveFiles = liveFiles;
    this.onChange?.('ferrite');
  }

  /** What is pending is stored first. */
  switchProtection(on: boolean): void {
    this.requireNotHeld();
    this.flush();
    this.writeProtected = on;
  }

  /** Undoes the last change, or redoes the last undone one. */
  travel(direction: 'undo' | 'redo'): void {
    this.requireUnprotected();
    this.requireNotHeld();
    this.driver.exclusively(() => {
      this.flush();
      this.refresh();
      const step = this.history[direction].at(-1);
      if (!step) throw new UserError(`there is nothing to ${direction} on ${this.name}`);
      const commit = step.commit.revert();
      this.history[direction].pop();
      this.history[direction === 'undo' ? 'redo' : 'undo'].push({ label: step.label, commit });
      this.restart();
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
    return (this.liveFiles = new Set(survey.files.keys()));
  }

  /** Of the pending changes, while it is held. */
  snapshot(): Snapshot {
    const { volume, reservedBitmapSector } = this;
    const [pending, live] = [
      volume.sectors.snapshot(),
      volume.sectors.pendingBytes > 0 && this.liveFiles ? [...this.liveFiles] : undefined,
    ];
    const restore = (): void => {
      if (pending.blocks.length === 0 && volume.sectors.pendingBytes === 0) return;
      pending.restore();
      volume.forget();
      this.reservedBitmapSector = reservedBitmapSector;
      this.liveFiles = live && new Set(live);
    };
    return { blocks: pending.blocks, restore };
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.driver.term();
    }
  }

  private requireUnprotected(): void {
    const reason = this.readOnlyReason;
    if (reason) throw new Os9Error('WP', `${this.name} cannot be changed: ${reason}`);
  }

  private requireNotHeld(): void {
    if (this.held)
      throw new UserError(`${this.name} cannot be changed while a program is being debugged. Stop that first.`);
  }

  private restart(): void {
    this.volume = new Volume(this.driver, this.now);
    this.liveFiles = undefined;
  }

  private remember(step: Step): void {
    const { undo } = this.history;
    undo.push(step);
    this.history.redo = [];
    let bytes = undo.reduce((sum, { commit }) => sum + commit.bytes, 0);
    while (bytes > MAX_HISTORY_BYTES && undo.length > 1) bytes -= undo.shift()?.commit.bytes ?? 0;
  }
}
