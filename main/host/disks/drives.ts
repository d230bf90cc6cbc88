import path from 'node:path';
import type { Mount } from '@core/common/machine';
import { ifReadable, UserError } from '@core/common/user-error';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { realPathOf } from '../../platform/host-files';
import { openDisk } from '../../platform/image-file';
import type { Drive, MachineEvents, Remote } from '../api';

const WATCH_MILLISECONDS = 1000;

export interface OpenDrive extends Mount {
  image: string;
  isCopy: boolean;
  disk: Disk;
  revision: number;
  isChanged: boolean;
  wasPending?: boolean;
  problem?: string;
}

export interface MountOrder {
  image: string;
  isCopy?: boolean;
  writeProtected?: boolean;
  /** By default the first free one from d1 on. */
  name?: string;
}

/** The open disks. */
export class Drives {
  /** The machine holds this very list, and so sees a disk that is dropped while it runs. */
  readonly all: OpenDrive[] = [];
  private announcing = false;
  /** No number is used twice, even by a thread that replaces this one. */
  private revisions = Date.now();

  constructor(private readonly events: Pick<Remote<MachineEvents>, 'drivesChanged' | 'notice'>) {
    setInterval(() => this.all.forEach((drive) => this.watch(drive)), WATCH_MILLISECONDS).unref();
  }

  /** An image that is open already stays where it is. */
  mount({ image: given, isCopy = false, writeProtected = false, name }: MountOrder): OpenDrive {
    const image = realPathOf(given);
    const open = this.all.find((drive) => drive.image === image);
    if (open) return open;
    const disk = openDisk(image, { name: path.basename(given) });
    let number = 1;
    while (this.all.some((drive) => drive.name === `d${number}`)) number++;
    const free = name !== undefined && !this.all.some((drive) => drive.name === name);
    const drive: OpenDrive = {
      name: free ? name : `d${number}`,
      image,
      isCopy,
      disk,
      medium: DiskMedium.of(disk),
      revision: ++this.revisions,
      isChanged: false,
    };
    disk.writeProtected = writeProtected;
    disk.onChange = (source) => {
      drive.revision = ++this.revisions;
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
    this.announce();
    drive.disk.close();
  }

  named(name: string): OpenDrive {
    const drive = this.all.find((drive) => drive.name === name);
    if (!drive) throw new UserError(`No disk is open as /${name}.`);
    return drive;
  }

  list(): Drive[] {
    return this.all.map(({ name, image, isCopy, disk, revision, isChanged, problem }) => {
      const { driver } = disk;
      const [undo, redo] = [disk.nextStep('undo'), disk.nextStep('redo')];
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
      };
    });
  }

  /** The debugger keeps a guest's writes pending, and may have taken some back. */
  noteHeldChanges(): void {
    const changed = this.all.filter(({ disk, wasPending }) => wasPending || disk.volume.sectors.pendingBytes > 0);
    for (const drive of changed)
      Object.assign(drive, { revision: ++this.revisions, wasPending: drive.disk.volume.sectors.pendingBytes > 0 });
    if (changed.length > 0) this.announce();
  }

  /** Once for a burst of changes, and before the answer to the call that made them. */
  announce(): void {
    if (this.announcing) return;
    this.announcing = true;
    queueMicrotask(() => {
      this.announcing = false;
      void this.events.drivesChanged(this.list());
    });
  }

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
