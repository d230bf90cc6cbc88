// A host folder dressed as a disk. Files get made-up descriptor sectors that stay the same, so `dir` and `pwd` work.
import { concatBytes } from '../../../common/bytes';
import type { DirectoryEntry, FileId, FileStatus, Medium } from '../../../common/medium';
import { GraphSnapshot, type Snapshot } from '../../../common/snapshots';
import { Directory, encodeEntry, ENTRY_SIZE, FIRST_FILE_SLOT, PARENT, SELF } from '../../../rbf/volume/directory';
import {
  decodeFileDescriptor,
  encodeFileDescriptor,
  FD,
  type FileDescriptor,
} from '../../../rbf/volume/file-descriptor';
import { BASIC_SECTOR_SIZE } from '../../../rbf/volume/identification';
import { NAME_LIMIT, nameProblem, requireGoodName, suggestName } from '../../../rbf/volume/names';
import {
  Attribute,
  DIRECTORY_ATTRIBUTES,
  isDirectory,
  PROGRAM_ATTRIBUTES,
  TEXT_ATTRIBUTES,
} from '../../formats/attributes';
import { dateBytes, dateFrom } from '../../formats/dates';
import { Os9Error } from '../../formats/errors';
import { startsWithModule } from '../../formats/module';
import { DeviceClass } from '../../formats/requests';
import { HeldFolder } from './held-folder';

export interface HostEntry {
  directory: boolean;
  size: number;
  modified: Date;
  writable: boolean;
}

/** Names from the folder down. No such path may lead out of the folder. Failures are Os9Errors. */
export type HostPath = readonly string[];

export interface HostFolder {
  list(path: HostPath): string[];
  /** Undefined for what is not there, is neither file nor folder, or lies outside. */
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

interface Node {
  id: FileId;
  hostName: string;
  /** What the guest calls it. */
  name: string;
  parent: Node | undefined;
  /** A child keeps its place, so that a program can delete files while it reads the directory. */
  slots: (Node | undefined)[];
  /** What a guest has set. The host has no place for these, so they last as long as the machine. */
  properties: Partial<Pick<FileDescriptor, 'attributes' | 'owner'>>;
}

const LIMIT = NAME_LIMIT['6809'];
const ROOT_ID = 2;
export const MAX_HOST_FILE_BYTES = 256 * 1024 * 1024;

export class FolderMedium implements Medium {
  readonly root = ROOT_ID;
  readonly options = Uint8Array.of(DeviceClass.RBF);
  private readonly nodes = new Map<FileId, Node>();
  /** Its changes are made at the next flush. */
  private released: HeldFolder | undefined;

  constructor(private host: HostFolder) {
    this.addNode(undefined, '', '');
  }

  refresh(): void {
    this.host.release();
  }

  requireWritable(): void {}

  lookUp(directory: FileId, name: string): DirectoryEntry | undefined {
    const parent = this.node(directory);
    if (name === PARENT) return { name, id: (parent.parent ?? parent).id, slot: 0 };
    if (name === SELF) return { name, id: directory, slot: 1 };
    const slots = this.list(parent);
    const exact = slots.findIndex((node) => node?.name === name);
    const index = exact >= 0 ? exact : slots.findIndex((node) => node?.name.toLowerCase() === name.toLowerCase());
    const node = slots[index];
    return node && { name: node.name, id: node.id, slot: FIRST_FILE_SLOT + index };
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
    if (isDirectory(old) && !isDirectory({ attributes }) && (!node.parent || this.host.list(pathOf(node)).length > 0))
      throw new Os9Error('DNE');
    node.properties = { attributes, owner };
    const date = dateFrom(modified);
    if (date && date.getTime() !== dateFrom(old.modified)?.getTime()) this.host.setModified(pathOf(node), date);
  }

  read(id: FileId, position: number, length: number): Uint8Array {
    const node = this.node(id);
    if (node.slots.length === 0 && !this.stat(node).directory) return this.host.read(pathOf(node), position, length);
    return this.records(node).subarray(position, position + length);
  }

  write(id: FileId, position: number, bytes: Uint8Array): void {
    const node = this.node(id);
    if (this.stat(node).directory) return this.renameByRecord(node, position, bytes);
    requireModest(position + bytes.length);
    this.host.write(pathOf(node), position, bytes);
  }

  resize(id: FileId, size: number): void {
    requireModest(size);
    this.host.resize(pathOf(this.node(id)), size);
  }

  create(directory: FileId, name: string, attributes: number, owner: number): DirectoryEntry {
    requireGoodName(name, LIMIT);
    this.host.create([...pathOf(this.node(directory)), name], isDirectory({ attributes }));
    const entry = this.lookUp(directory, name);
    if (!entry) throw new Os9Error('PNNF', 'it vanished from the host folder');
    this.node(entry.id).properties = { attributes, owner };
    return entry;
  }

  remove(directory: FileId, name: string): void {
    const entry = this.lookUp(directory, name);
    if (entry) this.host.remove(pathOf(this.node(entry.id)));
  }

