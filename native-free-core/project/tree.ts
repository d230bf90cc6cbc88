// The files round one folder, on the host or inside a disk image, by paths that are relative to that folder. Names
// match in any letter case, as they do on OS-9, and come back spelt as they are stored.
import type { SourceFiles } from '../common/source-files';
import { decodeText } from '../common/text';
import { ifReadable } from '../common/user-error';
import { isPattern, lastPart, matchesName, normalPath, sameName } from './paths';

export interface FolderItem {
  name: string;
  isFolder: boolean;
}

/** What working out a project needs of the host, beyond what a build does. */
export interface Folders extends SourceFiles {
  /** A folder that is missing or may not be read is empty. */
  list(folder: string): FolderItem[];
  /** Returns the path that a normal relative path has, when it starts in `folder`. */
  join(folder: string, relative: string): string;
  /** Returns a folder's own name, which is empty for a root. */
  nameOf(folder: string): string;
  sizeOf(file: string): number;
}

/** A larger file is not read to see whether it is a source or a makefile. */
export const MAX_SURVEYED_BYTES = 2 * 1024 * 1024;
/** A search below a folder, as for `**`, visits no more folders than this. */
export const MAX_FOLDERS = 500;
/** How many levels up the search goes for a file that was on another drive. */
const MAX_LEVELS_UP = 4;
const HIDDEN = /^\.|^node_modules$/;

export class Tree {
  private readonly listings = new Map<string, FolderItem[]>();

  constructor(
    readonly files: Folders,
    readonly root: string,
  ) {}

  pathOf(relative: string): string {
    return this.files.join(this.root, relative);
  }

  filesIn(folder: string): string[] {
    return this.visibleIn(folder, false);
  }

  foldersIn(folder: string): string[] {
    return this.visibleIn(folder, true);
  }

  /** Lists the folders below one, the nearest first. */
  foldersUnder(top: string, levels: number): string[] {
    const folders: string[] = [];
    let level = [top];
    for (let depth = 0; depth < levels && level.length > 0 && folders.length < MAX_FOLDERS; depth++) {
      level = level.flatMap((folder) => this.foldersIn(folder)).slice(0, MAX_FOLDERS - folders.length);
      folders.push(...level);
    }
    return folders;
  }

  /** Lists the root, its parent and so on. */
  foldersAbove(): string[] {
    return Array.from({ length: MAX_LEVELS_UP + 1 }, (_, levels) => normalPath('../'.repeat(levels)));
  }

  file(path: string): string | undefined {
    return this.locate(path, false);
  }

  folder(path: string): string | undefined {
    return this.locate(path, true);
  }

  /**
   * Finds what a makefile calls `path`, from within `folder`. A path such as /dd/lib/x.l names a drive of the author's
   * machine, so lib/x.l is looked for here and in the folders above.
   */
  written(path: string, folder: string, isFolder = false): string | undefined {
    if (!path.startsWith('/')) return this.locate(normalPath(folder, path), isFolder);
    const withoutDrive = path.replace(/^\/[^/]*/, '');
    if (normalPath(withoutDrive) === '') return undefined;
    const places = this.foldersAbove().map((above) => normalPath(above, withoutDrive));
    if (!isFolder) places.push(normalPath(folder, lastPart(path)));
    return places.map((place) => this.locate(place, isFolder)).find((found) => found !== undefined);
  }

  /** Lists the files that a pattern stands for, in order of name. `**` stands for any number of folders. */
  matching(pattern: string): string[] {
    const names = normalPath(pattern).split('/');
    const last = names.pop() ?? '';
    let folders = [''];
    for (const name of names) {
      folders = [...new Set(folders.flatMap((folder) => this.foldersMatching(folder, name)))].slice(0, MAX_FOLDERS);
    }
    return folders.flatMap((folder) => this.filesIn(folder).filter((file) => matchesName(last, lastPart(file))));
  }

  /** Undefined for a file that is large, unreadable or no text. */
  text(file: string): string | undefined {
    const path = this.pathOf(file);
    return ifReadable(() => (this.isSmall(file) ? decodeText(this.files.read(path), path).text : undefined));
  }

  isSmall(file: string): boolean {
    return this.files.sizeOf(this.pathOf(file)) <= MAX_SURVEYED_BYTES;
  }

  private foldersMatching(parent: string, name: string): string[] {
    if (name === '**') return [parent, ...this.foldersUnder(parent, MAX_FOLDERS)];
    if (isPattern(name)) return this.foldersIn(parent).filter((folder) => matchesName(name, lastPart(folder)));
    const folder = this.folder(normalPath(parent, name));
    return folder === undefined ? [] : [folder];
  }

  private visibleIn(folder: string, wantsFolders: boolean): string[] {
    const items = this.itemsIn(folder).filter(({ name, isFolder }) => isFolder === wantsFolders && !HIDDEN.test(name));
    return items.map(({ name }) => childPath(folder, name));
  }

  private itemsIn(folder: string): FolderItem[] {
    let items = this.listings.get(folder);
    if (!items) {
      items = this.files.list(this.pathOf(folder)).sort((left, right) => compareNames(left.name, right.name));
      this.listings.set(folder, items);
    }
    return items;
  }

  private locate(path: string, wantsFolder: boolean): string | undefined {
    const names = normalPath(path).split('/').filter(Boolean);
    if (!wantsFolder && (names.at(-1) ?? '..') === '..') return undefined;
    let found = '';
    for (const [index, name] of names.entries()) {
      const isFolder = wantsFolder || index < names.length - 1;
      const stored = name === '..' ? name : this.storedName(found, name, isFolder);
      if (stored === undefined) return undefined;
      found = childPath(found, stored);
    }
    return found;
  }

  private storedName(folder: string, name: string, isFolder: boolean): string | undefined {
    const items = this.itemsIn(folder).filter((item) => item.isFolder === isFolder && sameName(item.name, name));
    return (items.find((item) => item.name === name) ?? items.at(0))?.name;
  }
}

function childPath(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`;
}

/** The order does not depend on the host's language, since it may become the link order. */
function compareNames(left: string, right: string): number {
  const leftKey = `${left.toLowerCase()}\0${left}`;
  const rightKey = `${right.toLowerCase()}\0${right}`;
  return leftKey < rightKey ? -1 : 1;
}
