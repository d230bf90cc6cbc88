import fs from 'node:fs';
import path from 'node:path';
import type { SourceFiles } from '@core/common/source-files';
import { UserError } from '@core/common/user-error';
import { isDirectory } from '@core/formats/os9/attributes';
import { Os9Error } from '@core/formats/os9/errors';
import type { Disk } from '@core/disks/rbf/disk';
import { readSectors } from '@core/disks/rbf/raw-access';
import { joinPath, parentPath } from '@core/formats/rbf/paths';
import { find, readFile, writeFile, type WriteOptions } from '@core/disks/rbf/volume/tree';
import { MAX_FILE_BYTES, readHostFile, realPathOf, saveHostFile, statOf } from './host-files';
import { openDisk, type OpenOptions } from './image-file';
import { requireNoDiskAt } from './whole-images';

/** `IMAGE,@` is the whole volume. */
export const RAW_PATH = '@';

export interface ImagePath {
  image: string;
  inner: string;
}

/** Splits `image,path`. A comma splits only after the name of a file, so host folders may have commas in theirs. */
export function splitImagePath(name: string): ImagePath | undefined {
  if (!name.includes(',') || statOf(name)) return undefined;
  for (let comma = name.indexOf(','); comma >= 0; comma = name.indexOf(',', comma + 1)) {
    if (statOf(name.slice(0, comma))?.isFile()) return { image: name.slice(0, comma), inner: name.slice(comma + 1) };
  }
  const [, before, element] = /^(.*),([^/\\]*)/s.exec(name) ?? [];
  if (statOf(`${before},${element}`)?.isDirectory()) return undefined;
  throw new Os9Error('PNNF', `${before}: no such disk image`);
}

export function joinImagePath(image: string, inner: string): string {
  return `${image},${inner.replace(/^\//, '')}`;
}

export interface FilesOptions extends OpenOptions {
  /** Whether a real host path may be read. By default any may. */
  allows?: (realPath: string) => boolean;
}

/** Host files and files inside images alike. Each image is opened once. */
export class Files implements SourceFiles {
  /** Every file and image that has been read. */
  readonly inputs = new Set<string>();
  /** What `find` passed over as not allowed. */
  protected readonly refused = new Set<string>();
  private readonly disks = new Map<string, Disk>();
  private onRead: ((name: string) => void) | undefined;

  constructor(private readonly options: FilesOptions = {}) {}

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

  /** Returns the files that `work` has read. */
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
      return saveHostFile(name, bytes);
    }
    this.disk(inside.image).change(`Write ${inside.inner}`, (volume) =>
      writeFile(volume, inside.inner, bytes, { replace: true, ...options }),
    );
  }

  folderOf(name: string): string {
    const inside = splitImagePath(name);
    return inside ? joinImagePath(inside.image, parentPath(inside.inner)) : path.dirname(name);
  }

  find(folder: string, name: string): string | undefined {
    const inside = splitImagePath(folder);
    if (inside) {
      const { volume } = this.disk(inside.image);
      const node = find(volume, name.startsWith('/') ? name : joinPath(inside.inner, name));
      return node && !isDirectory(volume.descriptor(node.entry.id))
        ? joinImagePath(inside.image, node.path)
        : undefined;
    }
    const [image, inner] = name.split(/,(.*)/);
    const found = findOnHost(folder, name);
    if (found !== undefined && !this.mayRead(found)) return void this.refused.add(found);
    if (found !== undefined) return found;
    const imageFile = name.includes(',') ? this.find(folder, image) : undefined;
    return imageFile && this.find(`${imageFile},`, inner);
  }

  close(): void {
    for (const disk of this.disks.values()) disk.close();
    this.disks.clear();
  }

  private allowed(file: string): string {
    if (!this.mayRead(file)) throw new UserError(`${file} is outside the folders that are open`);
    return file;
  }
}

function findOnHost(folder: string, name: string): string | undefined {
  const wanted = name.replaceAll('\\', '/');
  let found = path.isAbsolute(wanted) ? path.parse(path.resolve(wanted)).root : folder;
  for (const element of wanted.slice(path.parse(wanted).root.length).split('/')) {
    const exact = path.join(found, element);
    const other =
      statOf(exact) || !statOf(found)?.isDirectory()
        ? undefined
        : namesIn(found).find((entry) => entry.toLowerCase() === element.toLowerCase());
    found = other === undefined ? exact : path.join(found, other);
  }
  return statOf(found)?.isFile() ? found : undefined;
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export function isSameFile(left: string, right: string): boolean {
  const identity = (file: string): string => {
    const inside = splitImagePath(file);
    return inside ? `${realPathOf(inside.image)},${inside.inner.toLowerCase().replace(/^\//, '')}` : realPathOf(file);
  };
  return identity(left) === identity(right);
}
