// The means for machines and disks to save their state, so that the debugger can go back to it. The debugger keeps
// hundreds of snapshots, so memory is copied in pages, and a page that has not changed is shared with the snapshot
// before.

export interface Snapshot {
  /** The memory that the snapshot holds, for adding up its size. A block may belong to several snapshots. */
  blocks: readonly Uint8Array[];
  /** Puts the state back. A snapshot can be restored any number of times. */
  restore(): void;
}

/** One snapshot made of several, such as a kernel's and those of its disks. */
export class JointSnapshot implements Snapshot {
  private readonly parts: Snapshot[];

  /** Each of the `takers` makes one part, and is given the same part of the earlier snapshot to share pages with. */
  constructor(takers: readonly ((earlier?: Snapshot) => Snapshot)[], earlier?: Snapshot) {
    const earlierParts = earlier instanceof JointSnapshot ? earlier.parts : [];
    this.parts = takers.map((take, index) => take(earlierParts[index]));
  }

  get blocks(): Uint8Array[] {
    return this.parts.flatMap(({ blocks }) => blocks);
  }

  restore(): void {
    for (const part of this.parts) part.restore();
  }
}

const PAGE_BYTES = 16 * 1024;

/** Compares four bytes at a time where the alignment allows, since comparing takes most of a snapshot's time. */
function isSamePage(page: Uint8Array, copy: Uint8Array): boolean {
  if (page.length !== copy.length) return false;
  const wordCount = page.byteOffset % 4 === 0 ? page.length >> 2 : 0;
  if (wordCount > 0) {
    const pageWords = new Int32Array(page.buffer, page.byteOffset, wordCount);
    const copyWords = new Int32Array(copy.buffer, copy.byteOffset, wordCount);
    for (let index = 0; index < wordCount; index++) {
      if (pageWords[index] !== copyWords[index]) return false;
    }
  }
  for (let index = 4 * wordCount; index < page.length; index++) {
    if (page[index] !== copy[index]) return false;
  }
  return true;
}

/** Copies bytes in pages. A page that equals the earlier copy's is shared with that copy. */
export function copyPages(bytes: Uint8Array, earlier: readonly Uint8Array[] = []): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / PAGE_BYTES) }, (_, index) => {
    const page = bytes.subarray(index * PAGE_BYTES, (index + 1) * PAGE_BYTES);
    return index < earlier.length && isSamePage(page, earlier[index]) ? earlier[index] : page.slice();
  });
}

export function restorePages(bytes: Uint8Array, pages: readonly Uint8Array[]): void {
  pages.forEach((page, index) => bytes.set(page, index * PAGE_BYTES));
}

export function bytesOfView({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/**
 * Saves the content of every object that can be reached from a root, so that a machine needs no code of its own to save
 * its state. Restoring puts the content back into the very same objects, so references to them stay good, even from
 * closures. A closure's own variables and `#private` fields cannot be reached, and so must not hold state.
 */
export class GraphSnapshot implements Snapshot {
  private readonly pages = new Map<ArrayBufferView, Uint8Array[]>();
  private readonly restorers: (() => void)[] = [];

  /** An object for which `isOutside` holds is neither saved nor followed. */
  constructor(root: object, isOutside: (object: object) => boolean, earlier?: Snapshot) {
    const earlierPages = earlier instanceof GraphSnapshot ? earlier.pages : undefined;
    // A loop over a Set also visits what is added to the Set on the way.
    const reached = new Set([root]);
    for (const object of reached) {
      if (ArrayBuffer.isView(object)) {
        this.pages.set(object, copyPages(bytesOfView(object), earlierPages?.get(object)));
        continue;
      }
      const { children, restore } = save(object);
      this.restorers.push(restore);
      for (const child of children) {
        if (typeof child === 'object' && child !== null && !isOutside(child)) reached.add(child);
      }
    }
  }

  get blocks(): Uint8Array[] {
    return [...this.pages.values()].flat();
  }

  restore(): void {
    for (const [view, pages] of this.pages) restorePages(bytesOfView(view), pages);
    for (const restore of this.restorers) restore();
  }
}

/** A shallow copy of one object: the values that it held, and the way to put them back. */
interface SavedObject {
  children: unknown[];
  restore: () => void;
}

function save(object: object): SavedObject {
  if (object instanceof Map) return saveMap(object);
  if (object instanceof Set) return saveSet(object);
  if (Array.isArray(object)) return saveArray(object);
  return saveFields(object);
}

function saveMap(map: Map<unknown, unknown>): SavedObject {
  const entries = [...map];
  const restore = (): void => {
    map.clear();
    for (const [key, value] of entries) map.set(key, value);
  };
  return { children: entries.flat(), restore };
}

function saveSet(set: Set<unknown>): SavedObject {
  const members = [...set];
  const restore = (): void => {
    set.clear();
    for (const member of members) set.add(member);
  };
  return { children: members, restore };
}

function saveArray(array: unknown[]): SavedObject {
  const items = [...array];
  const restore = (): void => {
    array.length = items.length;
    for (let index = 0; index < items.length; index++) array[index] = items[index];
  };
  return { children: items, restore };
}

function saveFields(object: object): SavedObject {
  // A getter may make something when it is asked, so only stored fields count.
  const fields = Object.entries(Object.getOwnPropertyDescriptors(object)).filter(([, { writable }]) => writable);
  const keys = Object.keys(object);
  const restore = (): void => {
    for (const key of Object.keys(object)) {
      if (!keys.includes(key)) Reflect.deleteProperty(object, key);
    }
    for (const [key, { value }] of fields) Reflect.set(object, key, value);
  };
  return { children: fields.map(([, { value }]): unknown => value), restore };
}
