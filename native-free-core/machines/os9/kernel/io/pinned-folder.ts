// What a debugged program has been shown of a host folder (held-folder.ts). The host is asked about each folder and
// each file only once, so that a replay gets the same answers whatever has been written there since. These answers are
// no part of any snapshot: going back does not forget them.
import { sameBytes } from '../../../../common/bytes';
import { Os9Error } from '../../../../formats/os9/errors';
import type { HostEntry, HostFolder, HostPath } from './folder-medium';

export const keyOf = (path: HostPath): string => path.join('/');

function stampOf(entry: HostEntry | undefined): string {
  if (!entry) return 'absent';
  return entry.directory ? 'directory' : `${entry.size} ${entry.modified.getTime()}`;
}

export class PinnedFolder {
  private readonly listings = new Map<string, Map<string, HostEntry>>();
  /** A file that had gone by the time that it was first read has no content. */
  private readonly contents = new Map<string, Uint8Array | undefined>();

  constructor(private readonly host: HostFolder) {}

  listing(folder: HostPath): ReadonlyMap<string, HostEntry> {
    const known = this.listings.get(keyOf(folder));
    if (known) return known;
    const listing = new Map<string, HostEntry>();
    for (const name of this.namesIn(folder)) {
      const entry = this.host.stat([...folder, name]);
      if (entry) listing.set(name, entry);
    }
    this.listings.set(keyOf(folder), listing);
    return listing;
  }

  /** Reads a file, or as much of it as `maxBytes` allows. The caller must not change the result. */
  content(file: HostPath, maxBytes: number): Uint8Array {
    const key = keyOf(file);
    if (!this.contents.has(key)) {
      const entry = this.host.stat(file);
      const isFile = entry !== undefined && !entry.directory;
      this.contents.set(key, isFile ? this.host.read(file, 0, Math.min(entry.size, maxBytes)) : undefined);
    }
    const content = this.contents.get(key);
    if (!content) throw new Os9Error('PNNF', 'it is no longer in the host folder');
    return content;
  }

  /** Whether the host has something else at a path than the program was shown. */
  hasChanged(path: HostPath): boolean {
    const present = this.host.stat(path);
    if (stampOf(present) !== stampOf(this.shownAt(path, present !== undefined))) return true;
    // The host's clock may be too coarse to show a change.
    const content = this.contents.get(keyOf(path));
    return content !== undefined && !sameBytes(content, this.host.read(path, 0, content.length));
  }

  /** Whether a folder holds a name that the program was not shown. */
  hasGained(folder: HostPath): boolean {
    const shown = this.listings.get(keyOf(folder));
    return this.namesIn(folder).some((name) => !shown?.has(name));
  }

  private namesIn(folder: HostPath): string[] {
    return this.host.stat(folder)?.directory ? this.host.list(folder) : [];
  }

  /** On a host that ignores case, a name that was not listed may still lead to a file that was. */
  private shownAt(path: HostPath, existsOnHost: boolean): HostEntry | undefined {
    const name = path[path.length - 1];
    const listing = this.listings.get(keyOf(path.slice(0, -1))) ?? new Map<string, HostEntry>();
    if (listing.has(name) || !existsOnHost) return listing.get(name);
    return [...listing].find(([other]) => other.toLowerCase() === name.toLowerCase())?.[1];
  }
}
