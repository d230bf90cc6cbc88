// Turns one file's lines of a listing into the rows that Listing shows, in which a macro call may be folded.
import type { ListingLine } from '@core/common/toolchain';

/** A row has room for this many digits of its bytes. */
export const MAX_BYTE_DIGITS = 10;

export interface Row extends ListingLine {
  key: string;
  /** Only a macro call has this. */
  expanded?: boolean;
}

/** A folded call shows the bytes of its whole expansion. */
export function rowsOf(lines: readonly ListingLine[], isExpanded: (key: string) => boolean): Row[] {
  const rows: Row[] = [];
  let foldedCall: Row | undefined;
  // The lines of an expansion share their call's line number, so a key also counts the lines since the call.
  let linesSinceCall = 0;
  for (const [index, line] of lines.entries()) {
    linesSinceCall = line.depth > 0 ? linesSinceCall + 1 : 0;
    if (foldedCall && line.depth > foldedCall.depth) {
      if (foldedCall.bytes.length <= MAX_BYTE_DIGITS) foldedCall.bytes += line.bytes;
      continue;
    }
    const key = `${line.file}:${line.line}:${linesSinceCall}`;
    const isCall = (lines[index + 1]?.depth ?? 0) > line.depth;
    const expanded = isCall ? isExpanded(key) : undefined;
    const row = { ...line, key, expanded };
    rows.push(row);
    foldedCall = expanded === false ? row : undefined;
  }
  return rows;
}

export function isComment({ text }: Row): boolean {
  return /^\s*[*;]/.test(text);
}

/**
 * Whether a row of compiled code is an instruction, a label or a quoted line of source. The others are directives and
 * data, which may have been given a line only for want of their own.
 */
export function isOfItsLine({ size, text }: Row): boolean {
  return size !== undefined || /^\S/.test(text);
}
