// A disk as a guest program sees it. The emulated OS-9 kernel does its file I/O through the Medium contract, which this
// implements for an RBF disk; a file's ID is the sector of its descriptor.
//
// A guest may write a byte at a time, and a commit for each would be far too slow. Its writes are staged in memory,
// call by call, until the machine flushes them. Between flushes the user may change the same disk from the workbench,
// so each write first makes sure that its file is still the one that the guest opened.
import { sameBytes } from '../../common/bytes';
import { usesOf } from '../../common/file-sharing';
import type { DirectoryEntry, FileId, FileStatus, Medium, Origin } from '../../common/medium';
import type { SectorDiskOptions } from '../../common/sector-disk';
import type { Snapshot } from '../../common/snapshots';
import { Attribute, isDirectory } from '../../formats/os9/attributes';
import { Os9Error } from '../../formats/os9/errors';
import { Status } from '../../formats/os9/requests';
import { encodeOptions } from '../../formats/rbf/descriptor';
import { PARENT, SELF } from '../../formats/rbf/directory';
import { decodeFileDescriptor, type FileDescriptor } from '../../formats/rbf/file-descriptor';
import type { Disk } from './disk';
import { DiskFork } from './disk-fork';
import { GuestDisk, type Activity } from './guest-disk';
import { sectorsOfVolume, writeBytes } from './raw-access';
import { trim } from './volume/allocation';
import { resize, writeAt } from './volume/content';
import { allocationSize, createEntry, currentDates, removeEntry } from './volume/entries';
import { joinBusyFiles, type BusyFiles, type Volume } from './volume/volume';

/** OS-9 offers the whole volume as a file named `@`. Its ID is 0, since no descriptor can lie in that sector. */
const RAW_DEVICE: FileId = 0;
const RAW_NAME = '@';
const MAX_PENDING_BYTES = 32 * 1024 * 1024;
const MEDIA = new WeakMap<Disk, DiskMedium>();

export type { Activity };

export class DiskMedium implements Medium {
  /** A fork counts on the disk that it was made from. */
  readonly activity: Activity;
  /** Each file that is being written, with its descriptor as the guest left it, so that a replacement is noticed. */
  private readonly writing = new Map<FileId, Uint8Array>();

  readonly origin: Origin | undefined;
  private readonly diskFork: DiskFork | undefined;
  /** What has been opened through a fork is closed with it, even if the machine never came to run. */
  private readonly guestDisks: GuestDisk[] = [];

  private constructor(
    readonly disk: Disk,
    private readonly forked?: { from: DiskMedium; fork: DiskFork },
  ) {
    this.activity = forked?.from.activity ?? { reads: 0, writes: 0 };
    disk.busyFiles = () => this.busyFiles();
    if (!forked) return;
    const { from, fork } = forked;
    this.diskFork = fork;
    // A descriptor that has been written since may belong to another file by now.
    const idOf = (id: FileId): FileId | undefined => (fork.isHeld && fork.isUnchanged(id) ? id : undefined);
    const detach = (): void => {
      fork.detach();
      for (const guestDisk of this.guestDisks) guestDisk.close();
    };
    this.origin = { medium: from, idOf, detach };
  }

  /** Returns the one medium of a disk, so that the guest's record locks hold even if it is mounted under two names. */
  static of(disk: Disk): DiskMedium {
    const medium = MEDIA.get(disk) ?? new DiskMedium(disk);
    MEDIA.set(disk, medium);
    return medium;
  }

  get root(): FileId {
    return this.disk.volume.id.DD_DIR;
  }

  /** The guest is a 6809, so it gets the options in that layout even from a 68000's volume. */
  get options(): Uint8Array {
    return encodeOptions({ system: '6809', options: this.disk.driver.descriptor.options });
  }

  refresh(): void {
    this.disk.refresh();
  }

  requireWritable(): void {
    this.disk.requireUnoccupied();
    this.disk.requireWritable();
  }

  lookUp(directory: FileId, name: string): DirectoryEntry | undefined {
    if (name === RAW_NAME) return { name, id: RAW_DEVICE, slot: 0 };
    const entry = this.disk.volume.directory(directory).find(name);
    if (entry) return entry;
    // A damaged directory may lack its dot entries, and these two can be known without them.
    const isItself = name === SELF || (name === PARENT && directory === this.root);
    return isItself ? { name, id: directory, slot: 0 } : undefined;
  }

