// A booted machine's drives in the window: disks going in and out, and the guest's writes reaching the image.
import fs from 'node:fs';
import { bootableImage } from './booting';
import { expect, test } from './workbench';

/** Waits for a disk in drive 2, and writes $2600-$26FF to its sector 600 through the emulator hard disk. */
const STAMPER = ` orcc #$50
 ldd #600
 clr $FF80
 std $FF81
 ldd #$2600
 std $FF84
 lda #2
 sta $FF86
again lda #1
 sta $FF83
 tst $FF83
 bne again
rest cwai #$FF
 bra rest`;

test('a disk goes into a running machine, is written, comes out, and one Undo takes the writes back', async ({
  launch,
  sandbox,
}) => {
  const work = sandbox.disk('work.dsk');
  const original = fs.readFileSync(work);
  const stamp = () => fs.readFileSync(work).toString('latin1', 600 * 256, 600 * 256 + 2);
  const app = await launch(work, bootableImage(sandbox, 'stamper.dsk', STAMPER));
  const { page } = app;
  await app.button('Boot').first().click();
  const drives = page.getByRole('group', { name: 'Drives of stamper.dsk' });
  const drive = (number: number) => drives.getByRole('combobox', { name: `Drive ${number}` });
  const diskIn = (number: number) => drive(number).locator('option:checked');
  await expect(diskIn(0)).toHaveText('stamper.dsk');
  await expect(diskIn(1)).toHaveText('work.dsk');

  await drive(2).selectOption({ label: 'work.dsk' });
  await expect(diskIn(1)).toHaveText('Empty');
  await expect.poll(stamp).toBe('OS');

  await drives.getByRole('button', { name: 'Take the disk out of drive 2' }).click();
  await expect(diskIn(2)).toHaveText('Empty');
  await page.getByRole('tab', { name: /work\.dsk/ }).click();
  await page.getByRole('button', { name: /^Undo/ }).click();
  await expect.poll(() => fs.readFileSync(work).equals(original)).toBe(true);
  await expect(page.getByRole('tab', { name: 'Screen: stamper.dsk' })).toBeVisible();
});

test('under the debugger no disk comes out in the past, and the image ends as the machine last saw it', async ({
  launch,
  sandbox,
}) => {
  const work = sandbox.disk('work.dsk');
  const stamp = () => fs.readFileSync(work).toString('latin1', 600 * 256, 600 * 256 + 2);
  const app = await launch(work, bootableImage(sandbox, 'stamper.dsk', STAMPER.replace('lda #2', 'lda #1')));
  const { page } = app;
  await app.button('Other ways to boot').click();
  await page.getByRole('menuitem', { name: 'Boot with the debugger' }).click();
  await expect.poll(stamp).toBe('OS');
  await app.button('Pause').click();
  await app.button('Continue backwards').click();

  await app.view('Drives');
  await page.getByRole('button', { name: 'Take the disk out of drive 1' }).click();
  await expect(page.getByText('the debugger has gone back in time')).toBeVisible();
  expect(stamp()).toBe('OS');
  await app.button('Stop').click();
  await expect.poll(stamp).not.toBe('OS');
});
