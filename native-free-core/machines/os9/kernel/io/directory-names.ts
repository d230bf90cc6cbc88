// Programs such as `dir` print the names in a directory just as they read them, and a disk is untrusted. No pathlist can
// hold a control code, so a program that only reads a directory loses nothing by being shown `?` in place of one.
import type { FileId, Medium } from '../../../../common/medium';
import { DIR_NM, ENTRY_SIZE } from '../../../../formats/rbf/directory';
import { LAST_CHARACTER } from '../../../../formats/os9/names';

const SPACE = 0x20;
const DELETE = 0x7f;
const STAND_IN = '?'.charCodeAt(0);

/** Reads part of a directory, with no control codes in the names of its files. */
export function readListing(medium: Medium, id: FileId, position: number, count: number): Uint8Array {
  const skipped = position % ENTRY_SIZE;
  const records = medium.read(id, position - skipped, skipped + count).slice();
  for (let start = 0; start < records.length; start += ENTRY_SIZE) {
    const isInUse = records[start] !== 0;
    if (isInUse) maskControls(records.subarray(start, start + DIR_NM[1]));
  }
  return records.subarray(skipped);
}

function maskControls(name: Uint8Array): void {
  for (const [index, byte] of name.entries()) {
    const character = byte & ~LAST_CHARACTER;
    if (byte !== 0 && (character < SPACE || character === DELETE)) name[index] = STAND_IN | (byte & LAST_CHARACTER);
    if (byte & LAST_CHARACTER) return;
  }
}
