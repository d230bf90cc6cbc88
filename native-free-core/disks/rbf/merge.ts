// A three-way merge of files, for a disk that has been written both through a fork (disk-fork.ts) and directly. The two
// sides may have given the same free sectors to different files, so the fork's changes are found by path, and are made
// again on the volume as it stands.
//
// Nothing of either side is lost. Where both have changed one file, the volume keeps its own, and the fork's version is
// stored beside it under a similar name. A file that the volume has changed is not deleted.
import { sameBytes } from '../../common/bytes';
import type { Conflict } from '../../common/file-sharing';
import { isDirectory } from '../../formats/os9/attributes';
import { endOf, type Extent, type FileDescriptor } from '../../formats/rbf/file-descriptor';
import { suggestName } from '../../formats/rbf/names';
import { joinPath, lastName } from '../../formats/rbf/paths';
import type { FileProperties } from './volume/entries';
import * as tree from './volume/tree';
import type { BusyFiles, Volume } from './volume/volume';
import { walk } from './volume/walk';

/** A file or directory as one of the three volumes has it. */
interface Version {
  volume: Volume;
  node: tree.TreeNode;
  file: FileDescriptor;
}

/** A new file has no `before`, and a deleted one no `after`. A renamed file is one of each. */
export interface FileChange {
  before?: Version;
  after?: Version;
}

/**
 * Lists what the pending writes of `after` do to the files of `before`. Deletions come first, with a directory after
 * its content, and then the rest, with a directory before its content.
 */
export function changesBetween(before: Volume, after: Volume): FileChange[] {
  const oldVersions = versionsOf(before);
  const newVersions = versionsOf(after);
  const deleted = [...oldVersions].filter(([key]) => !newVersions.has(key)).map(([, version]) => ({ before: version }));
  const written = [...newVersions]
    .map(([key, version]) => ({ before: oldVersions.get(key), after: version }))
    .filter((change) => !change.before || isRewritten(change.before, change.after));
  return [...deleted.reverse(), ...written];
}

/** Makes the changes on a volume, and returns those that could not be made as they were. */
export function merge(changes: readonly FileChange[], volume: Volume, busy: BusyFiles): Conflict[] {
  const merger = new Merger(volume, busy);
  for (const { before, after } of changes) {
    if (!after) merger.delete(before as Version);
    else if (isDirectory(after.file)) merger.storeDirectory(before, after);
    else merger.storeFile(before, after);
  }
  return merger.conflicts;
}

/**
 * Everything below the root. A file and a directory of one name have different keys, since neither becomes the other.
 */
function versionsOf(volume: Volume): Map<string, Version> {
  const versions = new Map<string, Version>();
  for (const { node, file } of walk(volume, tree.rootOf(volume))) {
    if (file && node.parent) versions.set(isDirectory(file) ? `${node.path}/` : node.path, { volume, node, file });
  }
  return versions;
}

function isRewritten(before: Version, { volume, file }: Version): boolean {
  if (isDirectory(file)) return !haveSameAccess(before.file, file);
  const isPending = (extent: Extent): boolean => {
    for (let lsn = extent.lsn; lsn < endOf(extent); lsn++) if (volume.sectors.isPending(lsn)) return true;
    return false;
  };
  return file.lsn !== before.file.lsn || volume.sectors.isPending(file.lsn) || file.segments.some(isPending);
}

function haveSameAccess(left: FileDescriptor, right: FileDescriptor): boolean {
  return left.attributes === right.attributes && left.owner === right.owner;
}

/** Whether two versions differ in their dates at most. */
function areAlike(left: Version, right: Version): boolean {
  if (!haveSameAccess(left.file, right.file)) return false;
  return isDirectory(left.file) || sameBytes(left.volume.read(left.file), right.volume.read(right.file));
}

function propertiesOf({ attributes, owner, modified, created }: FileDescriptor): FileProperties {
  return { attributes, owner, modified, created };
}

class Merger {
  readonly conflicts: Conflict[] = [];
  /** Where each of the fork's directories is on the volume, by its path in the fork. */
  private readonly directories = new Map([['/', '/']]);

  constructor(
    private readonly volume: Volume,
    private readonly busy: BusyFiles,
  ) {}

  delete(before: Version): void {
    const present = this.find(before.node.path);
    if (!present) return;
    const hasContent = isDirectory(present.file) && tree.childrenOf(this.volume, present.node).length > 0;
    if (hasContent || !this.isUntouched(present, before)) this.noteConflict(before.node.path);
    else tree.remove(this.volume, present.node);
  }

  storeDirectory(before: Version | undefined, after: Version): void {
    const present = this.find(this.directoryFor(after.volume, after.node));
    if (!before || !present) return;
    if (areAlike(present, before) && this.busy.get(present.file.lsn) !== 'open')
      tree.setProperties(this.volume, present.node, propertiesOf(after.file));
    else if (!areAlike(present, after)) this.noteConflict(after.node.path);
  }

  storeFile(before: Version | undefined, after: Version): void {
    const { volume, node, file } = after;
    const directory = this.directoryFor(volume, node.parent);
    const present = this.find(joinPath(directory, node.entry.name));
    const mayReplace = present && before && this.isUntouched(present, before);
    if (present && !mayReplace && areAlike(present, after)) return;
    const path = mayReplace ? present.node.path : this.freePath(directory, node);
    tree.writeFile(this.volume, path, volume.read(file), { ...propertiesOf(file), replace: true });
  }

  private isUntouched(present: Version, before: Version): boolean {
    return !this.busy.has(present.file.lsn) && areAlike(present, before);
  }

  /** Returns the volume's path for a directory of the fork, and makes the directory if the volume lacks it. */
  private directoryFor(fork: Volume, node: tree.TreeNode | undefined): string {
    if (!node) return '/';
    const known = this.directories.get(node.path);
    if (known !== undefined) return known;
    const parent = this.directoryFor(fork, node.parent);
    const present = this.find(joinPath(parent, node.entry.name));
    const path = present && isDirectory(present.file) ? present.node.path : this.freePath(parent, node);
    tree.makeDirectory(this.volume, path, propertiesOf(tree.descriptorOf(fork, node)));
    this.directories.set(node.path, path);
    return path;
  }

  /** Returns a path in the directory that is not taken. It has the node's own name if it can. */
  private freePath(directory: string, node: tree.TreeNode): string {
    const isTaken = (name: string): boolean => this.find(joinPath(directory, name)) !== undefined;
    const path = joinPath(directory, suggestName(node.entry.name, this.volume.nameLimit, isTaken));
    if (lastName(path) !== node.entry.name) this.noteConflict(node.path, path.slice(1));
    return path;
  }

  private find(path: string): Version | undefined {
    const { volume } = this;
    const node = tree.find(volume, path);
    return node && { volume, node, file: tree.descriptorOf(volume, node) };
  }

  private noteConflict(path: string, storedAs?: string): void {
    this.conflicts.push({ path: `${this.volume.driver.name},${path.slice(1)}`, storedAs });
  }
}
