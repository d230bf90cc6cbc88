// The journal is the record of a commit in progress, which journaled-store.ts keeps in a file beside the image. One
// that any released Ferrite has left must stay readable. Numbers are big-endian.
//
//   8   "FERRITEJ"
//   1   the version, 1
//       the change that undoes the commit, and then the commit itself, each as:
//         6   the length of the image afterwards
//         4   the number of patches, each as:
//               6   its offset
//               4   its length, n
//               n   its bytes
//   4   the FNV-1a checksum of all that comes before
import { ByteReader, ByteWriter, concatBytes, latin1Bytes, readField, sameBytes } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import type { ImageChange, Patch } from './image-store';

export interface Journal {
  undo: ImageChange;
  redo: ImageChange;
}

const MAGIC = latin1Bytes('FERRITEJ');
const VERSION = 1;
const OFFSET_SIZE = 6;
const COUNT_SIZE = 4;
const CHECKSUM_SIZE = 4;
const FNV_OFFSET_BASIS = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

export function encodeJournal({ undo, redo }: Journal): Uint8Array {
  const parts = [MAGIC, Uint8Array.of(VERSION), ...partsOfChange(undo), ...partsOfChange(redo)];
  const journal = concatBytes([...parts, new Uint8Array(CHECKSUM_SIZE)]);
  const body = journal.subarray(0, -CHECKSUM_SIZE);
  new DataView(journal.buffer).setUint32(body.length, checksum(body));
  return journal;
}

/** The patches may be large, so they are left as separate parts and copied only once. */
function partsOfChange({ size, patches }: ImageChange): Uint8Array[] {
  const heading = (offset: number, count: number): Uint8Array =>
    new ByteWriter().number(offset, OFFSET_SIZE).number(count, COUNT_SIZE).toBytes();
  const parts = [heading(size, patches.length)];
  for (const { offset, bytes } of patches) parts.push(heading(offset, bytes.length), bytes);
  return parts;
}

/** Returns undefined if the journal was never finished, in which case the image was never touched. */
export function decodeJournal(bytes: Uint8Array): Journal | undefined {
  const body = bytes.subarray(0, -CHECKSUM_SIZE);
  if (body.length <= MAGIC.length) return undefined;
  const reader = new ByteReader(body);
  if (!sameBytes(reader.bytes(MAGIC.length), MAGIC)) return undefined;
  const version = reader.byte();
  if (version > VERSION) throw new UserError('its journal was written by a newer Ferrite');
  if (readField(bytes, [body.length, CHECKSUM_SIZE]) !== checksum(body)) return undefined;
  const undo = readChange(reader);
  const redo = readChange(reader);
  return { undo, redo };
}

function readChange(reader: ByteReader): ImageChange {
  const size = reader.number(OFFSET_SIZE);
  const count = reader.number(COUNT_SIZE);
  const patches: Patch[] = [];
  while (patches.length < count) {
    const offset = reader.number(OFFSET_SIZE);
    const length = reader.number(COUNT_SIZE);
    patches.push({ offset, bytes: reader.bytes(length) });
  }
  return { patches, size };
}

function checksum(bytes: Uint8Array): number {
  // Starting from a signed value keeps the loop in 32-bit integer arithmetic.
  let hash = FNV_OFFSET_BASIS | 0;
  for (let index = 0; index < bytes.length; index++) hash = Math.imul(hash ^ bytes[index], FNV_PRIME);
  return hash >>> 0;
}
