// The disk images that are open in the workbench. Each is a drive with an OS-9 device name, such as /d1, which the
// page's views and a running guest share. The page is told of every change, including one that another program makes.
import path from 'node:path';
import { SYSTEM_DEVICE, type Mount } from '@core/common/machine';
import { ifReadable, UserError } from '@core/common/user-error';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { hasCocoBootTrack } from '@core/disks/rbf/volume/boot-area';
import { realPathOf } from '../../platform/host-files';
import { openDisk } from '../../platform/image-file';
import type { Drive, MachineEvents, Remote } from '../api';

/** Each image is checked this often for changes by other programs. */
const WATCH_MILLISECONDS = 1000;

export interface OpenDrive extends Mount {
  /** The real path of the image file. */
  image: string;
  /** Whether the image is a copy that a browser has uploaded, and so is not the user's own file. */
  isCopy: boolean;
  disk: Disk;
  /** This number changes whenever the disk does, which makes the page's views load it again. */
  revision: number;
  /** Whether the disk has changed since it was opened. */
  isChanged: boolean;
  /** Whether the debugger was holding writes to the disk when `noteHeldChanges` last looked. */
  hadPendingWrites?: boolean;
  /** Why the image cannot be read at present, as when its file has been deleted. */
  problem?: string;
}

export interface MountOrder {
  image: string;
  isCopy?: boolean;
  writeProtected?: boolean;
  /** Makes the disk the system disk, in place of any other. Asking for the name `dd` does the same. */
  isSystem?: boolean;
  /** The device name that is wanted. If none is given, or it is taken, the drive gets the first free one from d1 on. */
  name?: string;
}

export class Drives {
  readonly all: OpenDrive[] = [];
  /** The system disk keeps its own name, and is mounted a second time as /dd. */
  private system: Mount | undefined;
  private announcing = false;
  /** Revisions count up from the time, so that none is used twice, even by a thread that replaces this one. */
  private lastRevision = Date.now();

  constructor(private readonly events: Pick<Remote<MachineEvents>, 'drivesChanged' | 'notice'>) {
    setInterval(() => this.all.forEach((drive) => this.watch(drive)), WATCH_MILLISECONDS).unref();
  }

  /** What every guest has. A machine asks again and again, and so sees a disk that is dropped while it runs. */
  get mounts(): readonly Mount[] {
    return this.system ? [...this.all, this.system] : this.all;
  }

  /** Opens an image as a drive. An image that is open already stays in the drive that it has. */
  mount(order: MountOrder): OpenDrive {
    const isNamedSystem = order.name?.toLowerCase() === SYSTEM_DEVICE;
    const drive = this.open({ ...order, name: isNamedSystem ? undefined : order.name });
    if (order.isSystem ?? isNamedSystem) this.setSystemDisk(drive);
    return drive;
  }

  setSystemDisk(drive: OpenDrive | undefined): void {
    if (drive?.medium === this.system?.medium) return;
    this.system = drive && { name: SYSTEM_DEVICE, medium: drive.medium };
    this.announce();
  }

  private open({ image: given, isCopy = false, writeProtected = false, name }: MountOrder): OpenDrive {
    const image = realPathOf(given);
    const open = this.all.find((drive) => drive.image === image);
    if (open) return open;
    const disk = openDisk(image, { name: path.basename(given) });
    const drive: OpenDrive = {
      name: this.freeName(name),
      image,
      isCopy,
      disk,
      medium: DiskMedium.of(disk),
      revision: this.nextRevision(),
      isChanged: false,
    };
    disk.writeProtected = writeProtected;
    disk.onChange = (source) => {
      drive.revision = this.nextRevision();
      drive.isChanged = true;
      if (source === 'outside')
        void this.events.notice('info', `${disk.name} was changed by another program, and has been read again.`);
      this.announce();
    };
    this.all.push(drive);
    this.announce();
    return drive;
  }

  eject(name: string): void {
    const drive = this.named(name);
    this.all.splice(this.all.indexOf(drive), 1);
    if (drive.medium === this.system?.medium) this.system = undefined;
    this.announce();
    drive.disk.close();
  }

  named(name: string): OpenDrive {
    const drive = this.all.find((drive) => drive.name === name);
    if (!drive) throw new UserError(`No disk is open as /${name}.`);
    return drive;
  }

  /** Describes the drives as plain data, for the page. */
  list(): Drive[] {
    return this.all.map(({ name, image, isCopy, disk, medium, revision, isChanged, problem }) => {
      const { driver } = disk;
      const undo = disk.nextStep('undo');
      const redo = disk.nextStep('redo');
      const { description: container, readOnlyReason } = driver.media;
      const { sectorSize, nameLimit, system } = disk.volume;
      const id = ifReadable(() => disk.volume.id);
      return {
        name,
        image,
        isCopy,
        isChanged,
        revision,
        problem,
        undo,
        redo,
        container,
        readOnlyReason,
        sectorSize,
        nameLimit,
        fileName: disk.name,
        volumeName: id?.name ?? '',
        sectors: id?.DD_TOT ?? 0,
        system: system === '68k' ? 'OS-9/68000' : 'OS-9/6809',
        freeSectors: ifReadable(() => disk.volume.freeSectors),
        writeProtected: disk.readOnlyReason !== undefined,
        isSystem: medium === this.system?.medium,
        isBootable: system !== '68k' && (id?.DD_BT ?? 0) !== 0,
        hasBootTrack: ifReadable(() => hasCocoBootTrack(disk.volume)) ?? false,
      };
    });
  }

  /** The debugger keeps a guest's writes pending and may take them back, and a disk reports neither as a change. */
  noteHeldChanges(): void {
    for (const drive of this.all) {
      const hasPendingWrites = drive.disk.hasHeldChanges;
      if (!hasPendingWrites && !drive.hadPendingWrites) continue;
      drive.revision = this.nextRevision();
      drive.hadPendingWrites = hasPendingWrites;
      this.announce();
    }
  }

  /**
   * Sends the page the list of drives: once for a burst of changes, and before the answer to the call that made them.
   */
  announce(): void {
    if (this.announcing) return;
    this.announcing = true;
    queueMicrotask(() => {
      this.announcing = false;
      void this.events.drivesChanged(this.list());
    });
  }

  private freeName(wanted: string | undefined): string {
    const isTaken = (name: string): boolean => this.all.some((drive) => drive.name === name);
    if (wanted !== undefined && !isTaken(wanted)) return wanted;
    let number = 1;
    while (isTaken(`d${number}`)) number++;
    return `d${number}`;
  }

  private nextRevision(): number {
    this.lastRevision++;
    return this.lastRevision;
  }

  /** Picks up what other programs have done to the image, and notes whether it can still be read. */
  private watch(drive: OpenDrive): void {
    const before = drive.problem;
    try {
      drive.disk.refresh();
      drive.problem = undefined;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      drive.problem = error.message;
    }
    if (drive.problem !== before) this.announce();
  }
}
