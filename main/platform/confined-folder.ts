import fs from 'node:fs';
import path from 'node:path';
import { Os9Error } from '@core/formats/os9/errors';
import type { HostEntry, HostFolder, HostPath } from '@core/machines/os9/kernel/io/folder-medium';
import { onHost } from './host-errors';
import { isInside, isWritable, readAt, realPathOf, statOf, writeAt } from './host-files';

const MAX_OPEN_FILES = 32;

/** A host folder for a guest. Links are followed only while they stay inside it. */
export class ConfinedFolder implements HostFolder {
  private readonly root: string;
  private readonly open = new Map<string, { descriptor: number; writable: boolean }>();

  constructor(folder: string) {
    this.root = realPathOf(folder);
  }

  list(names: HostPath): string[] {
    const entries = onHost(undefined, () => fs.readdirSync(this.resolve(names), { withFileTypes: true }));
    return entries
      .filter((entry) => entry.isFile() || entry.isDirectory() || this.stat([...names, entry.name]))
      .map(({ name }) => name);
  }

  stat(names: HostPath): HostEntry | undefined {
    const opened = this.open.get(names.join('/'));
    if (opened?.writable) return entryOf(fs.fstatSync(opened.descriptor), true);
    const file = realPathOf(path.join(this.root, ...names));
    const stats = isInside(this.root, file) ? statOf(file) : undefined;
    return stats?.isFile() || stats?.isDirectory() ? entryOf(stats, isWritable(file, stats)) : undefined;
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
    onHost(undefined, () => (directory ? fs.mkdirSync(file) : fs.writeFileSync(file, '', { flag: 'wx' })));
  }

  remove(names: HostPath): void {
    const file = this.entry(names);
    this.release();
    onHost(undefined, () => (fs.lstatSync(file).isDirectory() ? fs.rmdirSync(file) : fs.unlinkSync(file)));
  }

  rename(names: HostPath, name: string): void {
    const [from, to] = [this.entry(names), this.entry([...names.slice(0, -1), name])];
    this.release();
    onHost(undefined, () => {
      const other = fs.lstatSync(to, { throwIfNoEntry: false });
      if (other && other.ino !== fs.lstatSync(from).ino) throw new Os9Error('CEF');
      fs.renameSync(from, to);
    });
  }

  setModified(names: HostPath, date: Date): void {
    onHost(undefined, () => fs.utimesSync(this.resolve(names), date, date));
  }

  release(): void {
    for (const { descriptor } of this.open.values()) fs.closeSync(descriptor);
    this.open.clear();
  }

  private resolve(names: HostPath): string {
    const file = realPathOf(path.join(this.root, ...names));
    if (!isInside(this.root, file)) throw new Os9Error('FNA', 'it leads out of the mounted folder');
    return file;
  }

  /** The name itself, not what it may link to. */
  private entry(names: HostPath): string {
    return path.join(this.resolve(names.slice(0, -1)), names[names.length - 1]);
  }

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
