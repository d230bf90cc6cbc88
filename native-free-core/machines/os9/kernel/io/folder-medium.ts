// Makes a folder of the host look like an OS-9 disk, so that it can be mounted.
//
// OS-9 identifies a file by the sector of its descriptor, and programs such as `dir` and `pwd` read directories as
// files of 32-byte entries. So each host file gets a made-up sector number that stays the same, and descriptors and
// directory entries are made up when they are read.
//
// Listing a folder costs as much as the folder is large, so each listing is kept, and the guest's own changes are made
// to it. A folder is listed again when its time of modification shows that another program has changed it. That time is
// coarse, so a name is also checked on the host when it is looked up, and no listing is trusted beyond a flush.
import { concatBytes } from '../../../../common/bytes';
import { usesOf } from '../../../../common/file-sharing';
import type { DirectoryEntry, FileId, FileStatus, Medium, Origin } from '../../../../common/medium';
import { GraphSnapshot, type Snapshot } from '../../../../common/snapshots';
import { ifReadable } from '../../../../common/user-error';
import { Directory, encodeEntry, ENTRY_SIZE, FIRST_FILE_SLOT, PARENT, SELF } from '../../../../formats/rbf/directory';
import {
  decodeFileDescriptor,
  encodeFileDescriptor,
  fileDates,
  type FileDescriptor,
} from '../../../../formats/rbf/file-descriptor';
import { BASIC_SECTOR_SIZE } from '../../../../formats/rbf/identification';
import { NAME_LIMIT, nameProblem, requireGoodName } from '../../../../formats/rbf/names';
import {
  Attribute,
  DIRECTORY_ATTRIBUTES,
  isDirectory,
  PROGRAM_ATTRIBUTES,
  TEXT_ATTRIBUTES,
} from '../../../../formats/os9/attributes';
import { dateFrom } from '../../../../formats/os9/dates';
import { Os9Error } from '../../../../formats/os9/errors';
import { startsWithModule } from '../../../../formats/os9/module';
import { DeviceClass } from '../../../../formats/os9/requests';
import { FolderListing, type Listed } from './folder-listing';
import { HeldFolder } from './held-folder';

/** What the host says about one of its files or folders. */
export interface HostEntry {
  directory: boolean;
  size: number;
  modified: Date;
  writable: boolean;
}

/** The names that lead from the mounted folder down to a file. No such path may lead out of that folder. */
export type HostPath = readonly string[];

/** The host's file operations, which the core is given since it has none of its own. They fail with Os9Errors. */
export interface HostFolder {
  list(path: HostPath): string[];
  /** Returns undefined for what is not there, is neither file nor folder, or lies outside the mounted folder. */
  stat(path: HostPath): HostEntry | undefined;
  read(path: HostPath, position: number, length: number): Uint8Array;
  write(path: HostPath, position: number, bytes: Uint8Array): void;
  resize(path: HostPath, size: number): void;
  create(path: HostPath, directory: boolean): void;
  remove(path: HostPath): void;
  rename(path: HostPath, name: string): void;
  setModified(path: HostPath, date: Date): void;
  /** Lets go of the files that it keeps open. */
  release(): void;
}

/** A file or folder that the guest has come across. */
interface Node extends Listed {
  id: FileId;
  parent: Node | undefined;
  /** A directory's listing is made when the guest first looks into it. */
  children?: FolderListing<Node>;
  /**
   * The attributes and owner that a guest has set. The host cannot store these, so they last as long as the machine.
   */
  properties: Partial<Pick<FileDescriptor, 'attributes' | 'owner'>>;
}

const MAX_NAME_LENGTH = NAME_LIMIT['6809'];
/** The root's made-up sector number. Other files are numbered on from here. */
const ROOT_ID = 2;
export const MAX_HOST_FILE_BYTES = 256 * 1024 * 1024;

export class FolderMedium implements Medium {
  readonly root = ROOT_ID;
  readonly options = Uint8Array.of(DeviceClass.RBF);
  private readonly nodes = new Map<FileId, Node>();
  /** For each directory whose listing is trusted, the time of modification that the listing goes with. */
  private readonly listedAt = new Map<Node, number>();
  /** The changes that were held for the debugger and have been released. The next flush makes them on the host. */
  private released: HeldFolder | undefined;

  readonly origin: Origin | undefined;

  /** A fork is given the medium that it is made from. Holding it is all that keeps the two apart. */
  constructor(
    private host: HostFolder,
    private readonly original?: FolderMedium,
  ) {
    this.addNode(undefined, { hostName: '', name: '' });
    this.origin = original && {
      medium: original,
      idOf: (id) => (this.released ? undefined : ifReadable(() => original.idAt(pathOf(this.node(id))))),
      detach: () => undefined,
    };
  }

  refresh(): void {
    this.host.release();
  }

  /** Only the host knows whether a file may be written, and it says so when the write is tried. */
  requireWritable(): void {}

