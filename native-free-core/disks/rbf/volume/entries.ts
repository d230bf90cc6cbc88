// Makes, removes and moves the entries of a directory, which is named by the sector of its descriptor.
import { concatBytes } from '../../../common/bytes';
import type { DirectoryEntry } from '../../../common/medium';
import { isDirectory } from '../../../formats/os9/attributes';
import { dateBytes } from '../../../formats/os9/dates';
import { Os9Error } from '../../../formats/os9/errors';
import { allocateDescriptor, releaseFile } from './allocation';
import { forgetBootFile } from './boot-file';
import { writeAt } from './content';
import { encodeEntry, ENTRY_SIZE, isDotName, PARENT, SELF } from '../../../formats/rbf/directory';
import { FD, sectorsIn, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { requireGoodName } from '../../../formats/rbf/names';
import { MAX_DIRECTORY_BYTES, type Volume } from './volume';

export type FileProperties = Pick<FileDescriptor, 'attributes' | 'owner' | 'modified' | 'created'>;

export function allocationSize(volume: Volume): number {
  return volume.driver.descriptor.options.PD_SAS ?? 1;
}

export function currentDates(volume: Volume): Pick<FileDescriptor, 'modified' | 'created'> {
  const now = volume.now();
  return { modified: dateBytes(now, FD.FD_DAT[1]), created: dateBytes(now, FD.FD_Creat[1]) };
}

function requireNewName(volume: Volume, parent: number, name: string): void {
  requireGoodName(name, volume.nameLimit);
  if (volume.directory(parent).find(name)) throw new Os9Error('CEF', 'it already exists');
}

export function writeEntry(volume: Volume, parent: number, entry: DirectoryEntry): DirectoryEntry {
  if (entry.slot * ENTRY_SIZE >= MAX_DIRECTORY_BYTES) throw new Os9Error('Full', 'its directory is full');
  const directory = volume.directory(parent);
  const file = volume.descriptor(parent);
  // Growing by a share of its size keeps a large directory from running out of segments.
  const growth = Math.max(allocationSize(volume), sectorsIn(file.segments) >> 2);
  writeAt(volume, file, entry.slot * ENTRY_SIZE, encodeEntry(entry.name, entry.id), growth);
  directory.put(entry);
  return entry;
}

/** Like OS-9, zeroes only the first byte, which is what makes undeleting possible. */
export function eraseEntry(volume: Volume, parent: number, slot: number): void {
  volume.directory(parent).clear(slot);
  writeAt(volume, volume.descriptor(parent), slot * ENTRY_SIZE, Uint8Array.of(0));
}

export function createEntry(
  volume: Volume,
  parent: number,
  name: string,
  properties: FileProperties,
  expectedSize = 0,
): DirectoryEntry {
  requireNewName(volume, parent, name);
  const slot = volume.directory(parent).freeSlot();
  // The record comes first, so that a directory that grows does not take the room behind the new descriptor.
  if (slot * ENTRY_SIZE >= sectorsIn(volume.descriptor(parent).segments) * volume.sectorSize)
    writeEntry(volume, parent, { name, id: 0, slot });
  const directorySize = allocationSize(volume) * volume.sectorSize;
  const file = {
    ...properties,
    ...allocateDescriptor(volume, isDirectory(properties) ? directorySize : expectedSize),
    links: 1,
    size: 0,
  };
  volume.store(file);
  volume.forgetDirectory(file.lsn);
  if (isDirectory(file)) {
    writeAt(
      volume,
      file,
      0,
      concatBytes([encodeEntry(PARENT, parent), encodeEntry(SELF, file.lsn)]),
      allocationSize(volume),
    );
  }
  return writeEntry(volume, parent, { name, id: file.lsn, slot });
}

export function removeEntry(volume: Volume, parent: number, entry: DirectoryEntry): void {
  if (isDotName(entry.name)) throw new Os9Error('FNA', `"${entry.name}" cannot be deleted`);
  const file = volume.descriptor(entry.id);
  if (isDirectory(file) && volume.directory(file.lsn).children.length > 0)
    throw new Os9Error('DNE', 'the directory is not empty');
  eraseEntry(volume, parent, entry.slot);
  if (file.links > 1 && !isDirectory(file)) return volume.store({ ...file, links: file.links - 1 });
  forgetBootFile(volume, file);
  releaseFile(volume, file);
}

export function moveEntry(
  volume: Volume,
  parent: number,
  entry: DirectoryEntry,
  newParent: number,
  name: string,
): void {
  if (isDotName(entry.name)) throw new Os9Error('FNA', `"${entry.name}" cannot be moved`);
  eraseEntry(volume, parent, entry.slot);
  requireNewName(volume, newParent, name);
  const slot = newParent === parent ? entry.slot : volume.directory(newParent).freeSlot();
  writeEntry(volume, newParent, { name, id: entry.id, slot });
  const up =
    newParent !== parent && isDirectory(volume.descriptor(entry.id)) && volume.directory(entry.id).find(PARENT);
  if (up) writeEntry(volume, entry.id, { ...up, id: newParent });
}
