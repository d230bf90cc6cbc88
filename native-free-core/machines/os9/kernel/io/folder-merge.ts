// Stores the changes that a debugged program has made to a host folder (held-folder.ts), which others may have changed
// meanwhile. A change is made as it was, unless it concerns a path that someone else has changed or is using. Nothing
// of either side is lost: the host keeps its own file at such a path, and the program's version is stored beside it.
import type { Conflict } from '../../../../common/file-sharing';
import { NAME_LIMIT, suggestName } from '../../../../formats/rbf/names';
import type { HostFolder, HostPath } from './folder-medium';
import { keyOf, type PinnedFolder } from './pinned-folder';

export interface HeldChange {
  /** Every path that the change concerns: a file's name, its new name, and the name that it had on the host. */
  paths: HostPath[];
  /** A folder can be removed only if all that it holds has been. */
  isRemoval: boolean;
  apply(host: HostFolder): void;
}

export interface FolderMerge {
  changes: readonly HeldChange[];
  host: HostFolder;
  shown: PinnedFolder;
  /** The paths of the files and folders that other sessions are using. */
  busy: readonly HostPath[];
  /** The program's own version of a path: its bytes, `folder`, or undefined if it has none. */
  versionAt(path: HostPath): Uint8Array | 'folder' | undefined;
}

const isWithin = (path: HostPath, folder: HostPath): boolean => folder.every((name, index) => path[index] === name);

/** Returns the path, and before it each folder that leads to it. */
const wayTo = (path: HostPath): HostPath[] => path.map((_, index) => path.slice(0, index + 1));

export function mergeFolder(merge: FolderMerge): Conflict[] {
  const disputed = disputedPaths(merge);
  for (const change of merge.changes) if (!isDisputed(change, disputed)) change.apply(merge.host);

  const rescuer = new Rescuer(merge.host);
  for (const path of disputed.values()) {
    const version = merge.versionAt(path);
    if (version === 'folder') rescuer.folderFor(path);
    else if (version) rescuer.store(path, version);
    else if (merge.host.stat(path)) rescuer.conflicts.push({ path: keyOf(path) });
  }
  return rescuer.conflicts;
}

function isDisputed({ paths, isRemoval }: HeldChange, disputed: ReadonlyMap<string, HostPath>): boolean {
  if (disputed.size === 0) return false;
  if (paths.flatMap(wayTo).some((path) => disputed.has(keyOf(path)))) return true;
  return isRemoval && [...disputed.values()].some((inner) => paths.some((path) => isWithin(inner, path)));
}

/** Finds the paths at which no change may be made, by their keys. */
function disputedPaths({ changes, shown, busy }: FolderMerge): Map<string, HostPath> {
  // A program may write a file a byte at a time, and the host need be asked about that file only once.
  const distinct = new Map(changes.map((change) => [JSON.stringify([change.paths, change.isRemoval]), change]));
  const disputed = new Map<string, HostPath>();
  for (const { paths, isRemoval } of distinct.values()) {
    const changed = paths.flatMap(wayTo).filter((path) => shown.hasChanged(path));
    const used = paths.filter((path) => busy.some((inner) => isWithin(inner, path)));
    const filled = isRemoval ? paths.filter((path) => shown.hasGained(path)) : [];
    for (const path of [...changed, ...used, ...filled]) disputed.set(keyOf(path), path);
  }
  // A change that is left out takes with it every other change to its paths, such as the writes before a rename.
  let known = 0;
  while (disputed.size > known) {
    known = disputed.size;
    for (const change of distinct.values()) {
      if (isDisputed(change, disputed)) for (const path of change.paths) disputed.set(keyOf(path), path);
    }
  }
  return disputed;
}

/** Stores the program's versions of disputed paths, under their own names where those are free. */
class Rescuer {
  readonly conflicts: Conflict[] = [];
  /** Where each of the program's folders is on the host. */
  private readonly folders = new Map<string, HostPath>([['', []]]);

  constructor(private readonly host: HostFolder) {}

  store(path: HostPath, bytes: Uint8Array): void {
    const target = this.freePath(path);
    this.host.create(target, false);
    this.host.write(target, 0, bytes);
  }

  /** Returns the host's path for a folder of the program's, and makes the folder if the host lacks it. */
  folderFor(path: HostPath): HostPath {
    const known = this.folders.get(keyOf(path));
    if (known) return known;
    let target: HostPath = [...this.folderFor(path.slice(0, -1)), ...path.slice(-1)];
    if (!this.host.stat(target)?.directory) {
      target = this.freePath(path);
      this.host.create(target, true);
    }
    this.folders.set(keyOf(path), target);
    return target;
  }

  private freePath(path: HostPath): HostPath {
    const folder = this.folderFor(path.slice(0, -1));
    const name = path[path.length - 1];
    const isTaken = (other: string): boolean => this.host.stat([...folder, other]) !== undefined;
    if (!isTaken(name)) return [...folder, name];
    const target = [...folder, suggestName(name, NAME_LIMIT['6809'], isTaken)];
    this.conflicts.push({ path: keyOf(path), storedAs: keyOf(target) });
    return target;
  }
}
