// Names and pathlists as they lie in a guest's memory.
import { latin1Bytes } from '../../../../common/bytes';
import { Os9Error } from '../../../../formats/os9/errors';
import { LAST_CHARACTER } from '../../../../formats/os9/names';

export const RAW_DEVICE_NAME = '@';
const MAX_PATHLIST = 1024;
const NAME_CHARACTER = /[\w.$-]/;
const ENDS_PATHLIST = /[\0\r ,;!&<>#()]/;

export interface Pathlist {
  /** As written. */
  text: string;
  /** Absent when it starts at one of the process's directories. */
  device?: string;
  /** Runs of dots have become `.` and `..`. */
  names: string[];
}

const characterAt = (bytes: Uint8Array, offset: number): string => String.fromCharCode(bytes[offset & 0xffff] ?? 0);

/** The name at `offset`; empty if there is none. A byte with bit 7 set is its last. */
export function scanName(bytes: Uint8Array, offset: number): string {
  let name = '';
  for (let byte = 0; !(byte & LAST_CHARACTER) && name.length < 0xff;) {
    byte = bytes[(offset + name.length) & 0xffff] ?? 0;
    const character = String.fromCharCode(byte & ~LAST_CHARACTER);
    if (!NAME_CHARACTER.test(character) || (name === '' && character === '-')) break;
    name += character;
  }
  return name;
}

export function skipSpaces(bytes: Uint8Array, offset: number): number {
  let end = offset;
  while (characterAt(bytes, end) === ' ' && end - offset < MAX_PATHLIST) end++;
  return end & 0xffff;
}

/** Past one comma and any spaces, so that a program can walk its arguments. */
export function skipSeparators(bytes: Uint8Array, offset: number): number {
  return skipSpaces(bytes, characterAt(bytes, offset) === ',' ? offset + 1 : offset);
}

export function scanPathlist(bytes: Uint8Array, offset: number): Pathlist & { end: number } {
  const start = skipSpaces(bytes, offset);
  const absolute = characterAt(bytes, start) === '/';
  const elements: string[] = [];
  let end = start + Number(absolute);
  let ended: boolean;
  for (;;) {
    const name = scanName(bytes, end);
    if (name !== '') elements.push(name);
    end += name.length;
    ended = name !== '' && (bytes[(end - 1) & 0xffff] & LAST_CHARACTER) !== 0;
    if (ended || name === '' || characterAt(bytes, end) !== '/' || end - start > MAX_PATHLIST) break;
    end++;
  }
  const raw =
    !ended &&
    elements.length === Number(absolute) &&
    (bytes[end & 0xffff] & ~LAST_CHARACTER) === RAW_DEVICE_NAME.charCodeAt(0);
  if (elements.length === 0 && (absolute || !raw)) throw new Os9Error('BPNam', 'a file name is missing');
  // A directory may be named with a slash after it. Anything else there must not pass for the name before it.
  if (!raw && characterAt(bytes, end - 1) === '/' && !ENDS_PATHLIST.test(characterAt(bytes, end)))
    throw new Os9Error('BPNam', `no name follows ${elements.join('/')}/`);
  const text = (absolute ? '/' : '') + elements.join('/') + (raw ? RAW_DEVICE_NAME : '');
  const names = raw
    ? [RAW_DEVICE_NAME]
    : elements
        .slice(Number(absolute))
        .flatMap((name) => (/^\.{3,}$/.test(name) ? new Array<string>(name.length - 1).fill('..') : [name]));
  return { text, device: absolute ? elements[0] : undefined, names, end: (end + Number(raw)) & 0xffff };
}

/** For a pathlist that stands alone, all of which must make sense. */
export function parsePathlist(text: string): Pathlist {
  const pathlist = /^[!-~]+$/.test(text) ? scanPathlist(latin1Bytes(text), 0) : undefined;
  if (pathlist?.end !== text.length) throw new Os9Error('BPNam', `"${text}" is no OS-9 path name`);
  return pathlist;
}
