// A disk as a guest with its own RBF has it: numbered sectors, with the guest's writes held on top until they are
// stored.
//
//   guest-view.ts     the sectors that the guest sees, and going back to earlier ones
//   guest-rule.ts     which changes by others would disturb the guest
//   guest-limits.ts   which sectors the image can take
//
// The first guest to use a disk becomes its *occupant*. Its writes are stored, and everybody else's changes pass
// through it: it gets to a moment between two calls, stores what it has, lets the change through if the rule allows,
// and starts a new view. A guest that comes later, or that has an overlay, keeps the view that it started with and
// stores nothing.
import { sameBytes } from '../../common/bytes';
import { byteSize } from '../../common/format';
import {
  GuestBusyError,
  SECTOR_BYTES,
  type DriveDisk,
  type GuestFile,
  type SectorDiskOptions,
} from '../../common/sector-disk';
import type { Snapshot } from '../../common/snapshots';
import { ifReadable, UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { endOf, type Extent } from '../../formats/rbf/file-descriptor';
import { isPlausible } from '../volumes/examine';
import { previewStore } from '../storage/changes';
import { checkVolume } from './check/check';
import { SEVERITY } from './check/findings';
import type { Disk, Follower, Occupant, ProposedChange } from './disk';
import { ImageDriver } from './driver/image-driver';
import { GuestLimits } from './guest-limits';
import { busyFilesOf, disturbance, isAllocated, isLiveDirectory, WHOLE_DISK } from './guest-rule';
import { GuestView } from './guest-view';
import { Volume, type BusyFiles } from './volume/volume';

const LABEL = 'Changes by a booted system';
/** Past this size, the writes that have been stored are forgotten, and the debugger's past with them. */
export const MAX_REVERSIBLE_BYTES = 32 * 1024 * 1024;
/** A guest that has this much which cannot be stored, as on an overlay, can write no more. */
export const MAX_HELD_BYTES = 160 * 1024 * 1024;
const TO_WRITE_AGAIN = 'To let it write again, take the disk out of its drive and put it back';

/** The numbers of reads and of writes that guests have made, for a drive's light. */
export interface Activity {
  reads: number;
  writes: number;
}

export class GuestDisk implements DriveDisk, Follower, Occupant {
  readonly isHeld = false;
  private readonly driver: ImageDriver;
  /** A disk that the guest has never used is `unused`, and is in nobody's way. */
  private role: 'unused' | 'occupant' | 'bystander' = 'unused';
  private view: GuestView;
  private limits: GuestLimits;
  /** Why the disk was protected when the view was made. A replay must get the answer that the first run got. */
  private readOnlyReason: string | undefined;
  /** Why the guest must not write again, although the disk could be written. */
  private lockOut: string | undefined;
  private hasGuestWritten = false;
  /** Somebody else has written while nothing was known of the guest's files. */
  private hasLostTurn = false;
  /** Another program has changed the image, and `catchUp` has not dealt with that yet. */
  private isOutdated = false;
  private lastNotice = '';

  constructor(
    private readonly disk: Disk,
    private readonly options: SectorDiskOptions,
    private readonly activity: Activity = { reads: 0, writes: 0 },
  ) {
    if (!(disk.driver instanceof ImageDriver)) throw new UserError(`${disk.name} is no disk image`);
    this.driver = disk.driver;
    ifReadable(() => disk.refresh());
    this.view = new GuestView(this.driver);
    this.limits = this.newLimits();
    this.readOnlyReason = disk.readOnlyReason;
  }

  get name(): string {
    return this.disk.name;
  }

  get isWriteProtected(): boolean {
    this.use();
    return this.protection !== undefined;
  }

  get protection(): string | undefined {
    if (this.options.isOverlay) return undefined;
    // The 6809's RBF takes every sector for 256 bytes, and so would write to the wrong places.
    if (this.driver.getStat('SS_VarSect') !== SECTOR_BYTES) return `its sectors are not ${SECTOR_BYTES} bytes long`;
    if (this.hasLostTurn && !this.filesInUse()) return 'it has been changed from outside';
    return this.lockOut ?? (this.role === 'unused' ? this.disk.readOnlyReason : this.readOnlyReason);
  }

  get sectorZero(): Uint8Array | undefined {
    return this.view.peek(0);
  }

  get hasUnsettledWrites(): boolean {
    return this.view.hasUnsettledWrites;
  }

  get hasUnstoredWrites(): boolean {
    return this.role === 'occupant' && this.view.hasUnstoredWrites;
  }

  read(lsn: number): Uint8Array | undefined {
    // A machine looks at sector 0 to see what kind of disk it has, and no file can be opened with that alone.
    if (lsn === 0 && this.role === 'unused' && this.options.guest) return this.sectorZero;
    this.beginTransfer();
    this.activity.reads++;
    return this.view.read(lsn);
  }

  write(lsn: number, bytes: Uint8Array): boolean {
    this.beginTransfer();
    if (this.isWriteProtected) return false;
    const refusal = this.refusalOf(lsn, bytes);
    if (refusal !== undefined) {
      this.notify(`A sector could not be written to ${this.name}: ${refusal}.`);
      return false;
    }
    this.activity.writes++;
    this.hasGuestWritten = true;
    this.view.write(lsn, bytes);
    return true;
  }

  settle(isLastChance = false): void {
    if (!this.hasUnsettledWrites) return;
    const files = this.view.isUnsettled(0) ? this.filesInUse() : undefined;
    // A format that has failed half-way leaves no sector 0, and an image without one could not be opened again.
    const isFormatting = files && (files.some(isWholeDisk) || !isPlausible(this.sectorZero ?? new Uint8Array(0)));
    if (!isFormatting || (isLastChance && this.holdsSoundVolume())) this.view.settle();
  }

  dropUnsettled(): void {
    this.view.dropUnsettled();
  }

  store(): void {
    this.view.settle();
    this.storeSettled();
  }

  storeSettled(): void {
    if (!this.hasUnstoredWrites) return;
    this.driver.exclusively(() => {
      this.disk.refresh();
      if (this.isOutdated) this.followOutsideChange();
      const runs = this.view.differences('settled');
      if (runs.length > 0)
        this.disk.storeFor(this, this.options.wording?.label ?? LABEL, runs, this.view.replacedBy(runs));
      this.view.markStored();
    });
    if (this.view.writtenBytes > MAX_REVERSIBLE_BYTES && !this.hasUnsettledWrites) this.startAnew();
  }

  catchUp(): void {
    if (this.role !== 'occupant') return;
    // An image that cannot be read at present may be in the middle of being replaced.
    const isReadable = ifReadable(() => this.disk.refresh()) !== undefined;
    if (isReadable && this.isOutdated && this.options.guest?.obstacle() === undefined) this.followOutsideChange();
  }

  snapshot(): Snapshot {
    // The first use makes a new view, which a snapshot from before then must take back to its start.
    if (this.role === 'unused') return { blocks: [], restore: () => this.view.dropAll() };
    return this.view.snapshot();
  }

  close(): void {
    this.disk.followers.delete(this);
    if (this.disk.occupant === this) this.disk.occupant = undefined;
    this.role = 'bystander';
    this.lockOut = 'it is in no drive';
  }

  // The members from here to `preview` follow the disk.

  get hasChanges(): boolean {
    return this.role === 'occupant' && (this.hasUnstoredWrites || this.hasUnsettledWrites);
  }

  beforeWrite(extents: readonly Extent[]): void {
    const scale = this.driver.getStat('SS_VarSect') / SECTOR_BYTES;
    for (const extent of extents) {
      for (let lsn = extent.lsn * scale; lsn < endOf(extent) * scale; lsn++) this.view.preserve(lsn);
    }
  }

  afterOutsideChange(): void {
    if (this.role === 'occupant') this.isOutdated = true;
  }

  /** The user is shown the disk as the guest has it, but never in the middle of a call. */
  preview(): Volume | undefined {
    if (this.isOutdated) return undefined;
    const files = this.hasUnsettledWrites ? this.filesInUse() : undefined;
    const isWhole = files && !files.some(isWholeDisk) && !this.options.guest?.isInCall();
    const volume = new Volume(this.driver, this.disk.volume.now);
    for (const { lsn, bytes } of this.view.differences(isWhole ? 'current' : 'settled'))
      volume.sectors.write(lsn, bytes);
    return volume;
  }

  // The members from here to `afterChange` let others change the disk.

  busyFiles(): BusyFiles {
    return busyFilesOf(this.filesInUse() ?? []);
  }

  makeWay(): void {
    const { guest } = this.options;
    guest?.finishCall();
    const obstacle = guest?.obstacle();
    if (obstacle !== undefined) throw new GuestBusyError(`${this.name} cannot be changed just now: ${obstacle}`);
    if (guest) this.settle();
    if (this.hasUnsettledWrites) {
      const doing = guest ? 'the booted system is formatting it. Let that finish first' : 'its guest is writing to it';
      throw new GuestBusyError(`${this.name} cannot be changed just now: ${doing}`);
    }
    this.storeSettled();
    this.catchUp();
  }

  requireUndisturbed(change: ProposedChange): void {
    const files = this.filesInUse();
    let reason = files && disturbance(files, change);
    if (!files && this.hasGuestWritten && this.protection === undefined) {
      reason =
        'a guest has written to it, and Ferrite cannot see which files that has open. ' +
        'Take the disk out of its drive, or stop the guest, first';
    }
    if (reason) throw new Os9Error('Share', `${this.name} was not changed: ${reason}`);
  }

  afterChange(hasWritten: boolean): void {
    if (hasWritten && !this.filesInUse()) this.loseTurn();
    this.startAnew();
  }

  /** The guest takes its place, and its view of the image, when it first uses the disk. */
  private use(): void {
    if (this.role !== 'unused') return;
    const { disk } = this;
    ifReadable(() => {
      disk.flush();
      disk.refresh();
    });
    this.makeView();
    disk.followers.add(this);
    this.role = this.options.isOverlay || disk.occupant ? 'bystander' : 'occupant';
    if (this.role === 'occupant') disk.occupant = this;
    else if (!this.options.isOverlay) {
      this.lockOut = 'another machine is using it';
      this.notify(
        `Another machine is using ${this.name}, so this one has it write protected, and as it is at present.`,
      );
    }
  }

  /** A guest without a machine has nobody to catch up for it, and is slow enough for a look at each transfer. */
  private beginTransfer(): void {
    this.use();
    if (!this.options.guest) this.catchUp();
  }

  private refusalOf(lsn: number, bytes: Uint8Array): string | undefined {
    const { view, options } = this;
    if (view.writtenBytes >= MAX_HELD_BYTES) return `${byteSize(MAX_HELD_BYTES)} of writes are held in memory already`;
    return options.isOverlay ? undefined : this.limits.refusal(lsn, bytes, view.volumeSectors);
  }

  private followOutsideChange(): void {
    const { view } = this;
    this.isOutdated = false;
    const files = this.filesInUse();
    const isAsSeen = view.isImageAsSeen();
    // A file that the guest has only just made is not in the image, but the guest has then read that part of the
    // bitmap.
    const isVouchedFor = ({ id }: GuestFile): boolean => isAsSeen && view.hasSeenBitmapOf(id);
    const areFilesIntact = files?.every((file) => isVouchedFor(file) || this.isIntact(file)) ?? true;
    if (areFilesIntact && isAsSeen) return;

    const hasLostWrites = view.differences('current').length > 0;
    if (hasLostWrites || !areFilesIntact) {
      this.lockOut = 'another program has changed it';
      const loss = hasLostWrites ? " The guest's latest writes were not stored." : '';
      this.notify(
        `Another program changed ${this.name} while the guest was using it, ` +
          `so the guest has it write protected.${loss} ${this.toWriteAgain}.`,
      );
    } else if (!files) this.loseTurn();
    this.startAnew();
  }

  /** Whether the image, after another program's change, still has a file as the guest knows it. */
  private isIntact({ id, kind }: GuestFile): boolean {
    const { volume } = this.disk;
    const known = this.view.lastKnown(id);
    // A descriptor that the guest has never read here belongs to some other drive of the same number.
    if (!known) return true;
    if (kind === 'current') return isLiveDirectory(volume, id);
    const present = ifReadable(() => volume.sectors.sector(id));
    return id !== WHOLE_DISK && isAllocated(volume, id) && present !== undefined && sameBytes(known, present);
  }

  private get toWriteAgain(): string {
    return this.options.wording?.toWriteAgain ?? TO_WRITE_AGAIN;
  }

  private loseTurn(): void {
    const couldWrite = this.protection === undefined;
    this.hasLostTurn = true;
    if (!couldWrite) return;
    this.notify(
      `${this.name} has been changed, and Ferrite cannot see which files its guest has open, ` +
        `so the guest has it write protected. ${this.toWriteAgain}.`,
    );
  }

  /** Lets the guest see the image as it is. The descriptors of its files are noted, for `isIntact`. */
  private startAnew(): void {
    const known = this.filesInUse()?.filter(({ id }) => this.view.lastKnown(id)) ?? [];
    this.makeView();
    for (const { id } of known) this.view.preserve(id);
    this.options.guest?.forgetPast();
  }

  private makeView(): void {
    this.view = new GuestView(this.driver);
    this.limits = this.newLimits();
    this.readOnlyReason = this.disk.readOnlyReason;
    this.isOutdated = false;
  }

  private newLimits(): GuestLimits {
    return new GuestLimits(() => this.driver.container, this.view.volumeSectors);
  }

  private holdsSoundVolume(): boolean {
    const isSound = (): boolean => {
      const driver = new ImageDriver(previewStore(this.name, this.view.asImage()), 0);
      return checkVolume(new Volume(driver, this.disk.volume.now)).findings.every(
        ({ kind }) => SEVERITY[kind] !== 'unsafe',
      );
    };
    return ifReadable(isSound) ?? false;
  }

  private filesInUse(): GuestFile[] | undefined {
    return this.options.guest?.filesInUse();
  }

  /** A guest tries a failed write again and again, and the user need hear of it only once. */
  private notify(message: string): void {
    if (message !== this.lastNotice) this.options.notify?.(message);
    this.lastNotice = message;
  }
}

function isWholeDisk({ id, kind }: GuestFile): boolean {
  return kind === 'open' && id === WHOLE_DISK;
}
