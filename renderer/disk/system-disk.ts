// Choosing the system disk, and offering to boot a disk or to make it that.
import { watch } from 'vue';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import { bootDisk } from '../screen/commands';
import { useNotices, type Remedy } from '../ui/notices';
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
export function offerBootableDisk(name: string): void {
  const drives = useDrives();
  const drive = drives.named(name);
  // The host may tell of the opening before it sends the new list of drives.
  if (!drive)
    watch(
      () => drives.named(name),
      () => offerBootableDisk(name),
      { once: true },
    );
  if (!drive) return;
  const offers: Remedy[] = [];
  if (drive.hasBootTrack) {
    offers.push({ label: 'Boot', run: () => bootDisk(drive, 'run') });
    offers.push({ label: 'Boot with the debugger', run: () => bootDisk(drive, 'debug') });
  }
  if (isOfferedAsSystem(drive)) offers.push({ label: ACCEPT_OFFER, run: () => switchSystemDisk(drive) });
  const message = `${drive.fileName} is open as /${name}, and is bootable.`;
  if (offers.length > 0) useNotices().show('info', message, ...offers);
}
