import path from 'node:path';
import { describe, expect } from 'vitest';
import { Files } from '@main/platform/files';
import { buildCache } from '@main/session/build-cache';
import { planFor } from '@main/session/find-project';
import { buildPlan, openQuestionOf } from '@main/session/plan';
import { mainline, psect } from '@test/assembling';
import type { Sandbox } from '@test/command';
import { test } from '@test/sandboxed';

type Texts = Record<string, string | Uint8Array>;

async function plan(sandbox: Sandbox, texts: Texts, entry = '.', choices: string[] = []) {
  for (const [name, text] of Object.entries(texts)) sandbox.write(`p/${name}`, text);
  return planFor(sandbox.path(`p/${entry}`), new Files(), sandbox.folder, choices);
}

/** The sources of a plan that has no open question and builds, or else the options of the question. */
async function outcome(...args: Parameters<typeof plan>) {
  const made = await plan(...args);
  const question = openQuestionOf(made);
  if (question) return `? ${question.options.map(({ label }) => label).join(' ')}`;
  const { diagnostics } = await buildPlan(made, new Files());
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const files = [...made.sources, ...(made.libraries ?? [])];
  return files.map((file) => path.relative(args[0].path('p'), file).replaceAll('\\', '/')).join(' ');
}

const MAIN = 'main() { helper(); }';
const HELPER = 'helper() {}';
const TWO = { 'main.c': MAIN, 'helper.c': HELPER };
const MODULE = ' mod len,name,$11,$81,start,200\nname fcs /m/\nstart rts\n use part.asm\n emod\nlen equ *\n';
const INIT = '.section init\n.zero r0\n.temps r6, r7\n';
const UM = {
  'urt0.ums': '.section init\nr2 := top\n.section stk\n.space 9\ntop:\n',
  'callmain.ums': '.section init\n.zero r0\n.temps r6, r7\ngoto main linking r1\nhalt\n',
  'calc.ums': '.section text\n.zero r0\n.temps r6, r7\nmain: push r1 on stack r2\ngoto print\n',
  'print.ums': '.section text\nprint: halt\n',
};

