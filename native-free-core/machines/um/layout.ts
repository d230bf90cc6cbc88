// Where everything lies in the machine's one WebAssembly memory:
//
//   cells | output | table of identifiers | heap
//
// The heap is a row of blocks, each a header and then a segment's words. A block's size is one of a fixed set of
// classes. An identifier is in one of three states:
//
//   mapped   the table gives its block, whose link is MAPPED
//   free     it keeps its block, and waits in the list of that class for the next segment of such a size
//   spare    compaction has taken its block away, and it waits in the list of spare identifiers

/** Places in the memory, counted in words. */
export const Cell = {
  registers: 0,
  pc: 8,
  /** Instructions that translated code may still run. */
  fuel: 9,
  /** Where translated code gave up in the middle of a block; 0 if it did not. */
  exit: 10,
  segmentCount: 11,
  /** The end of the last block. Every word beyond is zero. */
  heapTop: 12,
  /** How far blocks may be added before the heap is next compacted or enlarged. */
  heapEnd: 13,
  outputLength: 14,
  /** How often segment 0 has been replaced. */
  programsLoaded: 15,
  /** The first spare identifier, or 0. */
  spareList: 16,
  /** Words of the heap that are the machine's own, and do not count against the program's limit. */
  overhead: 17,
  /** For each class of size, the first free identifier, or 0. */
  freeLists: 18,
  output: 1 << 10,
  /**
   * Two words for each identifier: the byte address of its content, and its length, which is 0 unless it is mapped.
   * In place of an address a spare identifier has the complement of the next spare one, which is below zero.
   */
  table: 1 << 14,
} as const;

export const OUTPUT_BYTES = 4 * (Cell.table - Cell.output);
export const MAX_SEGMENTS = 1 << 23;
/** The table's entry after the last is always empty, so that any larger identifier can be sent there. */
export const HEAP = Cell.table + 2 * MAX_SEGMENTS + 2;
/** Words before a segment's content: its class, and the next free identifier or MAPPED. */
export const Header = { sizeClass: -2, link: -1, words: 2 } as const;
export const MAPPED = -1;
/** Below this, a class is an exact number of word pairs. From here on, eight classes lie between powers of two. */
export const EXACT_CLASSES = 512;
export const CLASSES = Cell.output - Cell.freeLists;

/** Large segments are rounded up by at most an eighth, so that a freed one can serve again. */
export function classOf(length: number): number {
  const pairs = Math.ceil(length / 2);
  if (pairs < EXACT_CLASSES) return pairs;
  const scale = 28 - Math.clz32(pairs);
  return EXACT_CLASSES + 8 * scale + Math.ceil(pairs / 2 ** scale);
}

/** The words in a block of this class, with its header. */
export function blockWords(sizeClass: number): number {
  if (sizeClass < EXACT_CLASSES) return Header.words + 2 * sizeClass;
  const scale = ((sizeClass - EXACT_CLASSES) >> 3) - 1;
  const eighths = 8 + (sizeClass & 7);
  return Header.words + 2 * eighths * 2 ** scale;
}
