// The rule by which others may change a disk that a guest's own RBF is using.
//
// Between two calls, RBF remembers nothing of a disk but its open files and each process's current directories. For an
// open file it has the descriptor, a sector of data, and perhaps clusters that only the bitmap shows so far. For a
// current directory it has just the number of the descriptor's sector. So an open file must be left exactly as it is,
// and a current directory may gain and lose entries but must stay a directory.
import type { GuestFile } from '../../common/sector-disk';
import { ifReadable } from '../../common/user-error';
import { isDirectory } from '../../formats/os9/attributes';
import { endOf, type Extent } from '../../formats/rbf/file-descriptor';
import type { ProposedChange } from './disk';
import { extentsOfFile } from './volume/allocation';
import { rootOf } from './volume/tree';
import type { BusyFiles, Volume } from './volume/volume';
import { walk } from './volume/walk';

/** OS-9 opens a whole disk as a file with this ID, to format, copy or check it. */
export const WHOLE_DISK = 0;

export function busyFilesOf(files: readonly GuestFile[]): BusyFiles {
  // A directory may be both current and open, and the later entry counts.
  const sorted = [...files].sort((left, right) => Number(left.kind === 'open') - Number(right.kind === 'open'));
  return new Map(sorted.map(({ id, kind }) => [id, kind]));
}

/** Says how a change would disturb the guest, and what to do about that, if it would. */
export function disturbance(files: readonly GuestFile[], change: ProposedChange): string | undefined {
  const { before, isChecked, extents } = change;
  for (const { id, kind } of files) {
    if (kind === 'current') {
      if (isLiveDirectory(before, id) && !isLiveDirectory(change.after(), id))
        return `${pathOf(before, id)} is a current directory of the booted system. Leave it with chd or chx first`;
    } else if (id === WHOLE_DISK) {
      return 'a program on the booted system has the whole disk open. Let that finish first';
    } else if (!isChecked || touchesFile(before, id, extents)) {
      return `a program on the booted system has ${pathOf(before, id)} open. Let that finish first`;
    }
  }
  return undefined;
}

/** Whether the bitmap has a sector as in use. */
export function isAllocated(volume: Volume, lsn: number): boolean {
  return ifReadable(() => lsn < volume.id.DD_TOT && volume.bitmap.isUsed(Math.floor(lsn / volume.id.DD_BIT))) ?? false;
}

export function isLiveDirectory(volume: Volume, lsn: number): boolean {
  return isAllocated(volume, lsn) && (ifReadable(() => isDirectory(volume.descriptor(lsn))) ?? false);
}

function touchesFile(volume: Volume, id: number, extents: readonly Extent[]): boolean {
  const owned = ifReadable(() => extentsOfFile(volume.descriptor(id))) ?? [{ lsn: id, sectors: 1 }];
  return owned.some((own) => extents.some((other) => own.lsn < endOf(other) && other.lsn < endOf(own)));
}

function pathOf(volume: Volume, id: number): string {
  const find = (): string | undefined => {
    for (const { node } of walk(volume, rootOf(volume))) if (node.entry.id === id) return node.path || '/';
    return undefined;
  };
  return ifReadable(find) ?? `the file at sector ${id}`;
}
