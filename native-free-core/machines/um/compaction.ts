// Compacts the Universal Machine's heap (layout.ts), by sliding the mapped blocks down over the free ones. A program
// knows a segment only by its identifier, so it cannot tell that the segment has moved.
import { blockWords, Cell, CLASSES, Header, HEAP, MAPPED } from './layout';

/**
 * While the heap is being compacted, a block's link holds the identifier that owns it, or this if the block is free.
 */
const NO_OWNER = -2;

/** Returns the word address of the link in an identifier's block. */
const linkOf = (words: Int32Array, id: number): number => (words[Cell.table + 2 * id] >> 2) + Header.link;

/** Adds up the free blocks, which is the room that compaction would win. */
export function freeWords(words: Int32Array): number {
  let total = 0;
  for (let sizeClass = 0; sizeClass < CLASSES; sizeClass++) {
    let id = words[Cell.freeLists + sizeClass];
    while (id !== 0) {
      total += blockWords(sizeClass);
      id = words[linkOf(words, id)];
    }
  }
  return total;
}

export function compact(words: Int32Array): void {
  markOwners(words);
  const oldTop = words[Cell.heapTop];
  let top = HEAP;
  let block = HEAP;
  while (block < oldTop) {
    const size = blockWords(words[block + Header.words + Header.sizeClass]);
    const owner = words[block + Header.words + Header.link];
    if (owner !== NO_OWNER) {
      if (top !== block) words.copyWithin(top, block, block + size);
      const base = top + Header.words;
      words[base + Header.link] = MAPPED;
      words[Cell.table + 2 * owner] = 4 * base;
      top += size;
    }
    block += size;
  }
  // New blocks are not cleared when they are made, so all above the top must be zero.
  words.fill(0, top, oldTop);
  words[Cell.heapTop] = top;
}

/** Puts each mapped block's identifier in its link, and makes every other identifier spare, the lowest first. */
function markOwners(words: Int32Array): void {
  let spare = 0;
  for (let id = words[Cell.segmentCount] - 1; id >= 0; id--) {
    const hasBlock = words[Cell.table + 2 * id] > 0;
    if (hasBlock) {
      const link = linkOf(words, id);
      const isMapped = words[link] === MAPPED;
      words[link] = isMapped ? id : NO_OWNER;
      if (isMapped) continue;
    }
    words[Cell.table + 2 * id] = ~spare;
    spare = id;
  }
  words[Cell.spareList] = spare;
  words.fill(0, Cell.freeLists, Cell.freeLists + CLASSES);
}
