// Where the SAM finds each byte that the VDG shows. The VDG only asks for the next byte, and it is the SAM that shows a
// row again on several lines. A program sets the two chips apart, and some useful modes come from a mismatch.

/** For each of the SAM's modes: the bytes in a row, and the number of times that a row is given. */
const ROWS = [
  { bytes: 32, repeats: 12 },
  { bytes: 16, repeats: 3 },
  { bytes: 32, repeats: 3 },
  { bytes: 16, repeats: 2 },
  { bytes: 32, repeats: 2 },
  { bytes: 16, repeats: 1 },
  { bytes: 32, repeats: 1 },
  { bytes: 16, repeats: 1 },
];

export function linesPerSamRow(videoMode: number): number {
  return ROWS[videoMode].repeats;
}

/**
 * Gives the distance of a byte from the start of the screen. The VDG takes 16 or 32 bytes for a line. If a row is
 * shorter than that, the line takes two; if it is longer, the rest of it is skipped.
 */
export function samOffset(videoMode: number, bytesPerLine: number, line: number, column: number): number {
  const { bytes, repeats } = ROWS[videoMode];
  const rowsGiven = line * Math.ceil(bytesPerLine / bytes) + Math.floor(column / bytes);
  return Math.floor(rowsGiven / repeats) * bytes + (column % bytes);
}
