// Going back and forwards again, and what starts a new future. replay.slow.test.ts does the same on the real targets.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NO_PROBES } from '@core/common/processor';
import { HISTORY_BYTES, type History } from '@core/debugger/history';
import { Toy } from './toy';

/** A stretch of running that takes this many milliseconds is followed by a snapshot. */
const LONG = 20;
const COUNTER = 'main: nop\n .again: add i 1; print i; jump again';
const SPINNER = 'main: add i 1; unless i main; add j 1; jump main';

function goTo(history: History, position: number) {
  history.approach(position);
  for (let stretch = 0; stretch < 1000 && (stretch === 0 || history.position < position); stretch++)
    history.runTowards(position, NO_PROBES);
  expect(history.position).toBe(position);
}

/** A toy whose stopwatch moves only by what the test says that the next stretch of running takes. */
function timed(source: string, options = {}) {
  const readings: number[] = [];
  let now = 0;
  const toy = new Toy(source, { stopwatch: () => (now += readings.shift() ?? 0), ...options });
  const { history } = toy.debugger;
  /** Returns how many instructions were run. */
  const run = (limit: number, milliseconds: number, snapshotMilliseconds = 0) => {
    const from = history.position;
    readings.splice(0, Infinity, 0, milliseconds, 0, snapshotMilliseconds);
    history.runTowards(limit, NO_PROBES);
    readings.length = 0;
    return history.position - from;
  };
  /** Goes to the snapshot that serves a position, and returns its own position. */
  const snapshotFor = (position: number) => {
    history.approach(position, true);
    return history.position;
  };
  return { toy, history, run, snapshotFor };
}

describe('the past', () => {
  test('has the same input, clock and screen size', () => {
    const toy = new Toy('main: read i\n clock j\n columns k\n exit', { at: [['exit']] });
    Object.assign(toy.outside, { time: 50, columns: 40 });
    toy.settle();
    toy.type(7);
    Object.assign(toy.outside, { time: 90, columns: 32 });
    toy.moves('reverse');
    expect(['i', 'j', 'k'].map((name) => toy.value(name))).toEqual([0, 0, 0]);
    toy.moves('continue');
    expect(['i', 'j', 'k'].map((name) => toy.value(name))).toEqual([7, 50, 40]);
  });

  test('is not kept for a clock that has moved by less than a hundredth of a second', () => {
    const toy = new Toy('main: clock i\n jump main');
    const readings = [9, 10, 19, 0].map((time) => {
      toy.outside.time = time;
      toy.moves('over', 'over');
      return toy.value('i');
    });
    expect(readings).toEqual([0, 10, 10, 0]);
  });

  test('ends at the present, from where the clock is read again', () => {
    const toy = new Toy('main: clock i\n clock j\n exit');
    toy.moves('over', 'reverse');
    toy.outside.time = 70;
    toy.move({ kind: 'runTo', place: toy.placeOf('exit') });
    expect([toy.value('i'), toy.value('j')]).toEqual([0, 70]);
  });

  test('has its own screens, and is shown again only on the way forwards', () => {
    const { toy, history, run } = timed('main: print i\n set i 1; print i error\n print i printer\n exit');
    for (let position = 1; position <= 4; position++) run(position, LONG);
    expect([history.screens, toy.outside.shown]).toEqual([{ output: '0 1 ', printer: '1 ' }, '0 1 1 ']);
    toy.moves('back', 'back');
    expect([history.screens, toy.outside.shown]).toEqual([{ output: '0 ' }, '0 1 1 ']);
    toy.moves('over', 'back', 'over');
    expect([history.screens, toy.outside.shown]).toEqual([{ output: '0 1 ' }, '0 1 1 1 1 ']);
  });

  test('keeps between 32K and 64K of the end of a screen', () => {
    const toy = new Toy('main: set i 100\n .again: print i; jump again');
    const { history } = toy.debugger;
    goTo(history, 2 * 16 * 1024);
    expect(history.screens.output.length).toBe(64 * 1024);
    toy.debugger.assign('i', 0, '7');
    goTo(history, history.position + 2);
    expect([history.screens.output.length, history.screens.output.slice(-6)]).toEqual([32 * 1024, '100 7 ']);
  });

  test('gives the machine each input of one instant in turn', () => {
    const toy = new Toy('main: read i\n read j\n exit', { at: [['exit']] });
    toy.debugger.input({ device: 'output', kind: 'bytes', bytes: Uint8Array.of(1) });
    toy.type(2);
    expect([toy.value('i'), toy.value('j')]).toEqual([1, 2]);
    toy.moves('reverse', 'continue');
    expect([toy.value('i'), toy.value('j')]).toEqual([1, 2]);
  });

  test('is profiled once', () => {
    const toy = new Toy('main: nop\n nop; nop\n exit', { profile: true, at: [['nop; nop']] });
    toy.moves('instruction', 'reverse', 'reverse', 'continue', 'continue');
    expect(toy.debugger.profile()?.lines.map(({ line, cost }) => [line, cost])).toEqual([
      [2, 2],
      [1, 1],
      [3, 1],
    ]);
  });

  test('takes no typing while it is being searched', () => {
    const toy = new Toy('main: set j 1\n set j 2\n read i');
    toy.moves('over', 'over');
    toy.debugger.move({ kind: 'reverse' });
    toy.type(9);
    toy.move('continue');
    expect([toy.next, toy.pause, toy.debugger.isPaused]).toEqual(['read i', { reason: 'input' }, false]);
  });

  test('still stops at a breakpoint or a watched write where something came from outside', () => {
    const toy = new Toy('main: nop\n set i 1\n set j 1\n set k 1\n exit');
    for (let line = 0; line < 3; line++) {
      toy.move('over');
      toy.type(line);
    }
    toy.move('reverse');
    toy.debugger.setWatched('i', 0, true);
    toy.debugger.setBreakpoints([toy.breakpointAt('set k')]);
    expect(toy.moves('continue', 'continue')).toEqual(['set j 1', 'set k 1']);
  });
});

