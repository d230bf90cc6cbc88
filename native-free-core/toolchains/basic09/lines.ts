// Turns a source's text into the lines that Basic09 is given, each with its place in the source.
//
// Basic09's SAVE breaks a long line with a line feed, which its LOAD takes for a space. Editors and copying tools make
// that line feed a line end like the others, so a break is known here by what stands on each side of it.
import { splitLines } from '../../common/text';
import type { InterpretedLine } from '../../common/toolchain';
import { codeOf, isListing, LISTED_OFFSET, PROCEDURE_LINE, startsLikeStatement } from './syntax';

/** SAVE breaks a line some way past this column, depending on how deeply the line is nested. */
const MIN_BROKEN_LENGTH = 48;

const ENDS_UNFINISHED =
  /(?:[-+*/^=<>(#:]|\b(?:AND|OR|XOR|NOT|IF|WHILE|UNTIL|EXITIF|FOR|TO|STEP|GOTO|GOSUB|RUN|LET|NEXT|INPUT|READ|USING))$/i;
const MAY_GO_ON = /(?:[,;]|\b(?:PRINT|THEN|RESTORE))$/i;
const TAKES_NUMBER = /(?:,|\b(?:THEN|RESTORE))$/i;
const CANNOT_START_LINE = /^\s*(?:[-+*/^=<>,;:)."]|\((?!\*)|(?:THEN|TO|STEP|DO|AND|OR|XOR)(?![\w$]))/i;

function isContinuation(previous: string, line: string): boolean {
  const code = codeOf(previous);
  const endsInComment = code.length < previous.length;
  if (previous.length < MIN_BROKEN_LENGTH || endsInComment) return false;
  if (line.trim() === '' || PROCEDURE_LINE.test(line)) return false;
  const end = code.trimEnd();
  if (ENDS_UNFINISHED.test(end) || CANNOT_START_LINE.test(line)) return true;
  if (/^\s*\d+\s*$/.test(line)) return TAKES_NUMBER.test(end);
  return MAY_GO_ON.test(end) && !startsLikeStatement(line);
}

/** Removes what Basic09 would refuse and an editor does not show. All that is left keeps its column. */
function cleaned(line: string, isListed: boolean): string {
  if (/^\s*\/\//.test(line)) return '';
  const unlisted = isListed ? line.replace(LISTED_OFFSET, (offset) => ' '.repeat(offset.length)) : line;
  return unlisted.replace(/"[^"]*"?|[\t\f\u00a0]/g, (text) => (text.startsWith('"') ? text : ' ')).trimEnd();
}

export function linesOf(text: string, file: string): InterpretedLine[] {
  const sourceLines = splitLines(text);
  const isListed = isListing(sourceLines);
  const lines: InterpretedLine[] = [];
  let previous = '';
  for (const [index, sourceLine] of sourceLines.entries()) {
    const piece = cleaned(sourceLine, isListed);
    const last = lines.at(-1);
    if (last && isContinuation(previous, piece)) last.pieces.push(piece);
    else lines.push({ file, line: index + 1, pieces: [piece] });
    previous = piece;
  }
  return lines;
}

/** The line as Basic09 gets it. */
export function textOf({ pieces }: InterpretedLine): string {
  return pieces.join(' ');
}

/** Finds where in the source a character of `textOf` stands. Without an index, that is where the line's text starts. */
export function placeIn(
  { file, line, pieces }: InterpretedLine,
  index = pieces[0].length - pieces[0].trimStart().length,
): { file: string; line: number; column: number; sourceText: string } {
  let number = 0;
  let column = index;
  while (number < pieces.length - 1 && column > pieces[number].length) {
    column -= pieces[number].length + 1;
    number++;
  }
  return { file, line: line + number, column: column + 1, sourceText: pieces[number] };
}
