import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import type { DisplayDevice, SoundDevice } from '@core/common/devices';
import type { Picture } from '@core/common/picture';
import type { ScreenUpdate } from '@main/host/api';
import { ScreenDifferences } from '@main/host/screen-differences';
import { ScreenFeed } from '@main/host/screen-feed';

const [WIDTH, HEIGHT] = [4, 40];

function pictureWith(litRows: number[]): Picture {
  const pixels = new Uint8Array(WIDTH * HEIGHT);
  for (const row of litRows) pixels[row * WIDTH + (row % WIDTH)] = 1;
  const active = { x: 0, y: 0, width: WIDTH, height: HEIGHT };
  return { width: WIDTH, height: HEIGHT, aspectRatio: 1, active, pixels, palette: new Uint8Array(6) };
}

function rig() {
  const shown = { picture: pictureWith([]) };
  const display = { picture: vi.fn(() => shown.picture), text: () => undefined };
  const sound = { samplesPerSecond: 8000, take: vi.fn(() => Int8Array.of(1, -1)), ignore: vi.fn() };
  const sent: { update: ScreenUpdate; answer: () => void }[] = [];
  const events = {
    screenChanged: (update: ScreenUpdate) => new Promise<void>((answer) => sent.push({ update, answer })),
    soundMade: vi.fn(),
  };
  const feed = new ScreenFeed(1, events, display as unknown as DisplayDevice, sound as unknown as SoundDevice);
  return { shown, display, sent, events, feed };
}

test('the bands turn each picture into the next', () => {
  fc.assert(
    fc.property(fc.array(fc.array(fc.nat(HEIGHT - 1), { maxLength: 5 })), (frames) => {
      const differences = new ScreenDifferences();
      const page = new Uint8Array(WIDTH * HEIGHT).fill(9);
      for (const picture of frames.map(pictureWith)) {
        const update = differences.of({ picture: () => picture, text: () => undefined });
        for (const { top, pixelWidth, pixels } of update?.bands ?? [])
          page.set(
            [...pixels].flatMap((colour) => Array<number>(pixelWidth).fill(colour)),
            top * WIDTH,
          );
        expect(page).toEqual(picture.pixels);
      }
    }),
  );
});

test('only what has changed is sent', () => {
  const { shown, sent, feed } = rig();
  feed.setWatch({ picture: true, sound: false });
  expect(sent[0].update).toMatchObject({ format: { width: WIDTH }, text: null });
  expect(sent[0].update.bands).toEqual([{ top: 0, pixelWidth: 2, pixels: new Uint8Array((WIDTH * HEIGHT) / 2) }]);
  shown.picture = pictureWith([]);
  expect(feed.afterSlice(true)).toBe(false);
  shown.picture = pictureWith([3, 30]);
  expect(feed.afterSlice(true)).toBe(true);
  expect(sent[1].update).toEqual({
    bands: [
      { top: 3, pixelWidth: 1, pixels: Uint8Array.of(0, 0, 0, 1) },
      { top: 30, pixelWidth: 1, pixels: Uint8Array.of(0, 0, 1, 0) },
    ],
  });
});

test('a page that is behind misses frames, and then gets the latest', async () => {
  const { shown, sent, feed } = rig();
  feed.setWatch({ picture: true, sound: false });
  for (const row of [10, 20, 30]) {
    shown.picture = pictureWith([row]);
    feed.afterSlice(true);
  }
  expect(sent).toHaveLength(2);
  sent[0].answer();
  await vi.waitFor(() => expect(sent).toHaveLength(3));
  expect(sent[2].update.bands.map(({ top }) => top)).toEqual([10, 30]);
});

test('a screen that is out of sight is not drawn, and a machine that hurries is not heard', () => {
  const { display, events, feed } = rig();
  feed.setWatch({ picture: false, sound: true });
  feed.afterSlice(false);
  expect(events.soundMade).not.toHaveBeenCalled();
  feed.afterSlice(true);
  expect(events.soundMade).toHaveBeenCalledWith({ samplesPerSecond: 8000, samples: Uint8Array.of(1, 255) }, 1);
  expect(display.picture).not.toHaveBeenCalled();
});
