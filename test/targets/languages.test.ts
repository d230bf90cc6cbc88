// What the toolchains tell the editor about their languages: which file is in which, its colours, and its definitions.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findEntry, namesDefinedOn, type Language } from '@core/common/language';
import { INITIAL_STATE, type Tokenizer } from '@core/common/tokenizer';
import { languageOf, LANGUAGES } from '@core/targets/languages';

const language = (path: string) => languageOf(path, '') as Language;

function tokensOf(tokenizer: Tokenizer, text: string) {
  const tokens = [];
  let state = INITIAL_STATE;
  for (const line of text.split('\n')) {
    let start = 0;
    while (start < line.length) {
      const token = tokenizer(line, start, state);
      if (token.end <= start || token.end > line.length) throw new Error(`a token from ${start} to ${token.end}`);
      tokens.push({ text: line.slice(start, token.end), style: token.style });
      start = token.end;
      state = token.state;
    }
  }
  return tokens;
}

test.each([
  ['main.A', '', '6809 assembly'],
  ['<stdio.h>', '', 'C'],
  ['calc.umz', '', 'UMASM'],
  ['disk.dsk,SRC/hello', ' psect hello,0,0,0,0,0', '6809 assembly'],
  ['hello', ' mod size,name,type,attributes,start,200', '6809 assembly'],
  ['psect.c', ' psect hello', 'C'],
  ['ML1.900', "\tPRGST\t'ML1'", 'LOWL'],
  ['ML1.900', ":PRGST,<'ML1'>;", 'LOWL'],
  ['FOR.900', '$DEF,A,B;', 'GPM'],
  ['X.900', 'START 4 PSECT\n PSECT', 'SIR'],
  ['notes.txt', '$DEF,A,B;', undefined],
])('%s with %j is in %s', (path, text, name) => {
  expect(languageOf(path, text)?.name).toBe(name);
});

test.each([
  ['x.a', 'top: lda #$1F,x go', 'label top:|instruction lda|number $1F|register x|comment go'],
  ['x.a', ' rts x\n* lda', 'instruction rts|comment x|comment * lda'],
  ['x.a', ' fcc /a; b/ c', 'directive fcc|string /a; b/|comment c'],
  ['x.a', ' fcb 1, 2 3', 'directive fcb|number 1|number 2|comment 3'],
  ['x.ums', "top: output '#' # r1", "label top|instruction output|string '#'|comment # r1"],
  ['x.ums', '.zero r0', 'directive .zero|register r0'],
  ['x.sir', '(one\ntwo) /4 ;+1 £(AB', 'comment (one|comment two)|instruction /4|register ;|number +1|string £(AB'],
  ['x.gpm', '$A,<?1>;', 'instruction $A|directive ,|string <|register ?1|string >|instruction ;'],
  ['x.lwl', "[L] MESS 'NB'\n NB 'x'", "label [L]|instruction MESS|string 'NB'|comment NB 'x'"],
])('the colours in %s of %j', (path, text, expected) => {
  const styled = tokensOf(language(path).highlighting as Tokenizer, text).filter(({ style }) => style);
  expect(styled.map(({ style, text }) => `${style} ${text}`).join('|')).toBe(expected);
});

test('every tokenizer gets through any text, and loses none of it', () => {
  const pieces = fc.constantFrom(...' \t\n*;:,\'"/\\()<>[]$£#?!.+1ax', 'fcc', 'rts', 'NB', '😀');
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 40 }), (text) => {
      for (const { highlighting } of LANGUAGES) {
        if (typeof highlighting === 'string') continue;
        const joined = tokensOf(highlighting, text).map((token) => token.text);
        expect(joined.join('')).toBe(text.replaceAll('\n', ''));
      }
    }),
  );
});

test.each([
  ['x.a', 'top: lda other', ['top']],
  ['x.a', ' bra top', []],
  ['x.c', 'int a, *b[3];', ['a', 'b']],
  ['x.c', 'char *name(n)', ['name']],
  ['x.c', 'char *name();', []],
  ['x.c', '#define MAX 3', ['MAX']],
  ['x.ums', 'a: b: r1 := 0 # c:', ['a', 'b']],
  ['x.sir', 'LOOP 4 COUNT', ['LOOP']],
  ['x.sir', ' LAST NAMES]', []],
  ['x.gpm', '$DEF,TWICE,<?1?1>;', ['TWICE']],
  ['x.lwl', " NB 'DCL X'", []],
  ['x.lwl', '[TOP] DCL X', ['TOP', 'X']],
])('in %s, %j defines %j', (path, line, names) => {
  expect(namesDefinedOn(line, language(path).definition)).toEqual(names);
});

test.each([
  ['x.a', ' ', 'RMB', 'rmb count'],
  ['x.a', '', 'rmb', undefined],
  ['x.a', '* ', 'rmb', undefined],
  ['x.a', ' os9 ', 'i$read', 'os9 I$Read'],
  ['x.a', ' ldb #', 'E$EOF', 'E$EOF = $D3 (211)'],
  ['x.c', '', 'strlen', 'int strlen(char *text)'],
  ['x.c', '', 'STRLEN', undefined],
  ['x.ums', '', '.macro', '.macro name(parameter, ...)'],
  ['x.ums', '', 'name', undefined],
  ['x.sir', 'LOOP /', '4', 'Function 4'],
  ['x.sir', 'LOOP 8 ', '4', undefined],
  ['x.gpm', '$', 'VAL', 'VAL,name'],
])('in %s after %j, the entry for %s is headed %j', (path, lineStart, word, heading) => {
  expect(findEntry(language(path).entriesAfter(lineStart), word)?.heading).toBe(heading);
});
