import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '@core/project/make/limits';
import { Makefile } from '@core/project/make/makefile';
import { readRecipes } from '@core/project/make/recipes';
import { matchesName } from '@core/project/paths';
import { mayRefuse, soup } from '@test/fuzzing';
import { memoryTree } from '@test/memory-folders';

const isBuiltIn = (name: string) => /(cstart\.r|clib\.l|sys\.l)$/.test(name);

function read(text: string, files: string[] | Record<string, string> = [], name = 'makefile') {
  const others = Array.isArray(files) ? Object.fromEntries(files.map((file) => [file, ''])) : files;
  return readRecipes(memoryTree({ ...others, [name]: text }), name, isBuiltIn);
}

/** Each program as its name and its sources, each with its defines. */
const programs = (...args: Parameters<typeof read>) =>
  read(...args).recipes.map(({ name, sources }) => {
    const described = sources.map(({ file, defines }) => [
      file,
      ...Object.entries(defines).map((pair) => pair.join('=')),
    ]);
    return `${name}: ${described.map((words) => words.join(',')).join(' ')}`;
  });

// The answers are those of GNU Make 4.3.
test.for([
  ['X = $(A:.c=.r)', 'a.r b.r sub/c.a'],
  ['X = $(A:%.c=obj/%.o)', 'obj/a.o obj/b.o sub/c.a'],
  ['X = $(patsubst %.c,%.r,$(filter %.c,$(A)))', 'a.r b.r'],
  ['X = $(filter-out a.c %.a,$(A))', 'b.c'],
  ['X = $(addprefix o/,$(addsuffix .r,$(basename $(notdir $(A)))))', 'o/a.r o/b.r o/c.r'],
  ['X = $(dir $(A)) $(suffix $(A))', './ ./ sub/ .c .c .a'],
  ['X = $(foreach f,$(A),<$f>)', '<a.c> <b.c> <sub/c.a>'],
  ['X = $(word 2,$(A)) $(words $(A)) $(lastword $(A)) $(wordlist 1,2,$(A))', 'b.c 3 sub/c.a a.c b.c'],
  ['X = $(sort b a b) $(join a b,1 2 3) $(subst .c,,$(A))', 'a b a1 b2 3 a b sub/c.a'],
  ['X = $(if $(NONE),yes,no) $(or ,b) $(and a,c) $(findstring b.,$(A))', 'no b c b.'],
  ['F = $(2)-$(1)\nX = $(call F,a,b)', 'b-a'],
  ['B = 1\nX := $(B)\nB = 2\nX += $(B)\nB = 3', '1 2'],
  ['B = 1\nX = $(B)\nX += $(B)\nX ?= no\nB = 3', '3 3'],
  ['N = A\nX = ${$(N)} $$', 'a.c b.c sub/c.a $'],
  [
    'ifeq ($(NONE),1)\nX = a\nelse ifdef A\n  ifneq "a" "a"\n  X = b\n  else\n  X = c\n  endif\nelse\nX = d\nendif',
    'c',
  ],
  ['define T\nX += $(1)\nendef\n$(foreach n,p q,$(eval $(call T,$(n))))', 'p q'],
  ['X = one \\\n    two\\#2# three \\\n four', 'one two#2'],
  ['X = $(wildcard *.c sub/*.a none.c)', 'a.c b.c sub/c.a'],
  ['X = $(shell ls *.c)', 'a.c b.c'],
])('%j makes X "%s"', ([text, value]) => {
  const tree = memoryTree({ 'a.c': '', 'b.c': '', 'sub/c.a': '' });
  const { variables } = new Makefile('makefile', `A = a.c b.c sub/c.a\n${text}\n`, tree, new Budget());
  expect(variables.valueOf('X')).toBe(value);
});

