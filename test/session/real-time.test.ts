import { expect, test } from 'vitest';
import type { Device } from '@core/common/devices';
import type { Activity } from '@core/common/machine';
import { HeldControls } from '@main/session/held-controls';
import { RealTime } from '@main/session/real-time';

const FRAME = 16_000;

/** A machine whose budget is in microseconds, on a host that is 50 times as fast, with a clock that the test moves. */
function rig(activity: Activity) {
  const state = { activity, microseconds: 0, now: 0, slices: 0 };
  const machine = {
    activity: () => state.activity,
    statistics: () => ({ instructions: 0, microseconds: state.microseconds }),
    budgetFor: (length: number) => (Math.floor((state.microseconds + length) / FRAME) + 1) * FRAME - state.microseconds,
  };
  const pace = new RealTime(machine, () => state.now);
  /** Returns how much of the machine's time passes in a second, and in how many slices. */
  function second(longestRest = Infinity) {
    const start = { ...state };
    while (state.now < start.now + 1000) {
      const budget = pace.startSlice();
      state.microseconds += budget;
      state.now += budget / 50_000;
      if (budget > 0) state.slices++;
      state.now += Math.min(longestRest, pace.endSlice());
    }
    return { speed: (state.microseconds - start.microseconds) / 1e6, slices: state.slices - start.slices };
  }
  return { state, pace, second };
}

test('a busy machine keeps real time a frame at a go, however often input wakes it', () => {
  const { second } = rig('busy');
  for (const longestRest of [Infinity, 1]) {
    const { speed, slices } = second(longestRest);
    expect(speed).toBeCloseTo(1, 1);
    expect(Math.abs(slices - 62.5)).toBeLessThan(2);
  }
});

test('an idle machine keeps real time in few slices, unless its picture is moving', () => {
  const { pace, second } = rig('idle');
  second();
  const { speed, slices } = second();
  expect(Math.abs(speed - 1)).toBeLessThan(0.12);
  expect(slices).toBeLessThanOrEqual(10);
  pace.noteLife();
  expect(second().slices).toBeGreaterThan(15);
});

test('time that was gained by hurrying is not waited out afterwards', () => {
  const { state, second } = rig('hurrying');
  expect(second().speed).toBeCloseTo(50, 0);
  state.activity = 'busy';
  expect(second().speed).toBeCloseTo(1, 1);
});

test('a machine that the host has held up does not race to catch up', () => {
  const { state, second } = rig('busy');
  second();
  state.now += 60_000;
  expect(second().speed).toBeLessThan(1.2);
});

test('flat out hurries a busy machine, but not an idle one, nor while a key is held', () => {
  const { state, pace, second } = rig('busy');
  pace.isFlatOut = true;
  expect(second().speed).toBeGreaterThan(40);
  pace.isHeld = true;
  expect(second().speed).toBeLessThan(1.1);
  pace.isHeld = false;
  state.activity = 'idle';
  expect(second().speed).toBeLessThan(1.2);
});

test('a machine is told of what was let go while the debugger had it paused', () => {
  const controls = new HeldControls();
  const devices = [
    { kind: 'keyboard', id: 'keys', isHeld: () => true, hasKey: ({ key }) => key !== 'F7' },
    { kind: 'pointer', id: 'mouse', isHeld: () => true },
  ] as Device[];
  controls.note({ device: 'keys', kind: 'hold', keys: [{ key: 'Enter' }] }, true);
  controls.note({ device: 'mouse', kind: 'point', x: 0, y: 0, buttons: 1 }, true);
  expect(controls.takeCorrections(devices)).toEqual([]);
  const releases = [
    { device: 'keys', kind: 'hold', keys: [] },
    { device: 'mouse', kind: 'point', x: 1, y: 1, buttons: 0 },
  ] as const;
  for (const release of releases) {
    expect(controls.isIncidental(release as never, devices)).toBe(true);
    controls.note(release as never, false);
  }
  expect(controls.takeCorrections(devices)).toEqual(releases);
  const pressing = (key: string) => controls.isIncidental({ device: 'keys', kind: 'hold', keys: [{ key }] }, devices);
  expect(['a', 'Shift', 'F7'].map(pressing)).toEqual([false, true, true]);
});
