// Folders that are held in memory, for the tests of working out a project.
import { posix } from 'node:path';
import { Tree, type Folders } from '@core/project/tree';
import { memoryFiles } from './files';

export function memoryTree(texts: Record<string, string>, root = '/top') {
  const whole = Object.fromEntries(Object.entries(texts).map(([name, text]) => [posix.join(root, name), text]));
  const folders: Folders = {
    ...memoryFiles(whole),
    join: (folder, relative) => posix.join(folder, relative),
    nameOf: (folder) => posix.basename(folder),
    sizeOf: (file) => whole[file]?.length ?? 0,
    list(folder) {
      const start = posix.join(folder, '/');
      const below = Object.keys(whole).filter((file) => file.startsWith(start));
      const names = new Map(
        below.map((file) => file.slice(start.length).split('/')).map((path) => [path[0], path.length > 1]),
      );
      return Array.from(names, ([name, isFolder]) => ({ name, isFolder }));
    },
  };
  return new Tree(folders, root);
}
