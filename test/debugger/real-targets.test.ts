// The debugger on the real targets, with what their compilers and assemblers say of a program.
import { beforeAll, expect, test } from 'vitest';
import { Session } from '../support/debugging';

const C = `struct point { int x; unsigned flag : 1; struct point *next; } points[2];
char name[8] = "Ada";
long total = -70000;
float ratio = 1.5;
int factorial(int n)
{
    int rest;
    if (n < 2)
        return 1;
    rest = factorial(n - 1);
    return n * rest;
}
main()
{
    register int i;
    double half = -0.5;
    points[0].next = points + 1;
    for (i = 0; i < 5; i++)
        points[1].x += i;
    points[1].flag = 1;
    total = factorial(4);
    printf("%ld", total);
    total++;
}`;

let stopped: Session;
beforeAll(() => {
  stopped = new Session('t.c', C, { at: [['total = factorial']] });
});

test.for([
  ['points[0].next - points', '1'],
  ['*&total', '-70000'],
  ['(&points[0] + 1)->x', '10'],
  ['*(1 + name)', "100 'd'"],
  ['12%i', '2'],
  ["'\\n' == 13 && 010 == 8 && '\\101' == 'A'", '1'],
  ['i == 5 || nothing', '1'],
  ['0 && nothing', '0'],
  ['half * 0.5', '-0.25'],
  ['(ratio + ratio) / 2', '1.5'],
])('%s means what it does in C', ([expression, value]) => {
  expect(stopped.value(expression)).toBe(value);
});

test('C variables are shown by their types', () => {
  const session = new Session('t.c', C, { at: [['total = factorial']] });
  expect(
    [
      'i',
      'half',
      'ratio',
      'total',
      'name',
      'name[1]',
      'points[1]',
      'points->next->x * 2',
      '&points[1] == points[0].next',
      'nothing',
    ].map((name) => session.value(name)),
  ).toEqual([
    '5',
    '-0.5',
    '1.5',
    '-70000',
    '"Ada"',
    "100 'd'",
    '{x: 10, flag: 1, next: $0000}',
    '20',
    '1',
    'nothing here is called nothing',
  ]);
  expect(session.debugger.variables(0).locals.map(({ name }) => name)).toEqual(['i', 'half']);
  expect(session.debugger.partsOf('points[0].next', 0).map(({ expression }) => expression)).toContain(
    'points[0].next->flag',
  );
});

test('memory is shown where a pointer points, and at any other variable itself', () => {
  const addressOf = (expression: string) => stopped.debugger.memory(expression, 0, 2).address;
  expect(stopped.debugger.memory('points[0].next', 0, 2)).toEqual({
    address: addressOf('points[1].x'),
    cells: [0, 10],
  });
});

test('a condition, the call stack, and steps in, over, out and back', () => {
  const session = new Session('t.c', C, { at: [['rest = ', 'n == 2']] });
  expect(
    session.debugger
      .view()
      .frames.slice(0, 4)
      .map(({ title }) => title),
  ).toEqual(['factorial', 'factorial', 'factorial', 'main']);
  expect([0, 1, 2].map((frame) => session.value('n', frame))).toEqual(['2', '3', '4']);
  expect([session.move('over'), session.value('rest')]).toEqual(['return n * rest;', '1']);
  expect([session.move('back'), session.value('n')]).toEqual(['rest = factorial(n - 1);', '2']);
  expect([session.move('into'), session.move('into'), session.value('n')]).toEqual([
    'int factorial(int n)',
    'if (n < 2)',
    '1',
  ]);
  expect([session.move('out'), session.value('n'), session.move('out'), session.value('n')]).toEqual([
    'rest = factorial(n - 1);',
    '2',
    'rest = factorial(n - 1);',
    '3',
  ]);
  session.move({ kind: 'runTo', place: session.placeOf('printf') });
  expect([session.value('total'), session.move('into')]).toEqual(['24', 'total++;']);
  expect([session.move('reverse'), session.value('n')]).toEqual(['rest = factorial(n - 1);', '2']);
});

