// The profile's call graph on each machine. Counts of calls follow from the programs' mathematics, and times from the
// data sheets or from counting instructions.
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ThreadLog, routinesIn } from '@core/debugger/call-graph';
import { Debugger } from '@core/debugger/debugger';
import { Session } from '../support/debugging';
import { build, Guest, machineTypeFor } from '../support/guest';

/** Gives each routine by name, with its callers and callees as `name calls time`. */
function graphOf(debugging: Debugger) {
  const { routines = [], total } = debugging.profile()!;
  const links = (all) => all.map(({ routine, calls, time }) => `${routines[routine].name} ${calls} ${time}`).sort();
  expect(routines.reduce((sum, { own }) => sum + own, 0)).toBeCloseTo(total);
  return Object.fromEntries(
    routines.map((each) => [each.name, { ...each, callers: links(each.callers), callees: links(each.callees) }]),
  );
}
const profiled = (file: string, source: string, settings = {}) =>
  graphOf(new Session(file, source, { profile: true, settings }).debugger);

test("the 6809's cycles add up to the data sheet, through calls, a tail call and recursion", () => {
  const graph = profiled(
    't.a',
    ` use os9defs\n psect t,$11,$81,0,100,go
go bsr leaf\n lbsr outer\n ldb #3\n bsr down\n os9 F$Exit
outer nop\n bra leaf
leaf pshs x\n puls x,pc
down decb\n beq back\n bsr down\nback rts\n endsect`,
  );
  const leaf = 7 + 9;
  const down = 3 * (2 + 3 + 5) + 2 * 7;
  expect(graph).toMatchObject({
    go: { calls: 0, own: 7 + 9 + 2 + 7 + 20, inclusive: 45 + 5 + 2 * leaf + down, place: { line: 3 } },
    outer: { calls: 1, own: 2 + 3, inclusive: 5 + leaf, callees: [`leaf 1 ${leaf}`] },
    leaf: { calls: 2, own: 2 * leaf, inclusive: 2 * leaf, callers: [`go 1 ${leaf}`, `outer 1 ${leaf}`] },
    down: { calls: 3, own: down, inclusive: down, callers: [`down 2 ${down - 17}`, `go 1 ${down}`] },
  });
});

test.for([undefined, 'debug'] as const)('calls are counted in C, built for %s', (purpose) => {
  const source = `#include <setjmp.h>
jmp_buf out; double sum;
fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
even(n) { return n == 0 ? 1 : odd(n - 1); }
odd(n) { return n == 0 ? 0 : even(n - 1); }
leave() { longjmp(out, 1); }
deep() { leave(); sum = 0; }
add(x) double x; { sum = sum + x * 2; }
main() { int i, (*f)() = fib;
  if (!setjmp(out)) deep();
  for (i = 0; i < 4; i++) add(sum + i);
  printf("%d %d", (*f)(15), even(9)); }`;
  const program = build({ 't.c': source }, 't', purpose).program!;
  const machineType = machineTypeFor('t.c');
  const options = { breakpoints: [], profile: true, stopwatch: () => 0 };
  const debugging = new Debugger(machineType, program, new Guest(program, { machineType }).setup, options);
  expect(debugging.run()).toMatchObject({ reason: 'exit', status: 0 });
  const graph = graphOf(debugging);
  const callersOf = (name: string) => graph[name].callers.map((link) => link.replace(/ \d+$/, ''));

  // Working out fib(n) takes 2 fib(n + 1) - 1 calls.
  expect(['fib', 'even', 'odd', 'leave', 'add', 'printf', 'main'].map(callersOf)).toEqual([
    [`fib ${2 * 987 - 2}`, 'main 1'],
    ['main 1', 'odd 4'],
    ['even 5'],
    ['deep 1'],
    ['main 4'],
    ['main 1'],
    [expect.stringMatching(/ 1$/)],
  ]);
  const calleesTime = graph.main.callees.reduce((sum, link) => sum + Number(link.split(' ')[2]), 0);
  expect(graph.main.inclusive).toBe(graph.main.own + calleesTime);
  expect(graph.fib.inclusive).toBeLessThan(graph.main.inclusive);
});

test('the search for eight queens visits the 2,057 positions and tries the 15,720 squares that it is known to', () => {
  const graph = profiled('t.c', fs.readFileSync('examples/c-queens/queens.c', 'latin1'));
  expect([graph.place.calls, graph.safe.calls]).toEqual([2057, 15720]);
});

test("the Universal Machine's instructions are counted to its routines", () => {
  const graph = profiled(
    't.ums',
    `.zero r0\n.temps r6, r7\ngoto leaf linking r1\ngoto outer linking r1\ngoto outer linking r1\nhalt
outer: r3 := 1\ngoto leaf\nleaf: r3 := 2\nr3 := 3\ngoto r1`,
  );
  // A call is three instructions, a jump two, and a return one.
  expect(graph).toMatchObject({
    start: { calls: 0, own: 3 * 3 + 1, inclusive: 10 + 6 + 9 },
    outer: { calls: 2, own: 6, inclusive: 12, callers: ['start 2 12'] },
    leaf: { calls: 3, own: 9, inclusive: 9, callers: ['outer 2 6', 'start 1 3'] },
  });
});

test("the Elliott's microseconds are counted to its routines", () => {
  const graph = profiled(
    't.sir',
    `START 11 TWICE\n8 TWICE+1\n11 ONCE\n8 ONCE+1\n8 ;+0
TWICE +0\n11 ONCE\n8 ONCE+1\n11 ONCE\n8 ONCE+1\n0 TWICE\n/8 1\nONCE +0\n10 N\n0 ONCE\n/8 1\nN +0\n%`,
    { model: '903' },
  );
  const call = 31.6 + 24;
  const back = 28.5 + 24 + 6.5;
  const once = 24 + back;
  expect(graph).toMatchObject({
    START: { own: expect.closeTo(2 * call), inclusive: expect.closeTo(4 * call + back + 3 * once) },
    TWICE: { calls: 1, own: expect.closeTo(2 * call + back), inclusive: expect.closeTo(2 * call + back + 2 * once) },
    ONCE: {
      calls: 3,
      inclusive: expect.closeTo(3 * once),
      callers: [expect.stringMatching(/^START 1/), expect.stringMatching(/^TWICE 2/)],
    },
  });
});

test('inclusive time is the time during which a routine is anywhere on the stack', () => {
  const step = fc.record({ time: fc.nat(9), callee: fc.option(fc.nat(3), { freq: 2 }) });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60 }), (steps) => {
      const log = new ThreadLog({ image: '', offset: 0 }, () => new Set());
      const stack = [0];
      const expected = new Map([[0, { calls: 0, own: 0, inclusive: 0 }]]);
      let calls = 0;
      for (const { time, callee } of steps) {
        expected.get(stack.at(-1)!)!.own += time;
        for (const routine of new Set(stack)) expected.get(routine)!.inclusive += time;
        if (callee !== null) {
          if (!expected.has(callee)) expected.set(callee, { calls: 0, own: 0, inclusive: 0 });
          expected.get(callee)!.calls++;
          stack.push(callee);
          calls++;
        } else if (stack.length > 1) stack.pop();
        log.advance(time, { depth: stack.length - 1, calls }, '', callee ?? 99);
      }
      const routines = routinesIn([log], ({ offset }) => ({ name: String(offset) }));
      expect(Object.fromEntries(routines.map((each) => [each.name, each]))).toMatchObject(Object.fromEntries(expected));
    }),
  );
});
