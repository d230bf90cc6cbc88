// All-or-nothing writes to a host file. The file is changed in place, because an emulator may hold it open and
// because a small change to a large image should be small. A journal beside it lets a broken commit be taken back.
import { sameBytes } from '../../common/bytes';
import { messageOf, UserError } from '../../common/user-error';
import { Os9Error } from '../../os9/formats/errors';
import { inverseOf, overlay, type ImageChange, type ImageStore } from './image-store';
import { decodeJournal, encodeJournal, type Journal } from './journal';

/** What the host must provide. Failures are UserErrors that name the cause. */
export interface ImageFile {
  readonly name: string;
  readonly journalName: string;
  readonly readOnlyReason: string | undefined;
  /** Differs whenever the file has been written or replaced. */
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
  /** Waits a while for another holder, then throws. */
  lock(): void;
  unlock(): void;
  close(): void;
}

export class JournaledStore implements ImageStore {
  size = 0;
  private stamp = '';
  private locked = false;
  /** Hides a broken commit from readers when it cannot be taken back in the file. */
  private hidden: ImageChange | undefined;
  private journalProblem: string | undefined;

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
    return this.hidden ? overlay(new Uint8Array(present), offset, [{ offset, bytes }, ...this.hidden.patches]) : bytes;
  }

  refresh(): boolean {
    if (this.file.stamp() === this.stamp && !this.journalProblem) return false;
    const before = this.stamp;
    this.recover();
    this.stamp = this.file.stamp();
    this.size = this.hidden?.size ?? this.file.size();
    return this.stamp !== before;
  }

  exclusively<Result>(work: () => Result): Result {
    if (this.locked) return work();
    this.file.lock();
    this.locked = true;
    try {
      return work();
    } finally {
      this.locked = false;
      this.file.unlock();
    }
  }

  commit(change: ImageChange): ImageChange {
    if (this.readOnlyReason) throw new Os9Error('WP', `${this.name} cannot be changed: ${this.readOnlyReason}`);
    return this.exclusively(() => {
      if (this.file.stamp() !== this.stamp) throw changedElsewhere(this.name);
      const undo = inverseOf(change, this);
      try {
        this.file.writeJournal(encodeJournal({ undo, redo: change }));
        this.apply(change);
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

  close(): void {
    this.file.close();
  }

  private apply({ patches, size }: ImageChange): void {
    for (const { offset, bytes } of patches) this.file.write(offset, bytes);
    if (this.file.size() !== size) this.file.setSize(size);
    this.file.sync();
  }

  private takeBack(undo: ImageChange): void {
    try {
      // Shortening first and writing only what differs needs no room on a full disk.
      if (this.file.size() > undo.size) this.file.setSize(undo.size);
      this.apply({
        size: undo.size,
        patches: undo.patches.filter(({ offset, bytes }) => !sameBytes(this.file.read(offset, bytes.length), bytes)),
      });
      this.file.removeJournal();
      this.stamp = this.file.stamp();
    } catch (error) {
      this.hidden = undo;
      this.journalProblem = `an interrupted change could not be taken back yet (${messageOf(error)})`;
    }
  }

  private recover(): void {
    this.hidden = this.journalProblem = undefined;
    if (!this.file.readJournal()) return;
    try {
      // The journal may belong to a live writer, so wait for the lock before judging it.
      if (this.file.readOnlyReason) this.settleJournal();
      else this.exclusively(() => this.settleJournal());
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.journalProblem = error.message;
    }
  }

  private settleJournal(): void {
    const bytes = this.file.readJournal();
    if (!bytes) return;
    const journal = decodeJournal(bytes);
    const writable = !this.file.readOnlyReason;
    if (!journal || this.holds(journal.redo)) {
      if (writable) this.file.removeJournal();
    } else if (!this.isPartOf(journal)) {
      throw new UserError(
        `a change to it was interrupted, and another program has written to it since. Check the disk, then delete ${this.file.journalName}`,
      );
    } else if (writable) this.takeBack(journal.undo);
    else this.hidden = journal.undo;
  }

  private holds({ patches, size }: ImageChange): boolean {
    return (
      this.file.size() === size &&
      patches.every(({ offset, bytes }) => sameBytes(this.file.read(offset, bytes.length), bytes))
    );
  }

  /** Whether each byte that the commit concerns is either the old one or the new one. */
  private isPartOf({ undo, redo }: Journal): boolean {
    const size = this.file.size();
    if (size < Math.min(undo.size, redo.size) || size > Math.max(undo.size, redo.size)) return false;
    const newBytes = new Map(redo.patches.map(({ offset, bytes }) => [offset, bytes]));
    return undo.patches.every(({ offset, bytes }) => {
      const written = newBytes.get(offset);
      return this.file
        .read(offset, bytes.length)
        .every((byte, index) => byte === bytes[index] || byte === written?.[index]);
    });
  }
}

export function changedElsewhere(name: string): Os9Error {
  return new Os9Error('DIDC', `${name} was changed by another program meanwhile, so this change was not written`);
}
