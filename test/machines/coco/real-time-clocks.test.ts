// The clocks, read and set as OS-9's drivers do it.
import { expect, test } from 'vitest';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { bootDisk, cocoSetup } from '../../support/coco';

/** The host's clock starts on Sunday 20 December 2026, at 18:34:59. */
function clocks() {
  const host = { time: new Date(2026, 11, 20, 18, 34, 59).getTime() };
  const setup = cocoSetup([bootDisk('')]);
  const machine = new CocoMachine({ ...setup, port: { ...setup.port, now: () => new Date(host.time) } });
  const { bus } = machine.board;
  const digits = (select: number) =>
    Array.from({ length: 13 }, (_, register) => {
      bus.write(select, register);
      return bus.read(0xff50);
    });
  const send = (base: number, bytes: number[]) => {
    for (const byte of bytes) for (let bit = 0; bit < 8; bit++) bus.read(base + ((byte >> bit) & 1));
  };
  const wake = (base: number) => {
    bus.read(base + 4);
    send(base, [0xc5, 0x3a, 0xa3, 0x5c, 0xc5, 0x3a, 0xa3, 0x5c]);
  };
  const bytes = () => Array.from({ length: 8 }, (_, index) => bus.read(0xffc0 + index));
  return { host, machine, bus, digits, send, wake, bytes };
}

test("the emulators' clock has the time in binary", () => {
  expect(clocks().bytes()).toEqual([20, 26, 12, 20, 0, 18, 34, 59]);
});

test("Disto's clocks have a digit in each register, and the weekday in different places", () => {
  const { digits } = clocks();
  expect(digits(0xff51)).toEqual([9, 5, 4, 3, 8, 1, 0, 2, 2, 1, 6, 12, 0]);
  expect(digits(0xff52)).toEqual([9, 5, 4, 3, 8, 1, 0, 0, 2, 2, 1, 6, 12]);
});

test.each([0xff58, 0xff78])('the DS1315 at %i answers only after its key', (base) => {
  const { bus, wake } = clocks();
  expect(bus.read(base + 4)).toBe(0xff);
  wake(base);
  const byte = () => Array.from({ length: 8 }, (_, bit) => bus.read(base + 4) << bit).reduce((sum, bit) => sum + bit);
  expect(Array.from({ length: 8 }, byte)).toEqual([0, 0x59, 0x34, 0x18, 1, 0x20, 0x12, 0xc6]);
  expect(bus.read(base + 4)).toBe(0xff);
});

test('the time holds still while it is being read, and then moves on', () => {
  const { host, machine, bytes } = clocks();
  bytes();
  host.time += 1000;
  expect(bytes().slice(6)).toEqual([34, 59]);
  machine.run(30_000);
  expect(bytes().slice(6)).toEqual([35, 0]);
});

test('a time that is set digit by digit may pass through a date that does not exist, and runs on', () => {
  const { host, machine, bus, bytes } = clocks();
  // The month becomes February before the day becomes the 3rd. The hours' tens carry the flag for 24 hours.
  const writes = [8, 3, 10, 0, 9, 2, 8, 0, 7, 3, 12, 9, 11, 9, 5, 8, 4, 4];
  for (let index = 0; index < writes.length; index += 2) {
    bus.write(0xff52, writes[index]);
    bus.write(0xff50, writes[index + 1]);
  }
  host.time += 2000;
  machine.run(30_000);
  expect(bytes()).toEqual([19, 99, 2, 3, 3, 4, 35, 1]);
});

test('setting the DS1315 sets every clock, and a snapshot takes that back', () => {
  const { machine, send, wake, bytes } = clocks();
  const before = machine.snapshot();
  wake(0xff78);
  send(0xff78, [0, 0x06, 0x05, 0x04, 0, 0x29, 0x02, 0x04]);
  expect(bytes()).toEqual([20, 4, 2, 29, 0, 4, 5, 6]);
  before.restore();
  expect(bytes()).toEqual([20, 26, 12, 20, 0, 18, 34, 59]);
});
