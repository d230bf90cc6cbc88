// The terminal in the window: its size, its type, recall, the notice of graphics, and runs with files.
import type { Page } from '@playwright/test';
import { expect, test } from './workbench';

/** Prints each byte of its input plus one. */
const NEXT = `.temps r6, r7
.zero r0
again: r1 := input()
if (r1 == -1) goto done using r5
r1 := r1 + 1
output r1
goto again
done: halt
`;

const rowsOf = (page: Page) => page.locator('.xterm-rows:visible > div');
const noticeOf = (page: Page) => page.locator('.notice[data-kind]');

test('a small pane has 80 by 24, shows short output whole, and follows long output', async ({ launch, sandbox }) => {
  const source = sandbox.write(
    'p/lines.c',
    'main(argc, argv) char **argv; { int i; for (i = 1; i <= atoi(argv[1]); i++) printf("%-76s%4d\\n", "line", i); }',
  );
  const workbench = await launch(source);
  const { page } = workbench;
  await page.setViewportSize({ width: 1024, height: 640 });
  const line = (number: number) => rowsOf(page).filter({ hasText: new RegExp(`^line\\s+${number}$`) });
  await workbench.run('3');
  await expect(rowsOf(page).filter({ hasText: 'ended' })).toBeInViewport();
  await expect(line(1)).toBeInViewport();
  expect(await rowsOf(page).count()).toBe(24);

  await workbench.run('20');
  await expect(line(20)).toBeInViewport();
  await expect(line(1)).not.toBeInViewport();
});

test('Up recalls a line in the shell, and is an arrow of the chosen type to a program', async ({ launch, sandbox }) => {
  const source = sandbox.write(
    'p/keys.c',
    `#include <sgstat.h>
main() {
  struct sgbuf options;
  char key[2];
  getstat(0, 0, &options);
  options.sg_echo = options.sg_eofch = 0;
  setstat(0, 0, &options);
  write(1, "\\033Y%*ready", 9);
  read(0, key, 2);
  printf(" got %d %c\\n", key[0], key[1]);
}`,
  );
  const workbench = await launch(source);
  const { page } = workbench;
  for (const [type, keys] of [
    ['auto', '27 A'],
    ['vt52', '27 A'],
    ['ansi', '27 ['],
  ]) {
    await page.getByRole('combobox', { name: 'Terminal' }).selectOption(type);
    await workbench.run();
    await expect(rowsOf(page).nth(type === 'ansi' ? 0 : 5)).toHaveText(
      type === 'ansi' ? '%*ready' : /^\s{10}ready\s*$/,
    );
    await expect(page.getByRole('textbox', { name: 'Terminal input' })).toBeFocused();
    await page.keyboard.press('ArrowUp');
    await expect(rowsOf(page).filter({ hasText: `got ${keys}` })).toBeVisible();
    await page.getByRole('tab', { name: 'keys.c' }).click();
  }

  await workbench.button('Shell').click();
  await workbench.answer('echo again');
  await page.keyboard.press('ArrowUp');
  await workbench.typeLine(' and again');
  await expect(rowsOf(page).filter({ hasText: /^again and again\s*$/ })).toBeVisible();
});

test('a program that asks for graphics is refused, and the user is told', async ({ launch, sandbox }) => {
  const workbench = await launch(
    sandbox.write(
      'p/g.c',
      'extern int errno;\nmain() { write(1, "\\033 \\010\\0\\0(\\030\\0\\1\\1", 10); printf("%d\\n", errno); }',
    ),
  );
  await workbench.run();
  await expect(noticeOf(workbench.page)).toContainText('asks for a CoCo graphics screen');
  await expect(rowsOf(workbench.page).first()).toHaveText('183');
});

test('Run with input pairs files, runs them all, debugs one, and remembers it', async ({ launch, sandbox }) => {
  const files = { 'a.0': 'HAL', 'a.1': 'IBM', 'b.0': 'a\tVMS', 'b.1': 'b\nWIN' };
  for (const [name, text] of Object.entries(files)) sandbox.write(`p/tests/${name}`, text);
  const workbench = await launch(sandbox.write('p/next.ums', NEXT));
  const { page, dialog } = workbench;
  const open = () => workbench.button(/^Run with input/).click();
  const chosen = (label: string) => dialog.getByLabel(label, { exact: true }).locator('option:checked');

  await open();
  await expect(chosen('Expected output')).toHaveText(/a\.1$/);
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(noticeOf(page)).toHaveText('The output matches a.1.');
  await expect(rowsOf(page).first()).toHaveText('IBM');

  await open();
  await dialog.getByRole('button', { name: 'Run all' }).click();
  await expect(dialog.getByRole('status')).toHaveText('1 of 2 passed');
  await expect(dialog.getByRole('listitem').last()).toContainText('differs from b.1 at line 2, column 2');
  await expect(chosen('Expected output')).toHaveText(/b\.1$/);
  await dialog.getByRole('button', { name: 'Debug' }).click();
  await expect(workbench.pausedLine).toBeVisible();
  await expect(noticeOf(page)).toBeHidden();
  await workbench.button('Continue').click();
  await expect(noticeOf(page)).toContainText('printed:  WNT');

  await page.keyboard.press('Shift+F5');
  await open();
  await expect(chosen('Input')).toHaveText(/b\.0$/);
});

test('a shell saves to a disk while a debugged program holds changes to it', async ({ launch, sandbox }) => {
  const source = sandbox.write('p/w.c', 'main() {\n  write(creat("/d1/held", 3), "guest", 5);\n  exit(0);\n}\n');
  const workbench = await launch(sandbox.disk('d.dsk', { old: 'text' }), source);
  const { page } = workbench;
  await workbench.debugTo('exit(0)');
  await workbench.button('Shell').click();
  await workbench.answer('echo beside >/d1/saved; dir /d1');
  await expect(rowsOf(page).filter({ hasText: /old\s+saved/ })).toBeVisible();
  await workbench.button('Continue').click();
  const listing = () => sandbox.run('disk', 'dir', 'd.dsk,');
  await expect.poll(listing).toMatch(/old\s+saved\s+held/);
  sandbox.run('disk', 'dcheck', 'd.dsk');
});