test('a watchpoint, and the last write', () => {
  const session = new Session('t.c', C);
  session.debugger.setWatched('total', 0, true);
  expect(session.move('continue')).toBe('total = factorial(4);');
  expect([
    session.move({ kind: 'lastWrite', expression: 'points[1].x', frame: 0 }),
    session.value('points[1].x'),
  ]).toEqual(['points[1].x += i;', '6']);
  const { position } = session.debugger.view();
  session.move({ kind: 'lastWrite', expression: 'word(60000)', frame: 0 });
  expect(session.debugger.view()).toMatchObject({ position, reason: 'Nothing in the history wrote word(60000)' });
});

test('a change in the past makes another future', () => {
  const session = new Session('t.c', C, { at: [['total++']] });
  expect(session.debugger.history.screens.output ?? '').toBe('');
  session.move('back');
  session.debugger.assign('total', 0, '-100000');
  session.move('continue');
  session.move('continue');
  expect(session.guest.channels.output).toBe('-100000');
});

test.each([
  [
    't.a',
    ' psect t,$11,$81,0,100,go\ngo lda #7\n nop\n ldb #1\n fcb 1\n endsect',
    /illegal opcode/,
    undefined,
    'a',
    '7',
  ],
  ['t.a', ' psect t,$11,$81,0,100,go\ngo lda #7\n swi\n endsect', /SWI with no handler/, 'swi', 'a', '7'],
  [
    't.c',
    'int depth;\nf() { depth = 7; f(); }\nmain() { f(); }',
    /stack overflow/,
    'f() { depth = 7; f(); }',
    'depth',
    '7',
  ],
  ['t.ums', 'r1 := 7\nr2 := r1 / r0\nhalt', /division by zero/, 'r2 := r1 / r0', 'r1', '7'],
  ['t.sir', '4 +7\n0 +20000\n/5 0', /absent store/, '/5 0', 'a', '7'],
])('a fault stops on its line, with the history intact: %s %#', (file, source, reason, line, name, value) => {
  const session = new Session(file, source);
  expect([session.move('continue'), session.value(name)]).toEqual([line, value]);
  expect(session.debugger.view()).toMatchObject({ isFault: true, reason: expect.stringMatching(reason) });
  session.move('reverse');
  expect(session.debugger.view()).toMatchObject({ position: 0, isFault: false });
});

test.each([
  [
    't.ums',
    '.temps r6, r7\n.zero r0\ngoto bump linking r1\ngoto bump linking r1 # again\nhalt\nbump: r2 := m[r0][count]\nm[r0][count] := r2 + 1\ngoto r1\ncount: .data 0',
    'm[r0][count] := r2 + 1',
  ],
  [
    't.sir',
    '11 BUMP 8 BUMP+1\n11 BUMP 8 BUMP+1 (again)\n8 ;+0\nBUMP +0\n4 COUNT\n10 COUNT\n0 BUMP /8 1\nCOUNT +0',
    '10 COUNT',
  ],
])('calls are stepped over and out of without a stack: %s', (file, source, writer) => {
  const session = new Session(file, source);
  expect([session.move('over'), session.value('word(count)')]).toEqual([expect.stringContaining('again'), '1']);
  session.move('into');
  expect([session.move('out'), session.value('word(count)')]).toEqual([expect.stringMatching(/halt|;/), '2']);
  expect([
    session.move({ kind: 'lastWrite', expression: 'word(count)', frame: 0 }),
    session.value('word(count)'),
  ]).toEqual([writer, '1']);
});

test('a profile adds up to the data sheet', () => {
  const session = new Session(
    't.a',
    ' use os9defs\n psect t,$11,$81,0,100,go\ngo ldb #10\nloop decb\n bne loop\n os9 F$Exit\n endsect',
    { profile: true },
  );
  expect(session.debugger.profile()).toMatchObject({
    total: 2 + 10 * (2 + 3) + 20,
    functions: [
      { name: 'loop', cost: 70 },
      { name: 'go', cost: 2 },
    ],
    lines: [
      { line: 5, cost: 30 },
      { line: 4, cost: 20 },
      { line: 6, cost: 20 },
      { line: 3, cost: 2 },
    ],
  });
});
