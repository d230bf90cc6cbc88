import { expect, test } from 'vitest';
import { DiskWork } from '@core/machines/coco/disk-work';
import type { GuestKernel } from '@core/machines/coco/kernel/guest-kernel';
import { boot } from '../../support/coco';

const IN_SYSTEM = 0x80;

/** `state` is the running process's, or undefined while there is no kernel. */
function rig(hasKernel: boolean) {
  const { board } = boot('');
  const guest: { state?: number } = {};
  const tables = () => (guest.state === undefined ? undefined : { process: () => guest });
  const work = new DiskWork(board, { tables } as unknown as GuestKernel, hasKernel);
  /** Counts the frames for which the work goes on, and calls `each` after each of them. */
  function lasts(transfers: number, each = (_frames: number) => {}) {
    let frames = 0;
    do {
      work.onFrame(transfers);
      each(++frames);
    } while (work.isGoingOn);
    return frames;
  }
  return { board, guest, lasts };
}

test("OS-9's loader is hurried through its delays, and a track of another kind is not", () => {
  expect(rig(true).lasts(0)).toBe(300);
  expect(rig(false).lasts(0)).toBe(10);
});

test('the work goes on while the system checks what it has read, and ends when the program starts', () => {
  const { guest, lasts } = rig(true);
  guest.state = IN_SYSTEM;
  const frames = lasts(1, (frame) => (guest.state = frame < 80 ? IN_SYSTEM : 0));
  expect(frames).toBeGreaterThanOrEqual(80);
  expect(frames).toBeLessThanOrEqual(86);
});

test("the wait for a floppy's motor is disk work, but a motor that stays on is not", () => {
  const { board, lasts } = rig(false);
  lasts(0);
  board.io.write(0xff40, 0x29);
  expect(lasts(0)).toBe(60);
  board.io.write(0xff40, 0x29);
  expect(lasts(0)).toBe(1);
});
