// Lists folders on the host and directories inside disk images alike, for working out what a project needs.
import fs from 'node:fs';
import path from 'node:path';
import { askingOnce } from '@core/common/build-cache';
import { ifReadable } from '@core/common/user-error';
import { childrenOf, descriptorOf, find } from '@core/disks/rbf/volume/tree';
import { isDirectory } from '@core/formats/os9/attributes';
import { joinPath, lastName, splitPath } from '@core/formats/rbf/paths';
import type { FolderItem, Folders } from '@core/project/tree';
import { joinImagePath, splitImagePath, type Files, type ImagePath } from './files';
import { statOf } from './host-files';

/** Each file is read only once through the result, so it serves one piece of work and is then dropped. */
export function foldersOf(files: Files): Folders {
  return {
    ...askingOnce(files),
    join: pathIn,
    nameOf,
    list(folder) {
      const inside = splitImagePath(folder);
      if (inside) return ifReadable(() => listInImage(inside, files)) ?? [];
      return files.mayRead(folder) ? listOnHost(folder) : [];
    },
    sizeOf(file) {
      const inside = splitImagePath(file);
      return (inside ? descriptorAt(inside, files)?.size : statOf(file)?.size) ?? 0;
    },
  };
}

export function isFolder(name: string, files: Files): boolean {
  const inside = splitImagePath(name);
  if (!inside) return statOf(name)?.isDirectory() ?? false;
  const descriptor = descriptorAt(inside, files);
  return descriptor !== undefined && isDirectory(descriptor);
}

/** Returns the path that `name` has when seen from a folder. The parent of an image's root is that root. */
export function pathIn(folder: string, name: string): string {
  const wanted = name.replaceAll('\\', '/');
  const inside = splitImagePath(folder);
  if (!inside) return path.isAbsolute(name) ? name : path.join(folder, wanted);
  const inner = wanted.startsWith('/') ? wanted : joinPath(inside.inner, wanted);
  return joinImagePath(inside.image, splitPath(inner).join('/'));
}

/** Returns the own name of a file or a folder. That of a root is empty. */
export function nameOf(file: string): string {
  const inside = splitImagePath(file);
  return inside ? lastName(inside.inner) : path.basename(path.resolve(file));
}

function descriptorAt({ image, inner }: ImagePath, files: Files): ReturnType<typeof descriptorOf> | undefined {
  return ifReadable(() => {
    const { volume } = files.disk(image);
    const node = find(volume, inner);
    return node && descriptorOf(volume, node);
  });
}

/** A damaged entry is left out, so that it does not hide the others. */
function listInImage({ image, inner }: ImagePath, files: Files): FolderItem[] {
  const { volume } = files.disk(image);
  const directory = find(volume, inner);
  return (directory ? childrenOf(volume, directory) : []).flatMap((child) => {
    const descriptor = ifReadable(() => descriptorOf(volume, child));
    return descriptor ? [{ name: lastName(child.path), isFolder: isDirectory(descriptor) }] : [];
  });
}

/** Pipes and devices are left out, since reading one might never end. */
function listOnHost(folder: string): FolderItem[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const kind = entry.isSymbolicLink() ? statOf(path.join(folder, entry.name)) : entry;
      return kind?.isFile() || kind?.isDirectory() ? [{ name: entry.name, isFolder: kind.isDirectory() }] : [];
    });
  } catch {
    return [];
  }
}
