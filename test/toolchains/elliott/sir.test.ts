// The SIR assembler: the words and addresses that it gives, and its errors.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assembleSir } from '@core/toolchains/elliott/sir/assemble';
import { labelList } from '@core/toolchains/elliott/sir/views';
import { elliottMachine } from '@core/machines/elliott/machine-type';
import { soup } from '../../support/fuzzing';
import { Guest, programOf } from '../../support/guest';

const assembled = (text: string) => assembleSir([{ file: 't.sir', text }]);
const order = (fn: number, address: number) => fn * 8192 + address;

test.each([
  ['+12 -12 &17 +.5 +.1 -.1', [12, 0o777764, 0o17, 0o200000, 0o31463, 0o746315]],
  ['£AB\n\\a( #^_0', [0o414200, 0o411000, 0o010120]],
  [
    '/4 100 (a\ncomment) 8 ;-1 4+5 1 &5 0 =/1 0',
    [0o400000 + order(4, 100), order(8, 32), order(4, 37), order(1, 37), 38, 5, 0o420000],
  ],
  ['X=6 LONGNAME 4 X 5 LONGNAMED-1 8 LATER+2 LATER', [order(4, 6), order(5, 31), order(8, 37)]],
  ['+0 [A] A +0 4 1;', [0, 0, order(4, 34)]],
  [
    '[G "S] G S L 8 L [G "S] L 8 L 8 S % ["S G] S 8 S 8 G',
    [order(8, 32), order(8, 33), order(8, 32), order(8, 35), order(8, 32)],
  ],
])('%j', (source, words) => {
  const assembly = assembled(source);
  expect([assembly.diagnostics, assembly.words.map(({ value }) => value)]).toEqual([[], words]);
});

test('skips and patches move the address', () => {
  const { words } = assembled('A +1 >5 +2 ↑100 +3 ^A+1 +4 $ +5 ^"8 +6');
  expect(words.map(({ address }) => address)).toEqual([32, 38, 100, 33, 39, 8200]);
});

test('the start is the mark, or START, or the first word', () => {
  expect(
    ['+0 START +0 < +0', '+0 START +0', '^50 +0', "+0 A +0 '8 A"].map((source) => assembled(source).start),
  ).toEqual([34, 33, 50, 33]);
});

test('labels are listed as the original lists them', () => {
  expect(labelList(assembled('[START "B] START 4 +1 B C 8 B %'))).toEqual([
    'START      32 G',
    'B          33 S',
    'C          33',
    ' FIRST  LAST  NEXT',
    '    32    34    35',
  ]);
});

test.each(
  Object.entries({
    E0: '16 0',
    E1: '+0.5',
    E2: '&8',
    E3: 'A A',
    E4: '[1A]',
    E5: '>70000',
    E6: '+131072',
    E8: '{',
    EG: '[A] ["A]',
    EL: '5 +1',
    EP: '^A A',
    EU: '4 A',
  }),
)('%s', (code, source) =>
  expect(assembled(`\n${source}`).diagnostics).toMatchObject([
    { message: expect.stringMatching(`^${code}: `), line: 2 },
  ]),
);

test('a tape loads every word where it belongs, under the loader too, and starts', () => {
  const address = fc.oneof(
    fc.integer({ min: 40, max: 60 }),
    fc.integer({ min: 8130, max: 8176 }),
    fc.integer({ min: 8192, max: 16383 }),
  );
  fc.assert(
    fc.property(fc.uniqueArray(fc.tuple(address, fc.nat(0o777777)), { selector: ([address]) => address }), (words) => {
      const { bytes } = programOf({
        't.sir': `START 8 START ${words.map(([address, value]) => `^${address} &${value.toString(8)}`).join(' ')}`,
      });
      const guest = new Guest({ name: 't.tape', bytes }, { machineType: elliottMachine });
      expect(guest.finish().message).toBe('t.tape stopped at 32');
      expect(words.map(([address]) => [address, guest.machine.processors()[0].read(address)])).toEqual(words);
    }),
  );
});

test('a misread tape fails in its loader, and says why', () => {
  const { bytes } = programOf({ 't.sir': 'START 8 START +1 +2' });
  bytes[bytes.length - 41] ^= 1;
  expect(new Guest({ name: 't.tape', bytes }, { machineType: elliottMachine }).finish()).toMatchObject({
    reason: 'fault',
    message: expect.stringMatching(/^at word 81\d\d: t.tape fails its sum check/),
  });
});

// From 8159, the program stops at the very word where the loader would have.
test.each([8159, 8192, 12_345])('a tape starts its program at %i', (start) => {
  const { bytes } = programOf({ 't.sir': `^${start} START 4 +65\n15 6148\n8 ;+0` });
  expect(new Guest({ name: 't.tape', bytes }, { machineType: elliottMachine }).finish()).toMatchObject({
    status: 0,
    output: 'A',
  });
});

test('assembly goes on after a halt code, as it does when the operator enters at 9', () => {
  const { diagnostics, words } = assembled('[A] 8 A\n\x14\n[A\n\x14] A +1\n\x14\n%\n\x14\n');
  expect([diagnostics, words.map(({ value }) => value)]).toEqual([[], [order(8, 33), 1]]);
});

test.each([
  ['WRITE 8 WRITE +1', ['+1 is a word of its own; to add it to the address, write 8 WRITE+1']],
  ['8 ;\t-2', ['-2 is a word of its own; to add it to the address, write 8 ;-2']],
  ['A 8 A\n+1 8 A+1 +1 4 5 +1 4 +1 +1 A2 +1', []],
])('a signed number after a named address: %j', (source, warnings) =>
  expect(assembled(source).diagnostics).toMatchObject(warnings.map((message) => ({ severity: 'warning', message }))),
);

test('no number of warnings cuts an assembly short', () => {
  expect(assembled(`A ${'8 A +1\n'.repeat(300)}`).words).toHaveLength(600);
});

test('no text makes the assembler fail or hang', () => {
  const words = [...'[]"()+-&£^$%*<>;=/.\'  \n\n\x14', 'A', 'B1', '4', '15', '8191', '99999'];
  fc.assert(
    fc.property(soup(words), (source) =>
      assembled(source).diagnostics.every(({ message, severity }) => severity === 'warning' || /^E.: /.test(message)),
    ),
    { numRuns: 3000 },
  );
});
