// Each program marks every place of one name. From any of those places, the references must be exactly the marks.
import { describe, expect, test } from 'vitest';
import { candidatesAt } from '@core/project/names/lookup';
import { programOf } from '@test/naming';

type Cases = Record<string, Record<string, string>>;

const psect = (name: string, body: string) => ` psect ${name},0,0,0,0,0\n${body}\n endsect\n`;
const module = (body: string) => ` mod eom,nm,$11,$81,go,200\nnm fcs /p/\ngo\n${body}\n emod\neom equ *\n`;

const SOUND: Cases = {
  'a local, apart from a global, a member, a label, a string and a comment': {
    'a.c':
      'int n; struct s { int n; } v;\nmain() { int ‸n; /* n */ ‸n = v.n; { long n; n = 1; } n: puts("n"); return ‸n; }\nf() { return n; }',
  },
  'an old-style parameter': { 'a.c': 'f(‸a, b) char *‸a; { return *‸a + b; }\nmain(a) { return a; }' },
  'a parameter, apart from that of a prototype': { 'a.c': 'int f(int a);\nint f(int ‸a) { return ‸a; }\nmain() {}' },
  'a static, in its own file': {
    'a.c': 'static int ‸n; main() { return ‸n + f(); }',
    'b.c': 'static int n; f() { return n; }',
  },
  'a function that is called before it is declared static': {
    'a.c': 'main() { ‸f(); } static ‸f() {}',
    'b.c': 'f() {}',
  },
  'an external, through a header and into assembly': {
    'a.c': '#include "n.h"\nint ‸total; main() { return ‸total; }',
    'b.c': '#include "n.h"\nf() { ‸total++; }\ng() { extern int ‸total; int n; n = ‸total; }',
    'c.a': psect('c', 'h: ldd ‸total,y\n rts'),
    'd.a': psect('d', 'total rts\n bra total'),
    'n.h': 'extern int ‸total;',
  },
  'an external that assembly spells in eight characters': {
    'a.c': 'main() { ‸checksum_of(); }',
    'b.a': psect('b', '‸checksum: rts'),
  },
  'a static in #asm': {
    'a.c': 'static int ‸ticks;\nmain() {\n#asm\n ldd ‸ticks,y ticks\n#endasm\n}',
    'b.c': 'int ticks;',
  },
  'a function that #asm defines': { 'a.c': 'main() { ‸quick(); }\n#asm\n‸quick rts\n#endasm', 'b.c': 'quick() {}' },
  'a member of one structure': {
    'a.c': 'struct a { int ‸x; } p, *q; struct b { int y, x; } r;\nmain() { return p.‸x + q->‸x + r.x + q[1].‸x; }',
  },
  'a member of a nameless union': { 'a.c': 'struct { union { int ‸x; char c; }; } v; main() { return v.‸x; }' },
  'a tag': {
    'a.c': 'struct ‸node *head; struct ‸node { struct ‸node *node; };\nmain() { struct node { int a; } node; }',
  },
  'the tag of an enumeration': {
    'a.c': 'enum ‸e { A }; main() { enum ‸e e; { enum e { B } v; } return sizeof(enum ‸e); }',
  },
  'a typedef': { 'a.c': 'typedef int ‸T; ‸T v; main() { return (‸T)sizeof(‸T); } f() { int T; return T; }' },
  'an enumeration constant': { 'a.c': 'enum { ‸RED, BLUE = ‸RED + 1 }; main() { switch (1) { case ‸RED: ; } }' },
  'a label': { 'a.c': 'main() { goto ‸out; ‸out: ; } f() { out: goto out; }' },
  'a macro, in directives and bodies': {
    'a.c':
      '#define ‸N 1\n#define M (‸N + 1)\n#define UNUSED ‸N\n#if defined(‸N) && ‸N\n#endif\n#ifdef ‸N\n#endif\nmain() { return M + ‸N; }\n#undef ‸N\nint N;',
    'b.c': '#define N 2\nf() { return N; }',
  },
  "a macro's parameter, even inside quotes": {
    'a.c': "#define CTRL(‸c) ('‸c' & 31)\n#define TWICE(c) (c + c)\nint c; main() { return CTRL(a) + TWICE(c); }",
  },
  'a name in arguments, in bodies and on continued lines': {
    'a.c':
      'int ‸n;\n#define ADD(a) (a + \\\n  ‸n)\n#define NEVER (‸n * 2)\n#define ID(a) a\nmain() { return ID(ADD(‸n)); }',
  },
  'a name after #line': { 'a.c': 'int ‸n;\n#line 100 "other.y"\nmain() { return ‸n; }' },
  'a macro that is spelt otherwise after eight characters': {
    'a.c': '#define ‸BUFFERSIZ 4\nmain() { return ‸BUFFERSIZE; }',
  },

  "RMA's global, apart from a psect's own name and another case": {
    'a.a': psect('a', 'main: lbsr ‸put put\n fcc /put/\nPut rts'),
    'b.a': psect('b', '‸put: bra ‸put'),
    'c.a': psect('c', 'put bra put'),
  },
  "a name in RMA's nine characters": { 'a.a': psect('a', '‸character1 rts\nmain: bra ‸character2') },
  'a constant of a file that two psects use under ifp1': {
    'a.a': ` ifp1\n use k.d\n endc\n${psect('a', 'main: lda #‸K')}`,
    'b.a': ` use k.d\n${psect('b', ' ldb #‸K+1')}`,
    'k.d': '‸K equ 5',
  },
  'a name that goes through two RMA macros': {
    'a.a': `in macro\n ldx #\\2\n bra ‸top\n endm\nout macro\n in 1,\\1\n endm\n${psect('a', 'main:\n‸top out "‸top+1"')}`,
  },
  'a label with a serial number': { 'a.a': `w macro\n‸l\\@ bra ‸l\\@\n endm\n${psect('a', 'main: w\n w\nl bra l')}` },
  'an RMA macro': { 'a.a': `‸two macro\n nop\n endm\n${psect('a', 'main: ‸two\n ‸two')}` },

  'a name in any case': { 'a.asm': module('‸Loop bra ‸LOOP\n ifdef ‸loop\n endc') },
  'one of two names that differ only in case': { 'a.asm': module('‸Loop bra ‸Loop\nloop bra loop') },
  'a local label between blank lines': { 'a.asm': module('a@ bra a@\n\n bra ‸a@\n‸a@ rts\n\na@ rts') },
  'a local label of a macro': { 'a.asm': `w macro\n‸a@ bra ‸a@\n endm\n${module('a@ w\n w\n bra a@')}` },
  'a label that is the argument of a macro': {
    'a.asm': `def macro\n{1} fcb \\*\n endm\nnever macro\n lda ‸k\n endm\n${module(' def ‸k\n ldb #‸k')}`,
  },
  'a field of a struct': {
    'a.asm': `pt struct\n‸px rmb 1\n endstruct\nbox struct\npx rmb 1\nlo pt\n endstruct\nv box\n${module(' lda #pt.‸px+v.lo.‸px+box.px')}`,
  },
  'a struct': { 'a.asm': `‸pt struct\npx rmb 1\n endstruct\nv ‸pt\n${module(' lda #‸pt.px+sizeof{‸pt}+v.px')}` },
  'a variable of a struct': { 'a.asm': `pt struct\npx rmb 1\n endstruct\n‸v pt\n${module(' lda #‸v.px+‸v')}` },

  'a UMASM label across files, apart from a section and a macro': {
    'a.ums': '.temps r6, r7\n.macro go(to)\n top: goto to; goto top\n.endm\ngo(‸top) # top\n.section top',
    'b.ums': '‸top: .data ‸top + 1',
  },
  'a label of a UMASM macro': { 'a.ums': '.temps r6, r7\n.macro w()\n‸top: goto ‸top\n.endm\ntop: w(); w(); goto top' },
  'a parameter of a UMASM macro': { 'a.ums': '.macro w(‸x)\n.data ‸x\n.endm\nx: w(x)' },
  'a UMASM section': { 'a.ums': '.section ‸s\ns: halt\n.section init\n.section ‸s' },

  'a local of a SIR block': { 'a.sir': '[A] A 4 ‸X (X)\n‸X +0\n[B] B 4 X\nX +1\n%' },
  'a SIR global, in six characters of any case': {
    'a.sir': '[A (TOTALS)\n ‸TOTALS] A 4 ‸totals1+1\n[‸TOTALS] ‸TOTALS +0\n[C] C 4 TOTALS\nTOTALS +0\n%',
  },
  'a sub-global, as far as the end of its program': {
    'a.sir': '[A "‸S] A 4 ‸S\n[B "‸S] B\n‸S +0\n%\n[C "S] C 4 S\nS +0\n%',
  },
  'a name after an escape of the archive': { 'a.900': '<! R !> ‸X +0 <! note !> 4 ‸X\n%' },

  'a LOWL variable, apart from a constant, a flag and a message': {
    'a.lwl':
      " PRGST 'X'\n DCL ‸X\n IDENT X,2\n[BEGIN] LAL OF(X*LNM)\n STV ‸X,X\n MESS 'X'\n LAV ‸x,X\n GOSUB MDQUIT,X\n PRGEN",
  },
  'a LOWL constant, in the form of calls': {
    'a.lwl': ":PRGST,<'K'>;:IDENT,‸K,2;:DCL,K;\n:LABEL,BEGIN;:LAL,:OF,‸K*LNM;;:BUMP,K,‸K;\n:GOSUB,MDQUIT,X;:PRGEN;",
  },
  'a LOWL subroutine': { 'a.lwl': " PRGST 'P'\n SUBR ‸S,X,1\n EXIT 1,‸S\n[BEGIN] GOSUB ‸S,0\n GOSUB MDQUIT,X\n PRGEN" },

  'a GPM macro, apart from text': { 'a.gpm': '$DEF,‸A,x;$DEF,B,<A$‸A;>;$B;$UPDATE,‸A,y;$VAL,‸A; A' },
  'a GPM macro that COND chooses': { 'a.gpm': '$DEF,‸A,x;$DEF,B,y;$$COND,A,A,‸A,B;;' },
  'a GPM macro that is local to a call': { 'a.gpm': '$DEF,A,x;$A;$‸A,$DEF,‸A,y;;$A;' },
};

