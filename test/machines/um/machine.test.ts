import { expect, test } from 'vitest';
import { placed } from '@core/common/debug-info';
import { mainBreakpoints, NO_PROBES } from '@core/common/processor';
import { universalMachine } from '@core/machines/um/machine-type';
import { Guest, programOf } from '../../support/guest';
import { INTERPRETING, TRANSLATING } from '../../support/um-tuning';

test.each([
  ['.data 0xE0000000', 'there is no operation 14'],
  ['r1 := r2 / r0', 'division by zero'],
  ['r1 := m[r2][r0]', 'load from word 0 of segment 300, which is not mapped'],
  ['m[r0][r2] := r0', 'store into word 300 of segment 0, which has 3 words'],
  ['unmap m[r0]', 'segment 0 cannot be unmapped'],
  ['unmap m[r2]', 'unmap of segment 300, which is not mapped'],
  ['goto *r0 in program m[r2]', 'load of a program from segment 300, which is not mapped'],
  ['output r2', 'output of 300, which is more than 255'],
])('%s fails with its address and line', (statement, message) => {
  const program = programOf({ 't.ums': `r2 := 300\n${statement}\nhalt` });
  const ending = new Guest(program, { machineType: universalMachine }).run();
  expect(ending).toEqual({ reason: 'fault', message: `at word 1: ${message}`, address: 1 });
  expect(placed(ending as { message: string }, program.debug)).toMatch(/^t.ums:2: /);
});

test.each([
  ['goto 999\nhalt', /^t.ums:3: at word \d+: goto word 999 of segment 0, which has/],
  ['goto r1\nhalt', /^t.ums:3: .*goto word 4294967295 of segment 0/],
  ['if (r1 != 0) goto 999\nhalt', /^t.ums:3: .*goto word 999 of segment 0/],
  ['r1 := 1', /^t.ums:3: .*run off its end with no halt/],
  ['.string "hi"\nhalt', /^t.ums:3: .*there is no operation 15/],
  ['.space 5', /^t.ums:3: .*run off its end/],
])('%j fails at its line', (ending, message) => {
  const program = programOf({ 't.ums': `.temps r6, r7; .zero r0\nr1 := -1\n${ending}` });
  expect(
    placed(new Guest(program, { machineType: universalMachine }).run() as { message: string }, program.debug),
  ).toMatch(message);
});

test('a jump outside fails in the same place when it has been translated', () => {
  const source = '.temps r5, r6, r7; .zero r0; r1 := 30000\nL: r1 := r1 - 1\nif (r1 == 0) goto 999\ngoto L';
  const program = programOf({ 't.ums': source });
  const [slow, fast] = [INTERPRETING, TRANSLATING].map((machineType) => new Guest(program, { machineType }).run());
  expect(fast).toEqual(slow);
  expect(placed(fast as { message: string }, program.debug)).toMatch(/^t.ums:3: .*goto word 999/);
});

test('running off the end, and out of memory', () => {
  expect(new Guest(programOf({ 't.ums': 'r1 := 1' }), { machineType: universalMachine }).finish().message).toMatch(
    /counter is outside segment 0/,
  );
  const hungry = programOf({ 't.ums': '.temps r6, r7\nmore: r1 := map segment (100 words)\ngoto more' });
  expect(new Guest(hungry, { machineType: universalMachine, settings: { memory: 4 } }).finish().message).toMatch(
    /the limit is 4 MiB/,
  );
});

test('input ends with all ones', () => {
  const source = '.temps r5, r6, r7\n.zero r0\nnext: r1 := input()\nif (r1 == -1) halt\noutput r1 + 1\ngoto next';
  expect(new Guest(programOf({ 't.ums': source }), { machineType: universalMachine }).finish('HAL').output).toBe('IBM');
});

test('a loop that is longer than a block gives the same sum when it has been translated', () => {
  const source = `r2 := 1; r3 := again\nagain: ${'r1 := r1 + r2; m[r0][r4] := r1\n'.repeat(300)}goto *r3 in program m[r0]`;
  const { machine } = new Guest(programOf({ 't.ums': source }), { machineType: TRANSLATING, settings: { memory: 1 } });
  for (const turns of [2, 10]) machine.runTo(2 + 601 * turns, NO_PROBES);
  expect(machine.processors()[0].read(0)).toBe(3000);
});

test('a breakpoint stops a loop that has been translated', () => {
  const program = programOf({
    't.ums': 'r2 := 1\nr3 := again\nagain: r1 := r1 + r2\nr4 := r1 * r1\ngoto *r3 in program m[r0]',
  });
  const { machine } = new Guest(program, { machineType: universalMachine });
  machine.runTo(3_000_002, NO_PROBES);
  expect(machine.runTo(Infinity, { breakpoints: mainBreakpoints([3]), watched: [] })).toEqual({ reason: 'breakpoint' });
  expect(machine.processors()[0].registers()[1].value).toBe(1_000_001);
});
