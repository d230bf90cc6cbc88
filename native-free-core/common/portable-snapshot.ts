// Carries the state of one machine into another that has just been made in the same way. A `GraphSnapshot` can only go
// back into the very objects that it was taken from, and those are tied to one run's port and disks.
//
// Two machines that are constructed alike consist of the same objects in the same order, their *parts*. So each part's
// content goes into its counterpart, and an object that was made later is made again. The rules for state are those of a
// GraphSnapshot.
import { bytesOfView } from './snapshots';

type IsOutside = (object: object) => boolean;
type Entries = [key: unknown, value: unknown][];

const isReference = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** A function has no state, and neither a date nor the like can be made again from its fields. */
function hasContent(object: object): boolean {
  if (ArrayBuffer.isView(object) || Array.isArray(object) || object instanceof Map || object instanceof Set)
    return true;
  return Object.prototype.toString.call(object) === '[object Object]';
}

function entriesOf(object: object): Entries {
  if (ArrayBuffer.isView(object)) return [];
  if (object instanceof Map || object instanceof Set || Array.isArray(object)) return [...object.entries()];
  const fields = Object.entries(Object.getOwnPropertyDescriptors(object));
  return fields.filter(([, { writable }]) => writable).map(([key, { value }]) => [key, value]);
}

/** Lists all that can be reached from a root. What is outside is listed, but not followed. */
export function partsOf(root: object, isOutside: IsOutside): object[] {
  // A loop over a Set also visits what is added to the Set on the way.
  const reached = new Set([root]);
  for (const object of reached) {
    if (isOutside(object) || !hasContent(object)) continue;
    for (const [key, value] of entriesOf(object)) {
      if (isReference(key)) reached.add(key);
      if (isReference(value)) reached.add(value);
    }
  }
  return [...reached];
}

function blankLike(object: object): object {
  if (ArrayBuffer.isView(object)) return blankViewLike(object);
  if (Array.isArray(object)) return [];
  if (object instanceof Map) return new Map();
  return object instanceof Set ? new Set() : (Object.create(Reflect.getPrototypeOf(object)) as object);
}

function blankViewLike(view: ArrayBufferView): object {
  return Reflect.construct(view.constructor, [new ArrayBuffer(view.byteLength)]) as object;
}

function fill(object: object, entries: Entries): void {
  if (object instanceof Map || object instanceof Set) object.clear();
  if (Array.isArray(object)) object.length = entries.length;
  for (const [key, value] of entries) {
    if (object instanceof Map) object.set(key, value);
    else if (object instanceof Set) object.add(value);
    else Reflect.set(object, key as PropertyKey, value);
  }
}

export class PortableSnapshot {
  private readonly contents = new Map<object, Entries | Uint8Array>();

  /** `parts` are what `partsOf` gave for the machine before it first ran. The first of them is the root. */
  constructor(
    private readonly parts: readonly object[],
    isOutside: IsOutside,
  ) {
    for (const object of partsOf(parts[0], isOutside)) {
      if (isOutside(object) || !hasContent(object)) continue;
      this.contents.set(object, ArrayBuffer.isView(object) ? bytesOfView(object).slice() : entriesOf(object));
    }
  }

  /** Whether a new machine with these parts has been made in the same way. */
  fits(parts: readonly object[]): boolean {
    const sizeOf = (part: object): number => (ArrayBuffer.isView(part) ? part.byteLength : 0);
    const isAlike = (part: object, index: number): boolean =>
      part.constructor === parts[index].constructor && sizeOf(part) === sizeOf(parts[index]);
    return parts.length === this.parts.length && this.parts.every(isAlike);
  }

  restoreInto(parts: readonly object[]): void {
    const counterparts = new Map<unknown, object>(this.parts.map((part, index) => [part, parts[index]]));
    for (const object of this.contents.keys())
      if (!counterparts.has(object)) counterparts.set(object, blankLike(object));
    const carried = (value: unknown): unknown => counterparts.get(value) ?? value;
    for (const [object, content] of this.contents) {
      const counterpart = carried(object) as object;
      // All machines share their constants.
      if (counterpart === object) continue;
      if (content instanceof Uint8Array) bytesOfView(counterpart as ArrayBufferView).set(content);
      else
        fill(
          counterpart,
          content.map(([key, value]) => [carried(key), carried(value)]),
        );
    }
  }
}
