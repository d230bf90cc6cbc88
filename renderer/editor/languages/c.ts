import { StreamLanguage } from '@codemirror/language';
import { c as mode } from '@codemirror/legacy-modes/mode/clike';
import LIBRARY from '@core/toolchains/os9/reference/library.txt?raw';
import { topicsFrom, type Language, type Topic } from './language';

const TYPES =
  'char|int|long|short|unsigned|signed|float|double|void|FILE|register|static|direct|const|auto|(?:struct|union|enum)\\s+\\w+';
const KEYWORDS =
  'auto break case char const continue default direct do double else enum extern float for goto if int long register return short sizeof static struct switch typedef union unsigned void while';
const TOPICS = [
  ...topicsFrom(LIBRARY, 'function'),
  ...KEYWORDS.split(' ').map((name): Topic => ({ name, kind: 'keyword' })),
];
/** A declared name, after its type or after a comma in a line that starts with one. */
const DECLARED = (start: string): string =>
  String.raw`(?<=${start}(?:${TYPES})\b(?:[^()="]*|[^("]*,\s*\**))\b(?!(?:${TYPES})\b)([A-Za-z_]\w*)(?=\s*[[,;=:)])`;

export const c: Language = {
  highlighting: StreamLanguage.define(mode),
  word: /\b[A-Za-z_]\w*/g,
  definition: new RegExp(
    [
      String.raw`^#\s*define\s+(\w+)`,
      String.raw`^(?!extern)(?:[A-Za-z_][\w \t*]*[ \t*])?([A-Za-z_]\w*)\s*\((?![^{]*;\s*(?:/[*/].*)?$)`,
      String.raw`\b(?:struct|union|enum)\s+(\w+)\s*(?:\{|$)`,
      String.raw`^(?:\}|typedef\b[^;{]*?)[\s*]*(\w+)\s*(?:\[.*\])?;`,
      DECLARED('^'),
    ].join('|'),
    'g',
  ),
  localDefinition: new RegExp(DECLARED(String.raw`(?:^\s*|[({;,]\s*)`), 'g'),
  topics: () => TOPICS,
};
