// Opens disk images that are files on the host. The core's JournaledStore has the rules for changing an image safely,
// but no access to files; HostImageFile gives it the image, and the journal and the lock that lie beside the image.
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '@core/common/user-error';
import { Disk } from '@core/disks/rbf/disk';
import { ImageDriver } from '@core/disks/rbf/driver/image-driver';
import { JournaledStore, type ImageFile } from '@core/disks/storage/journaled-store';
import { LOCK_ENDING, releaseLock, takeLock } from './file-lock';
import { isLockedOut, onHost } from './host-errors';
import { isWritable, plain, readAt, realPathOf, statOf, syncFolder, withOpen, writeAt } from './host-files';
import { now } from './time';

export const JOURNAL_ENDING = '.ferrite-journal';

export interface OpenOptions {
  readOnly?: boolean;
  /** Where the volume starts, in an image that holds several. */
  offset?: number;
  /** What messages call the image. By default that is its path as given. */
  name?: string;
  /** This is told of a long wait for the lock, and of an interrupted change that cannot be hidden. */
  onWarning?: (message: string) => void;
}

/** Opens the RBF volume in an image. The caller closes the Disk. */
export function openDisk(file: string, options: OpenOptions = {}): Disk {
  const image = new HostImageFile(file, options);
  try {
    const store = new JournaledStore(image);
    if (store.journalProblem) options.onWarning?.(`${image.name}: ${store.journalProblem}`);
    return new Disk(new ImageDriver(store, options.offset), now);
  } catch (error) {
    image.close();
    throw error;
  }
}

/** Whether the file holds a volume that can be opened. */
export function opensAsDisk(file: string): boolean {
  try {
    openDisk(file, { readOnly: true }).close();
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** Opens an image for work on its bytes, whatever they hold, and closes it afterwards. */
export function withStore<Result>(file: string, options: OpenOptions, work: (store: JournaledStore) => Result): Result {
  const image = new HostImageFile(file, options);
  try {
    return work(new JournaledStore(image));
  } finally {
    image.close();
  }
}

export class HostImageFile implements ImageFile {
  readonly name: string;
  readonly journalName: string;
  readOnlyReason: string | undefined;
  /** The real path, so that every symbolic link to one image leads to the same journal and lock. */
  private readonly path: string;
  /** `identity` tells whether the path still leads to the file that was opened, with the same permissions. */
  private opened: { descriptor: number; identity: string } | undefined;

  constructor(
    file: string,
    private readonly options: OpenOptions = {},
  ) {
    this.name = options.name ?? file;
    this.path = realPathOf(file);
    this.journalName = this.path + JOURNAL_ENDING;
  }

  /** This also opens the file, and opens it anew if another program has replaced it or changed who may write it. */
  stamp(): string {
    return onHost(this.name, () => {
      const stats = fs.statSync(this.path, { bigint: true });
      if (!stats.isFile())
        throw new UserError(`${this.name} is ${stats.isDirectory() ? 'a folder' : 'a device'}, not a disk image`);
      const identity = `${stats.dev}:${stats.ino}:${stats.mode}`;
      if (identity !== this.opened?.identity) this.open(identity);
      return `${identity}:${stats.size}:${stats.mtimeNs}`;
    });
  }

  size(): number {
    return this.use((descriptor) => fs.fstatSync(descriptor).size);
  }

  read(offset: number, length: number): Uint8Array {
    return this.use((descriptor) => readAt(descriptor, offset, length));
  }

  write(offset: number, bytes: Uint8Array): void {
    this.use((descriptor) => writeAt(descriptor, offset, bytes));
  }

  setSize(size: number): void {
    this.use((descriptor) => fs.ftruncateSync(descriptor, size));
  }

  sync(): void {
    this.use(fs.fsyncSync);
  }

  readJournal(): Uint8Array | undefined {
    return onHost(this.journalName, () => {
      try {
        return plain(fs.readFileSync(this.journalName));
      } catch (error) {
        if (statOf(this.journalName)) throw error;
        return undefined;
      }
    });
  }

  /** The folder is synced too, or after a power cut the journal's name might be gone while the image had changed. */
  writeJournal(bytes: Uint8Array): void {
    onHost(undefined, () => {
      withOpen(this.journalName, 'wx', (descriptor) => {
        writeAt(descriptor, 0, bytes);
        fs.fsyncSync(descriptor);
      });
      syncFolder(path.dirname(this.path));
    });
  }

  removeJournal(): void {
    onHost(undefined, () => fs.rmSync(this.journalName, { force: true }));
  }

  lock(timeoutMilliseconds?: number): void {
    onHost(`${this.name} cannot be changed safely without a journal in its folder`, () =>
      takeLock(this.path + LOCK_ENDING, this.name, { timeoutMilliseconds, onWait: this.options.onWarning }),
    );
  }

  unlock(): void {
    releaseLock(this.path + LOCK_ENDING);
  }

  close(): void {
    if (this.opened) fs.closeSync(this.opened.descriptor);
    this.opened = undefined;
  }

  /** Opens the file for writing if that is allowed, and otherwise for reading, noting why. */
  private open(identity: string): void {
    this.close();
    this.readOnlyReason = this.whyReadOnly();
    try {
      this.opened = { descriptor: fs.openSync(this.path, this.readOnlyReason ? 'r' : 'r+'), identity };
    } catch (error) {
      if (this.readOnlyReason || !isLockedOut(error)) throw error;
      this.readOnlyReason = 'another program keeps others from writing to it';
      this.opened = { descriptor: fs.openSync(this.path, 'r'), identity };
    }
  }

  private whyReadOnly(): string | undefined {
    if (!isWritable(this.path, fs.statSync(this.path))) return 'the file is read-only';
    return this.options.readOnly ? 'it was opened only for reading' : undefined;
  }

  /** Failures name no file here, since the store puts the image's name before them. */
  private use<Result>(work: (descriptor: number) => Result): Result {
    const { opened } = this;
    if (!opened) throw new UserError(`${this.name} has been closed`);
    return onHost(undefined, () => work(opened.descriptor));
  }
}