  lookUp(directory: FileId, name: string): DirectoryEntry | undefined {
    const parent = this.node(directory);
    if (name === PARENT) return { name, id: (parent.parent ?? parent).id, slot: 0 };
    if (name === SELF) return { name, id: directory, slot: 1 };
    const entry = this.listedEntry(parent, name);
    const hostName = entry ? this.node(entry.id).hostName : name;
    const couldExist = entry !== undefined || !nameProblem(name, MAX_NAME_LENGTH);
    const isOnHost = couldExist && this.host.stat([...pathOf(parent), hostName]) !== undefined;
    const isListed = entry !== undefined;
    if (isListed === isOnHost) return entry;
    // The listing and the host disagree, so the folder is listed afresh.
    this.listedAt.delete(parent);
    return this.listedEntry(parent, name);
  }

  status(id: FileId): FileStatus {
    return this.describe(this.node(id));
  }

  descriptorBytes(id: FileId): Uint8Array {
    return encodeFileDescriptor(this.describe(this.node(id)), BASIC_SECTOR_SIZE);
  }

  setDescriptorBytes(id: FileId, bytes: Uint8Array): void {
    const node = this.node(id);
    const old = this.describe(node);
    const { attributes, owner, modified } = decodeFileDescriptor(bytes, id);
    if (isDirectory({ attributes }) && !this.stat(node).directory)
      throw new Os9Error('FNA', 'a file cannot become a directory');
    // OS-9 deletes a directory by first turning it into a file, which only an empty one other than the root may become.
    const becomesFile = isDirectory(old) && !isDirectory({ attributes });
    if (becomesFile && (!node.parent || this.host.list(pathOf(node)).length > 0)) throw new Os9Error('DNE');
    node.properties = { attributes, owner };
    const date = dateFrom(modified);
    if (date && date.getTime() !== dateFrom(old.modified)?.getTime()) this.host.setModified(pathOf(node), date);
  }

  read(id: FileId, position: number, length: number): Uint8Array {
    const node = this.node(id);
    if (!this.stat(node).directory) return this.host.read(pathOf(node), position, length);
    const firstSlot = Math.floor(position / ENTRY_SIZE);
    const skipped = position % ENTRY_SIZE;
    const slotCount = Math.ceil((skipped + length) / ENTRY_SIZE);
    return this.records(node, firstSlot, slotCount).subarray(skipped, skipped + length);
  }

  write(id: FileId, position: number, bytes: Uint8Array): void {
    const node = this.node(id);
    if (this.stat(node).directory) return this.renameByRecord(node, position, bytes);
    requireSizeWithinLimit(position + bytes.length);
    this.host.write(pathOf(node), position, bytes);
  }

  resize(id: FileId, size: number): void {
    requireSizeWithinLimit(size);
    this.host.resize(pathOf(this.node(id)), size);
  }

  create(directory: FileId, name: string, attributes: number, owner: number): DirectoryEntry {
    requireGoodName(name, MAX_NAME_LENGTH);
    const parent = this.node(directory);
    const listing = this.change(parent, () => this.host.create([...pathOf(parent), name], isDirectory({ attributes })));
    const node = this.addNode(parent, { hostName: name, name });
    node.properties = { attributes, owner };
    const index = listing.add(node);
    return { name, id: node.id, slot: FIRST_FILE_SLOT + index };
  }

  remove(directory: FileId, name: string): void {
    const entry = this.lookUp(directory, name);
    if (!entry) return;
    const listing = this.change(this.node(directory), () => this.host.remove(pathOf(this.node(entry.id))));
    listing.clear(entry.slot - FIRST_FILE_SLOT);
  }

  control(): void {
    throw new Os9Error('UnkSvc');
  }

  finishWriting(): void {
    this.host.release();
  }

  flush(): void {
    this.listedAt.clear();
    this.original?.listedAt.clear();
    this.released?.commit(this.original?.busyPaths());
    this.host.release();
  }

  hold(now: () => Date): void {
    this.host = new HeldFolder(this.host, now);
  }

  release(): void {
    if (!(this.host instanceof HeldFolder)) return;
    this.released = this.host;
    this.host = this.released.host;
  }

  snapshot(earlier?: Snapshot): Snapshot {
    const { host } = this;
    // The real folder, beneath the changes that are being held, is no part of the machine's state.
    const outside = new Set<unknown>(host instanceof HeldFolder ? [host.host, host.shown, this.original] : []);
    return new GraphSnapshot(this, (object) => outside.has(object), earlier);
  }

  fork(): FolderMedium {
    return new FolderMedium(this.host, this);
  }

  /** Lists the files that guests are using. */
  private busyPaths(): HostPath[] {
    return usesOf(this).map(({ id }) => pathOf(this.node(id)));
  }

  private idAt(path: HostPath): FileId | undefined {
    let node: Node | undefined = this.node(ROOT_ID);
    for (const name of path) node &&= this.listing(node).slots.find((child) => child?.hostName === name);
    return node?.id;
  }

  private node(id: FileId): Node {
    const node = this.nodes.get(id);
    if (!node) throw new Os9Error('Sect');
    return node;
  }

  private addNode(parent: Node | undefined, names: Listed): Node {
    const node = { ...names, id: ROOT_ID + this.nodes.size, parent, properties: {} };
    this.nodes.set(node.id, node);
    return node;
  }

