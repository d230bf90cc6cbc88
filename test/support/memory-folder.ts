// A host folder in memory, which counts what is asked of it.
import { Os9Error } from '@core/formats/os9/errors';
import { FolderMedium, type HostFolder, type HostPath } from '@core/machines/os9/kernel/io/folder-medium';
import { bytesOf, NOW, textOf } from './files';
import { System } from './system-calls';

interface Item {
  /** Undefined for a folder. */
  content: string | undefined;
  modified: Date;
  writable: boolean;
}

const parentOf = (path: string) => path.split('/').slice(0, -1).join('/');

export class MemoryFolder implements HostFolder {
  readonly items = new Map<string, Item>([['', { content: undefined, modified: NOW, writable: true }]]);
  /** One for each call, and one for each name that a listing returns. */
  cost = 0;
  releases = 0;
  /** How far each change moves the clock on. At 0, times show no change at all. */
  tickMilliseconds = 1;
  private time = NOW.getTime();

  /** A name that is given null is a folder. */
  constructor(files: Record<string, string | null> = {}) {
    for (const [path, content] of Object.entries(files)) this.put(path, content ?? undefined);
  }

  get tree() {
    return Object.fromEntries([...this.items].slice(1).map(([path, { content }]) => [path, content ?? null]));
  }

  /** Makes or replaces a file, as any program on the host may. */
  put(path: string, content: string | undefined) {
    if (!this.items.has(path)) this.item(parentOf(path)).modified = this.tick();
    this.items.set(path, { content, modified: this.tick(), writable: true });
  }

  delete(path: string) {
    this.items.delete(path);
    this.item(parentOf(path)).modified = this.tick();
  }

  item(path: string) {
    const item = this.items.get(path);
    if (!item) throw new Os9Error('PNNF');
    return item;
  }

  list(path: HostPath) {
    const folder = this.counted(path);
    const inside = [...this.items.keys()].filter((other) => other !== '' && parentOf(other) === folder);
    this.cost += inside.length;
    return inside.map((other) => other.split('/').at(-1)!);
  }

  stat(path: HostPath) {
    const item = this.items.get(this.counted(path));
    if (!item) return undefined;
    const { content, modified, writable } = item;
    return { directory: content === undefined, size: content?.length ?? 0, modified, writable };
  }

  read(path: HostPath, position: number, length: number) {
    return bytesOf(this.content(path).slice(position, position + length));
  }

  write(path: HostPath, position: number, bytes: Uint8Array) {
    const old = this.content(path).padEnd(position, '\0');
    this.put(path.join('/'), old.slice(0, position) + textOf(bytes) + old.slice(position + bytes.length));
  }

  resize(path: HostPath, size: number) {
    this.put(path.join('/'), this.content(path).padEnd(size, '\0').slice(0, size));
  }

  create(path: HostPath, directory: boolean) {
    if (this.stat(path)) throw new Os9Error('CEF');
    this.put(path.join('/'), directory ? undefined : '');
  }

  remove(path: HostPath) {
    this.item(path.join('/'));
    if (this.stat(path)?.directory && this.list(path).length > 0) throw new Os9Error('DNE');
    this.delete(path.join('/'));
  }

  rename(path: HostPath, name: string) {
    const from = this.counted(path);
    this.item(from);
    const to = [...path.slice(0, -1), name].join('/');
    for (const [old, item] of [...this.items].filter(([old]) => `${old}/`.startsWith(`${from}/`))) {
      this.items.delete(old);
      this.items.set(to + old.slice(from.length), item);
    }
    this.item(parentOf(from)).modified = this.tick();
  }

  setModified(path: HostPath, date: Date) {
    this.item(this.counted(path)).modified = date;
  }

  release() {
    this.releases++;
  }

  private counted(path: HostPath) {
    this.cost++;
    return path.join('/');
  }

  private content(path: HostPath) {
    const { content } = this.item(this.counted(path));
    if (content === undefined) throw new Os9Error('FNA');
    return content;
  }

  private tick() {
    this.time += this.tickMilliseconds;
    return new Date(this.time);
  }
}

/** A system whose data directory, /h, is this folder. */
export function systemOn(folder: HostFolder, reversible = false) {
  const mounts = [{ name: 'h', medium: new FolderMedium(folder) }];
  return new System({ mounts, dataDirectory: '/h', executionDirectory: '/h', reversible });
}
