// Snapshots of memory, and of graphs of plain objects.

export interface Snapshot {
  /** The memory that holds it. A block may belong to several. */
  blocks: readonly Uint8Array[];
  restore(): void;
}

/** One snapshot made of several. Each is taken with its like from the earlier one. */
export class JointSnapshot implements Snapshot {
  private readonly parts: Snapshot[];

  constructor(takers: readonly ((earlier?: Snapshot) => Snapshot)[], earlier?: Snapshot) {
    this.parts = takers.map((take, index) => take(earlier instanceof JointSnapshot ? earlier.parts[index] : undefined));
  }

  get blocks(): Uint8Array[] {
    return this.parts.flatMap(({ blocks }) => blocks);
  }

  restore(): void {
    for (const part of this.parts) part.restore();
  }
}

const PAGE_BYTES = 16 * 1024;

function isSame(left: Uint8Array, right: Uint8Array): boolean {
  if (left.length !== right.length) return false;
  const whole = left.byteOffset % 4 === 0 ? left.length >> 2 : 0;
  const [first, second] = [left, right].map(
    ({ buffer, byteOffset }) => new Int32Array(buffer, whole && byteOffset, whole),
  );
  for (let index = 0; index < whole; index++) if (first[index] !== second[index]) return false;
  for (let index = 4 * whole; index < left.length; index++) if (left[index] !== right[index]) return false;
  return true;
}

/** A copy in pages, of which those that equal the earlier copy's are shared with it. */
export function copyPages(bytes: Uint8Array, earlier: readonly Uint8Array[] = []): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / PAGE_BYTES) }, (_, index) => {
    const page = bytes.subarray(index * PAGE_BYTES, (index + 1) * PAGE_BYTES);
    return index < earlier.length && isSame(page, earlier[index]) ? earlier[index] : page.slice();
  });
}

export function restorePages(bytes: Uint8Array, pages: readonly Uint8Array[]): void {
  pages.forEach((page, index) => bytes.set(page, index * PAGE_BYTES));
}

export const bytesOfView = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/**
 * Notes the content of every object that can be reached from the root, other than through those `outside`. Restoring
 * puts it back into the very same objects, so references to them, in closures too, stay good.
 */
export class GraphSnapshot implements Snapshot {
  private readonly pages = new Map<ArrayBufferView, Uint8Array[]>();
  private readonly undo: (() => void)[] = [];

  constructor(root: object, outside: (object: object) => boolean, earlier?: Snapshot) {
    const reached = new Set([root]);
    for (const object of reached) {
      if (ArrayBuffer.isView(object)) {
        this.pages.set(
          object,
          copyPages(bytesOfView(object), earlier instanceof GraphSnapshot ? earlier.pages.get(object) : []),
        );
        continue;
      }
      for (const child of this.note(object))
        if (typeof child === 'object' && child !== null && !outside(child)) reached.add(child);
    }
  }

  get blocks(): Uint8Array[] {
    return [...this.pages.values()].flat();
  }

  restore(): void {
    for (const [view, pages] of this.pages) restorePages(bytesOfView(view), pages);
    for (const undo of this.undo) undo();
  }

  /** Returns what the object holds. */
  private note(object: object): unknown[] {
    if (object instanceof Map || object instanceof Set) {
      const entries = [...(object.entries() as Iterable<[unknown, unknown]>)];
      this.undo.push(() => {
        object.clear();
        for (const [key, value] of entries) void (object instanceof Map ? object.set(key, value) : object.add(key));
      });
      return entries.flat();
    }
    if (Array.isArray(object)) {
      const items = [...(object as unknown[])];
      this.undo.push(() => {
        object.length = items.length;
        items.forEach((item, index) => (object[index] = item));
      });
      return items;
    }
    // A getter may make something when it is asked, so only stored fields count.
    const fields = Object.entries(Object.getOwnPropertyDescriptors(object)).filter(([, { writable }]) => writable);
    const keys = Object.keys(object);
    this.undo.push(() => {
      for (const key of Object.keys(object)) if (!keys.includes(key)) Reflect.deleteProperty(object, key);
      for (const [key, { value }] of fields) Reflect.set(object, key, value);
    });
    return fields.map(([, { value }]): unknown => value);
  }
}