  /** The raw device has no descriptor, so its status is made up. */
  status(id: FileId): FileStatus {
    const { volume } = this.disk;
    if (id !== RAW_DEVICE) return volume.descriptor(id);
    return {
      attributes: Attribute.read | Attribute.write | Attribute.publicRead,
      owner: 0,
      size: volume.id.DD_TOT * volume.sectorSize,
    };
  }

  /** Returns a descriptor's whole sector, which a guest reads with SS_FD. */
  descriptorBytes(id: FileId): Uint8Array {
    return this.disk.volume.sectors.sector(id);
  }

  /** Takes only the attributes, owner and dates. A guest cannot change a file's size or segments in this way. */
  setDescriptorBytes(id: FileId, bytes: Uint8Array): void {
    const { attributes, owner, modified, created } = decodeFileDescriptor(bytes, id);
    this.edit(id, (volume, file) => {
      const asksForDirectory = isDirectory({ attributes });
      if (asksForDirectory && !isDirectory(file)) throw new Os9Error('FNA', 'a file cannot become a directory');
      // OS-9's deldir empties a directory, clears its directory bit, and deletes it as a file.
      const clearsDirectoryBit = isDirectory(file) && !asksForDirectory;
      if (clearsDirectoryBit && (id === this.root || volume.directory(id).children.length > 0))
        throw new Os9Error('DNE');
      volume.store({ ...file, attributes, owner, modified, created });
    });
    this.writing.delete(id);
  }

  read(id: FileId, position: number, length: number): Uint8Array {
    this.activity.reads++;
    const { volume } = this.disk;
    if (id !== RAW_DEVICE) return volume.read(volume.descriptor(id), position, length);
    return sectorsOfVolume(volume).read(position, length);
  }

  write(id: FileId, position: number, bytes: Uint8Array): void {
    this.activity.writes++;
    if (id === RAW_DEVICE) {
      if (this.disk.formatInhibited && position < this.disk.volume.sectorSize) throw new Os9Error('Format');
      this.disk.stage((volume) => writeBytes(volume, position, bytes), { unchecked: true });
      if (this.diskFork) this.diskFork.hasRawWrites = true;
      return;
    }
    const intoDirectory = isDirectory(this.status(id));
    this.edit(id, (volume, file) =>
      writeAt(volume, modifiedNow(volume, file), position, bytes, allocationSize(volume)),
    );
    // A guest may write anything into a directory.
    if (intoDirectory) this.distrustVolume();

    if (this.disk.volume.sectors.pendingBytes <= MAX_PENDING_BYTES) return;
    if (this.disk.held) throw new Os9Error('Full', 'the debugger holds at most 32 MiB of changes to a disk');
    this.flush();
  }

  resize(id: FileId, size: number): void {
    if (id === RAW_DEVICE || isDirectory(this.status(id))) throw new Os9Error('FNA', 'only a file can change its size');
    this.edit(id, (volume, file) => resize(volume, modifiedNow(volume, file), size));
  }

  create(directory: FileId, name: string, attributes: number, owner: number): DirectoryEntry {
    const liveFiles = this.requireLive(directory);
    const entry = this.disk.stage((volume) =>
      createEntry(volume, directory, name, { attributes, owner, ...currentDates(volume) }),
    );
    liveFiles.add(entry.id);
    this.noteWriting(entry.id);
    return entry;
  }

  remove(directory: FileId, name: string): void {
    const liveFiles = this.requireLive(directory);
    const entry = this.disk.volume.directory(directory).find(name);
    if (!entry) throw new Os9Error('PNNF');
    const isLastName = this.disk.volume.descriptor(entry.id).links <= 1;
    this.disk.stage((volume) => removeEntry(volume, directory, entry));
    if (isLastName) liveFiles.delete(entry.id);
    this.writing.delete(entry.id);
  }

