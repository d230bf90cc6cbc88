// A trace names each byte of a device by its offset in hexadecimal: "r0 r1 w0 w1" is a word read and then written.
import { describe, expect, test } from 'vitest';
import { assemblyText } from '@core/toolchains/os9/cc/compile';
import { optimiseText } from '@core/toolchains/os9/cc/optimise/text';
import { made } from '@test/assembling';
import { busTrace } from '@test/bus-trace';
import { compiled, cProgram, runC } from '@test/compiling';
import { programOf } from '@test/guest';
import { DECLARATIONS, DEVICE, each, sourcesFor, SWITCH, written } from '@test/volatile-device';

function expectAccesses(type: string, statements: string, expected: string) {
  const [byPointer, byConstant] = sourcesFor(type, statements);
  const programs = [cProgram(byPointer), cProgram(byConstant), cProgram(byPointer, { optimise: false })];
  expect(programs.map((program) => written(busTrace(program)))).toEqual([expected, expected, expected]);
}

describe.each([
  ['volatile char', 1],
  ['volatile unsigned', 2],
  ['volatile long', 4],
  ['volatile float', 4],
  ['volatile double', 8],
])('a %s', (type, size) => {
  // Each statement is beside the whole reads and writes that it makes. The device holds 0 whenever it is tested.
  const anyType = [
    ['*p;', 'r'],
    ['(void)*p;', 'r'],
    ['*p, *p;', 'rr'],
    ['x = (*p, 1);', 'r'],
    ['*p * 0; -*p; !*p; *p == 1;', 'rrrr'],
    ['{ int dead; dead = *p; dead = *p; }', 'rr'],
    ['if (*p);', 'r'],
    ['*p && *p; *p || *p; *p && 0; *p || 1; 0 && *p;', 'rrrrr'],
    ['*p ? *p : 0; zero ? 0 : *p; zero ? (void)0 : (void)*p;', 'rrr'],
    ['for (*p; *p; *p);', 'rr'],
    ['sizeof *p; &*p;', ''],
    ['*p = 0; *p = 0;', 'ww'],
    ['*p = 1; x = *p;', 'wr'],
    ['real = *p = 2;', 'w'],
    ['*p = *p; *p += 0; *p *= 0;', 'rwrwrw'],
    ['(*p)++; --*p; x = (*p)--;', 'rwrwrw'],
    ['x = *p * 3; x = *p < 0; x = (char)*p; wide = *p; nothing(*p);', 'rrrrr'],
    ['for (x = 0; x < 2; x++) wide = *p * 5;', 'rr'],
  ];
  const integers = [
    ['*p = 0; x = *p & 0; x = *p % 1; x = *p << 40; x = (unsigned)*p < 0;', 'wrrrr'],
    ['x = *p >> 8; x = *p << 8; x = *p >> 16; x = *p & 0xff; x = *p | -1;', 'rrrrr'],
    ['if (*p & 0x100) x++; switch (*p) {} switch (*p) { case 1: x++; case 2: x++; }', 'rrr'],
    ['*p <<= 1; *p >>= 1; *p |= 1; *p &= 0; *p ^= -1;', 'rwrwrwrwrw'],
  ];
  const groups = /float|double/.test(type) ? { anyType } : { anyType, integers };
  test.each(Object.entries(groups))('is reached whole, as often as the source says: %s', (_, cases) => {
    const expected = [...cases.map(([, kinds]) => kinds).join('')].map((kind) => each(kind, size));
    expectAccesses(type, cases.map(([statements]) => statements).join('\n'), expected.join(' '));
  });
});

