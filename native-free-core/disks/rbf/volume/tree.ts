// A volume's files by path: finding, reading, writing, deleting and moving them. Names match in any letter case. This
// is the level at which the command and the workbench work; a guest program goes one entry at a time, through
// entries.ts. Every error that leaves here starts with the image and path that it concerns.
import type { DirectoryEntry } from '../../../common/medium';
import { UserError } from '../../../common/user-error';
import { Attribute, DIRECTORY_ATTRIBUTES, isDirectory, TEXT_ATTRIBUTES } from '../../../formats/os9/attributes';
import { isOs9Error, Os9Error } from '../../../formats/os9/errors';
import type { FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { joinPath, lastName, parentPath, splitPath } from '../../../formats/rbf/paths';
import { isBootFile, isContiguousBoot, linkBootFile, unlinkBootFile } from './boot-file';
import { resize, writeAt } from './content';
import { createEntry, currentDates, moveEntry, removeEntry, type FileProperties } from './entries';
import type { Volume } from './volume';

/** Real disks nest a few levels deep. The limit keeps recursion safe on a hostile one. */
export const MAX_DEPTH = 128;

/** A directory entry, with the way that led to it. */
export interface TreeNode {
  /** The path has a leading slash, and is spelt as on the disk. */
  path: string;
  entry: DirectoryEntry;
  /** Only the root has no parent. */
  parent?: TreeNode;
}

/** Puts `image,path: ` before the message of whatever `work` throws, unless an inner call has done so. */
export function naming<Result>(volume: Volume, path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const image = `${volume.driver.name},`;
    if (error instanceof UserError && !error.message.startsWith(image))
      error.message = `${image}${path.replace(/^\//, '')}: ${error.message}`;
    throw error;
  }
}

/** No directory has an entry for the root, so its node has a made-up one. */
export function rootOf(volume: Volume): TreeNode {
  return { path: '/', entry: { name: '', id: volume.id.DD_DIR, slot: 0 } };
}

export function childOf(parent: TreeNode, entry: DirectoryEntry): TreeNode {
  return { path: joinPath(parent.path, entry.name), entry, parent };
}

export function descriptorOf(volume: Volume, node: TreeNode): FileDescriptor {
  return naming(volume, node.path, () => volume.descriptor(node.entry.id));
}

function requireDirectory(volume: Volume, node: TreeNode): void {
  if (!isDirectory(volume.descriptor(node.entry.id))) throw new Os9Error('FNA', `${node.path} is not a directory`);
}

function locateDirectory(volume: Volume, path: string): TreeNode {
  const node = locate(volume, path);
  requireDirectory(volume, node);
  return node;
}

/** Returns the node at a path, or throws. */
export function locate(volume: Volume, path: string): TreeNode {
  return naming(volume, path, () => {
    let node = rootOf(volume);
    for (const name of splitPath(path)) {
      requireDirectory(volume, node);
      const entry = volume.directory(node.entry.id).find(name);
      if (!entry) throw new Os9Error('PNNF', `there is no "${name}" in ${node.path}`);
      node = childOf(node, entry);
    }
    return node;
  });
}

/** Returns the node at a path, if there is one. Damage on the way is still an error. */
export function find(volume: Volume, path: string): TreeNode | undefined {
  try {
    return locate(volume, path);
  } catch (error) {
    if (isOs9Error(error, 'PNNF') || isOs9Error(error, 'FNA')) return undefined;
    throw error;
  }
}

/** Lists a directory, without `.` and `..`. */
export function childrenOf(volume: Volume, node: TreeNode): TreeNode[] {
  return naming(volume, node.path, () => {
    requireDirectory(volume, node);
    return volume.directory(node.entry.id).children.map((entry) => childOf(node, entry));
  });
}

export function contentOf(volume: Volume, node: TreeNode): Uint8Array {
  return naming(volume, node.path, () => {
    const file = volume.descriptor(node.entry.id);
    if (isDirectory(file)) throw new Os9Error('FNA', 'it is a directory');
    return volume.read(file);
  });
}

export function readFile(volume: Volume, path: string): Uint8Array {
  return contentOf(volume, locate(volume, path));
}

/** Makes an empty file or directory at a path whose parent exists. `size` is the size that it is expected to reach. */
function newEntry(
  volume: Volume,
  path: string,
  properties: Partial<FileProperties> & { attributes: number },
  size = 0,
): TreeNode {
  if (splitPath(path).length > MAX_DEPTH) throw new Os9Error('BPNam', `directories can nest only ${MAX_DEPTH} deep`);
  const parent = locateDirectory(volume, parentPath(path));
  const complete = { owner: 0, ...currentDates(volume), ...properties };
  return childOf(parent, createEntry(volume, parent.entry.id, lastName(path), complete, size));
}

