// Whether a disk can be booted. The answer takes some twenty sectors and loads no machine, so the workbench can ask it
// of every disk that it shows.
import { ifReadable } from '../common/user-error';
import type { Volume } from '../disks/rbf/volume/volume';
import * as coco from '../machines/coco/boot-track';

/** Returns undefined if BOOT_MACHINE can start the volume, and otherwise a message that says why not. */
export function whyNotBootable({ driver, sectors }: Volume): string | undefined {
  return coco.whyNotBootable({ name: driver.name, read: (lsn) => ifReadable(() => sectors.sector(lsn)) });
}
