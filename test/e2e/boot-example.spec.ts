// The gallery's disk that boots, from the welcome page to its moving picture.
import { screenOf } from './booting';
import { expect, test } from './workbench';

test("the gallery's disk boots, draws, and answers a key", async ({ launch, sandbox }) => {
  const app = await launch();
  await app.button(/A disk that boots/).click();
  await expect(app.file('waves.asm')).toBeVisible();
  await app.button('Boot').click();
  const screen = screenOf(app.page);
  await expect(screen.input).toBeFocused();

  const shows = (colour: number[]) =>
    screen.canvas.evaluate((canvas: HTMLCanvasElement, [red, green, blue]) => {
      const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
      return data.some((level, at) => at % 4 === 0 && level === red && data[at + 1] === green && data[at + 2] === blue);
    }, colour);
  const [orange, cyan] = [
    [255, 170, 0],
    [0, 255, 255],
  ];
  await expect.poll(() => shows(orange)).toBe(true);
  expect(await shows(cyan)).toBe(false);
  await app.page.keyboard.press('c');
  await expect.poll(() => shows(cyan)).toBe(true);
  expect(sandbox.try(['disk', 'dcheck', 'home/examples/waves/waves.dsk']).status).toBe(0);
});
