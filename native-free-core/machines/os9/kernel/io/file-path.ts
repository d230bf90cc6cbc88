import { fieldBytes, writeFields } from '../../../../common/bytes';
import type { Mount } from '../../../../common/machine';
import type { DirectoryEntry, FileId, Medium } from '../../../../common/medium';
import { FD } from '../../../../formats/rbf/file-descriptor';
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { OPTIONS_SIZE, RBF_PATH_OPTIONS, Status } from '../../../../formats/os9/requests';
import { BLOCKED, SUPER_USER, type Blocked, type Process } from '../process';
import { readListing } from './directory-names';
import type { Lock, OpenFile, OpenFiles } from './locks';
import type { Path } from './path';
import { firstLine } from './path-table';
import { ENTRY_SIZE } from '../../../../formats/rbf/directory';

const UPDATE = Attribute.read | Attribute.write;
const WHOLE_FILE = 0xffffffff;
/** The options before this one say which drive it is, and a program may not change them. */
const FIRST_CHANGEABLE_OPTION = 2;

export interface FileLocation {
  mount: Mount;
  parent: FileId;
  entry: DirectoryEntry;
}

/** 32-bit values travel in X and U. */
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
  holders = 0;
  position = 0;
  lock: Lock | undefined;
  lockTimeout = 0;

  constructor(
    private readonly files: OpenFiles,
    { mount, parent, entry }: FileLocation,
    readonly name: string,
    readonly mode: number,
  ) {
    this.device = mount.name;
    this.medium = mount.medium;
    this.id = entry.id;
    this.options.set(this.medium.options.subarray(0, RBF_PATH_OPTIONS.ATT[0]));
    writeFields(this.options, RBF_PATH_OPTIONS, {
      ATT: this.medium.status(this.id).attributes,
      FD: this.id,
      DFD: parent,
      DCP: entry.slot * ENTRY_SIZE,
    });
    files.all.push(this);
  }

  read(process: Process, count: number, line: boolean): Uint8Array | Blocked {
    const end = this.position + count;
    if (this.files.await(process, this, this.position, count === 0 ? -1 : end) === BLOCKED) return BLOCKED;
    if (count === 0) return new Uint8Array(0);
    const bytes = this.isListing
      ? readListing(this.medium, this.id, this.position, count)
      : this.medium.read(this.id, this.position, count);
    if (bytes.length === 0) throw new Os9Error('EOF');
    if ((this.mode & UPDATE) === UPDATE) this.lock ??= { owner: process.id, start: this.position, end };
    const record = line ? firstLine(bytes) : bytes;
    this.position += record.length;
    return record;
  }

  write(process: Process, bytes: Uint8Array): void | Blocked {
    const end = this.position + bytes.length;
    if (this.files.await(process, this, this.position, bytes.length === 0 ? -1 : end) === BLOCKED) return BLOCKED;
    if (bytes.length === 0) return;
    this.medium.write(this.id, this.position, bytes);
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
      case Status.FDInf:
        return memory.write(
          cpu.x,
          this.medium.descriptorBytes((cpu.y >> 8) * 0x10000 + cpu.u).subarray(0, cpu.y & 0xff || 0x100),
        );
      default:
        throw new Os9Error('UnkSvc');
    }
  }

  setStat(process: Process, code: number): void | Blocked {
    const { cpu, memory } = process;
    switch (code) {
      case Status.Opt:
        return this.options.set(
          memory.read(cpu.x, RBF_PATH_OPTIONS.ATT[0]).subarray(FIRST_CHANGEABLE_OPTION),
          FIRST_CHANGEABLE_OPTION,
        );
      case Status.Size:
        if (!(this.mode & Attribute.write)) throw new Os9Error('BMode', `${this.name} is not open for writing`);
        return this.medium.resize(this.id, longArgument(process));
      case Status.FD:
        return this.setDescriptor(process, memory.read(cpu.x, FD.FD_Creat[0] + FD.FD_Creat[1]));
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
        return this.medium.control(code, cpu.x);
      default:
        throw new Os9Error('UnkSvc');
    }
  }

  setAttributes({ user }: Process, attributes: number): void {
    if (user !== SUPER_USER && user !== this.medium.status(this.id).owner)
      throw new Os9Error('FNA', `only the owner of ${this.name} may change it`);
    const descriptor = this.medium.descriptorBytes(this.id).slice();
    descriptor[FD.FD_ATT[0]] = attributes;
    this.medium.setDescriptorBytes(this.id, descriptor);
  }

  /** Takes the attributes from the file's owner, the dates from a writer, and the owner from a writing super user. */
  setDescriptor({ user }: Process, given: Uint8Array): void {
    const owns = user === SUPER_USER || user === this.medium.status(this.id).owner;
    const writes = (this.mode & Attribute.write) !== 0;
    if (!owns && !writes) throw new Os9Error('BMode', `${this.name} is not open for writing`);
    const fields = [
      ...(owns ? [FD.FD_ATT] : []),
      ...(writes ? [FD.FD_DAT, FD.FD_Creat] : []),
      ...(writes && user === SUPER_USER ? [FD.FD_OWN] : []),
    ];
    const descriptor = this.medium.descriptorBytes(this.id).slice();
    for (const field of fields) descriptor.set(fieldBytes(given, field), field[0]);
    this.medium.setDescriptorBytes(this.id, descriptor);
  }

  close(): void {
    this.files.remove(this);
    if (this.mode & Attribute.write && !this.files.of(this.medium, this.id).some(({ mode }) => mode & Attribute.write))
      this.medium.finishWriting(this.id);
  }

  /** A program that may write to a directory gets its bytes as they are, since it may write them back. */
  private get isListing(): boolean {
    return (this.mode & (Attribute.directory | Attribute.write)) === Attribute.directory;
  }

  private takeLock(process: Process, length: number): void | Blocked {
    const [start, end] = length === WHOLE_FILE ? [0, Infinity] : [this.position, this.position + length];
    if (this.files.await(process, this, start, length === 0 ? -1 : end) === BLOCKED) return BLOCKED;
    if (length > 0) this.lock = { owner: process.id, start, end, isWhole: length === WHOLE_FILE };
  }
}
