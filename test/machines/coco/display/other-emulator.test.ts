// The pictures of a boot track of our own, in every mode, against MAME's.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { borderOf, dotAt, rgbOf, stillMachine } from '@test/video';
import { digestOf, gimeWrites, PATTERN_FRAMES, PATTERN_TRACK, VIDEO_CASES } from '@test/video-cases';

const MAME = JSON.parse(fs.readFileSync(`${import.meta.dirname}/../../../fixtures/coco-screens.json`, 'utf8'));

/** No two emulators have quite the same colours for a VDG, so those are compared by name. */
const VDG_NAMES = [
  ...'green yellow blue red buff cyan magenta orange'.split(' '),
  ...'black green black buff dark-green green dark-orange bright-orange'.split(' '),
];

describe.each(['coco3', 'coco2'])('%s', (machine) => {
  const coco = stillMachine({ machine, monitor: 'rgb' }, PATTERN_TRACK);
  coco.runFrames(PATTERN_FRAMES);

  test.each(VIDEO_CASES.filter((each) => each.machine === machine))('$name', (videoCase) => {
    coco.set(videoCase.writes);
    const picture = coco.display.picture();
    const rgb = Array.from({ length: 17 }, (_, colour) => rgbOf(picture, colour));
    const names = machine === 'coco3' ? rgb : rgb.map((colour) => VDG_NAMES[rgb.indexOf(colour)]);
    const { active, pixels } = picture;
    const digest = digestOf(videoCase, active, (x, y) => names[dotAt(picture, x, y)]);
    expect(`${active.width}x${active.height} in ${names[pixels[0]]}: ${digest}`).toBe(MAME.screens[videoCase.name]);
  });
});

test("each composite colour is near MAME's", () => {
  const { set, display } = stillMachine({ monitor: 'composite' });
  set(gimeWrites({}));
  const colours: string[] = MAME.composite.join(' ').split(' ');
  expect(colours).toHaveLength(64);
  for (const [value, theirs] of colours.entries()) {
    set([[0xff9a, value]]);
    const ours = Buffer.from(borderOf(display.picture()), 'hex');
    const differences = [...Buffer.from(theirs, 'hex')].map((level, index) => Math.abs(level - ours[index]));
    // The RGB output's levels are 85 apart.
    expect(Math.max(...differences), `colour ${value}`).toBeLessThan(85);
  }
});
