// A host folder, dressed as a disk for the machines that have drives.
import type { Medium } from '../common/medium';
import { FolderMedium, type HostFolder } from '../machines/os9/kernel/io/folder-medium';

export function mediumOfFolder(folder: HostFolder): Medium {
  return new FolderMedium(folder);
}
