// A medium that is made only when a guest first uses it. Formatting and filling the built-in disks (built-ins.ts) takes
// longer than many programs run, and most never look at them. Listing the machine's drives, flushing, and the
// debugger's holds and snapshots all leave such a disk unmade.
import type { DirectoryEntry, FileId, FileStatus, Medium } from '../../../common/medium';
import type { Snapshot } from '../../../common/snapshots';

export class LazyMedium implements Medium {
  private made: Medium | undefined;
  /** While changes are held for the debugger, this is the clock that dates them. */
  private heldClock: (() => Date) | undefined;
  /** The medium as it was made. Going back to a time before it existed restores this. */
  private pristine: Snapshot | undefined;

  constructor(private readonly make: () => Medium) {}

  private get medium(): Medium {
    if (this.made) return this.made;
    this.made = this.make();
    if (this.heldClock) {
      this.made.hold(this.heldClock);
      this.pristine = this.made.snapshot();
    }
    return this.made;
  }

  flush(): void {
    this.made?.flush();
  }

  hold(now: () => Date): void {
    this.heldClock = now;
    this.made?.hold(now);
  }

  release(): void {
    this.heldClock = undefined;
    this.made?.release();
  }

  snapshot(earlier?: Snapshot): Snapshot {
    if (this.made) return this.made.snapshot(earlier);
    return { blocks: [], restore: () => this.pristine?.restore() };
  }

  // Every member below is a use of the medium, and is passed on to it.

  get root(): FileId {
    return this.medium.root;
  }

  get options(): Uint8Array {
    return this.medium.options;
  }

  refresh(): void {
    this.medium.refresh();
  }

  requireWritable(): void {
    this.medium.requireWritable();
  }

  lookUp(directory: FileId, name: string): DirectoryEntry | undefined {
    return this.medium.lookUp(directory, name);
  }

  status(id: FileId): FileStatus {
    return this.medium.status(id);
  }

  descriptorBytes(id: FileId): Uint8Array {
    return this.medium.descriptorBytes(id);
  }

  setDescriptorBytes(id: FileId, bytes: Uint8Array): void {
    this.medium.setDescriptorBytes(id, bytes);
  }

  read(id: FileId, position: number, length: number): Uint8Array {
    return this.medium.read(id, position, length);
  }

  write(id: FileId, position: number, bytes: Uint8Array): void {
    this.medium.write(id, position, bytes);
  }

  resize(id: FileId, size: number): void {
    this.medium.resize(id, size);
  }

  create(directory: FileId, name: string, attributes: number, owner: number): DirectoryEntry {
    return this.medium.create(directory, name, attributes, owner);
  }

  remove(directory: FileId, name: string): void {
    this.medium.remove(directory, name);
  }

  control(code: number, value: number): void {
    this.medium.control(code, value);
  }

  finishWriting(id: FileId): void {
    this.medium.finishWriting(id);
  }
}
