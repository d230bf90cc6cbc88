// File names as Ferrite's users write them. Wherever a file can be named, it may be on the host (`src/main.c`) or
// inside a disk image (`work.dsk,SRC/main.c`). The Files class reads, writes and finds both kinds alike, and is how the
// tools of the core, which know nothing of the host, get their sources.
import fs from 'node:fs';
import path from 'node:path';
import type { SourceFiles } from '@core/common/source-files';
import { UserError } from '@core/common/user-error';
import type { Disk } from '@core/disks/rbf/disk';
import { readSectors } from '@core/disks/rbf/raw-access';
import { find, readFile, writeFile, type WriteOptions } from '@core/disks/rbf/volume/tree';
import { isDirectory } from '@core/formats/os9/attributes';
import { Os9Error } from '@core/formats/os9/errors';
import { joinPath, parentPath } from '@core/formats/rbf/paths';
import { MAX_FILE_BYTES, readHostFile, realPathOf, saveHostFile, statOf } from './host-files';
import { openDisk, type OpenOptions } from './image-file';
import { requireNoDiskAt } from './whole-images';

/** `IMAGE,@` names the whole volume as one file. */
export const RAW_PATH = '@';

export interface ImagePath {
  image: string;
  /** The path within the image. It is empty for the root. */
  inner: string;
}

/**
 * Splits `image,path`, or returns undefined for a host path. A comma splits only after the name of a file that exists,
 * so the host's files and folders may have commas in their names.
 */
export function splitImagePath(name: string): ImagePath | undefined {
  if (!name.includes(',') || statOf(name)) return undefined;
  for (const { index: comma } of name.matchAll(/,/g)) {
    const image = name.slice(0, comma);
    if (statOf(image)?.isFile()) return { image, inner: name.slice(comma + 1) };
  }
  // The name may be that of a new file, in a folder that has the last comma in its name. Otherwise the image is
  // missing.
  const lastComma = name.lastIndexOf(',');
  const beforeComma = name.slice(0, lastComma);
  const [restOfElement] = name.slice(lastComma).split(/[/\\]/);
  if (statOf(beforeComma + restOfElement)?.isDirectory()) return undefined;
  throw new Os9Error('PNNF', `${beforeComma}: no such disk image`);
}

export function joinImagePath(image: string, inner: string): string {
  return `${image},${inner.replace(/^\//, '')}`;
}

export interface FilesOptions extends OpenOptions {
  /** Says whether a real host path may be used. By default any may. */
  allows?: (realPath: string) => boolean;
}

/** Each image is opened once, and stays open until `close`. */
export class Files implements SourceFiles {
  /** Every file and image that has been read. */
  readonly inputs = new Set<string>();
  /** The files that `find` passed over because they are not allowed. */
  protected readonly refused = new Set<string>();
  private readonly disks = new Map<string, Disk>();
  private onRead: ((name: string) => void) | undefined;

  constructor(private readonly options: FilesOptions = {}) {}

  /** Returns the open disk of an image, under whichever name it was first opened. */
  disk(image: string): Disk {
    const key = realPathOf(this.allowed(image));
    const disk = this.disks.get(key) ?? openDisk(image, this.options);
    this.disks.set(key, disk);
    this.inputs.add(image);
    return disk;
  }

  read(name: string): Uint8Array {
    const bytes = this.contentOf(name);
    this.inputs.add(name);
    this.onRead?.(name);
    return bytes;
  }

  /** Runs `work`, and returns the files that it has read. */
  async noteReads(work: () => Promise<unknown>): Promise<string[]> {
    const read: string[] = [];
    this.onRead = (name) => read.push(name);
    try {
      await work();
    } finally {
      this.onRead = undefined;
    }
    return read;
  }

  mayRead(file: string): boolean {
    return this.options.allows?.(realPathOf(file)) ?? true;
  }

  /** Reads a file without noting it as an input. */
  protected contentOf(name: string): Uint8Array {
    const inside = splitImagePath(name);
    if (!inside) return readHostFile(this.allowed(name));
    const { volume } = this.disk(inside.image);
    if (inside.inner !== RAW_PATH) return readFile(volume, inside.inner);
    if (volume.id.DD_TOT * volume.sectorSize > MAX_FILE_BYTES)
      throw new UserError(`${name} is too large to take as one file; use "ferrite disk convert"`);
    return readSectors(volume, 0, volume.id.DD_TOT);
  }

  /** Replaces what is there, all or nothing. The options matter only inside an image. */
  write(name: string, bytes: Uint8Array, options: WriteOptions = {}): void {
    const inside = splitImagePath(name);
    if (!inside) {
      requireNoDiskAt(this.allowed(name), bytes);
      saveHostFile(name, bytes);
      return;
    }
    this.disk(inside.image).change(`Write ${inside.inner}`, (volume) =>
      writeFile(volume, inside.inner, bytes, { replace: true, ...options }),
    );
  }

  /** Returns the folder or directory that a file is in, as a name that `find` takes. */
  folderOf(name: string): string {
    const inside = splitImagePath(name);
    return inside ? joinImagePath(inside.image, parentPath(inside.inner)) : path.dirname(name);
  }

  /** Finds a file by a name that a source gives, such as that of an include file, in any letter case. */
  find(folder: string, name: string): string | undefined {
    const inside = splitImagePath(folder);
    if (inside) return this.findInImage(inside, name);

    const found = findOnHost(folder, name);
    if (found !== undefined) {
      if (this.mayRead(found)) return found;
      this.refused.add(found);
      return undefined;
    }

    // The name may itself lead into an image.
    const comma = name.indexOf(',');
    if (comma < 0) return undefined;
    const image = this.find(folder, name.slice(0, comma));
    return image && this.find(`${image},`, name.slice(comma + 1));
  }

  close(): void {
    for (const disk of this.disks.values()) disk.close();
    this.disks.clear();
  }

  private findInImage({ image, inner }: ImagePath, name: string): string | undefined {
    const { volume } = this.disk(image);
    const node = find(volume, name.startsWith('/') ? name : joinPath(inner, name));
    if (!node || isDirectory(volume.descriptor(node.entry.id))) return undefined;
    return joinImagePath(image, node.path);
  }

  private allowed(file: string): string {
    if (!this.mayRead(file)) throw new UserError(`${file} is outside the folders that are open`);
    return file;
  }
}

/** Sources come from systems that ignore case or use `\`, so both are allowed for on any host. */
function findOnHost(folder: string, name: string): string | undefined {
  const wanted = name.replaceAll('\\', '/');
  const elements = wanted.slice(path.parse(wanted).root.length).split('/');
  let found = path.isAbsolute(wanted) ? path.parse(path.resolve(wanted)).root : folder;
  for (const element of elements) found = childInAnyCase(found, element);
  return statOf(found)?.isFile() ? found : undefined;
}

/** Returns the path of `name` in a folder, spelt as given unless only another letter case exists. */
function childInAnyCase(folder: string, name: string): string {
  const exact = path.join(folder, name);
  if (statOf(exact) || !statOf(folder)?.isDirectory()) return exact;
  const other = namesIn(folder).find((entry) => entry.toLowerCase() === name.toLowerCase());
  return other === undefined ? exact : path.join(folder, other);
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** Whether two names, on the host or inside images, lead to one file. */
export function isSameFile(left: string, right: string): boolean {
  return identityOf(left) === identityOf(right);
}

function identityOf(name: string): string {
  const inside = splitImagePath(name);
  if (!inside) return realPathOf(name);
  return joinImagePath(realPathOf(inside.image), inside.inner.toLowerCase());
}
