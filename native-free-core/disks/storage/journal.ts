// The record of a commit in progress. docs/disks.md describes the format; released versions must stay readable.
import { ByteReader, ByteWriter, concatBytes, latin1Bytes, readField, sameBytes } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import type { ImageChange } from './image-store';

export interface Journal {
  undo: ImageChange;
  redo: ImageChange;
}

const MAGIC = latin1Bytes('FERRITEJ');
const VERSION = 1;
const OFFSET_SIZE = 6;
const COUNT_SIZE = 4;
const CHECKSUM_SIZE = 4;

export function encodeJournal({ undo, redo }: Journal): Uint8Array {
  const heading = (offset: number, length: number): Uint8Array =>
    new ByteWriter().number(offset, OFFSET_SIZE).number(length, COUNT_SIZE).toBytes();
  const changes = [undo, redo].flatMap(({ size, patches }) => [
    heading(size, patches.length),
    ...patches.flatMap(({ offset, bytes }) => [heading(offset, bytes.length), bytes]),
  ]);
  const journal = concatBytes([MAGIC, Uint8Array.of(VERSION), ...changes, new Uint8Array(CHECKSUM_SIZE)]);
  const body = journal.subarray(0, -CHECKSUM_SIZE);
  new DataView(journal.buffer).setUint32(body.length, checksum(body));
  return journal;
}

/** Undefined if the journal was never finished, in which case the image was never touched. */
export function decodeJournal(bytes: Uint8Array): Journal | undefined {
  const body = bytes.subarray(0, -CHECKSUM_SIZE);
  if (body.length <= MAGIC.length) return undefined;
  const reader = new ByteReader(body);
  if (!sameBytes(reader.bytes(MAGIC.length), MAGIC)) return undefined;
  if (reader.byte() > VERSION) throw new UserError('its journal was written by a newer Ferrite');
  if (readField(bytes, [body.length, CHECKSUM_SIZE]) !== checksum(body)) return undefined;
  return { undo: readChange(reader), redo: readChange(reader) };
}

function readChange(reader: ByteReader): ImageChange {
  const change: ImageChange = { size: reader.number(OFFSET_SIZE), patches: [] };
  for (let left = reader.number(COUNT_SIZE); left > 0; left--) {
    change.patches.push({ offset: reader.number(OFFSET_SIZE), bytes: reader.bytes(reader.number(COUNT_SIZE)) });
  }
  return change;
}

/** FNV-1a, 32 bits. */
function checksum(bytes: Uint8Array): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < bytes.length; index++) hash = Math.imul(hash ^ bytes[index], 0x01000193);
  return hash >>> 0;
}
