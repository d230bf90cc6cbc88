// Names as OS-9 stores them in modules and directories. A name has no length byte and no terminator. Instead its last
// character has bit 7 set, so "dir" is 64 69 F2.
import { latin1Bytes } from '../../common/bytes';

/** The bit that marks the last character. */
export const LAST_CHARACTER = 0x80;

export function nameBytes(name: string): Uint8Array {
  const bytes = latin1Bytes(name);
  bytes[bytes.length - 1] |= LAST_CHARACTER;
  return bytes;
}

/** Reads a name of `limit` characters at most. A zero byte also ends a name, as it does in OS-9/68000. */
export function readName(bytes: Uint8Array, offset: number, limit: number): string {
  const end = Math.min(offset + limit, bytes.length);
  let name = '';
  for (let index = offset; index < end; index++) {
    const byte = bytes[index];
    if (byte === 0) break;
    name += String.fromCharCode(byte & ~LAST_CHARACTER);
    if (byte & LAST_CHARACTER) break;
  }
  return name;
}
