// The devices on which a guest finds the host's folders and disk images.
import path from 'node:path';
import type { Mount } from '@core/common/machine';
import { UserError } from '@core/common/user-error';
import { fileInfo } from '@core/disks/rbf/describe/files';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { find } from '@core/disks/rbf/volume/tree';
import { splitImagePath } from '../platform/files';
import { realPathOf, statOf } from '../platform/host-files';
import { openFolder } from './shared-media';

/** The device that stands for the current folder, or the project's. */
export const HOST_DEVICE = 'host';
/** OS-9 looks for programs in this directory of a disk. */
export const COMMANDS_DIRECTORY = 'CMDS';

/**
 * Where disks come from. The command line opens them itself, and the workbench shares its open ones with every session.
 */
export interface DiskSource {
  /** `device` is the name that the guest will know the disk by. */
  open(image: string, device: string): Disk;
  /** Disks that every guest has, after its own. The list may grow while a guest runs. */
  readonly shared: readonly Mount[];
}

/** A directory, as a guest would name it, or else as the host would: a folder, or `IMAGE,PATH`. */
export type Directory = { guest: string } | { host: string };

/** The mounts of one run. Of two with the same name, the earlier counts. */
export class MountTable {
  private readonly own: Mount[] = [];
  /** The device of each host folder that is mounted, by its real path. */
  private readonly folders = new Map<string, string>();

  constructor(private readonly disks: DiskSource) {}

  get all(): Mount[] {
    return [...this.own, ...this.disks.shared];
  }

  /** Mounts a folder or a disk image. */
  add(device: string, file: string): void {
    const name = /^\/?([A-Za-z][\w.]*)$/.exec(device)?.[1];
    if (name === undefined) throw new UserError(`"${device}" is no device name; /d1 is one`);
    if (!statOf(file)?.isDirectory()) {
      this.own.push({ name, medium: DiskMedium.of(this.disks.open(file, name)) });
      return;
    }
    if (!this.named(name)) this.folders.set(realPathOf(file), name);
    this.own.push({ name, medium: openFolder(file) });
  }

  /** The guest's name for a directory. If no device reaches it yet, it is mounted as `spareDevice`. */
  guestPathOf(directory: Directory, spareDevice: string): string {
    if ('guest' in directory) return directory.guest;
    const inside = splitImagePath(directory.host);
    const file = inside?.image ?? directory.host;
    if (!inside && !statOf(file)?.isDirectory()) throw new UserError(`${file}: no such folder`);
    let device = inside ? this.deviceOfDisk(this.disks.open(file, spareDevice)) : this.folders.get(realPathOf(file));
    if (device === undefined) {
      this.add(spareDevice, file);
      device = spareDevice;
    }
    return path.posix.join(`/${device}`, inside?.inner ?? '').replace(/\/$/, '');
  }

  private named(name: string): Mount | undefined {
    return this.all.find((mount) => mount.name.toLowerCase() === name.toLowerCase());
  }

  private deviceOfDisk(disk: Disk): string | undefined {
    return this.all.find((mount) => mount.medium === DiskMedium.of(disk) && this.named(mount.name) === mount)?.name;
  }
}

/**
 * Where the programs are on the disk that a guest has as `device`: in its CMDS if it has one, and otherwise in its
 * root.
 */
export function commandsDirectory(device: string, { volume }: Disk): Directory {
  const node = find(volume, COMMANDS_DIRECTORY);
  return { guest: `/${device}${node && fileInfo(volume, node).directory ? node.path : ''}` };
}
