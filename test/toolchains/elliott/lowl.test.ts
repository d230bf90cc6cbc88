// The LOWL translator, mostly by running what it makes on the emulated Elliott.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { translate } from '@core/toolchains/elliott/lowl/translate';
import { elliottMachine } from '@core/machines/elliott/machine-type';
import { bytesOf } from '../../support/files';
import { soup } from '../../support/fuzzing';
import { build, Guest, jumpAtStop, programOf, tapeInReader, type GuestOptions } from '../../support/guest';

const VARIABLES = 'V W FFPT LFPT SRCPT DSTPT IBFPT MEVAL OP1 OPSW IDPT IDLEN HASHPT HTABPT'.split(' ');
const source = (code: string, tables = '') =>
  [
    ...VARIABLES.map((name) => ` DCL ${name}`),
    ...`${tables}|[BEGIN]|${code}|GOSUB MDQUIT,X`.split('|').map((line) => ` ${line}`),
  ].join('\n');
const guest = (code: string, options: GuestOptions = {}, tables = '') =>
  new Guest(programOf({ 't.lwl': source(code, tables) }), { machineType: elliottMachine, ...options });
const sirOf = (code: string) =>
  translate({ file: 't.lwl', text: source(code) })
    .sir!.program.split('\nBEGIN\n')[1]
    .split('\n 11 MDQUIT')[0]
    .trim()
    .split(/\n ?/)
    .join(', ');
/** Prints A and a space. */
const PRINT =
  'STV MEVAL,X|GOSUB MDCONV,X|[P] LCI IDPT,X|GOSUB MDOUCH,X|BUMP IDPT,1|LAV IDLEN,X|SAL 1|STV IDLEN,P|CAL 0|GOGR P,0,X,X';

test.each([
  ['BUMP V,0|AAL 0|SAL 0|MULTL 1|BUMP V,2', '10 V, 10 V'],
  ['CLEAR V|LAL 0|STV W,X', '4 +0, 5 V, 5 W'],
  ['LAV V,X|CAL 0|GOEQ BEGIN,0,X,X|LAV V,R|CAL 1|GOEQ BEGIN,0,X,X|LAV V,R', '4 V, 7 BEGIN, 1 -1, 7 BEGIN, 4 V'],
  ['LAV V,X|SAV W|SAV W|STV V,X|SAV W|AAV W|STV V,X', '4 V, 2 W, 1 W, 2 +0, 5 V, 2 W, 2 W, 5 V'],
])("table 3.2 and the sign's tracking: %s", (code, sir) => expect(sirOf(code)).toBe(sir));

test('arithmetic and comparisons do what they say, whatever sign the accumulator has', () => {
  const small = fc.integer({ min: 0, max: 4 });
  const steps: Record<string, (a: number, n: number) => number> = {
    'AAL #': (a, n) => a + n,
    'SAL #': (a, n) => a - n,
    'MULTL #': (a, n) => a * n,
    'LAL #': (_, n) => n,
    'ANDL #': (a, n) => a & n,
    'ORL #': (a, n) => a | n,
    'AAV V': (a) => a + 3,
    'SAV V': (a) => a - 3,
    'ANDV V': (a) => a & 3,
    'STV W,P': (a) => a,
    'CLEAR W|LAL #': (_, n) => n,
  };
  const jumps: Record<string, (difference: number) => boolean> = {
    EQ: (d) => d === 0,
    NE: (d) => d !== 0,
    GE: (d) => d >= 0,
    GR: (d) => d > 0,
    LE: (d) => d <= 0,
    LT: (d) => d < 0,
  };
  const chain = fc.array(fc.tuple(fc.constantFrom(...Object.keys(steps)), small), { maxLength: 6 });
  fc.assert(
    fc.property(
      chain,
      fc.constantFrom(...Object.keys(jumps)),
      fc.oneof(small, fc.constant('V')),
      (chain, jump, operand) => {
        const code = ['LAL 3|STV V,P', ...chain.map(([step, n]) => step.replace('#', String(n)))].join('|');
        const value = chain.reduce((a, [step, n]) => steps[step](a, n), 3);
        const compare = operand === 'V' ? 'CAV V,X' : `CAL ${operand}`;
        const { output } = guest(`${code}|${compare}|GO${jump} YES,0,X,X|MESS 'NOT '|[YES] ${code}|${PRINT}`).finish();
        expect(output).toBe(`${jumps[jump](value - (operand === 'V' ? 3 : operand)) ? '' : 'NOT '}${value + 0}`);
      },
    ),
    { numRuns: 150 },
  );
});

