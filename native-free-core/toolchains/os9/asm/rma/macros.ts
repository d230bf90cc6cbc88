// The arguments of an RMA macro call, and their substitution into the lines of the macro's body:
//
//   \1 to \9     an argument
//   \L1 to \L9   the length of an argument, as two digits
//   \#           the number of arguments, as two digits
//   \@           "@" and the number of this call, for labels that must differ from call to call
//
// A backslash before any other character only quotes that character.
import { twoDigits } from '../../../../common/format';
import type { Scanner } from '../scanner';
import { isBlank } from '../source-line';

// These limits are RMA's own.
export const MAX_MACRO_DEPTH = 8;
const MAX_ARGUMENTS = 9;
const MAX_ARGUMENT_CHARACTERS = 60;

const PARAMETER = /\\(?:([Ll]?)([1-9])|(.))/g;

export interface MacroCall {
  values: readonly string[];
  /** The digits that `\@` gives. Calls are counted from 1 through the whole source. */
  serial: string;
  /** Called for a use of an argument that the call does not have. */
  onMissing: (position: number, number: number) => void;
}

/** Reads the arguments of a call. Quotes keep commas and blanks within an argument, and are themselves dropped. */
export function readArguments(scanner: Scanner): string[] {
  if (scanner.atEnd) return [];
  const start = scanner.position;
  const values = [''];
  let isQuoted = false;
  while (scanner.next !== '') {
    const character = scanner.next;
    if (!isQuoted && isBlank(character.charCodeAt(0))) break;
    if (character === '"') isQuoted = !isQuoted;
    else if (character === ',' && !isQuoted) values.push('');
    else values[values.length - 1] += character;
    scanner.position++;
  }
  if (isQuoted) scanner.fail('unmatched quotes', scanner.text.lastIndexOf('"'));
  if (values.length > MAX_ARGUMENTS) scanner.fail(`too many args: a macro takes ${MAX_ARGUMENTS} at most`, start);
  if (values.join('').length > MAX_ARGUMENT_CHARACTERS)
    scanner.fail(`macro arg too long: together they may have ${MAX_ARGUMENT_CHARACTERS} characters`, start);
  return values;
}

export function substitute(text: string, call: MacroCall): string {
  if (!text.includes('\\')) return text;
  return text.replace(
    PARAMETER,
    (_match, lengthSign: string, digit: string | undefined, other: string, position: number) => {
      if (digit === undefined) return escapedText(other, call);
      const value = argument(Number(digit), position, call);
      return lengthSign ? twoDigits(value.length) : value;
    },
  );
}

function argument(number: number, position: number, { values, onMissing }: MacroCall): string {
  if (number <= values.length) return values[number - 1];
  onMissing(position, number);
  return '';
}

function escapedText(character: string, { values, serial }: MacroCall): string {
  if (character === '#') return twoDigits(values.length);
  return character === '@' ? `@${serial}` : character;
}
