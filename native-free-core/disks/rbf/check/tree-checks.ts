// Checks of each file and directory by itself.
import { roundUp } from '../../../common/bytes';
import { count } from '../../../common/format';
import { isDirectory } from '../../../formats/os9/attributes';
import { segmentBoundary } from '../volume/allocation';
import { BOOT_FILE_NAME, isBootFile, isContiguousBoot, linkBootFile, unlinkBootFile } from '../volume/boot-file';
import { ENTRY_SIZE, FIRST_FILE_SLOT, isDotName, PARENT, SELF } from '../../../formats/rbf/directory';
import { eraseEntry, writeEntry } from '../volume/entries';
import {
  sectorsIn,
  segmentSlots,
  sliceExtents,
  type Extent,
  type FileDescriptor,
} from '../../../formats/rbf/file-descriptor';
import { suggestName } from '../../../formats/rbf/names';
import type { TreeNode } from '../volume/tree';
import type { Volume } from '../volume/volume';
import { describeExtent, type Finding, type Fix } from './findings';
import { overlaps, systemExtents, type Survey, type SurveyedFile } from './survey';

const MOST_RENAMES_AT_ONCE = 100;

export function* checkTree(volume: Volume, { steps, files }: Survey): Generator<Finding> {
  for (const { node, file, problem } of steps) {
    const { path } = node;
    const rubbish = file && node.parent && whyRubbish(volume, file);
    if (problem?.kind === 'loop') yield { kind: 'loop', path, message: problem.message, fix: dropEntry(node) };
    else if (!file || rubbish)
      yield { kind: 'bad-descriptor', path, message: rubbish ?? problem?.message ?? '', fix: dropEntry(node) };
    else if (files.get(file.lsn)?.node === node) {
      yield* checkFile(volume, { node, file, names: files.get(file.lsn)?.names ?? 1 });
      if (problem) yield { kind: 'unreadable', path, message: `the directory cannot be read: ${problem.message}` };
      else if (isDirectory(file)) yield* checkDirectory(volume, node, file);
    }
  }
  yield* checkBootPointer(volume, files);
}

function dropEntry({ parent, entry }: TreeNode): Fix | undefined {
  return (
    parent && {
      description: 'remove the directory entry',
      apply: (volume) => eraseEntry(volume, parent.entry.id, entry.slot),
    }
  );
}

function edit(file: FileDescriptor, description: string, changes: Partial<FileDescriptor>): Fix {
  return {
    description,
    apply(volume) {
      volume.store({ ...volume.descriptor(file.lsn), ...changes });
      volume.forgetDirectory(file.lsn);
    },
  };
}

/** An entry may point at a sector that never was a descriptor. Mending that as one would damage its real owner. */
function whyRubbish(volume: Volume, file: FileDescriptor): string | undefined {
  if (systemExtents(volume).some((extent) => overlaps(extent, { lsn: file.lsn, sectors: 1 }))) {
    return `its descriptor is said to be at sector ${file.lsn}, in the allocation map`;
  }
  const hopeless = file.segments.length > 0 && !volume.contains({ lsn: file.segments[0].lsn, sectors: 1 });
  return hopeless
    ? `sector ${file.lsn} is no sound file descriptor: its data would start at sector ${file.segments[0].lsn}`
    : undefined;
}

function* checkFile(volume: Volume, { node: { path }, file, names }: SurveyedFile): Generator<Finding> {
  const extent = { lsn: file.lsn, sectors: 1 };
  const outside = file.segments.findIndex((segment) => !volume.contains(segment));
  if (outside >= 0) {
    const bad = file.segments[outside];
    // Of a segment that starts well, the part that the size needs may be all right.
    const needed = Math.ceil(file.size / volume.sectorSize) - sectorsIn(file.segments.slice(0, outside));
    const part = { lsn: bad.lsn, sectors: Math.min(needed, volume.id.DD_TOT - bad.lsn) };
    const segments = [...file.segments.slice(0, outside), ...(part.sectors > 0 && volume.contains(part) ? [part] : [])];
    const size = Math.min(file.size, sectorsIn(segments) * volume.sectorSize);
    const message = `segment ${outside + 1} (${describeExtent(bad)}) lies outside the volume`;
    const description =
      size < file.size
        ? `cut the file to its first ${count(size, 'byte')}`
        : 'drop the sectors outside; no data is lost';
    yield { kind: 'segment-range', path, extent, message, fix: edit(file, description, { segments, size }) };
    return;
  }
  const held = sectorsIn(file.segments) * volume.sectorSize;
  if (file.size > held) {
    const message = `its size is ${count(file.size, 'byte')}, but its segments hold ${held}`;
    yield { kind: 'size', path, extent, message, fix: edit(file, `set the size to ${held}`, { size: held }) };
  }
  if (names > Math.max(file.links, 1)) {
    const message = `${names} entries lead to it, but its link count is ${file.links}`;
    yield {
      kind: 'link-count',
      path,
      extent,
      message,
      fix: edit(file, `set the link count to ${names}`, { links: Math.min(names, 0xff) }),
    };
  }
  const segments = file.segments.flatMap((segment) => splitAtBoundaries(volume, segment));
  if (volume.system === '6809' && segments.length > file.segments.length) {
    const fix =
      segments.length <= segmentSlots(volume.sectorSize)
        ? edit(file, 'split the segment there; no data moves', { segments })
        : undefined;
    yield {
      kind: 'crossing',
      path,
      message: 'a segment crosses a sector of the allocation map, so OS-9/6809 cannot delete the file safely',
      fix,
    };
  }
}

