// Guards the writes that a program makes straight into a directory.
//
// OS-9 has no request to rename a file. A program such as `rename` finds the file's entry, checks that the new name is
// free, and some calls later writes the name into the entry's slot. If another session deletes the file in between,
// that write would bring back an entry for sectors that are free, or rename whichever file has taken the slot. So the
// kernel remembers each slot as its own processes last saw or left it, and refuses a write to one that has changed.
import { concatBytes } from '../../../../common/bytes';
import type { Mount } from '../../../../common/machine';
import type { DirectoryEntry, FileId } from '../../../../common/medium';
import { Os9Error } from '../../../../formats/os9/errors';
import { Directory, ENTRY_SIZE, isDotName } from '../../../../formats/rbf/directory';

/** The slots that were seen longest ago are forgotten, and can then be written unchecked. */
const MAX_SEEN_SLOTS = 16_384;
const FREE = '';

const keyOf = ({ name }: Mount, directory: FileId, slot: number): string => `${name} ${directory} ${slot}`;
const contentOf = (entry: DirectoryEntry | undefined): string => (entry ? `${entry.id} ${entry.name}` : FREE);

/** Decodes whole records, the first of which is in `firstSlot`. A free slot gives undefined. */
function decode(records: Uint8Array, firstSlot: number): (DirectoryEntry | undefined)[] {
  const slots = new Array<DirectoryEntry | undefined>(Math.floor(records.length / ENTRY_SIZE)).fill(undefined);
  for (const entry of new Directory(records).entries) slots[entry.slot] = { ...entry, slot: firstSlot + entry.slot };
  return slots;
}

export class SeenEntries {
  private readonly seen = new Map<string, string>();

  /** Notes what a slot holds. Undefined means that it is free. */
  note(mount: Mount, directory: FileId, slot: number, entry: DirectoryEntry | undefined): void {
    const key = keyOf(mount, directory, slot);
    this.seen.delete(key);
    this.seen.set(key, contentOf(entry));
    if (this.seen.size <= MAX_SEEN_SLOTS) return;
    const [oldest] = this.seen.keys();
    this.seen.delete(oldest);
  }

  /** Notes the whole records among bytes that have been read from a directory. */
  noteRead(mount: Mount, directory: FileId, position: number, bytes: Uint8Array): void {
    const firstSlot = Math.ceil(position / ENTRY_SIZE);
    const entries = decode(bytes.subarray(firstSlot * ENTRY_SIZE - position), firstSlot);
    for (const [index, entry] of entries.entries()) this.note(mount, directory, firstSlot + index, entry);
  }

  /** Writes into a directory, unless that would undo or clash with what someone else has done there. */
  write(mount: Mount, directory: FileId, position: number, bytes: Uint8Array): void {
    const { medium } = mount;
    const firstSlot = Math.floor(position / ENTRY_SIZE);
    const start = firstSlot * ENTRY_SIZE;
    const length = Math.ceil((position + bytes.length) / ENTRY_SIZE) * ENTRY_SIZE - start;
    const existing = medium.read(directory, start, length);
    const records = concatBytes([existing, new Uint8Array(length - existing.length)]);
    for (const [index, entry] of decode(records, firstSlot).entries()) {
      const seen = this.seen.get(keyOf(mount, directory, firstSlot + index));
      if (seen !== undefined && seen !== contentOf(entry))
        throw new Os9Error('Share', 'another session has changed that entry of the directory');
    }

    records.set(bytes, position - start);
    const written = decode(records, firstSlot);
    for (const entry of written) {
      if (!entry || isDotName(entry.name)) continue;
      // A program that sorts a directory makes a second entry of one name for a while, but has read the first.
      const namesake = medium.lookUp(directory, entry.name);
      if (!namesake || (namesake.slot >= firstSlot && namesake.slot < firstSlot + written.length)) continue;
      if (this.seen.get(keyOf(mount, directory, namesake.slot)) !== contentOf(namesake))
        throw new Os9Error('CEF', `${entry.name} already exists`);
    }
    medium.write(directory, position, bytes);
    this.noteRead(mount, directory, start, records);
  }
}
