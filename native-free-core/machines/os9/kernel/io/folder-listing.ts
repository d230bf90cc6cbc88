// The entries of one host folder as a guest sees them, indexed so that a large folder is as quick as a small one.
import { NAME_LIMIT, nameProblem, suggestName } from '../../../../formats/rbf/names';

const LIMIT = NAME_LIMIT['6809'];

export interface Listed {
  hostName: string;
  /** What the guest calls it. */
  name: string;
}

export class FolderListing<Entry extends Listed> {
  /** An entry keeps its slot, so that a program can delete files while it reads the directory. */
  readonly slots: (Entry | undefined)[] = [];
  /** By lower-case name. A host may have several names that differ only in case. */
  private readonly slotsByName = new Map<string, number[]>();
  private lowestFree = 0;

  /** The slot of the entry with exactly this name, or else of one that differs from it only in case. */
  find(name: string): number | undefined {
    const slots = this.slotsNamed(name);
    return slots.find((slot) => this.slots[slot]?.name === name) ?? slots.at(0);
  }

  /** Returns the slot that the entry is given. */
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

  /** Drops what the host no longer has, and adds what is new. A name that OS-9 cannot take becomes a near one that it can. */
  update(hostNames: readonly string[], makeEntry: (names: Listed) => Entry): void {
    const added = new Set([...hostNames].sort());
    for (const [slot, entry] of this.slots.entries()) if (entry && !added.delete(entry.hostName)) this.clear(slot);
    const reserved = new Set(Array.from(added, (hostName) => hostName.toLowerCase()));
    const isTaken = (name: string): boolean => reserved.has(name.toLowerCase()) || this.find(name) !== undefined;
    for (const hostName of added) {
      const isUsable = !nameProblem(hostName, LIMIT) && !this.isStandIn(hostName);
      this.add(makeEntry({ hostName, name: isUsable ? hostName : suggestName(hostName, LIMIT, isTaken) }));
    }
  }

  private slotsNamed(name: string): number[] {
    return this.slotsByName.get(name.toLowerCase()) ?? [];
  }

  /** Whether the guest already knows another file by this very name. */
  private isStandIn(name: string): boolean {
    return this.slotsNamed(name).some((slot) => this.slots[slot]?.name === name);
  }
}
