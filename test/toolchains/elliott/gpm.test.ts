// The GPM macro processor: its language, its built-in macros, and what its monitor says of errors.
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generate, type GenerateOptions } from '@core/toolchains/elliott/gpm/generate';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { buildThroughGpm } from '@core/project/preprocess';
import { memoryFiles, NOW } from '../../support/files';
import { soup } from '../../support/fuzzing';
import { Guest } from '../../support/guest';

const CASES = `${import.meta.dirname}/../../fixtures/gpm`;
const run = (text: string, options?: GenerateOptions) => generate([{ file: 't.gpm', text }], options);

test.each(fs.readdirSync(CASES).filter((name) => !name.endsWith('.gpm')))('%s', (name) => {
  const expected = fs.readFileSync(`${CASES}/${name}`, 'utf8');
  const source = fs.readFileSync(`${CASES}/${name.replace(/\w+$/, 'gpm')}`, 'utf8');
  const { text, fault } = run(source);
  expect(name.endsWith('.err') ? `${fault?.message.split(':')[0]}\n` : text).toBe(expected);
});

test.each([
  ['a,b;c?d', 'a,b;c?d'],
  ['a!b<!>', 'ab!'],
  ['$DEF,M,<$DEF,N,?1;>;$M,kept;$N;', 'kept'],
  ['$DEF,N,old;$DEF,M,<$N;>;$M,$DEF,N,new;;$N;', 'newold'],
  [`$DEF,M,<?Z?a>;$M,${Array.from({ length: 35 }, (_, index) => index + 1)};`, '3510'],
  ['$BAR,/,-7,2; $BAR,R,-7,2; $BAR,+,131071,1; $BAR,+,x--1,0;', '-4 1 -131072 1'],
  ['$COND,A,A,first,A,second,none;$LEG,0,,<?1>,;', 'first0'],
  ['read\x14not read', 'read'],
])('%s yields %s', (source, text) => expect(run(source)).toMatchObject({ text, traceBack: [] }));

test.each([
  ['$DEF,A,<$A;>;\n $A;', 'STACK OVERFLOW', 2, 2],
  ['$DEF,A,<x;>;$A;', 'UNMATCHED ;', 1, 13],
  ['$A,?1;', 'UNQUOTED ?', 1, 4],
  ['$DEF,A,<?*>;$A;', 'BAD ARGUMENT NUMBER', 1, 13],
  ['$DEF,A,<?2>;$A,1;', 'NO ARGUMENT 2', 1, 13],
  ['$DEF,A,<$B>;$A;;', 'INCOMPLETE CALL', 1, 13],
  ['\n\n$DEF,A,', 'INCOMPLETE CALL', 3, 1],
  ['a\n b<c<d>\ne\n', 'INCOMPLETE CALL', 2, 3],
  ['<a>$DEF,A,<b;\n$A;\n', 'INCOMPLETE CALL', 1, 11],
  ['ab>', 'UNMATCHED >', 1, 3],
  ['$BAR,+,one,1;', 'BAD NUMBER', 1, 1],
  ['$VAL,DEF;', 'INVALID CALL', 1, 1],
  ['$DEF,A,<?1>;$A,$DEF,B,;;', 'INVALID CALL', 1, 13],
  ['$DEF,A,<$UPDATE,A,x;>;$A;', 'UPDATING ENTERED MACRO', 1, 23],
])('%j ends with %s', (source, message, line, column) => {
  const { fault } = run(source);
  expect([fault?.message.split(':')[0], fault?.line, fault?.column]).toEqual([message, line, column]);
});

test("the monitor's report is that of section 2.9", () => {
  expect(run('$DEF,X,SHORT;$OOPS,$UPDATE,X,YYYYYY;;').traceBack).toEqual([
    '**MONITOR: UPDATE TOO LONG',
    'ENTERED: <UPDATE>',
    '  ARG: <X>',
    '  ARG: <YYYYYY>',
    'NOT ENTERED: <OOPS>',
    '  ARG: <> ...INCOMPLETE',
    '**MONITOR: GPM ABORTED',
    'CURRENT MACROS',
    '<X> VAL: <SHORT>',
  ]);
});