describe("OS-9's make", () => {
  test('finds sources in SDIR, whatever RDIR and ODIR are', () => {
    const text = [
      '* the lister',
      '-b',
      'ODIR = /dd/cmds',
      'RDIR = RELS',
      'SDIR = SRC',
      'CFLAGS = -s -dWIDE -d=COLS=80',
      'list: list.r text.r',
      '  chd $(RDIR); rlink /dd/lib/cstart.r list.r text.r -l=/dd/lib/own.l -l=/dd/lib/clib.l -m=4k -e=3 -o=$(ODIR)/$@',
    ].join('\r');
    const files = ['src/List.c', 'src/text.a', '../LIB/own.l'];
    expect(programs(text, files)).toEqual(['list: src/List.c,WIDE=1,COLS=80 src/text.a']);
    expect(read(text, files).recipes[0]).toMatchObject({
      libraries: ['../LIB/own.l'],
      extraMemory: 4096,
      edition: 3,
      missing: [],
    });
  });

  test('links a target that has objects and no recipe, or a recipe of an unknown tool', () => {
    for (const recipe of ['', '  $(LINK) $? -o=ed\n'])
      expect(programs(`CFLAGS = -dA\ned: ed.r io.r\n${recipe}`, ['ed.c', 'io.c'])).toEqual(['ed: ed.c,A=1 io.c,A=1']);
  });

  test('gives one source different defines for two programs, of which only the first is the default', () => {
    const text = 'one: m.r\n cc m.r -f=$(ODIR/)$@\ntwo: m2.r\n cc m2.r -f=two\nm2.r: m.c\n cc -r -dTWO -f=$@ m.c\n';
    expect(programs(text, ['m.c'])).toEqual(['one: m.c', 'two: m.c,TWO=1']);
    expect(read(text, ['m.c']).recipes.map(({ isDefault }) => isDefault)).toEqual([true, false]);
  });

  test('traces a library back to its members', () => {
    const text = 'p: p.r own.l\n cc p.r -l=own.l -f=p\nown.l: a.r b.r\n merge $? >-own.l\n';
    const [recipe] = read(text, ['p.c', 'a.c', 'b.a']).recipes;
    expect(recipe.members.map(({ file }) => file)).toEqual(['a.c', 'b.a']);
    expect(recipe.libraries).toEqual([]);
  });
});

describe("GNU's make", () => {
  test('follows includes, pattern rules, vpath and the variables of a target', () => {
    const text =
      'include conf.mk\nvpath %.c src\nall: show\nshow: CFLAGS += -DOWN\nshow: $(OBJ)\n\t$(CC) -o $@ $^ -lm\nobj/%.o: %.c\n\t@$(CC) $(CFLAGS) -c $< -o $@\n';
    const conf =
      'CC = gcc\nCFLAGS = -m32 -I inc -DNAME=\\"x\\"\nOBJ = $(patsubst src/%.c,obj/%.o,$(wildcard src/*.c))\n';
    const files = { 'conf.mk': conf, 'src/a.c': '', 'src/b.c': '', 'inc/a.h': '' };
    expect(programs(text, files)).toEqual(['show: src/a.c,NAME="x",OWN=1 src/b.c,NAME="x",OWN=1']);
    expect(read(text, files).recipes[0]).toMatchObject({
      includeFolders: ['inc'],
      extraMemory: undefined,
      missing: [],
    });
  });

  test('follows suffix rules and static pattern rules', () => {
    const text = 'p: a.r b.r\n\tcc $^ -f=$@\n.c.r:\n\tcc -dS -r $<\nb.r: %.r: %.c\n\tcc -dT -r $*.c\n';
    expect(programs(text, ['a.c', 'b.c'])).toEqual(['p: a.c,S=1 b.c,T=1']);
  });

  test("reads lwasm's line, and finds the rules that an unset variable leads to", () => {
    const text = 'include $(TOP)/rules.mak\nall: dir rom\nrom: rom.asm\n\tlwasm --raw $< -o $@\n';
    const rules = '%: %.asm\n\tlwasm --format=os9 --pragma=shadow,cescapes -I$(TOP)/defs -DLevel=0x2 $< -o$@\n';
    const files = { '../rules.mak': rules, '../defs/os9.d': '', 'dir.asm': '', 'rom.asm': '' };
    expect(programs(text, files)).toEqual(['dir: dir.asm,Level=2']);
    expect(read(text, files).recipes[0]).toMatchObject({
      pragmas: ['shadow', 'cescapes'],
      includeFolders: ['../defs'],
    });
  });

  test('says what it has had to do without', () => {
    const { notes, recipes } = read('include gone.mk\nV := $(shell git describe)\np: p.r q.r\n', ['p.c']);
    expect(notes).toEqual([
      expect.stringContaining('gone.mk'),
      expect.stringContaining('"git describe", which was not run'),
    ]);
    expect(recipes[0].missing).toEqual(['q.r']);
  });
});

