// Each case is some declarations, the statements of main, and what they print. `show` prints an int.
import { describe, expect, test } from 'vitest';
import { runC } from '@test/compiling';

type Case = [title: string, declarations: string, body: string, printed: string];

function check(cases: Case[], options = {}) {
  test.each(cases)('%s', (_, declarations, body, printed) => {
    const source = `${declarations}\nshow(n) { printf("%d ", n); }\nmain() {\n${body}\n}\n`;
    for (const optimise of [true, false]) expect(runC(source, { ...options, optimise }).output.trim()).toBe(printed);
  });
}

describe.each([false, true])('old habits, with strict %s', (strict) => {
  check(
    [
      [
        'members of any structure',
        'struct a { int x, y }; struct { char lo, hi; }; int v[2], w;',
        'char *p; p = v; p->y = 7; w = 0x102; show(v[1]); show(w.hi); show(&0->y);',
        '7 2 2',
      ],
      ['pointers as ints', 'int i; char *p = 5;', 'i = p + 1; p = i; show(p == 6);', '1'],
      [
        'implicit int',
        'x = 3; *p; static z; f(a, b) { register c; c = a; return c + b; }',
        'p = &x; show(f(*p, z, 9));',
        '3',
      ],
      ['a call before a static definition', 'g() { return h(); } static h() { return 4; }', 'show(g());', '4'],
      ["a block's extern", 'f() { extern late; } g() { return late; } int late = 5;', 'show(g());', '5'],
      [
        'new keywords as names',
        'typedef int void; int enum = 1, const, signed; void volatile(entry) { return entry; }',
        'const = 2; signed = 3; show(volatile(enum + const + signed));',
        '6',
      ],
      ['errno and lseek undeclared', '', 'show(sizeof lseek(9, 0L, 0)); lseek(9, 0L, 0); show(errno);', '4 201'],
      [
        'parameters in the last brackets',
        'int f() { return 8; } int (*g())(n) { return n ? f : 0; }',
        'show((*g(1))());',
        '8',
      ],
      [
        'names equal in eight characters',
        '#define BUFFERSIZE 3\nint counter_one = 2;',
        'show(counter_two + BUFFERSIZ);',
        '5',
      ],
      ['a cast pointer stepped', 'char *p;', '((int *)p)++; show(p);', '2'],
      [
        'no return',
        'f() { return 3; } g() { f(); } int v; h(n) { if (n) v = 4; else v = 5; }',
        'show(g()); show(h(0));',
        '3 5',
      ],
      [
        'escapes',
        '',
        String.raw`show('\n'); show('\l'); show('\d065'); show('\x41'); show('\a'); show('\377');`,
        '13 10 65 65 97 255',
      ],
      [
        'parameters inside quotes',
        '#define CTRL(x) (\'x\' & 037)\n#define SAY(w) printf("w ")\n#ifdef NO\n#else junk\n#endif NO',
        'show(CTRL(c)); SAY(hi);',
        '3 hi',
      ],
      ['an initialised union', 'union { int i; char c; } u = { 0x4142 };', 'show(u.c);', '65'],
      [
        'arguments by the address of the first',
        'sum(n) { int *p, s; p = &n; s = 0; while (n--) s += *++p; return s; }',
        'show(sum(3, 1, 2, 4));',
        '7',
      ],
      [
        'direct variables',
        'direct char big[200]; static direct int d = 7; direct int *p = &d;',
        'int i; i = 150; big[i] = 2; show(*p + big[150] + *(big + i));',
        '11',
      ],
      ['#asm finds the first argument at 4,s', 'f(n) {\n#asm\n ldd 4,s\n addd #1\n#endasm\n}', 'show(f(1));', '2'],
      [
        '#asm finds locals where the original puts them',
        'f(n) { register char *r; int a, b;\n#asm\n ldx 4,s\n stx 6,s\n#endasm\n r = 1; a = 20; b = 300; { int c; c = 4000;\n#asm\n tfr u,d\n addd ,s\n addd 2,s\n std 4,s\n#endasm\n } return a + (&n)[1]; }',
        'show(f(5, 0));',
        '4306',
      ],
      ['#asm outside functions', '#asm\nseven: ldd #7\n rts\n#endasm', 'show(seven());', '7'],
      [
        'setjmp',
        '#include <setjmp.h>\njmp_buf env; f() { longjmp(env, 0); }',
        'int n; n = 1; if (!setjmp(env)) { n = 2; f(); } show(n);',
        '2',
      ],
    ],
    { strict },
  );
});

