import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NO_PROBES } from '@core/common/processor';
import { Store } from '@core/machines/um/store';
import { deviceOf, Guest, programOf } from '@test/guest';
import { INTERPRETING, TRANSLATING } from '@test/um-tuning';

const MEBIBYTE_WORDS = 1 << 18;
const HEAD = '.zero r0; .temps r5, r6, r7\n';
const guest = (source: string, machineType = TRANSLATING) =>
  new Guest(programOf({ 't.ums': `${HEAD}${source}\noutput "done"\nhalt\nend: .data 0` }), {
    machineType,
    settings: { memory: 1 },
  });

/** Maps `count` segments as a list that starts at r1, and frees them again. Each must be clear when it is new. */
const listOf = (name: string, count: number, length: number) => `
  r1 := 0; r3 := ${count}
  ${name}: r2 := map segment (${length} words)
  if (m[r2][0] != 0) halt using r4
  m[r2][0] := r1; r1 := r2; r3 := r3 - 1
  if (r3 != 0) goto ${name}
  free_${name}: r2 := m[r1][0]; unmap m[r1]; r1 := r2
  if (r1 != 0) goto free_${name}`;
const large = (length: number) => `r1 := map segment (${length} words); m[r1][${length - 1}] := r1; unmap m[r1]`;
/** Loads a copy of the program that is longer than the original by r3 words. */
const reload = `
  r1 := r3 + end; r1 := map segment (r1 words); r2 := end
  copy: r2 := r2 - 1; m[r1][r2] := m[r0][r2]
  if (r2 != 0) goto copy
  r2 := loaded; goto *r2 in program m[r1]
  loaded: unmap m[r1]`;

const SHAPES = {
  growing: `r3 := 1000
    next: r1 := map segment (r3 words); unmap m[r1]; r2 := r3 / 8; r3 := r3 + r2
    if (r3 <s 220000) goto next`,
  shrinking: `r3 := 220000
    next: r1 := map segment (r3 words); unmap m[r1]; r3 := r3 - 10000
    if (r3 != 0) goto next`,
  'growing with its content': `r3 := 1000; r1 := map segment (r3 words); m[r1][7] := 42
    next: r3 := r3 + 3000; r2 := map segment (r3 words); m[r2][7] := m[r1][7]; unmap m[r1]; r1 := r2
    if (r3 <s 100000) goto next
    r1 := m[r1][7]; if (r1 != 42) halt`,
  'small, then large, then small': [listOf('a', 10000, 20), large(220000), listOf('b', 12000, 16)].join('\n'),
  'large, between small ones that stay': `r3 := 50000
    next: r1 := map segment (r3 words); r2 := map segment (3 words); unmap m[r1]; r3 := r3 + 5000
    if (r3 <s 200000) goto next`,
  'programs that grow': `r3 := 1000\nnext: ${reload}\nr3 := r3 + 9000\nif (r3 <s 75000) goto next`,
  'a program that moves while it runs': `r3 := 70000; ${reload}\n${listOf('a', 7000, 20)}\n${listOf('b', 5000, 30)}`,
};

describe.each(Object.entries({ interpreted: INTERPRETING, translated: TRANSLATING }))(
  '%s, in 1 MiB',
  (_, machineType) => {
    test.each(Object.entries(SHAPES))('freed memory serves again: %s', (_, source) => {
      expect(guest(source, machineType).finish()).toMatchObject({ reason: 'exit', output: 'done' });
    });

    test.each([
      ['unmap m[r1]; goto again', 'unmap of segment 9, which is not mapped'],
      ['r4 := m[r1][r0]', 'load from word 0 of segment 9, which is not mapped'],
      ['if (r2 != 0) goto next; goto *r0 in program m[r1]', 'load of a program from segment 9, which is not mapped'],
    ])('%s fails on an identifier whose storage has been taken back', (statement, message) => {
      // The loop runs for long enough to be translated, and only its last turn uses the stale identifier.
      const source = `${listOf('a', 200, 1000)}\n${large(200000)}
      r2 := 3000; r3 := 9
      again: r1 := map segment (2 words); r2 := r2 - 1
      if (r2 == 0) r1 := r3
      ${statement}
      next: unmap m[r1]; goto again`;
      expect(guest(source, machineType).finish().message).toContain(message);
    });

    test('memory that is live still counts', () => {
      const source = 'r1 := map segment (150000 words); r1 := map segment (150000 words)';
      expect(guest(source, machineType).finish().message).toMatch(/no room for 150,000 more words: the limit is 1 MiB/);
    });
  },
);