  control(): void {
    throw new Os9Error('UnkSvc');
  }

  finishWriting(): void {
    this.host.release();
  }

  flush(): void {
    if (this.released) this.released.letThrough();
    this.host.release();
  }

  hold(now: () => Date): void {
    this.host = new HeldFolder(this.host, now);
  }

  release(): void {
    if (this.host instanceof HeldFolder) [this.released, this.host] = [this.host, this.host.host];
  }

  snapshot(earlier?: Snapshot): Snapshot {
    const { host } = this;
    return new GraphSnapshot(this, (object) => host instanceof HeldFolder && object === host.host, earlier);
  }

  private node(id: FileId): Node {
    const node = this.nodes.get(id);
    if (!node) throw new Os9Error('Sect');
    return node;
  }

  private addNode(parent: Node | undefined, hostName: string, name: string): Node {
    const node = { id: ROOT_ID + this.nodes.size, hostName, name, parent, slots: [], properties: {} };
    this.nodes.set(node.id, node);
    return node;
  }

  private stat(node: Node): HostEntry {
    const entry = this.host.stat(pathOf(node));
    if (!entry) throw new Os9Error('PNNF', 'it is no longer in the host folder');
    return entry;
  }

  /** A host name that OS-9 cannot take is shown as a near one that it can. */
  private list(directory: Node): (Node | undefined)[] {
    const unseen = new Set(this.host.list(pathOf(directory)).sort());
    const slots = (directory.slots = directory.slots.map((node) =>
      node && unseen.delete(node.hostName) ? node : undefined,
    ));
    const taken = new Set([...slots.map((node) => node?.name ?? ''), ...unseen].map((name) => name.toLowerCase()));
    let free = 0;
    for (const hostName of unseen) {
      const name = nameProblem(hostName, LIMIT)
        ? suggestName(hostName, LIMIT, (name) => taken.has(name.toLowerCase()))
        : hostName;
      taken.add(name.toLowerCase());
      while (slots[free]) free++;
      slots[free] = this.addNode(directory, hostName, name);
    }
    return slots;
  }

  private records(directory: Node): Uint8Array {
    const children = directory.slots.map((node) =>
      node ? encodeEntry(node.name, node.id) : new Uint8Array(ENTRY_SIZE),
    );
    return concatBytes([
      encodeEntry(PARENT, (directory.parent ?? directory).id),
      encodeEntry(SELF, directory.id),
      ...children,
    ]);
  }

  private describe(node: Node): FileDescriptor {
    const { directory, size, modified, writable } = this.stat(node);
    const usual = directory
      ? DIRECTORY_ATTRIBUTES
      : size > 0 && !node.properties.attributes && this.holdsModule(node)
        ? PROGRAM_ATTRIBUTES
        : TEXT_ATTRIBUTES;
    return {
      lsn: node.id,
      attributes: writable ? usual : usual & ~(Attribute.write | Attribute.publicWrite),
      owner: 0,
      ...node.properties,
      modified: dateBytes(modified, FD.FD_DAT[1]),
      created: dateBytes(modified, FD.FD_Creat[1]),
      links: 1,
      size: directory ? (FIRST_FILE_SLOT + this.list(node).length) * ENTRY_SIZE : size,
      segments: [],
    };
  }

  private holdsModule(node: Node): boolean {
    try {
      return startsWithModule(this.host.read(pathOf(node), 0, 2));
    } catch (error) {
      if (error instanceof Os9Error) return false;
      throw error;
    }
  }

  /** OS-9 has no request to rename: its `rename` writes the new name into the directory. Nothing else may. */
  private renameByRecord(directory: Node, position: number, bytes: Uint8Array): void {
    const slot = Math.floor(position / ENTRY_SIZE);
    const node = slot >= FIRST_FILE_SLOT ? directory.slots[slot - FIRST_FILE_SLOT] : undefined;
    const refusal = new Os9Error('FNA', 'in a host folder, only the name of a directory entry can be written');
    if (!node || (position % ENTRY_SIZE) + bytes.length > ENTRY_SIZE) throw refusal;
    const record = encodeEntry(node.name, node.id);
    record.set(bytes, position % ENTRY_SIZE);
    const entry = new Directory(record).entries.at(0);
    if (entry?.id !== node.id) throw refusal;
    requireGoodName(entry.name, LIMIT);
    if ((this.lookUp(directory.id, entry.name)?.id ?? node.id) !== node.id) throw new Os9Error('CEF');
    this.host.rename(pathOf(node), entry.name);
    node.name = node.hostName = entry.name;
  }
}

function pathOf(node: Node): HostPath {
  return node.parent ? [...pathOf(node.parent), node.hostName] : [];
}

/** One stray seek by a guest should not fill the host's disk. */
function requireModest(size: number): void {
  if (size > MAX_HOST_FILE_BYTES) throw new Os9Error('Full', 'a file in a host folder may grow to 256 MiB');
}
