// The relocating assembler: its errors, limits and arithmetic. original-tools.test.ts compares it with RMA itself.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rma as rmaCommand } from '@core/toolchains/os9/commands/rma';
import { made, messages, psect, rma } from '@test/assembling';
import { hexOf, noise } from '@test/files';
import { soup } from '@test/fuzzing';
import { runTool } from '@test/in-process-tools';

const code = (body: string, files = {}) => hexOf(made(rma(psect(body), files), 'rof').content.code);
const macro = (body: string, call = ' m') => `m macro\n${body}\n endm\n${call}`;

describe("the errors of the manual's appendix B", () => {
  test.each([
    ['1x nop', 'bad label'],
    [' frob', 'bad mnemonic'],
    [' fcb %102', 'bad number'],
    [' lda #', 'bad operand'],
    [' lda #1=2', 'bad operator'],
    [' opt %', 'bad option'],
    [' lda [1,x', 'bracket missing'],
    [' use absent.a', "can't open"],
    [' tfr a', 'comma expected'],
    [' else', 'conditional nesting error'],
    [' fcc', 'constant definition'],
    [' vsect dpx\n endsect', 'DP section???'],
    [' endm', 'ENDM without MACRO'],
    [' endr', 'ENDR without REPT'],
    [' fail too old', 'too old'],
    [' sta #1', 'illegal addressing mode'],
    [' fdb far*2', 'illegal external reference'],
    [' lda 1,z', 'illegal index register'],
    [' equ 1', 'label missing'],
    [macro(' nop', ` m ${'x'.repeat(61)}`), 'macro arg too long'],
    [macro(' m'), 'macro nesting too deep'],
    [macro('inner macro\n endm'), 'nested MACRO definitions'],
    [' rept 2\n rept 2\n nop\n endr\n endr', 'nested REPT'],
    [macro(' fcb \\2', ' m 1'), 'no param for arg'],
    [' ifp1\n nop\n endc\nlate nop', 'phasing error'],
    ['x1 nop\nx1 nop', 'redefined name'],
    [' pshs q', 'register list error'],
    [' tfr a,x', 'register size mismatch'],
    [macro(' nop', ' m 1,2,3,4,5,6,7,8,9,10'), 'too many args'],
    [macro(' nop', ' m "open'), 'unmatched quotes'],
    [' fcb 300', 'value out of range'],
  ])('%j: %s', (body, message) => {
    expect(messages(rma(psect(body))).toLowerCase()).toContain(message.toLowerCase());
  });
});

