import { sameBytes } from '../../common/bytes';
import type { DirectoryEntry, FileId, FileStatus, Medium } from '../../common/medium';
import type { Snapshot } from '../../common/snapshots';
import { Attribute, isDirectory } from '../../formats/os9/attributes';
import { Os9Error } from '../../formats/os9/errors';
import { Status } from '../../formats/os9/requests';
import type { Disk } from './disk';
import { encodeOptions } from '../../formats/rbf/descriptor';
import { sectorsOfVolume, writeBytes } from './raw-access';
import { trim } from './volume/allocation';
import { resize, writeAt } from './volume/content';
import { PARENT, SELF } from '../../formats/rbf/directory';
import { allocationSize, createEntry, currentDates, removeEntry } from './volume/entries';
import { decodeFileDescriptor, type FileDescriptor } from '../../formats/rbf/file-descriptor';
import type { Volume } from './volume/volume';

/** The file `@`: the whole volume. No descriptor can lie at sector 0. */
const RAW_DEVICE: FileId = 0;
const RAW_NAME = '@';
const MOST_PENDING_BYTES = 32 * 1024 * 1024;
const MEDIA = new WeakMap<Disk, DiskMedium>();

/** A disk as a guest sees it. Writes gather in memory, call by call, until the machine flushes. */
export class DiskMedium implements Medium {
  /** Each file being written, with its descriptor as the guest left it, to notice it being replaced. */
  private readonly writing = new Map<FileId, Uint8Array>();

  private constructor(readonly disk: Disk) {}

  /** One for each disk, so that locks hold between two names for the same one. */
  static of(disk: Disk): DiskMedium {
    const medium = MEDIA.get(disk) ?? new DiskMedium(disk);
    MEDIA.set(disk, medium);
    return medium;
  }

  get root(): FileId {
    return this.disk.volume.id.DD_DIR;
  }

  get options(): Uint8Array {
    return encodeOptions({ system: '6809', options: this.disk.driver.descriptor.options });
  }

  refresh(): void {
    this.disk.refresh();
  }

  requireWritable(): void {
    this.disk.requireWritable();
  }

  lookUp(directory: FileId, name: string): DirectoryEntry | undefined {
    if (name === RAW_NAME) return { name, id: RAW_DEVICE, slot: 0 };
    const entry = this.disk.volume.directory(directory).find(name);
    const implied = name === SELF || (name === PARENT && directory === this.root);
    return entry ?? (implied ? { name, id: directory, slot: 0 } : undefined);
  }

  status(id: FileId): FileStatus {
    const { volume } = this.disk;
    if (id !== RAW_DEVICE) return volume.descriptor(id);
    return {
      attributes: Attribute.read | Attribute.write | Attribute.publicRead,
      owner: 0,
      size: volume.id.DD_TOT * volume.sectorSize,
    };
  }

  descriptorBytes(id: FileId): Uint8Array {
    return this.disk.volume.sectors.sector(id);
  }

  setDescriptorBytes(id: FileId, bytes: Uint8Array): void {
    const { attributes, owner, modified, created } = decodeFileDescriptor(bytes, id);
    this.edit(id, (volume, file) => {
      const becomes = isDirectory({ attributes });
      if (becomes && !isDirectory(file)) throw new Os9Error('FNA', 'a file cannot become a directory');
      if (isDirectory(file) && !becomes && (id === this.root || volume.directory(id).children.length > 0))
        throw new Os9Error('DNE');
      volume.store({ ...file, attributes, owner, modified, created });
    });
    this.writing.delete(id);
  }

  read(id: FileId, position: number, length: number): Uint8Array {
    const { volume } = this.disk;
    if (id !== RAW_DEVICE) return volume.read(volume.descriptor(id), position, length);
    return sectorsOfVolume(volume).read(position, length);
  }

