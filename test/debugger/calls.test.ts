// Call stacks on the machines that have no stack of their own, the steps that follow them, and the view of the stack.
import { describe, expect, test } from 'vitest';
import { Debugger, um } from '@core/index';
import { Session } from '../support/debugging';
import { programOf } from '../support/guest';

/** The frames by their labels, without the distance from the label. */
const stackOf = (session: Session) =>
  session.debugger
    .view()
    .frames.map(({ title, called }) => (called ? `${called}>` : '') + title.replace(/\+\d+$/, ''))
    .join(' ');
const rowsOf = (session: Session, index = 0) =>
  session.debugger
    .stacks()
    [index].rows.map(({ text, note, kind }) =>
      kind === 'return' ? note.replace(/\+\d+$/, '') : `${text} ${note}`.trim(),
    );

/** Notes the call stack at every instruction, and requires the same again on the way back. */
function expectSameGoingBack(session: Session, instructions: number) {
  const forwards = [];
  for (let count = 0; count < instructions; count++) {
    forwards.push(stackOf(session));
    session.move('instruction');
  }
  const backwards = forwards.map(() => (session.move('backInstruction'), stackOf(session)));
  expect(backwards.reverse()).toEqual(forwards);
  expect(new Set(forwards).size).toBeGreaterThan(3);
}

describe('on the Universal Machine', () => {
  const UM = `.zero r0\n.temps r6, r7
begin: r2 := top
  r3 := 3
  goto down linking r1 # first
  goto outer linking r4 # second
  goto fail linking r1 # third
  halt
loop: r1 := 0
  r4 := 77 # resumed
  goto leaf linking r4 # fourth
  halt # end
down: push r1 on stack r2
  push r3 on stack r2
  if (r3 == 0) goto done using r5
  r3 := r3 - 1
  goto down linking r1 # deeper
done: pop r3 off stack r2
  pop r5 off stack r2
  goto r5
outer: r3 := 8
  goto leaf # tail
leaf: r3 := r3 + 1
  goto r4
fail: push r1 on stack r2
  pop r1 off stack r2
  goto loop
.section data
  .space 20
top:`;

  test('recursion is a frame for each call, though a branch goes to the return address too', () => {
    const session = new Session('t.ums', UM, { at: [['done:']] });
    expect(stackOf(session)).toBe('down>done down>done down>done down>done begin');
    expect(rowsOf(session)).toEqual(
      [0, 1, 2, 3].flatMap((n) => [`${n} saved r3`, `return to ${n < 3 ? 'done' : 'begin'}`]),
    );
    session.debugger.setBreakpoints([]);
    expect([session.move('out'), session.debugger.view().frames.length]).toEqual(['done: pop r3 off stack r2', 4]);
    expect([session.move('back'), session.value('r3')]).toEqual(['goto down linking r1 # deeper', '0']);
    expect([session.move('over'), session.debugger.view().frames.length]).toEqual(['done: pop r3 off stack r2', 4]);
  });

  test('a tail call keeps its caller, and any register may hold the link', () => {
    const session = new Session('t.ums', UM, { at: [['leaf:']] });
    expect(stackOf(session)).toBe('outer>leaf begin');
    expect(session.move('out')).toContain('third');
    session.debugger.setBreakpoints([]);
    expect([session.move('back'), session.move('back')]).toEqual([
      expect.stringContaining('second'),
      expect.stringContaining('first'),
    ]);
    expect([session.move('over'), session.move('over')]).toEqual([
      expect.stringContaining('second'),
      expect.stringContaining('third'),
    ]);
  });

  test("the package's own Debugger follows calls too", () => {
    const { debugger: current, guest } = new Session('t.ums', UM);
    const program = programOf({ 't.ums': UM });
    const breakpoints = [{ offset: current.memory('leaf', 0, 1).address }];
    const released = new Debugger(um, program, guest.setup, { breakpoints, profile: true, stopwatch: () => 0 });
    const depthAfterRun = () => (released.run(), released.view().frames.length);
    expect(depthAfterRun()).toBe(2);
    released.move({ kind: 'out' });
    expect([depthAfterRun(), released.view().frames[0].place?.line]).toEqual([1, 7]);
    expect(released.callGraph()?.find(({ name }) => name === 'down')?.calls).toBe(4);
  });

  test('a call whose return address has been thrown away is gone', () => {
    const session = new Session('t.ums', UM, { at: [['resumed']] });
    expect(stackOf(session)).toBe('loop');
    session.move('over');
    expect([session.move('into'), stackOf(session), session.move('out')]).toEqual([
      'leaf: r3 := r3 + 1',
      'leaf loop',
      'halt # end',
    ]);
  });

  test('a stack is empty at its top, and is not shown while its register points elsewhere', () => {
    const session = new Session('t.ums', UM);
    expect(session.debugger.stacks()).toMatchObject([{ rows: [], remark: 'r2 points to no stack just now.' }]);
    session.move('over');
    expect(session.debugger.stacks()).toEqual([{ title: 'Stack at r2', rows: [], omitted: 0 }]);
    expect(session.debugger.variables(0).globals).toEqual([]);
  });

  test('a step over a call stops at a breakpoint on its first instruction', () => {
    const session = new Session('t.ums', UM, { at: [['first'], ['down:']] });
    expect([session.move('over'), session.debugger.view().reason]).toEqual([
      'down: push r1 on stack r2',
      'At a breakpoint',
    ]);
  });

  test('what a handler in a table has pushed is named, though no path leads to it', () => {
    const source = `.zero r0\n.temps r6, r7\nbegin: r2 := top\nr3 := 7\nr4 := 8\ngoto main linking r1\nhalt
main: push r1 on stack r2\npush r3 on stack r2\ngoto m[r0][table]
handler: push r4 on stack r2\nagain: r5 := 0 # here\n.section data\ntable: .data handler\n.space 9\ntop:`;
    const session = new Session('t.ums', source, { at: [['here']] });
    expect(rowsOf(session)).toEqual(['8 saved r4', '7 saved r3', 'return to begin']);
  });

  test('the stack is the same going backwards', () => expectSameGoingBack(new Session('t.ums', UM), 115));

  test('translated code is followed too, and a link may be kept in a variable', () => {
    const source = `.zero r0\n.temps r6, r7\nbegin: r2 := top\ngoto work linking r1\nhalt # end
work: m[r0][kept] := r1\nr3 := 100000\nagain: goto step linking r1\nif (r3 != 0) goto again\ngoto m[r0][kept]
step: push r1 on stack r2\nr3 := r3 - 1\nif (r3 != 0) goto leave\nr4 := 1 # last\nleave: pop r1 off stack r2\ngoto r1
.section data\nkept: .data 0\n.space 9\ntop:`;
    const session = new Session('t.ums', source, { at: [['last']] });
    expect(stackOf(session)).toBe('step work>again begin');
    expect([session.move('out'), session.move('out')]).toEqual(['if (r3 != 0) goto again', 'halt # end']);
    session.move('reverse');
    expect(stackOf(session)).toBe('step work>again begin');
  });
});

