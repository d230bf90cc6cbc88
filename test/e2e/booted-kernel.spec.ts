// The real kernel of a booted machine in the window: its tables, and the trace of its system calls.
import { bootTrackOf, moduleOf } from '../support/coco-kernel';
import { bootableImage } from './booting';
import { expect, test } from './workbench';

test("a booted kernel's tables are shown, and its calls are traced", async ({ launch, sandbox }) => {
  const program = moduleOf('ticker', 0x11, ' ldx #1\n os9 $0A\n bra start');
  const app = await launch(bootableImage(sandbox, 'system.dsk', bootTrackOf({ program })));
  const { page } = app;
  await app.button('Boot').click();

  await app.view('System');
  await expect(page.getByRole('table', { name: 'Processes' })).toContainText('ticker');
  await expect(page.getByRole('table', { name: 'Open paths' })).toContainText('/D1 (sector 77)');
  await expect(page.getByRole('table', { name: 'Drive tables' })).toContainText('$1234');

  await app.view('System calls');
  await page.getByLabel('Record').check();
  await expect(page.getByRole('document', { name: 'System calls' })).toContainText('ticker+$0017 F$Sleep ticks=1');
});
