// Lists deleted files and brings them back. OS-9 deletes a file by zeroing the first letter of its name and freeing its
// sectors in the bitmap. Until the slot or the sectors are used again, all the rest is still there.
import { readField } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { isDirectory } from '../../formats/os9/attributes';
import { Os9Error } from '../../formats/os9/errors';
import { readName } from '../../formats/os9/names';
import { DIR_FD, DIR_NM, Directory, ENTRY_SIZE, PARENT, SELF } from '../../formats/rbf/directory';
import { endOf, sectorsIn, type FileDescriptor } from '../../formats/rbf/file-descriptor';
import { joinPath } from '../../formats/rbf/paths';
import { clustersOfFile, extentsOfFile } from './volume/allocation';
import type { ClusterRun } from './volume/bitmap';
import { requireNewName, writeEntry } from './volume/entries';
import { naming, type TreeNode } from './volume/tree';
import type { Volume } from './volume/volume';

export const LOST_LETTER = '?';

export interface DeletedFile {
  /** The name has LOST_LETTER in place of its first. */
  name: string;
  slot: number;
  /** A file that can be brought back has its descriptor here. Any other has an obstacle. */
  file?: FileDescriptor;
  obstacle?: string;
}

const REUSED = { obstacle: 'its sectors have been used again' };
const OVERWRITTEN = { obstacle: 'its descriptor has been overwritten' };

/** Lists the freed slots of a directory that still point at a sector. */
export function deletedFiles(volume: Volume, directory: TreeNode): DeletedFile[] {
  const content = naming(volume, directory.path, () => {
    const file = volume.descriptor(directory.entry.id);
    if (!isDirectory(file)) throw new Os9Error('FNA', 'it is not a directory');
    return volume.directoryContent(file);
  });
  const deleted: DeletedFile[] = [];
  for (let base = 0; base + ENTRY_SIZE <= content.length; base += ENTRY_SIZE) {
    const lsn = readField(content, DIR_FD, base);
    // A slot that was never used is zero throughout.
    if (content[base] !== 0 || lsn === 0) continue;
    const name = LOST_LETTER + readName(content, base + 1, DIR_NM[1] - 1);
    deleted.push({ name, slot: base / ENTRY_SIZE, ...examine(volume, lsn) });
  }
  return deleted;
}

/** Decides whether the deleted file whose descriptor was at `lsn` is still whole. */
function examine(volume: Volume, lsn: number): Pick<DeletedFile, 'file' | 'obstacle'> {
  try {
    if (volume.bitmap.isUsed(Math.floor(lsn / volume.id.DD_BIT))) return REUSED;
    const file = volume.descriptor(lsn);
    if (!makesSense(volume, file)) return OVERWRITTEN;
    const isFree = ({ first, count }: ClusterRun): boolean => volume.bitmap.freeFrom(first, count) === count;
    if (!clustersOfFile(volume, file).every(isFree)) return REUSED;
    // Reading the content also shows whether the image has all of it.
    const content = volume.read(file);
    if (isDirectory(file) && !isEmptyDirectory(content, lsn)) return REUSED;
    return { file };
  } catch (error) {
    if (error instanceof UserError) return { obstacle: error.message };
    throw error;
  }
}

/** A later file, itself deleted since, may have left its data in the descriptor's sector. */
function makesSense(volume: Volume, file: FileDescriptor): boolean {
  if (file.attributes === 0 || file.size > sectorsIn(file.segments) * volume.sectorSize) return false;
  const extents = extentsOfFile(file).sort((left, right) => left.lsn - right.lsn);
  let previousEnd = 0;
  for (const extent of extents) {
    if (!volume.contains(extent) || extent.lsn < previousEnd) return false;
    previousEnd = endOf(extent);
  }
  return true;
}

/** Only an empty directory can be deleted, so a deleted one still names itself and nothing else. */
function isEmptyDirectory(content: Uint8Array, lsn: number): boolean {
  const directory = new Directory(content);
  return directory.find(SELF)?.id === lsn && directory.children.length === 0;
}

/** Brings back the file in a slot, as `name`. A directory comes back empty; what was in it can be undeleted in turn. */
export function undelete(volume: Volume, directory: TreeNode, slot: number, name: string): void {
  const parent = directory.entry.id;
  naming(volume, joinPath(directory.path, name), () => {
    const deleted = deletedFiles(volume, directory).find((candidate) => candidate.slot === slot);
    if (!deleted?.file)
      throw new Os9Error('PNNF', `it cannot be brought back: ${deleted?.obstacle ?? 'there is no such deleted file'}`);
    requireNewName(volume, parent, name);

    const { file } = deleted;
    for (const run of clustersOfFile(volume, file)) volume.bitmap.mark(run, true);
    volume.store({ ...file, links: 1 });
    volume.forgetDirectory(file.lsn);
    writeEntry(volume, parent, { name, id: file.lsn, slot });
    if (isDirectory(file)) {
      const parentSlot = volume.directory(file.lsn).find(PARENT)?.slot ?? 0;
      writeEntry(volume, file.lsn, { name: PARENT, id: parent, slot: parentSlot });
    }
  });
}
