// Puts files on the overlay of a running system's disk, between two of the guest's calls.
//
// The user's disk may be full, or so damaged that Ferrite would not write to it, and a program must run all the same. So
// this works on bare sectors, and finds them in three places:
//
//   1. clusters that the bitmap has free
//   2. the boot file, which is never read again
//   3. any others, which are only borrowed: the caller gives them back as soon as the guest has loaded the file
import { concatBytes } from '../../../common/bytes';
import { SECTOR_BYTES } from '../../../common/sector-disk';
import { UserError } from '../../../common/user-error';
import { PROGRAM_ATTRIBUTES } from '../../../formats/os9/attributes';
import { Directory, encodeEntry, ENTRY_SIZE, FIRST_FILE_SLOT } from '../../../formats/rbf/directory';
import {
  decodeFileDescriptor,
  encodeFileDescriptor,
  endOf,
  sectorsIn,
  segmentSlots,
  type Extent,
  type FileDescriptor,
} from '../../../formats/rbf/file-descriptor';
import { readIdentification, type Identification } from '../../../formats/rbf/identification';

const CLUSTERS_PER_BITMAP_SECTOR = 8 * SECTOR_BYTES;
const MAX_SEGMENTS = segmentSlots(SECTOR_BYTES);
/** A gap shorter than this is passed over, so that the largest module fits in a descriptor's list of segments. */
const MIN_RUN_SECTORS = 8;
const MAX_DIRECTORY_SECTORS = 4096;

export interface Sectors {
  name: string;
  read(lsn: number): Uint8Array | undefined;
  write(lsn: number, bytes: Uint8Array): void;
}

/** A sector that has been borrowed, with what it held. */
export type Loan = [lsn: number, bytes: Uint8Array];

const range = (first: number, length: number): number[] => Array.from({ length }, (_, index) => first + index);
const lsnsOf = (extents: readonly Extent[]): number[] => extents.flatMap(({ lsn, sectors }) => range(lsn, sectors));

function extentsOf(lsns: readonly number[]): Extent[] {
  const extents: Extent[] = [];
  for (const lsn of lsns) {
    const last = extents.at(-1);
    if (last && endOf(last) === lsn) last.sectors++;
    else extents.push({ lsn, sectors: 1 });
  }
  return extents;
}

export class Overlay {
  readonly id: Identification;
  readonly loans: Loan[] = [];
  /** The sectors that this has written, or that lead to its files, and that it must therefore not take. */
  private readonly kept = new Set<number>();

  constructor(private readonly disk: Sectors) {
    this.id = readIdentification(this.sector(0), SECTOR_BYTES);
    this.readDirectory(this.id.DD_DIR);
  }

  /** Makes an executable file in the directory whose descriptor is at `directoryLsn`. It hides any of the same name. */
  addFile(directoryLsn: number, name: string, content: Uint8Array): void {
    const { file: parent, content: entries } = this.readDirectory(directoryLsn);
    const directory = new Directory(entries);
    const freeSlot = range(0, entries.length / ENTRY_SIZE).find(
      (slot) => slot >= FIRST_FILE_SLOT && entries[slot * ENTRY_SIZE] === 0,
    );
    const offset = (directory.find(name)?.slot ?? freeSlot ?? entries.length / ENTRY_SIZE) * ENTRY_SIZE;
    const isFull = offset >= sectorsIn(parent.segments) * SECTOR_BYTES;
    if (isFull && parent.segments.length >= MAX_SEGMENTS) throw this.noRoom(name);
    const segments = isFull ? [...parent.segments, ...extentsOf(this.take(1, name))] : parent.segments;

    const [lsn, ...lsns] = this.take(1 + Math.ceil(content.length / SECTOR_BYTES), name);
    const file = { ...parent, lsn, attributes: PROGRAM_ATTRIBUTES, owner: 0, links: 1, size: content.length };
    const extents = extentsOf(lsns);
    if (extents.length > MAX_SEGMENTS) throw this.noRoom(name);
    this.store({ ...file, segments: extents });
    lsns.forEach((each, index) =>
      this.patch(each, 0, content.subarray(index * SECTOR_BYTES).subarray(0, SECTOR_BYTES)),
    );

    this.patch(lsnsOf(segments)[Math.floor(offset / SECTOR_BYTES)], offset % SECTOR_BYTES, encodeEntry(name, lsn));
    this.store({ ...parent, segments, size: Math.max(parent.size, offset + ENTRY_SIZE) });
  }

