// Renames, moves and deletes files on a disk in such a way that the editor's tabs follow them.
import { joinPath, lastName, parentPath } from '@core/formats/rbf/paths';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { useDrives } from './drives';

/** A file's path before a change and after it. A deleted file has no path afterwards. */
type Move = [from: string, to?: string];

function withTabsFollowing(drive: string, moves: Move[], work: () => Promise<void>): Promise<void> {
  const { wholePath } = useDrives();
  return useDocuments().following(async () => {
    await work();
    return moves.map(([from, to]) => [wholePath(drive, from), to && wholePath(drive, to)]);
  });
}

export function renameFile(drive: string, path: string, name: string): Promise<void> {
  const move: Move = [path, joinPath(parentPath(path), name)];
  return withTabsFollowing(drive, [move], () => host.rename(drive, path, name));
}

export function moveFiles(drive: string, paths: string[], directory: string): Promise<void> {
  const moves = paths.map((path): Move => [path, joinPath(directory, lastName(path))]);
  return withTabsFollowing(drive, moves, () => host.move(drive, paths, directory));
}

export function removeFiles(drive: string, paths: string[]): Promise<void> {
  const moves = paths.map((path): Move => [path]);
  return withTabsFollowing(drive, moves, () => host.remove(drive, paths));
}
