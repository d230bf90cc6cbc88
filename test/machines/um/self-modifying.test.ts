// A store into segment 0 changes the code that runs next, however the store is made and wherever the code has got to.
import { expect, test } from 'vitest';
import { mainBreakpoints, NO_PROBES } from '@core/common/processor';
import { encode, encodeValue, Op } from '@core/chips/um/instructions';
import { Guest, programOf } from '@test/guest';
import { INTERPRETING, TRANSLATING } from '@test/um-tuning';

const TURNS = 20;
const NEW_LETTER = encodeValue(1, 'b'.charCodeAt(0));

/**
 * A loop prints "a". From half way, the store that `change` makes is aimed at the word that loads the letter, and
 * no longer at a word of data. By then both the loop and the store have been translated. r2 holds the target.
 */
const aimedLate = (change: string) => `
  .zero r0; .temps r5, r6, r7
  r3 := ${2 * TURNS}; r2 := data; goto print
  print: r1 := 'a'; output r1
  if (r3 == ${TURNS + 1}) r2 := print
  r4 := m[r0][letter]; goto change
  change: ${change}
  r3 := r3 - 1
  if (r3 != 0) goto print
  halt
  letter: .data ${NEW_LETTER >>> 0}
  data: .data 0`;

const CHANGES = {
  'through a register that is always 0': 'm[r0][r2] := r4',
  'through a register that is 0 only when the store is made': 'r1 := r3 * r0; m[r1][r2] := r4',
  'to a fixed address, in code that runs once': 'if (r2 != print) goto over\nm[r0][print] := r4\nover:',
};

/**
 * Batches are translated between slices. After the first few turns, nothing brings the interpreter back but a store.
 */
function outputOf(source: string, machineType: typeof TRANSLATING) {
  const { machine, channels } = new Guest(programOf({ 't.ums': source }), { machineType, settings: { memory: 1 } });
  for (const position of [50, 100, 150, 200, 10_000]) machine.runTo(position, NO_PROBES);
  return channels.output;
}

test.each(Object.entries(CHANGES))('a store %s is seen by translated code', (_, change) => {
  for (const machineType of [INTERPRETING, TRANSLATING])
    expect(outputOf(aimedLate(change), machineType)).toBe('a'.repeat(TURNS) + 'b'.repeat(TURNS));
});

test.each(['before', 'after', 'apart'])(
  'a translated store to a fixed address is seen by code that lies %s',
  (where) => {
    // The word is stored on every turn, and only its value changes half way.
    const print = "print: r1 := 'a'; output r1";
    const store = `r4 := m[r0][r2]; m[r0][print] := r4`;
    const body = { before: `${print}\n${store}`, after: `${store}\n${print}`, apart: `${store}\ngoto print\n${print}` };
    const source = `
    .zero r0; .temps r5, r6, r7
    r3 := ${2 * TURNS}; r2 := print
    loop: ${body[where as keyof typeof body]}
    if (r3 == ${TURNS + 1}) r2 := letter
    r3 := r3 - 1
    if (r3 != 0) goto loop
    halt
    letter: .data ${NEW_LETTER >>> 0}`;
    const unchanged = where === 'before' ? TURNS + 1 : TURNS;
    expect(outputOf(source, TRANSLATING)).toBe('a'.repeat(unchanged) + 'b'.repeat(2 * TURNS - unchanged));
  },
);

test("the debugger's store is seen by translated code", () => {
  const source = "r2 := print\nprint: r1 := 'a'; output r1; goto *r2 in program m[r0]";
  const { machine, channels } = new Guest(programOf({ 't.ums': source }), {
    machineType: TRANSLATING,
    settings: { memory: 1 },
  });
  for (const turns of [5, 10]) machine.runTo(1 + 3 * turns, NO_PROBES);
  machine.processors()[0].write(1, NEW_LETTER);
  machine.runTo(1 + 3 * 15, NO_PROBES);
  expect(channels.output).toBe('a'.repeat(10) + 'b'.repeat(5));
});

test('a word whose value keeps changing is seen to become another instruction, and can take a breakpoint', () => {
  const source = `
    .zero r0; .temps r5, r6, r7
    r2 := m[r0][word]
    loop: m[r0][word] := r2; r2 := r2 + 1
    word: r1 := 0
    output r1; goto loop`;
  const program = programOf({ 't.ums': source });
  const { machine, channels } = new Guest(program, {
    machineType: TRANSLATING,
    stream: 'raw',
    settings: { memory: 1 },
  });
  for (const position of [50, 100, 150, 200, 500]) machine.runTo(position, NO_PROBES);
  const printed = [...channels.output].map((character) => character.charCodeAt(0));
  expect(printed.length).toBeGreaterThan(50);
  expect(printed).toEqual([...printed.keys()]);

  const [processor] = machine.processors();
  const word = [...Array(20).keys()].find((at) => processor.disassemble(at).text === 'output r1')! - 1;
  const loop = 2;
  processor.setRegister('pc', loop);
  expect(machine.runTo(1000, { breakpoints: mainBreakpoints([word]), watched: [] })).toEqual({ reason: 'breakpoint' });
  expect(machine.statistics().instructions).toBe(500 + word - loop);
  for (const position of [600, 700, 800]) machine.runTo(position, NO_PROBES);
  processor.setRegister('r2', encode(Op.halt, 0, 0, 0));
  processor.setRegister('pc', loop);
  expect(machine.runTo(1000, NO_PROBES)).toEqual({ reason: 'exit', status: 0 });
});

test('a program that is loaded again and again changes when one word of its source does', () => {
  const source = `
    .zero r0; .temps r5, r6, r7
    r4 := map segment (end words); r2 := end
    copy: r2 := r2 - 1; m[r4][r2] := m[r0][r2]
    if (r2 != 0) goto copy
    r3 := ${2 * TURNS}; r2 := jump; goto print
    print: r1 := 'a'; output r1; r3 := r3 - 1
    if (r3 == ${TURNS}) m[r4][print] := m[r0][letter]
    if (r3 == 0) halt
    goto *r2 in program m[r4]
    jump: goto print
    letter: .data ${NEW_LETTER >>> 0}
    end: .data 0`;
  const { machine, channels } = new Guest(programOf({ 't.ums': source }), {
    machineType: TRANSLATING,
    settings: { memory: 1 },
  });
  for (let position = 100; machine.runTo(position, NO_PROBES).reason === 'budget';) position += 100;
  expect(channels.output).toBe('a'.repeat(TURNS) + 'b'.repeat(TURNS));
});