  private readDirectory(lsn: number): { file: FileDescriptor; content: Uint8Array } {
    const file = decodeFileDescriptor(this.sector(lsn), lsn);
    if (sectorsIn(file.segments) > MAX_DIRECTORY_SECTORS)
      throw new UserError(`${this.disk.name}: the directory at sector ${lsn} is damaged. Repair the disk first`);
    const lsns = lsnsOf(file.segments);
    for (const each of [lsn, ...lsns]) this.kept.add(each);
    const content = concatBytes(lsns.slice(0, Math.ceil(file.size / SECTOR_BYTES)).map((each) => this.sector(each)));
    return { file, content: content.subarray(0, file.size - (file.size % ENTRY_SIZE)) };
  }

  /** Gives at least `count` sectors, since a cluster is taken whole. */
  private take(count: number, name: string): number[] {
    const lsns = this.allocate(count);
    for (const lsn of this.bootFileSectors()) if (lsns.length < count && this.claim(lsn)) lsns.push(lsn);
    // The system's own files tend to lie at the start of a disk, and the shell may yet want one of those.
    const { DD_TOT, bitmapLsn, bitmapSectors } = this.id;
    const first = Math.max(bitmapLsn + bitmapSectors, DD_TOT - 2 * count - this.kept.size);
    for (let lsn = first; lsns.length < count && lsn < DD_TOT; lsn++) {
      const bytes = this.disk.read(lsn);
      if (!bytes || !this.claim(lsn)) continue;
      this.loans.push([lsn, bytes.slice()]);
      lsns.push(lsn);
    }
    if (lsns.length < count) throw this.noRoom(name);
    return lsns;
  }

  private claim(lsn: number): boolean {
    if (this.kept.has(lsn)) return false;
    this.kept.add(lsn);
    return true;
  }

  /** Marks free clusters as used, and gives their sectors. There may be fewer than were asked for. */
  private allocate(count: number): number[] {
    const { DD_BIT, DD_TOT, DD_MAP, bitmapLsn, bitmapSectors } = this.id;
    const bitmap = concatBytes(range(bitmapLsn, bitmapSectors).map((lsn) => this.sector(lsn)));
    const clusters = Math.min(8 * DD_MAP, Math.floor(DD_TOT / DD_BIT));
    const maskOf = (cluster: number): number => 0x80 >> (cluster & 7);
    const isFree = (cluster: number): boolean =>
      cluster < clusters && (bitmap[cluster >> 3] & maskOf(cluster)) === 0 && !this.kept.has(cluster * DD_BIT);
    const shortestRun = Math.ceil(Math.min(count, MIN_RUN_SECTORS) / DD_BIT);
    const lsns: number[] = [];
    for (let cluster = Math.ceil((bitmapLsn + bitmapSectors) / DD_BIT); cluster < clusters; cluster++) {
      if (lsns.length >= count) break;
      const continuesRun = lsns.at(-1) === cluster * DD_BIT - 1;
      if (!isFree(cluster) || !(continuesRun || range(cluster, shortestRun).every(isFree))) continue;
      bitmap[cluster >> 3] |= maskOf(cluster);
      const bitmapSector = bitmapLsn + Math.floor(cluster / CLUSTERS_PER_BITMAP_SECTOR);
      this.patch(bitmapSector, (cluster >> 3) % SECTOR_BYTES, Uint8Array.of(bitmap[cluster >> 3]));
      lsns.push(...range(cluster * DD_BIT, DD_BIT).filter((lsn) => this.claim(lsn)));
    }
    return lsns;
  }

  /** A boot file in several pieces has no size in sector 0, which then leads to its descriptor. */
  private bootFileSectors(): number[] {
    const { DD_BT, DD_BSZ } = this.id;
    if (DD_BT === 0) return [];
    if (DD_BSZ > 0) return range(DD_BT, Math.ceil(DD_BSZ / SECTOR_BYTES));
    return lsnsOf(decodeFileDescriptor(this.sector(DD_BT), DD_BT).segments);
  }

  private store(file: FileDescriptor): void {
    this.disk.write(file.lsn, encodeFileDescriptor(file, SECTOR_BYTES));
  }

  private patch(lsn: number, offset: number, bytes: Uint8Array): void {
    const sector = Uint8Array.from(this.disk.read(lsn) ?? new Uint8Array(SECTOR_BYTES));
    sector.set(bytes, offset);
    this.disk.write(lsn, sector);
  }

  private sector(lsn: number): Uint8Array {
    const bytes = this.disk.read(lsn);
    if (!bytes) throw new UserError(`${this.disk.name}: sector ${lsn} cannot be read. Repair the disk first`);
    return bytes;
  }

  private noRoom(name: string): UserError {
    return new UserError(`${this.disk.name} has no room for ${name}, even in memory. Use another system disk`);
  }
}
