// Finds files that the tree does not lead to. When a directory is damaged, the files that it listed are still whole, in
// space that the map calls used and nobody owns. A repair must bring them back before it frees that space.
import { count } from '../../../common/format';
import { ifReadable } from '../../../common/user-error';
import { Attribute, isDirectory } from '../../../formats/os9/attributes';
import { Directory, ENTRY_SIZE, FIRST_FILE_SLOT, SELF } from '../../../formats/rbf/directory';
import { sectorsIn, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { suggestName } from '../../../formats/rbf/names';
import { clustersOfFile, extentsOfFile } from '../volume/allocation';
import type { ClusterRun } from '../volume/bitmap';
import { writeEntry } from '../volume/entries';
import { makeDirectory } from '../volume/tree';
import type { Volume } from '../volume/volume';
import type { Finding } from './findings';
import type { Survey } from './survey';

const LOST_DIRECTORY = '/LOST';
const MAX_CLUSTERS_SEARCHED = 100_000;

/** Reports directories that are no longer marked as such, and orphans: whole files that no directory lists. */
export function* findLostFiles(volume: Volume, { files }: Survey, unowned: readonly ClusterRun[]): Generator<Finding> {
  // A directory that has lost its mark leaves its files unowned, so with no such space there is nothing to find.
  if (unowned.length === 0) return;
  for (const { node, file } of files.values()) {
    if (!isDirectory(file) && startsAsDirectory(volume, file)) yield lostDirectoryBit(volume, node.path, file);
  }

  // Only the tops of lost trees need an entry, since all else comes back with them.
  const orphans = descriptorsIn(volume, unowned);
  const listed = new Set(orphans.filter(isDirectory).flatMap((file) => childrenOf(volume, file)));
  const tops = orphans.filter(({ lsn }) => !listed.has(lsn));
  // Directories that list one another in a ring have no top, and then any one will do.
  const toAdopt = tops.length > 0 ? tops : orphans.slice(0, 1);
  for (const file of toAdopt) yield orphan(volume, file);
}

function lostDirectoryBit(volume: Volume, path: string, file: FileDescriptor): Finding {
  const apply = (): void => {
    volume.store({ ...file, attributes: file.attributes | Attribute.directory });
    volume.forgetDirectory(file.lsn);
  };
  const fix = { description: 'make it a directory again', apply };
  return { kind: 'directory-bit', path, message: 'it holds a directory, but is not marked as one', fix };
}

function orphan(volume: Volume, file: FileDescriptor): Finding {
  const noun = isDirectory(file) ? 'directory' : 'file';
  return {
    kind: 'orphan',
    extent: { lsn: file.lsn, sectors: 1 },
    message: `no directory leads to the ${noun} of ${count(file.size, 'byte')} at sector ${file.lsn}`,
    fix: { description: `put it in ${LOST_DIRECTORY}`, apply: () => adopt(volume, file, `${noun}${file.lsn}`) },
  };
}

/**
 * Whether the file's content starts with a `.` entry that points at its own descriptor, whatever its attributes say.
 */
function startsAsDirectory(volume: Volume, file: FileDescriptor): boolean {
  if (file.size % ENTRY_SIZE !== 0) return false;
  const start = ifReadable(() => volume.read(file, 0, FIRST_FILE_SLOT * ENTRY_SIZE));
  return start !== undefined && new Directory(start).find(SELF)?.id === file.lsn;
}

function childrenOf(volume: Volume, file: FileDescriptor): number[] {
  const content = ifReadable(() => volume.directoryContent(file));
  return content ? new Directory(content).children.map(({ id }) => id) : [];
}

/** Tries the first sector of each unowned cluster as a file descriptor, and returns those that make sense. */
function descriptorsIn(volume: Volume, unowned: readonly ClusterRun[]): FileDescriptor[] {
  /** This has a 1 for each unowned cluster that no file found so far accounts for. */
  const loose = new Uint8Array(volume.bitmap.clusters);
  for (const { first, count } of unowned) loose.fill(1, first, first + count);

  const found: FileDescriptor[] = [];
  let cluster = loose.indexOf(1);
  for (let tried = 0; cluster >= 0 && tried < MAX_CLUSTERS_SEARCHED; tried++) {
    const lsn = cluster * volume.id.DD_BIT;
    const file = ifReadable(() => volume.descriptor(lsn));
    if (file && isLostFile(volume, file, loose)) {
      found.push(file);
      for (const { first, count } of clustersOfFile(volume, file)) loose.fill(0, first, first + count);
    }
    cluster = loose.indexOf(1, cluster + 1);
  }
  return found;
}

/** Data is unlikely to pass this test: all the segments must lie in loose clusters, and be enough for the size. */
function isLostFile(volume: Volume, file: FileDescriptor, loose: Uint8Array): boolean {
  if (file.size === 0 || file.size > sectorsIn(file.segments) * volume.sectorSize) return false;
  if (!extentsOfFile(file).every((extent) => volume.contains(extent))) return false;
  const isLoose = ({ first, count }: ClusterRun): boolean => !loose.subarray(first, first + count).includes(0);
  if (!clustersOfFile(volume, file).every(isLoose)) return false;
  return !isDirectory(file) || startsAsDirectory(volume, file);
}

/** Gives a lost file an entry in /LOST. A directory's `..` is left for the next round of the repair to mend. */
function adopt(volume: Volume, file: FileDescriptor, wantedName: string): void {
  const parent = makeDirectory(volume, LOST_DIRECTORY).entry.id;
  const directory = volume.directory(parent);
  const name = suggestName(wantedName, volume.nameLimit, (candidate) => directory.find(candidate) !== undefined);
  volume.store({ ...file, links: 1 });
  writeEntry(volume, parent, { name, id: file.lsn, slot: directory.freeSlot() });
}
