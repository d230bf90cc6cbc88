// OS-9 ends a stored name by setting bit 7 of its last character.
import { latin1Bytes } from '../../common/bytes';

export const LAST_CHARACTER = 0x80;

export function nameBytes(name: string): Uint8Array {
  const bytes = latin1Bytes(name);
  bytes[bytes.length - 1] |= LAST_CHARACTER;
  return bytes;
}

/** A zero byte ends it too, as on the 68000. */
export function readName(bytes: Uint8Array, offset: number, limit: number): string {
  let name = '';
  for (let at = offset; at < Math.min(offset + limit, bytes.length) && bytes[at] !== 0; at++) {
    name += String.fromCharCode(bytes[at] & ~LAST_CHARACTER);
    if (bytes[at] & LAST_CHARACTER) break;
  }
  return name;
}
