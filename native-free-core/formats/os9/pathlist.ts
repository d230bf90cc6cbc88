// Reads names and pathlists, which are OS-9's file paths, as they lie in a guest's memory.
//
//   /d1/CMDS/dir   starts at a device
//   CMDS/dir       starts at the process's data directory or execution directory
//   .../notes      climbs two levels: `..` is the parent, and each further dot is one more level
//   /d1@  or  @    is the raw disk, as one file
//
// A pathlist has no length and no terminator. It ends at the first character that cannot be part of it, or with a
// character that has bit 7 set. Offsets wrap around at 64K, as the 6809's addresses do.
import { latin1Bytes } from '../../common/bytes';
import { Os9Error } from './errors';
import { LAST_CHARACTER } from './names';

export const RAW_DEVICE_NAME = '@';
const MAX_PATHLIST_LENGTH = 1024;
const MAX_NAME_LENGTH = 255;
const ADDRESS_MASK = 0xffff;
const NAME_CHARACTER = /[\w.$-]/;
/** These characters may follow a pathlist on a command line. */
const DELIMITER = /[\0\r ,;!&<>#()]/;

export interface Pathlist {
  /** The pathlist as it was written, for messages. */
  text: string;
  /** The device is absent when the pathlist starts at one of the process's directories. */
  device?: string;
  /** The names after the device. A run of three or more dots has become several `..`. */
  names: string[];
}

const byteAt = (bytes: Uint8Array, offset: number): number => bytes[offset & ADDRESS_MASK] ?? 0;
const characterAt = (bytes: Uint8Array, offset: number): string => String.fromCharCode(byteAt(bytes, offset));

/** Returns the name at `offset`, or an empty string if none starts there. */
export function scanName(bytes: Uint8Array, offset: number): string {
  let name = '';
  while (name.length < MAX_NAME_LENGTH) {
    const byte = byteAt(bytes, offset + name.length);
    const character = String.fromCharCode(byte & ~LAST_CHARACTER);
    const startsOption = name === '' && character === '-';
    if (!NAME_CHARACTER.test(character) || startsOption) break;
    name += character;
    if (byte & LAST_CHARACTER) break;
  }
  return name;
}

/** Returns the offset of the first character that is not a space. */
export function skipSpaces(bytes: Uint8Array, offset: number): number {
  let end = offset;
  while (characterAt(bytes, end) === ' ' && end - offset < MAX_PATHLIST_LENGTH) end++;
  return end & ADDRESS_MASK;
}

/** Returns the offset after one comma and any spaces, which is where a program's next argument starts. */
export function skipSeparators(bytes: Uint8Array, offset: number): number {
  return skipSpaces(bytes, characterAt(bytes, offset) === ',' ? offset + 1 : offset);
}

/** Reads the pathlist at `offset`, after any spaces. `end` is the offset of the first byte after it. */
export function scanPathlist(bytes: Uint8Array, offset: number): Pathlist & { end: number } {
  const start = skipSpaces(bytes, offset);
  const isAbsolute = characterAt(bytes, start) === '/';
  const prefix = isAbsolute ? '/' : '';
  const { elements, end, isTerminated } = scanElements(bytes, start + prefix.length, start + MAX_PATHLIST_LENGTH);
  const device = isAbsolute ? elements.at(0) : undefined;
  const names = isAbsolute ? elements.slice(1) : elements;
  const text = prefix + elements.join('/');

  const atSignFollows = !isTerminated && (byteAt(bytes, end) & ~LAST_CHARACTER) === RAW_DEVICE_NAME.charCodeAt(0);
  const lacksDevice = isAbsolute && device === undefined;
  if (atSignFollows && names.length === 0 && !lacksDevice)
    return { text: text + RAW_DEVICE_NAME, device, names: [RAW_DEVICE_NAME], end: (end + 1) & ADDRESS_MASK };

  if (elements.length === 0) throw new Os9Error('BPNam', 'a file name is missing');
  // A directory may be named with a slash after it. Anything else there must not pass for the name before it.
  if (characterAt(bytes, end - 1) === '/' && !DELIMITER.test(characterAt(bytes, end)))
    throw new Os9Error('BPNam', `no name follows ${elements.join('/')}/`);
  return { text, device, names: names.flatMap(expandDots), end: end & ADDRESS_MASK };
}

interface Elements {
  elements: string[];
  end: number;
  /** Whether the last character had bit 7 set, so that nothing after it belongs to the pathlist. */
  isTerminated: boolean;
}

/** Reads names that are separated by slashes, and gives up once past `maxEnd`. */
function scanElements(bytes: Uint8Array, start: number, maxEnd: number): Elements {
  const elements: string[] = [];
  let end = start;
  for (;;) {
    const name = scanName(bytes, end);
    if (name === '') return { elements, end, isTerminated: false };
    elements.push(name);
    end += name.length;
    const isTerminated = (byteAt(bytes, end - 1) & LAST_CHARACTER) !== 0;
    if (isTerminated || characterAt(bytes, end) !== '/' || end > maxEnd) return { elements, end, isTerminated };
    end++;
  }
}

function expandDots(name: string): string[] {
  return /^\.{3,}$/.test(name) ? new Array<string>(name.length - 1).fill('..') : [name];
}

/** Parses a pathlist that stands alone, and throws unless the whole text is one. */
export function parsePathlist(text: string): Pathlist {
  const isPrintableAscii = /^[!-~]+$/.test(text);
  const pathlist = isPrintableAscii ? scanPathlist(latin1Bytes(text), 0) : undefined;
  if (pathlist?.end !== text.length) throw new Os9Error('BPNam', `"${text}" is no OS-9 path name`);
  return pathlist;
}
