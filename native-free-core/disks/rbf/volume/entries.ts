// Makes, removes and moves the entries of a directory, together with the files that they lead to. A directory is named
// here by the sector of its descriptor (`parent`); tree.ts offers the same by path.
import { concatBytes } from '../../../common/bytes';
import type { DirectoryEntry } from '../../../common/medium';
import { isDirectory } from '../../../formats/os9/attributes';
import { Os9Error } from '../../../formats/os9/errors';
import { encodeEntry, ENTRY_SIZE, isDotName, PARENT, SELF } from '../../../formats/rbf/directory';
import { fileDates, sectorsIn, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { requireGoodName } from '../../../formats/rbf/names';
import { allocateDescriptor, releaseFile } from './allocation';
import { forgetBootFile } from './boot-file';
import { writeAt } from './content';
import { MAX_DIRECTORY_BYTES, type Volume } from './volume';

/** The parts of a descriptor that a user may choose. */
export type FileProperties = Pick<FileDescriptor, 'attributes' | 'owner' | 'modified' | 'created'>;

/** Returns the fewest sectors by which a file grows, which OS-9 calls the segment allocation size. */
export function allocationSize(volume: Volume): number {
  return volume.driver.descriptor.options.PD_SAS ?? 1;
}

/** Returns the dates of a file that is made at this moment. */
export function currentDates(volume: Volume): Pick<FileDescriptor, 'modified' | 'created'> {
  return fileDates(volume.now());
}

/** Throws if the name is not allowed, or the directory has it already. */
export function requireNewName(volume: Volume, parent: number, name: string): void {
  requireGoodName(name, volume.nameLimit);
  if (volume.directory(parent).find(name)) throw new Os9Error('CEF', 'it already exists');
}

/** Writes an entry into its slot, whatever was there. The name is not checked. */
export function writeEntry(volume: Volume, parent: number, entry: DirectoryEntry): DirectoryEntry {
  if (entry.slot * ENTRY_SIZE >= MAX_DIRECTORY_BYTES) throw new Os9Error('Full', 'its directory is full');
  const directory = volume.directory(parent);
  const file = volume.descriptor(parent);
  // Growing by a share of its size keeps a large directory from running out of segments.
  const minGrowth = Math.max(allocationSize(volume), Math.floor(sectorsIn(file.segments) / 4));
  writeAt(volume, file, entry.slot * ENTRY_SIZE, encodeEntry(entry.name, entry.id), minGrowth);
  directory.put(entry);
  return entry;
}

/** Frees a slot. Like OS-9, this zeroes only the first byte of the name, which is what makes undeleting possible. */
export function eraseEntry(volume: Volume, parent: number, slot: number): void {
  volume.directory(parent).clear(slot);
  writeAt(volume, volume.descriptor(parent), slot * ENTRY_SIZE, Uint8Array.of(0));
}

/** Makes an empty file or directory. `expectedSize` only helps to choose a place where the file can be in one piece. */
export function createEntry(
  volume: Volume,
  parent: number,
  name: string,
  properties: FileProperties,
  expectedSize = 0,
): DirectoryEntry {
  requireNewName(volume, parent, name);
  const slot = volume.directory(parent).freeSlot();
  // A directory that must grow does so first, or it would take the room behind the new descriptor.
  const parentCapacity = sectorsIn(volume.descriptor(parent).segments) * volume.sectorSize;
  if (slot * ENTRY_SIZE >= parentCapacity) writeEntry(volume, parent, { name, id: 0, slot });

  const size = isDirectory(properties) ? allocationSize(volume) * volume.sectorSize : expectedSize;
  const file = { ...properties, ...allocateDescriptor(volume, size), links: 1, size: 0 };
  volume.store(file);
  // A deleted directory may have had its descriptor in the same sector.
  volume.forgetDirectory(file.lsn);
  if (isDirectory(file)) {
    const dotEntries = concatBytes([encodeEntry(PARENT, parent), encodeEntry(SELF, file.lsn)]);
    writeAt(volume, file, 0, dotEntries, allocationSize(volume));
  }
  return writeEntry(volume, parent, { name, id: file.lsn, slot });
}

/** Removes an entry, and frees its file unless another entry leads to that too. */
export function removeEntry(volume: Volume, parent: number, entry: DirectoryEntry): void {
  if (isDotName(entry.name)) throw new Os9Error('FNA', `"${entry.name}" cannot be deleted`);
  volume.requireIdle(entry.id);
  const file = volume.descriptor(entry.id);
  if (isDirectory(file) && volume.directory(file.lsn).children.length > 0)
    throw new Os9Error('DNE', 'the directory is not empty');
  eraseEntry(volume, parent, entry.slot);
  // Formatters disagree about a directory's link count, so that is not believed.
  if (file.links > 1 && !isDirectory(file)) {
    volume.store({ ...file, links: file.links - 1 });
    return;
  }
  forgetBootFile(volume, file);
  releaseFile(volume, file);
}

/** Gives an entry another name, another directory, or both. The file itself stays where it is. */
export function moveEntry(
  volume: Volume,
  parent: number,
  entry: DirectoryEntry,
  newParent: number,
  name: string,
): void {
  if (isDotName(entry.name)) throw new Os9Error('FNA', `"${entry.name}" cannot be moved`);
  // The old entry goes first, so that a name can be changed to another letter case.
  eraseEntry(volume, parent, entry.slot);
  requireNewName(volume, newParent, name);
  const slot = newParent === parent ? entry.slot : volume.directory(newParent).freeSlot();
  writeEntry(volume, newParent, { name, id: entry.id, slot });

  if (newParent === parent || !isDirectory(volume.descriptor(entry.id))) return;
  const parentEntry = volume.directory(entry.id).find(PARENT);
  if (parentEntry) writeEntry(volume, entry.id, { ...parentEntry, id: newParent });
}
