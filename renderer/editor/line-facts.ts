// Works out what the gutters say about each line of one file: its address, bytes and time from the build's listing, and
// its share of the run from the profiler. line-marks.ts draws them.
import { addressText, type Notation } from '@core/common/notation';
import type { ListingLine } from '@core/common/toolchain';
import type { Profile } from '@core/debugger/profile';
import { percent, shortenedBytes } from '../ui/numbers';
import type { LineFacts, LineMarks } from './line-marks';

/** The gutter has room for this many digits of a line's bytes. */
const MAX_SHOWN_DIGITS = 8;

interface LineTotal {
  address: number;
  bytes: string;
  time: number;
}

/** A line that became several rows of the listing has the first row's address, and the bytes and time of them all. */
function totalsByLine(listing: readonly ListingLine[], file: string, withBytes: boolean): Map<number, LineTotal> {
  const totals = new Map<number, LineTotal>();
  for (const row of listing) {
    const { line, address, bytes, time = 0 } = row;
    const hasSomethingToShow = time !== 0 || (withBytes && bytes !== '');
    if (row.file !== file || address === undefined || !hasSomethingToShow) continue;
    const total = totals.get(line) ?? { address, bytes: '', time: 0 };
    // One digit more than fits is enough to tell that the bytes must be shortened.
    total.bytes = (total.bytes + bytes).slice(0, MAX_SHOWN_DIGITS + 1);
    total.time += time;
    totals.set(line, total);
  }
  return totals;
}

export function factsOf(
  listing: readonly ListingLine[],
  file: string,
  notation: Notation,
  withBytes: boolean,
): Map<number, LineFacts> {
  const facts = new Map<number, LineFacts>();
  for (const [line, { address, bytes, time }] of totalsByLine(listing, file, withBytes)) {
    facts.set(line, {
      address: addressText(address, { ...notation, prefix: '' }),
      bytes: withBytes ? shortenedBytes(bytes, MAX_SHOWN_DIGITS) : '',
      time: time ? String(Math.round(time)) : '',
    });
  }
  return facts;
}

/** A profile lists its lines with the costliest first. */
export function costsOf({ lines, total }: Profile, file: string): LineMarks['costs'] {
  const inFile = lines.filter((line) => line.file === file);
  return new Map(inFile.map(({ line, cost }) => [line, { heat: cost / lines[0].cost, text: percent(cost / total) }]));
}