test.each(['CAV V,X', 'CAL 5', 'SAV V|CAL 0', 'SAL 5|CAL 0'])(
  'further jumps after %s test the same outcome',
  (compare) => {
    const jumps =
      "GOEQ EQ,0,X,X|NB 'between'|GOLT LT,0,X,X|GOGR GR,0,X,X|MESS 'NONE'|[EQ] MESS '='|[LT] MESS '<'|[GR] MESS '>'";
    const outputs = [4, 5, 7].map((a) => guest(`LAL 5|STV V,X|LAL ${a}|${compare}|${jumps}`).finish().output);
    expect(outputs).toEqual(['<>', '=<>', '>']);
  },
);

test.each([
  [17, 5, 3],
  [-17, 5, -4],
  [17, -5, -4],
  [-6, -2, 3],
  [6, -2, -3],
  [131071, 1, 131071],
  [-131071, 2, -65536],
])('MDOP rounds %i / %i down', (top, by, quotient) => {
  const code = `LAL 0|AAL ${top}|STV OP1,X|LAL ${by}|STV MEVAL,X|GOSUB MDOP,X|GO BEGIN,0,X,C|LAV MEVAL,X|${PRINT}`;
  expect(guest(code).finish().output).toBe(String(quotient));
});

test('stacks, moves, subroutines and switches', () => {
  const code =
    `LAA T,C|STV SRCPT,X|LAV FFPT,X|STV DSTPT,P|STV V,X|BUMP FFPT,4|LAL 3|FMOVE|LAV V,X|STV SRCPT,P|AAL 1|STV DSTPT,X|LAL 3|BMOVE
    |LBV V|LCM 3|GOSUB SHOW,0|GO BEGIN,0,X,C|LAL 1|BSTK|UNSTK W|GOADD W|GO BEGIN,0,X,T|GO ON,0,X,T
    |SUBR SHOW,X,2|GOSUB MDERCH,X|EXIT 2,SHOW|[ON] MESS ' say "hi"! ^_$'|[FILL] FSTK|GO FILL,0,X,X|[ERLSO] MESS 'FULL'`.replace(
      /\s*\n\s*/g,
      '',
    );
  expect(guest(code, { settings: { memory: 8, model: '903' } }, "[T] STR 'abc'").finish().output).toBe(
    'c SAY "HI"! ^_\nFULL',
  );
});

test('HASH chains each name where MDFIND looks for it', () => {
  const tables = "HASH 'AB'|CON 1|HASH 'BA'|CON 2|HASH 'C'|CON 3|[TABLE] THASH|[NAME] STR 'AB'";
  const code = `LAA TABLE,C|STV HASHPT,X|LAA NAME,C|STV IDPT,X|LAL 2|STV IDLEN,X|GOSUB MDFIND,X|LAI HTABPT,X|STV V,X|LAI V,X|STV V,X|LBV V|LAM 1|${PRINT}`;
  expect(guest(code, {}, tables).finish().output).toBe('1');
});

test('every character goes from the reader to the punch, and a parity error becomes a back arrow', () => {
  const copy = '[L] GOSUB MDREAD,X|GO END,0,X,C|GOSUB MDOUCH,X|GO L,0,X,X|[END]';
  const text = `${String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index))}\t\n`.repeat(4);
  expect(guest(copy).finish(text).output).toBe(text);
  expect(guest(copy, { inputs: [tapeInReader('x.tape', Uint8Array.of(65, 67, 20))] }).finish().output).toBe('A_');
});

test('a dump keeps the state, and entry at 9 breaks in', () => {
  const count = '[L] GOSUB MDLINE,X|GO END,0,X,C|LAV V,X|GOSUB MDRCH,X|BUMP V,1|GO L,0,X,X|[END]';
  const first = guest(count, { inputs: [jumpAtStop(8), jumpAtStop(10)], captures: { punch: 'raw' } });
  expect(first.finish('a\nb').output).toBe('01');
  const again = new Guest(
    { name: 'dump.tape', bytes: bytesOf(first.channels.punch) },
    { machineType: elliottMachine, inputs: [tapeInReader('in', bytesOf('c\n')), jumpAtStop(9)] },
  );
  expect(again.finish().output).toBe('\n** BREAK IN\n2');
});

