// The compiler's errors and warnings: what each says, and where it points.
import { expect, test } from 'vitest';
import { messages } from '@test/assembling';
import { compiled, objectOf } from '@test/compiling';

const inFunction = (body: string) => `struct s { int m; } v, *p; int i; double d;\nf() { ${body} }`;

test.each([
  ...Object.entries({
    'already a local variable': 'int a, a;',
    'bad character': 'i = @;',
    'both must be integral': 'd << 1;',
    'break error': 'break;',
    "can't take address": '&1;',
    'cannot cast': '(int [2]) i;',
    'cannot evaluate size': 'int a[];',
    'cannot initialize': 'extern e = 1;',
    'condition needed': 'if () ;',
    'constant expression required': 'static a = i;',
    'constant overflow': '99999999999;',
    'constant required': 'int a[i];',
    'continue error': 'continue;',
    'divide by zero': '1 / 0;',
    ') expected': '(1;',
    'expression missing': 'f(1, );',
    'identifier missing': 'int 3;',
    'label required': 'goto 1;',
    'label undefined': 'goto l;',
    'lvalue required': '1 = 2;',
    'multiple defaults': 'switch (i) { default: default: ; }',
    'must be integral': 'd % 2;',
    'name in cast': '(int n) 1;',
    "no 'if' for 'else'": 'else ;',
    'no switch statement': 'case 1: ;',
    'not a function': 'i();',
    'operand expected': 'i + ;',
    'pointer mismatch': '&i - &d;',
    'pointer or integer required': 'd->m;',
    'pointer required': '*i;',
    'primary expected': 'i = if;',
    'struct member required': 'p->q;',
    'struct syntax': 'struct;',
    'struct or union inappropriate': 'v + 1;',
    'third expression missing': 'i ? 1;',
    'too long': 'static char s[1] = "ab";',
    'too many brackets': 'static a = {{1}};',
    'too many elements': 'static a[1] = {1, 2};',
    'type mismatch': 'p & 1;',
    'typedef - not a variable': 'typedef t; i = t;',
    'undeclared variable': 'q;',
    'undefined structure': 'struct u w;',
    'unterminated character constant': "'a;",
    'unterminated string': '"a;',
    'while expected': 'do ; ;',
  }).map(([message, body]) => [message, inFunction(body)]),
  ['argument storage', 'f(a) static a; {}'],
  ['declaration mismatch', 'g() { f(); } long f() {}'],
  ['function header missing', 'return 1;'],
  ['function type error', 'int f()[2];'],
  ['function unfinished', 'f() {'],
  ['multiple definition', 'int a = 1, a = 2;'],
  ['not an argument', 'f(a) int b; {}'],
  ['storage error', 'auto a;'],
  ['divide by zero', '#if 1 / 0\n#endif'],
  ['divide by zero', '#if 0 || 1 % 0\n#endif'],
  ['identifier missing', 'int *;'],
  ['identifier missing', 'f() { char [3]; }'],
  ['identifier missing', 'struct s { int *; };'],
  ['identifier missing', 'f(a) int *; {}'],
  ['struct member mismatch', 'struct { int a; }; struct { int b, a; }; f(p) { p->a; }'],
])('%s', (message, source) => {
  const result = compiled(source);
  expect([result.lines, messages(result)]).toEqual([undefined, expect.stringContaining(`error: ${message}`)]);
});

test('several errors are reported in one run, each with a caret', () => {
  const result = compiled('f() {\n  a = 1;\n  if (1 +) { g(); }\n  g()\n  g();\n}\nint x = ;\n');
  expect(result.diagnostics.map(({ line, column }) => [line, column])).toEqual([
    [2, 3],
    [3, 10],
    [4, 6],
    [7, 9],
  ]);
  expect(messages(result)).toContain('t.c:2:3: error: undeclared variable: a\n  a = 1;\n  ^');
});

test('a fault that the assembler finds in generated code quotes none of it', () => {
  expect(() => objectOf('f() {}', { edition: 300 })).toThrow(/^t\.c:1: error: value out of range[^\n]*\n?$/);
});

test('a mistake in #asm is shown on its line of the C', () => {
  expect(() => objectOf('f() {\n#asm\n frob\n#endasm\n}')).toThrow(/^t\.c:3:2: error: bad mnemonic/);
});

test.each([
  ['f() { printf("%ld", 1); }', /%ld needs a long, but its argument is int/],
  ['f() { printf("%d %d", 1L, 2); }', /%d needs an int.*long/],
  ['f() { return atol("1"); }', /atol returns a long/],
  ['f() { lseek(0, 0, 0); }', /lseek needs a long/],
  ['int position_x; int position_y;', /equal in eight characters/],
  ['f() { malloc(40000); }', /40000 is a long/],
  ['long l = 0xffff;', /write 0xffffL/],
  ['#pragma org 0x2800', /t\.c:1:2: warning: #pragma org 0x2800 has no effect/],
  ['#define SHOW(n) printf("n = %d", n)', /t\.c:1:24: warning: the parameter n is replaced inside/],
])('%s is warned of', (source, message) => {
  const result = compiled(source);
  expect([result.lines !== undefined, messages(result)]).toEqual([true, expect.stringMatching(message)]);
});

test.each([
  'int f(int a);',
  'unsigned char c;',
  'struct { int b: 1; } s;',
  '#if 1\n#endif',
  '// x',
  'void f() {}',
  'enum { A } e;',
  'struct { int a; } s, t; f() { s = t; }',
  'f() { int a[2] = {1, 2}; }',
  'f() { f(); int a; }',
  'int x; int x;',
  'f(a) int a(); {}',
  'int *p; char *q; f() { 1 ? p : q; }',
  'f() { l: }',
  'f() {};',
  ' #define A',
  '#define A(x) x\nint A(\ni);',
  '#define A(x) #x',
  '#define A(x) x##1',
  '#define A(...) 1',
  'int i = __LINE__;',
  'char *s = __FILE__;',
  'int i = 1u;',
  'float f = 1.0f;',
  'long double d;',
  'int i = +1;',
  `int ${' '.repeat(255)} i;`,
])('--strict refuses %j', (source) => {
  expect([compiled(source).diagnostics, compiled(source, { strict: true }).lines]).toEqual([[], undefined]);
});

test.each([
  '#if 0 && 1 / 0 || 1 || 1 % 0\n#endif',
  '#if 1 ? 2 : 1 / 0\n#endif',
  '#define SHOW(d, n) printf("%d\\n", d + n)',
  'struct s { int a: 2, : 3; }; struct s;',
])('%j gets no message', (source) => {
  expect(compiled(source).diagnostics).toEqual([]);
});

test.each([
  ['f() { uint8 x; x = 1; }', 7],
  ['f() { WORD *p; *p = 1; }', 7],
  ['static BOOL f() {}', 8],
  ['f(a) BYTE a; {}', 6],
  ['f(BYTE a) {}', 3],
  ['struct s { u_char c; } v; f() { v.c = 1; }', 12],
])('a type that was never declared gives one error, which names it: %s', (source, column) => {
  expect(compiled(source).diagnostics).toMatchObject([
    { column, message: expect.stringContaining(`undeclared type: ${/\w+/.exec(source.slice(column - 1))};`) },
  ]);
});
