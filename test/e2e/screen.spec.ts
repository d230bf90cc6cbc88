// A booted machine in the window: its Boot button, its screen, and the keyboard, the pointer and the sound.
import type { Page } from '@playwright/test';
import type { Sandbox } from '../support/command';
import { TYPEWRITER } from '../support/typewriter';
import { bootableImage, screenOf } from './booting';
import { expect, test, type Workbench } from './workbench';

async function bootTypewriter(launch: (path: string) => Promise<Workbench>, sandbox: Sandbox) {
  const app = await launch(bootableImage(sandbox, 'typist.dsk', TYPEWRITER));
  await app.button('Boot').click();
  const screen = screenOf(app.page);
  await expect(screen.text).toContainText('READY');
  await expect(screen.input).toBeFocused();
  return { app, page: app.page, screen };
}

const row = (page: Page, index: number) => screenOf(page).text.locator('div').nth(index);

test('a disk boots to a screen that takes keys and pasted text, and Reset starts it again', async ({
  launch,
  sandbox,
}) => {
  const { app, page } = await bootTypewriter(launch, sandbox);
  await expect(app.machine).toHaveText('typist.dsk is running');
  await page.keyboard.type('Hello ');
  await page.keyboard.insertText('all the Café');
  await expect(row(page, 1)).toHaveText('Hello all the Cafe');

  await app.button('Reset').click();
  await expect(row(page, 1)).toHaveText('');
  await page.keyboard.type('again');
  await expect(row(page, 1)).toHaveText('again');
  await expect(page.getByRole('tab', { name: 'Screen: typist.dsk' })).toHaveCount(1);

  await app.button('Stop').click();
  await expect(page.getByText('typist.dsk was stopped.')).toBeVisible();
  await app.button('Boot again').click();
  await expect(app.machine).toHaveText('typist.dsk is running');
});

test("the guest's mouse follows the pointer, and its sound is played unless that is muted", async ({
  launch,
  sandbox,
}) => {
  const { app, page, screen } = await bootTypewriter(launch, sandbox);
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (...args) {
      document.body.dataset.chunks = String(Number(document.body.dataset.chunks ?? 0) + 1);
      start.apply(this, args);
    };
  });
  const chunks = async () => Number(await page.locator('body').getAttribute('data-chunks'));
  const box = (await screen.activeArea.boundingBox())!;
  await page.mouse.move(box.x + box.width / 4, box.y + box.height * 0.752);
  await expect(row(page, 15)).toHaveText('0F 2F 0');
  await page.mouse.down({ button: 'right' });
  await expect(row(page, 15)).toHaveText('0F 2F 4');
  await expect.poll(chunks).toBeGreaterThan(5);
  await page.mouse.up({ button: 'right' });
  await expect(row(page, 15)).toHaveText('0F 2F 0');

  await app.button('Mute').click();
  await page.getByLabel('Pointer').selectOption('Left joystick');
  const before = await chunks();
  await page.mouse.move(box.x + 10, box.y + 10);
  await page.mouse.down();
  await expect(row(page, 15)).toHaveText(/ 2$/);
  await page.mouse.up();
  await expect(row(page, 15)).toHaveText(/ 0$/);
  expect(await chunks()).toBe(before);
});

test('the picture has its true shape, its text can be selected, and it fills the screen', async ({
  launch,
  sandbox,
}) => {
  const { app, page, screen } = await bootTypewriter(launch, sandbox);
  const glass = (await screen.canvas.boundingBox())!;
  expect(glass.width / glass.height).toBeCloseTo(4 / 3, 1);
  const colourCount = await screen.canvas.evaluate((canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(data.buffer)).size;
  });
  // The border, the paper and the ink, with no colours between them.
  expect([2, 3]).toContain(colourCount);

  const box = (await screen.activeArea.boundingBox())!;
  const [cellWidth, middle] = [box.width / 32, box.y + box.height / 32];
  await page.mouse.move(box.x + cellWidth, middle);
  await page.mouse.down();
  await page.mouse.move(box.x + 4 * cellWidth, middle, { steps: 3 });
  await page.mouse.up();
  expect(await page.evaluate(() => String(getSelection()))).toBe('EAD');
  await page.keyboard.type('on');
  await expect(row(page, 1)).toHaveText('on');
  await expect(page.locator('.machine-screen [aria-live]')).toHaveText(/n$/m);

  await app.button('Full screen').click();
  await expect(page.locator('.machine-screen:fullscreen')).toBeVisible();
});

