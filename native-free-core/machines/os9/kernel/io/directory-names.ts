// Masks control codes in the file names that a guest reads from a directory.
//
// Programs such as `dir` print names just as they read them, and a disk is untrusted. No pathlist can hold a control
// code, so a program that only reads a directory loses nothing by being shown `?` in place of one.
//
// A directory is an array of 32-byte entries:
//    0  29 bytes   the name, with bit 7 set in its last character; a first byte of 0 marks an unused entry
//   29   3 bytes   the sector of the file's descriptor
import type { FileId, Medium } from '../../../../common/medium';
import { DIR_NM, ENTRY_SIZE } from '../../../../formats/rbf/directory';
import { LAST_CHARACTER } from '../../../../formats/os9/names';

const SPACE = 0x20;
const DELETE = 0x7f;
const REPLACEMENT = '?'.charCodeAt(0);

/** Reads part of a directory, with no control codes in the names of its files. */
export function readListing(medium: Medium, id: FileId, position: number, count: number): Uint8Array {
  // Only a name's start shows where it ends, so reading begins at the start of an entry.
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
    const isControl = byte !== 0 && (character < SPACE || character === DELETE);
    if (isControl) name[index] = REPLACEMENT | (byte & LAST_CHARACTER);
    if (byte & LAST_CHARACTER) return;
  }
}
