// Gives a guest program a folder of the host, and nothing outside it. The emulated kernel shows a mounted folder as a
// disk (kernel/io/folder-medium.ts), and reaches the host's files only through this class. The guest is untrusted, so
// every path is resolved, symbolic links and all, and is refused if it ends up outside the folder.
import fs from 'node:fs';
import path from 'node:path';
import { Os9Error } from '@core/formats/os9/errors';
import type { HostEntry, HostFolder, HostPath } from '@core/machines/os9/kernel/io/folder-medium';
import { onHost } from './host-errors';
import { isInside, isWritable, readAt, realPathOf, statOf, writeAt } from './host-files';

const MAX_OPEN_FILES = 32;

export class ConfinedFolder implements HostFolder {
  private readonly root: string;
  /**
   * A guest reads and writes in small pieces, so files are kept open between calls. The key is the path in the folder.
   */
  private readonly open = new Map<string, { descriptor: number; writable: boolean }>();

  constructor(folder: string) {
    this.root = realPathOf(folder);
  }

  list(names: HostPath): string[] {
    const entries = onHost(undefined, () => fs.readdirSync(this.resolve(names), { withFileTypes: true }));
    // Anything else is listed only if it is a link to a file or folder that the guest may see.
    const isVisible = (entry: fs.Dirent): boolean =>
      entry.isFile() || entry.isDirectory() || this.stat([...names, entry.name]) !== undefined;
    return entries.filter(isVisible).map(({ name }) => name);
  }

  stat(names: HostPath): HostEntry | undefined {
    const opened = this.open.get(names.join('/'));
    if (opened?.writable) return entryOf(fs.fstatSync(opened.descriptor), true);
    const file = realPathOf(path.join(this.root, ...names));
    if (!isInside(this.root, file)) return undefined;
    const stats = statOf(file);
    if (!stats || !(stats.isFile() || stats.isDirectory())) return undefined;
    return entryOf(stats, isWritable(file, stats));
  }

  read(names: HostPath, position: number, length: number): Uint8Array {
    return onHost(undefined, () => readAt(this.descriptor(names, false), position, length));
  }

  write(names: HostPath, position: number, bytes: Uint8Array): void {
    onHost(undefined, () => writeAt(this.descriptor(names, true), position, bytes));
  }

  resize(names: HostPath, size: number): void {
    onHost(undefined, () => fs.ftruncateSync(this.descriptor(names, true), size));
  }

  /** Exclusive creation refuses to go through a link that is already there. */
  create(names: HostPath, directory: boolean): void {
    const file = this.entry(names);
    onHost(undefined, () => {
      if (directory) fs.mkdirSync(file);
      else fs.writeFileSync(file, '', { flag: 'wx' });
    });
  }

  remove(names: HostPath): void {
    const file = this.entry(names);
    this.release();
    onHost(undefined, () => {
      if (fs.lstatSync(file).isDirectory()) fs.rmdirSync(file);
      else fs.unlinkSync(file);
    });
  }

  rename(names: HostPath, name: string): void {
    const from = this.entry(names);
    const to = this.entry([...names.slice(0, -1), name]);
    this.release();
    onHost(undefined, () => {
      // On a host that ignores case, the new name may find the very file that is being renamed.
      const other = fs.lstatSync(to, { throwIfNoEntry: false });
      if (other && other.ino !== fs.lstatSync(from).ino) throw new Os9Error('CEF');
      fs.renameSync(from, to);
    });
  }

  setModified(names: HostPath, date: Date): void {
    onHost(undefined, () => fs.utimesSync(this.resolve(names), date, date));
  }

  /** Closes the files that are kept open. */
  release(): void {
    for (const { descriptor } of this.open.values()) fs.closeSync(descriptor);
    this.open.clear();
  }

  /** Returns the real host path that the names lead to, or throws if that is outside the folder. */
  private resolve(names: HostPath): string {
    const file = realPathOf(path.join(this.root, ...names));
    if (!isInside(this.root, file)) throw new Os9Error('FNA', 'it leads out of the mounted folder');
    return file;
  }

  /** Returns the host path of the name itself, and not of what it may link to. */
  private entry(names: HostPath): string {
    return path.join(this.resolve(names.slice(0, -1)), names[names.length - 1]);
  }

  /** Returns an open file. All are closed when there are too many, or when one must be opened again for writing. */
  private descriptor(names: HostPath, writable: boolean): number {
    const key = names.join('/');
    const opened = this.open.get(key);
    if (opened && (opened.writable || !writable)) return opened.descriptor;
    if (opened || this.open.size >= MAX_OPEN_FILES) this.release();
    const descriptor = fs.openSync(this.resolve(names), writable ? 'r+' : 'r');
    this.open.set(key, { descriptor, writable });
    return descriptor;
  }
}

function entryOf(stats: fs.Stats, writable: boolean): HostEntry {
  return { directory: stats.isDirectory(), size: stats.size, modified: stats.mtime, writable };
}
