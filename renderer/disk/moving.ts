// Changes to a disk's files that the editor's tabs follow.
import { joinPath, lastName, parentPath } from '@core/formats/rbf/paths';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { useDrives } from './drives';

function followed(drive: string, work: () => Promise<void>, moves: [from: string, to?: string][]): Promise<void> {
  const { wholePath } = useDrives();
  return useDocuments().following(async () => {
    await work();
    return moves.map(([from, to]) => [wholePath(drive, from), to && wholePath(drive, to)]);
  });
}

export function renameFile(drive: string, path: string, name: string): Promise<void> {
  return followed(drive, () => host.rename(drive, path, name), [[path, joinPath(parentPath(path), name)]]);
}

export function moveFiles(drive: string, paths: string[], directory: string): Promise<void> {
  return followed(
    drive,
    () => host.move(drive, paths, directory),
    paths.map((path) => [path, joinPath(directory, lastName(path))]),
  );
}

export function removeFiles(drive: string, paths: string[]): Promise<void> {
  return followed(
    drive,
    () => host.remove(drive, paths),
    paths.map((path) => [path]),
  );
}
