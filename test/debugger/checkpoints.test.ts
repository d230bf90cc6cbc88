import { expect, test } from 'vitest';
import { Checkpoints } from '@core/debugger/checkpoints';

const checkpoint = (position: number, ...blocks: Uint8Array[]) => ({ position, snapshot: { blocks, restore() {} } });
const positionsOf = ({ all }) => all.map(({ position }) => position);

/** Checkpoints of ten bytes each. */
function at(...positions: number[]) {
  const checkpoints = new Checkpoints();
  for (const position of positions) checkpoints.add(checkpoint(position, new Uint8Array(10)));
  return checkpoints;
}

test('checkpoints stay in order, and a position is served by the last one at or before it, or else by the first', () => {
  const checkpoints = at(20, 40, 10, 30);
  expect(positionsOf(checkpoints)).toEqual([10, 20, 30, 40]);
  expect([5, 10, 19, 20, 99].map((position) => checkpoints.before(position).position)).toEqual([10, 10, 10, 20, 40]);
});

test('a block counts once, for as long as any checkpoint holds it', () => {
  const [checkpoints, shared] = [new Checkpoints(), new Uint8Array(100)];
  for (const position of [1, 2, 3]) checkpoints.add(checkpoint(position, shared, new Uint8Array(position)));
  expect(checkpoints.bytes).toBe(106);
  checkpoints.remove((_, index) => index < 2);
  expect([positionsOf(checkpoints), checkpoints.bytes]).toEqual([[3], 103]);
  checkpoints.remove(() => true);
  expect(checkpoints.bytes).toBe(0);
  checkpoints.add(checkpoint(4, shared));
  expect(checkpoints.bytes).toBe(100);
});

test.each([
  [40, 50, [0, 10, 20, 30, 40]],
  [40, 49, [0, 20, 30, 40]],
  [0, 49, [0, 10, 20, 40]],
  [10, 30, [0, 10, 40]],
  [30, 30, [0, 30, 40]],
  [40, 20, [0, 40]],
  [40, 19, [40]],
  [40, 0, [40]],
  // Without a checkpoint behind it, the machine could not come back to where it is.
  [39, 19, [0]],
])('thinning at %i to %i bytes keeps %j', (position, maxBytes, kept) => {
  const checkpoints = at(0, 10, 20, 30, 40);
  checkpoints.thin(position, maxBytes);
  expect(positionsOf(checkpoints)).toEqual(kept);
});

test('of two checkpoints that are as far away, the one in the smaller gap goes', () => {
  const checkpoints = at(0, 100, 200, 300, 301);
  checkpoints.thin(200, 40);
  expect(positionsOf(checkpoints)).toEqual([0, 100, 200, 301]);
});

test('at most 256 are kept, and their gaps grow with their distance', () => {
  const checkpoints = new Checkpoints();
  for (let position = 0; position <= 1500; position++) {
    checkpoints.add(checkpoint(position));
    checkpoints.thin(position, Infinity);
  }
  const positions = positionsOf(checkpoints);
  expect([positions.length, positions[0], positions.slice(-3)]).toEqual([256, 0, [1498, 1499, 1500]]);
  for (let index = 1; index < positions.length; index++)
    expect(positions[index] - positions[index - 1]).toBeLessThanOrEqual(1 + (1500 - positions[index]) / 20);
});
