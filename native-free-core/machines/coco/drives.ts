// The disks that are in the machine. Every controller reaches them here by number, so a disk is drive 0 of whichever
// controller the guest asks for it through.
//
// This is also where the guest's writes become whole (common/sector-disk.ts). At the end of each frame, the writes to a
// disk are settled if no process is inside RBF for it, and they are stored soon after the guest stops writing. Where
// there is no kernel to ask, a pause in the writing has to stand for the end of a call.
import { driveId, type DriveDevice, type DriveInput } from '../../common/devices';
import type { MachinePort, MachineSetup } from '../../common/machine';
import { originalOf, type Medium } from '../../common/medium';
import { GuestBusyError, type DiskGuest, type DriveDisk, type GuestFile } from '../../common/sector-disk';
import { UserError } from '../../common/user-error';
import { DiskUse, type CallState } from './disk-use';
import type { KernelTables } from './kernel/tables';

/** There are more drives if the machine is started with more disks. */
const USUAL_DRIVES = 4;
/** The guest has stopped writing when it has written nothing for this many frames. */
const QUIET_FRAMES = 20;
/**
 * The writes of a guest that never stops are stored this often, and a store that has failed is tried again as often.
 */
const MAX_UNSTORED_FRAMES = 600;
/** The images are looked at this often, for changes by other programs. */
const WATCH_FRAMES = 15;
/** A call is given this many frames to finish, in steps so short that the gap before the next call is not missed. */
const MAX_FINISHING_FRAMES = 300;
const FINISHING_STEP_CYCLES = 700;

const IN_THE_PAST = 'the debugger has gone back in time. Go to the present, or stop the machine, first';
const IN_A_CALL = 'the booted system is in the middle of using it. Let it run on, and try again';

/** What the drives need of the machine that they are in. */
export interface DriveOwner {
  /** Returns undefined while there is no kernel. */
  tables(): KernelTables | undefined;
  /** Runs for about this many cycles. Returns false if the machine can go no further. */
  runOn(cycles: number): boolean;
}

export type TransferWatcher = (drive: number, lsn: number, isWrite: boolean) => void;

interface Drive {
  reads: number;
  writes: number;
  framesSinceWrite: number;
  unstoredFrames: number;
  /** The unsettled writes were made under a kernel. If its tables vanish, it has crashed before it had finished. */
  isKernelWriting: boolean;
}

interface Inserted {
  medium: Medium;
  isOverlay: boolean;
  /** Why the last store failed, if it did. */
  failure?: string;
}

export class Drives {
  /** This counts the sectors that have been read or written, so that disk work can be told from other work. */
  transfers = 0;
  /** A snapshot of the machine must leave these objects out, and take each one's own snapshot instead. */
  readonly disks: (DriveDisk | undefined)[];
  private readonly drives: Drive[];
  private frames = 0;
  // The `#` fields lead out of the machine, where a snapshot must not follow.
  readonly #inserted: (Inserted | undefined)[] = [];
  /** A disk that has been in the machine as an overlay must stay unchanged when it comes back, too. */
  readonly #overlaid = new Set<Medium>();
  readonly #port: MachinePort;
  readonly #owner: DriveOwner;
  #watcher: TransferWatcher | undefined;

  /** The disks go into the drives in the order of their mounts. One that is mounted under two names takes one drive. */
  constructor({ mounts, port }: Pick<MachineSetup, 'mounts' | 'port'>, owner: DriveOwner) {
    this.#port = port;
    this.#owner = owner;
    const disks = mounts.filter(
      ({ medium }, index) => medium.openSectors && mounts.findIndex((other) => other.medium === medium) === index,
    );
    const length = Math.max(USUAL_DRIVES, disks.length);
    this.disks = Array.from({ length }, () => undefined);
    this.drives = Array.from({ length }, newDrive);
    disks.forEach(({ medium, isOverlay = false }, drive) => this.place(drive, medium, isOverlay));
  }

  /** Tells the watcher of each sector before it is read or written. Undefined stops that. */
  watch(watcher: TransferWatcher | undefined): void {
    this.#watcher = watcher;
  }

  read(drive: number, lsn: number): Uint8Array | undefined {
    this.#watcher?.(drive, lsn, false);
    this.transfers++;
    const disk = this.disks[drive];
    if (disk) this.drives[drive].reads++;
    return disk?.read(lsn);
  }

  /** Returns false if there is no disk, if it is protected, or if its image cannot take the sector. */
  write(drive: number, lsn: number, bytes: Uint8Array): boolean {
    this.#watcher?.(drive, lsn, true);
    this.transfers++;
    if (!this.disks[drive]?.write(lsn, bytes)) return false;
    const state = this.drives[drive];
    state.writes++;
    state.framesSinceWrite = 0;
    state.isKernelWriting ||= this.#owner.tables() !== undefined;
    return true;
  }

