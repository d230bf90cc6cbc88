// Space that nobody owns may hold whole files, whose directory has been damaged.
import { count } from '../../../common/format';
import { ifReadable } from '../../../common/user-error';
import { Attribute, isDirectory } from '../../../formats/os9/attributes';
import { clustersOfFile, extentsOfFile } from '../volume/allocation';
import type { ClusterRun } from '../volume/bitmap';
import { Directory, ENTRY_SIZE, FIRST_FILE_SLOT, SELF } from '../../../formats/rbf/directory';
import { writeEntry } from '../volume/entries';
import { sectorsIn, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { suggestName } from '../../../formats/rbf/names';
import { makeDirectory } from '../volume/tree';
import type { Volume } from '../volume/volume';
import type { Finding } from './findings';
import type { Survey } from './survey';

const LOST_DIRECTORY = '/LOST';
const MOST_CLUSTERS_SEARCHED = 100_000;

export function* findLostFiles(volume: Volume, { files }: Survey, unowned: readonly ClusterRun[]): Generator<Finding> {
  if (unowned.length === 0) return;
  for (const { node, file } of files.values()) {
    if (isDirectory(file) || !namesItself(volume, file)) continue;
    const apply = (): void => {
      volume.store({ ...file, attributes: file.attributes | Attribute.directory });
      volume.forgetDirectory(file.lsn);
    };
    const fix = { description: 'make it a directory again', apply };
    yield { kind: 'directory-bit', path: node.path, message: 'it holds a directory, but is not marked as one', fix };
  }

  const orphans = soundDescriptors(volume, unowned);
  const listed = new Set(orphans.filter(isDirectory).flatMap((file) => childrenOf(volume, file)));
  const tops = orphans.filter(({ lsn }) => !listed.has(lsn));
  // Directories that list one another in a ring have no top.
  for (const file of tops.length > 0 ? tops : orphans.slice(0, 1)) {
    const kind = isDirectory(file) ? 'directory' : 'file';
    yield {
      kind: 'orphan',
      extent: { lsn: file.lsn, sectors: 1 },
      message: `no directory leads to the ${kind} of ${count(file.size, 'byte')} at sector ${file.lsn}`,
      fix: { description: `put it in ${LOST_DIRECTORY}`, apply: () => adopt(volume, file, `${kind}${file.lsn}`) },
    };
  }
}

function namesItself(volume: Volume, file: FileDescriptor): boolean {
  const start = file.size % ENTRY_SIZE === 0 && ifReadable(() => volume.read(file, 0, FIRST_FILE_SLOT * ENTRY_SIZE));
  return Boolean(start && new Directory(start).find(SELF)?.id === file.lsn);
}

function childrenOf(volume: Volume, file: FileDescriptor): number[] {
  return ifReadable(() => new Directory(volume.directoryContent(file)).children.map(({ id }) => id)) ?? [];
}

/** Data is unlikely to pass for one: all its segments must lie in unowned space, and be enough for its size. */
function soundDescriptors(volume: Volume, unowned: readonly ClusterRun[]): FileDescriptor[] {
  const isLoose = new Uint8Array(volume.bitmap.clusters);
  for (const { first, count } of unowned) isLoose.fill(1, first, first + count);
  const isSound = (file: FileDescriptor): boolean =>
    file.size > 0 &&
    file.size <= sectorsIn(file.segments) * volume.sectorSize &&
    extentsOfFile(file).every((extent) => volume.contains(extent)) &&
    clustersOfFile(volume, file).every(({ first, count }) => !isLoose.subarray(first, first + count).includes(0)) &&
    (!isDirectory(file) || namesItself(volume, file));

  const found: FileDescriptor[] = [];
  let cluster = isLoose.indexOf(1);
  for (
    let tried = 0;
    cluster >= 0 && tried < MOST_CLUSTERS_SEARCHED;
    tried++, cluster = isLoose.indexOf(1, cluster + 1)
  ) {
    const file = ifReadable(() => volume.descriptor(cluster * volume.id.DD_BIT));
    if (!file || !isSound(file)) continue;
    found.push(file);
    for (const { first, count } of clustersOfFile(volume, file)) isLoose.fill(0, first, first + count);
  }
  return found;
}

function adopt(volume: Volume, file: FileDescriptor, wanted: string): void {
  const { id } = makeDirectory(volume, LOST_DIRECTORY).entry;
  const directory = volume.directory(id);
  const isTaken = (name: string): boolean => directory.find(name) !== undefined;
  const name = isTaken(wanted) ? suggestName(wanted, volume.nameLimit, isTaken) : wanted;
  volume.store({ ...file, links: 1 });
  writeEntry(volume, id, { name, id: file.lsn, slot: directory.freeSlot() });
}
