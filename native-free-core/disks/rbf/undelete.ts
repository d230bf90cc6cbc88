// Deleting zeroes the first letter of a name and frees the sectors; until they are used again, the rest is there.
import { readField } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { isDirectory } from '../../formats/os9/attributes';
import { Os9Error } from '../../formats/os9/errors';
import { readName } from '../../formats/os9/names';
import { clustersOfFile, extentsOfFile } from './volume/allocation';
import { DIR_FD, DIR_NM, Directory, ENTRY_SIZE, PARENT, SELF } from '../../formats/rbf/directory';
import { writeEntry } from './volume/entries';
import { sectorsIn, type FileDescriptor } from '../../formats/rbf/file-descriptor';
import { requireGoodName } from '../../formats/rbf/names';
import { joinPath } from '../../formats/rbf/paths';
import { naming, type TreeNode } from './volume/tree';
import type { Volume } from './volume/volume';

export const LOST_LETTER = '?';

export interface DeletedFile {
  /** Its first letter is lost. */
  name: string;
  slot: number;
  /** Absent if it cannot be brought back. */
  file?: FileDescriptor;
  obstacle?: string;
}

export function deletedFiles(volume: Volume, directory: TreeNode): DeletedFile[] {
  const content = naming(volume, directory.path, () => {
    const file = volume.descriptor(directory.entry.id);
    if (!isDirectory(file)) throw new Os9Error('FNA', 'it is not a directory');
    return volume.directoryContent(file);
  });
  const deleted: DeletedFile[] = [];
  for (let base = 0; base + ENTRY_SIZE <= content.length; base += ENTRY_SIZE) {
    const lsn = readField(content, DIR_FD, base);
    if (content[base] !== 0 || lsn === 0) continue;
    deleted.push({
      name: LOST_LETTER + readName(content, base + 1, DIR_NM[1] - 1),
      slot: base / ENTRY_SIZE,
      ...examine(volume, lsn),
    });
  }
  return deleted;
}

function examine(volume: Volume, lsn: number): Pick<DeletedFile, 'file' | 'obstacle'> {
  const reused = { obstacle: 'its sectors have been used again' };
  try {
    if (volume.bitmap.isUsed(Math.floor(lsn / volume.id.DD_BIT))) return reused;
    const file = volume.descriptor(lsn);
    const extents = extentsOfFile(file).sort((left, right) => left.lsn - right.lsn);
    const apart = extents.every(
      (extent, index) =>
        volume.contains(extent) && (index === 0 || extents[index - 1].lsn + extents[index - 1].sectors <= extent.lsn),
    );
    if (!apart || file.attributes === 0 || file.size > sectorsIn(file.segments) * volume.sectorSize)
      return { obstacle: 'its descriptor has been overwritten' };
    if (!clustersOfFile(volume, file).every(({ first, count }) => volume.bitmap.freeFrom(first, count) === count))
      return reused;
    const content = volume.read(file);
    const directory = isDirectory(file) ? new Directory(content) : undefined;
    return directory && (directory.find(SELF)?.id !== lsn || directory.children.length > 0) ? reused : { file };
  } catch (error) {
    if (error instanceof UserError) return { obstacle: error.message };
    throw error;
  }
}

/** A directory comes back empty; what was in it can then be undeleted in turn. */
export function undelete(volume: Volume, directory: TreeNode, slot: number, name: string): void {
  naming(volume, joinPath(directory.path, name), () => {
    const { file, obstacle = 'there is no such deleted file' } =
      deletedFiles(volume, directory).find((deleted) => deleted.slot === slot) ?? {};
    if (!file) throw new Os9Error('PNNF', `it cannot be brought back: ${obstacle}`);
    requireGoodName(name, volume.nameLimit);
    if (volume.directory(directory.entry.id).find(name)) throw new Os9Error('CEF', 'it already exists');
    for (const run of clustersOfFile(volume, file)) volume.bitmap.mark(run, true);
    volume.store({ ...file, links: 1 });
    volume.forgetDirectory(file.lsn);
    writeEntry(volume, directory.entry.id, { name, id: file.lsn, slot });
    if (isDirectory(file))
      writeEntry(volume, file.lsn, {
        name: PARENT,
        id: directory.entry.id,
        slot: volume.directory(file.lsn).find(PARENT)?.slot ?? 0,
      });
  });
}
