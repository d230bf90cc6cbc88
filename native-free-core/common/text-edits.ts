// Saves an edited text so that the lines that were not edited keep their bytes. The editor holds plain text with LF
// line ends, while the file may mix line ends and encodings, and may end in padding. So the new lines are matched with
// the old ones, and each takes over the way in which its old self was stored.
import {
  encodeCharacters,
  encodingsInTurn,
  runsBeyondAscii,
  storedCharacters,
  type LineEnd,
  type StoredRun,
  type TextStyle,
} from './text';

const LINE_ENDS = /\r\n?|\n/g;

export function commonestLineEnd(bytes: Uint8Array): LineEnd {
  const counts = new Map<string, number>();
  for (const [end] of storedCharacters(bytes).body.matchAll(LINE_ENDS)) counts.set(end, (counts.get(end) ?? 0) + 1);
  const ranked = [...counts].sort(([, leftCount], [, rightCount]) => rightCount - leftCount);
  const [commonest] = ranked.at(0) ?? ['\n'];
  return commonest as LineEnd;
}

/** Old lines keep their own ends, which may be data: OS-9 messages hold a bare LF. New lines get the style's. */
export function encodeEdited(text: string, before: Uint8Array, style: TextStyle, file: string): Uint8Array {
  const { body, padding, style: oldStyle } = storedCharacters(before);
  const oldLines = body.split(LINE_ENDS);
  const oldEnds = body.match(LINE_ENDS) ?? [];
  const lines = text.split(LINE_ENDS);
  const origins = matchLines(oldLines, lines);

  let previousEnd = '';
  const ended = lines.map((line, index) => {
    if (index === lines.length - 1) return line;
    const origin = origins[index];
    const end = (origin === undefined ? undefined : oldEnds.at(origin)) ?? style.lineEnd;
    // An empty line's LF would join the CR before it into one line end.
    previousEnd = line === '' && previousEnd === '\r' && end === '\n' ? '\r' : end;
    return line + previousEnd;
  });
  const mixedRuns = oldStyle.mixedRuns && editedRuns(oldStyle.mixedRuns, oldLines, lines, origins, style);
  return encodeCharacters(ended.join('') + padding, { ...style, mixedRuns }, file);
}

/**
 * Returns, for each new line, the index of the same line among the old ones, or undefined if the line is new or edited.
 */
function matchLines(oldLines: readonly string[], lines: readonly string[]): (number | undefined)[] {
  const shorter = Math.min(oldLines.length, lines.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && oldLines[head] === lines[head]) head++;
  while (head + tail < shorter && oldLines.at(-1 - tail) === lines.at(-1 - tail)) tail++;

  // Between the first and the last change, lines with the same text are paired in their order.
  const indexesByText = new Map<string, number[]>();
  for (let index = oldLines.length - tail - 1; index >= head; index--) {
    const indexes = indexesByText.get(oldLines[index]) ?? [];
    indexes.push(index);
    indexesByText.set(oldLines[index], indexes);
  }
  return lines.map((line, index) => {
    if (index < head) return index;
    if (index >= lines.length - tail) return index + oldLines.length - lines.length;
    return indexesByText.get(line)?.pop();
  });
}

/**
 * Chooses an encoding for each run of characters beyond ASCII, in a file that mixes encodings. An old line keeps those
 * of its runs. A run on an edited line is stored as the same characters were on a line that has gone.
 */
function editedRuns(
  oldRuns: readonly StoredRun[],
  oldLines: readonly string[],
  lines: readonly string[],
  origins: readonly (number | undefined)[],
  { encoding }: TextStyle,
): StoredRun[] {
  let taken = 0;
  const runsOfOldLine = oldLines.map((line) => {
    const start = taken;
    taken += runsBeyondAscii(line).length;
    return oldRuns.slice(start, taken);
  });
  const kept = new Set(origins);
  const runsOfLostLines = runsOfOldLine.filter((_, index) => !kept.has(index)).flat();
  const nextEncoding = encodingsInTurn(runsOfLostLines, encoding);
  return origins.flatMap((origin, index) =>
    origin === undefined
      ? runsBeyondAscii(lines[index]).map((text) => ({ text, encoding: nextEncoding(text) }))
      : runsOfOldLine[origin],
  );
}