describe('on the Elliott', () => {
  const SIR = `START 11 OUTER
 8 OUTER+1 (first)
 11 ARGS
 8 ARGS+1 (second)
 +5
 +6
 4 +2 (third)
 11 DOWN
 8 DOWN+1
 4 +0
LOOP 10 TURNS
 4 TURNS
 1 -3
 7 STOP
 11 FAIL
 8 FAIL+1
STOP 8 ;+0
OUTER +0
 11 INNER
 8 INNER+1 (nested)
 8 ;+0
 0 OUTER (exit two)
 /8 1
INNER +0
 0 INNER (innermost)
 /8 2
ARGS +0
 10 ARGS
 10 ARGS
 0 ARGS
 /8 1
FAIL +0
 8 LOOP
DOWN +0
 7 BOTTOM
 5 N
 10 SP
 0 SP
 4 DOWN
 /5 LINKS
 4 N
 1 -1
 11 DOWN
 8 DOWN+1
 0 SP
 /4 LINKS
 5 DOWN
 4 SP
 1 -1
 5 SP
BOTTOM 0 DOWN
 /8 1
TURNS +0
N +0
SP +0
LINKS >5
%`;

  test('calls nest, and a return may take a later exit or skip parameters', () => {
    const session = new Session('t.sir', SIR, { at: [['innermost']] });
    expect([stackOf(session), ...rowsOf(session)]).toEqual(['INNER OUTER START', 'return to OUTER', 'return to START']);
    expect([session.move('out'), session.move('out')]).toEqual(['0 OUTER (exit two)', '11 ARGS']);
    expect([session.move('over'), session.move('over'), stackOf(session)]).toEqual([
      '8 ARGS+1 (second)',
      '4 +2 (third)',
      'START',
    ]);
    expect(session.move('back')).toBe('8 ARGS+1 (second)');
  });

  test('a routine that keeps its links may call itself', () => {
    const session = new Session('t.sir', SIR, { at: [['BOTTOM 0']] });
    expect(stackOf(session)).toBe('DOWN>BOTTOM DOWN DOWN START');
    session.debugger.setBreakpoints([]);
    const depths = [1, 2, 3].map(() => (session.move('out'), session.debugger.view().frames.length));
    expect([depths, session.line]).toEqual([[3, 2, 1], '4 +0']);
  });

  test("a jump back into the caller's loop ends the call", () => {
    const session = new Session('t.sir', SIR, { at: [['8 FAIL+1']] });
    expect([session.move('over'), stackOf(session)]).toEqual(['LOOP 10 TURNS', 'LOOP']);
  });

  test('the stack is the same going backwards', () => expectSameGoingBack(new Session('t.sir', SIR), 70));

  test("LOWL's subroutines, their escapes and its two stacks", () => {
    const source = `\tPRGST\t'T'\n\tDCL\tFFPT\n\tDCL\tLFPT\n\tDCL\tPARNM
[BEGIN]\tLAL\t7\n\tFSTK\n\tLAL\t8\n\tBSTK\n\tLAL\t9\n\tBSTK
\tGOSUB\tOUTER,5\n\tGOSUB\tMDQUIT,X
[OUT]\tLAL\t1\n\tGOSUB\tMDQUIT,X
\tSUBR\tOUTER,X,1\n\tGOSUB\tINNER,3\n\tEXIT\t1,OUTER
\tSUBR\tINNER,X,1\n\tLAL\t2\n\tMESS\t'HELLO$'\n\tGO\tOUT,-9,E,X\n\tPRGEN\n`;
    const session = new Session('t.lwl', source, { at: [['MESS']] });
    expect(stackOf(session)).toBe('INNER OUTER BEGIN');
    expect([rowsOf(session, 1), rowsOf(session, 2)]).toEqual([['7'], ['9', '8']]);
    expect([session.move('into'), session.move('out'), stackOf(session)]).toEqual([
      'GO\tOUT,-9,E,X',
      '[OUT]\tLAL\t1',
      'OUT',
    ]);
  });
});

