// An open file or directory: reading, writing, seeking and the status calls, as OS-9's disk file manager, RBF, does
// them. The bytes come from a Medium, which is a disk or a host folder. The FileManager (file-manager.ts) opens these
// paths.
//
// The 32 option bytes of such a path are:
//   $00  19 bytes   the drive's options, of which the first is the device class
//   $13   1 byte    ATT, the file's attributes
//   $14   3 bytes   FD, the sector of the file's descriptor
//   $17   3 bytes   DFD, the sector of its directory's descriptor
//   $1A   4 bytes   DCP, the offset of its entry in that directory
//   $1E   2 bytes   the address of the device's table entry (device-table.ts)
import { fieldBytes, writeFields, type Field } from '../../../../common/bytes';
import type { Mount } from '../../../../common/machine';
import type { DirectoryEntry, FileId, Medium } from '../../../../common/medium';
import { ENTRY_SIZE } from '../../../../formats/rbf/directory';
import { FD } from '../../../../formats/rbf/file-descriptor';
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { OPTIONS_SIZE, RBF_PATH_OPTIONS, Status } from '../../../../formats/os9/requests';
import { BLOCKED, SUPER_USER, type Blocked, type Process } from '../process';
import { readListing } from './directory-names';
import type { Lock, OpenFile, OpenFiles } from './locks';
import type { Path } from './path';
import { firstLine } from './path-table';

/** A file that is open for both reading and writing is open for update. */
const UPDATE = Attribute.read | Attribute.write;
/** A program gives SS.Lock this length to lock the whole file. */
const WHOLE_FILE = 0xffffffff;
const DRIVE_OPTIONS_SIZE = RBF_PATH_OPTIONS.ATT[0];
/** SS.FD sets the start of a file descriptor, up to and including the date of creation. */
const SETTABLE_DESCRIPTOR_SIZE = FD.FD_Creat[0] + FD.FD_Creat[1];
/** The options before this one say which drive it is, and a program may not change them. */
const FIRST_CHANGEABLE_OPTION = 2;

/** Where a file was found: the medium, the directory, and the entry in that directory. */
export interface FileLocation {
  mount: Mount;
  parent: FileId;
  entry: DirectoryEntry;
}

/** Reads a request's 32-bit argument, whose high word is in X and low word in U. */
export const longArgument = ({ cpu }: Process): number => cpu.x * 0x10000 + cpu.u;

function returnLong({ cpu }: Process, value: number): void {
  cpu.x = (value >>> 16) & 0xffff;
  cpu.u = value & 0xffff;
}

/** An open file or directory, on a disk or in a host folder. */
export class FilePath implements Path, OpenFile {
  readonly options = new Uint8Array(OPTIONS_SIZE);
  readonly device: string;
  readonly medium: Medium;
  readonly id: FileId;
  private readonly mount: Mount;
  holders = 0;
  position = 0;
  lock: Lock | undefined;
  lockTimeout = 0;

  constructor(
    private readonly openFiles: OpenFiles,
    { mount, parent, entry }: FileLocation,
    readonly name: string,
    readonly mode: number,
  ) {
    this.mount = mount;
    this.device = mount.name;
    this.medium = mount.medium;
    this.id = entry.id;
    this.options.set(this.medium.options.subarray(0, DRIVE_OPTIONS_SIZE));
    writeFields(this.options, RBF_PATH_OPTIONS, {
      ATT: this.medium.status(this.id).attributes,
      FD: this.id,
      DFD: parent,
      DCP: entry.slot * ENTRY_SIZE,
    });
    openFiles.join(this.medium);
    openFiles.all.push(this);
  }

  read(process: Process, count: number, line: boolean): Uint8Array | Blocked {
    if (count === 0) {
      // A transfer of no bytes is how a program gives up its lock.
      this.lock = undefined;
      return new Uint8Array(0);
    }
    const end = this.position + count;
    if (this.openFiles.waitForRange(process, this, this.position, end) === BLOCKED) return BLOCKED;
    const bytes = this.isListing
      ? readListing(this.medium, this.id, this.position, count)
      : this.medium.read(this.id, this.position, count);
    if (bytes.length === 0) throw new Os9Error('EOF');
    if (this.isDirectory) this.openFiles.seenEntries.noteRead(this.mount, this.id, this.position, bytes);
    // A record that is read for update stays locked until the next read or write, so that it can be rewritten safely.
    if ((this.mode & UPDATE) === UPDATE) this.lock ??= { owner: process.id, start: this.position, end };
    const record = line ? firstLine(bytes) : bytes;
    this.position += record.length;
    return record;
  }

  write(process: Process, bytes: Uint8Array): void | Blocked {
    if (bytes.length === 0) {
      this.lock = undefined;
      return;
    }
    const end = this.position + bytes.length;
    if (this.openFiles.waitForRange(process, this, this.position, end) === BLOCKED) return BLOCKED;
    if (this.isDirectory) this.openFiles.seenEntries.write(this.mount, this.id, this.position, bytes);
    else this.medium.write(this.id, this.position, bytes);
    this.position = end;
    // Whoever is making the file longer holds its end, so that a reader waits for more and sees no false end.
    if (end >= this.medium.status(this.id).size) this.lock ??= { owner: process.id, start: end, end: Infinity };
  }

  seek(position: number): void {
    this.position = position;
  }

