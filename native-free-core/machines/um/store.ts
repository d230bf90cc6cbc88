// The Universal Machine's whole state, in one WebAssembly memory that the interpreter and translated code share. This
// file is the allocator of segments. layout.ts describes the memory, and services.ts repeats the usual paths in
// WebAssembly.
import { copyPages, restorePages } from '../../common/snapshots';
import { compact, freeWords } from './compaction';
import { blockWords, Cell, classOf, Header, HEAP, MAPPED, MAX_SEGMENTS } from './layout';

/** A WebAssembly memory grows in pages of 64K bytes. */
const PAGE_WORDS = 1 << 14;
const MEBIBYTE_WORDS = 1 << 18;
/** The table holds byte addresses as positive 32-bit numbers. */
const MAX_WORDS = 2 ** 29 - PAGE_WORDS;
/** Up to this length, a loop clears a segment more quickly than a call of `fill` does. */
const MAX_LOOP_CLEARED_WORDS = 16;

/** The parts of the memory that are in use. The output buffer is not among them, as it is empty between runs. */
type UsedParts<Part> = Record<'cells' | 'table' | 'heap', Part>;
/** Each part of a copy is a list of pages. */
export type StoreCopy = UsedParts<Uint8Array[]>;

export class Store {
  readonly memory: WebAssembly.Memory;
  /** Both views are replaced when the memory grows, so neither may be kept across a call that maps a segment. */
  words: Int32Array;
  bytes: Uint8Array;

  /** `mebibytes` is the limit on what the program's segments may take. */
  constructor(readonly mebibytes: number) {
    this.memory = new WebAssembly.Memory({ initial: Math.ceil(HEAP / PAGE_WORDS) });
    this.words = new Int32Array(this.memory.buffer);
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words[Cell.segmentCount] = 1;
    this.words[Cell.heapTop] = HEAP;
    this.words[Cell.heapEnd] = HEAP;
  }

  /** Returns the address of a segment's content, counted in words. */
  baseOf(id: number): number {
    return this.words[Cell.table + 2 * id] >> 2;
  }

  lengthOf(id: number): number {
    return this.words[Cell.table + 2 * id + 1];
  }

  isMapped(id: number): boolean {
    const hasBlock = id >>> 0 < this.words[Cell.segmentCount] && this.baseOf(id) > 0;
    return hasBlock && this.words[this.baseOf(id) + Header.link] === MAPPED;
  }

  /** Tells whether a mapped segment has the same words as segment 0. */
  equalsProgram(id: number): boolean {
    const { words } = this;
    const length = this.lengthOf(id);
    if (length !== this.lengthOf(0)) return false;
    const base = this.baseOf(id);
    const program = this.baseOf(0);
    for (let index = 0; index < length; index++) {
      if (words[base + index] !== words[program + index]) return false;
    }
    return true;
  }

  /** Whether a new block can be given an identifier. */
  get hasIdentifier(): boolean {
    return this.words[Cell.spareList] !== 0 || this.words[Cell.segmentCount] < MAX_SEGMENTS;
  }

  /** The bytes that count against the limit. */
  get usedBytes(): number {
    return 4 * (this.words[Cell.heapTop] - HEAP - freeWords(this.words) - this.words[Cell.overhead]);
  }

  /** Returns a new segment's identifier, or 0 if there is no room. Making room may move any segment, segment 0 too. */
  map(length: number): number {
    if (length > MAX_WORDS) return 0;
    const sizeClass = classOf(length);
    let id = this.reuseBlock(sizeClass, length);
    if (id === 0) id = this.addBlock(sizeClass);
    if (id === 0) return 0;
    this.words[this.baseOf(id) + Header.link] = MAPPED;
    this.words[Cell.table + 2 * id + 1] = length;
    return id;
  }

  /** Puts a mapped segment, identifier and block together, at the head of its class's free list. */
  unmap(id: number): void {
    const { words } = this;
    const base = this.baseOf(id);
    const list = Cell.freeLists + words[base + Header.sizeClass];
    words[base + Header.link] = words[list];
    words[list] = id;
    words[Cell.table + 2 * id + 1] = 0;
  }

  /**
   * Gives segment 0 new storage, with `extra` words after it. Returns false if there is no room. Neither the extra
   * words nor the old program, which stays until the new one has its place, count against the limit.
   */
  replaceProgram(length: number, extra: number): boolean {
    if (length + extra > MAX_WORDS) return false;
    const oldOverhead = this.words[Cell.overhead];
    const overhead = blockWords(classOf(length + extra)) - length;
    this.setOverhead(overhead + oldOverhead + this.lengthOf(0));
    const id = this.map(length + extra);
    this.setOverhead(id === 0 ? oldOverhead : overhead);
    if (id === 0) return false;
    this.moveToSegmentZero(id, length);
    return true;
  }

  /** Empties the output buffer, and returns what was in it. */
  takeOutput(): Uint8Array {
    const start = 4 * Cell.output;
    const output = this.bytes.slice(start, start + this.words[Cell.outputLength]);
    this.words[Cell.outputLength] = 0;
    return output;
  }

