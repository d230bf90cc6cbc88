// A guest that uses a disk as a real RBF does: in calls of several sector writes each, and with a file's sectors
// remembered from its opening on. The sectors that a call writes are worked out on a copy of what the guest sees.
import type { DiskGuest, GuestFile, SectorDiskOptions } from '@core/common/sector-disk';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import type { GuestDisk } from '@core/disks/rbf/guest-disk';
import { fileAt, joined, open, sameImage } from './disks';

export class ModelGuest implements DiskGuest {
  readonly sectors: GuestDisk;
  readonly notices: string[] = [];
  /** Undefined stands for a guest whose tables cannot be read. */
  files: GuestFile[] | undefined = [];
  /** What the call that the guest is in has yet to write. */
  remaining: [lsn: number, bytes: Uint8Array][] = [];
  timesForgotten = 0;

  constructor(disk: Disk, options: SectorDiskOptions = {}) {
    const notify = (message: string) => void this.notices.push(message);
    this.sectors = DiskMedium.of(disk).openSectors({ guest: this, notify, ...options });
  }

  filesInUse = () => this.files;
  isInCall = () => this.remaining.length > 0;
  obstacle = () => (this.isInCall() ? 'it is in a call' : undefined);
  finishCall() {}
  forgetPast() {
    this.timesForgotten++;
  }

  /** A disk with every sector that the guest sees. */
  seen(length = 630) {
    return open(joined(...Array.from({ length }, (_, lsn) => this.sectors.read(lsn) ?? new Uint8Array(256))));
  }

  begin(work: (copy: Disk) => void) {
    const copy = this.seen();
    const before = copy.store.bytes.slice();
    work(copy);
    for (let start = 0; start < before.length; start += 256) {
      const bytes = copy.store.bytes.slice(start, start + 256);
      if (!sameImage(bytes, before.subarray(start, start + 256))) this.remaining.push([start / 256, bytes]);
    }
  }

  /** Writes some more of the call's sectors. Returns whether the disk took them. */
  step(count = Infinity) {
    const isWritten = this.remaining.splice(0, count).every(([lsn, bytes]) => this.sectors.write(lsn, bytes));
    if (!this.isInCall()) this.sectors.settle();
    return isWritten;
  }

  call(work: (copy: Disk) => void) {
    this.begin(work);
    return this.step();
  }

  use(path: string, kind: GuestFile['kind'] = 'open') {
    const file = fileAt(this.seen(), path);
    this.files?.push({ id: file.lsn, kind, isOpenToWrite: kind === 'open' });
    return file;
  }
}
