// Choosing the system disk, and offering a bootable disk as that.
import { watch } from 'vue';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import { useNotices } from '../ui/notices';
import { useDrives } from './drives';

export const ACCEPT_OFFER = 'Make it the system disk';

/** The offer stands until there is a system disk, or the user has answered it. */
export function isOfferedAsSystem({ name, isBootable }: Drive): boolean {
  const drives = useDrives();
  return isBootable && !drives.system && !drives.placeIn(name).hasAnsweredOffer;
}

export function switchSystemDisk({ name, isSystem }: Drive): Promise<void> {
  useDrives().placeIn(name).hasAnsweredOffer = true;
  return host.setSystemDisk(isSystem ? null : name);
}

/** A disk's tab makes the offer itself. This is for a disk that has opened without one, behind a source. */
export function offerAsSystemDisk(name: string): void {
  const drives = useDrives();
  const drive = drives.named(name);
  // The host may tell of the opening before it sends the new list of drives.
  if (!drive)
    watch(
      () => drives.named(name),
      () => offerAsSystemDisk(name),
      { once: true },
    );
  if (!drive || !isOfferedAsSystem(drive)) return;
  const message = `${drive.fileName} is open as /${name}, and is bootable.`;
  useNotices().show('info', message, { label: ACCEPT_OFFER, run: () => switchSystemDisk(drive) });
}