describe('faults of the original', () => {
  check([
    [
      'negative by negative',
      'int a = -20, b = -3; long c = -20, d = -3;',
      'show(a / b); show((int)(c / d)); show(-20 / -3); show(a % b);',
      '6 6 6 -2',
    ],
    ['a large divisor', 'unsigned a = 50000, b = 40000;', 'show(a / b);', '1'],
    ['a decimal constant above 32767', '', 'show(40000 > 0); show(sizeof 40000);', '1 4'],
    [
      'three dimensions',
      'char c[2][3][5];',
      'show(&c[0][1][0] - &c[0][0][0]); show(sizeof c[0]); show(sizeof "abcd");',
      '5 15 5',
    ],
    [
      'strings inside aggregates',
      'struct { char s[4]; int n; } t[] = { "ab", 1, "cd", 2 };',
      'printf("%s ", t[1].s); show(sizeof t);',
      'cd 12',
    ],
    ['an int times a double', '', 'int i; i = 10; i *= 1.5; show(i);', '15'],
    ['minus zero', 'double z;', 'z = -z; show(z < 0.0); show(*(char *)&z);', '0 0'],
  ]);
});

describe('later C', () => {
  check([
    [
      'prototypes convert arguments',
      'long twice(long); float half(float f, char c) { return f / c; } long twice(long n) { return 2 * n; }',
      'show((int)twice(21)); show((int)half(9, 258));',
      '42 4',
    ],
    [
      'enum, const and void',
      'enum colour { RED, BLUE = 5, GREEN }; const int k = GREEN; void f(void *p) { *(int *)p = k; }',
      'enum colour c; f(&c); show(c);',
      '6',
    ],
    ['unsigned long to double', 'unsigned long u = 3000000000;', 'show((int)(u / 1e6));', '3000'],
    [
      'structures as values',
      'struct p { int x; long y; char z; }; struct p up(struct p v) { v.x++; return v; }',
      'struct p a = { 1, 2, 3 }, b; b = up(up(a)); show(a.x); show(b.x + b.z); show(up(b).x);',
      '1 6 4',
    ],
    [
      '#if',
      '#define N 2\n  # if N > 1 && defined(N) && !defined M\n#define V 1\n#elif 1\n#define V 2\n#endif',
      'show(V); // comment',
      '1',
    ],
    [
      'continued lines and calls over lines',
      '#define ADD(a, b) \\\n ((a) + (b))\n#define S(x) #x\n#define J(a, b) a##b',
      'show(ADD(1,\n J(2, 0))); printf(S(a "b") "!");',
      '21 a "b"!',
    ],
    [
      'initialised automatic arrays',
      '',
      'int n = 3; { int a[4] = { 1, n }; char s[] = "hi"; show(a[1] + a[3] + sizeof s); }',
      '6',
    ],
    [
      'variable arguments',
      '#include <stdarg.h>\nint f(char c, ...) { va_list a; long l; va_start(a, c); l = va_arg(a, long); return l + va_arg(a, int); }',
      'show(f(0, 5L, 6));',
      '11',
    ],
    ['a long switch', 'long v = 0x10001;', 'switch (v) { case 1: show(1); break; case 0x10001: show(2); }', '2'],
    [
      'floats step',
      'float f = 1.5; double d[2];',
      'double *p = d; show((int)(f++ * 2)); show((int)(--f * 2)); *p++ += 2; show((int)(d[0] ? d[0] : f)); show(!d[1]);',
      '3 3 2 1',
    ],
    [
      'names that differ after eight characters',
      'int process_one = 1, process_two = 2;\n#define LONG_NAME_A 3\nint LONG_NAME_B = 4;',
      'show(process_one + process_two + LONG_NAME_A + LONG_NAME_B);',
      '10',
    ],
    [
      'two results of one function',
      `struct r { int v[3]; struct { char s[2]; } in; long l; double d; unsigned b: 3; };
       struct r mk(int n) { struct r r; r.v[0] = r.l = r.d = r.b = n; r.v[1] = 10 * n; r.in.s[0] = 'a' + n; r.in.s[1] = 0; return r; }`,
      `printf("%s %s ", mk(1).in.s, (mk(0).b ? mk(3) : mk(2)).in.s); show(mk(4).v[mk(1).v[0]]);
       show((int)(mk(5).l - mk(2).l)); show((int)(mk(6).d / mk(3).d)); show(mk(7).b - mk(1).b);`,
      'b c 40 3 2 6',
    ],
    ['a large local array', '', 'char big[9000]; big[0] = big[8999] = 1; show(big[0]);', '1'],
  ]);
});

test.each([
  ['main() { return 3; }', 0],
  ['int main(void) { return 3; }', 3],
  ['int n; int main(void) { if (n++ == 3) return 1; return main() + 10; }', 31],
  ['int n; int main(void) { if (n++) return 5; main(); return 0; }', 0],
  ['int z; main() { return 1 / z; }', 41],
  ['long z; main() { z = 1 % z; }', 41],
  ['double z; main() { z = 1 / z; }', 41],
  ['double z = 1e30; main() { z *= z; }', 40],
  ['double z = 1e-30; main() { z *= z; }', 40],
  ['double z = 3e9; long l; main() { l = z; }', 42],
  ['f(n) { return f(n) + 1; } main() { f(); }', 207],
  ['f() { char b[500]; return f(b) + 1; } main() { f(); }', 207],
])('%s ends with %i', (source, status) => {
  expect(runC(source).status).toBe(status);
});
