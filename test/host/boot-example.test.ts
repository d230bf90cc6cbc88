// The gallery's disk that boots.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { devicesOfKind, KEYBOARD } from '@core/common/devices';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { bootImage } from '@main/host/example-disk';
import { cocoSetup } from '@test/coco';
import { faultsOf, open, put } from '@test/disks';
import { rgbOf } from '@test/video';

const image = () => bootImage((name) => fs.readFileSync(`${import.meta.dirname}/../../examples/${name}`));

async function bootExample() {
  const machine = new CocoMachine(cocoSetup([open(await image())], { machine: 'auto' }));
  const [display] = devicesOfKind(machine.devices(), 'display');
  const after = (frames: number, text = '') => {
    if (text) machine.input({ device: KEYBOARD, kind: 'type', text });
    const last = display.frames() + frames;
    while (display.frames() < last) expect(machine.run(20_000).reason).toBe('budget');
    return display.picture();
  };
  return { display, after };
}

test('the disk is sound, and filling it leaves the boot track alone', async () => {
  const disk = open(await image());
  const track = () => Buffer.from(disk.store.bytes.subarray(612 * 256, 630 * 256));
  const before = track();
  expect(before.toString('latin1', 0, 2)).toBe('OS');
  expect(faultsOf(disk)).toEqual([]);
  expect(() => {
    for (let file = 0; file < 200; file++) put(disk, { [`/file${file}`]: new Uint8Array(1024).fill(1) });
  }).toThrow(/full|room|space/);
  expect(track().equals(before)).toBe(true);
});

test('it draws, moves, and answers its three keys', async () => {
  const { display, after } = await bootExample();
  const first = after(150);
  expect(display.mode()).toBe('320x225x16');
  expect(new Set(first.pixels).size).toBe(17);
  const turned = after(4);
  expect(turned.pixels).toBe(first.pixels);
  expect(rgbOf(turned, 0)).toBe(rgbOf(first, 1));

  const reversed = after(20, 'r');
  expect(rgbOf(after(4), 1)).toBe(rgbOf(reversed, 0));

  const shadesOf = (picture) => Array.from({ length: 14 }, (_, colour) => rgbOf(picture, colour));
  expect(shadesOf(first)).not.toContain('00ffff');
  expect(shadesOf(after(20, 'c'))).toContain('00ffff');
  expect(Buffer.compare(after(150, ' ').pixels, first.pixels)).not.toBe(0);
});