test('the form of macro calls gives the same SIR', () => {
  const plain = translate({ file: 't', text: source("MESS 'A,B;:<'|LAL OF(2*LNM-LCH)") });
  expect(plain.passOne).toContain(":MESS,<'A,B;:<'>;\n:LAL,:OF,2*LNM-LCH;;");
  const old = `;;\n${plain.passOne.replace('LCH;', 'LCH,1;')}:PRGEN;\n)`;
  expect(translate({ file: 't', text: old }).sir!.program).toBe(plain.sir!.program);
});

test.each([
  ['LOAD V', 'there is no LOWL statement LOAD'],
  ['VAL V', 'there is no LOWL statement VAL'],
  ['GOSUB MDSCAN,X', 'has a routine MDSCAN'],
  ['LAL NONE', 'NONE is no number'],
  ['LCN NONE', 'there is no character named NONE'],
  ['BUMP V', 'needs more arguments'],
  ['GO NONE,0,X,X', 'NONE is not defined'],
  ['STV 5,X', 'STV cannot take 5 there; its form is STV variable,P|X'],
  ['LAV V,P', 'LAV cannot take P'],
  ['LAV V,X,Y,Z', 'has too many arguments'],
  ['GO BEGIN', 'needs more arguments'],
  ['MESS V', 'MESS cannot take V'],
  ['NLREP', 'there is no LOWL statement NLREP'],
  ['LCN ALIGN', 'there is no character named ALIGN'],
  ['GOGR BEGIN,0,X,X', 'must come straight after a comparison'],
  ['DCL V', 'V is already defined, at t.lwl:1'],
  ['DCL ZEND', "ZEND is a name of the run-time system's"],
  ['DCL ZMESS', "ZMESS is a name of the run-time system's"],
  ["MESS 'open", 'this is no LOWL statement'],
])('%s is refused on its line', (code, message) => {
  expect(build({ 't.lwl': source(code) }).diagnostics).toMatchObject([
    { file: 't.lwl', line: VARIABLES.length + 3, sourceText: ` ${code}`, message: expect.stringContaining(message) },
  ]);
});

test('every bad statement is reported, and LOWL is a name like any other', () => {
  expect(build({ 't.lwl': source('LOAD V|STORE V|CLEAR') }).diagnostics).toHaveLength(3);
  expect(guest(`LAL 7|STV LOWL,X|LAV LOWL,X|${PRINT}`, {}, 'DCL LOWL').finish().output).toBe('7');
});

test('running into PRGEN is a failure', () => {
  const program = programOf({ 't.lwl': '[BEGIN] LAL 1\n PRGEN' });
  expect(new Guest(program, { machineType: elliottMachine }).finish()).toMatchObject({
    reason: 'fault',
    message: expect.stringContaining('has run past its last statement'),
    output: '\nRAN INTO PRGEN\n',
  });
});

test("a user's own run-time system and statements", () => {
  const runtime =
    '[MDBELL ZTOP ZINIT ZBREAK ZDUMP] ZTOP +8000 ZBREAK ZDUMP ZINIT +0 0 ZINIT /8 1 MDBELL +0 4 +33 15 6148 0 MDBELL /8 1';
  const program = programOf({
    't.lwl': source('GOSUB MDBELL,X|TWICE MDBELL'),
    'own.sir': runtime,
    'own.gpm': ':DEF,TWICE,<:GOSUB,?1;:GOSUB,?1;>;',
  });
  expect(new Guest(program, { machineType: elliottMachine }).finish().output).toBe('!!!');
});

test('no text makes the translator fail or hang', () => {
  const words = [
    '\n',
    '\n',
    ' ',
    ' ',
    ',',
    "'",
    'LAL',
    'MESS',
    'STR',
    'HASH',
    'IDENT',
    'OF(',
    ')',
    '*',
    '-',
    '1',
    'V',
    '[L]',
    'X',
    ':',
    ';',
  ];
  fc.assert(
    fc.property(soup(words, 12), (code) => Array.isArray(build({ 't.lwl': source(code) }).diagnostics)),
    { numRuns: 200 },
  );
});
