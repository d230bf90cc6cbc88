// The arguments of a macro call in the absolute dialect, and their substitution into the lines of the macro's body:
//
//   \1 to \9, or {1} and up   an argument, or nothing if the call has too few
//   \0 or {0}                 the macro's name
//   \*                        all the arguments, with commas between them
//   \#                        the number of arguments
import type { Scanner } from '../scanner';
import { isBlank, type SourceLine } from '../source-line';

const PARAMETER = /\\([\d*#])|\{(\d+)\}/g;
/** Matches a `{` that starts no parameter. */
const PLAIN_BRACE = /\{(?!\d+\})/;
/** Matches an operand that has such a brace as a character constant, as in `#'{`. */
const BRACE_CONSTANT = /^\S*'\{(?!\d+\})/;
const STRING_DIRECTIVE = /^(fc[cnsz]|\.asci[isz]|\.str[sz]?)$/i;

/** Reads the arguments of a call. A comma at the end starts no further argument. */
export function readArguments(scanner: Scanner): string[] {
  const values: string[] = [];
  while (!atEndOfArguments(scanner)) {
    values.push(readArgument(scanner));
    scanner.take(',');
  }
  return values;
}

function readArgument(scanner: Scanner): string {
  let value = '';
  while (!atEndOfArguments(scanner) && scanner.next !== ',') {
    // A backslash keeps the character after it in the argument, even a comma or a blank.
    if (scanner.position + 1 < scanner.text.length) scanner.take('\\');
    value += scanner.next;
    scanner.position++;
  }
  return value;
}

/** Unlike in other operands, a semicolon is an ordinary character here. */
function atEndOfArguments({ next }: Scanner): boolean {
  return next === '' || isBlank(next.charCodeAt(0));
}

export function substitute(text: string, name: string, values: readonly string[]): string {
  return text.replace(PARAMETER, (_match, afterBackslash: string | undefined, inBraces: string | undefined) => {
    if (afterBackslash === '*') return values.join(',');
    if (afterBackslash === '#') return String(values.length);
    const number = Number(afterBackslash ?? inBraces);
    if (number === 0) return name;
    return values.at(number - 1) ?? '';
  });
}

/** lwasm takes every `{` in a macro for the start of a parameter, and so garbles a string or character that has one. */
export function hasBraceInText({ text, mnemonic, operandStart }: SourceLine): boolean {
  if (!text.includes('{')) return false;
  const operand = text.slice(operandStart);
  if (!STRING_DIRECTIVE.test(mnemonic)) return BRACE_CONSTANT.test(operand);
  const closingDelimiter = operand.indexOf(operand[0], 1);
  return PLAIN_BRACE.test(operand.slice(0, closingDelimiter));
}