describe.for<[string, Texts, Record<string, string>]>([
  ['two files', { ...TWO, 'scrap.c': 'no C' }, { '.': 'main.c helper.c', 'helper.c': 'main.c helper.c' }],
  [
    'two programs',
    { ...TWO, 'other.c': MAIN },
    { '.': '? main.c other.c', 'other.c': 'other.c helper.c', 'helper.c': '? main.c other.c' },
  ],
  ["a program with the folder's name", { 'p.c': 'main() {}', 'other.c': 'main() {}' }, { '.': 'p.c' }],
  [
    'two definitions',
    { ...TWO, 'second.c': HELPER },
    { 'main.c': '? helper.c second.c', 'second.c': 'main.c second.c' },
  ],
  [
    'a choice that another name settles',
    { ...TWO, 'main.c': 'main() { helper(); extra(); }', 'both.c': `${HELPER} extra() {}` },
    { '.': 'main.c both.c' },
  ],
  ['a test program with its own helper', { ...TWO, 'test.c': `main() {} ${HELPER}` }, { 'main.c': 'main.c helper.c' }],
  [
    'a main that is left out',
    { ...TWO, 'helper.c': `${HELPER}\n#ifdef TEST\nmain() {}\n#endif\n` },
    { '.': 'main.c helper.c' },
  ],
  ["the compiler's own output", { ...TWO, 'helper.a': psect('helper: rts', 'helper_c') }, { '.': 'main.c helper.c' }],
  ['an included source', { ...TWO, 'main.c': `#include "helper.c"\n${MAIN}` }, { '.': 'main.c', 'helper.c': 'main.c' }],
  [
    'C and assembly',
    { 'main.c': MAIN, 'fast.a': psect('helper: lbra deep'), 'deep.c': 'deep() {}' },
    { '.': 'main.c fast.a deep.c' },
  ],
  ['psects', { 'a.a': psect('show: rts'), list: mainline(' lbsr show') }, { '.': 'list a.a', 'a.a': 'list a.a' }],
  [
    'own start-up code',
    { 'go.a': psect('main: rts'), 'start.a': mainline(' lbsr main') },
    { '.': 'start.a go.a', 'start.a': 'start.a go.a' },
  ],
  ['a module in parts', { 'm.asm': MODULE, 'part.asm': ' nop\n' }, { '.': 'm.asm', 'part.asm': 'm.asm' }],
  [
    'folders',
    { 'src/main.c': `#include "own.h"\n${MAIN}`, 'lib/helper.c': HELPER, 'include/own.h': '' },
    {
      '.': 'src/main.c lib/helper.c',
      'lib/helper.c': 'src/main.c lib/helper.c',
      'include/own.h': 'src/main.c lib/helper.c',
    },
  ],
  [
    'programs in two folders',
    { 'a/x.c': 'main() {}', 'b/ferrite.json': '{"version":1}', 'b/y.c': 'main() {}' },
    { '.': '? a/x.c b' },
  ],
  [
    'UMASM',
    { ...UM, 'try.ums': 'halt\n' },
    {
      '.': 'urt0.ums calc.ums print.ums callmain.ums',
      'callmain.ums': 'urt0.ums calc.ums print.ums callmain.ums',
      'try.ums': 'try.ums',
    },
  ],
  [
    'a tool above the programs',
    { 'tools/t.c': 'main() {}', 'one/cmds/x.c': 'main() {}' },
    { '.': '? tools/t.c one/cmds/x.c' },
  ],
  [
    'UMASM beside tests that use its start-up code, or have their own',
    {
      ...UM,
      'testPrint.ums': '.section text\n.zero r0\n.temps r6, r7\nmain: push r1 on stack r2\ngoto print\n',
      'main_test.ums': UM['callmain.ums'],
    },
    {
      '.': 'urt0.ums calc.ums print.ums callmain.ums',
      'testPrint.ums': 'urt0.ums testPrint.ums print.ums callmain.ums',
    },
  ],
  [
    'UMASM whose start-up code is all in one file',
    { 'urt0.ums': `${INIT}r2 := 9\ngoto wait\n`, 'calc.ums': '.section text\nwait: halt\n' },
    { '.': 'urt0.ums calc.ums', 'calc.ums': 'urt0.ums calc.ums' },
  ],
  [
    'UMASM whose tables must be filled before the start-up code leaves',
    { 'begin.ums': `${INIT}r2 := 9\ngoto wait\n`, 'calc.ums': `${INIT}r3 := 1\n.section text\nwait: halt\n` },
    { '.': 'calc.ums begin.ums' },
  ],
  [
    'UMASM that jumps from its tables to the start-up code',
    {
      'begin.ums': `${INIT}start: r2 := 9\ngoto main\n.section text\nmain: goto run\n`,
      'calc.ums': `${INIT}r3 := 1\ngoto start\n.section text\nrun: halt\n`,
    },
    { '.': 'calc.ums begin.ums' },
  ],
  [
    'Basic09 beside Disk BASIC',
    { 'new.bas': '10 cls=1\n20 PRINT "a:b@"\n30 DIM a:INTEGER\n', 'old.bas': '10 CLS\n' },
    { '.': 'new.bas' },
  ],
  ['two UMASM programs', { ...UM, 'hello.ums': '.section text\nmain: halt\n' }, { '.': '? calc.ums hello.ums' }],
  [
    'a script',
    { ...UM, compile: 'umasm urt0.ums print.ums calc.ums callmain.ums > c.um' },
    { 'print.ums': 'urt0.ums print.ums calc.ums callmain.ums' },
  ],
  [
    'a makefile that forgets a file',
    { ...TWO, makefile: 'go: main.r\n' },
    { '.': 'main.c helper.c', 'helper.c': 'main.c helper.c' },
  ],
  [
    'a makefile further up',
    { 'src/main.c': MAIN, 'src/b.c': HELPER, 'src/c.c': HELPER, Makefile: 'go: src/main.r src/c.r\n' },
    { 'src/main.c': 'src/main.c src/c.c' },
  ],
  [
    'several targets',
    { ...TWO, 'b.c': 'main() {}', makefile: 'all: one b\none: main.r helper.r\n' },
    { '.': '? one b', 'b.c': 'b.c' },
  ],
  [
    'a default target',
    { ...TWO, 'b.c': 'main() {}', makefile: 'one: main.r helper.r\nb: b.r\n' },
    { '.': 'main.c helper.c' },
  ],
  [
    'a library that is built',
    {
      ...TWO,
      'idle.c': 'idle() { gone(); }',
      makefile: 'go: main.r own.l\n cc main.r -l=own.l\nown.l: idle.r helper.r\n merge $? >$@\n',
    },
    { '.': 'main.c helper.c' },
  ],
  [
    'a makefile that cannot work',
    { ...TWO, makefile: 'go: main.r gone.r\n cc $? -l=/dd/lib/x.l\n', 'go.mak': 'go: helper.r main.r\n' },
    { '.': 'helper.c main.c' },
  ],
  ['a makefile without end', { ...TWO, makefile: 'include makefile\n' }, { '.': 'main.c helper.c' }],
  [
    'patterns',
    { ...TWO, 'sub/deep/x.c': 'int x;', 'ferrite.json': '{"version":1,"sources":["main.c","**/*.C"]}' },
    { 'sub/deep/x.c': 'main.c helper.c sub/deep/x.c' },
  ],
  [
    'a pattern with start-up code',
    { ...UM, 'ferrite.json': '{"version":1,"sources":["*.ums"]}' },
    { '.': 'urt0.ums calc.ums print.ums callmain.ums' },
  ],
  [
    'a ferrite.json without sources',
    { ...TWO, 'helper.c': 'helper() { return N; }', 'ferrite.json': '{"version":1,"options":{"defines":{"N":1}}}' },
    { '.': 'main.c helper.c', 'main.c': 'main.c helper.c' },
  ],
  [
    'Basic09',
    { 'game.b09': 'PROCEDURE game\nRUN dice\n', 'dice.b09': 'PROCEDURE dice\nPRINT 6\n' },
    { '.': 'game.b09' },
  ],
  ['tapes in two languages', { 'a.900': 'A;\n"BEGIN"\n"END";\n', 'b.900': '[GO]\nGO 8 GO\n%\n' }, { '.': 'b.900' }],
])('%s', ([, texts, expected]) => {
  test.for(Object.entries(expected))('%s gives %s', async ([entry, sources], { sandbox }) => {
    expect(await outcome(sandbox, texts, entry)).toBe(sources);
  });
});

