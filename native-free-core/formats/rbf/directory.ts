// A directory is a file of 32-byte entries, in no order:
//
//   0-28    DIR_NM   the name, with bit 7 set on its last character. A first byte of 0 marks a free slot
//   29-31   DIR_FD   the sector of the file's descriptor
//
// The 68000 has 28 bytes of name and 4 of sector, but the extra byte is always 0, so one layout serves both.
// Slot 0 is `..`, the parent, and slot 1 is `.`, the directory itself. Names keep their case, and match in any.
import { readField, writeField, type Field } from '../../common/bytes';
import type { DirectoryEntry } from '../../common/medium';
import { nameBytes, readName } from '../os9/names';

export const ENTRY_SIZE = 32;
export const DIR_NM: Field = [0, 29];
export const DIR_FD: Field = [29, 3];
export const PARENT = '..';
export const SELF = '.';
/** The slots before this one hold `..` and `.`. */
export const FIRST_FILE_SLOT = 2;

export const isDotName = (name: string): boolean => name === PARENT || name === SELF;

export function encodeEntry(name: string, lsn: number): Uint8Array {
  const entry = new Uint8Array(ENTRY_SIZE);
  entry.set(nameBytes(name));
  writeField(entry, DIR_FD, lsn);
  return entry;
}

/** The entries of one directory, indexed so that a large one is as quick as a small one. Changing it writes nothing. */
export class Directory {
  private readonly slots: (DirectoryEntry | undefined)[] = [];
  /** The keys are in lower case. */
  private readonly byName = new Map<string, DirectoryEntry>();
  /** Only a damaged directory has two entries of one name. Other directories are spared the search for a second. */
  private hasDuplicates = false;
  /** No slot for a file below this one is free. */
  private lowestFree = FIRST_FILE_SLOT;

  constructor(content: Uint8Array) {
    const [, maxNameLength] = DIR_NM;
    for (let base = 0; base + ENTRY_SIZE <= content.length; base += ENTRY_SIZE) {
      const slot = base / ENTRY_SIZE;
      // A free slot is recorded too, since it counts towards the directory's size.
      if (content[base] === 0) this.slots[slot] = undefined;
      else this.put({ name: readName(content, base, maxNameLength), id: readField(content, DIR_FD, base), slot });
    }
  }

  get bytes(): number {
    return this.slots.length * ENTRY_SIZE;
  }

  /** All the entries in their order on the disk, `..` and `.` included. */
  get entries(): DirectoryEntry[] {
    return this.slots.filter((entry) => entry !== undefined);
  }

  get children(): DirectoryEntry[] {
    return this.entries.filter(({ name }) => !isDotName(name));
  }

  /** If two entries have the name, this finds the first, as OS-9 does. */
  find(name: string): DirectoryEntry | undefined {
    return this.byName.get(name.toLowerCase());
  }

  /** Returns the first free slot, which may be one past the end. */
  freeSlot(): number {
    while (this.slots[this.lowestFree]) this.lowestFree++;
    return this.lowestFree;
  }

  /** Puts an entry into its slot, in place of whatever was there. */
  put(entry: DirectoryEntry): void {
    this.clear(entry.slot);
    this.slots[entry.slot] = entry;
    if (this.find(entry.name)) this.hasDuplicates = true;
    else this.byName.set(entry.name.toLowerCase(), entry);
  }

  /** Frees a slot. If another entry has the same name, that one can be found from then on. */
  clear(slot: number): void {
    const entry = this.slots[slot];
    if (!entry) return;
    this.slots[slot] = undefined;
    this.lowestFree = Math.max(FIRST_FILE_SLOT, Math.min(this.lowestFree, slot));
    if (this.find(entry.name) !== entry) return;
    const key = entry.name.toLowerCase();
    const duplicate = this.hasDuplicates && this.slots.find((other) => other?.name.toLowerCase() === key);
    if (duplicate) this.byName.set(key, duplicate);
    else this.byName.delete(key);
  }
}