describe("the 6809's stack", () => {
  test('in C has the variables, the saved registers and the returns of each frame', () => {
    const source = `inner(n, big) long big; {\n char name[4]; int twice;\n twice = 2 * n; strcpy(name, "ab");
 return twice; /* here */\n}\nmain() {\n int kept = 5;\n inner(21, 70000L);\n}`;
    const session = new Session('t.c', source, { at: [['here']] });
    const saved = expect.stringMatching(/ saved U$/);
    expect(rowsOf(session).slice(0, 9)).toEqual([
      '42 twice, local of inner',
      '"ab" name, local of inner',
      saved,
      'return to main',
      '21 n, argument of inner',
      '70000 big, argument of inner',
      '5 kept, local of main',
      saved,
      expect.stringMatching(/^return to /),
    ]);
    expect(session.debugger.stacks()[0].rows[3].place).toEqual({ file: 't.c', line: 8 });
  });

  test('in assembly has what each routine has pushed on its way', () => {
    const source = ` use os9defs\n psect t,$11,$81,0,100,go\ngo ldx #3\n pshs x\n ldd #4\n bsr work\n os9 F$Exit
work pshs a,b,x\n leas -3,s\n clr ,s\n clr 1,s\n clr 2,s\n bra on\n puls x,pc\non pshs y\n puls y\n stb ,-s\n nop here\n endsect`;
    const session = new Session('t.a', source, { at: [['nop here']] });
    expect([stackOf(session), ...rowsOf(session)]).toEqual([
      'work>on go',
      '$04 pushed B',
      '$0000',
      '$00',
      '$0004 saved D',
      '$0003 saved X',
      'return to go',
      '$0003 pushed X',
    ]);
  });
});