test("a folder of another language's sources is named as that", async ({ sandbox }) => {
  await expect(plan(sandbox, { 'SORT.PAS': 'program s;\n' })).rejects.toThrow('SORT.PAS is Pascal');
});

test('an answer settles a question, and the latest counts', async ({ sandbox }) => {
  const texts = { ...TWO, 'other.c': MAIN, 'second.c': HELPER };
  expect(await outcome(sandbox, texts, '.', ['other.c'])).toBe('? helper.c second.c');
  expect(await outcome(sandbox, texts, '.', [sandbox.path('p/second.c'), 'helper.c', 'other.c'])).toBe(
    'other.c second.c',
  );
});

test('a library on the way up is linked for what it defines', async ({ sandbox }) => {
  sandbox.write('helper.c', HELPER);
  sandbox.run('cc', '-r', 'helper.c');
  sandbox.write('LIB/own.l', sandbox.read('helper.r'));
  expect(await outcome(sandbox, { 'main.c': MAIN })).toBe('main.c ../LIB/own.l');
});

test("the disk's own headers and library are taken together, and only by a program that needs them", async ({
  sandbox,
}) => {
  sandbox.write('extra.c', 'extra() {}');
  sandbox.write('cstart.a', mainline(' lbsr main'));
  sandbox.run('cc', '-r', 'extra.c', 'cstart.a');
  sandbox.write('LIB/clib.l', sandbox.read('extra.r'));
  sandbox.write('LIB/cstart.r', sandbox.read('cstart.r'));
  for (const header of ['stdio.h', 'extra.h']) sandbox.write(`DEFS/${header}`, '');
  const texts = {
    'plain.c': '#include <stdio.h>\nmain() { puts(""); }',
    'own.c': '#include <extra.h>\nmain() { extra(); }',
  };
  expect(await outcome(sandbox, texts, 'plain.c')).toBe('plain.c');
  const { workedOut } = await plan(sandbox, texts, 'own.c');
  expect(workedOut?.settings).toEqual({
    sources: ['../LIB/cstart.r', 'own.c'],
    libraries: ['../LIB/clib.l'],
    options: { includeFolders: ['../DEFS'] },
  });
});

test("a system's own defs are found for a module that needs more than the built-in ones", async ({ sandbox }) => {
  const module = (name: string) => ` use defsfile\n${MODULE.replace('use part.asm', `ldb #${name}`)}`;
  const texts = {
    'cmds/plain.asm': module('F$Exit'),
    'cmds/own.asm': module('D.Rare'),
    'atari/defsfile': '',
    'coco3/defsfile': ' use os9.d\n',
    'defs/os9.d': 'D.Rare equ 1\n',
  };
  expect((await plan(sandbox, texts, 'cmds/plain.asm')).workedOut?.settings.options).toBeUndefined();
  expect(await outcome(sandbox, texts, 'cmds/own.asm')).toBe('cmds/own.asm');
});

test('a pattern that matches nothing is a fault of the project', async ({ sandbox }) => {
  const texts = { ...TWO, 'ferrite.json': '{"version":1,"sources":["*.a"]}' };
  await expect(plan(sandbox, texts)).rejects.toThrow('no file matches "*.a"');
});

