// A directory's content: 32-byte records, each a name and the sector of a file descriptor.
import { readField, writeField, type Field } from '../../common/bytes';
import type { DirectoryEntry } from '../../common/medium';
import { nameBytes, readName } from '../os9/names';

export const ENTRY_SIZE = 32;
export const DIR_NM: Field = [0, 29];
export const DIR_FD: Field = [29, 3];
export const PARENT = '..';
export const SELF = '.';
/** The records after `..` and `.`. */
export const FIRST_FILE_SLOT = 2;

export const isDotName = (name: string): boolean => name === PARENT || name === SELF;

export function encodeEntry(name: string, lsn: number): Uint8Array {
  const record = new Uint8Array(ENTRY_SIZE);
  record.set(nameBytes(name));
  writeField(record, DIR_FD, lsn);
  return record;
}

/** The records of one directory, indexed so that a large one is as quick as a small one. */
export class Directory {
  private readonly slots: (DirectoryEntry | undefined)[] = [];
  private readonly byName = new Map<string, DirectoryEntry>();
  /** Only a damaged directory has two entries of one name. */
  private hasTwins = false;
  private lowestFree = FIRST_FILE_SLOT;

  constructor(content: Uint8Array) {
    for (let base = 0; base + ENTRY_SIZE <= content.length; base += ENTRY_SIZE) {
      const slot = base / ENTRY_SIZE;
      if (content[base] === 0) this.slots[slot] = undefined;
      else this.put({ name: readName(content, base, DIR_NM[1]), id: readField(content, DIR_FD, base), slot });
    }
  }

  get bytes(): number {
    return this.slots.length * ENTRY_SIZE;
  }

  /** In their order on the disk, `..` and `.` included. */
  get entries(): DirectoryEntry[] {
    return this.slots.filter((entry) => entry !== undefined);
  }

  get children(): DirectoryEntry[] {
    return this.entries.filter(({ name }) => !isDotName(name));
  }

  /** Of two entries with one name, the first, as on OS-9. */
  find(name: string): DirectoryEntry | undefined {
    return this.byName.get(name.toLowerCase());
  }

  freeSlot(): number {
    while (this.slots[this.lowestFree]) this.lowestFree++;
    return this.lowestFree;
  }

  put(entry: DirectoryEntry): void {
    this.clear(entry.slot);
    this.slots[entry.slot] = entry;
    if (this.find(entry.name)) this.hasTwins = true;
    else this.byName.set(entry.name.toLowerCase(), entry);
  }

  clear(slot: number): void {
    const entry = this.slots[slot];
    if (!entry) return;
    this.slots[slot] = undefined;
    this.lowestFree = Math.max(FIRST_FILE_SLOT, Math.min(this.lowestFree, slot));
    if (this.find(entry.name) !== entry) return;
    const key = entry.name.toLowerCase();
    const twin = this.hasTwins && this.slots.find((other) => other?.name.toLowerCase() === key);
    if (twin) this.byName.set(key, twin);
    else this.byName.delete(key);
  }
}
