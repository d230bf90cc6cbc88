import { describe, expect, test } from 'vitest';
import { programOf } from '@test/naming';

const psect = (body: string) => ` psect p,0,0,0,0,0\n${body}\n endsect\n`;
const module = (body: string) => ` mod eom,nm,$11,$81,go,200\nnm fcs /p/\ngo\n${body}\n emod\neom equ *\n`;
const lowl = (body: string) => ` PRGST 'P'\n${body}\n GOSUB MDQUIT,X\n PRGEN`;

describe('a rename is refused', () => {
  test.each<[string, Record<string, string>, string, RegExp]>([
    ['for an illegal name', { 'a.c': 'int ‸n;' }, '2n', /2n is no name in C/],
    ['for a keyword', { 'a.c': 'int ‸n;' }, 'direct', /reserved word of C/],
    [
      'for a name that only assembly allows',
      { 'a.a': psect('‸go: rts'), 'b.c': 'main() { go(); }' },
      'g.o',
      /no name in C/,
    ],
    ['for a local of the same block', { 'a.c': 'f() { int ‸a, b; }' }, 'b', /line 1 of a.c: already a local/],
    ['for a parameter of the same function', { 'a.c': 'f(a, ‸b) { }' }, 'a', /two parameters/],
    ['if it would hide a global that is used', { 'a.c': 'int g;\nf(‸a) { return g; }' }, 'g', /variable g, on line 1/],
    ['if a local would capture it', { 'a.c': 'int ‸g;\nf(a) { return g; }' }, 'a', /parameter a, on line 2/],
    ['if a macro would capture it', { 'a.c': '#define N 1\nint ‸n;' }, 'N', /macro N/],
    [
      "if a macro's body would capture it",
      { 'a.c': 'int g;\n#define F(‸a) (a + g)\nf() { F(1); }' },
      'g',
      /variable g/,
    ],
    ['if it would be replaced inside quotes', { 'a.c': '#define F(‸a) puts("x")\n' }, 'x', /change what a name means/],
    ['for an external of another file', { 'a.c': 'int ‸a;', 'b.c': 'int position1;' }, 'position2', /position1.*eight/],
    ['for a local that is alike in eight characters', { 'a.c': 'f() { int ‸a, position1; }' }, 'position2', /eight/],
    [
      'for hiding a name in eight characters',
      { 'a.c': 'int position1; f(‸a) { position1 = 0; }' },
      'position2',
      /eight/,
    ],
    ['for a macro that is alike in eight characters', { 'a.c': '#define POSITION1 1\nint ‸a;' }, 'POSITION2', /eight/],
    ['for a member of the same structure', { 'a.c': 'struct s { int ‸a, b; };' }, 'b', /multiple definition/],
    ["for a name of the library's", { 'a.c': '‸f() {} main() {}' }, 'qsort', /qsort is a name in the C library/],
    ["for a name of the linker's", { 'a.c': 'int ‸n; main() {}' }, 'edata', /a name in the linker/],
    ['of main', { 'a.c': '‸main() {}' }, 'start', /used by the start-up code/],
    ['of a library function', { 'a.c': 'main() { ‸puts(""); }' }, 'say', /defined in the C library/],
    ['of a built-in macro', { 'a.c': '#include <stdio.h>\nint n = ‸EOF;' }, 'END', /built in, in <stdio.h>/],
    ['of an external that no source defines', { 'a.c': 'extern int ‸n;' }, 'm', /no source of this program/],
    [
      'of a name that ## makes',
      { 'a.c': '#define V(a) v_##a\nint ‸v_x; f() { V(x) = 1; }' },
      'w',
      /put together by ##/,
    ],
    ['from an inactive branch', { 'a.c': 'int n;\n#if 0\n‸n\n#endif' }, 'm', /passes over/],
    ['from a comment', { 'a.c': 'int n; /* ‸n */' }, 'm', /cursor on a name/],
    [
      "for RMA's nine characters",
      { 'a.a': psect('character1 rts\n‸a1 rts') },
      'character2',
      /character1.*9 characters/,
    ],
    ['if it would capture an external', { 'a.a': psect('‸a1 lbsr out'), 'b.a': psect('out: rts') }, 'out', /label out/],
    ['if an offset would become a register', { 'a.a': psect('‸k equ 1\n lda k,x') }, 'b', /change what a name means/],
    ['if a macro would hide an instruction', { 'a.a': `‸m macro\n endm\n${psect(' nop')}` }, 'nop', /nop would/],
    [
      'of a name that a macro makes',
      { 'a.asm': `m macro\n\\1_x nop\n endm\n${module(' m a\n bra ‸a_x')}` },
      'b',
      /put together/,
    ],
    ['for another case of a label', { 'a.asm': module('‸one nop\ntwo nop') }, 'TWO', /label two.*case/],
    ['if a label would become local', { 'a.asm': module('‸one nop\n\n bra one') }, 'one@', /one@ would/],
    ["for one of the system's names", { 'a.asm': module(' use defsfile\n‸k equ 1') }, 'F$Fork', /system's names/],
    ['for a register of the UM', { 'a.ums': '‸top: halt' }, 'r1', /reserved word of UMASM/],
    [
      "if a UMASM macro's label would capture it",
      { 'a.ums': '.macro w()\nin1: .data top\n.endm\n‸top: w()' },
      'in1',
      /label in1/,
    ],
    ["for SIR's six characters", { 'a.sir': 'TOTALS +0\n‸A +0' }, 'totals2', /TOTALS.*six/],
    ["if it would move a SIR program's start", { 'a.sir': '4 0\n‸A 8 A' }, 'START', /where the program starts/],
    ["of a name of LOWL's run-time system", { 'a.lwl': lowl('[‸BEGIN] LAL 0') }, 'GO1', /run-time system/],
    ["for a name of LOWL's run-time system", { 'a.lwl': lowl(' DCL ‸V\n[BEGIN] LAL 0') }, 'FFPT', /run-time system/],
    ['for a warning character', { 'a.gpm': '$DEF,‸A,x;' }, 'a,b', /obeys the ,/],
    ['for a built-in macro', { 'a.gpm': '$DEF,‸A,x;' }, 'VAL', /built into the GPM/],
    ['if the GPM computes the name', { 'a.gpm': '$DEF,‸A,x;$DEF,DO,<$?1;>;$DO,A;' }, 'B', /B would change the output/],
  ])('%s', async (_, files, newName, reason) => {
    const program = await programOf(files);
    expect(() => program.renaming(newName)).toThrow(reason);
  });

  test("of a name from the project's settings", async () => {
    for (const files of [{ 'a.c': 'int n = ‸K;' }, { 'a.asm': module(' lda #‸K') }] as Record<string, string>[]) {
      const program = await programOf(files, { defines: { K: 1 } });
      expect(() => program.renaming('L')).toThrow(/project's settings/);
    }
  });
});

test('a name may be reused where the scopes keep the two apart', async () => {
  const program = await programOf({ 'a.c': 'int g; struct s { int g; };\nf(‸a) { return a; }' });
  expect(program.renamed('g')).toEqual({ 'a.c': 'int g; struct s { int g; };\nf(g) { return g; }' });
});

test('assembly gets the label that the compiler makes of a name', async () => {
  const program = await programOf({ 'a.c': 'main() { ‸go(); }', 'b.a': psect('go: rts') });
  expect(program.renamed('go_further')).toEqual({ 'a.c': 'main() { go_further(); }', 'b.a': psect('go_furth: rts') });
  expect(program.renamed('x')['b.a']).toBe(psect('x_: rts'));
});

describe('what keeps the old name is reported', () => {
  test.each<[string, Record<string, string>, number[]]>([
    ['in an inactive branch, but not in a comment', { 'a.c': 'int ‸n;\n#ifdef X\nint m = n; /* n */\n#endif' }, [3]],
    ["only within a local's function", { 'a.c': 'f(‸n) {\n#if 0\nn++;\n#endif\n}\n#if 0\nint n;\n#endif' }, [3]],
    ['in an argument that a macro drops', { 'a.c': '#define LOG(a)\nint ‸n;\nf() { LOG(n); }' }, [3]],
    [
      'not in a branch that another file takes',
      { 'a.c': '#define X\n#include "n.h"', 'b.c': '#include "n.h"', 'n.h': '#ifdef X\nint ‸n;\n#endif' },
      [],
    ],
    ['in skipped assembly', { 'a.asm': module('‸top nop top\n ifne 0\n bra TOP\n fcc /top/\n endc') }, [6]],
    ['beyond an error', { 'a.sir': '‸X +0\n99 1 4 X' }, [2]],
  ])('%s', async (_, files, lines) => {
    expect((await programOf(files)).renaming('fresh').unseen.map(({ line }) => line)).toEqual(lines);
  });

  test('and so is a name that a macro puts in a string', async () => {
    const program = await programOf({ 'a.c': '#define SHOW(a) printf(#a, a)\nint ‸n;\nf() { SHOW(n); }' });
    expect(program.renaming('m').quoted.map(({ line }) => line)).toEqual([3]);
  });
});

describe('columns', () => {
  test.each([
    [
      'are kept after a longer name',
      'a.asm',
      '‸top      lda   ,x+    one\n         bne   top    two',
      'copy',
      'copy     lda   ,x+    one\n         bne   copy   two',
    ],
    ['are taken up again after a name that is too long', 'a.asm', '‸top  lda     ,x+', 'copyall', 'copyall lda  ,x+'],
    [
      'are kept after a label that filled its field',
      'a.asm',
      '‸filledup lda ,x\n         rts',
      'f1',
      'f1       lda ,x\n         rts',
    ],
    ['are not made of single blanks', 'a.asm', '‸filledup lda ,x\n rts', 'f1', 'f1 lda ,x\n rts'],
    ['of tabs stay tabs', 'a.asm', '‸top\t\tlda\t,x', 'very_long', 'very_long\tlda\t,x'],
    ['are not looked for in a string', 'a.asm', '‸m1 fcc /a  b/', 'message', 'message fcc /a  b/'],
    [
      'are kept for a comment in C',
      'a.c',
      'int ‸n;      /* a  b */\nf() { g(n, "a  b"); }',
      'size',
      'int size;   /* a  b */\nf() { g(size, "a  b"); }',
    ],
    ['are not looked for in a group of SIR', 'a.sir', '‸A £B  +1', 'ABC', 'ABC £B  +1'],
    ['mean nothing to the GPM', 'a.gpm', '$DEF,‸A,x;$A;   y', 'LONG', '$DEF,LONG,x;$LONG;   y'],
  ])('%s', async (_, file, before, newName, after) => {
    expect((await programOf({ [file]: before })).renamed(newName)).toEqual({ [file]: after });
  });
});
