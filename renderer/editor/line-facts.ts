// The marks of one file, from the build and the debugger.
import { addressText, type Notation } from '@core/common/notation';
import type { ListingLine } from '@core/common/toolchain';
import type { Profile } from '@core/debugger/views';
import { percent } from '../ui/numbers';
import type { LineFacts, LineMarks } from './line-marks';

const SHOWN_DIGITS = 8;

/** A line that became several rows has the first one's address and the sum of their times. */
export function factsOf(
  listing: readonly ListingLine[],
  file: string,
  notation: Notation,
  withBytes: boolean,
): Map<number, LineFacts> {
  const lines = new Map<number, { address: number; bytes: string; time: number }>();
  for (const { file: from, line, address, bytes, time = 0 } of listing) {
    if (from !== file || address === undefined || (time === 0 && (bytes === '' || !withBytes))) continue;
    const known = lines.get(line) ?? { address, bytes: '', time: 0 };
    lines.set(line, {
      address: known.address,
      bytes: (known.bytes + bytes).slice(0, SHOWN_DIGITS + 1),
      time: known.time + time,
    });
  }
  const shown = (bytes: string): string =>
    !withBytes ? '' : bytes.length > SHOWN_DIGITS ? `${bytes.slice(0, SHOWN_DIGITS - 2)}…` : bytes;
  return new Map(
    Array.from(lines, ([line, { address, bytes, time }]) => [
      line,
      {
        address: addressText(address, { ...notation, prefix: '' }),
        bytes: shown(bytes),
        time: time ? String(Math.round(time)) : '',
      },
    ]),
  );
}

export function costsOf({ lines, total }: Profile, file: string): LineMarks['costs'] {
  return new Map(
    lines.flatMap(({ file: from, line, cost }) =>
      from === file ? [[line, { heat: cost / lines[0].cost, text: percent(cost / total) }]] : [],
    ),
  );
}
