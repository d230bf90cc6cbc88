// The store for an image that is only an array of bytes: one being made, one being examined, or one that a user of the
// library has loaded. Nothing else can write to it and nothing can interrupt a commit, so it needs no lock or journal.
import { inverseOf, overlay, type ImageChange, type OverwritableStore } from './image-store';

export class MemoryStore implements OverwritableStore {
  readonly readOnlyReason = undefined;

  constructor(
    readonly name: string,
    public bytes: Uint8Array,
  ) {}

  get size(): number {
    return this.bytes.length;
  }

  read(offset: number, length: number): Uint8Array {
    return this.bytes.slice(offset, offset + length);
  }

  refresh(): boolean {
    return false;
  }

  exclusively<Result>(work: () => Result): Result {
    return work();
  }

  commit(change: ImageChange): ImageChange {
    const inverse = inverseOf(change, this);
    if (change.size !== this.size) {
      const resized = new Uint8Array(change.size);
      resized.set(this.bytes.subarray(0, change.size));
      this.bytes = resized;
    }
    overlay(this.bytes, 0, change.patches);
    return inverse;
  }

  applyUnjournaled(changes: Iterable<ImageChange>): void {
    for (const change of changes) this.commit(change);
  }

  close(): void {}
}
