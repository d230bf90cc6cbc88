// Plans a copy into a disk, for the disk service. Each incoming file needs a name that OS-9 accepts and that is not
// taken. Where only the user can decide, the plan has a question; the page asks it, and sends the order again with the
// answers. Nothing is copied until a plan has no questions.
import { isDirectory, PROGRAM_ATTRIBUTES, TEXT_ATTRIBUTES } from '@core/formats/os9/attributes';
import { startsWithModule } from '@core/formats/os9/module';
import { fileDates } from '@core/formats/rbf/file-descriptor';
import { nameProblem, suggestName } from '@core/formats/rbf/names';
import { joinPath } from '@core/formats/rbf/paths';
import { descriptorOf, find } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import type { Item } from '../../platform/transfer';
import type { CopyAnswer, CopyOrder, CopyQuestion, Upload } from '../api';

/** Describes a file or directory that the page has sent. An upload with no bytes is a directory. */
export function uploadedItem({ names, bytes, modified }: Upload): Item {
  return {
    names,
    source: names.join('/'),
    directory: !bytes,
    size: bytes?.length ?? 0,
    properties: bytes ? propertiesOfUpload(bytes, modified) : {},
    read: () => bytes ?? new Uint8Array(0),
  };
}

/** A file that starts with an OS-9 module is made executable. The host's one date serves for both of OS-9's. */
function propertiesOfUpload(bytes: Uint8Array, modified: number | undefined): Item['properties'] {
  const attributes = startsWithModule(bytes) ? PROGRAM_ATTRIBUTES : TEXT_ATTRIBUTES;
  if (modified === undefined) return { attributes };
  const date = new Date(modified);
  return { ...fileDates(date), attributes };
}

/**
 * Gives each item the names that it will have on the disk. A directory must come before what is in it. Until a
 * question is answered, its suggestion is assumed, so that all the questions can be asked at once.
 */
export function placeItems(
  volume: Volume,
  items: readonly Item[],
  { directory, answers }: CopyOrder,
): { placed: Item[]; questions: CopyQuestion[] } {
  const placed: Item[] = [];
  const questions: CopyQuestion[] = [];
  /** The new names of each item so far, by its original path. A skipped item has none, so its children are skipped. */
  const newNames = new Map<string, string[]>([['', []]]);
  /** The paths that earlier items will take, in lower case. */
  const claimed = new Set<string>();

  for (const item of items) {
    const key = item.names.join('/');
    const above = newNames.get(item.names.slice(0, -1).join('/'));
    const answer = Object.hasOwn(answers, key) ? answers[key] : undefined;
    if (!above || answer?.action === 'skip') continue;

    const pathOf = (name: string): string => [...above, name].reduce(joinPath, directory);
    const isClaimed = (name: string): boolean => claimed.has(pathOf(name).toLowerCase());
    const isTaken = (name: string): boolean => isClaimed(name) || find(volume, pathOf(name)) !== undefined;

    let name = answer?.action === 'rename' ? answer.name : item.names[item.names.length - 1];
    const conflict = nameConflict(volume, name, isClaimed(name)) ?? diskConflict(volume, pathOf(name), item, answer);
    if (conflict) {
      const suggestion = suggestName(name, volume.nameLimit, isTaken);
      questions.push({ key, name, ...conflict, suggestion });
      name = suggestion;
    }
    claimed.add(pathOf(name).toLowerCase());
    newNames.set(key, [...above, name]);
    placed.push({ ...item, names: [...above, name] });
  }
  return { placed, questions };
}

type Conflict = Pick<CopyQuestion, 'problem' | 'canReplace'>;

/** Finds what is wrong with a name, whatever the disk holds. */
function nameConflict(volume: Volume, name: string, isClaimed: boolean): Conflict | undefined {
  const reason = nameProblem(name, volume.nameLimit);
  if (reason) return { problem: `OS-9 cannot take this name: ${reason}`, canReplace: false };
  if (isClaimed) return { problem: 'Another of these files has this name', canReplace: false };
  return undefined;
}

/**
 * Finds a clash with what is on the disk. Two directories merge, and a file replaces a file if the user has said so.
 */
function diskConflict(volume: Volume, path: string, item: Item, answer: CopyAnswer | undefined): Conflict | undefined {
  const existing = find(volume, path);
  if (!existing) return undefined;
  const isSameKind = isDirectory(descriptorOf(volume, existing)) === item.directory;
  if (isSameKind && (item.directory || answer?.action === 'replace')) return undefined;
  return { problem: `${existing.path} already exists`, canReplace: isSameKind };
}
