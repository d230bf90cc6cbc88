// Takes the free blocks out of the heap, by sliding the mapped ones down over them. A program knows a segment only by
// its identifier, so it cannot tell that the segment has moved.
import { blockWords, Cell, CLASSES, Header, HEAP, MAPPED } from './layout';

/** While the heap is being compacted, the link of a block that is to go. */
const NO_OWNER = -2;

const headerOf = (words: Int32Array, id: number, field: number): number => (words[Cell.table + 2 * id] >> 2) + field;

/** The words that compaction would win. */
export function freeWords(words: Int32Array): number {
  let total = 0;
  for (let sizeClass = 0; sizeClass < CLASSES; sizeClass++) {
    for (let id = words[Cell.freeLists + sizeClass]; id !== 0; id = words[headerOf(words, id, Header.link)])
      total += blockWords(sizeClass);
  }
  return total;
}

export function compact(words: Int32Array): void {
  markOwners(words);
  const oldTop = words[Cell.heapTop];
  let top = HEAP;
  for (let block = HEAP; block < oldTop;) {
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
  words.fill(0, top, oldTop);
  words[Cell.heapTop] = top;
}

/** Puts each mapped block's identifier in its link, and makes every other identifier spare, the lowest first. */
function markOwners(words: Int32Array): void {
  let spare = 0;
  for (let id = words[Cell.segmentCount] - 1; id >= 0; id--) {
    if (words[Cell.table + 2 * id] > 0) {
      const link = headerOf(words, id, Header.link);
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
