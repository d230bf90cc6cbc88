// SCF's editing of a line as it is typed.
import { CR, LF } from '../../../../common/text';
import { isKey, option } from './terminal';

const SPACE = 0x20;
const PERIOD = 0x2e;

export interface LineEdit {
  /** Changed in place. */
  line: number[];
  /** The line before, for the key that recalls it. */
  previous: readonly number[];
  /** With its end-of-record character. */
  limit: number;
  options: Uint8Array;
}

export const upperCase = (byte: number): number => (byte >= 0x61 && byte <= 0x7a ? byte - 0x20 : byte);
export const newLine = (options: Uint8Array): number[] => (option(options, 'ALF') ? [CR, LF] : [CR]);
const shown = (byte: number): number => (byte < SPACE ? PERIOD : byte);

/** Applies one key, and returns what to echo. */
export function editLine({ line, previous, limit, options }: LineEdit, key: number): number[] {
  const back = option(options, 'BSE');
  const erase = (count: number): number[] =>
    line.splice(line.length - count).flatMap(() => (option(options, 'BSO') ? [back, SPACE, back] : [back]));

  if (isKey(options, 'EOR', key)) {
    line.push(key);
    return key === CR ? newLine(options) : [shown(key)];
  }
  if (isKey(options, 'BSP', key)) return erase(Math.min(1, line.length));
  if (isKey(options, 'DEL', key)) {
    const erased = erase(line.length);
    return option(options, 'DLO') ? newLine(options) : erased;
  }
  if (isKey(options, 'RPR', key)) return [...newLine(options), ...line.map(shown)];
  if (isKey(options, 'DUP', key)) {
    const rest = previous.slice(line.length, limit - 1);
    line.push(...rest);
    return rest.map(shown);
  }
  if (line.length >= limit - 1) return [option(options, 'OVF')];
  line.push(option(options, 'UPC') ? upperCase(key) : key);
  return line.slice(-1).map(shown);
}
