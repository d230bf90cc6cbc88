// A copy-on-write layer over a host folder, which lets the debugger run a program backwards.
//
// While a program is debugged, its changes to a mounted folder are made to a tree in memory, which a snapshot can
// restore, and are also queued. The host's files are read only as they are needed, and are not written until `commit`
// replays the queue. Others may write to the folder meanwhile: pinned-folder.ts keeps that from disturbing a replay,
// and folder-merge.ts from losing anything.
import { reportConflicts } from '../../../../common/file-sharing';
import { Os9Error } from '../../../../formats/os9/errors';
import type { HostEntry, HostFolder, HostPath } from './folder-medium';
import { mergeFolder, type HeldChange } from './folder-merge';
import { PinnedFolder } from './pinned-folder';

const MAX_HELD_BYTES = 64 * 1024 * 1024;

/** A file or folder as the guest sees it, with the guest's changes. */
interface HeldEntry extends HostEntry {
  /** The entry's path on the host, which a rename does not change. What the guest has made has none. */
  origin?: HostPath;
  /** A file's bytes, read from the host on first use. The array has room to grow, so it may be longer than `size`. */
  content?: Uint8Array;
  /** A folder's entries, read from the host on first use. */
  children?: Map<string, HeldEntry>;
  /** Whether the guest has made the file, or has changed its bytes. */
  isWritten?: boolean;
}

export class HeldFolder implements HostFolder {
  private readonly root: HeldEntry;
  readonly shown: PinnedFolder;
  private readonly changes: HeldChange[] = [];
  private heldBytes = 0;

  constructor(
    readonly host: HostFolder,
    private readonly now: () => Date,
  ) {
    this.shown = new PinnedFolder(host);
    this.root = { directory: true, size: 0, modified: now(), writable: true, ...host.stat([]), origin: [] };
  }

  /** Makes the changes on the host, in order. `busy` are the paths that other sessions are using. */
  commit(busy: readonly HostPath[] = []): void {
    const { host, shown } = this;
    const changes = this.changes.splice(0);
    try {
      reportConflicts(mergeFolder({ changes, host, shown, busy, versionAt: (path) => this.versionAt(path) }));
    } finally {
      host.release();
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
    const content = this.contentOf(held);
    return content.slice(position, Math.min(position + length, held.size));
  }

  write(path: HostPath, position: number, bytes: Uint8Array): void {
    const copy = bytes.slice();
    this.reserve(copy.length);
    const held = this.require(path);
    this.contentOf(held);
    const content = this.setSize(path, Math.max(held.size, position + copy.length));
    content.set(copy, position);
    this.defer(path, (host) => host.write(path, position, copy));
  }

  resize(path: HostPath, size: number): void {
    this.setSize(path, size);
    this.defer(path, (host) => host.resize(path, size));
  }

  create(path: HostPath, directory: boolean): void {
    if (this.stat(path)) throw new Os9Error('CEF');
    const held = { directory, size: 0, modified: this.now(), writable: true, isWritten: true };
    this.siblingsOf(path).set(path[path.length - 1], held);
    this.defer(path, (host) => host.create(path, directory));
  }

  remove(path: HostPath): void {
    if (this.require(path).directory && this.list(path).length > 0) throw new Os9Error('DNE');
    this.changes.push({ paths: this.pathsOf(path), isRemoval: true, apply: (host) => host.remove(path) });
    this.siblingsOf(path).delete(path[path.length - 1]);
  }

  rename(path: HostPath, name: string): void {
    const held = this.require(path);
    const paths = [...this.pathsOf(path), [...path.slice(0, -1), name]];
    const siblings = this.siblingsOf(path);
    siblings.delete(path[path.length - 1]);
    siblings.set(name, held);
    this.changes.push({ paths, isRemoval: false, apply: (host) => host.rename(path, name) });
  }

  setModified(path: HostPath, date: Date): void {
    this.require(path).modified = date;
    this.defer(path, (host) => host.setModified(path, date));
  }

  release(): void {
    this.host.release();
  }

  /** Queues a change for `commit` to make on the host. */
  private defer(path: HostPath, apply: (host: HostFolder) => void): void {
    this.changes.push({ paths: this.pathsOf(path), isRemoval: false, apply });
  }

  /** Returns a path, and the one that its file has on the host. */
  private pathsOf(path: HostPath): HostPath[] {
    const { origin } = this.require(path);
    return origin ? [path, origin] : [path];
  }

  /** A file that the guest has only renamed is still on the host, and needs no second copy. */
  private versionAt(path: HostPath): Uint8Array | 'folder' | undefined {
    const held = this.stat(path);
    if (!held?.isWritten) return undefined;
    return held.directory ? 'folder' : this.contentOf(held).subarray(0, held.size);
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
    for (const [name, entry] of this.shown.listing(folder)) children.set(name, { ...entry, origin: [...folder, name] });
    return children;
  }

  private contentOf(held: HeldEntry): Uint8Array {
    if (held.content) return held.content;
    this.reserve(held.size);
    held.content = held.origin ? this.shown.content(held.origin, MAX_HELD_BYTES).slice() : new Uint8Array(0);
    // The file may have been written since its folder was listed.
    this.heldBytes += held.content.length - held.size;
    held.size = held.content.length;
    return held.content;
  }

  /** Cuts or extends a file, and returns its content. The bytes beyond its size are always zero. */
  private setSize(path: HostPath, size: number): Uint8Array {
    const held = this.require(path);
    if (!held.writable) throw new Os9Error('FNA');
    // A file that is emptied need not be read, and may even have gone from the host.
    if (size === 0) held.content ??= new Uint8Array(0);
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
    held.isWritten = true;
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
