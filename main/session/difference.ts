// Finds where a program's output first differs from what was expected, and puts that into words.
import { concatBytes, sameBytes } from '@core/common/bytes';
import { hex } from '@core/common/format';
import { PipedText } from '@core/common/piped-text';
import { LF } from '@core/common/text';

/** A line is shown from this many bytes before the difference, to this many after it. */
const CONTEXT_BYTES = 40;
const ESCAPES: Record<number, string | undefined> = { 0x09: '\\t', 0x0a: '\\n', 0x0d: '\\r', 0x5c: '\\\\' };

export interface Difference {
  /** Both count from 1. A column is a byte. */
  line: number;
  column: number;
  /** The text that the two lines share before the difference. Like the next two, it has escapes for control codes. */
  before: string;
  /** The rest of each line, with its line end. It is empty where the whole text has ended. */
  expected: string;
  actual: string;
  /** The two would be the same as text, and differ only in their line ends or their encoding. */
  isOnlyForm: boolean;
}

/** Gives text LF line ends, and takes away a byte-order mark or UTF-16. */
function asText(bytes: Uint8Array): Uint8Array {
  const text = new PipedText();
  return concatBytes([text.push(bytes), text.end()]);
}

function spelt(bytes: Uint8Array): string {
  const spell = (byte: number): string =>
    byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : `\\x${hex(byte, 2)}`;
  return Array.from(bytes, (byte) => ESCAPES[byte] ?? spell(byte)).join('');
}

function restOfLine(bytes: Uint8Array, offset: number): string {
  const lineEnd = bytes.indexOf(LF, offset);
  const end = lineEnd < 0 ? bytes.length : lineEnd + 1;
  const shownEnd = Math.min(end, offset + CONTEXT_BYTES);
  return spelt(bytes.subarray(offset, shownEnd)) + (shownEnd < end ? '...' : '');
}

/** With `isExact` every byte counts. Otherwise the two are compared as text, however each was saved. */
export function firstDifference(wanted: Uint8Array, printed: Uint8Array, isExact: boolean): Difference | undefined {
  const expected = isExact ? wanted : asText(wanted);
  const actual = isExact ? printed : asText(printed);
  if (sameBytes(expected, actual)) return undefined;
  let offset = 0;
  let line = 1;
  let lineStart = 0;
  while (expected[offset] === actual[offset]) {
    if (expected[offset] === LF) {
      line++;
      lineStart = offset + 1;
    }
    offset++;
  }
  const shownStart = Math.max(lineStart, offset - CONTEXT_BYTES);
  return {
    line,
    column: offset - lineStart + 1,
    before: (shownStart > lineStart ? '...' : '') + spelt(expected.subarray(shownStart, offset)),
    expected: restOfLine(expected, offset),
    actual: restOfLine(actual, offset),
    isOnlyForm: isExact && sameBytes(asText(expected), asText(actual)),
  };
}

/** Shows the two lines, one above the other, with a caret under the place at which they part. */
export function showDifference({ before, expected, actual, isOnlyForm }: Difference): string[] {
  const labels = { expected: '  expected: ', actual: '  printed:  ' };
  const lines = [
    `${labels.expected}${before}${expected || '(the end of the file)'}`,
    `${labels.actual}${before}${actual || '(the end of the output)'}`,
    `${' '.repeat(labels.actual.length + before.length)}^`,
  ];
  if (isOnlyForm) lines.push('  They differ only in their line ends or their encoding, and every byte counts here.');
  return lines;
}