  /** Pages that have not changed since the earlier copy are shared with it. */
  copy(earlier?: StoreCopy): StoreCopy {
    const { cells, table, heap } = this.usedParts();
    return {
      cells: copyPages(cells, earlier?.cells),
      table: copyPages(table, earlier?.table),
      heap: copyPages(heap, earlier?.heap),
    };
  }

  restore(copy: StoreCopy): void {
    const before = this.usedParts();
    // The cells come first, since they say how long the other two parts are.
    restorePages(before.cells, copy.cells);
    const after = this.usedParts();
    for (const part of ['table', 'heap'] as const) {
      restorePages(after[part], copy[part]);
      // If the part has become shorter, what lies beyond it must be zero again.
      before[part].fill(0, after[part].length);
    }
  }

  private usedParts(): UsedParts<Uint8Array> {
    const range = (from: number, to: number): Uint8Array => this.bytes.subarray(4 * from, 4 * to);
    return {
      cells: range(0, Cell.output),
      table: range(Cell.table, Cell.table + 2 * this.words[Cell.segmentCount]),
      heap: range(HEAP, this.words[Cell.heapTop]),
    };
  }

  /** Gives a newly mapped segment's block to segment 0. That segment's identifier takes the old block, and is freed. */
  private moveToSegmentZero(id: number, length: number): void {
    const { words } = this;
    const entry = Cell.table + 2 * id;
    const oldAddress = words[Cell.table];
    words[Cell.table] = words[entry];
    words[Cell.table + 1] = length;
    if (oldAddress === 0) {
      // The first program has no block before it, so the identifier goes back as if it had never been given out.
      words.fill(0, entry, entry + 2);
      words[Cell.segmentCount]--;
    } else {
      words[entry] = oldAddress;
      this.unmap(id);
    }
  }

  /** Returns the identifier of a free block of the class with its first words cleared, or 0 if there is none. */
  private reuseBlock(sizeClass: number, length: number): number {
    const { words } = this;
    const id = words[Cell.freeLists + sizeClass];
    if (id === 0) return 0;
    const base = this.baseOf(id);
    words[Cell.freeLists + sizeClass] = words[base + Header.link];
    if (length > MAX_LOOP_CLEARED_WORDS) words.fill(0, base, base + length);
    else for (let index = 0; index < length; index++) words[base + index] = 0;
    return id;
  }

  /** Returns the identifier of a new block at the top of the heap, or 0 if there is no room. */
  private addBlock(sizeClass: number): number {
    const size = blockWords(sizeClass);
    const fits = this.words[Cell.heapTop] + size <= this.words[Cell.heapEnd] && this.hasIdentifier;
    if (!fits && !this.makeRoom(size)) return 0;
    const { words } = this;
    const id = this.takeIdentifier();
    const base = words[Cell.heapTop] + Header.words;
    words[Cell.heapTop] += size;
    words[Cell.table + 2 * id] = 4 * base;
    words[base + Header.sizeClass] = sizeClass;
    return id;
  }

  /** Takes the first spare identifier, or else one that has never been used. */
  private takeIdentifier(): number {
    const { words } = this;
    const spare = words[Cell.spareList];
    if (spare !== 0) {
      words[Cell.spareList] = ~words[Cell.table + 2 * spare];
      return spare;
    }
    const fresh = words[Cell.segmentCount];
    words[Cell.segmentCount] = fresh + 1;
    return fresh;
  }

  /**
   * Compacts the heap if half of it is free, or if nothing else will do. The heap then gets half as much again as it
   * needs, so that the cost of coming here is spread over many blocks. Only the machine's state decides any of this,
   * so a run that is replayed from a snapshot gives out the same identifiers.
   */
  private makeRoom(size: number): boolean {
    const { words, limit } = this;
    const top = words[Cell.heapTop];
    const free = freeWords(words);
    if (top - free + size > limit) return false;
    if (2 * free > top - HEAP || top + size > limit || !this.hasIdentifier) compact(words);
    const end = words[Cell.heapTop] + size;
    const wanted = Math.min(limit, end + ((end - HEAP) >> 1) + MEBIBYTE_WORDS);
    if (!this.hasIdentifier) return false;
    if (wanted <= words[Cell.heapEnd]) return true;
    return this.enlargeHeap(wanted);
  }

  /** Returns false if the host cannot supply the memory. */
  private enlargeHeap(end: number): boolean {
    try {
      if (end > this.words.length) this.memory.grow(Math.ceil((end - this.words.length) / PAGE_WORDS));
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
    if (this.words.buffer !== this.memory.buffer) {
      this.words = new Int32Array(this.memory.buffer);
      this.bytes = new Uint8Array(this.memory.buffer);
    }
    this.words[Cell.heapEnd] = end;
    return true;
  }

  /** The word address that the heap may not grow beyond. */
  private get limit(): number {
    return Math.min(MAX_WORDS, HEAP + this.mebibytes * MEBIBYTE_WORDS + this.words[Cell.overhead]);
  }

  private setOverhead(overhead: number): void {
    this.words[Cell.overhead] = Math.min(overhead, MAX_WORDS);
    this.words[Cell.heapEnd] = Math.min(this.words[Cell.heapEnd], this.limit);
  }
}
