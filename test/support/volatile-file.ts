// A model of a host file that can fail, be killed, and lose power. Like a real one, it keeps what has been written in a
// cache, and a power cut loses any of the writes that have not been synced, in no particular order.
import { UserError } from '@core/common/user-error';
import type { ImageFile } from '@core/disks/storage/journaled-store';

type Change = (bytes: Uint8Array) => Uint8Array;

const resized = (bytes: Uint8Array, size: number) => new Uint8Array(Buffer.concat([bytes], size));
const writing =
  (offset: number, content: Uint8Array): Change =>
  (bytes) => {
    const result = resized(bytes, Math.max(bytes.length, offset + content.length));
    result.set(content, offset);
    return result;
  };

export class VolatileFile implements ImageFile {
  name = 'test.dsk';
  journalName = 'test.dsk.journal';
  readOnlyReason: string | undefined;
  journal: Uint8Array | undefined;
  /** The step that is torn and fails. With `isKilled`, nothing works after it. */
  failAt = Infinity;
  isKilled = false;
  steps = 0;
  /** Why the lock cannot be taken, if it cannot. */
  lockRefusal: string | undefined;
  /** The timeout of each try for the lock. */
  lockTries: (number | undefined)[] = [];
  isLocked = false;
  isClosed = false;
  private version = 0;
  private synced: Uint8Array;
  private unsynced: Change[] = [];
  /** A removal is not synced, so the journal may be back after a power cut. */
  private removedJournal: Uint8Array | undefined;

  constructor(public bytes: Uint8Array) {
    this.synced = bytes;
  }

  /**
   * What the host's disk holds after a power cut. `survives` is asked about each unsynced write, and the journal's
   * removal.
   */
  afterPowerCut(survives: () => boolean) {
    const file = new VolatileFile(this.unsynced.filter(survives).reduce((bytes, change) => change(bytes), this.synced));
    file.journal = this.journal ?? (survives() ? undefined : this.removedJournal);
    return file;
  }

  /** Another program's write. */
  poke(offset: number, ...bytes: number[]) {
    this.change(writing(offset, Uint8Array.from(bytes)));
  }

  private step(whole: () => void, torn = () => {}) {
    if (!this.isLocked) throw new Error('the file was changed without the lock');
    const step = this.steps++;
    if (step < this.failAt || (step > this.failAt && !this.isKilled)) return whole();
    if (step === this.failAt) torn();
    throw new UserError('the host disk is full');
  }

  private change(change: Change) {
    this.bytes = change(this.bytes);
    this.unsynced.push(change);
    this.version++;
  }

  stamp = () => String(this.version);
  size = () => this.bytes.length;
  read = (offset: number, length: number) => this.bytes.slice(offset, offset + length);
  write = (offset: number, bytes: Uint8Array) =>
    this.step(
      () => this.change(writing(offset, bytes)),
      () => this.change(writing(offset, bytes.subarray(0, bytes.length / 2))),
    );
  setSize = (size: number) => this.step(() => this.change((bytes) => resized(bytes, size)));
  sync = () =>
    this.step(() => {
      this.synced = this.bytes;
      this.unsynced = [];
    });
  readJournal = () => this.journal;
  writeJournal = (bytes: Uint8Array) => {
    if (this.journal) throw new UserError('it already exists');
    this.step(
      () => (this.journal = bytes),
      () => (this.journal = bytes.subarray(0, bytes.length / 2)),
    );
  };
  removeJournal = () =>
    this.step(() => {
      this.removedJournal = this.journal;
      this.journal = undefined;
    });
  lock(timeoutMilliseconds?: number) {
    if (this.isLocked) throw new Error('the lock was taken twice');
    this.lockTries.push(timeoutMilliseconds);
    if (this.lockRefusal) throw new UserError(this.lockRefusal);
    this.isLocked = true;
  }
  unlock() {
    this.isLocked = false;
  }
  close() {
    this.isClosed = true;
  }
}
