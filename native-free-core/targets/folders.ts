// Presents a host folder as a medium for the machines that have drives, so that a guest can use it as it would a disk.
import type { Medium } from '../common/medium';
import { FolderMedium, type HostFolder } from '../machines/os9/kernel/io/folder-medium';

export function mediumOfFolder(folder: HostFolder): Medium {
  return new FolderMedium(folder);
}
