// lwasm's macro arguments, and their substitution.
import type { Scanner } from '../scanner';
import { isBlank, type SourceLine } from '../source-line';

const PARAMETER = /\\([\d*#])|\{(\d+)\}/g;
const PLAIN_BRACE = /\{(?!\d+\})/;
const STRING_DIRECTIVE = /^(fc[cnsz]|\.asci[isz]|\.str[sz]?)$/i;

/** A backslash keeps the comma or blank after it in the argument. A comma at the end starts no further one. */
export function readArguments(scanner: Scanner): string[] {
  const values: string[] = [];
  const atEnd = (): boolean => scanner.next === '' || isBlank(scanner.next.charCodeAt(0));
  while (!atEnd()) {
    let value = '';
    while (!atEnd() && !scanner.take(',')) {
      if (scanner.position + 1 < scanner.text.length) scanner.take('\\');
      value += scanner.next;
      scanner.position++;
    }
    values.push(value);
  }
  return values;
}

/** `\0` is the macro's name, `\*` all its arguments and `\#` their number. */
export function substitute(text: string, name: string, values: readonly string[]): string {
  return text.replace(PARAMETER, (_match, sign: string | undefined, digits: string | undefined) => {
    if (sign === '*') return values.join(',');
    if (sign === '#') return String(values.length);
    const number = Number(sign ?? digits);
    return number === 0 ? name : (values.at(number - 1) ?? '');
  });
}

/** lwasm takes every `{` in a macro for the start of a parameter, and so garbles a string or character that has one. */
export function hasBraceInText({ text, mnemonic, operandStart }: SourceLine): boolean {
  const operand = text.slice(operandStart);
  if (!STRING_DIRECTIVE.test(mnemonic)) return /^\S*'\{(?!\d+\})/.test(operand);
  return PLAIN_BRACE.test(operand.slice(0, operand.indexOf(operand[0], 1)));
}