export interface WriteOptions extends Partial<FileProperties> {
  /** A replaced file keeps its name, and whatever properties are not given here. */
  replace?: boolean;
}

/** Makes a file with this content, in a directory that exists. */
export function writeFile(
  volume: Volume,
  path: string,
  bytes: Uint8Array,
  { replace, ...properties }: WriteOptions = {},
): TreeNode {
  return naming(volume, path, () => {
    // A file that was marked as a directory would have its content taken for entries.
    if (properties.attributes !== undefined) properties.attributes &= ~Attribute.directory;
    const old = replace ? find(volume, path) : undefined;
    const node = old ?? newEntry(volume, path, { attributes: TEXT_ATTRIBUTES, ...properties }, bytes.length);
    const file = volume.descriptor(node.entry.id);
    if (isDirectory(file)) throw new Os9Error('FNA', 'it is a directory');
    const wasBootFile = isBootFile(volume, file);
    if (old) {
      volume.requireIdle(file.lsn);
      Object.assign(file, { modified: currentDates(volume).modified }, properties);
      resize(volume, file, 0);
    }
    writeAt(volume, file, 0, bytes);
    if (wasBootFile) relinkBootFile(volume, file);
    return node;
  });
}

/**
 * The boot file's data may have moved. A pointer to a fragmented file stays one, and another becomes one if it must.
 */
function relinkBootFile(volume: Volume, file: FileDescriptor): void {
  if (file.size === 0) unlinkBootFile(volume);
  else linkBootFile(volume, file, volume.id.DD_BSZ === 0 || !isContiguousBoot(volume, file));
}

/** Makes a directory and any missing parents. A directory that is already there is no error. */
export function makeDirectory(volume: Volume, path: string, properties: Partial<FileProperties> = {}): TreeNode {
  return naming(volume, path, () => {
    const existing = find(volume, path);
    if (existing) {
      if (isDirectory(volume.descriptor(existing.entry.id))) return existing;
      throw new Os9Error('CEF', 'a file of that name exists');
    }
    // A path that is too deep is refused by newEntry, and must not cause a deep recursion first.
    if (splitPath(path).length <= MAX_DEPTH) makeDirectory(volume, parentPath(path));
    const attributes = (properties.attributes ?? DIRECTORY_ATTRIBUTES) | Attribute.directory;
    return newEntry(volume, path, { ...properties, attributes });
  });
}

/** Deletes a file, or a directory with everything in it. The volume must be free of loops, which a Disk ensures. */
export function remove(volume: Volume, node: TreeNode): void {
  naming(volume, node.path, () => {
    if (!node.parent) throw new Os9Error('FNA', 'the root directory cannot be deleted');
    if (isDirectory(volume.descriptor(node.entry.id))) {
      for (const child of childrenOf(volume, node)) remove(volume, child);
    }
    removeEntry(volume, node.parent.entry.id, node.entry);
  });
}

/** Renames a file or directory, or moves it within the volume. `newPath` includes its new name. */
export function move(volume: Volume, node: TreeNode, newPath: string): void {
  naming(volume, newPath, () => {
    if (!node.parent) throw new Os9Error('FNA', 'the root directory cannot be moved');
    const newParent = locateDirectory(volume, parentPath(newPath));
    for (let above: TreeNode | undefined = newParent; above; above = above.parent) {
      if (above.entry.id === node.entry.id) throw new Os9Error('FNA', 'a directory cannot be moved into itself');
    }
    moveEntry(volume, node.parent.entry.id, node.entry, newParent.entry.id, lastName(newPath));
  });
}

/** Changes attributes, owner or dates. The directory bit is kept as it is, since to change it would break the tree. */
export function setProperties(volume: Volume, node: TreeNode, properties: Partial<FileProperties>): void {
  const file = descriptorOf(volume, node);
  if (volume.busyFiles.get(file.lsn) === 'open') naming(volume, node.path, () => volume.requireIdle(file.lsn));
  const permissions = (properties.attributes ?? file.attributes) & ~Attribute.directory;
  const directoryBit = file.attributes & Attribute.directory;
  volume.store({ ...file, ...properties, attributes: permissions | directoryBit });
}