describe('a new future', () => {
  test('keeps no snapshot of the old one', () => {
    const { toy, history, run, snapshotFor } = timed(COUNTER);
    for (const position of [1, 4, 31, 61]) run(position, LONG);
    expect([91, 60].map(snapshotFor)).toEqual([61, 31]);
    goTo(history, 4);
    toy.debugger.assign('i', 0, '100');
    expect(toy.view).toMatchObject({ position: 4, present: 4 });
    const values = [91, 61, 31, 4, 1].map((position) => {
      goTo(history, position);
      return toy.value('i');
    });
    expect(values).toEqual([129, 119, 109, 100, 0]);
  });

  test('keeps none of what was typed in the old one', () => {
    const toy = new Toy('main: read i\n read j\n read k\n exit', { at: [['exit']] });
    for (const byte of [1, 2, 3]) toy.type(byte);
    toy.moves('back', 'back', 'back');
    toy.type(8);
    toy.move('continue');
    expect([toy.next, toy.value('i'), toy.value('j')]).toEqual(['read k', 1, 8]);
  });

  test('is always what a run from the start would give', () => {
    const action = fc.record({
      position: fc.nat(60),
      value: fc.option(fc.nat(255)),
      milliseconds: fc.constantFrom(0, LONG),
    });
    fc.assert(
      fc.property(fc.array(action, { maxLength: 12 }), (actions) => {
        const { toy, history, run } = timed('main: add i 1; add i 1; jump main');
        let changes: { position: number; value: number }[] = [];
        const expectedAt = (end: number) => {
          const { position, value } = changes.findLast(({ position }) => position <= end) ?? { position: 0, value: 0 };
          const addsBefore = (at: number) => at - Math.floor(at / 3);
          return (value + addsBefore(end) - addsBefore(position)) % 256;
        };
        for (const { position, value, milliseconds } of actions) {
          goTo(history, position);
          run(position, milliseconds);
          expect(toy.value('i')).toBe(expectedAt(position));
          if (value === null) continue;
          toy.debugger.assign('i', 0, String(value));
          changes = [...changes.filter((change) => change.position <= position), { position, value }];
        }
      }),
    );
  });
});

