import { inverseOf, overlay, type ImageChange, type OverwritableStore } from './image-store';

/** An image that lives in memory only. */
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
    if (change.size !== this.size)
      this.bytes = overlay(new Uint8Array(change.size), 0, [{ offset: 0, bytes: this.bytes }]);
    overlay(this.bytes, 0, change.patches);
    return inverse;
  }

  applyUnjournaled(changes: Iterable<ImageChange>): void {
    for (const change of changes) this.commit(change);
  }

  close(): void {}
}
