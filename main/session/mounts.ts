import type { Mount } from '@core/common/machine';
import { UserError } from '@core/common/user-error';
import { FolderMedium } from '@core/machines/os9/kernel/io/folder-medium';
import { fileInfo } from '@core/disks/rbf/describe/files';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { find } from '@core/disks/rbf/volume/tree';
import { ConfinedFolder } from '../platform/confined-folder';
import { statOf } from '../platform/host-files';

/** The device that stands for the current folder, or the project's. */
export const HOST_DEVICE = 'host';

export function folderMount(name: string, folder: string): Mount {
  return { name, medium: new FolderMedium(new ConfinedFolder(folder)) };
}

/** Mounts a folder, or an image that `diskFor` opens. */
export function mountPath(device: string, file: string, diskFor: (image: string) => Disk): Mount {
  const name = /^\/?([A-Za-z][\w.]*)$/.exec(device)?.[1];
  if (name === undefined) throw new UserError(`"${device}" is no device name; /d1 is one`);
  return statOf(file)?.isDirectory() ? folderMount(name, file) : { name, medium: DiskMedium.of(diskFor(file)) };
}

/** Where a disk's programs are: its CMDS if it has one, and otherwise its root. */
export function commandsDirectory(device: string, { volume }: Disk): string {
  const node = find(volume, 'CMDS');
  return `/${device}${node && fileInfo(volume, node).directory ? node.path : ''}`;
}