  /**
   * Carries out a SetStat request. An image needs no parking and no tracks laid, so those succeed with nothing to do.
   */
  control(code: number, value: number): void {
    switch (code) {
      case Status.RsBit:
        this.disk.reservedBitmapSector = value === 0 ? undefined : value;
        break;
      case Status.Reset:
        this.disk.driver.setStat('SS_Reset');
        break;
      case Status.WTrk:
        if (this.disk.formatInhibited) throw new Os9Error('Format');
        this.distrustVolume();
        break;
    }
  }

  /** A file grows by several sectors at a time, and gives back those that it has not used when it is closed. */
  finishWriting(id: FileId): void {
    if (!this.writing.has(id)) return;
    try {
      this.edit(id, (volume, file) => {
        trim(volume, file);
        volume.store(file);
      });
    } finally {
      this.writing.delete(id);
    }
  }

  flush(): void {
    this.disk.flush();
  }

  /** Keeps changes pending from here on, so that the debugger can take them back. */
  hold(now: () => Date): void {
    this.disk.flush();
    this.disk.held = { now };
  }

  release(): void {
    this.disk.held = undefined;
  }

  /** Notes the pending changes and the files being written, so that the debugger can go back to them. */
  snapshot(): Snapshot {
    const pending = this.disk.snapshot();
    const writing = [...this.writing];
    const hadRawWrites = this.diskFork?.hasRawWrites ?? false;
    const restore = (): void => {
      pending.restore();
      if (this.diskFork) this.diskFork.hasRawWrites = hadRawWrites;
      this.writing.clear();
      for (const [id, descriptor] of writing) this.writing.set(id, descriptor);
    };
    return { blocks: pending.blocks, restore };
  }

  /** A guest's sectors go back with the debugger by themselves, so a fork hands over to its original. */
  openSectors(options: SectorDiskOptions): GuestDisk {
    if (!this.forked) return new GuestDisk(this.disk, options, this.activity);
    this.forked.fork.detach();
    const guestDisk = this.forked.from.openSectors(options);
    this.guestDisks.push(guestDisk);
    return guestDisk;
  }

  fork(): DiskMedium {
    const fork: DiskFork = new DiskFork(this.disk, () => this.busyFiles(medium.origin));
    const medium = new DiskMedium(fork.disk, { from: this, fork });
    return medium;
  }

  /** Lists the files that guests are using, other than through the fork that has this origin. */
  private busyFiles(except?: Origin): BusyFiles {
    const uses = usesOf(this).filter(({ medium }) => !except || medium.origin !== except);
    // A directory may be both current and open, and the later entry counts.
    uses.sort((left, right) => Number(left.kind === 'open') - Number(right.kind === 'open'));
    return joinBusyFiles(new Map(uses.map(({ id, kind }) => [id, kind])), this.disk.occupant?.busyFiles());
  }

  /** Makes the disk check its volume again before the next write. Like a write, this fails on a protected disk. */
  private distrustVolume(): void {
    this.disk.stage(() => undefined, { unchecked: true });
  }

  /** Throws unless the disk can be written and the file still exists. Returns the disk's set of existing files. */
  private requireLive(id: FileId): Set<number> {
    this.disk.refresh();
    const liveFiles = this.disk.requireWritable();
    if (!liveFiles.has(id)) throw new Os9Error('DIDC', 'it was deleted while the program had it open');
    return liveFiles;
  }

  /** Stages a change to one file, if nobody else has changed the file since the guest's last write. */
  private edit(id: FileId, work: (volume: Volume, file: FileDescriptor) => void): void {
    this.requireLive(id);
    const known = this.writing.get(id);
    if (known && !sameBytes(known, this.descriptorBytes(id)))
      throw new Os9Error('DIDC', 'it was changed while the program was writing it');
    this.disk.stage((volume) => work(volume, volume.descriptor(id)));
    this.noteWriting(id);
  }

  /** A directory is left out: anyone may add to it meanwhile, and it keeps its spare sectors when it is closed. */
  private noteWriting(id: FileId): void {
    if (!isDirectory(this.status(id))) this.writing.set(id, this.descriptorBytes(id));
  }
}

function modifiedNow(volume: Volume, file: FileDescriptor): FileDescriptor {
  return { ...file, modified: currentDates(volume).modified };
}
