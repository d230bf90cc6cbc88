// Where everything lies in the Universal Machine's one WebAssembly memory. The cells are the machine's own variables.
//
//   memory        | cells | output buffer | table of identifiers | heap |
//   table entry   | byte address of the content | length in words |
//   heap block    | size class | link | content, padded to the size of its class |
//
// The heap is a row of blocks, each holding one segment. A block's size is one of a fixed set of classes, so that a
// freed block can serve for the next segment of about its length. An identifier is in one of three states:
//
//   mapped   the table gives its block, whose link is MAPPED
//   free     it keeps its block, and waits in the list of that class for the next segment of such a size
//   spare    compaction has taken its block away, and it waits in the list of spare identifiers

/** The addresses of the cells and of the areas after them, counted in words. */
export const Cell = {
  registers: 0,
  pc: 8,
  /** How many instructions translated code may still run. */
  fuel: 9,
  /** The number of the exit by which translated code left in the middle of a block, or 0 if it did not. */
  exit: 10,
  /** How many identifiers have ever been given out, which is also the next new one. */
  segmentCount: 11,
  /** The end of the last block. Every word beyond is zero. */
  heapTop: 12,
  /** How far blocks may be added before the heap is next compacted or enlarged. */
  heapEnd: 13,
  /** How many bytes wait in the output buffer. */
  outputLength: 14,
  /** How often segment 0 has been replaced. */
  programsLoaded: 15,
  /** The first spare identifier, or 0. */
  spareList: 16,
  /** How many words of the heap are the machine's own, and so do not count against the program's limit. */
  overhead: 17,
  /** For each class of size, the first free identifier, or 0. */
  freeLists: 18,
  output: 1 << 10,
  /**
   * Each identifier has an entry of two words here. The length is 0 unless the identifier is mapped. In place of an
   * address, a spare identifier has the complement of the next spare one, which is below zero.
   */
  table: 1 << 14,
} as const;

// Translated code works in byte addresses. It shifts a word's index, or an identifier, left by this much to get one.
export const WORD_SHIFT = 2;
export const ENTRY_SHIFT = 3;
/** The byte addresses of the two fields of the table's first entry. */
export const TableByte = { address: 4 * Cell.table, length: 4 * Cell.table + 4 } as const;

export const OUTPUT_BYTES = 4 * (Cell.table - Cell.output);
export const MAX_SEGMENTS = 1 << 23;
/** The table's entry after the last is always empty, so that any larger identifier can be sent there. */
export const HEAP = Cell.table + 2 * MAX_SEGMENTS + 2;
/** The fields of a block's header, in words from its content. The link is the next free identifier, or MAPPED. */
export const Header = { sizeClass: -2, link: -1, words: 2 } as const;
export const MAPPED = -1;
/** Below this, a class is an exact number of word pairs. From here on, eight classes lie between powers of two. */
export const EXACT_CLASSES = 512;
export const CLASSES = Cell.output - Cell.freeLists;

/** Returns the size class for a segment. A large one is rounded up by at most an eighth. */
export function classOf(length: number): number {
  const pairs = Math.ceil(length / 2);
  if (pairs < EXACT_CLASSES) return pairs;
  // The scale is the shift that leaves the top four bits of `pairs`, which make a number from 8 to 15.
  const scale = 28 - Math.clz32(pairs);
  return EXACT_CLASSES + 8 * scale + Math.ceil(pairs / 2 ** scale);
}

/** Returns the number of words in a block of this class, with its header. */
export function blockWords(sizeClass: number): number {
  if (sizeClass < EXACT_CLASSES) return Header.words + 2 * sizeClass;
  const scale = ((sizeClass - EXACT_CLASSES) >> 3) - 1;
  const eighths = 8 + (sizeClass & 7);
  return Header.words + 2 * eighths * 2 ** scale;
}
