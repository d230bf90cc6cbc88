// A shadow stack: the calls that have not returned yet, as noted by a machine that follows them while it runs. The
// Universal Machine and the Elliott have no instruction to call or return, so nothing in their memory says reliably who
// called whom. Their shadow stacks are part of each snapshot, and so are right after going backwards too.
//
// A call is known by its *depth*. The outermost has depth 1, and depth 0 stands for the program itself.

/** A program that calls and never returns would fill the host's memory, so a call beyond this replaces the last. */
const MAX_DEPTH = 1 << 20;
/** A jump is compared with only this many of the innermost calls, so that a deep recursion does not slow it down. */
const MAX_SEARCHED = 64;
const FIRST_CAPACITY = 64;

const Field = { returnAddress: 0, entry: 1, mark: 2, serial: 3 } as const;
const FIELDS = 4;

export class ShadowStack {
  depth = 0;
  /** How many calls there have ever been. */
  calls = 0;
  private lastSerial = 0;
  /** The calls lie in a typed array because snapshots share its unchanged pages. */
  private records = new Int32Array(FIELDS * FIRST_CAPACITY);

  constructor() {
    this.renewSerial();
  }

  /** The depth at which a search from the innermost call outwards gives up. */
  get searchLimit(): number {
    return Math.max(0, this.depth - MAX_SEARCHED);
  }

  /** `mark` is whatever the machine knows a call by, such as the stack pointer or the address of the link word. */
  push(returnAddress: number, entry: number, mark: number): void {
    if (this.depth < MAX_DEPTH) this.depth++;
    this.calls++;
    const start = FIELDS * this.depth;
    if (start === this.records.length) {
      const larger = new Int32Array(2 * start);
      larger.set(this.records);
      this.records = larger;
    }
    this.records[start + Field.returnAddress] = returnAddress;
    this.records[start + Field.entry] = entry;
    this.records[start + Field.mark] = mark;
    this.renewSerial();
  }

  /** Ends the call at this depth, and all that are deeper. */
  end(depth: number): void {
    this.depth = depth - 1;
  }

  /** Gives the innermost call a serial number that no call has had before. It is never 0. */
  renewSerial(): void {
    this.lastSerial = (this.lastSerial + 1) | 0 || 1;
    this.records[FIELDS * this.depth + Field.serial] = this.lastSerial;
  }

  returnAddressAt(depth: number): number {
    return this.records[FIELDS * depth + Field.returnAddress];
  }

  entryAt(depth: number): number {
    return this.records[FIELDS * depth + Field.entry];
  }

  markAt(depth: number): number {
    return this.records[FIELDS * depth + Field.mark];
  }

  serialAt(depth: number): number {
    return this.records[FIELDS * depth + Field.serial];
  }

  /** Lists up to `count` depths, from the given one outwards. */
  depthsFrom(depth: number, count: number): number[] {
    return Array.from({ length: Math.min(depth, count) }, (_, index) => depth - index);
  }
}
