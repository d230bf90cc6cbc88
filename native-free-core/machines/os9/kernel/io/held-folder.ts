// A copy-on-write layer over a host folder, which lets the debugger run a program backwards.
//
// While a program is debugged, its changes to a mounted folder are made to a tree in memory, which a snapshot can
// restore, and are also queued. The host's files are read only as they are needed, and are not written until `commit`
// replays the queue.
import { UserError } from '../../../../common/user-error';
import { Os9Error } from '../../../../formats/os9/errors';
import type { HostEntry, HostFolder, HostPath } from './folder-medium';

const MAX_HELD_BYTES = 64 * 1024 * 1024;

/** A file or folder as the guest sees it, with the guest's changes. */
interface HeldEntry extends HostEntry {
  /** The entry's path on the host, which a rename does not change. What the guest has made has none. */
  origin?: HostPath;
  /** A file's bytes, read from the host on first use. The array has room to grow, so it may be longer than `size`. */
  content?: Uint8Array;
  /** A folder's entries, read from the host on first use. */
  children?: Map<string, HeldEntry>;
}

export class HeldFolder implements HostFolder {
  private readonly root: HeldEntry;
  private readonly changes: ((host: HostFolder) => void)[] = [];
  /** For each path that the guest has changed, the size and date that the host's file had before the first change. */
  private readonly stamps = new Map<string, string>();
  private heldBytes = 0;

  constructor(
    readonly host: HostFolder,
    private readonly now: () => Date,
  ) {
    this.root = { directory: true, size: 0, modified: now(), writable: true, ...host.stat([]), origin: [] };
  }

  /** Makes every change on the host, in order, or none if that would overwrite what someone else has written since. */
  commit(): void {
    const changes = this.changes.splice(0);
    const stamps = [...this.stamps];
    this.stamps.clear();
    try {
      for (const [name, stamp] of stamps) {
        if (this.stampOf(name.split('/')) === stamp) continue;
        throw new UserError(
          `${name} was changed by something else while the program was being debugged, so the program's own changes to the folder were not stored`,
        );
      }
      for (const change of changes) change(this.host);
    } finally {
      this.host.release();
    }
  }

  list(path: HostPath): string[] {
    return [...this.childrenOf(this.require(path)).keys()];
  }

  stat(path: HostPath): HeldEntry | undefined {
    let held: HeldEntry | undefined = this.root;
    for (const name of path) {
      if (!held?.directory) return undefined;
      held = this.childrenOf(held).get(name);
    }
    return held;
  }

  read(path: HostPath, position: number, length: number): Uint8Array {
    const held = this.require(path);
    return this.contentOf(held).slice(position, Math.min(position + length, held.size));
  }

  write(path: HostPath, position: number, bytes: Uint8Array): void {
    const copy = bytes.slice();
    this.reserve(copy.length);
    const size = Math.max(this.require(path).size, position + copy.length);
    const content = this.setSize(path, size);
    content.set(copy, position);
    this.defer(path, (host) => host.write(path, position, copy));
  }

  resize(path: HostPath, size: number): void {
    this.setSize(path, size);
    this.defer(path, (host) => host.resize(path, size));
  }

  create(path: HostPath, directory: boolean): void {
    if (this.stat(path)) throw new Os9Error('CEF');
    this.siblingsOf(path).set(path[path.length - 1], { directory, size: 0, modified: this.now(), writable: true });
    this.defer(path, (host) => host.create(path, directory));
  }

  remove(path: HostPath): void {
    if (this.require(path).directory && this.list(path).length > 0) throw new Os9Error('DNE');
    this.siblingsOf(path).delete(path[path.length - 1]);
    this.defer(path, (host) => host.remove(path));
  }

  rename(path: HostPath, name: string): void {
    const held = this.require(path);
    const siblings = this.siblingsOf(path);
    siblings.delete(path[path.length - 1]);
    siblings.set(name, held);
    this.noteStamp([...path.slice(0, -1), name]);
    this.defer(path, (host) => host.rename(path, name));
  }

  setModified(path: HostPath, date: Date): void {
    this.require(path).modified = date;
    this.defer(path, (host) => host.setModified(path, date));
  }

  release(): void {
    this.host.release();
  }

  /** Queues a change for `commit` to make on the host. */
  private defer(path: HostPath, change: (host: HostFolder) => void): void {
    this.noteStamp(path);
    this.changes.push(change);
  }

  private noteStamp(path: HostPath): void {
    const name = path.join('/');
    if (!this.stamps.has(name)) this.stamps.set(name, this.stampOf(path));
  }

  private stampOf(path: HostPath): string {
    const entry = this.host.stat(path);
    if (!entry) return 'absent';
    return entry.directory ? 'directory' : `${entry.size} ${entry.modified.getTime()}`;
  }

  private require(path: HostPath): HeldEntry {
    const held = this.stat(path);
    if (!held) throw new Os9Error('PNNF');
    return held;
  }

  private siblingsOf(path: HostPath): Map<string, HeldEntry> {
    return this.childrenOf(this.require(path.slice(0, -1)));
  }

  private childrenOf(folder: HeldEntry): Map<string, HeldEntry> {
    folder.children ??= folder.origin ? this.readChildren(folder.origin) : new Map();
    return folder.children;
  }

  private readChildren(folder: HostPath): Map<string, HeldEntry> {
    const children = new Map<string, HeldEntry>();
    for (const name of this.host.list(folder)) {
      const origin = [...folder, name];
      const entry = this.host.stat(origin);
      if (entry) children.set(name, { ...entry, origin });
    }
    return children;
  }

  private contentOf(held: HeldEntry): Uint8Array {
    if (held.content) return held.content;
    this.reserve(held.size);
    held.content = new Uint8Array(held.size);
    if (held.origin) held.content.set(this.host.read(held.origin, 0, held.size));
    return held.content;
  }

  /** Cuts or extends a file, and returns its content. The bytes beyond its size are always zero. */
  private setSize(path: HostPath, size: number): Uint8Array {
    const held = this.require(path);
    if (!held.writable) throw new Os9Error('FNA');
    let content = this.contentOf(held);
    if (size > content.length) {
      // Doubling keeps a long series of small writes from copying the file each time.
      this.reserve(2 * size - content.length);
      const larger = new Uint8Array(2 * size);
      larger.set(content);
      content = larger;
    } else {
      content.fill(0, size, held.size);
    }
    held.content = content;
    held.size = size;
    held.modified = this.now();
    return content;
  }

  /** Counts more memory against the limit, and throws if there is no room for it. */
  private reserve(bytes: number): void {
    if (this.heldBytes + bytes > MAX_HELD_BYTES)
      throw new Os9Error('Full', 'the debugger holds at most 64 MiB of host files');
    this.heldBytes += bytes;
  }
}
