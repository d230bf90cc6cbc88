// Decides the name that each incoming file gets, and asks where only the user can decide.
import { isDirectory, PROGRAM_ATTRIBUTES, TEXT_ATTRIBUTES } from '@core/formats/os9/attributes';
import { dateBytes } from '@core/formats/os9/dates';
import { startsWithModule } from '@core/formats/os9/module';
import { FD } from '@core/formats/rbf/file-descriptor';
import { nameProblem, suggestName } from '@core/formats/rbf/names';
import { joinPath } from '@core/formats/rbf/paths';
import { descriptorOf, find } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import type { Item } from '../../platform/transfer';
import type { CopyOrder, CopyQuestion, Upload } from '../api';

export function uploadedItem({ names, bytes, modified }: Upload): Item {
  const date = modified === undefined ? undefined : new Date(modified);
  const dates = date && { modified: dateBytes(date, FD.FD_DAT[1]), created: dateBytes(date, FD.FD_Creat[1]) };
  const properties = bytes
    ? { ...dates, attributes: startsWithModule(bytes) ? PROGRAM_ATTRIBUTES : TEXT_ATTRIBUTES }
    : {};
  return {
    names,
    source: names.join('/'),
    directory: !bytes,
    size: bytes?.length ?? 0,
    properties,
    read: () => bytes ?? new Uint8Array(0),
  };
}

/** A directory that exists is merged into. Until a question is answered, its suggestion is assumed. */
export function placeItems(
  volume: Volume,
  items: readonly Item[],
  { directory, answers }: CopyOrder,
): { placed: Item[]; questions: CopyQuestion[] } {
  const placed: Item[] = [];
  const questions: CopyQuestion[] = [];
  /** The new names of each directory that is being copied; null if it is skipped. */
  const renamed = new Map<string, string[] | null>([['', []]]);
  const claimed = new Set<string>();

  for (const item of items) {
    const key = item.names.join('/');
    const above = renamed.get(item.names.slice(0, -1).join('/'));
    const answer = Object.hasOwn(answers, key) ? answers[key] : undefined;
    renamed.set(key, null);
    if (!above || answer?.action === 'skip') continue;

    const pathOf = (name: string): string => [...above, name].reduce(joinPath, directory);
    const isTaken = (name: string): boolean =>
      claimed.has(pathOf(name).toLowerCase()) || find(volume, pathOf(name)) !== undefined;
    let name = answer?.action === 'rename' ? answer.name : item.names[item.names.length - 1];
    const badName = nameProblem(name, volume.nameLimit);
    const existing = badName ? undefined : find(volume, pathOf(name));
    const twin = claimed.has(pathOf(name).toLowerCase());
    const sameKind = existing !== undefined && !twin && isDirectory(descriptorOf(volume, existing)) === item.directory;
    const clashes = twin || (existing !== undefined && !(sameKind && (item.directory || answer?.action === 'replace')));
    if (badName || clashes) {
      const problem = badName
        ? `OS-9 cannot take this name: ${badName}`
        : twin
          ? 'Another of these files has this name'
          : `${existing?.path} already exists`;
      questions.push({
        key,
        name,
        problem,
        canReplace: sameKind,
        suggestion: (name = suggestName(name, volume.nameLimit, isTaken)),
      });
    }
    claimed.add(pathOf(name).toLowerCase());
    renamed.set(key, [...above, name]);
    placed.push({ ...item, names: [...above, name] });
  }
  return { placed, questions };
}
