// RMA's macro arguments, and their substitution.
import type { Scanner } from '../scanner';
import { isBlank } from '../source-line';

export const MAX_MACRO_DEPTH = 8;
const MAX_ARGUMENTS = 9;
const MAX_ARGUMENT_CHARACTERS = 60;

/** Quotes keep commas and blanks in an argument, and are dropped. */
export function readArguments(scanner: Scanner): string[] {
  const start = scanner.position;
  if (scanner.atEnd) return [];
  const values = [''];
  let quoted = false;
  for (; scanner.next !== '' && (quoted || !isBlank(scanner.next.charCodeAt(0))); scanner.position++) {
    if (scanner.next === '"') quoted = !quoted;
    else if (scanner.next === ',' && !quoted) values.push('');
    else values[values.length - 1] += scanner.next;
  }
  if (quoted) scanner.fail('unmatched quotes', scanner.text.lastIndexOf('"'));
  if (values.length > MAX_ARGUMENTS) scanner.fail(`too many args: a macro takes ${MAX_ARGUMENTS} at most`, start);
  if (values.join('').length > MAX_ARGUMENT_CHARACTERS)
    scanner.fail(`macro arg too long: together they may have ${MAX_ARGUMENT_CHARACTERS} characters`, start);
  return values;
}

export interface MacroCall {
  values: readonly string[];
  /** Calls are counted from 1, to make labels that are unique. */
  serial: number;
  labelDigits: number;
  onMissing: (position: number, number: number) => void;
}

/** A backslash before any other character only quotes it. */
export function substitute(text: string, { values, serial, labelDigits, onMissing }: MacroCall): string {
  if (!text.includes('\\')) return text;
  const counted = (count: number): string => String(count).padStart(2, '0');
  return text.replace(
    /\\(?:([Ll]?)([1-9])|(.))/g,
    (_match, length: string, digit: string | undefined, other: string, position: number) => {
      if (digit === undefined)
        return other === '#'
          ? counted(values.length)
          : other === '@'
            ? `@${String(serial).padStart(labelDigits, '0')}`
            : other;
      const value = values.at(Number(digit) - 1);
      if (value === undefined) onMissing(position, Number(digit));
      return length ? counted(value?.length ?? 0) : (value ?? '');
    },
  );
}
