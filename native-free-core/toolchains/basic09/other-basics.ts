// Knows a program in Disk BASIC, or another of Microsoft's BASICs, which shares the extension .bas with Basic09.
//
// Basic09 takes line numbers too, so they prove nothing. A text is foreign only if all its lines have one, nothing in
// it is peculiar to Basic09, and it has a statement that Basic09 would refuse.
import { extensionOf } from '../../common/source-files';
import { splitLines } from '../../common/text';
import { codeOf, MAX_LINE_LENGTH, statementsOf } from './syntax';

const MAX_LINES = 2000;
const ONLY_BASIC09 =
  /:=|\b(?:END(?:IF|WHILE|LOOP)|PARAM|PROCEDURE)\b|\b(?:DIM|TYPE)\s.*:\s*(?:BYTE|INTEGER|REAL|BOOLEAN|STRING)/i;
const FOREIGN_STATEMENTS = [
  // A colon between statements, an apostrophe before a comment, a place on the screen, and a hexadecimal number.
  /^(?!DIM\b|TYPE\b).*:|['@]|&H/i,
  // In Basic09 these words can only be variables, which would be given a value.
  /^(?:H?CLS|PCLS|PMODE|H?SCREEN|P?CLEAR|SOUND|PLAY|H?DRAW|LOCATE|WIDTH|COLOR|PALETTE|EXEC|RANDOMIZE)(?:\d|\b)[^=]*$/i,
  /^DEF\s*(?:FN|USR)\w*\s*[(=]/i,
  /=\s*(?:INKEY\$|STRING\$\()|^(?:RUN|LOAD)M?\s*"/i,
  // Basic09 would need an ENDIF, and the text has none.
  /^IF\b.*\bTHEN\s*(?!GOTO)[A-Z]/i,
  // Basic09 needs spaces round its words.
  /^FOR\w+=\w+TO\w|^GO(?:TO|SUB)\d+$/i,
];

/** Says what the text is, if it is in such a BASIC. A file that is called .b09 is left for Basic09 to judge. */
export function describeOtherBasic(file: string, text: string): string | undefined {
  if (extensionOf(file) !== '.bas') return undefined;
  const written = splitLines(text).filter((line) => /\w/.test(line));
  const lines = written.slice(0, MAX_LINES).map((line) => line.slice(0, MAX_LINE_LENGTH));
  if (lines.some((line) => !/^\s*\d/.test(line) || ONLY_BASIC09.test(codeOf(line)))) return undefined;
  const isForeign = (statement: string): boolean => FOREIGN_STATEMENTS.some((pattern) => pattern.test(statement));
  if (!lines.flatMap(statementsOf).some(isForeign)) return undefined;
  return 'this is Disk BASIC or a similar BASIC with line numbers, which Ferrite cannot run. If it is Basic09, give the file the extension .b09';
}
