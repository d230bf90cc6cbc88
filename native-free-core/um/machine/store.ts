// The machine's whole state, in one WebAssembly memory that the interpreter and translated code share.
import { copyPages, restorePages } from '../../common/snapshots';

/** Places in the memory, counted in words. */
export const Cell = {
  registers: 0,
  pc: 8,
  /** Instructions that translated code may still run. */
  fuel: 9,
  /** Where translated code gave up in the middle of a block; 0 if it did not. */
  exit: 10,
  segmentCount: 11,
  heapTop: 12,
  heapEnd: 13,
  outputLength: 14,
  /** How often segment 0 has been replaced. */
  programsLoaded: 15,
  /** For each class of size, a free segment's identifier or 0. A free segment keeps its storage. */
  freeLists: 16,
  output: 1 << 10,
  /** Two words for each identifier: the byte address of its content, and its length, which is 0 while it is unmapped. */
  table: 1 << 14,
} as const;

export const OUTPUT_BYTES = 4 * (Cell.table - Cell.output);
export const MAX_SEGMENTS = 1 << 23;
/** The entry after the last is always empty, so that any larger identifier can be sent there. */
const HEAP = Cell.table + 2 * MAX_SEGMENTS + 2;
/** Words before a segment's content: its class, and the next free one or MAPPED. */
export const Header = { sizeClass: -2, link: -1, words: 2 } as const;
export const MAPPED = -1;
/** Below this, a class is an exact number of word pairs. */
export const EXACT_CLASSES = 512;

const PAGE_WORDS = 1 << 14;
const MEBIBYTE_WORDS = 1 << 18;
export const DEFAULT_MEBIBYTES = 1024;
export const MAX_MEBIBYTES = 1920;

/** Large segments are rounded up by at most an eighth, so that a freed one can serve again. */
function classOf(length: number): [sizeClass: number, words: number] {
  const pairs = Math.ceil(length / 2);
  if (pairs < EXACT_CLASSES) return [pairs, 2 * pairs];
  const scale = 28 - Math.clz32(pairs);
  const eighths = Math.ceil(pairs / 2 ** scale);
  return [EXACT_CLASSES + 8 * scale + eighths, 2 * eighths * 2 ** scale];
}

export class Store {
  readonly memory: WebAssembly.Memory;
  words: Int32Array;
  bytes: Uint8Array;
  private readonly limit: number;

  constructor(readonly mebibytes: number) {
    this.limit = HEAP + mebibytes * MEBIBYTE_WORDS;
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
    return id >>> 0 < this.words[Cell.segmentCount] && this.words[this.baseOf(id) + Header.link] === MAPPED;
  }

  get usedBytes(): number {
    return 4 * (this.words[Cell.heapTop] - HEAP);
  }

  /** Returns its identifier, or 0 if there is no room. */
  map(length: number): number {
    if (length > this.limit) return 0;
    const [sizeClass, size] = classOf(length);
    let id = this.words[Cell.freeLists + sizeClass];
    if (id !== 0) {
      const base = this.baseOf(id);
      this.words[Cell.freeLists + sizeClass] = this.words[base + Header.link];
      if (length > 16) this.words.fill(0, base, base + length);
      else for (let index = 0; index < length; index++) this.words[base + index] = 0;
    } else {
      id = this.words[Cell.segmentCount];
      const base = this.words[Cell.heapTop] + Header.words;
      if (id === MAX_SEGMENTS || !this.reach(base + size)) return 0;
      this.words[Cell.segmentCount]++;
      this.words[Cell.heapTop] = base + size;
      this.words[Cell.table + 2 * id] = 4 * base;
      this.words[base + Header.sizeClass] = sizeClass;
    }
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

  /** Gives segment 0 new storage, with `extra` words after it. Returns false if there is no room. */
  replaceProgram(length: number, extra: number): boolean {
    const id = this.map(length + extra);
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

  private reach(end: number): boolean {
    if (end <= this.words[Cell.heapEnd]) return true;
    if (end > this.limit) return false;
    const wanted = Math.min(this.limit, end + ((end - HEAP) >> 1) + MEBIBYTE_WORDS);
    try {
      if (wanted > this.words.length) this.memory.grow(Math.ceil((wanted - this.words.length) / PAGE_WORDS));
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
    this.words = new Int32Array(this.memory.buffer);
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words[Cell.heapEnd] = wanted;
    return true;
  }
}