const FAULTY: Cases = {
  'C after a missing header and an undeclared name': {
    'a.c': '#include "gone.h"\nint ‸n;\nmain() { if (gone(‸n) + lost + ‸n) { int n; n = 1; } ‸n = 2; ‸n = ; }',
  },
  'C after sixty errors': { 'a.c': `int ‸n; main() {\n${'1 +;\n'.repeat(60)}‸n = 1; }` },
  'C with a function that does not end': { 'a.c': 'int ‸n; main() { ‸n = 1; if (‸n) {' },
  'C with a macro call that does not end': { 'a.c': '#define F(a) a\nint ‸n; main() { ‸n = 1; F(' },
  'assembly after a missing file': { 'a.asm': ` use gone.d\n${module('‸top foo\n lda gone\n bra ‸top')}` },
  'UMASM with a faulty statement': { 'a.ums': '‸top: r9 := ‸top\ngoto ‸top' },
  'SIR with a faulty line': { 'a.sir': '‸X 99 1\n4 ‸X\n%' },
};

describe.each([
  ['a sound program', SOUND],
  ['a program with errors', FAULTY],
])('in %s', (_, cases) => {
  test.each(Object.entries(cases))('%s', async (_, files) => {
    const program = await programOf(files);
    const marks = [...program.cursors].sort((left, right) => left.file.localeCompare(right.file));
    for (const cursor of program.cursors) expect(program.references(cursor)).toEqual(marks);

    const before = program.built();
    expect(before.errors.length > 0).toBe(cases === FAULTY);
    const newName = program.found().span.text.includes('@') ? 'Fresh@' : 'Frs';
    expect(program.built(program.renaming(newName).edits).output).toEqual(before.output);
  });
});

