// Turns the words of a command line into the list that Basic09's RUN takes. Basic09 passes a value's bytes as they are,
// with no conversion, so each word must be written as a constant of its parameter's type.
import { UserError } from '../../common/user-error';
import type { Parameter } from './procedures';

const MAX_BYTE = 255;
const MAX_INTEGER = 32767;

/** A word with no parameter, as for a packed procedure, is a string. A list in brackets is passed on as it is. */
export function argumentList(text: string, parameters: readonly Parameter[] = []): string {
  const trimmed = text.trim();
  if (trimmed === '' || trimmed.startsWith('(')) return trimmed;
  const words = Array.from(trimmed.matchAll(/"((?:[^"]|"")*)"|\S+/g), (match) => {
    return match.at(1)?.replaceAll('""', '"') ?? match[0];
  });
  const constants = words.map((word, index) => constantFor(word, parameters.at(index)));
  return `(${constants.join(',')})`;
}

function constantFor(word: string, { name, type }: Parameter = { name: '', type: 'STRING' }): string {
  const refusal = (wanted: string): UserError => new UserError(`the parameter ${name} takes ${wanted}, not "${word}"`);
  const whole = /^[-+]?\d+$/.test(word) ? Number(word) : NaN;
  switch (type) {
    case 'STRING':
      return `"${word.replaceAll('"', '""')}"`;
    case 'BYTE':
      if (!(whole >= 0 && whole <= MAX_BYTE)) throw refusal(`a whole number from 0 to ${MAX_BYTE}`);
      // No constant is a BYTE, and the parameter gets the first of an INTEGER's two bytes.
      return hexadecimal(whole << 8);
    case 'INTEGER':
      if (!(whole >= -MAX_INTEGER - 1 && whole <= MAX_INTEGER))
        throw refusal(`a whole number from ${-MAX_INTEGER - 1} to ${MAX_INTEGER}`);
      return hexadecimal(whole);
    case 'REAL':
      if (!/^[-+]?(\d+\.?\d*|\.\d+)(E[-+]?\d+)?$/i.test(word)) throw refusal('a number');
      // The point is what makes a constant REAL.
      return word
        .toUpperCase()
        .replace(/^\+/, '')
        .replace(/^-?\d+(?=E|$)/, '$&.');
    case 'BOOLEAN':
      if (!/^(true|false)$/i.test(word)) throw refusal('TRUE or FALSE');
      return word.toUpperCase();
    default:
      throw new UserError(`the parameter ${name} is an array or a record, which only another procedure can pass`);
  }
}

/** In decimal, -32768 would be a REAL. */
function hexadecimal(value: number): string {
  return `$${(value & 0xffff).toString(16).toUpperCase()}`;
}
