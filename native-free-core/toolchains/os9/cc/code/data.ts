// Prints variables and constants as the assembler's data directives.
import { latin1Text } from '../../../../common/bytes';
import type { Datum } from '../ir/ir';
import { statement, sum } from './print';

/** Shorter runs of zeros or of text are printed as numbers, with their neighbours. */
const MIN_ZERO_RUN = 5;
const MIN_TEXT_RUN = 4;
const MAX_CHARACTERS_PER_LINE = 64;
const MAX_BYTES_PER_LINE = 16;
const QUOTE = 0x22;

const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f && byte !== QUOTE;

/** Returns the bytes from `start` on that pass `test`, stopping at an address or after `maxLength`. */
function runAt(data: readonly Datum[], start: number, maxLength: number, test: (byte: number) => boolean): number[] {
  const run: number[] = [];
  while (run.length < maxLength) {
    const datum = data.at(start + run.length);
    if (typeof datum !== 'number' || !test(datum)) break;
    run.push(datum);
  }
  return run;
}

/** Chooses the directive for the data at `start`, and says how many items it covers. */
function directiveAt(data: readonly Datum[], start: number): { text: string; count: number } {
  const first = data[start];
  if (typeof first !== 'number') return { text: statement('fdb', sum(first.storage.label, first.offset)), count: 1 };

  const zeros = runAt(data, start, Infinity, (byte) => byte === 0);
  if (zeros.length >= MIN_ZERO_RUN) return { text: statement('rzb', String(zeros.length)), count: zeros.length };

  const characters = runAt(data, start, MAX_CHARACTERS_PER_LINE, isPrintable);
  if (characters.length >= MIN_TEXT_RUN)
    return { text: statement('fcc', `"${latin1Text(Uint8Array.from(characters))}"`), count: characters.length };

  const bytes = runAt(data, start, MAX_BYTES_PER_LINE, () => true);
  return { text: statement('fcb', bytes.join()), count: bytes.length };
}

/** Prints data with `fdb` for an address, `rzb` for zeros, `fcc` for text and `fcb` for other bytes. */
export function dataLines(data: readonly Datum[]): string[] {
  const lines: string[] = [];
  let start = 0;
  while (start < data.length) {
    const { text, count } = directiveAt(data, start);
    lines.push(text);
    start += count;
  }
  return lines;
}
