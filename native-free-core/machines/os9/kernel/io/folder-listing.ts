// The entries of one host folder as a guest sees them, for FolderMedium (folder-medium.ts). Each entry has a slot, as
// in an OS-9 directory, and a name that OS-9 accepts. Names are indexed, so a large folder is as quick as a small one.
import { NAME_LIMIT, nameProblem, suggestName } from '../../../../formats/rbf/names';

const MAX_NAME_LENGTH = NAME_LIMIT['6809'];

export interface Listed {
  hostName: string;
  /** The name that the guest knows the file by. It differs from the host's when OS-9 cannot take that. */
  name: string;
}

export class FolderListing<Entry extends Listed> {
  /** An entry keeps its slot, so that a program can delete files while it reads the directory. */
  readonly slots: (Entry | undefined)[] = [];
  /** The keys are in lower case. Each has a list of slots, since a host may have names that differ only in case. */
  private readonly slotsByName = new Map<string, number[]>();
  /** No slot below this one is free. */
  private lowestFree = 0;

  /** Returns the slot of the entry with exactly this name, or else of one that differs from it only in case. */
  find(name: string): number | undefined {
    const slots = this.slotsNamed(name);
    return slots.find((slot) => this.slots[slot]?.name === name) ?? slots.at(0);
  }

  /** Puts the entry into the lowest free slot, and returns that slot. */
  add(entry: Entry): number {
    while (this.slots[this.lowestFree]) this.lowestFree++;
    this.put(this.lowestFree, entry);
    return this.lowestFree;
  }

  put(slot: number, entry: Entry): void {
    this.slots[slot] = entry;
    this.slotsByName.set(entry.name.toLowerCase(), [...this.slotsNamed(entry.name), slot]);
  }

  clear(slot: number): void {
    const entry = this.slots[slot];
    if (!entry) return;
    const others = this.slotsNamed(entry.name).filter((other) => other !== slot);
    this.slotsByName.set(entry.name.toLowerCase(), others);
    this.slots[slot] = undefined;
    this.lowestFree = Math.min(this.lowestFree, slot);
  }

  /**
   * Brings the listing up to date with the host's names. A name that OS-9 cannot take becomes a near one that it can.
   */
  update(hostNames: readonly string[], makeEntry: (names: Listed) => Entry): void {
    const added = new Set([...hostNames].sort());
    for (const [slot, entry] of this.slots.entries()) {
      if (!entry) continue;
      if (added.has(entry.hostName)) added.delete(entry.hostName);
      else this.clear(slot);
    }

    // A made-up name must not take the real name of a file that is still to be added.
    const reserved = new Set(Array.from(added, (hostName) => hostName.toLowerCase()));
    const isTaken = (name: string): boolean => reserved.has(name.toLowerCase()) || this.find(name) !== undefined;
    for (const hostName of added) {
      const isUsable = !nameProblem(hostName, MAX_NAME_LENGTH) && !this.hasExactName(hostName);
      const name = isUsable ? hostName : suggestName(hostName, MAX_NAME_LENGTH, isTaken);
      this.add(makeEntry({ hostName, name }));
    }
  }

  private slotsNamed(name: string): number[] {
    return this.slotsByName.get(name.toLowerCase()) ?? [];
  }

  /** Whether the guest already knows another file by this very name. */
  private hasExactName(name: string): boolean {
    return this.slotsNamed(name).some((slot) => this.slots[slot]?.name === name);
  }
}