test('after an edit, only the edited file is outlined again', async ({ sandbox }) => {
  await plan(sandbox, { ...TWO, 'third.c': 'third() {}' });
  const before = buildCache.counts.run;
  const { sources } = await plan(sandbox, { 'helper.c': 'helper() { third(); }' });
  expect(sources).toHaveLength(3);
  expect(buildCache.counts.run - before).toBe(1);
});

const errorsOf = async (sandbox: Sandbox, name: string, text: string | Uint8Array) => {
  const { diagnostics } = await buildPlan(await plan(sandbox, { [name]: text }, name), new Files());
  return diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message);
};

test.for<[string, string, string | Uint8Array]>([
  ['ALGOL', 'a.900', 'SUM;\n"BEGIN" "REAL" X;\n"READ" X;\n"PRINT" X*X;\n"END";\n'],
  ['CORAL', 'a.900', '"CORAL" "PROGRAM" P;\n"BEGIN" "INTEGER" I;\n"END"\n"FINISH"\n'],
  [
    'FORTRAN',
    'a.900',
    'C SQUARES\n      DO 10 I=1,9\n      WRITE(3,20) I\n   10 CONTINUE\n   20 FORMAT(I4)\n      END\n',
  ],
  ['BASIC with line numbers', 'a.900', '10 FOR I=1 TO 9\n20 PRINT I, I*I\n30 NEXT I\n'],
  ['BASIC with line numbers', 'game', '10 CLS\r20 A$=INKEY$\r30 GOTO 20\r'],
  ['Disk BASIC', 'GAME.BAS', '10 CLS\r20 PRINT@32,"HI"\r30 GOTO 30\r'],
  ['Disk BASIC', 'a.bas', '10 FOR I=1 TO 9:PRINT I:NEXT\n'],
  ['Disk BASIC', 'a.bas', '10 FORI=1TO9\n20 NEXTI\n'],
  ['Disk BASIC', 'a.bas', '10 IF A=1 THEN PRINT "ONE" ELSE PRINT "MORE"\n'],
  ['Disk BASIC', 'AUTOEXEC.BAS', '10 RUNM"GAME\n'],
  ['Pascal', 'a.c', 'program p;\nvar i: integer;\nbegin\n  i := 1;\n  writeln(i)\nend.\n'],
  ['C++', 'a.c', '#include <iostream>\nusing namespace std;\nint main() {\n cout << 1;\n}\n'],
  ['68000', 'a.a', ' psect p,0,0,0,0,0\ngo move.l d0,-(a7)\n moveq #1,d1\n lea 4(a0),a1\n rts\n ends\n'],
  ['6502', 'a.asm', ' org $600\n ldx #0\ngo lda ($10),y\n pha\n tax\n iny\n bne go\n'],
  ['Z80', 'a.asm', ' ld hl,0\ngo inc hl\n djnz go\n jp 0\n'],
  ['x86', 'a.s', ' mov ax,4c00h\n xor bx,bx\n int 21h\n'],
  ['FLEX or Disk BASIC', 'a.asm', ' org $c100\ngo ldx #text\n jsr $cd1e\n ldb #1\n rts\ntext fcc /hi/\n end go\n'],
  ["LWTOOLS' linker", 'a.as', ' section code\ngo leax 1,x\n ldb #1\n rts\n endsect\n'],
  ['OS-9/68000', 'prog', Uint8Array.of(0x4a, 0xfc, 0, 1, 0, 0, 0, 9, 0)],
  ['machine-code program for Disk BASIC', 'a.bin', Uint8Array.of(0, 0, 1, 0x0e, 0, 0x39, 0xff, 0, 0, 0x0e, 0)],
  ['MASIR', 'a.900', '*PROG GO\n*DEFINE LDB [ 0 W ]\nGO 4 W\n 5 W\n 8 GO\n'],
  ['numbers', 'a.900', '900 40\n45 606\n7 1212\n900 40\n'],
  ['not SIR', 'a.900', 'Dear operator, please read this first.\n'.repeat(12)],
])('%s in %s is named in one error', async ([language, name, text], { sandbox }) => {
  expect(await errorsOf(sandbox, name, text)).toEqual([expect.stringContaining(language)]);
});

test('a source that builds, or has a mistake of its own, is not called foreign', async ({ sandbox }) => {
  const algol = '( "BEGIN"\n"INTEGER" I;\n"PRINT" I;\n"END" )\n';
  expect(await errorsOf(sandbox, 'a.900', `${algol}[GO]\nGO 8 GO\n%\n`)).toEqual([]);
  const errors = await errorsOf(sandbox, 'a.a', mainline(' leax 1,x\n pshs a\n inx\n ldb #1\n puls a'));
  expect(errors).toEqual([expect.stringContaining('bad mnemonic')]);
});
