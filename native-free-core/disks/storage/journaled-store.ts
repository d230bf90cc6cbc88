// All-or-nothing writes to a host file. The file is changed in place, because an emulator may hold it open and
// because a small change to a large image should be small. A journal beside it lets a broken commit be taken back.
//
// A commit takes the lock, writes the old and new bytes to the journal, changes the image, syncs it, and removes the
// journal. Whoever finds a journal therefore knows that a commit is running or was interrupted, and settles it:
//   the journal is unfinished, or the image has all the new bytes   the image is whole, so the journal is removed
//   the image has a mixture of old and new bytes                    the old bytes are put back
//   the image has other bytes                                       another program has written; nothing is touched
// A reader that cannot take the lock, or may not write, changes nothing and lays the old bytes over what it reads.
import { sameBytes } from '../../common/bytes';
import { messageOf, UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { inverseOf, overlay, type ImageChange, type OverwritableStore, type Patch } from './image-store';
import { decodeJournal, encodeJournal, type Journal } from './journal';

/** The host's side of a store: an image file, its journal and its lock. Failures are UserErrors that name the cause. */
export interface ImageFile {
  readonly name: string;
  readonly journalName: string;
  readonly readOnlyReason: string | undefined;
  /** Returns a text that differs whenever the file has been written or replaced. */
  stamp(): string;
  size(): number;
  read(offset: number, length: number): Uint8Array;
  write(offset: number, bytes: Uint8Array): void;
  setSize(size: number): void;
  /** Returns when everything written is on the host's disk. */
  sync(): void;
  readJournal(): Uint8Array | undefined;
  /** Returns when the journal is on the host's disk. */
  writeJournal(bytes: Uint8Array): void;
  removeJournal(): void;
  /**
   * Waits for another holder, and throws if the time runs out. By default it waits as long as a large commit may take.
   */
  lock(timeoutMilliseconds?: number): void;
  unlock(): void;
  close(): void;
}

/** A reader can do without the lock, so it waits only as long as an ordinary commit takes. */
const READER_TIMEOUT_MILLISECONDS = 500;

export class JournaledStore implements OverwritableStore {
  /** The length of the image as its readers see it, which for a hidden commit is the old one. */
  size = 0;
  /** The file's stamp when this store last read or wrote it. */
  private stamp = '';
  /** Whether this store holds the file's lock, so that nested work does not take it again. */
  private locked = false;
  /** Whether a journal that could not be removed lies beside the file. Each refresh then tries again. */
  private isUnsettled = false;
  /** The undoing of a broken commit that could not be taken back in the file. Reads lay it over the file's bytes. */
  private hidden: ImageChange | undefined;
  /** Why the image must not be written while its journal is there. */
  journalProblem: string | undefined;

  constructor(private readonly file: ImageFile) {
    this.refresh();
  }

  get name(): string {
    return this.file.name;
  }

  get readOnlyReason(): string | undefined {
    return this.file.readOnlyReason ?? this.journalProblem;
  }

  read(offset: number, length: number): Uint8Array {
    const present = Math.max(0, Math.min(length, this.size - offset));
    const bytes = this.file.read(offset, present);
    if (!this.hidden) return bytes;
    // The broken commit may have cut the file, so that it has fewer bytes than the old image had.
    return overlay(new Uint8Array(present), offset, [{ offset, bytes }, ...this.hidden.patches]);
  }

  refresh(): boolean {
    const oldStamp = this.stamp;
    const wasHidden = this.hidden !== undefined;
    const stamp = this.file.stamp();
    if (stamp === oldStamp && !this.isUnsettled) return false;
    this.stamp = stamp;
    this.recover();
    this.size = this.hidden?.size ?? this.file.size();
    const isHidden = this.hidden !== undefined;
    return this.stamp !== oldStamp || isHidden !== wasHidden;
  }

  exclusively<Result>(work: () => Result): Result {
    if (this.locked) return work();
    this.file.lock();
    return this.holdingLock(work);
  }

  commit(change: ImageChange): ImageChange {
    return this.writing(() => {
      const undo = inverseOf(change, this);
      try {
        this.file.writeJournal(encodeJournal({ undo, redo: change }));
        this.apply(change);
        this.file.sync();
        this.file.removeJournal();
      } catch (error) {
        this.takeBack(undo);
        throw new Os9Error('Write', `${this.name} was not changed: ${messageOf(error)}`);
      }
      this.stamp = this.file.stamp();
      this.size = change.size;
      return undo;
    });
  }

  applyUnjournaled(changes: Iterable<ImageChange>): void {
    this.writing(() => {
      try {
        for (const change of changes) {
          this.apply(change);
          this.size = change.size;
        }
        this.file.sync();
      } catch (error) {
        throw new Os9Error('Write', `${this.name}: ${messageOf(error)}`);
      } finally {
        this.stamp = this.file.stamp();
        this.size = this.file.size();
      }
    });
  }

  /** Throws the reason why the image cannot be changed, if there is one. */
  requireWritable(): void {
    if (this.readOnlyReason) throw new Os9Error('WP', `${this.name} cannot be changed: ${this.readOnlyReason}`);
  }

  close(): void {
    this.file.close();
  }

  /** Runs `work` under a lock that has just been taken, and lets go of the lock afterwards. */
  private holdingLock<Result>(work: () => Result): Result {
    this.locked = true;
    try {
      return work();
    } finally {
      this.locked = false;
      this.file.unlock();
    }
  }

  /** Does `work` under the lock, and only if the file holds just what this store's readers have seen. */
  private writing<Result>(work: () => Result): Result {
    this.requireWritable();
    return this.exclusively(() => {
      if (this.file.stamp() !== this.stamp) throw changedElsewhere(this.name);
      if (this.isUnsettled) {
        // Without its journal, a commit that was hidden here has become part of the image.
        if (this.hidden && !this.file.readJournal()) throw changedElsewhere(this.name);
        this.recover();
        this.requireWritable();
      }
      return work();
    });
  }

  /** Changes the file, with no protection of its own. */
  private apply({ patches, size }: ImageChange): void {
    for (const { offset, bytes } of patches) this.file.write(offset, bytes);
    if (this.file.size() !== size) this.file.setSize(size);
  }

  /** Restores the file and removes the journal. If even that fails, the commit is hidden until a later try. */
  private takeBack(undo: ImageChange): void {
    try {
      // Shortening first and writing only what differs needs no room on a full disk.
      if (this.file.size() > undo.size) this.file.setSize(undo.size);
      this.apply({ size: undo.size, patches: undo.patches.filter((patch) => !this.fileHas(patch)) });
      this.file.sync();
      this.file.removeJournal();
      this.stamp = this.file.stamp();
    } catch (error) {
      this.hidden = undo;
      this.isUnsettled = true;
      this.journalProblem = `an interrupted change could not be taken back yet (${messageOf(error)})`;
    }
  }

  /** Deals with a journal that a commit has left. Where the file cannot be mended, it is at least read as it was. */
  private recover(): void {
    // A reader that has waited in vain once does not wait again at every refresh.
    const timeout = this.isUnsettled ? 0 : READER_TIMEOUT_MILLISECONDS;
    this.hidden = undefined;
    this.journalProblem = undefined;
    this.isUnsettled = false;
    if (!this.file.readJournal()) return;
    try {
      if (this.file.readOnlyReason) this.settleJournal({ mayWrite: false });
      else if (this.locked) this.settleJournal({ mayWrite: true });
      else if (this.tryLock(timeout)) this.holdingLock(() => this.settleJournal({ mayWrite: true }));
      else this.settleJournal({ mayWrite: false });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.isUnsettled = true;
      this.journalProblem = error.message;
    }
  }

  private tryLock(timeoutMilliseconds: number): boolean {
    try {
      this.file.lock(timeoutMilliseconds);
      return true;
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }

  /** Without the lock the journal may be a live writer's, so `mayWrite` is false and nothing is touched. */
  private settleJournal({ mayWrite }: { mayWrite: boolean }): void {
    // A writer may have finished while the lock was awaited.
    this.stamp = this.file.stamp();
    const bytes = this.file.readJournal();
    if (!bytes) return;
    this.isUnsettled = !mayWrite;
    const journal = decodeJournal(bytes);
    if (!journal || this.isComplete(journal.redo)) {
      if (!mayWrite) return;
      // A writer that was killed may have left its bytes in the host's cache only.
      this.file.sync();
      this.file.removeJournal();
      return;
    }
    if (!this.isPartlyMade(journal)) {
      throw new UserError(
        `a change to it was interrupted, and another program has written to it since. Check the disk, then delete ${this.file.journalName}`,
      );
    }
    if (mayWrite) this.takeBack(journal.undo);
    else this.hidden = journal.undo;
  }

  private fileHas({ offset, bytes }: Patch): boolean {
    return sameBytes(this.file.read(offset, bytes.length), bytes);
  }

  /** Whether the file holds all that a change was to write. */
  private isComplete({ patches, size }: ImageChange): boolean {
    return this.file.size() === size && patches.every((patch) => this.fileHas(patch));
  }

  /** Whether each byte that the commit concerns is either the old one or the new one. */
  private isPartlyMade({ undo, redo }: Journal): boolean {
    const size = this.file.size();
    if (size < Math.min(undo.size, redo.size) || size > Math.max(undo.size, redo.size)) return false;
    const newBytesAt = new Map(redo.patches.map(({ offset, bytes }) => [offset, bytes]));
    return undo.patches.every(({ offset, bytes: oldBytes }) => {
      const newBytes = newBytesAt.get(offset);
      // An end that was cut off reads as zeros while it is being put back.
      const newByte = (index: number): number | undefined => (offset + index < redo.size ? newBytes?.[index] : 0);
      const present = this.file.read(offset, oldBytes.length);
      return present.every((byte, index) => byte === oldBytes[index] || byte === newByte(index));
    });
  }
}

/** OS-9's nearest error is the one for a disk that was swapped while in use. */
export function changedElsewhere(name: string): Os9Error {
  return new Os9Error('DIDC', `${name} was changed by another program meanwhile, so this change was not written`);
}