  getStat(process: Process, code: number): void {
    const { cpu, memory } = process;
    switch (code) {
      case Status.Ready:
        cpu.b = 0;
        return;
      case Status.Size:
        return returnLong(process, this.medium.status(this.id).size);
      case Status.Pos:
        return returnLong(process, this.position);
      case Status.EOF:
        if (this.position >= this.medium.status(this.id).size) throw new Os9Error('EOF');
        cpu.b = 0;
        return;
      case Status.FD:
        return memory.write(cpu.x, this.medium.descriptorBytes(this.id).subarray(0, cpu.y));
      case Status.FDInf: {
        // This call reads any file's descriptor. Y holds the top byte of its sector number and a length; U holds the
        // rest.
        const sector = (cpu.y >> 8) * 0x10000 + cpu.u;
        const length = cpu.y & 0xff || 0x100;
        return memory.write(cpu.x, this.medium.descriptorBytes(sector).subarray(0, length));
      }
      default:
        throw new Os9Error('UnkSvc');
    }
  }

  setStat(process: Process, code: number): void | Blocked {
    const { cpu, memory } = process;
    switch (code) {
      case Status.Opt: {
        const given = memory.read(cpu.x, DRIVE_OPTIONS_SIZE);
        return this.options.set(given.subarray(FIRST_CHANGEABLE_OPTION), FIRST_CHANGEABLE_OPTION);
      }
      case Status.Size:
        if (!(this.mode & Attribute.write)) throw new Os9Error('BMode', `${this.name} is not open for writing`);
        return this.medium.resize(this.id, longArgument(process));
      case Status.FD:
        return this.setDescriptor(process, memory.read(cpu.x, SETTABLE_DESCRIPTOR_SIZE));
      case Status.Attr:
        return this.setAttributes(process, cpu.x & 0xff);
      case Status.Ticks:
        this.lockTimeout = cpu.x;
        return;
      case Status.Lock:
        return this.takeLock(process, longArgument(process));
      case Status.RsBit:
      case Status.Reset:
      case Status.SQD:
      case Status.WTrk:
        // These four concern the drive, and not the file.
        return this.medium.control(code, cpu.x);
      default:
        throw new Os9Error('UnkSvc');
    }
  }

  setAttributes({ user }: Process, attributes: number): void {
    if (!this.isOwnedBy(user)) throw new Os9Error('FNA', `only the owner of ${this.name} may change it`);
    const descriptor = this.medium.descriptorBytes(this.id).slice();
    descriptor[FD.FD_ATT[0]] = attributes;
    this.storeDescriptor(descriptor);
  }

  /**
   * Copies from `given` the descriptor's fields that the process may change. The file's owner may change its
   * attributes, a writer its dates, and the super user, when writing, its owner too.
   */
  setDescriptor({ user }: Process, given: Uint8Array): void {
    const owns = this.isOwnedBy(user);
    const writes = isWriter(this);
    if (!owns && !writes) throw new Os9Error('BMode', `${this.name} is not open for writing`);
    const fields: Field[] = [];
    if (owns) fields.push(FD.FD_ATT);
    if (writes) fields.push(FD.FD_DAT, FD.FD_Creat);
    if (writes && user === SUPER_USER) fields.push(FD.FD_OWN);
    const descriptor = this.medium.descriptorBytes(this.id).slice();
    for (const field of fields) descriptor.set(fieldBytes(given, field), field[0]);
    this.storeDescriptor(descriptor);
  }

  close(): void {
    this.openFiles.remove(this);
    const wasLastWriter = isWriter(this) && !this.openFiles.of(this.medium, this.id).some(isWriter);
    if (wasLastWriter) this.medium.finishWriting(this.id);
  }

  private get isDirectory(): boolean {
    return (this.mode & Attribute.directory) !== 0;
  }

  /** To turn a directory into a file is the first step in deleting it. */
  private storeDescriptor(descriptor: Uint8Array): void {
    const becomesFile = this.isDirectory && !(descriptor[FD.FD_ATT[0]] & Attribute.directory);
    if (becomesFile) this.openFiles.requireUnusedElsewhere(this.medium, this.id);
    this.medium.setDescriptorBytes(this.id, descriptor);
  }

  /**
   * Whether this is a directory that is only being read, so that control codes in its names are masked. A program
   * that may write to a directory gets its bytes as they are, since it may write them back.
   */
  private get isListing(): boolean {
    return (this.mode & (Attribute.directory | Attribute.write)) === Attribute.directory;
  }

  /** The super user counts as the owner of every file. */
  private isOwnedBy(user: number): boolean {
    return user === SUPER_USER || user === this.medium.status(this.id).owner;
  }

  /** Carries out SS.Lock, which locks `length` bytes from the current position. A length of 0 unlocks. */
  private takeLock(process: Process, length: number): void | Blocked {
    if (length === 0) {
      this.lock = undefined;
      return;
    }
    const isWhole = length === WHOLE_FILE;
    const start = isWhole ? 0 : this.position;
    const end = isWhole ? Infinity : this.position + length;
    if (this.openFiles.waitForRange(process, this, start, end) === BLOCKED) return BLOCKED;
    this.lock = { owner: process.id, start, end, isWhole };
  }
}

function isWriter({ mode }: OpenFile): boolean {
  return (mode & Attribute.write) !== 0;
}
