// Run and Debug on a booted system: the control, the offer for a program that wants graphics, and the machine's screen.
import { copier, shellSystem } from '../support/shell-system';
import type { Sandbox } from '../support/command';
import { bootableImage, screenOf } from './booting';
import { expect, test } from './workbench';

const DRAWS = ` mod end,name,$11,$81,start,256
name fcs "draws"
start leax codes,pcr
 ldy #10
 lda #1
 os9 $8A
 clrb
 os9 6
codes fcb $1B,$20,8,0,0,40,24,0,1,1
 emod
end equ *
`;

const systemIn = (sandbox: Sandbox) => bootableImage(sandbox, 'sys.dsk', shellSystem());

test('Run and Debug use the chosen system, which stays up and whose disk is unchanged', async ({ launch, sandbox }) => {
  const image = systemIn(sandbox);
  const before = sandbox.read('sys.dsk');
  const app = await launch(image, sandbox.write('prog.asm', copier('prog')));
  const { page } = app;
  await page.getByRole('combobox', { name: 'Run on' }).selectOption({ label: 'Run on sys.dsk' });
  await app.button('Run').click();
  await expect(screenOf(page).text).toContainText('OS9:PROG');
  await page.keyboard.type('abc\n\n');
  await expect(page.getByText('prog has ended with status 7')).toBeVisible();
  await expect(screenOf(page).text).toContainText(/BYE\s*OS9:/);
  await expect(app.machine).toHaveText('prog is running');

  await app.button('Debug').click();
  await expect(app.pausedLine).toContainText('start ldy #80');
  expect(sandbox.read('sys.dsk').equals(before)).toBe(true);
});

test('a program that wants graphics is offered a booted system', async ({ launch, sandbox }) => {
  const app = await launch(systemIn(sandbox), sandbox.write('draws.asm', DRAWS));
  await app.button('Run').click();
  await app.button('Run on sys.dsk').click();
  await expect(app.page.getByText('draws has ended.')).toBeVisible();
  await expect(app.page.getByRole('combobox', { name: 'Run on' })).toHaveValue(/sys\.dsk$/);
});

test('with no bootable disk, the offer says what to do', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.write('draws.asm', DRAWS));
  await app.button('Run').click();
  await expect(app.page.getByText('Open a bootable OS-9 disk to run it on that.')).toBeVisible();
  await expect(app.page.getByRole('combobox', { name: 'Run on' })).toHaveCount(0);
});