  private stat(node: Node): HostEntry {
    const entry = this.host.stat(pathOf(node));
    if (!entry) throw new Os9Error('PNNF', 'it is no longer in the host folder');
    return entry;
  }

  /** Returns a directory's listing, which is read from the host again if the folder has changed. */
  private listing(directory: Node): FolderListing<Node> {
    directory.children ??= new FolderListing();
    const modified = this.stat(directory).modified.getTime();
    if (this.listedAt.get(directory) !== modified) {
      directory.children.update(this.host.list(pathOf(directory)), (names) => this.addNode(directory, names));
      this.listedAt.set(directory, modified);
    }
    return directory.children;
  }

  private listedEntry(directory: Node, name: string): DirectoryEntry | undefined {
    const listing = this.listing(directory);
    const index = listing.find(name);
    if (index === undefined) return undefined;
    const node = listing.slots[index];
    return node && { name: node.name, id: node.id, slot: FIRST_FILE_SLOT + index };
  }

  /** Changes a directory on the host, and returns its listing, to which the caller must make the same change. */
  private change(directory: Node, changeHost: () => void): FolderListing<Node> {
    const listing = this.listing(directory);
    changeHost();
    this.listedAt.set(directory, this.stat(directory).modified.getTime());
    return listing;
  }

  /** Makes up `count` directory entries, or fewer at the end of the directory. The first two are `..` and `.`. */
  private records(directory: Node, firstSlot: number, count: number): Uint8Array {
    const { slots } = this.listing(directory);
    const dots = [
      { name: PARENT, id: (directory.parent ?? directory).id },
      { name: SELF, id: directory.id },
    ];
    const records: Uint8Array[] = [];
    const endSlot = Math.min(firstSlot + count, FIRST_FILE_SLOT + slots.length);
    for (let slot = firstSlot; slot < endSlot; slot++) {
      const entry = slot < FIRST_FILE_SLOT ? dots[slot] : slots[slot - FIRST_FILE_SLOT];
      records.push(entry ? encodeEntry(entry.name, entry.id) : new Uint8Array(ENTRY_SIZE));
    }
    return concatBytes(records);
  }

  /** Makes up a file descriptor from what the host says and what the guest has set. */
  private describe(node: Node): FileDescriptor {
    const { directory, size, modified, writable } = this.stat(node);
    const usual = directory ? DIRECTORY_ATTRIBUTES : this.usualFileAttributes(node);
    return {
      lsn: node.id,
      attributes: writable ? usual : usual & ~(Attribute.write | Attribute.publicWrite),
      owner: 0,
      ...node.properties,
      ...fileDates(modified),
      links: 1,
      size: directory ? (FIRST_FILE_SLOT + this.listing(node).slots.length) * ENTRY_SIZE : size,
      segments: [],
    };
  }

  /** A file that starts with an OS-9 module is taken for a program, so that it can be run. */
  private usualFileAttributes(node: Node): number {
    return node.properties.attributes === undefined && this.holdsModule(node) ? PROGRAM_ATTRIBUTES : TEXT_ATTRIBUTES;
  }

  private holdsModule(node: Node): boolean {
    try {
      return startsWithModule(this.host.read(pathOf(node), 0, 2));
    } catch (error) {
      if (error instanceof Os9Error) return false;
      throw error;
    }
  }

  /**
   * Handles a write into a directory. OS-9 has no request to rename a file: its `rename` command writes the new name
   * into the directory entry. That is the only such write that a host folder can follow, so any other is refused.
   */
  private renameByRecord(directory: Node, position: number, bytes: Uint8Array): void {
    const index = Math.floor(position / ENTRY_SIZE) - FIRST_FILE_SLOT;
    const node = this.listing(directory).slots[index];
    const refusal = new Os9Error('FNA', 'in a host folder, only the name of a directory entry can be written');
    if (!node || (position % ENTRY_SIZE) + bytes.length > ENTRY_SIZE) throw refusal;
    const record = encodeEntry(node.name, node.id);
    record.set(bytes, position % ENTRY_SIZE);
    const entry = new Directory(record).entries.at(0);
    if (entry?.id !== node.id) throw refusal;
    requireGoodName(entry.name, MAX_NAME_LENGTH);
    const namesake = this.lookUp(directory.id, entry.name);
    if (namesake && namesake.id !== node.id) throw new Os9Error('CEF');
    // Writing an entry back unchanged must not give a host file the name that was made up for the guest.
    if (entry.name === node.name) return;
    const listing = this.change(directory, () => this.host.rename(pathOf(node), entry.name));
    listing.clear(index);
    node.name = entry.name;
    node.hostName = entry.name;
    listing.put(index, node);
  }
}

function pathOf(node: Node): HostPath {
  return node.parent ? [...pathOf(node.parent), node.hostName] : [];
}

/** One stray seek by a guest should not fill the host's disk. */
function requireSizeWithinLimit(size: number): void {
  if (size > MAX_HOST_FILE_BYTES) throw new Os9Error('Full', 'a file in a host folder may grow to 256 MiB');
}
