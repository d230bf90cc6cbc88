// Edits a line as it is typed, as OS-9 does during I$ReadLn on a terminal. The path's options say which key does what
// and how it is echoed; terminal.ts lists them.
import type { SpecialKey } from '../../../../common/keys';
import type { LineHistory } from '../../../../common/line-history';
import { CR, LF } from '../../../../common/text';
import { isKey, option } from './terminal';

const BACKSPACE = 0x08;
const SPACE = 0x20;
const PERIOD = 0x2e;
const LOWER_A = 0x61;
const LOWER_Z = 0x7a;
const CASE_DIFFERENCE = 0x20;

export interface LineEdit {
  /** What has been typed so far. `editLine` changes this array in place. */
  line: number[];
  /** The line before, for the key that recalls it. */
  previous: readonly number[];
  /** The most characters that the line may have, counting the end-of-record character. */
  limit: number;
  options: Uint8Array;
}

export const upperCase = (byte: number): number => (byte >= LOWER_A && byte <= LOWER_Z ? byte - CASE_DIFFERENCE : byte);

/** Returns the bytes that start a new line on the screen. */
export const newLine = (options: Uint8Array): number[] => (option(options, 'ALF') ? [CR, LF] : [CR]);

/** A control character is echoed as a period. */
const echoOf = (byte: number): number => (byte < SPACE ? PERIOD : byte);

/** Applies one key to the line, and returns the bytes to echo. */
export function editLine({ line, previous, limit, options }: LineEdit, key: number): number[] {
  if (isKey(options, 'EOR', key)) {
    line.push(key);
    return key === CR ? newLine(options) : [echoOf(key)];
  }
  if (isKey(options, 'BSP', key)) return erase(line, Math.min(1, line.length), options);
  if (isKey(options, 'DEL', key)) {
    const erasure = erase(line, line.length, options);
    return option(options, 'DLO') ? newLine(options) : erasure;
  }
  if (isKey(options, 'RPR', key)) return [...newLine(options), ...line.map(echoOf)];
  if (isKey(options, 'DUP', key)) {
    const rest = previous.slice(line.length, limit - 1);
    line.push(...rest);
    return rest.map(echoOf);
  }
  // The last place is kept for the end-of-record character, so any other key there rings the bell.
  if (line.length >= limit - 1) return [option(options, 'OVF')];
  const character = option(options, 'UPC') ? upperCase(key) : key;
  line.push(character);
  return [echoOf(character)];
}

/**
 * Up and Down recall lines. Left rubs out a character, or with Shift the line, as on a CoCo. Returns the bytes to echo.
 */
export function editWithSpecialKey(edit: LineEdit, { name, shift }: SpecialKey, history: LineHistory): number[] {
  const { line, limit, options } = edit;
  if (name === 'left') return erase(line, shift ? line.length : Math.min(1, line.length), options);
  const recalled = name === 'up' || name === 'down' ? history.recall(name, line) : undefined;
  if (!recalled) return [];
  // The old line has to go from the screen even where the options would only move back over it.
  const erasure = line.splice(0).flatMap(() => [BACKSPACE, SPACE, BACKSPACE]);
  line.push(...recalled.slice(0, limit - 1));
  return [...erasure, ...line.map(echoOf)];
}

/** Takes characters off the end of the line, and returns the bytes that take them off the screen. */
function erase(line: number[], count: number, options: Uint8Array): number[] {
  const backspace = option(options, 'BSE');
  const echo = option(options, 'BSO') ? [backspace, SPACE, backspace] : [backspace];
  const removed = line.splice(line.length - count);
  return removed.flatMap(() => echo);
}