test.for([
  ['#!/bin/sh\nset -e\numasm b.ums a.ums > calc.um # build\n', 'calc.um: b.ums a.ums'],
  [
    'FILES="b.ums \\\n a.ums"\nif true; then /comp/40/bin/umasm $FILES >"my calc.um" 2>/dev/null; fi\n',
    'my calc.um: b.ums a.ums',
  ],
  ['case $1 in\n  all|calc) umasm *.ums > calc.um ;;\nesac\n', 'calc.um: a.ums b.ums'],
  ['cat b.ums a.ums | umasm > calc.um\n', 'undefined: b.ums a.ums'],
  ['t\r* build it\rcc1 -r -dA x.c #32k\rrma y.a -o=y.r\rcc1 x.r y.r -f=xy\r', 'xy: x.c,A=1 y.a'],
  ['for f in *.c; do gcc -DB -c $f; done\ngcc *.o -o all\n', 'all: x.c,B=1'],
  ['for f in x.c y.a; do cc -DB -r "$f"; done\ncc x.r y.r -f=all\n', 'all: x.c,B=1 y.a,B=1'],
  ['S=(\n x.c # first\n)\nS+=("y.a")\nF=-DA\nF+=" -DB"\ncc $F "${S[@]}" -o p\n', 'p: x.c,A=1,B=1 y.a,A=1,B=1'],
  ['cc -dWHO="a b" -DN="1" x.c -f=p\n', 'p: x.c,WHO="a b",N=1'],
  ['cc -DA -DB=2 -UA -U B -UC -DC x.c -o p\n', 'p: x.c,C=1'],
])('the script %j builds %s', ([text, program]) => {
  expect(programs(text, ['a.ums', 'b.ums', 'x.c', 'y.a'], 'compile')).toEqual([program]);
});

test.for([
  ['A = $(A)\np: $(A)\n', 'variables nest more than 64 deep'],
  ['include makefile\n', 'includes nest more than 64 deep'],
  [`A := x\n${'A := $(A)$(A)\n'.repeat(40)}`, 'more than 16 MiB'],
  [`A := 1 2 3 4 5 6 7 8 9\np: ${'$(foreach x,$(A),'.repeat(9)}${')'.repeat(9)}\n`, 'more than 200,000 steps'],
  [Array.from({ length: 99 }, (_, n) => `t${n}: t${n + 1}\n`).join(''), 'targets nest more than 64 deep'],
])('past a limit, the reading stops: %#', ([text, message]) => {
  expect(() => read(text)).toThrow(message);
});

test('a batch file has variables, continued lines and backslashes of its own', () => {
  const text = '@echo off\r\nrem cc old.c\r\nSET CF=-DA -DB\r\n@cc %CF% ^\r\n src\\x.c -o p\r\n';
  expect(programs(text, ['src/x.c', 'old.c'], 'BUILD.BAT')).toEqual(['p: src/x.c,A=1,B=1']);
});

test.for([
  ['p: p.r\n cc p.r -l=LIB/own.l -f=p\nLIB/own.l:\n chd LIB; make\n', 'LIB', 'own.l: a.r\n merge a.r >own.l\n'],
  ['p: p.o\n\tcc -o p p.o -L../lib -lown -lm\n', '../lib', 'libown.a: a.o\n\tar rcs $@ $^\n'],
])('a library is traced through the makefile in its own folder: %#', ([text, folder, rule]) => {
  const files = { 'p.c': '', [`${folder}/a.c`]: '', [`${folder}/makefile`]: `CFLAGS = -DN=7\n${rule}` };
  expect(read(text, files).recipes).toMatchObject([
    { members: [{ file: `${folder}/a.c`, defines: { N: 7 } }], missing: [] },
  ]);
});