test.each([
  ['reg', 'p[2]; p[0]; p[1] = 0; p[zero];', 'r2 r0 w1 r0'],
  ['char volatile', '*p; return (void)*p;', 'r0 r0'],
  ['char', '*(reg *)p; *(zero ? p : (reg *)p + 1); *(volatile int *)p;', 'r0 r1 r0 r1'],
  ['volatile pair', '(*p)[1]; *p; p[1][0] = 0;', 'r1 w2'],
  ['char *volatile', '*p = &small.plain; **p += 1; (int *)*p; *(*p)++ = 0;', 'w0 w1 r0 r1 r0 r1 r0 r1 w0 w1'],
  ['long *volatile', '*p = &wide; **p += 1; *(volatile long *)*p;', 'w0 w1 r0 r1 r0 r1'],
  ['volatile struct port', 'p->data; p->count; (*p).list[1]; p->list; p->status = 0;', 'r1 r2 r3 r5 w0'],
  ['volatile struct port', '*p; copy = *p; nothing(*p);', [1, 2, 3].map(() => each('r', 6)).join(' ')],
  ['volatile struct port', 'x = (*p = copy).count; p[1] = *p;', `${each('w', 6)} ${each('r', 6)} ${each('w', 6, 6)}`],
  ['struct mixed', 'p->flag; p->plain; *p; small = *p; small = *p = small;', 'r1 r0 r1 r0 r1 w0 w1'],
  ['struct nameless', 'p->inner; *p;', 'r0 r0'],
  ['char', 'p->flag;', 'r1'],
  ['volatile struct fields', 'p->high; x = p->middle; x = p->low; p->whole = 1;', 'r0 r1 r0 r1 r0 r1 w2 w3'],
  ['volatile struct fields', 'x = p->low = 1; p->high++; x = p->middle |= 2;', 'r0 r1 w0 w1 r0 r1 w0 w1 r0 r1 w0 w1'],
  ['volatile struct fields', 'p->high += p->whole;', 'r2 r3 r0 r1 w0 w1'],
])('through a pointer to %s, %s', expectAccesses);

test('a loop polls until the device answers, and a copy loop takes each byte once', () => {
  const [source] = sourcesFor('reg', 'while (!(*p & 0x80)); while (*p); for (x = 2; x--; ) *p++ = 0;');
  const answers = [0, 0, 0x80, 1, 0];
  const trace = busTrace(cProgram(source), (address) => (address === DEVICE ? answers.shift() : undefined));
  expect(written(trace)).toBe('r0 r0 r0 r0 r0 w0 w1');
});

test.each([
  ['a local', 'void f() { volatile int v; BODY }'],
  ['a register variable', 'void f() { register volatile int v; BODY }'],
  ['a parameter', 'void f(volatile int v) { BODY }'],
  ['an old-style parameter', 'void f(v) volatile v; { BODY }'],
  ['a static', 'void f() { static volatile int v; BODY }'],
  ['a direct variable', 'direct volatile int v; void f() { BODY }'],
  ['a variable declared twice', 'extern volatile int v; int v; void f() { BODY }'],
])('%s stays in memory', (_, definition) => {
  const body = `${SWITCH} v = 1; v = 1; v; for (v = 0; v < 2; v++); v = 3; ${SWITCH}`;
  const trace = busTrace(cProgram(`${definition.replace('BODY', body)} main() { f(0); }`));
  const kinds = [...'wwrwrrwrrwrw'].map((kind) => kind + kind);
  expect(trace.map(({ kind }) => kind).join('')).toBe(kinds.join(''));
});

test('an update of a volatile bit field gives the right values', () => {
  const source = `${DECLARATIONS} volatile struct fields v; set() { v.high = 9; return 3; }
    main() { v.low = 7; x = v.low++; v.middle += set(); printf("%d %d %d %d", x, v.low, v.middle, v.high); }`;
  expect(runC(source).output).toBe('7 -8 3 9');
});

test('c.opt keeps every access of the assembly that it is given', () => {
  const body = ' ldx #28672\n ldd 0,x\n clra\n ldd 2,x\n aslb\n rola\n std 2,x\n ldd 2,x\n ldd 2,x\n ldd #0\n';
  const [, program] = sourcesFor('reg', `\n#asm\n${body}#endasm\n*p = 0; *p;`);
  const assembly = optimiseText(assemblyText(made(compiled(program), 'lines')).split('\n')).join('\n');
  const trace = busTrace(programOf({ 't.a': assembly }));
  expect(written(trace)).toBe('r0 r1 r2 r3 w2 w3 r2 r3 r2 r3 w0 r0');
});
