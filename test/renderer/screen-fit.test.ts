import { expect, test } from 'vitest';
import { fitPicture } from '../../renderer/screen/fit';

const FORMAT = { width: 800, height: 240, aspectRatio: 4 / 3, active: { x: 80, y: 22, width: 640, height: 196 } };

test.each([
  ['all of it fits a large room', [2000, 900], { left: 400, top: 0, width: 1200, height: 900 }],
  ['the border gives way to its own size', [2000, 550], { left: 600, top: -25, width: 800, height: 600 }],
  ['the active part is never cut', [2000, 250], { left: 800, top: -25, width: 400, height: 300 }],
  ['nor at the sides', [320, 900], { left: -40, top: 300, width: 400, height: 300 }],
])('%s', (_name, [width, height], place) => {
  expect(fitPicture(FORMAT, { width, height })).toEqual(place);
});
