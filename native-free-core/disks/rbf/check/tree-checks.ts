// Checks each file and directory by itself: that its descriptor makes sense, and that a directory's entries do. It also
// checks that sector 0's pointer to the boot file is true.
import { count } from '../../../common/format';
import type { DirectoryEntry } from '../../../common/medium';
import { ifReadable } from '../../../common/user-error';
import { isDirectory } from '../../../formats/os9/attributes';
import { ENTRY_SIZE, PARENT, SELF, type Directory } from '../../../formats/rbf/directory';
import { sectorsIn, segmentSlots, type Extent, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { suggestName } from '../../../formats/rbf/names';
import { segmentBoundary } from '../volume/allocation';
import { BOOT_FILE_NAME, isBootFile, isContiguousBoot, linkBootFile, unlinkBootFile } from '../volume/boot-file';
import { eraseEntry, writeEntry } from '../volume/entries';
import type { TreeNode } from '../volume/tree';
import type { Volume } from '../volume/volume';
import { describeExtent, type Finding, type Fix } from './findings';
import { overlaps, systemExtents, type Survey, type SurveyedFile } from './survey';

/** Finding a free name takes longer with each duplicate, so a hostile directory is mended over several rounds. */
const MAX_RENAMES_AT_ONCE = 100;
const MAX_LINKS = 0xff;

export function* checkTree(volume: Volume, survey: Survey): Generator<Finding> {
  const { steps, files } = survey;
  for (const step of steps) {
    const { node, file, problem } = step;
    const { path } = node;
    if (!file) {
      const kind = step.problem.kind === 'loop' ? 'loop' : 'bad-descriptor';
      yield { kind, path, message: step.problem.message, fix: dropEntry(node) };
      continue;
    }
    const nonsense = node.parent && whyNoDescriptor(volume, file);
    if (nonsense) {
      yield { kind: 'bad-descriptor', path, message: nonsense, fix: dropEntry(node) };
      continue;
    }
    // A file with several names is checked under the first.
    const surveyed = files.get(file.lsn);
    if (surveyed?.node !== node) continue;
    yield* checkFile(volume, surveyed);
    if (problem) yield { kind: 'unreadable', path, message: `the directory cannot be read: ${problem.message}` };
    else if (isDirectory(file)) yield* checkDirectory(volume, node, file);
  }
  yield* checkBootPointer(volume, survey);
}

/** The root has no entry to drop. */
function dropEntry({ parent, entry }: TreeNode): Fix | undefined {
  if (!parent) return undefined;
  return {
    description: 'remove the directory entry',
    apply: (volume) => eraseEntry(volume, parent.entry.id, entry.slot),
  };
}

/**
 * Returns a fix that changes some fields of a descriptor. It reads the descriptor anew, as other fixes may come first.
 */
function editDescriptor(file: FileDescriptor, description: string, changes: Partial<FileDescriptor>): Fix {
  return {
    description,
    apply(volume) {
      volume.store({ ...volume.descriptor(file.lsn), ...changes });
      volume.forgetDirectory(file.lsn);
    },
  };
}

const sectorOf = ({ lsn }: { lsn: number }): Extent => ({ lsn, sectors: 1 });

/** An entry may point at a sector that never was a descriptor. Mending that as one would damage its real owner. */
function whyNoDescriptor(volume: Volume, file: FileDescriptor): string | undefined {
  if (systemExtents(volume).some((extent) => overlaps(extent, sectorOf(file))))
    return `its descriptor is said to be at sector ${file.lsn}, in the allocation map`;
  const first = file.segments.at(0);
  if (first && !volume.contains(sectorOf(first)))
    return `sector ${file.lsn} is no sound file descriptor: its data would start at sector ${first.lsn}`;
  return undefined;
}

/** Checks that a descriptor's segments, size and link count agree with the volume and with one another. */
function* checkFile(volume: Volume, { node, file, names }: SurveyedFile): Generator<Finding> {
  const { path } = node;
  const outside = file.segments.findIndex((segment) => !volume.contains(segment));
  if (outside >= 0) {
    yield segmentOutside(volume, path, file, outside);
    return;
  }
  const capacity = sectorsIn(file.segments) * volume.sectorSize;
  if (file.size > capacity) {
    const message = `its size is ${count(file.size, 'byte')}, but its segments hold ${capacity}`;
    const fix = editDescriptor(file, `set the size to ${capacity}`, { size: capacity });
    yield { kind: 'size', path, extent: sectorOf(file), message, fix };
  }
  // Real disks have link counts of 0, and counts that are too high. Only one that would free a file too soon matters.
  if (names > Math.max(file.links, 1)) {
    const message = `${names} entries lead to it, but its link count is ${file.links}`;
    const fix = editDescriptor(file, `set the link count to ${names}`, { links: Math.min(names, MAX_LINKS) });
    yield { kind: 'link-count', path, extent: sectorOf(file), message, fix };
  }
  if (volume.system === '6809') yield* checkCrossings(volume, path, file);
}

/** The fix ends the file at the segment with this index. */
function segmentOutside(volume: Volume, path: string, file: FileDescriptor, index: number): Finding {
  const bad = file.segments[index];
  const segments = file.segments.slice(0, index);
  // If the segment starts well, the part of it that the size needs may be all right.
  const neededSectors = Math.ceil(file.size / volume.sectorSize) - sectorsIn(segments);
  const part = { lsn: bad.lsn, sectors: Math.min(neededSectors, volume.id.DD_TOT - bad.lsn) };
  if (part.sectors > 0 && volume.contains(part)) segments.push(part);

  const size = Math.min(file.size, sectorsIn(segments) * volume.sectorSize);
  const description =
    size < file.size ? `cut the file to its first ${count(size, 'byte')}` : 'drop the sectors outside; no data is lost';
  const message = `segment ${index + 1} (${describeExtent(bad)}) lies outside the volume`;
  const fix = editDescriptor(file, description, { segments, size });
  return { kind: 'segment-range', path, extent: sectorOf(file), message, fix };
}

/**
 * RBF on the 6809 cannot free a segment whose bits lie in two sectors of the bitmap. Other tools write such segments.
 */
function* checkCrossings(volume: Volume, path: string, file: FileDescriptor): Generator<Finding> {
  const segments = file.segments.flatMap((segment) => splitAtBoundaries(volume, segment));
  if (segments.length === file.segments.length) return;
  const hasRoom = segments.length <= segmentSlots(volume.sectorSize);
  const fix = hasRoom ? editDescriptor(file, 'split the segment there; no data moves', { segments }) : undefined;
  const message = 'a segment crosses a sector of the allocation map, so OS-9/6809 cannot delete the file safely';
  yield { kind: 'crossing', path, message, fix };
}

function splitAtBoundaries(volume: Volume, segment: Extent): Extent[] {
  const span = segmentBoundary(volume) * volume.id.DD_BIT;
  const room = span - (segment.lsn % span);
  if (segment.sectors <= room) return [segment];
  const rest = { lsn: segment.lsn + room, sectors: segment.sectors - room };
  return [{ lsn: segment.lsn, sectors: room }, ...splitAtBoundaries(volume, rest)];
}

function* checkDirectory(volume: Volume, node: TreeNode, file: FileDescriptor): Generator<Finding> {
  const { path } = node;
  const excess = file.size % ENTRY_SIZE;
  if (excess !== 0) {
    const size = file.size - excess;
    const message = `the directory's size, ${file.size}, is not a multiple of ${ENTRY_SIZE}`;
    yield { kind: 'directory-size', path, message, fix: editDescriptor(file, `set the size to ${size}`, { size }) };
  }
  // The root is its own parent.
  const parent = node.parent ?? node;
  yield* checkDotEntry(volume, node, { name: PARENT, id: parent.entry.id, slot: 0 });
  yield* checkDotEntry(volume, node, { name: SELF, id: file.lsn, slot: 1 });
  yield* checkNames(volume, node);
}

/** `expected` has the entry's usual slot, but any other will do. */
function* checkDotEntry(volume: Volume, node: TreeNode, expected: DirectoryEntry): Generator<Finding> {
  const { name, id } = expected;
  const lsn = node.entry.id;
  const entry = volume.directory(lsn).find(name);
  if (entry?.id === id) return;
  const message = entry ? `its "${name}" entry points at sector ${entry.id}, not ${id}` : `it has no "${name}" entry`;
  const apply = (): void => {
    const slot = entry?.slot ?? slotForDotEntry(volume.directory(lsn), expected.slot);
    writeEntry(volume, lsn, { name, id, slot });
  };
  yield { kind: 'dot-entry', path: node.path, message, fix: { description: `point "${name}" at sector ${id}`, apply } };
}

/** Prefers the entry's usual slot, and then the other dot entry's. */
function slotForDotEntry(directory: Directory, usualSlot: number): number {
  const taken = new Set(directory.entries.map(({ slot }) => slot));
  const otherSlot = usualSlot === 0 ? 1 : 0;
  return [usualSlot, otherSlot].find((slot) => !taken.has(slot)) ?? directory.freeSlot();
}

/** Of two entries with one name, OS-9 can reach only the first. */
function* checkNames(volume: Volume, node: TreeNode): Generator<Finding> {
  const lsn = node.entry.id;
  const directory = volume.directory(lsn);
  const newNames = new Set<string>();
  const isTaken = (name: string): boolean => newNames.has(name.toLowerCase()) || directory.find(name) !== undefined;
  for (const entry of directory.children) {
    if (directory.find(entry.name) === entry) continue;
    const name = suggestName(entry.name, volume.nameLimit, isTaken);
    newNames.add(name.toLowerCase());
    const apply = (): void => {
      writeEntry(volume, lsn, { ...entry, name });
    };
    const fix = { description: `rename the later one to "${name}"`, apply };
    yield { kind: 'duplicate-name', path: node.path, message: `it has two entries named "${entry.name}"`, fix };
    if (newNames.size > MAX_RENAMES_AT_ONCE) break;
  }
}

/** Tools that replace or delete the boot file often leave sector 0 pointing at where it was. */
function* checkBootPointer(volume: Volume, survey: Survey): Generator<Finding> {
  const { DD_BT, DD_BSZ, DD_DIR } = volume.id;
  if (DD_BT === 0) return;
  const files = [...survey.files.values()];
  const pointedAt = files.find(({ file }) => isBootFile(volume, file))?.file;
  if (pointedAt && isLoadable(volume, pointedAt)) return;

  const isNamedBootFile = ({ node }: SurveyedFile): boolean =>
    node.parent?.entry.id === DD_DIR && node.entry.name.toLowerCase() === BOOT_FILE_NAME.toLowerCase();
  const bootFile = pointedAt ?? files.find(isNamedBootFile)?.file;
  const message = `the boot pointer (DD_BT ${DD_BT}, DD_BSZ ${DD_BSZ}) does not match ${BOOT_FILE_NAME}`;
  // To clear a pointer to code outside any file would stop the disk from booting, and the repair would then free the
  // code.
  const mustStay = !bootFile && ifReadable(() => pointsAtBareCode(volume, survey));
  yield { kind: 'boot-pointer', message, fix: mustStay ? undefined : bootPointerFix(volume, bootFile) };
}

/** Whether sector 0 points at space that is in use, and that neither a file nor a lost file owns. */
function pointsAtBareCode(volume: Volume, { claims }: Survey): boolean {
  const { DD_BT, DD_BSZ } = volume.id;
  const start = { lsn: DD_BT, sectors: 1 };
  if (DD_BSZ === 0 || !volume.contains(start) || claims.some((claim) => overlaps(claim, start))) return false;
  const isMarked = volume.bitmap.isUsed(volume.clustersOf(start).first);
  return isMarked && !isBootFile(volume, volume.descriptor(DD_BT - 1));
}

/** Whether a loader that follows sector 0 would get just this file's content. */
function isLoadable(volume: Volume, file: FileDescriptor): boolean {
  const { DD_BSZ } = volume.id;
  return DD_BSZ === 0 || (DD_BSZ === file.size && isContiguousBoot(volume, file));
}

function bootPointerFix(volume: Volume, bootFile: FileDescriptor | undefined): Fix | undefined {
  if (!bootFile || bootFile.size === 0) return { description: 'clear it', apply: unlinkBootFile };
  const apply = (): void => linkBootFile(volume, bootFile, !isContiguousBoot(volume, bootFile));
  return { description: `point it at ${BOOT_FILE_NAME}`, apply };
}
