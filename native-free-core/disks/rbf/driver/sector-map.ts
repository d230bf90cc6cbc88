// Some of a disk's sectors, held in memory. The debugger copies a guest's writes many times a second, so the sectors
// lie in pages, and a copy shares each page until one side writes to it.
import { SECTOR_BYTES } from '../../../common/sector-disk';

const PAGE_SECTORS = 32;
/** A page has its sectors, and then a byte for each that says whether it is present. */
const FLAGS = PAGE_SECTORS * SECTOR_BYTES;
const PAGE_BYTES = FLAGS + PAGE_SECTORS;

export class SectorMap {
  /** The numbers of the pages that no copy shares. */
  private readonly ownPages = new Set<number>();

  constructor(private readonly pages = new Map<number, Uint8Array>()) {}

  /** The memory that the map holds. */
  get blocks(): Uint8Array[] {
    return [...this.pages.values()];
  }

  get bytes(): number {
    return this.pages.size * PAGE_BYTES;
  }

  get(lsn: number): Uint8Array | undefined {
    const page = this.pages.get(Math.floor(lsn / PAGE_SECTORS));
    const index = lsn % PAGE_SECTORS;
    return page?.[FLAGS + index] ? page.slice(index * SECTOR_BYTES, (index + 1) * SECTOR_BYTES) : undefined;
  }

  set(lsn: number, bytes: Uint8Array): void {
    const page = this.pageToWrite(Math.floor(lsn / PAGE_SECTORS));
    const index = lsn % PAGE_SECTORS;
    page.set(bytes, index * SECTOR_BYTES);
    page[FLAGS + index] = 1;
  }

  copy(): SectorMap {
    this.ownPages.clear();
    return new SectorMap(new Map(this.pages));
  }

  /** Yields, in order, the sectors that either map has in the pages that the two do not share. */
  *possibleDifferences(other: SectorMap): Generator<number> {
    for (const number of Uint32Array.from(new Set([...this.pages.keys(), ...other.pages.keys()])).sort()) {
      const own = this.pages.get(number);
      const others = other.pages.get(number);
      if (own === others) continue;
      for (let index = 0; index < PAGE_SECTORS; index++) {
        if (own?.[FLAGS + index] || others?.[FLAGS + index]) yield number * PAGE_SECTORS + index;
      }
    }
  }

  private pageToWrite(number: number): Uint8Array {
    const present = this.pages.get(number);
    if (present && this.ownPages.has(number)) return present;
    const page = present?.slice() ?? new Uint8Array(PAGE_BYTES);
    this.pages.set(number, page);
    this.ownPages.add(number);
    return page;
  }
}
