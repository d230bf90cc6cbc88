// The last step of linking (see link.ts): what RLINK puts between a module's header and its CRC. A count is two bytes.
//
//   the module's name, with bit 7 set in its last character
//   the edition (1)
//   the code of every psect
//   a count of bytes, and the initial values of the direct-page data
//   a count of bytes, and the initial values of the other data
//   a count of entries, and the offset (2) in the data area of each pointer to code
//   a count of entries, and the offset (2) in the data area of each pointer to data
//   the module's name again, ended by a zero
//
// OS-9 itself sets up no data. The program's start-up code (root.a or cstart.a) copies the initial values into the data
// area, and then adds the address of the module, or of that area, to each pointer that the two tables list.
import { ByteWriter } from '../../../common/bytes';
import { nameBytes } from '../../../formats/os9/names';
import type { PatchedUnit } from './patching';

const POINTERS_PER_BLOCK = 7;

export function moduleBody(name: string, edition: number, units: readonly PatchedUnit[]): Uint8Array {
  const body = new ByteWriter().bytes(nameBytes(name)).byte(edition);
  for (const { content } of units) body.bytes(content.code);
  for (const area of ['idpd', 'idat'] as const) {
    body.word(units.reduce((sum, { content }) => sum + content[area].length, 0));
    for (const { content } of units) body.bytes(content[area]);
  }
  for (const target of ['code', 'data'] as const) {
    const pointers = units.flatMap((unit) => unit.pointers[target]);
    body.word(pointers.length);
    for (const offset of inRlinkOrder(pointers)) body.word(offset);
  }
  return body.zeroEndedText(name).toBytes();
}

/** RLINK collects the entries in blocks of seven and writes the newest block first, so 1 to 9 become 8 9 1 2 ... 7. */
function inRlinkOrder(pointers: readonly number[]): number[] {
  const blocks: number[][] = [];
  for (let start = 0; start < pointers.length; start += POINTERS_PER_BLOCK)
    blocks.push(pointers.slice(start, start + POINTERS_PER_BLOCK));
  return blocks.reverse().flat();
}
