// Basic09 sources as people have them, and what Basic09 is given for each.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { namesDefinedOn } from '@core/common/language';
import type { Tokenizer } from '@core/common/tokenizer';
import { languageOf } from '@core/targets/languages';
import { toolchainOfSource } from '@core/targets/targets';
import { argumentList } from '@core/toolchains/basic09/arguments';
import { BASIC09_LANGUAGE } from '@core/toolchains/basic09/language';
import { linesOf, placeIn, textOf as lineText } from '@core/toolchains/basic09/lines';
import { parametersOf, proceduresOf } from '@core/toolchains/basic09/procedures';
import { basic09Toolchain } from '@core/toolchains/basic09/toolchain';
import { packedModule } from '@test/basic09';
import { memoryFiles, NOW, textOf } from '@test/files';

type Files = Record<string, string | Uint8Array>;

function build(files: Files, more = {}) {
  const [name] = Object.keys(files);
  return basic09Toolchain.build({ name, sources: [name], files: memoryFiles(files), folder: '.', now: NOW, ...more });
}
const given = (files: Files) => textOf(build(files).program!.bytes).split('\r').slice(0, -1);
const namesIn = (files: Files) => build(files).program!.interpreted!.units.map(({ name }) => name);

describe('forms of a source', () => {
  const clean = 'PROCEDURE hi\n10 PRINT "a\tb"\n';
  test.each<[string, string | Uint8Array]>([
    ['CR', clean.replaceAll('\n', '\r')],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['a byte-order mark', `\xef\xbb\xbf${clean}`],
    ['UTF-16', new Uint8Array(Buffer.from(`\ufeff${clean}`, 'utf16le'))],
    ['no last line end', clean.trimEnd()],
    ['tabs', '\tprocedure\thi\n10\tPRINT "a\tb"\t\n'],
    ['comments before the heading', `(* one\nREM two\n* three\n// four\n\n${clean}`],
    ['no heading', '10 PRINT "a\tb"\n'],
  ])('%s', (_, text) => expect(given({ 'hi.b09': text })).toEqual(['PROCEDURE hi', '10 PRINT "a\tb"']));

  test("the output of LIST loses its offsets, and a line number that looks like one doesn't", () => {
    const listed = given({ 'a.b09': 'PROCEDURE a\n 0000      PRINT 1\n 0004\n 000A 10   END\n' });
    expect(listed.map((line) => line.trim())).toEqual(['PROCEDURE a', 'PRINT 1', '', '10   END']);
    expect(given({ 'a.b09': 'PROCEDURE a\n1000 END\n' })[1]).toBe('1000 END');
  });

  test('statements with no heading get a name that Basic09 takes, and that is free', () => {
    expect(namesIn({ '3d maze.bas': 'END' })).toEqual(['main3d_maze']);
    expect(namesIn({ 'a.b09': 'RUN a\nPROCEDURE a\nEND' })).toEqual(['a_', 'a']);
  });

  test.each([
    ['', 'no Basic09 statements'],
    [`PRINT "${'x'.repeat(250)}"`, 'at most 255 characters'],
    ['PRINT "\xe2\x98\x83"', 'no such character'],
    ['\xff\x00\x01\x02\x00\x00\x03', 'binary'],
  ])('%j is refused', (text, message) => {
    expect(build({ 'a.b09': text }).diagnostics).toMatchObject([{ message: expect.stringContaining(message) }]);
  });

  test('an option of the other languages is refused', () => {
    const { diagnostics } = build(
      { 'a.b09': 'END' },
      { options: { edition: 2, includeFolders: undefined, defines: {} } },
    );
    expect(diagnostics.map(({ message }) => message)).toEqual(['Basic09 has no use for "edition"']);
  });
});

describe('lines that SAVE has broken', () => {
  const start = `IF ${'a=1 AND '.repeat(6)}a`;
  const joined = (...lines: string[]) => linesOf(lines.join('\n'), 'f').map(lineText);

  test.each([
    [`${start}=1 AND`, 'b=2 THEN'],
    [start, '<>2 THEN'],
    [`${start}=1`, 'THEN 50'],
    [`${start}=1 THEN`, '50'],
    [`${start}=1 THEN PRINT`, 'a$'],
    [`DATA ${'1,'.repeat(30)}`, '2,3'],
  ])('%s + %s', (first, second) => expect(joined(first, second)).toEqual([`${first} ${second}`]));

  test.each([
    [`${start}=1 THEN`, 'b=2'],
    [`${start}=1 THEN`, '50 PRINT'],
    [`PRINT "${'x'.repeat(60)}";`, 'a(1).b:=2'],
    [`PRINT "${'x'.repeat(60)}";`, '50'],
    [`REM ${'x'.repeat(60)} AND`, '(1)'],
    ['a=1+', '2'],
  ])('%s | %s', (first, second) => expect(joined(first, second)).toEqual([first, second]));

  test('every character is found again in the source', () => {
    const piece = fc.constantFrom(start, `${start} OR`, '<>2', '50', 'PRINT a;', '', '  b=2');
    fc.assert(
      fc.property(fc.array(piece), (source) => {
        for (const line of linesOf(source.join('\n'), 'f')) {
          for (const [index, character] of [...lineText(line)].entries()) {
            const place = placeIn(line, index);
            expect(source[place.line - 1][place.column - 1] ?? ' ').toBe(character);
          }
        }
      }),
    );
  });
});

