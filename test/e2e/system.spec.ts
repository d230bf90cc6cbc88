import path from 'node:path';
import { ROOT } from '../support/command';
import { expect, test } from './workbench';

test('a shell has its terminals, and its writes appear and can be undone', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk', { startup: 'x\n' }));
  await app.file('startup').waitFor();
  await app.button('Open shell on this disk').click();
  await expect(app.terminal).toContainText('OS9:');
  await app.answer('copy startup twin; echo second >/t1; echo paper >/p');
  await expect(app.file('twin')).toBeVisible();
  await expect(await app.view('/t1')).toContainText('second');
  await expect(await app.view('Printer /p')).toContainText('paper');
  await expect(await app.view('System')).toContainText(/shell.*waiting for input/);
  await app.button('Stop').click();
  await app.button('Undo').click();
  await expect(app.file('twin')).toBeHidden();
});

test('a program on a disk shows its header, and runs on a double click', async ({ launch, sandbox }) => {
  const image = sandbox.disk('work.dsk');
  sandbox.run('build', '--install', 'work.dsk,/', path.join(ROOT, 'examples/hello/hello.asm'));
  const app = await launch(image);
  await app.file('hello').click();
  await expect(app.page.getByText(/CRC .* is good/)).toBeVisible();
  await app.page.getByRole('tab', { name: 'System calls' }).click();
  await app.page.getByLabel('Record').check();
  await app.file('hello').dblclick();
  await expect(app.page.getByRole('document', { name: 'System calls' })).toContainText('I$WritLn path=1 "Hello');
  await expect(await app.view('Terminal')).toContainText('Hello');
});
