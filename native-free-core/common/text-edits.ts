// Saving an edited text so that what was not edited keeps its bytes.
import { encodeCharacters, storedCharacters, type LineEnd, type TextStyle } from './text';

const LINE_ENDS = /\r\n?|\n/g;

export function commonestLineEnd(bytes: Uint8Array): LineEnd {
  const counts = new Map<string, number>();
  for (const [end] of storedCharacters(bytes).body.matchAll(LINE_ENDS)) counts.set(end, (counts.get(end) ?? 0) + 1);
  return ([...counts].sort((left, right) => right[1] - left[1]).at(0)?.[0] ?? '\n') as LineEnd;
}

/** Old lines keep their own ends, which may be data: OS-9 messages hold a bare LF. New lines get the style's. */
export function encodeEdited(text: string, before: Uint8Array, style: TextStyle, file: string): Uint8Array {
  const { body, padding } = storedCharacters(before);
  const [old, ends, lines] = [body.split(LINE_ENDS), body.match(LINE_ENDS) ?? [], text.split(LINE_ENDS)];
  const most = Math.min(old.length, lines.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === lines[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === lines.at(-1 - tail)) tail++;
  const between = new Map(old.slice(head, old.length - tail).map((line, index) => [line, ends.at(head + index)]));
  const endOf = (index: number): string | undefined => {
    if (index < head) return ends.at(index);
    return index < lines.length - tail ? between.get(lines[index]) : ends.at(index + old.length - lines.length);
  };
  let previous = '';
  const joined = lines.map((line, index) => {
    const end = index === lines.length - 1 ? '' : (endOf(index) ?? style.lineEnd);
    // An empty line's LF would join the CR before it into one line end.
    return line + (previous = line === '' && previous === '\r' && end === '\n' ? '\r' : end);
  });
  return encodeCharacters(joined.join('') + padding, style, file);
}