function splitAtBoundaries(volume: Volume, segment: Extent): Extent[] {
  const span = segmentBoundary(volume) * volume.id.DD_BIT;
  const room = span - (segment.lsn % span);
  if (segment.sectors <= room) return [segment];
  return [
    { lsn: segment.lsn, sectors: room },
    ...sliceExtents([segment], room).flatMap((rest) => splitAtBoundaries(volume, rest)),
  ];
}

function* checkDirectory(volume: Volume, node: TreeNode, file: FileDescriptor): Generator<Finding> {
  const { path } = node;
  const directory = volume.directory(file.lsn);
  if (file.size % ENTRY_SIZE !== 0) {
    const size = roundUp(file.size, ENTRY_SIZE) - ENTRY_SIZE;
    const message = `the directory's size, ${file.size}, is not a multiple of ${ENTRY_SIZE}`;
    yield { kind: 'directory-size', path, message, fix: edit(file, `set the size to ${size}`, { size }) };
  }
  for (const [slot, name, id] of [
    [0, PARENT, (node.parent ?? node).entry.id],
    [1, SELF, file.lsn],
  ] as const) {
    const entry = directory.find(name);
    if (entry?.id === id) continue;
    const message = entry ? `its "${name}" entry points at sector ${entry.id}, not ${id}` : `it has no "${name}" entry`;
    const apply = (volume: Volume): void => {
      const taken = new Set(volume.directory(file.lsn).entries.map((other) => other.slot));
      const free =
        [slot, FIRST_FILE_SLOT - 1 - slot].find((candidate) => !taken.has(candidate)) ??
        volume.directory(file.lsn).freeSlot();
      writeEntry(volume, file.lsn, { name, id, slot: entry?.slot ?? free });
    };
    yield { kind: 'dot-entry', path, message, fix: { description: `point "${name}" at sector ${id}`, apply } };
  }
  const renamed = new Set<string>();
  for (const entry of directory.entries) {
    if (isDotName(entry.name) || directory.find(entry.name) === entry) continue;
    const name = suggestName(
      entry.name,
      volume.nameLimit,
      (name) => renamed.has(name.toLowerCase()) || directory.find(name) !== undefined,
    );
    renamed.add(name.toLowerCase());
    const fix = {
      description: `rename the later one to "${name}"`,
      apply: (volume: Volume) => void writeEntry(volume, file.lsn, { ...entry, name }),
    };
    yield { kind: 'duplicate-name', path, message: `it has two entries named "${entry.name}"`, fix };
    if (renamed.size > MOST_RENAMES_AT_ONCE) break;
  }
}

function* checkBootPointer(volume: Volume, files: Survey['files']): Generator<Finding> {
  const { DD_BT, DD_BSZ, DD_DIR } = volume.id;
  if (DD_BT === 0) return;
  const pointed = [...files.values()].find(({ file }) => isBootFile(volume, file))?.file;
  if (pointed && (DD_BSZ === 0 || (DD_BSZ === pointed.size && isContiguousBoot(volume, pointed)))) return;
  const named = [...files.values()].find(
    ({ node }) => node.parent?.entry.id === DD_DIR && node.entry.name.toLowerCase() === BOOT_FILE_NAME.toLowerCase(),
  );
  const file = pointed ?? named?.file;
  const fix: Fix = file?.size
    ? {
        description: `point it at ${BOOT_FILE_NAME}`,
        apply: (volume) => linkBootFile(volume, file, !isContiguousBoot(volume, file)),
      }
    : { description: 'clear it', apply: unlinkBootFile };
  yield {
    kind: 'boot-pointer',
    message: `the boot pointer (DD_BT ${DD_BT}, DD_BSZ ${DD_BSZ}) does not match ${BOOT_FILE_NAME}`,
    fix,
  };
}
