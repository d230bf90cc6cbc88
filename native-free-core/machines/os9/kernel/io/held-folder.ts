// A host folder whose changes stay in memory until they are let through, so that the debugger can take them back.
import { UserError } from '../../../../common/user-error';
import { Os9Error } from '../../../../formats/os9/errors';
import type { HostEntry, HostFolder, HostPath } from './folder-medium';

const MAX_HELD_BYTES = 64 * 1024 * 1024;

interface Held extends HostEntry {
  /** Where the host has it. Absent for what the guest has made. */
  origin?: HostPath;
  /** Both are taken from the host when they are first wanted. The content may be longer than the size. */
  content?: Uint8Array;
  children?: Map<string, Held>;
}

export class HeldFolder implements HostFolder {
  private readonly root: Held;
  private readonly changes: ((host: HostFolder) => void)[] = [];
  /** What the host had at each path when the guest first changed it. */
  private readonly stamps = new Map<string, string>();
  private heldBytes = 0;

  constructor(
    readonly host: HostFolder,
    private readonly now: () => Date,
  ) {
    this.root = { directory: true, size: 0, modified: now(), writable: true, ...host.stat([]), origin: [] };
  }

  /** Makes every change on the host, in order, or none if that would overwrite what someone else has written since. */
  letThrough(): void {
    const [changes, stamps] = [this.changes.splice(0), [...this.stamps]];
    this.stamps.clear();
    try {
      const [clash] = stamps.find(([name, stamp]) => this.stampOf(name.split('/')) !== stamp) ?? [];
      if (clash !== undefined)
        throw new UserError(
          `${clash} was changed by something else while the program was being debugged, so the program's own changes to the folder were not stored`,
        );
      for (const change of changes) change(this.host);
    } finally {
      this.host.release();
    }
  }

  list(path: HostPath): string[] {
    return [...this.childrenOf(this.require(path)).keys()];
  }

  stat(path: HostPath): Held | undefined {
    return path.reduce<Held | undefined>(
      (held, name) => (held?.directory ? this.childrenOf(held).get(name) : undefined),
      this.root,
    );
  }

  read(path: HostPath, position: number, length: number): Uint8Array {
    const held = this.require(path);
    return this.contentOf(held).slice(position, Math.min(position + length, held.size));
  }

  write(path: HostPath, position: number, bytes: Uint8Array): void {
    const copy = bytes.slice();
    this.count(copy.length);
    this.setSize(path, Math.max(this.require(path).size, position + copy.length)).set(copy, position);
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
    const [held, siblings] = [this.require(path), this.siblingsOf(path)];
    siblings.delete(path[path.length - 1]);
    siblings.set(name, held);
    this.touch([...path.slice(0, -1), name]);
    this.defer(path, (host) => host.rename(path, name));
  }

  setModified(path: HostPath, date: Date): void {
    this.require(path).modified = date;
    this.defer(path, (host) => host.setModified(path, date));
  }

  release(): void {
    this.host.release();
  }

  private defer(path: HostPath, change: (host: HostFolder) => void): void {
    this.touch(path);
    this.changes.push(change);
  }

  private touch(path: HostPath): void {
    if (!this.stamps.has(path.join('/'))) this.stamps.set(path.join('/'), this.stampOf(path));
  }

  private stampOf(path: HostPath): string {
    const entry = this.host.stat(path);
    if (!entry) return 'absent';
    return entry.directory ? 'directory' : `${entry.size} ${entry.modified.getTime()}`;
  }

  private require(path: HostPath): Held {
    const held = this.stat(path);
    if (!held) throw new Os9Error('PNNF');
    return held;
  }

  private siblingsOf(path: HostPath): Map<string, Held> {
    return this.childrenOf(this.require(path.slice(0, -1)));
  }

  private childrenOf(held: Held): Map<string, Held> {
    const { origin } = held;
    const fromHost = (origin: HostPath): [string, Held][] =>
      this.host.list(origin).flatMap((name) => {
        const entry = this.host.stat([...origin, name]);
        return entry ? [[name, { ...entry, origin: [...origin, name] }]] : [];
      });
    held.children ??= new Map(origin ? fromHost(origin) : []);
    return held.children;
  }

  private contentOf(held: Held): Uint8Array {
    if (held.content) return held.content;
    this.count(held.size);
    held.content = new Uint8Array(held.size);
    if (held.origin) held.content.set(this.host.read(held.origin, 0, held.size));
    return held.content;
  }

  private setSize(path: HostPath, size: number): Uint8Array {
    const held = this.require(path);
    if (!held.writable) throw new Os9Error('FNA');
    const old = this.contentOf(held);
    if (size > old.length) this.count(2 * size - old.length);
    const content = size > old.length ? new Uint8Array(2 * size) : old.fill(0, size, held.size);
    if (content !== old) content.set(old);
    Object.assign(held, { content, size, modified: this.now() });
    return content;
  }

  private count(bytes: number): void {
    if (this.heldBytes + bytes > MAX_HELD_BYTES)
      throw new Os9Error('Full', 'the debugger holds at most 64 MiB of host files');
    this.heldBytes += bytes;
  }
}