test('a program comes back the same, however its makefile is laid out', () => {
  const stem = fc.stringMatching(/^[a-z][a-z0-9_]{0,7}$/);
  const layout = fc.record({
    stems: fc.uniqueArray(stem, { minLength: 1, maxLength: 8 }),
    value: fc.nat(9999),
    lineEnd: fc.constantFrom('\n', '\r', '\r\n'),
    indent: fc.constantFrom('\t', ' ', '    '),
    gap: fc.constantFrom(' ', '\t', ' \\\n\t', '\\\n  '),
    comment: fc.constantFrom('', '# a: b\n', '* x = y\n', '\n\n'),
    brackets: fc.constantFrom('()', '{}'),
    listing: fc.constantFrom('objects', 'substitution', 'patsubst', 'appending'),
    rule: fc.constantFrom('', '.c.r:', '%.r: %.c'),
    isDefinedLate: fc.boolean(),
  });
  fc.assert(
    fc.property(layout, ({ stems, value, lineEnd, indent, gap, comment, brackets, listing, rule, isDefinedLate }) => {
      const use = (text: string) => `$${brackets[0]}${text}${brackets[1]}`;
      const sources = `SRC = ${stems.map((name) => `${name}.c`).join(gap)}\n`;
      const objects = {
        objects: `OBJ = ${stems.map((name) => `${name}.r`).join(gap)}\n`,
        substitution: `${sources}OBJ = ${use('SRC:.c=.r')}\n`,
        patsubst: `${sources}OBJ := ${use(`patsubst %.c,%.r,${use('SRC')}`)}\n`,
        appending: stems.map((name) => `OBJ += ${name}.r\n`).join(''),
      }[listing];
      const flags = `CFLAGS = -dN=${value}\n`;
      const parts = [
        isDefinedLate ? '' : flags,
        objects,
        `PROG: ${use('OBJ')}\n${indent}cc ${use('OBJ')}${gap}-f=$@\n`,
        rule && `${rule}\n${indent}cc ${use('CFLAGS')} -r $<\n`,
        isDefinedLate ? flags : '',
      ];
      const files = [...stems, 'UNUSED'].map((name) => `${name}.c`);
      const expected = `PROG: ${stems.map((name) => `${name}.c,N=${value}`).join(' ')}`;
      expect(programs(parts.join(comment).replaceAll('\n', lineEnd), files)).toEqual([expected]);
    }),
  );
});

test('any text is read or refused, and names only files that exist', () => {
  const words =
    `$( ) \${ } $ $@ $< $^ : :: = := += ?= != % %.r %.c .c.r ; , \\ # * " ' > | A p a.c a.r *.c /dd/a.c .. cc rlink
    merge umasm lwasm -f=p -o -dX= -l= ifeq ifdef else endif define endef include makefile vpath $(foreach $(call $(eval
    $(patsubst $(wildcard $(shell $(word $(if cd for in`.split(/\s+/);
  const texts = soup([...words, '\n', '\n', '\n\t', 'p: a.r\n\t']);
  fc.assert(
    fc.property(texts, fc.constantFrom('makefile', 'compile'), (text, name) => {
      const recipes = mayRefuse(() => read(text, ['a.c'], name))?.recipes ?? [];
      for (const { file } of recipes.flatMap(({ sources }) => sources)) expect(['a.c', name]).toContain(file);
    }),
  );
});

test('a pattern matches the names that its regular expression does', () => {
  const pieces = { a: 'a', B: 'b', '.': '\\.', '*': '.*', '?': '.', '[a-b]': '[a-b]', '[!a]': '[^a]' };
  const pattern = fc.array(fc.constantFrom(...Object.entries(pieces)), { maxLength: 6 });
  fc.assert(
    fc.property(pattern, fc.stringMatching(/^[aAbc.]{0,6}$/), (parts, name) => {
      const expression = new RegExp(`^${parts.map(([, source]) => source).join('')}$`, 'i');
      expect(matchesName(parts.map(([piece]) => piece).join(''), name)).toBe(expression.test(name));
    }),
  );
});