test('the picture can be saved', async ({ launch, sandbox }, { project }) => {
  test.skip(project.name === 'electron', "saving there opens the desktop's own dialog, which no test can steer");
  const { app, page } = await bootTypewriter(launch, sandbox);
  const download = page.waitForEvent('download');
  await app.button('Save a picture').click();
  expect((await download).suggestedFilename()).toBe('typist.png');
});

test('a screen that has been out of sight is up to date when it comes back', async ({ launch, sandbox }) => {
  const { app, page } = await bootTypewriter(launch, sandbox);
  await page.keyboard.insertText('unseen');
  await app.view('/d1 typist.dsk');
  await app.button('Boot').click();
  await expect(row(page, 1)).toHaveText('unseen');
});

test("the machine's settings are its own, and take effect at once", async ({ launch, sandbox }) => {
  // A 6809 takes the first byte of this 6309 instruction, CLRD, as a prefix that it ignores, and so clears only A.
  const probe = ' ldd #$4E4E\n fcb $10,$4F\n addd #$0101\n orb #$40\n stb $400\nrest bra rest';
  const app = await launch(bootableImage(sandbox, 'probe.dsk', probe));
  const { page } = app;
  await app.button('Other ways to boot').click();
  await page.getByRole('menuitem', { name: 'Settings for booting…' }).click();
  await app.dialog.getByLabel('CPU').selectOption('6309');
  await app.button('Save').click();
  await app.button('Boot').click();
  await expect(row(page, 0)).toHaveText(/^A/);
  await expect(page.getByRole('contentinfo').getByLabel('CPU', { exact: true })).toBeHidden();

  await app.button('Machine settings').click();
  await app.dialog.getByLabel('CPU').selectOption('6809');
  await app.button('Save and reset').click();
  await expect(row(page, 0)).not.toHaveText(/^A/);
  await app.button('Machine settings').click();
  await app.dialog.getByLabel('CPU').selectOption('6309');
  await app.button('Save and reset').click();
  await app.view('/d1 probe.dsk');
  await expect(page.getByRole('contentinfo').getByLabel('CPU', { exact: true })).toHaveValue('6809');
});

test('under the debugger the screen stands under the source, and goes back in time', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.write('notes.a', '* notes\n'));
  const { page } = app;
  await expect(app.editor).toBeVisible();
  await app.drop([bootableImage(sandbox, 'typist.dsk', TYPEWRITER)]);
  await app.button('Boot with the debugger').click();
  const screen = screenOf(page);
  await expect(screen.text).toContainText('READY');
  await expect(app.editor).toBeVisible();
  await screen.canvas.hover({ force: true });
  await screen.input.focus();
  await page.keyboard.type('later');
  await expect(row(page, 1)).toHaveText('later');

  await app.button('Pause').click();
  await app.button('Continue backwards').click();
  await expect(screen.text).not.toContainText('READY');
  // A pointer that crosses the screen in the past does not discard the future.
  await screen.canvas.hover({ force: true, position: { x: 50, y: 50 } });
  await app.button('Continue').click();
  await expect(row(page, 1)).toHaveText('later');
});

test('a gamepad is the right joystick', async ({ launch, sandbox }) => {
  const { page } = await bootTypewriter(launch, sandbox);
  await page.evaluate(() => {
    navigator.getGamepads = () => [null, { axes: [1, -1], buttons: [{ pressed: true }] } as unknown as Gamepad];
    dispatchEvent(new Event('gamepadconnected'));
  });
  await expect(row(page, 15)).toHaveText('3F 00 1');
  await page.evaluate(() => (navigator.getGamepads = () => []));
  await expect(row(page, 15)).toHaveText('1F 1F 0');
});