describe('snapshots', () => {
  test('are taken after every 12 milliseconds of running', () => {
    const { run, snapshotFor } = timed(SPINNER);
    for (let position = 10; position <= 50; position += 10) run(position, 6);
    expect([50, 39, 19].map(snapshotFor)).toEqual([40, 20, 0]);
  });

  test('that are slow to take use a tenth of the time', () => {
    const { run, snapshotFor } = timed(SPINNER);
    run(10, 12, 5);
    run(20, 49);
    run(30, 1);
    expect([30, 29].map(snapshotFor)).toEqual([30, 10]);
  });

  test('are not taken sooner', () => {
    const { run, snapshotFor } = timed(SPINNER);
    run(10, 11.5);
    expect(snapshotFor(10)).toBe(0);
    run(10, 11.5);
    expect(snapshotFor(10)).toBe(0);
  });

  test('are not taken twice at one place, nor at the end', () => {
    const { history, run } = timed('main: nop; nop; exit');
    run(1, LONG);
    const { bytes } = history;
    run(1, LONG);
    history.mark();
    run(9, LONG);
    expect([history.position, history.bytes]).toEqual([3, bytes]);
  });

  test('mark a place that took some time to reach', () => {
    const { history, run, snapshotFor } = timed(SPINNER);
    run(10, 1);
    history.mark();
    run(20, 1);
    history.mark();
    expect([20, 19].map(snapshotFor)).toEqual([20, 0]);
  });

  test('are used only when they are nearer than the machine is', () => {
    const { history, run } = timed(SPINNER);
    run(10, LONG);
    run(15, 1);
    const approaches = [20, 15, 14, 9, 12].map((position) => {
      history.approach(position);
      return history.position;
    });
    expect(approaches).toEqual([15, 15, 10, 0, 10]);
  });

  test('have stretches between them that grow while they are quick, and shrink when they are slow', () => {
    const { history, run } = timed(SPINNER);
    run(history.position + 5, 0);
    const lengths = [1, 2, 7, 7, 3].map((milliseconds) => run(Infinity, milliseconds));
    expect(lengths).toEqual([10_000, 20_000, 20_000, 10_000, 10_000]);
  });
});

describe('a history that is full', () => {
  test('has by default the size that the manual gives', () => {
    const [, mebibytes] = /history takes at most (\d+) MiB/.exec(readFileSync('docs/debugger.md', 'utf8'))!;
    expect(HISTORY_BYTES).toBe(Number(mebibytes) * 2 ** 20);
  });

  test('keeps within its bound, and still reaches the start', () => {
    const maxBytes = 1024 * 1024;
    const { toy, history, run } = timed(SPINNER, { maxBytes });
    for (let position = 10; position <= 400; position += 10) {
      run(position, LONG);
      expect(history.bytes).toBeLessThanOrEqual(maxBytes);
    }
    expect(history.bytes).toBeGreaterThan(maxBytes * 0.8);
    expect([history.earliest, toy.move('reverse'), history.position]).toEqual([0, 'add i 1', 0]);
  });

  test('of input forgets its oldest part, and repeats the rest', () => {
    const { toy, history, run } = timed('main: read i; jump main', { maxBytes: 1024 * 1024 });
    const { bytes } = history;
    for (let byte = 0; byte < 2000; byte++) {
      toy.debugger.input({ device: 'output', kind: 'bytes', bytes: Uint8Array.of(byte) });
      if (byte === 0) expect(history.bytes - bytes).toBe(200);
      run(history.position + 2, byte % 500 === 499 ? LONG : 0);
    }
    expect(history.earliest).toBe(2000);
    for (const byte of [1999, 1000, 1600]) {
      goTo(history, 2 * byte + 1);
      expect(toy.value('i')).toBe(byte % 256);
    }
    toy.move('reverse');
    expect(toy.view).toMatchObject({ position: 2000, reason: 'At the start of the history' });
  });
});