  write(id: FileId, position: number, bytes: Uint8Array): void {
    if (id === RAW_DEVICE) {
      if (this.disk.formatInhibited && position < this.disk.volume.sectorSize) throw new Os9Error('Format');
      return this.disk.stage((volume) => writeBytes(volume, position, bytes), { unchecked: true });
    }
    const intoDirectory = isDirectory(this.status(id));
    this.edit(id, (volume, file) =>
      writeAt(volume, { ...file, modified: currentDates(volume).modified }, position, bytes, allocationSize(volume)),
    );
    // A guest may write anything into a directory, so the volume must be checked again.
    if (intoDirectory) this.disk.stage(() => undefined, { unchecked: true });
    if (this.disk.volume.sectors.pendingBytes <= MOST_PENDING_BYTES) return;
    if (this.disk.held) throw new Os9Error('Full', 'the debugger holds at most 32 MiB of changes to a disk');
    this.flush();
  }

  resize(id: FileId, size: number): void {
    if (id === RAW_DEVICE || isDirectory(this.status(id))) throw new Os9Error('FNA', 'only a file can change its size');
    this.edit(id, (volume, file) => resize(volume, { ...file, modified: currentDates(volume).modified }, size));
  }

  create(directory: FileId, name: string, attributes: number, owner: number): DirectoryEntry {
    const live = this.requireLive(directory);
    const entry = this.disk.stage((volume) =>
      createEntry(volume, directory, name, { attributes, owner, ...currentDates(volume) }),
    );
    live.add(entry.id);
    this.writing.delete(directory);
    this.writing.set(entry.id, this.descriptorBytes(entry.id));
    return entry;
  }

  remove(directory: FileId, name: string): void {
    const live = this.requireLive(directory);
    const entry = this.disk.volume.directory(directory).find(name);
    if (!entry) throw new Os9Error('PNNF');
    const lastName = this.disk.volume.descriptor(entry.id).links <= 1;
    this.disk.stage((volume) => removeEntry(volume, directory, entry));
    if (lastName) live.delete(entry.id);
    this.writing.delete(entry.id);
    this.writing.delete(directory);
  }

  /** An image needs no parking and no tracks laid, so those succeed with nothing to do. */
  control(code: number, value: number): void {
    if (code === Status.RsBit) this.disk.reservedBitmapSector = value || undefined;
    else if (code === Status.Reset) this.disk.driver.setStat('SS_Reset');
    else if (code === Status.WTrk && this.disk.formatInhibited) throw new Os9Error('Format');
    else if (code === Status.WTrk) this.disk.stage(() => undefined, { unchecked: true });
  }

  finishWriting(id: FileId): void {
    if (!this.writing.has(id)) return;
    try {
      this.edit(id, (volume, file) => {
        if (!isDirectory(file)) trim(volume, file);
        volume.store(file);
      });
    } finally {
      this.writing.delete(id);
    }
  }

  flush(): void {
    this.disk.flush();
  }

  hold(now: () => Date): void {
    this.disk.flush();
    this.disk.held = { now };
  }

  release(): void {
    this.disk.held = undefined;
  }

  snapshot(): Snapshot {
    const [pending, writing] = [this.disk.snapshot(), [...this.writing]];
    const restore = (): void => {
      pending.restore();
      this.writing.clear();
      for (const [id, descriptor] of writing) this.writing.set(id, descriptor);
    };
    return { blocks: pending.blocks, restore };
  }

  private requireLive(id: FileId): Set<number> {
    this.disk.refresh();
    const live = this.disk.requireWritable();
    if (!live.has(id)) throw new Os9Error('DIDC', 'it was deleted while the program had it open');
    return live;
  }

  private edit(id: FileId, work: (volume: Volume, file: FileDescriptor) => void): void {
    this.requireLive(id);
    const known = this.writing.get(id);
    if (known && !sameBytes(known, this.descriptorBytes(id)))
      throw new Os9Error('DIDC', 'it was changed while the program was writing it');
    this.disk.stage((volume) => work(volume, volume.descriptor(id)));
    this.writing.set(id, this.descriptorBytes(id));
  }
}
