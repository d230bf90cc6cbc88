import { spawnSync } from 'node:child_process';
import { PACKAGED_APP } from '../../scripts/packaging.js';
import { expect, test } from './workbench';

test('a file that is opened from the desktop goes to the running window', async ({ launch, sandbox }, { project }) => {
  test.skip(project.name !== 'electron', 'Only the app has a desktop.');
  const workbench = await launch();
  sandbox.write('second.sir', '(from the desktop)');
  const env = { ...process.env, FERRITE_HOME: sandbox.path('home') };
  expect(
    spawnSync(PACKAGED_APP, ['--no-sandbox', 'second.sir'], { env, cwd: sandbox.folder, timeout: 30_000 }).status,
  ).toBe(0);
  await expect(workbench.editor).toContainText('from the desktop');
});

test('names that hold markup stay text', async ({ launch, sandbox }) => {
  test.skip(process.platform === 'win32', 'Windows has no such names.');
  const name = '<img src=x onerror=alert(1)>.a';
  const workbench = await launch(sandbox.write(name, ' use <b>bold\n'));
  await expect(workbench.page.getByRole('tab', { name })).toBeVisible();
  await workbench.button(/\d problem/).click();
  await expect(workbench.page.getByRole('listbox', { name: 'Problems' })).toContainText(name);
  await expect(workbench.page.locator('img[src="x"], b')).toHaveCount(0);
});

test('the manual opens with its pictures and its links', async ({ launch }) => {
  const { page } = await launch();
  await page.keyboard.press('F1');
  await page.getByRole('article').getByRole('button', { name: 'The debugger' }).first().click();
  await expect(page.getByRole('article').getByRole('img')).toHaveJSProperty('naturalWidth', 1280);
});

test('the window comes back at the size that it had', async ({ launch, sandbox }, { project }) => {
  test.skip(project.name !== 'electron', 'Only the app has a window of its own.');
  const first = await launch();
  await first.page.evaluate(() => window.resizeTo(1010, 630));
  const stored = () => JSON.parse(sandbox.read('home/last-session.json').toString()).window.width;
  await expect(() => expect(stored()).toBe(1010)).toPass();
  await first.crash();
  const { page } = await launch();
  expect(await page.evaluate(() => [outerWidth, outerHeight])).toEqual([1010, 630]);
});
