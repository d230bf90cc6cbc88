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
