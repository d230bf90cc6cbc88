// Several sessions in one window, each in its own tab.
import { expect, test } from './workbench';

const WAITER = 'main() { printf("waiting\\n"); getchar(); }\n';

test('Run replaces only its own last run, and leaves a shell alone', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk'), sandbox.write('p/waiter.c', WAITER));
  await app.button('Shell').click();
  await expect(app.terminal).toContainText('OS9:');
  await app.answer('makdir KEPT; chd KEPT; echo made');
  await expect(app.terminal).toContainText(/made.*made/);

  await app.page.getByRole('tab', { name: 'waiter.c' }).click();
  await app.run();
  await expect(app.machine).toHaveText('waiter is waiting for input');
  await app.replaceSource(WAITER.replace('waiting', 'again'));
  await app.run();
  await expect(app.terminal).toContainText('again');
  await expect(app.page.getByRole('tab', { name: 'Terminal' })).toHaveCount(2);
  await app.button('Stop').click();
  await expect(app.terminal).toContainText('waiter was stopped');
  await expect(app.button('Stop')).toBeDisabled();

  await app.page.getByRole('tab', { name: 'Terminal: shell' }).click();
  await app.terminal.click({ force: true });
  await app.answer('pwd');
  await expect(app.terminal).toContainText('/d1/KEPT');
});

test('a program on a disk can run twice at once, and closing one asks first', async ({ launch, sandbox }) => {
  const image = sandbox.disk('work.dsk');
  sandbox.run('build', '--install', 'work.dsk,/', sandbox.write('waiter.c', WAITER));
  const app = await launch(image);
  const tabs = app.page.getByRole('tab', { name: 'Terminal: waiter' });
  for (const count of [1, 2]) {
    await app.page.getByRole('tab', { name: '/d1 work.dsk' }).click();
    await app.file('waiter').dblclick();
    await expect(tabs).toHaveCount(count);
  }
  await app.answer('');
  await expect(app.terminal).toContainText('waiter ended');
  await tabs.last().getByTitle('Close').click();
  await expect(tabs).toHaveCount(1);

  await tabs.click();
  await expect(app.machine).toHaveText('waiter is waiting for input');
  await tabs.getByTitle('Close').click();
  await app.dialog.getByRole('button', { name: 'Cancel' }).click();
  await expect(app.machine).toHaveText('waiter is waiting for input');
  await tabs.getByTitle('Close').click();
  await app.dialog.getByRole('button', { name: 'End it' }).click();
  await expect(tabs).toHaveCount(0);
});

test("a drive's light shows a program that reads it", async ({ launch, sandbox }) => {
  const image = sandbox.disk('work.dsk', { data: 'x\n' });
  const reader = 'main() { int p; char c; for (;;) { p = open("/d1/data", 1); read(p, &c, 1); close(p); } }\n';
  sandbox.run('build', '--install', 'work.dsk,/', sandbox.write('reader.c', reader));
  const app = await launch(image);
  await app.file('reader').click();
  await app.run();
  await expect(app.page.getByRole('img', { name: 'reading' })).toBeVisible();
  await app.button('Stop').click();
  await expect(app.page.getByRole('img', { name: 'idle' })).toBeVisible();
});

test('a page that has lost its host says so in its own words', async ({ launch, sandbox }, { project }) => {
  test.skip(project.name === 'electron', 'The desktop has the host in its own process.');
  const app = await launch(sandbox.write('waiter.c', WAITER));
  await expect(app.editor).toBeVisible();
  // A second page takes the host from the first.
  await (await app.page.context().newPage()).goto(app.page.url());
  await expect(app.page.getByRole('alert')).toContainText('has lost Ferrite');
  await app.run();
  await app.command('New source');
  await app.page.keyboard.press('Enter');
  await expect(app.dialog).toContainText('no longer connected');
  await expect(app.page.locator('body')).not.toContainText('birpc');
});