test('NOTE, TRACE and UNTRACE', () => {
  const lines: string[] = [];
  run('$DEF,A,;$NOTE,hi;$TRACE,A;$A,1;$UNTRACE,A;$A,2;', { monitor: (line) => lines.push(line) });
  expect(lines).toEqual(['**MONITOR: <hi>', 'ENTERED: <A>', '  ARG: <1>']);
});

test('TRACE shows every argument', () => {
  const lines: string[] = [];
  const args = Array.from({ length: 40 }, (_, index) => index + 1);
  run(`$DEF,A,;$TRACE,A;$A,${args};`, { monitor: (line) => lines.push(line) });
  expect(lines).toEqual(['ENTERED: <A>', ...args.map((number) => `  ARG: <${number}>`)]);
  expect(run(`$B,${args};`).traceBack.slice(36, 38)).toEqual(['  ARG: <35>', '  ... AND 5 MORE ARGS']);
});

test('text after a halt code gets a warning, or is read with the macros kept, as by entry at 32', () => {
  const source = '$DEF,A,x;$DEF,H,<h\x14>;$A;\x14\n $A;$H;$A;\x14\n';
  expect(run(source)).toMatchObject({ text: 'x', warnings: [{ severity: 'warning', line: 2, column: 2 }] });
  expect(run(source, { pastHalts: true })).toMatchObject({ text: 'x\n xhx', warnings: [] });
  expect(run('a\x14\n\x14\n').warnings).toEqual([]);
});

test('the warning characters and the stack can be changed', () => {
  expect(run('[DEF|A|{$#1;}][A|x]', { characters: '[{|]# }' }).text).toBe('$x;');
  expect(() => run('', { characters: '$<,;?$>' })).toThrow('WARNING CHARACTERS EQUAL');
  const large = `$DEF,A,${'x'.repeat(3100)};`;
  expect([run(large).fault, run(large, { stackWords: 3072 }).fault?.message]).toEqual([
    undefined,
    'STACK OVERFLOW: the stack has 3,072 words',
  ]);
});

test('balanced text comes out of a quotation, and out of VAL, as it went in', () => {
  const { text } = fc.letrec<{ text: string }>((tie) => ({
    text: fc
      .array(
        fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(...'$,;?!a\né'),
          tie('text').map((inner) => `<${inner}>`),
        ),
      )
      .map((parts) => parts.join('')),
  }));
  fc.assert(
    fc.property(text, (text) => run(`<${text}>$DEF,T,<${text}>;$VAL,T;`, { stackWords: 1 << 16 }).text === text + text),
  );
});

test('any text ends in output or a monitor message', () => {
  const words = [
    ...'$$$;;;,,,<>?!1',
    '$DEF,A,<',
    '>;',
    '$A',
    '$COND,',
    '$LEG,',
    '$UPDATE,A,',
    '$VAL,A;',
    '$BAR,+,',
    '?1',
  ];
  fc.assert(
    fc.property(soup(words), (source) => (run(source, { stackWords: 3072, mostCalls: 10_000 }).fault?.line ?? 1) === 1),
    { numRuns: 3000 },
  );
});

test('as a step before RMA, it keeps the lines of the source', () => {
  const build = (last: string) => {
    const files = memoryFiles({
      'm.gpm': '[DEF|exit|{ ldb #~1\n os9 F$Exit}]',
      'p.a': ` use os9defs\n psect p,$11,$81,0,100,go\ngo\n[exit|${last}]\n endsect\n`,
    });
    return buildThroughGpm(
      os9Toolchain,
      { name: 'p', sources: ['p.a'], files, folder: '.', now: NOW },
      { macros: ['m.gpm'], characters: '[{|]~ }' },
    );
  };
  expect(new Guest(build('7').program!).finish().status).toBe(7);
  expect(build('(').diagnostics).toMatchObject([{ file: 'p.a', line: 4 }]);
});