  insert(drive: number, medium: Medium, isOverlay = false): void {
    if (!medium.openSectors) throw new UserError('Only a disk image can go into a drive.');
    const holder = this.#inserted.findIndex((other) => other && originalOf(other.medium) === originalOf(medium));
    if (holder >= 0 && holder !== drive) this.eject(holder);
    this.eject(drive);
    this.place(drive, medium, isOverlay);
    this.#port.history?.forgetPast();
  }

  /** Stores the guest's writes first. If it is in the middle of writing a file, the disk stays in. */
  eject(drive: number): void {
    if (drive >= this.drives.length) throw new UserError(`There is no drive ${drive}.`);
    if (this.#port.history?.isInPast()) throw new GuestBusyError(`No disk can go in or out: ${IN_THE_PAST}.`);
    const disk = this.disks[drive];
    if (!disk) return;
    this.finishCall(drive);
    if (this.isInCall(drive)) throw new GuestBusyError(`${disk.name} cannot be taken out just now: ${IN_A_CALL}.`);
    // RBF would write the rest of the file on whichever disk came next, even if this one is protected.
    if (this.filesInUse(drive)?.some(({ isOpenToWrite }) => isOpenToWrite)) {
      throw new UserError(
        `${disk.name} cannot be taken out: a program on the booted system is writing a file on it. ` +
          'Let that finish first.',
      );
    }
    disk.store();
    disk.close();
    this.disks[drive] = undefined;
    this.#inserted[drive] = undefined;
    this.#port.history?.forgetPast();
  }

  input(event: { device: string } & DriveInput): void {
    const drive = this.drives.findIndex((_, number) => driveId(number) === event.device);
    if (drive < 0) throw new UserError(`The machine has only drives 0 to ${this.drives.length - 1}.`);
    if (event.kind === 'insert') this.insert(drive, event.medium, event.isOverlay);
    else this.eject(drive);
  }

  devices(): DriveDevice[] {
    return this.drives.map(({ reads, writes }, drive) => {
      const { medium, isOverlay = false } = this.#inserted[drive] ?? {};
      const openFiles = (): number => this.filesInUse(drive)?.filter(({ kind }) => kind === 'open').length ?? 0;
      return {
        kind: 'drive',
        id: driveId(drive),
        title: `Drive ${drive}`,
        medium,
        usage: () => ({ openFiles: openFiles(), inUse: medium !== undefined }),
        removable: { disk: this.disks[drive], isOverlay, reads, writes },
      };
    });
  }

  onFrame(): void {
    this.frames++;
    for (let drive = 0; drive < this.disks.length; drive++) {
      const disk = this.disks[drive];
      if (!disk) continue;
      this.drives[drive].framesSinceWrite++;
      if (disk.hasUnsettledWrites) this.settleIfWhole(drive, disk);
      const isWatching = this.frames % WATCH_FRAMES === 0;
      // A replay must leave the image as the present has it.
      if ((!isWatching && !disk.hasUnstoredWrites) || this.#port.history?.isInPast()) continue;
      if (disk.hasUnstoredWrites) this.storeIfDue(drive, disk);
      if (isWatching) disk.catchUp();
    }
  }

  /** A reset ends whatever call the guest is in, so the writes of that call must never be settled. */
  beforeReset(): void {
    this.disks.forEach((disk, drive) => disk && this.settleOrDrop(drive, disk, 'was reset'));
  }

  /** Lets the guest finish the calls that it is in, stores its writes, and lets go of the disks, whatever fails. */
  shutDown(): void {
    const failures: string[] = [];
    const disks = this.disks.map((disk, drive) => (this.#inserted[drive]?.isOverlay ? undefined : disk));
    this.runUntil(() => disks.every((disk, drive) => !disk || this.settleIfWhole(drive, disk)));
    disks.forEach((disk, drive) => {
      try {
        if (disk) this.storeAtEnd(drive, disk);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        failures.push(`The booted system's latest changes to ${disk?.name} were not stored: ${error.message}`);
      }
    });
    this.close();
    if (failures.length > 0) throw new UserError(failures.join('\n'));
  }

  /** Lets go of the disks, and stores nothing. */
  close(): void {
    for (const disk of this.disks) disk?.close();
  }

  private place(drive: number, medium: Medium, wantsOverlay: boolean): void {
    if (wantsOverlay) this.#overlaid.add(originalOf(medium));
    const isOverlay = this.#overlaid.has(originalOf(medium));
    const notify = (message: string): void => this.notify(message);
    this.disks[drive] = medium.openSectors?.({ isOverlay, guest: this.guestOf(drive), notify });
    this.#inserted[drive] = { medium, isOverlay };
    this.drives[drive] = newDrive();
  }

  private guestOf(drive: number): DiskGuest {
    const { history } = this.#port;
    return {
      filesInUse: () => this.filesInUse(drive),
      isInCall: () => this.isInCall(drive),
      finishCall: () => this.finishCall(drive),
      obstacle: () => {
        if (history?.isInPast()) return IN_THE_PAST;
        return this.isInCall(drive) ? IN_A_CALL : undefined;
      },
      forgetPast: () => history?.forgetPast(),
    };
  }

  private use(): DiskUse | undefined {
    const tables = this.#owner.tables();
    return (
      tables &&
      new DiskUse(
        tables,
        this.disks.map((disk) => disk?.sectorZero),
      )
    );
  }

  private filesInUse(drive: number): GuestFile[] | undefined {
    return this.use()?.filesOn(drive);
  }

  private isQuiet(drive: number): boolean {
    return this.drives[drive].framesSinceWrite >= QUIET_FRAMES;
  }

  private isInCall(drive: number): boolean {
    return this.callOn(drive) !== 'none';
  }

  private callOn(drive: number): CallState {
    return this.use()?.callOn(drive) ?? (this.isQuiet(drive) ? 'none' : 'working');
  }

  /** Only the debugger may move a machine that it has. Whoever wants the disk then has to try again. */
  private finishCall(drive: number): void {
    if (this.#port.history) return;
    const lastWaitingFrame = this.frames + QUIET_FRAMES;
    this.runUntil(() => {
      const call = this.callOn(drive);
      // A process that waits for a lock may wait for ever.
      return call === 'none' || (call === 'waiting' && this.frames >= lastWaitingFrame && this.isQuiet(drive));
    });
  }

  private runUntil(isDone: () => boolean): void {
    const lastFrame = this.frames + MAX_FINISHING_FRAMES;
    while (!isDone() && this.frames < lastFrame) {
      if (!this.#owner.runOn(FINISHING_STEP_CYCLES)) return;
    }
  }

  /** Returns whether all the writes to the disk are settled. */
  private settleIfWhole(drive: number, disk: DriveDisk): boolean {
    if (!disk.hasUnsettledWrites) return true;
    const state = this.drives[drive];
    const call = this.use()?.callOn(drive);
    if (call === undefined && state.isKernelWriting) this.dropCall(disk, 'crashed');
    else if (call === 'none' || (call !== 'working' && this.isQuiet(drive))) disk.settle();
    state.isKernelWriting &&= disk.hasUnsettledWrites;
    return !disk.hasUnsettledWrites;
  }

  private dropCall(disk: DriveDisk, event: string): void {
    disk.dropUnsettled();
    this.notify(
      `The booted system ${event} in the middle of changing ${disk.name}. ` +
        'That change was left out, and all before it have been kept.',
    );
  }

  private storeIfDue(drive: number, disk: DriveDisk): void {
    const state = this.drives[drive];
    const inserted = this.#inserted[drive];
    state.unstoredFrames++;
    const isDue = state.unstoredFrames >= MAX_UNSTORED_FRAMES || (this.isQuiet(drive) && !inserted?.failure);
    if (!inserted || !isDue) return;
    state.unstoredFrames = 0;
    try {
      disk.storeSettled();
      inserted.failure = undefined;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (error.message !== inserted.failure)
        this.notify(`The guest's changes are kept in memory until they can be stored: ${error.message}`);
      inserted.failure = error.message;
    }
  }

  /** The guest will go no further. If it never had a kernel, nothing shows that its writes are less than whole. */
  private settleOrDrop(drive: number, disk: DriveDisk, event: string): void {
    const state = this.drives[drive];
    const call = this.use()?.callOn(drive) ?? (state.isKernelWriting ? 'working' : 'none');
    if (call !== 'working') disk.settle(true);
    if (disk.hasUnsettledWrites) this.dropCall(disk, event);
    state.isKernelWriting = false;
  }

  private storeAtEnd(drive: number, disk: DriveDisk): void {
    this.settleOrDrop(drive, disk, 'stopped');
    disk.storeSettled();
    const isWriting = this.filesInUse(drive)?.some(({ id, isOpenToWrite }) => id !== 0 && isOpenToWrite);
    if (!isWriting || this.drives[drive].writes === 0) return;
    this.notify(
      `The booted system stopped with a file on ${disk.name} still open for writing. That file may lack its end, ` +
        'and Repair frees any space that it had set aside. The other files are whole.',
    );
  }

  private notify(message: string): void {
    const port = this.#port;
    if (port.notify) port.notify({ kind: 'disk', message });
    else port.write('error', new TextEncoder().encode(`${message}\n`));
  }
}

function newDrive(): Drive {
  return { reads: 0, writes: 0, framesSinceWrite: QUIET_FRAMES, unstoredFrames: 0, isKernelWriting: false };
}