describe('a definition', () => {
  test('is preferred to a declaration', async () => {
    const program = await programOf({ 'a.c': 'int f();\nmain() { ‸f(); }', 'b.c': '\n\nint f() {}' });
    expect(program.definitions()).toEqual(['b.c:3']);
  });

  test('is the one in force, of a macro that is defined twice', async () => {
    const program = await programOf({ 'a.c': '#define N 1\nint a = ‸N;\n#undef N\n#define N 2\nint b = ‸N;' });
    expect(program.cursors.flatMap((cursor) => program.definitions(cursor))).toEqual(['a.c:1', 'a.c:4']);
  });

  test("is one for each call, of a word in a macro's body, and they are renamed together", async () => {
    const program = await programOf({
      'a.c': '#define NEXT ‸i++\nf() { int i; NEXT; }\ng() { int ‸i; NEXT; }\nh(i) {}',
    });
    expect(program.definitions()).toEqual(['a.c:2', 'a.c:3']);
    expect(program.definitions(program.cursors[1])).toEqual(['a.c:3']);
    expect(program.renaming('k', program.cursors[1]).count).toBe(3);
  });

  test('may be in a built-in header, or in the built-in defs', async () => {
    const inC = await programOf({ 'a.c': '#include <stdio.h>\nmain() { return ‸BUFSIZ + stdin->‸_fd; }' });
    expect(inC.cursors.flatMap((cursor) => inC.definitions(cursor))).toEqual(['<stdio.h>:5', '<stdio.h>:13']);
    for (const file of [module(' use defsfile\n os9 ‸F$Exit'), psect('a', 'main: os9 ‸F$Exit')])
      expect((await programOf({ a: file })).definitions()[0]).toMatch(/^<os9defs.a>:\d+$/);
  });

  test('is guessed at from an inactive branch, where a local comes first', async () => {
    const { index, cursors } = await programOf({ 'a.c': 'int n;\nf(n) {\n#if 0\n‸n++;\n#endif\n}\ng(n) {}' });
    expect(candidatesAt(index, cursors[0])?.names.map(({ kind, owner }) => [kind, owner])).toEqual([
      ['parameter', 'f'],
    ]);
  });
});
