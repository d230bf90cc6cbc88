// `npm run pictures`: every main screen in both themes and at three sizes, the manual's own pictures, and the icon.
import fs from 'node:fs';
import { ROOT } from '../support/command';
import { SCENES } from './scenes';
import { test } from './workbench';

const IN_MANUAL: Record<string, string> = {
  workbench: 'dark',
  debugger: 'light',
  disk: 'light',
  elliott: 'dark',
  booted: 'dark',
};

test('the icon', async ({ page }) => {
  await page.setViewportSize({ width: 1024, height: 1024 });
  await page.setContent(`<body style="margin: 80px">${fs.readFileSync(`${ROOT}/renderer/ui/logo.svg`, 'utf8')}</body>`);
  await page.screenshot({ path: `${ROOT}/build/icon.png`, omitBackground: true });
});

for (const [name, arrange] of Object.entries(SCENES)) {
  test(name, async ({ launch, sandbox }) => {
    const workbench = await launch();
    const { page } = workbench;
    await page.setViewportSize({ width: 1280, height: 800 });
    await arrange(workbench, sandbox);
    // The gallery's boot disk takes a few seconds to draw, as it would on the real machine.
    if (name === 'booted') await page.waitForTimeout(4000);
    for (const [width, height] of [
      [1024, 640],
      [1280, 800],
      [1920, 1080],
    ]) {
      for (const colorScheme of ['light', 'dark'] as const) {
        await page.setViewportSize({ width, height });
        await page.emulateMedia({ colorScheme });
        await page.waitForTimeout(300);
        await page.screenshot({ path: `${ROOT}/test-results/pictures/${name}-${colorScheme}-${width}.png` });
        if (width === 1280 && IN_MANUAL[name] === colorScheme)
          await page.screenshot({ path: `${ROOT}/docs/pictures/${name}.png` });
      }
    }
  });
}