test('a run gives out the same identifiers when it is translated, and when it is replayed across a compaction', () => {
  const source = SHAPES['a program that moves while it runs'];
  const whole = guest(source);
  whole.finish();
  const positions = [0.3, 0.6, 0.8, 0.95].map((part) => Math.floor(part * whole.machine.statistics().instructions));
  const stateAt = ({ machine }: Guest, position: number) => {
    expect(machine.runTo(position, NO_PROBES)).toEqual({ reason: 'budget' });
    return [machine.processors()[0].registers(), deviceOf(machine, 'inspector').view()];
  };
  const interpreted = guest(source, INTERPRETING);
  const expected = positions.map((position) => stateAt(interpreted, position));

  const translated = guest(source);
  const snapshots = positions.map((position, index) => {
    const snapshot = translated.machine.snapshot();
    expect(stateAt(translated, position)).toEqual(expected[index]);
    return snapshot;
  });
  for (const index of [0, 3, 1, 2]) {
    snapshots[index].restore();
    expect(stateAt(translated, positions[index])).toEqual(expected[index]);
  }
  expect(translated.finish().output).toBe('done');
});

const length = fc.oneof(fc.nat(40), fc.nat(3000), fc.integer({ min: 20_000, max: 150_000 }));
const action = fc.oneof(
  { weight: 5, arbitrary: fc.record({ kind: fc.constant('map'), length }) },
  { weight: 5, arbitrary: fc.record({ kind: fc.constant('unmap'), choice: fc.nat() }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant('load'), length }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom('save', 'restore') }) },
);

test('the store keeps what a plain map of segments keeps, and has room while four fifths of the limit would do', () => {
  // Every word of a segment holds one number, so the model needs only that number and the length.
  type Model = Map<number, { length: number; value: number }>;
  const store = new Store(1);
  store.replaceProgram(1, 2);
  const empty = store.copy();
  const content = (id: number) => store.words.subarray(store.baseOf(id), store.baseOf(id) + store.lengthOf(id));
  const sampled = (length: number) => [
    ...Array.from({ length: Math.min(length, 40) }, (_, at) => at),
    length >> 1,
    length - 1,
  ];
  const holds = (id: number, value: number) =>
    store.lengthOf(id) === 0 || sampled(store.lengthOf(id)).every((at) => content(id)[at] === value);

  const property = fc.property(fc.array(action, { minLength: 60, maxLength: 60 }), (actions) => {
    store.restore(empty);
    let model: Model = new Map([[0, { length: 1, value: 0 }]]);
    let saved = { parts: empty, model: new Map(model) };
    actions.forEach((step, index) => {
      const live = [...model.values()].reduce((total, segment) => total + segment.length, 0);
      if (step.kind === 'map' || step.kind === 'load') {
        const isLoad = step.kind === 'load';
        const wanted = live + step.length - (isLoad ? model.get(0)!.length : 0);
        const id = isLoad ? 0 : store.map(step.length);
        const hadRoom = isLoad ? store.replaceProgram(step.length, step.length) : id !== 0;
        if (!hadRoom) return expect(wanted).toBeGreaterThan(0.8 * MEBIBYTE_WORDS);
        expect(isLoad || !model.has(id)).toBe(true);
        expect(holds(id, 0)).toBe(true);
        content(id).fill(~index);
        model.set(id, { length: step.length, value: ~index });
      } else if (step.kind === 'unmap' && model.size > 1) {
        const id = [...model.keys()][1 + (step.choice % (model.size - 1))];
        expect(holds(id, model.get(id)!.value)).toBe(true);
        store.unmap(id);
        model.delete(id);
      } else if (step.kind === 'save') saved = { parts: store.copy(), model: new Map(model) };
      else if (step.kind === 'restore') {
        store.restore(saved.parts);
        model = new Map(saved.model);
      }
    });
    const identifiers = Array.from({ length: actions.length + 2 }, (_, id) => id);
    expect(new Set(identifiers.filter((id) => store.isMapped(id)))).toEqual(new Set(model.keys()));
    for (const [id, { length, value }] of model) expect([store.lengthOf(id), holds(id, value)]).toEqual([length, true]);
  });
  fc.assert(property, { numRuns: Number(process.env.FERRITE_RUNS ?? 20) });
}, 0);