describe('the procedure to run', () => {
  const text = 'PROCEDURE tool\nPARAM a\nPROCEDURE part\nPROCEDURE whole\nRUN part \\ RUN whole\nPRINT "RUN tool"\n';
  test('is named after the file', () => expect(namesIn({ 'PART.b09': text })[0]).toBe('part'));
  test('or is one that nothing else runs', () => expect(namesIn({ 'other.b09': text })[0]).toBe('whole'));
  test('is the later of two with one name', () => {
    const { diagnostics, program } = build({ 'a.b09': 'PROCEDURE a\nPRINT 1\nPROCEDURE A\nPRINT 2\n' });
    expect(diagnostics).toMatchObject([{ severity: 'warning', line: 1 }]);
    expect(textOf(program!.bytes)).toBe('PROCEDURE A\rPRINT 2\r');
  });
});

test('only the procedures that are run are taken from neighbours, as source or packed', () => {
  const { units, modules } = build({
    'src/a.b09': 'RUN Box\nRUN quick\nRUN inkey(k$)\nREM RUN unused',
    'src/box.B09': 'PROCEDURE box\nRUN edge\nRUN far\nPROCEDURE edge\nPROCEDURE demo\n',
    'src/far': 'PROCEDURE far\rRUN box\r',
    'src/quick': packedModule('quick'),
    'src/unused.b09': 'PROCEDURE unused',
  }).program!.interpreted!;
  expect(units.map(({ name, file }) => `${name} ${file}`)).toEqual([
    'a src/a.b09',
    'box src/box.B09',
    'edge src/box.B09',
    'far src/far',
  ]);
  expect(modules).toEqual([packedModule('quick')]);
});

test('a procedure is taken from a source of another name, unless several have it or it comes with Basic09', () => {
  const files = {
    'a.b09': 'RUN box\nRUN inkey\nRUN wait',
    'library.bas': 'PROCEDURE box\nPROCEDURE inkey',
    'one.b09': 'PROCEDURE wait',
    'two.b09': 'PROCEDURE wait',
    'notes.txt': 'PROCEDURE box',
  };
  const { program, diagnostics } = build(files, { namesIn: () => Object.keys(files) });
  expect(program!.interpreted!.units.map(({ name }) => name)).toEqual(['a', 'box']);
  expect(diagnostics).toMatchObject([
    { severity: 'warning', line: 3, message: expect.stringContaining('one.b09 and two.b09') },
  ]);
});

describe('arguments', () => {
  const listFor = (declaration: string, words: string) =>
    argumentList(words, parametersOf(proceduresOf(declaration, 'a')[0]));

  test.each([
    ['PARAM a$,b; c:STRING[9]', '1 2 "x ""y"""', '("1",2.,"x ""y""")'],
    ['PARAM a,b:INTEGER \\ PARAM c:byte', '-32768 16 255', '($8000,$10,$FF00)'],
    ['10 PARAM a,b,c:REAL;d:BOOLEAN', '-3 .5 1e3 true', '(-3.,.5,1.E3,TRUE)'],
    ['PARAM a:INTEGER', '(1+2)', '(1+2)'],
    ['END', 'extra', '("extra")'],
  ])('%s with %s', (declaration, words, list) => expect(listFor(declaration, words)).toBe(list));

  test.each([
    ['PARAM n:INTEGER', '32768', 'n takes a whole number'],
    ['PARAM n:BYTE', '-1', 'from 0 to 255'],
    ['PARAM n', 'x', 'takes a number'],
    ['PARAM n(2,3):BYTE', '1', 'an array or a record'],
  ])('%s refuses %s', (declaration, words, message) => expect(() => listFor(declaration, words)).toThrow(message));
});

describe('a file with no extension', () => {
  const kindsOf = (text: string) => [
    toolchainOfSource('d,SRC/x', memoryFiles({ 'd,SRC/x': text })).name === 'Basic09',
    languageOf('d,SRC/x', text.replaceAll('\r', '\n')) === BASIC09_LANGUAGE,
  ];
  test.each([
    'PROCEDURE a\rEND\r',
    '(* note\r\rprocedure a\r',
    '10 PRINT "hi"\r20 GOTO 10\r',
    'a=1\rPRINT a*2\r',
    'PRINT 6*7\r',
    'x=2\rPRINT x\r',
  ])('%j is Basic09', (text) => expect(kindsOf(text)).toEqual([true, true]));
  test.each([
    'PROCEDURE a(x: integer);\rbegin end;\r',
    '* PROCEDURE a\r psect a,0,0,0,0,0\r end\r',
    'CFLAGS = -O\rOBJ = a.r\r',
    'chd /d0\rload runb\rprint "file"\r',
    'Print this page, and keep it.\r',
    '',
  ])('%j is not', (text) => expect(kindsOf(text)).toEqual([false, false]));
});

test('the editor colours a line, and finds a procedure', () => {
  const line = '10 if Left$(print1$,$A)="REM" then run x \\ (* "note';
  const tokens = [];
  for (let start = 0; start < line.length;) {
    const { end, style } = (BASIC09_LANGUAGE.highlighting as Tokenizer)(line, start, '');
    if (style) tokens.push(`${style} ${line.slice(start, end)}`);
    start = end;
  }
  expect(tokens).toEqual([
    'label 10',
    'instruction if',
    'register Left$',
    'number $A',
    'string "REM"',
    'instruction then',
    'instruction run',
    'comment (* "note',
  ]);
  expect(namesDefinedOn('procedure Draw_1', BASIC09_LANGUAGE.definition)).toEqual(['Draw_1']);
});
