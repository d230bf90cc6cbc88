// The machine's whole state, in one WebAssembly memory that the interpreter and translated code share.
import { copyPages, restorePages } from '../../common/snapshots';
import { compact, freeWords } from './compaction';
import { blockWords, Cell, classOf, Header, HEAP, MAPPED, MAX_SEGMENTS } from './layout';

const PAGE_WORDS = 1 << 14;
const MEBIBYTE_WORDS = 1 << 18;
/** The table holds byte addresses as positive 32-bit numbers. */
const MAX_WORDS = 2 ** 29 - PAGE_WORDS;

export class Store {
  readonly memory: WebAssembly.Memory;
  words: Int32Array;
  bytes: Uint8Array;

  constructor(readonly mebibytes: number) {
    this.memory = new WebAssembly.Memory({ initial: Math.ceil(HEAP / PAGE_WORDS) });
    this.words = new Int32Array(this.memory.buffer);
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words[Cell.segmentCount] = 1;
    this.words[Cell.heapTop] = this.words[Cell.heapEnd] = HEAP;
  }

  /** In words. */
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

  /** Whether a mapped segment has the same words as segment 0. */
  equalsProgram(id: number): boolean {
    const { words } = this;
    const length = this.lengthOf(id);
    if (length !== this.lengthOf(0)) return false;
    const base = this.baseOf(id);
    const program = this.baseOf(0);
    for (let index = 0; index < length; index++) if (words[base + index] !== words[program + index]) return false;
    return true;
  }

  /** Whether a new block can be given an identifier. */
  get hasIdentifier(): boolean {
    return this.words[Cell.spareList] !== 0 || this.words[Cell.segmentCount] < MAX_SEGMENTS;
  }

  /** What counts against the limit. */
  get usedBytes(): number {
    return 4 * (this.words[Cell.heapTop] - HEAP - freeWords(this.words) - this.words[Cell.overhead]);
  }

  /** Returns its identifier, or 0 if there is no room. Making room may move any segment, segment 0 too. */
  map(length: number): number {
    if (length > MAX_WORDS) return 0;
    const sizeClass = classOf(length);
    const id = this.reuseBlock(sizeClass, length) || this.addBlock(sizeClass);
    if (id === 0) return 0;
    this.words[this.baseOf(id) + Header.link] = MAPPED;
    this.words[Cell.table + 2 * id + 1] = length;
    return id;
  }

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
    const { words } = this;
    const old = words[Cell.table];
    [words[Cell.table], words[Cell.table + 1]] = [words[Cell.table + 2 * id], length];
    if (old === 0) {
      words.fill(0, Cell.table + 2 * id, Cell.table + 2 * id + 2);
      words[Cell.segmentCount]--;
    } else {
      words[Cell.table + 2 * id] = old;
      this.unmap(id);
    }
    return true;
  }

  copy(earlier: readonly Uint8Array[][] = []): Uint8Array[][] {
    return this.usedParts().map((part, index) => copyPages(part, earlier[index]));
  }

  restore([cells, ...others]: readonly Uint8Array[][]): void {
    // What lies beyond the used parts must be zeros.
    const [, ...before] = this.usedParts();
    restorePages(this.bytes, cells);
    this.usedParts()
      .slice(1)
      .forEach((part, index) => {
        restorePages(part, others[index]);
        before[index].fill(0, part.length);
      });
  }

  private usedParts(): Uint8Array[] {
    const part = (from: number, to: number): Uint8Array => this.bytes.subarray(4 * from, 4 * to);
    return [
      part(0, Cell.output),
      part(Cell.table, Cell.table + 2 * this.words[Cell.segmentCount]),
      part(HEAP, this.words[Cell.heapTop]),
    ];
  }

  /** Returns the identifier of a free block of the class with its first words cleared, or 0 if there is none. */
  private reuseBlock(sizeClass: number, length: number): number {
    const { words } = this;
    const id = words[Cell.freeLists + sizeClass];
    if (id === 0) return 0;
    const base = this.baseOf(id);
    words[Cell.freeLists + sizeClass] = words[base + Header.link];
    if (length > 16) words.fill(0, base, base + length);
    else for (let index = 0; index < length; index++) words[base + index] = 0;
    return id;
  }

  /** Returns the identifier of a new block at the top of the heap, or 0 if there is no room. */
  private addBlock(sizeClass: number): number {
    const size = blockWords(sizeClass);
    const fits = this.words[Cell.heapTop] + size <= this.words[Cell.heapEnd] && this.hasIdentifier;
    if (!fits && !this.makeRoom(size)) return 0;
    const { words } = this;
    let id = words[Cell.spareList];
    if (id === 0) id = words[Cell.segmentCount]++;
    else words[Cell.spareList] = ~words[Cell.table + 2 * id];
    const base = words[Cell.heapTop] + Header.words;
    words[Cell.heapTop] += size;
    words[Cell.table + 2 * id] = 4 * base;
    words[base + Header.sizeClass] = sizeClass;
    return id;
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
    return this.hasIdentifier && (wanted <= words[Cell.heapEnd] || this.enlargeHeap(wanted));
  }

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

  /** Where the heap must end. */
  private get limit(): number {
    return Math.min(MAX_WORDS, HEAP + this.mebibytes * MEBIBYTE_WORDS + this.words[Cell.overhead]);
  }

  private setOverhead(overhead: number): void {
    this.words[Cell.overhead] = Math.min(overhead, MAX_WORDS);
    this.words[Cell.heapEnd] = Math.min(this.words[Cell.heapEnd], this.limit);
  }
}