test('every error is reported, each with its place and a caret', () => {
  const result = rma(psect(' nop\n\tlbx #1\n lda 1,z'));
  expect(result.rof).toBeUndefined();
  expect(result.diagnostics.map(({ line }) => line)).toEqual([3, 4]);
  expect(messages(result)).toMatch(/^main\.a:3:2: error: .*\n\tlbx #1\n\t\^\n/);
});

test('an error in an included macro says how it was reached', () => {
  const text = messages(rma(psect(' use lib/m.a\n m'), { 'lib/m.a': macro(' frob', '') }));
  expect(text).toMatch(/lib\/m\.a:2:2: error[^]*main\.a:3: note/);
});

test('tabs, semicolons and includes in any case and folder change nothing', () => {
  const files = { 'Defs/One.A': ' use TWO.a\n', 'Defs/two.a': 'n equ 7\r' };
  expect(code('; a comment\n\tuse\tdefs/one.a\n\tLDA\t#n;seven', files)).toBe('8607');
});

test.each(['os9defs.a', '/dd/defs/os9defs.a', '/d0/DEFS/OS9Defs', 'defsfile', 'os9.d'])(
  'the system names are built in as %s',
  (name) => expect(code(` use ${name}\n os9 I$ReadLn`)).toBe('103f8b'),
);

test('two names that are one in nine characters are warned of', () => {
  expect(messages(rma(psect('longname_one nop\n bra longname_two')))).toMatch(/warning.*longname_/);
});

test.each([
  ['a file that uses itself', psect(' use main.a'), /main\.a.*(deep|itself)/],
  ['a huge rept', psect(' rept 65535\n nop\n endr'), /rept|repeat/i],
  ['macros that multiply', psect(macro(' m\n'.repeat(50))), /error/],
  ['deep brackets', psect(` fdb ${'('.repeat(5000)}1`), /deep|nest/],
  ['a binary file', noise(3000), /main\.a is a binary file/],
])('%s is refused', (_, source, message) => {
  expect(messages(rma(source))).toMatch(message);
});

test('expressions agree with 16-bit arithmetic', () => {
  const OPERATIONS = {
    '+': (left: number, right: number) => left + right,
    '-': (left: number, right: number) => left - right,
    '*': Math.imul,
    '&': (left: number, right: number) => left & right,
    '!': (left: number, right: number) => left | right,
  };
  const { term } = fc.letrec<{ term: { text: string; value: number } }>((tie) => ({
    term: fc.oneof(
      { maxDepth: 4 },
      fc
        .tuple(fc.nat(0xffff), fc.constantFrom(['', 10], ['$', 16], ['%', 2]))
        .map(([value, [prefix, radix]]) => ({ text: prefix + value.toString(radix), value })),
      fc
        .tuple(tie('term'), fc.constantFrom(...Object.entries(OPERATIONS)), tie('term'))
        .map(([left, [sign, apply], right]) => ({
          text: `(${left.text}${sign}${right.text})`,
          value: apply(left.value, right.value) & 0xffff,
        })),
    ),
  }));
  fc.assert(fc.property(term, ({ text, value }) => parseInt(code(` fdb ${text}`), 16) === value));
});

test('any text gives an object file or an error', () => {
  const words = `lda,ldx,bra,fcb,fdb,fcc,rmb,equ,set,ifeq,else,endc,macro,endm,rept,endr,vsect,csect,endsect,pshs,use,m`
    .split(',')
    .flatMap((word) => [`\n ${word} `, `\nm ${word} `]);
  fc.assert(
    fc.property(soup([...words, ...'m,xs#$19*+-/()[]<>"\'\\@ :', 'pcr']), (body) => {
      const { rof, diagnostics } = rma(psect(body));
      expect(rof === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
    }),
    { numRuns: 2000 },
  );
});

test.each([
  [' addd #1 + 2', 'a blank ends the operand'],
  [' fdb 65536', 'cut to 16 bits, 0'],
  [' ifeq 0\n else\n else\n endc', 'a second else'],
])('%j is assembled, with a warning', (body, warning) => {
  const result = rma(psect(body));
  expect([result.rof !== undefined, messages(result)]).toEqual([true, expect.stringContaining(warning)]);
});

test('a missing include does not hide the mistakes before it, and a repeated one is told once', () => {
  expect(rma(psect(' rept 3\n frob\n endr\n use absent')).diagnostics.map(({ line }) => line)).toEqual([3, 5]);
});

test.each([
  ['bra *+129', '207f', 'bra *+130'],
  ['bsr *-126', '8d80', 'bsr *-127'],
  ['lda <*+130,pcr', 'a68c7f', 'lda <*+131,pcr'],
  ['lda <*-125,pcr', 'a68c80', 'lda <*-126,pcr'],
  ['lda <127,x', 'a6887f', 'lda <128,x'],
  ['lda <-128,x', 'a68880', 'lda <-129,x'],
  ['lda #255', '86ff', 'lda #256'],
  ['fcb -256', '00', 'fcb -257'],
])('%s gives %s, and %s is out of range', (last, bytes, beyond) => {
  expect(code(` ${last}`)).toBe(bytes);
  expect(messages(rma(psect(` ${beyond}`)))).toContain('error: value out of range');
});

test('* moves on within a list, as in the original', () => {
  expect(code('here fcb 1,*-here,*-here\n fdb *-here,*-here')).toBe('01010200030005');
});

test('the low byte of an address is taken with a warning, except as a direct address', () => {
  expect(code(' ldb #far+$134')).toBe('c634');
  expect(messages(rma(psect(' fcb far+256')))).toContain('warning: 256 does not fit in a byte');
  expect(messages(rma(psect(' lda <far+256')))).toContain('error: value out of range');
});

test('an option that shapes a listing is warned of when there is none', () => {
  const said = (...options: string[]) => runTool(rmaCommand, ['t.a', ...options], { 't.a': psect(' nop') }).stderr;
  expect(said('-c', '--x')).toBe('warning: -c does nothing without -l\n');
  expect(said('-c', '-l') + said('-w80', '-s')).toBe('');
});
