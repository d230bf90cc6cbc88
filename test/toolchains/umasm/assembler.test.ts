// The UMASM assembler as a whole: its syntax, layout, macros and messages. statements.slow.test.ts runs what it makes.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { umasmToolchain } from '@core/toolchains/umasm/toolchain';
import { universalMachine } from '@core/machines/um/machine-type';
import { hexOf } from '../../support/files';
import { soup } from '../../support/fuzzing';
import { build, Guest, programOf } from '../../support/guest';

const output = (sources: Record<string, string>) =>
  new Guest(programOf(sources), { machineType: universalMachine }).finish().output;
const messages = (source: string) =>
  build({ 't.ums': source }).diagnostics.map(({ line, message }) => `${line}: ${message}`);

test('single instructions are encoded as the machine reads them', () => {
  expect(hexOf(programOf({ 't.ums': 'r1 := r2 + r3; r7 := 65; output r7; halt' }).bytes)).toBe(
    '30000053de000041a000000770000000',
  );
});

test('a jump to another program may be written without its star', () => {
  expect(hexOf(programOf({ 't.ums': 'goto *r1 in program m[r2]; goto r1 in program m[r2]' }).bytes)).toBe(
    'c0000011c0000011',
  );
});

test('init comes first, and each section joins its parts across the files', () => {
  const first = ".temps r7\n.section text\nmain: output 'c'\n.section init\noutput 'a'\n.section text";
  expect(output({ 'a.ums': first, 'b.ums': ".temps r6, r7\nhalt\n.section init\noutput 'b'\ngoto main" })).toBe('abc');
});

test('strings, segments and calls', () => {
  const source = `.temps r6, r7\n.zero r0
    r2 := map segment (string "hi")
    output m[r2][0]; output m[r2][1]; unmap m[r2]
    goto sub linking r1
    output "#//\\n"; halt
    sub: output m[r0][text + 1]; goto r1
    text: .string "xy"`;
  expect(output({ 't.ums': source })).toBe('hiy#//\n');
});

test('a macro has parameters, and labels of its own', () => {
  const source = `.temps r6, r7\n.zero r0
    .macro repeat(times, what)
      r1 := times
      again: output what; r1 := r1 - 1
      if (r1 != 0) goto again
    .endm
    repeat(2, 'a'); repeat(3, "bc")
    again: repeat: halt`;
  expect(output({ 't.ums': source })).toBe('aabcbcbc');
});

test('mistakes are named, each on its line', () => {
  expect(messages('r1 := r2 mod r3\nx: halt\nx: goto nowhere using r6, r7\n.zero r0\nr0 := r1\nr1 := r9')).toEqual([
    expect.stringMatching(/^1: this needs \d temporar.* and has 0; write "using r7/),
    '3: x is already defined, at t.ums:2',
    '5: this overwrites r0, which .zero promises is 0',
    expect.stringMatching(/^6: .*r9/),
  ]);
});

test.each([
  ['.macro a()\na()\n.endm\na()', /nest more than 32 deep/],
  ['.space 40000000', /larger than 33,554,432 words/],
  [`r1 := ${'m[r0]['.repeat(5000)}0${']'.repeat(5000)}`, /deep/],
])('what is past a limit is refused: %#', (source, message) => expect(messages(source).join()).toMatch(message));

test.each([
  ['r1 - r2 - 1', 'r1 - (r2 - 1)'],
  ['r1 + 2 * 3', '(r1 + 2) * 3'],
  ['m[r0][r1] / L + 1', 'm[r0][r1] / (L + 1)'],
  ['-r1 + 1', '-(r1 + 1)'],
  ['~r1 + 1', '~(r1 + 1)'],
  ['r1 + r2 - 1', undefined],
  ['r1 - 1 - r2', undefined],
  ['r1 + 1 & r2 - 1', undefined],
  ['r1 * -1', undefined],
  ['r1 - m[r0][r2 + 1]', undefined],
])('%s gets a warning if it is not grouped as in C', (expression, reading) =>
  expect(messages(`.temps r5, r6, r7\nL: r3 := ${expression}`)).toEqual(
    reading === undefined ? [] : [expect.stringContaining(`2: this is read as ${reading},`)],
  ),
);

test.each([
  ['start: if (r1 <start) halt', '1: one of == != <s >s <=s >=s expected, not "<"'],
  ['.macro d(a, a)\n.endm', '1: there is already a parameter a'],
  ['.string "\\q"', '1: there is no escape \\q;'],
  ['.string "\\u12"', '1: there is no escape \\u;'],
  ['.string "\\400"', '1: there is no escape \\400;'],
])('%j is refused', (source, message) => expect(messages(source)).toEqual([expect.stringContaining(message)]));

test("a comparison needs no space, and a literal has C's escapes", () => {
  const source = String.raw`.temps r4, r5, r6, r7; if (r1 <s1) output "\u00e9\U0001F600"; if (r1 >=sr2) output "\x41\101\?\\\""; halt`;
  expect(output({ 't.ums': source })).toBe('\xc3\xa9\xf0\x9f\x98\x80AA?\\"');
});

test.each([
  ['L: r1 := L - 1', -1],
  // The second word that this takes moves L up to 2.
  ['r1 := L - 2; L:', 0],
  ['L: r1 := L + 0x80000000 using r7', 2 ** 31],
  ['.temps r5, r6, r7; L: if (r2 == 0) m[r0][0] := L - 9; r1 := m[r0][0]', -9],
  ['.temps r5, r6, r7; L: if (r2 != 0) m[r0][0] := L - 9; r1 := L - 30', -30],
])('an address wraps round like any other value: %s', (source, value) => {
  const guest = new Guest(programOf({ 't.ums': `${source}\nhalt` }), { machineType: universalMachine });
  expect([guest.finish().status, guest.machine.processors()[0].registers()[1].value]).toEqual([0, value >>> 0]);
});

test('a disassembly assembles back to the same words', () => {
  const word = fc.oneof(
    fc.noBias(fc.integer()),
    fc.tuple(fc.nat(13), fc.nat(511)).map(([op, rest]) => (op << 28) | rest),
    fc.constant(0),
  );
  fc.assert(
    fc.property(fc.array(word, { minLength: 1, maxLength: 40 }), (words) => {
      const bytes = new Uint8Array(4 * words.length);
      words.forEach((value, index) => new DataView(bytes.buffer).setInt32(4 * index, value));
      expect(programOf({ 't.ums': umasmToolchain.describe({ name: 't', bytes }).join('\n') }).bytes).toEqual(bytes);
    }),
  );
});

test('no text makes the assembler fail or hang', () => {
  const words = [
    ...'r1 r7 m[ ] ( ) , := + - ~ 5 0x x: x if == <s goto linking using push pop on off stack map segment words string "a" \' " .temps .zero .data .space .section .macro .endm output input'.split(
      ' ',
    ),
    ' ',
    ' ',
    '\n',
    '\n',
  ];
  fc.assert(
    fc.property(soup(words), (source) =>
      build({ 't.ums': source }).diagnostics.every(({ line }) => line !== undefined),
    ),
    { numRuns: 1000 },
  );
});
