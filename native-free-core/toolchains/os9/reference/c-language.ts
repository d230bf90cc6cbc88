// Microware C, as the editor sees it. The outline and the completions are found a line at a time by patterns,
// without parsing. library.txt has a prototype and a description for each library function.
import { entriesFromTable, type Language, type ReferenceEntry } from '../../../common/language';
import LIBRARY_TABLE from './library.txt?raw';

const KEYWORDS =
  `auto break case char const continue default direct do double else enum extern float for goto if int long
  register return short sizeof static struct switch typedef union unsigned void while`.split(/\s+/);

const LIBRARY_ENTRIES = entriesFromTable(LIBRARY_TABLE, 'function');
const KEYWORD_ENTRIES = KEYWORDS.map((name): ReferenceEntry => ({ name, kind: 'keyword' }));
const ENTRIES = [...LIBRARY_ENTRIES, ...KEYWORD_ENTRIES];

/** The words that can start a declaration. */
const TYPE = String.raw`char|int|long|short|unsigned|signed|float|double|void|FILE|register|static|direct|const|auto|(?:struct|union|enum)\s+\w+`;

/** Matches each name in a declaration such as `int a, *b[3];`. The declaration must come just after `start`. */
function variablePattern(start: string): string {
  const afterTypeOrComma = String.raw`(?<=${start}(?:${TYPE})\b(?:[^()="]*|[^("]*,\s*\**))`;
  const name = String.raw`\b(?!(?:${TYPE})\b)([A-Za-z_]\w*)`;
  const beforePunctuation = String.raw`(?=\s*[[,;=:)])`;
  return afterTypeOrComma + name + beforePunctuation;
}

const MACRO = String.raw`^#\s*define\s+(\w+)`;
/** A function starts in the first column. A line that ends with a semicolon only declares one. */
const FUNCTION = String.raw`^(?!extern)(?:[A-Za-z_][\w \t*]*[ \t*])?([A-Za-z_]\w*)\s*\((?![^{]*;\s*(?:/[*/].*)?$)`;
const TAG = String.raw`\b(?:struct|union|enum)\s+(\w+)\s*(?:\{|$)`;
/** The name ends either a typedef of one line, or the line that closes a structure. */
const TYPE_NAME = String.raw`^(?:\}|typedef\b[^;{]*?)[\s*]*(\w+)\s*(?:\[.*\])?;`;
const GLOBAL_VARIABLE = variablePattern('^');
const LOCAL_VARIABLE = variablePattern(String.raw`(?:^\s*|[({;,]\s*)`);

export const C_LANGUAGE: Language = {
  name: 'C',
  extensions: ['.c', '.h'],
  isCompiled: true,
  highlighting: 'c',
  word: /\b[A-Za-z_]\w*/g,
  definition: new RegExp([MACRO, FUNCTION, TAG, TYPE_NAME, GLOBAL_VARIABLE].join('|'), 'g'),
  locals: { definition: new RegExp(LOCAL_VARIABLE, 'g') },
  reference: [
    { title: 'Library', entries: LIBRARY_ENTRIES },
    { title: 'Keywords', entries: KEYWORD_ENTRIES },
  ],
  entriesAfter: () => ENTRIES,
};
